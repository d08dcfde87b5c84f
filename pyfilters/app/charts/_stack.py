"""Every ticked channel on one time axis: as curves one under another, or if there are too many, as an image."""

import dataclasses
import math
from functools import partial

import numpy as np

from ..._arrays import Floats
from ..._errors import FilterError
from ..._progress import report_progress
from ..._units import counted, format_number
from ...analysis import count_runs
from ...design import Design
from .._lag import with_lag
from .._titles import pinned_name
from ..state._filtered import (
    Filtered,
    active_purposes,
    filter_channel,
    filter_together,
    replaced_samples,
    with_margin,
    works_in_pieces,
)
from ..state._state import MOST_DRAWN, State
from ._chart import Axis, Chart, Colour, Image, Lanes, Mark, extent
from ._envelope import COLUMNS, envelope
from ._signal import CONVERSIONS, furthest_off
from ._time_axis import TimeAxis

MOST_CURVES = 80  # more channels than this are drawn as an image
_ALL_COLUMNS = 20_000  # shared among the curves, so that many are drawn about as fast as a few
_FEWEST_COLUMNS = 300
_LIVE_SAMPLES = 1_000_000  # what is filtered at each step of a drag; further channels wait until it ends
_KEPT_SAMPLES = 8_000_000  # whole results are kept for the next zoom up to this many, 64 MB
_FILLED_SHARE = 0.85  # of its lane, by the bulk of a channel's values
_BULK = (0.5, 99.5)  # percentiles
_FEW_LANES = 8  # so few have room for all their values, and for their range in words
_LIMIT = 1.5  # lanes that a spike may reach from its own
_FLAT_SHARE = 0.05  # a result this small beside its input would be a flat line at the input's scale
_STEPS_PER_LANE = 4  # the axis ends on such steps, so that it stands still during a drag
_FEWEST_DIGITS, _MOST_DIGITS = 3, 9  # of a lane's range

Traces = tuple[Floats, Floats]  # places, and a row of values for each channel


def stack_chart(state: State) -> Chart:
    time, names = TimeAxis.of(state), state.drawn_channels
    before = state.results.get("stack before", (names, time.part), partial(_before, state, time))
    scales = state.results.get("stack scales", (names, time.part), partial(_scales, before[1]))
    after, stale = _after(state, time, state.series_design)
    after_scales, own = _scales_after(state, scales, after[1])
    lanes = Axis("", (0.25 - len(names), 0.75))
    chart = Chart(_title(state), "time", time.axis, lanes, stale=stale)
    if len(names) > MOST_CURVES:
        if state.display.image_part == "before":
            return _as_image(chart, names, before, scales)
        return _as_image(chart, names, after, after_scales)
    curves: list[tuple[Colour, str, Traces, Floats]] = [("before", "Before", before, scales)]
    if isinstance(state.pinned, Design):
        curves.append(("pinned", pinned_name(state), _after(state, time, state.pinned)[0], after_scales))
    legend = "After (own scale)" if own else "After"
    if not state.series_design.channels_differ:
        legend = with_lag(state, legend, state.series_design)
    curves.append(("after", legend, after, after_scales))
    marks = [Mark("line", colour, *_in_lanes(traces, scale), name) for colour, name, traces, scale in curves]
    least, greatest = extent([*(mark.y for mark in marks), lanes.span])
    bottom = math.floor(_STEPS_PER_LANE * least) / _STEPS_PER_LANE
    top = math.ceil(_STEPS_PER_LANE * greatest) / _STEPS_PER_LANE
    upward = Axis("", (bottom, top))
    ranges = [_spell_range(row) for row in before[1]] if len(names) <= _FEW_LANES else []
    described = Lanes(names, [scale.tolist() for *_, scale in curves], _LIMIT, ranges)
    return dataclasses.replace(chart, y=upward, marks=[*marks, *_spikes(state, time, scales)], lanes=described)


def _spell_range(row: Floats) -> str:
    """The least and greatest value, with one digit more than tells them apart."""
    if not np.isfinite(row).any():
        return ""
    low, high = np.nanmin(row), np.nanmax(row)
    digits = _FEWEST_DIGITS
    while low != high and digits < _MOST_DIGITS and format_number(low, digits - 1) == format_number(high, digits - 1):
        digits += 1
    return " to ".join(format_number(end, digits).replace("-", "−") for end in (low, high))


def _spikes(state: State, time: TimeAxis, scales: Floats) -> list[Mark]:
    series, names = state.source.series, state.drawn_channels
    flags = replaced_samples(state, names)
    if flags is None:
        return []
    x, y = [], []
    for lane, name in enumerate(names):
        values = series.channels[name][time.part]
        at = furthest_off(values, flags[lane][time.part], len(names))
        x.append(time.x[at])
        y.append(_heights(values[None, at], scales[lane : lane + 1])[0] - lane)
    count = sum(count_runs(own, series.channels[name]) for own, name in zip(flags, names, strict=True))
    return [Mark("rings", "removed", np.concatenate(x), np.concatenate(y), f"{counted(count, 'spike')} in all")]


def _title(state: State) -> str:
    drawn, ticked = len(state.drawn_channels), len(state.channels)
    return f"{drawn} channels" if drawn == ticked else f"1 channel in {round(ticked / drawn)}"


def _columns(state: State) -> int:
    return min(max(_ALL_COLUMNS // len(state.drawn_channels), _FEWEST_COLUMNS), COLUMNS)


def _before(state: State, time: TimeAxis) -> Traces:
    channels = state.source.series.channels
    curves = [envelope(time.x, channels[name][time.part], columns=_columns(state)) for name in state.drawn_channels]
    return curves[0][0], np.array([y for _, y in curves])


def _after(state: State, time: TimeAxis, design: Design) -> tuple[Traces, bool]:
    """The results in view, and whether they are stale."""
    results = state.results
    name = "stack after" if design is state.series_design else "stack compared"
    inputs = (design, state.drawn_channels, time.part)
    try:
        if not results.waits(name, inputs, slow=True):
            return results.get(name, inputs, partial(_exact, state, time, design, name)), False
        if not results.abandoned:
            return results.get(f"{name} preview", inputs, partial(_preview, state, time, design, name)), False
    except FilterError as error:
        if design is state.series_design:
            results.complain(error)
    x = envelope(time.x, time.x, columns=_columns(state))[0]
    return (x, _earlier(state, name, x)), True


def _exact(state: State, time: TimeAxis, design: Design, role: str) -> Traces:
    series, names = state.source.series, state.drawn_channels
    kept: dict[str, Filtered] = state.results.get(f"{role} whole", design, dict)
    keeps = min(len(series.channels), MOST_DRAWN) * series.time.size <= _KEPT_SAMPLES
    if keeps:  # short channels take a fifth of the time when they are filtered together
        kept |= filter_together(design, series, [name for name in names if name not in kept])
    curves = []
    for done, name in enumerate(names):
        report_progress("Filtering the channels", done / len(names))
        if name in kept:
            result = kept[name]
        elif not keeps and works_in_pieces(own := design.for_channel(name), series, [name]):
            piece = with_margin(time.part, own, series.time.size)
            result = Filtered(own.apply(series.channels[name][piece]), piece.start)
        else:
            result = filter_channel(design, series, name)
        curves.append(envelope(*time.in_view(result), columns=_columns(state)))
    return curves[0][0], np.array([y for _, y in curves])


def _preview(state: State, time: TimeAxis, design: Design, role: str) -> Traces:
    """Only the stretch in view, of as many channels from the top as keep pace with a drag."""
    series, names = state.source.series, state.drawn_channels
    columns = _columns(state)
    x = envelope(time.x, time.x, columns=columns)[0]
    rows = _earlier(state, role, x)
    if not works_in_pieces(design, series, []):
        return x, rows
    piece = with_margin(time.part, design, series.time.size)
    plain = [row for row, name in enumerate(names) if name not in series.angles]
    live = plain[: _LIVE_SAMPLES // (piece.stop - piece.start)]
    if live:
        values = np.array([series.channels[names[row]][piece] for row in live])
        # Predicting each channel's ends would take longer than all the rest.
        edges = "mirror" if design.edges in ("auto", "predict") else None
        after = design.apply(values, edges=edges)
        for row, result in zip(live, after, strict=True):
            rows[row] = envelope(*time.in_view(Filtered(result, piece.start)), columns=columns)[1]
    return x, rows


def _earlier(state: State, role: str, x: Floats) -> Floats:
    """The last finished rows if they are of these channels at these places, and otherwise blank ones."""
    last = state.results.last(role)
    if last and state.results.last_inputs(role)[1] == state.drawn_channels and np.array_equal(last[0], x):
        return np.array(last[1])
    return np.full((len(state.drawn_channels), x.size), np.nan)


def _scales(rows: Floats) -> Floats:
    """Each row's middle, and the range of values that one lane stands for."""
    bulk = (0, 100) if len(rows) <= _FEW_LANES else _BULK
    scales = np.tile([0.0, 1.0], (len(rows), 1))
    for scale, row in zip(scales, rows, strict=True):
        known = np.sort(row[np.isfinite(row)])
        if known.size:
            low, high = (known[round(share / 100 * (known.size - 1))] for share in bulk)
            spread = (high - low) or (known[-1] - known[0]) or 1.0
            scale[:] = (low + high) / 2, spread / _FILLED_SHARE
    return scales


def _scales_after(state: State, before: Floats, rows: Floats) -> tuple[Floats, bool]:
    """A result shares its input's scale unless that would hide it. Also gives whether any has its own."""
    own = _scales(rows)
    if active_purposes(state.series_design) & CONVERSIONS:
        return own, True
    scales = before.copy()
    known = np.isfinite(rows).any(axis=1)
    moved = known & (np.abs(own[:, 0] - before[:, 0]) > before[:, 1] / 2)
    flat = known & (own[:, 1] < _FLAT_SHARE * before[:, 1])
    scales[moved, 0] = own[moved, 0]
    scales[flat] = own[flat]
    return scales, bool(flat.any())


def _heights(rows: Floats, scales: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return np.clip((rows - scales[:, :1]) / scales[:, 1:], -_LIMIT, _LIMIT)


def _in_lanes(traces: Traces, scales: Floats) -> tuple[Floats, Floats]:
    """One curve that runs through every lane, with a break after each."""
    x, rows = traces
    heights = _heights(rows, scales) - np.arange(len(rows))[:, None]
    breaks = np.full((len(rows), 1), np.nan)
    return np.tile(np.append(x, x[-1]), len(rows)), np.hstack([heights, breaks]).ravel()


def _median(row: Floats) -> float:
    known = row[np.isfinite(row)]
    return float(np.median(known)) if known.size else 0.0


def _as_image(chart: Chart, names: list[str], traces: Traces, scales: Floats) -> Chart:
    x, rows = traces
    # White stands for a channel's usual value, which a blink or a quake would pull the middle of its range from.
    scales = np.column_stack([[_median(row) for row in rows], scales[:, 1]])
    shades = _heights(rows, scales)
    if x.size > 1 and x[0] == x[1]:  # a column's least and greatest value: it takes the one further out
        first, second = shades[:, ::2], shades[:, 1::2]
        x = x[::2]
        shades = np.where(np.abs(first) > np.abs(second), first, second)
    even = np.linspace(x[0], x[-1], x.size)
    half = (x[-1] - x[0]) / max(x.size - 1, 1) / 2 or 0.5
    nearest = np.searchsorted((x[1:] + x[:-1]) / 2, even)
    across = (x[0] - half, x[-1] + half)
    up = (0.5 - len(names), 0.5)
    values = shades[::-1, nearest].astype(np.float32)
    image = Image(values, across, up, "Share of range", (-0.5, 0.5), diverging=True)
    return dataclasses.replace(chart, y=Axis("", up), image=image, lanes=Lanes(names, [scales.tolist()]))
