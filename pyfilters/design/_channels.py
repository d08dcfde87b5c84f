"""A design on the channels of a Series, with their own times, units and angles."""

import dataclasses
from collections.abc import Iterable
from itertools import takewhile
from typing import TYPE_CHECKING

import numpy as np

from .._arrays import Flags, Floats
from .._errors import FilterError
from .._progress import report_progress
from ..data import Series
from ..stages import Despike, Median, brief
from ._angles import Circle

if TYPE_CHECKING:
    from ._series import Design

_SAMPLES_TOGETHER = 2**18  # of short channels; so many stay in the processor's cache


def channel_names(series: Series, channels: Iterable[str] | None) -> list[str]:
    """The names that were asked for, or all. One name alone will do."""
    if channels is None:
        return list(series.channels)
    names = [channels] if isinstance(channels, str) else list(channels)
    for name in names:
        if name not in series.channels:
            known = ", ".join(map(brief, series.channels))
            raise FilterError(f"There is no channel {brief(name)}. Choose from {known}.", parameter="channels")
    return names


def filter_series(design: "Design", series: Series, names: list[str]) -> Series:
    """The named channels, filtered, as a series. The design is at the series' rate."""
    together = _filtered_together(design, series, [name for name in names if name not in series.angles])
    channels = {name: together[name] if name in together else filter_channel(design, series, name) for name in names}
    units = {name: design.result_unit(series.channel_units.get(name, "")) for name in names}
    if design.resamples:
        result = series.with_rate(channels, design.output_fs, units)
    else:
        result = series.with_channels(channels, units)
    angles = {name: turn for name, turn in result.angles.items() if design._runner(Circle(turn, 0)).gives_angles}
    return dataclasses.replace(result, angles=angles)


def _filtered_together(design: "Design", series: Series, names: list[str]) -> dict[str, Floats]:
    """Short channels, such as seismic traces, many at a time: alone, each spends most of its time on setting up."""
    step = _SAMPLES_TOGETHER // max(series.time.size, 1)
    results: dict[str, Floats] = {}
    if not series.regular or step <= 1 or len(names) <= 1:
        return results
    for first in range(0, len(names), step):
        report_progress("Filtering the channels", first / len(names))
        block = names[first : first + step]
        table = np.array([series.channels[name] for name in block])
        results.update(zip(block, design._run(table), strict=True))
    return results


def filter_channel(design: "Design", series: Series, name: str) -> Floats:
    """One channel's result: at the series' own times, unless the design resamples."""
    values = series.channels[name]
    circle = _circle(series, name)
    if series.regular:
        return design._run(values, circle=circle)
    spikes, rest = _spikes_and_rest(design)
    if spikes is not None:
        values = spikes._run(values, circle=circle)
    if rest is None:
        return values
    result = rest._run(_evenly_sampled(series, values, circle), circle=circle)
    if design.resamples:
        return result
    if circle is not None and rest._runner(circle).gives_angles:
        result = circle.wrapped(series.from_regular(circle.unwrapped(result)))
    else:
        result = series.from_regular(result)
    if not design.keep_filled:  # resampling can close a gap of one sample
        result[np.isnan(values)] = np.nan
    return result


def replaced_in_channel(design: "Design", series: Series, name: str) -> Flags:
    """Which of the series' own samples despiking changes, or lie nearest to an evenly spaced one that it changes."""
    values = series.channels[name]
    circle = _circle(series, name)
    if series.regular:
        return design._replaced(values[None], circle)[0]
    replaced = np.zeros(len(values), bool)
    spikes, rest = _spikes_and_rest(design)
    if spikes is not None:
        replaced = spikes._replaced(values[None], circle)[0]
        values = spikes._run(values, circle=circle)
    if rest is not None:
        even = _evenly_sampled(series, values, circle)
        even_times = np.linspace(series.time[0], series.time[-1], len(even))
        midway = (series.time[1:] + series.time[:-1]) / 2
        replaced_times = even_times[rest._replaced(even[None], circle)[0]]
        replaced[np.searchsorted(midway, replaced_times)] = True
    return replaced & ~np.isnan(series.channels[name])


def _spikes_and_rest(design: "Design") -> tuple["Design | None", "Design | None"]:
    """The medians and despiking that begin a chain, and the rest of it.

    Uneven samples get the first as they are, since putting them on even times would smear each spike.
    """
    active = [stage for stage in design.stages if not stage.muted]
    leading = list(takewhile(lambda stage: isinstance(stage, Despike | Median), active))
    if len(leading) == len(active):  # also with no stage at all, when resampling would be the only change
        return design, None
    if not leading:
        return None, design
    return dataclasses.replace(design, stages=leading), dataclasses.replace(design, stages=active[len(leading) :])


def _circle(series: Series, name: str) -> Circle | None:
    if name not in series.angles:
        return None
    return Circle.of(series.channels[name], series.angles[name])


def _evenly_sampled(series: Series, values: Floats, circle: Circle | None) -> Floats:
    if circle is None:
        return series.to_regular(values)
    return circle.wrapped(series.to_regular(circle.unwrapped(values)))
