"""Chains on the channels of a Series, with their own times, units and angles."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby

import numpy as np

from .._arrays import Flags, Floats
from .._errors import DesignError
from .._progress import report_progress
from .._warnings import Doubt, held_back, merged, warn
from ..data import Series, quoted
from ..stages import Axis, own_stride
from ._angles import Circle
from ._harm import harm
from ._running import Runner
from ._spacing import Spaced, spaced

_SAMPLES_TOGETHER = 2**18  # of short channels; so many stay in the processor's cache
_FEW_CHANNELS = 8  # so few are filtered one by one, so that a warning can name its channel
_STEPS_ON_OWN_SAMPLES = 3  # the version of the document from which a step that takes uneven samples always gets them


def filter_series(runners: Mapping[str, Runner], series: Series) -> Series:
    """The channels that have a runner, filtered, as a series. The runners are at the series' rate."""
    axis = _shared_axis(runners, Axis(series))
    channels = _filtered(runners, series, _stretch_kept(runners, series))
    if _fills_absent_rows(runners, axis, channels):
        axis = axis.at(axis.time, axis.dates, axis.fs, regular=axis.series.regular)
    units = {name: runner.result_unit(series.channel_units.get(name, "")) for name, runner in runners.items()}
    result = replace(axis.series, channel_units=series.channel_units).with_channels(channels, units)
    angles = {
        name: turn
        for name, turn in series.angles.items()
        if name in runners and runners[name].on(Circle(turn, 0)).gives_angles
    }
    return replace(result, angles=angles)


def _filtered(runners: Mapping[str, Runner], series: Series, kept: slice) -> dict[str, Floats]:
    """Each channel's values after its own chain. Like warnings of many channels are given once."""
    axis = Axis(series)
    results: dict[str, Floats] = {}
    doubts: list[Doubt] = []
    for runner, names in _batches(runners, series):
        if results:
            report_progress("Filtering the channels", len(results) / len(runners))
        with held_back() as own:
            if len(names) == 1:
                before = series.channels[names[0]][None]
                after = filter_channel(runner.on(circle_of(series, names[0])), before[0], axis)[None]
            else:
                before = np.array([series.channels[name] for name in names])
                after = runner.run(before, axis)
        results.update(zip(names, after, strict=True))
        doubts += [doubt.about(names[0]) for doubt in own] if len(names) == 1 else own
        if runner.chain and after.size and names[0] not in series.angles:
            doubts += harm(runner, names, before[:, kept], after)
    for doubt in merged(doubts):
        warn(doubt)
    return {name: results[name] for name in runners}


def _fills_absent_rows(runners: Mapping[str, Runner], axis: Axis, channels: Mapping[str, Floats]) -> bool:
    """Whether a step gave values to times that the source has no row for. The result then needs rows of its own."""
    rows = axis.series.origin.samples
    filled = [name for name, runner in runners.items() if any(stage.fills for stage in runner.stages)]
    if rows is None or not filled:
        return False
    absent = np.ones(len(axis.time), bool)
    absent[rows[rows >= 0]] = False
    return any(np.isfinite(channels[name][absent]).any() for name in filled)


def _stretch_kept(runners: Mapping[str, Runner], series: Series) -> slice:
    """The source's samples that the result comes from."""
    runner = next(iter(runners.values()), None)
    if runner is None or not runner.changes_axis:
        return slice(None)
    time = runner.only(each for each in runner.chain if not each.stage.comes_last).result_axis(Axis(series)).time
    first = int(np.searchsorted(series.time, time[0]))
    return slice(first, first + len(time))


def filter_channel(runner: Runner, values: Floats, axis: Axis) -> Floats:
    """One channel's result, on ``runner.result_axis(axis)``."""
    for leg, spacing in _legs(runner, values, axis):
        values = spacing.run(leg, values)
    return values


def replaced_in_channel(runner: Runner, values: Floats, axis: Axis) -> Flags:
    """Which of the channel's own samples despiking changes, or lie nearest to an evenly spaced one that it changes."""
    replaced = np.zeros(len(values), bool)
    present = ~np.isnan(values)
    remaining = sum(stage.despikes for stage in runner.stages)
    for leg, spacing in _legs(runner, values, axis):
        first = int(np.searchsorted(axis.time, spacing.axis.time[0]))
        replaced[first : first + len(values)] |= spacing.replaced(leg, values)
        remaining -= sum(stage.despikes for stage in leg.stages)
        if not remaining:
            break
        values = spacing.run(leg, values)
    return replaced & present


def circle_of(series: Series, name: str) -> Circle | None:
    if name not in series.angles:
        return None
    return Circle.of(series.channels[name], series.angles[name])


def _legs(runner: Runner, values: Floats, axis: Axis) -> Iterator[tuple[Runner, Spaced]]:
    """The chain in parts, each with the samples that it runs on: the channel's own, or evenly spaced ones.

    Uneven samples get the medians and despiking that begin a chain as they are, since putting them on even times
    would smear each spike. Later ones stay on the even times, but a step that names places always comes back.
    """
    even = spaced(runner, values, axis)
    if type(even) is Spaced or not runner.chain:
        yield runner, Spaced(axis)
        return
    as_they_are, leading = [], not axis.series.regular
    for stage in runner.stages:
        leading = stage.takes_uneven and (leading or stage.since_version >= _STEPS_ON_OWN_SAMPLES)
        as_they_are.append(leading)
        leading = leading and not axis.series.regular
    circle = runner.circle
    previous = None
    for own, group in groupby(zip(as_they_are, runner.chain, strict=True), key=lambda pair: pair[0]):
        if previous is not None:
            axis = previous.result_axis(axis)
            circle = circle if previous.gives_angles else None
        previous = runner.only(each for _, each in group).on(circle)
        yield previous, Spaced(axis) if own else replace(even, axis=axis)


def _batches(runners: Mapping[str, Runner], series: Series) -> Iterator[tuple[Runner, list[str]]]:
    """Short channels with one chain, such as seismic traces, many at a time: alone, each is mostly setting up."""
    step = max(_SAMPLES_TOGETHER // max(series.time.size, 1), 1) if series.regular else 1
    if len(runners) <= _FEW_CHANNELS:
        step = 1
    alike: dict[int, list[str]] = {}
    for name, runner in runners.items():
        if step == 1 or name in series.angles or own_stride(series.channels[name]) > 1:
            yield runner, [name]
        else:
            alike.setdefault(id(runner), []).append(name)
    for names in alike.values():
        for first in range(0, len(names), step):
            yield runners[names[0]], names[first : first + step]


def _shared_axis(runners: Mapping[str, Runner], axis: Axis) -> Axis:
    """The axis of the result. The channels of one series cannot have different ones."""
    distinct = {id(runner): name for name, runner in reversed(list(runners.items()))}
    axes = {name: runners[name].result_axis(axis) for name in distinct.values()}
    moved = next((name for name in axes if runners[name].changes_axis), None)
    if moved is None:
        return axis
    for name, other in axes.items():
        if other is axis or not np.array_equal(other.time, axes[moved].time):
            places = [{each.place for each in runners[key].chain if each.stage.changes_axis} for key in (moved, name)]
            has, lacks = (moved, name) if places[0] - places[1] else (name, moved)
            place, stage, _ = next(each for each in runners[has].chain if each.place in places[0] ^ places[1])
            raise DesignError(
                f"Stage {place + 1} ({stage.title}) gives {quoted(has)} other times than {quoted(lacks)}, and one "
                f"table cannot hold both. Give every channel such a stage, or leave {quoted(lacks)} out.",
                parameter="channels",
                stage=place,
            )
    return axes[moved]
