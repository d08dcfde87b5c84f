"""Charts of the data: the signal and its spectrum before and after, what was removed, and spectrograms."""

import contextlib
import dataclasses
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from ..._arrays import Floats
from ..._errors import FilterError
from ..._units import frequency_unit
from ...analysis import spectrogram, spectrum
from ...design import Design
from ...files import Series
from ..state._dial import Dial
from ..state._filtered import LONG_RECORD, filtered, shown_values
from ..state._state import State
from ._chart import Axis, Chart, Colour, Image, Mark, extent, power_decibels, roomy, with_unit
from ._envelope import envelope, flagged_spans, visible
from ._frequency_axis import FrequencyAxis
from ._handles import cutoff_handles
from ._response import gain_marks

_MOST_DOTS = 60
_POWER_RANGE_DB = 30  # shown below the least power of the data as it came


@dataclass(frozen=True)
class _TimeAxis:
    axis: Axis
    part: slice
    x: Floats  # of the samples in view

    @classmethod
    def of(cls, state: State) -> Self:
        series = state.source.series
        x = state.results.get("positions", None, lambda: _positions(series))
        whole = extent([x[[0, -1]]])
        low, high = state.display.zoom["time"][0] if "time" in state.display.zoom else whole
        span = (max(low, whole[0]), min(high, whole[1]))
        span = span if span[1] - span[0] > (whole[1] - whole[0]) / x.size else whole
        part = visible(x, span)
        if _has_clock(series):
            return cls(Axis("Date and time", span, "datetime"), part, x[part])
        name = "Distance" if Dial.of(state).spatial else "Time"
        label = "Sample" if series.unit == "sample" else f"{name} ({series.unit})" if series.unit else series.time_name
        return cls(Axis(label, span), part, x[part])


def signal_chart(state: State) -> Chart:
    time, values, design = _TimeAxis.of(state), shown_values(state), state.series_design
    key = (state.display.channel, time.part)
    before = state.results.get("envelope", key, lambda: envelope(time.x, values[time.part]))
    after = filtered(state, design, time.part)
    outputs: list[tuple[Colour, str, Floats | None]] = [("after", "After", after.within(time.part))]
    if isinstance(state.pinned, Design):
        outputs.insert(0, ("pinned", "Pinned", filtered(state, state.pinned, time.part).within(time.part)))
    curves = [Mark("line", colour, *envelope(time.x, y), name) for colour, name, y in outputs if y is not None]
    label, right = _value_label(state), None
    if curves and _far_apart(before[1], np.asarray(curves[-1].y)):
        right = Axis(f"After: {label}", roomy(curve.y for curve in curves))
        curves = [dataclasses.replace(curve, legend=f"{curve.legend} (right axis)", on_right=True) for curve in curves]
    left = Axis(label, roomy([before[1], *(curve.y for curve in curves if not curve.on_right)]))
    marks = [*_shading(state, time), Mark("line", "before", *before, "Before"), *curves]
    if time.x.size <= _MOST_DOTS:
        marks += [dataclasses.replace(mark, shape="dots", legend="") for mark in marks if mark.shape == "line"]
    stale = after.stale and not state.results.unfinished
    return Chart("Signal", "time", time.axis, left, marks, right, stale=stale)


def removed_chart(state: State) -> Chart:
    time, marks, stale = _TimeAxis.of(state), [], False
    designs: list[tuple[object, Colour, str]] = [
        (state.pinned, "pinned", "Pinned"),
        (state.design, "response", "Removed"),
    ]
    for design, colour, name in designs:
        if isinstance(design, Design):
            result = filtered(state, design, time.part)
            stale = result.stale
            if (after := result.within(time.part)) is not None:
                marks.append(Mark("line", colour, *envelope(time.x, shown_values(state)[time.part] - after), name))
    size = Axis(_value_label(state), roomy([mark.y for mark in marks] or [[0]]))
    return Chart(
        "What was removed: before less after", "time", time.axis, size, [*_shading(state, time), *marks], stale=stale
    )


def spectrum_chart(state: State) -> Chart:
    marks, levels = [], [np.zeros(0)]
    try:
        frequencies, power = _spectrum(state, "before", None, shown_values(state))
        axis = FrequencyAxis.of(state, "spectrum", frequencies[1])
        marks.append(Mark("line", "before", *axis.curve(frequencies, power_decibels(power)), "Before"))
        after = _power_after(state, frequencies, power)
        marks.append(Mark("line", "after", *axis.curve(frequencies, power_decibels(after)), "After"))
        top = extent([marks[0].y])[1]
        floor = max(extent([marks[0].y])[0] - _POWER_RANGE_DB, top - 200)
        levels = [np.array([floor, top]), np.clip(marks[1].y, floor, None)]
    except FilterError:  # too few values for a spectrum; the response can still be shown
        axis = FrequencyAxis.of(state, "spectrum")
    responses, gain = gain_marks(state, axis, state.display.scale, on_right=True)
    lines, handles = cutoff_handles(state, axis)
    power_axis = Axis("Power density (dB)", roomy(levels))
    return Chart(
        "Spectrum and response", axis.group, axis.axis, power_axis, [*marks, *responses, *lines], gain, handles=handles
    )


def spectrogram_charts(state: State) -> list[Chart]:
    series, design, display = state.source.series, state.series_design, state.display
    time, result = _TimeAxis.of(state), filtered(state, design)
    key = (display.channel, display.spectrum_window, time.part)

    def compute(values: Floats) -> tuple[Floats, Floats, Floats]:
        times, frequencies, power = spectrogram(
            series.to_regular(values)[time.part], design.fs, window=display.spectrum_window
        )
        return times, frequencies, power_decibels(power).astype(np.float32)

    times, frequencies, before = state.results.get("spectrogram before", key, lambda: compute(shown_values(state)))
    images = {"before": before}
    if result.whole and result.values is not None:
        images["after"] = state.results.get("spectrogram after", (key, design), partial(compute, result.values))[2]
    else:
        last = state.results.last("spectrogram after")
        images["after"] = last[2] if last else np.full_like(before, np.nan)
    per_unit = 1.0 if not _has_clock(series) else (time.x[-1] - time.x[0]) * design.fs / max(time.x.size - 1, 1)
    half = (times[1] - times[0]) / 2 if times.size > 1 else times[0]
    x = (time.x[0] + (times[0] - half) * per_unit, time.x[0] + (times[-1] + half) * per_unit)
    y, top = (-frequencies[1] / 2, frequencies[-1] + frequencies[1] / 2), extent([before])[1]
    upward = Axis(f"{Dial.of(state).frequency_word} ({frequency_unit(design.unit)})", (0, frequencies[-1]))
    picture = partial(Image, x=x, y=y, label="Power density (dB)", span=(top - 80, top))
    return [
        Chart(
            f"Spectrogram {name}",
            "time",
            time.axis,
            upward,
            image=picture(values),
            stale=name == "after" and not result.whole,
        )
        for name, values in images.items()
    ]


def _has_clock(series: Series) -> bool:
    return series.dates is not None and series.unit != "year"


def _positions(series: Series) -> Floats:
    if series.dates is not None and _has_clock(series):
        return (series.dates - np.datetime64(0, "s")) / np.timedelta64(1, "ms")
    return series.time


def _value_label(state: State) -> str:
    channel = state.display.channel
    return with_unit(
        channel if len(channel) < 29 else channel[:27] + "…", state.source.series.channel_units.get(channel)
    )


def _far_apart(before: Floats, after: Floats) -> bool:
    """Whether one axis would flatten both curves, as when a high-pass takes away a large offset."""
    (low, high), (after_low, after_high) = extent([before]), extent([after])
    gap, spread = max(low - after_high, after_low - high), max(high - low, after_high - after_low)
    return bool(np.isfinite(after).any()) and gap > spread


def _shading(state: State, time: _TimeAxis) -> list[Mark]:
    design, values = state.series_design, shown_values(state)
    if not design.stable:
        return []
    complete = state.results.get("complete", state.display.channel, lambda: bool(np.isfinite(values).all()))
    if complete:  # the two spans follow from the reach, with no pass over a long record
        x = state.results.last("positions")
        start, end = (min(reach, x.size - 1) for reach in design.reach)
        starts, ends = ([x[0]], [x[-1]]) if start + end >= x.size else ([x[0], x[-1 - end]], [x[start], x[-1]])
        return [Mark("bands", "shade", starts, ends, "Affected by the ends")]
    key = (state.display.channel, design.reach)
    if state.results.waits("affected", key, slow=values.size > LONG_RECORD):
        flags = state.results.last("affected")
    else:
        flags = state.results.get("affected", key, lambda: design.affected(values))
    if flags is None:
        return []
    return [Mark("bands", "shade", *flagged_spans(time.x, flags[time.part]), "Affected by ends and gaps")]


def _spectrum(state: State, name: str, design: Design | None, values: Floats) -> tuple[Floats, Floats]:
    series, display = state.source.series, state.display

    def measure() -> tuple[Floats, Floats]:
        return spectrum(series.to_regular(values), state.series_design.fs, window=display.spectrum_window)

    return state.results.get(f"spectrum {name}", (display.channel, display.spectrum_window, design), measure)


def _power_after(state: State, frequencies: Floats, before: Floats) -> Floats:
    """Measured on the filtered record; until that is at hand, the data's spectrum times the response."""
    design, display = state.series_design, state.display
    key, slow = (display.channel, display.spectrum_window, design), shown_values(state).size > LONG_RECORD
    if state.results.waits("spectrum after", key, slow=slow):
        return before * np.abs(design.response(frequencies)) ** 2
    result = filtered(state, design)
    if result.whole and result.values is not None:
        with contextlib.suppress(FilterError):  # dropping the ends may leave too little
            return _spectrum(state, "after", design, result.values)[1]
    return before * np.nan
