"""Places on a series: where its samples are drawn, the selected stretch, and the steps that name a place."""

import dataclasses
from typing import Any

import numpy as np

from .._arrays import Floats
from .._units import METRES, SECONDS, conversion
from ..data import Series
from ..settings import Position, parse_period
from ..stages import Aggregate, Axis, Blank, Keep, Shift, jump_in
from ._looks import Span
from .state._filtered import shown_values
from .state._state import State

_FIRST_BIN = 10  # samples, at the least, in the period with which Aggregate starts


def has_clock(series: Series) -> bool:
    return series.dates is not None and series.unit != "year"


def positions(series: Series) -> Floats:
    """Where the samples are drawn. Dates are milliseconds since 1970."""
    if series.dates is not None and has_clock(series):
        return (series.dates - np.datetime64(0, "s")) / np.timedelta64(1, "ms")
    return series.time


def record_axis(state: State) -> Axis:
    return state.results.get("record axis", None, lambda: Axis(state.source.series))


def on_plot(state: State, times: Any) -> Floats:
    """Numbers on the series' own axis as places on the plot, which counts dates in milliseconds."""
    return np.interp(times, state.source.series.time, sample_places(state))


def off_plot(state: State, x: Any) -> Floats:
    return np.interp(x, sample_places(state), state.source.series.time)


def sample_places(state: State) -> Floats:
    return state.results.get("positions", None, lambda: positions(state.source.series))


def ends_of(state: State, span: Span) -> tuple[Position, Position]:
    """A span as a stage names it: by the dates of its end samples, if they have any."""
    axis = record_axis(state)
    return axis.position(span[0]), axis.position(span[1])


def select(state: State, start: Position, stop: Position) -> None:
    """Select the samples between two positions. It raises FilterError if these are not on the record, or reversed."""
    time = state.source.series.time
    samples = record_axis(state).samples(start, stop)
    first = min(samples.start, time.size - 1)
    state.display.stretch = float(time[first]), float(time[max(samples.stop - 1, first)])


def in_view(state: State) -> Span:
    start, stop = off_plot(state, state.display.x_span("time", (-np.inf, np.inf))).tolist()
    return start, stop


def middle_of_view(state: State) -> Span:
    start, stop = in_view(state)
    return start + (stop - start) / 3, stop - (stop - start) / 3


def jump_within(state: State, span: Span) -> Position:
    """Where the largest lasting jump of the channel on show is."""
    axis = record_axis(state)
    samples = axis.samples(*span)
    return axis.position(
        float(axis.time[min(samples.start + jump_in(shown_values(state)[samples]), len(axis.time) - 1)])
    )


def placed(state: State, stage: Any) -> Any:
    """A new stage with its places and periods on this record: in the selected stretch, if there is one."""
    stretch = state.display.stretch
    if isinstance(stage, Keep):
        return Keep(*ends_of(state, stretch or in_view(state)))
    if isinstance(stage, Blank):
        return Blank([ends_of(state, stretch or middle_of_view(state))])
    if isinstance(stage, Shift):
        return Shift(jump_within(state, stretch or in_view(state)))
    if isinstance(stage, Aggregate):
        return dataclasses.replace(stage, per=_first_period(state))
    return stage


def _first_period(state: State) -> str:
    design = state.series_design
    least = _FIRST_BIN / design.fs
    if design.unit in METRES:
        return f"{float(f'{least:.1g}'):f} {design.unit}".replace(".000000", "")
    periods = Aggregate.parameters()[0].choices
    if design.unit not in SECONDS:
        return periods[0]
    return next((period for period in periods if period_length(period, design.unit) >= least), periods[-1])


def period_length(period: str, unit: str | None) -> float:
    """Such as "15 min" in ``unit``; 0 if that measures something else."""
    count, its_unit = parse_period(period) or (0, None)
    return count * (conversion(its_unit, unit) or 0)
