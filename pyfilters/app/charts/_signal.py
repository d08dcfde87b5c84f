"""One channel before and after, with its error band and its spikes; and what was removed from it."""

import dataclasses
from functools import partial

import numpy as np

from ..._arrays import Flags, Floats, Indices
from ..._errors import FilterError
from ..._units import counted
from ...design import Design
from ...stages import Baseline
from .._lag import with_lag
from .._titles import pinned_name
from ..state._filtered import (
    Filtered,
    active_purposes,
    filter_channel,
    filtered,
    has_errors,
    replaced_samples,
    shown_design,
    shown_values,
    standard_errors,
)
from ..state._repairs import shown_repairs
from ..state._state import State
from ._chart import Axis, Chart, Colour, Mark, extent, roomy, with_unit
from ._envelope import band_edges, envelope
from ._time_axis import TimeAxis

CONVERSIONS = {"calculus", "scale"}  # purposes whose result is in another unit
_MOST_DOTS = 60  # samples in view; so few are each marked
_MOST_MARKED = 500  # replaced samples in view
_BAND_ERRORS = 2  # the band reaches this many standard errors to each side
_UNSEEN_SHARE = 1e-4  # of the plot's height; a thinner band is not drawn
_NAMED_SHARE = 0.01  # of the plot's height; a band that is nowhere thicker hides behind its curve, and has no legend
_BAND_NAME = "Less sure near ends and gaps (±2σ)"


def signal_chart(state: State) -> Chart:
    time = TimeAxis.of(state)
    values = shown_values(state)
    inputs = (state.display.channel, time.part)
    before = state.results.get("envelope", inputs, lambda: envelope(time.x, values[time.part]))
    result = filtered(state, state.series_design, time.part)
    curves = [Mark("line", "after", *envelope(*time.in_view(result)), with_lag(state, "After", state.series_design))]
    if isinstance(state.pinned, Design):
        pinned = time.in_view(filtered(state, state.pinned, time.part))
        curves.insert(0, Mark("line", "pinned", *envelope(*pinned), with_lag(state, pinned_name(state), state.pinned)))
    own_axis = _changes_unit(state) or far_apart(before[1], np.asarray(curves[-1].y))
    if own_axis:
        curves = [dataclasses.replace(curve, legend=f"{curve.legend} (right axis)") for curve in curves]
    if has_errors(state):
        curves.insert(0, _error_band(state, time, result))
    curves = [dataclasses.replace(curve, on_right=own_axis) for curve in curves]
    heights = [curve.y for curve in curves]
    if own_axis:
        left = Axis(_value_label(state), roomy([before[1]]))
        right = Axis(f"After: {_value_label(state, after=True)}", roomy(heights))
    else:
        left = Axis(_value_label(state), roomy([before[1], *heights]))
        right = None
    marks = [Mark("line", "before", *before, "Before"), *_baseline(state, time, result), *_spikes(state, time), *curves]
    lines = [mark for mark in marks if mark.shape == "line"]
    marks += [dataclasses.replace(line, shape="dots", legend="") for line in lines if np.size(line.x) <= _MOST_DOTS]
    stale = result.stale and not state.results.unfinished
    return Chart("Signal", "time", time.axis, left, marks, right, stale=stale)


def removed_chart(state: State) -> Chart:
    if _changes_unit(state) or "envelope" in active_purposes(shown_design(state)):
        raise FilterError("The result is another quantity than the data, so there is no removed part to show.")
    time = TimeAxis.of(state)
    marks = []
    if isinstance(state.pinned, Design):
        marks.append(_removed(state, time, state.pinned, "pinned", pinned_name(state)))
    marks.append(_removed(state, time, state.series_design, "removed", "Removed"))
    size = Axis(_value_label(state), roomy(mark.y for mark in marks))
    stale = filtered(state, state.series_design, time.part).stale and not state.results.unfinished
    return Chart("What was removed: before less after", "time", time.axis, size, marks, stale=stale)


def far_apart(before: Floats, after: Floats) -> bool:
    """Whether one axis would flatten both curves, as when a high-pass takes away a large offset."""
    if not np.isfinite(after).any():
        return False
    low, high = extent([before])
    after_low, after_high = extent([after])
    gap = max(low - after_high, after_low - high)
    return gap > max(high - low, after_high - after_low)


def _removed(state: State, time: TimeAxis, design: Design, colour: Colour, name: str) -> Mark:
    result = filtered(state, design, time.part)
    x, after = time.in_view(result)
    if result.resampled is not None:
        after = np.interp(time.x, x, after, left=np.nan, right=np.nan)
    removed = shown_values(state)[time.part] - after
    turn = state.source.series.angles.get(state.display.channel)
    if turn:  # the short way round
        removed = (removed + turn / 2) % turn - turn / 2
    return Mark("line", colour, *envelope(time.x, removed), name)


def _value_label(state: State, *, after: bool = False) -> str:
    channel = state.display.channel
    unit = state.source.series.channel_units.get(channel)
    if after and _changes_unit(state):
        return shown_design(state).result_unit(unit or channel) or channel
    return with_unit(channel, unit)


def _changes_unit(state: State) -> bool:
    return not active_purposes(shown_design(state)).isdisjoint(CONVERSIONS)


def _baseline(state: State, time: TimeAxis, result: Filtered) -> list[Mark]:
    """The floor that a Baseline step takes away: what it is given, less what it gives."""
    design, channel = shown_design(state), state.display.channel
    stages = [stage for stage in design.stages if not stage.muted]
    place = next((place for place, stage in enumerate(stages) if isinstance(stage, Baseline)), None)
    if place is None or not result.whole or any(set(stage.purposes) & CONVERSIONS for stage in stages[:place]):
        return []

    def through(count: int, name: str) -> tuple[Floats, Floats]:
        if count == len(stages):
            return time.in_view(result)
        run = partial(filter_channel, dataclasses.replace(design, stages=stages[:count]), state.source.series, channel)
        return time.in_view(state.results.get(name, (stages[:count], design.edges, channel), run, quietly=True))

    x, given = through(place, "over the baseline")
    return [Mark("bold", "removed", *envelope(x, given - through(place + 1, "less the baseline")[1]), "Baseline")]


def _error_band(state: State, time: TimeAxis, result: Filtered) -> Mark:
    """The band about the result. It is empty while a control moves."""
    errors = standard_errors(state)
    if errors is None or not result.whole:
        return Mark("ribbon", "shade", [], [])
    x, after = time.in_view(result)
    half = _BAND_ERRORS * time.in_view(dataclasses.replace(result, values=errors))[1]
    if np.isnan(half[np.isfinite(after)]).any() and not (half > 0).any():
        return Mark("ribbon", "shade", [], [], "Too short a record for an error band")
    low, high = extent([after])
    half[~(half > _UNSEEN_SHARE * (high - low))] = 0.0
    can_be_seen = half.max(initial=0) > _NAMED_SHARE * (high - low)
    return Mark("ribbon", "shade", *band_edges(x, after, half), _BAND_NAME if can_be_seen else "")


def _spikes(state: State, time: TimeAxis) -> list[Mark]:
    found = replaced_samples(state, [state.display.channel])
    if found is None:
        return []
    values = shown_values(state)[time.part]
    at = furthest_off(values, found[0][time.part])
    repairs = shown_repairs(state)
    return [Mark("rings", "removed", time.x[at], values[at], counted(repairs.spikes, "spike") if repairs else "Spikes")]


def furthest_off(values: Floats, flags: Flags, channels: int = 1) -> Indices:
    """The flagged samples to mark: all, or if they would hide the curve, those furthest from the rest."""
    at = np.flatnonzero(flags)
    most = max(_MOST_MARKED // channels, 1)
    if at.size <= most:
        return at
    distances = np.abs(values[at] - np.nanmedian(values))
    return np.sort(at[np.argsort(distances)[-most:]])
