"""The spectrum of the channel on show with the response over it, and its spectrograms."""

import dataclasses
from functools import partial

import numpy as np

from ..._arrays import Floats
from ..._errors import FilterError
from ..._units import frequency_unit
from ...analysis import spectrogram, spectrum
from ...data import Series
from .._dial import Dial
from .._places import positions
from ..state._channels import in_a_sentence
from ..state._filtered import filtered, shown_design, shown_values
from ..state._spectra import spectrum_after, spectrum_before
from ..state._state import State
from ._chart import Axis, Chart, Image, Mark, Span, extent, power_decibels, roomy
from ._envelope import visible
from ._frequency_axis import FrequencyAxis
from ._handles import cutoff_handles
from ._response import gain_marks
from ._time_axis import TimeAxis

_BELOW_DATA_DB = 30  # shown under the least power of the data as it came
_WIDEST_DB = 200  # the power axis spans no more: below lies only round-off
_SHADED_DB = 80  # the range of a spectrogram's colours
_RESPONSE_SHARE, _POWER_SHARE = 0.36, 0.62  # of the plot's height
_POWER = "Power density (dB)"

_Picture = tuple[np.ndarray, Span, Span]  # levels, and the rectangle that they fill


def spectrum_chart(state: State) -> Chart:
    alone = state.display.stretch if state.display.stretch_spectrum else None
    try:
        frequencies, power = _stretch_spectrum(state, alone, after=False) if alone else spectrum_before(state)
    except FilterError:  # too few values for a spectrum; the response can still be shown
        axis = FrequencyAxis.of(state, "spectrum")
        spectra, span = [], roomy([[0]])
    else:
        axis = FrequencyAxis.of(state, "spectrum", frequencies[1])
        before = axis.curve(frequencies, power_decibels(power))
        frequencies, power = _stretch_spectrum(state, alone, after=True) if alone else spectrum_after(state)
        after = axis.curve(frequencies, power_decibels(power))
        spectra = [Mark("line", "before", *before, "Before"), Mark("line", "after", *after, "After")]
        least, top = extent([before[1]])
        floor = max(least - _BELOW_DATA_DB, top - _WIDEST_DB)
        span = roomy([[floor, top], np.clip(after[1], floor, None)])
    responses, gain = gain_marks(state, axis, state.display.scale, on_right=True)
    lines, handles = cutoff_handles(state, axis)
    if responses and handles and "hum" in state.stage.purposes:  # or each line would hide the peak that it removes
        lines = [dataclasses.replace(line, on_right=True) for line in lines]
    title = "Spectrum and response" if responses else "Spectrum"
    if state.is_stacked:
        title = f"Spectrum of {in_a_sentence(state.display.channel)}"
    if alone:
        title = "Spectrum of the selected stretch" if spectra else "The selected stretch is too short for a spectrum"
    marks = [*spectra, *responses, *lines]
    right = gain if responses else None
    return Chart(title, axis.group, axis.axis, Axis(_POWER, span), marks, right, handles=handles)


def _stretch_spectrum(state: State, stretch: Span, *, after: bool) -> tuple[Floats, Floats]:
    """That of the data raises FilterError if the stretch is too short. That of the result is then blank."""
    series, values, fs = state.source.series, shown_values(state), state.series_design.fs
    if after:
        result = filtered(state, state.series_design)
        series, fs = result.resampled or series, shown_design(state).output_fs
        values = result.values if result.whole and result.values is not None else np.full(series.time.size, np.nan)
    first, last = (max(round((end - series.time[0]) * fs), 0) for end in stretch)
    try:
        return spectrum(series.to_regular(values)[first : last + 1], fs, window=state.display.spectrum_window)
    except FilterError:
        if not after:
            raise
        return np.array([0, fs / 4, fs / 2]), np.full(3, np.nan)


def with_response_above(chart: Chart) -> Chart:
    """The spectrum with its response in a lane of its own above it, so that neither crosses the other."""
    if chart.right is None:
        return chart
    (least, most), (low, high) = chart.y.span, chart.right.span
    power = dataclasses.replace(chart.y, span=(least, least + (most - least) / _POWER_SHARE), lane=(least, most))
    gain = dataclasses.replace(chart.right, span=(high - (high - low) / _RESPONSE_SHARE, high), lane=(low, high))

    def in_lane(mark: Mark) -> Mark:
        if mark.shape == "faint-rule" or (mark.shape == "rule" and mark.on_right):
            return dataclasses.replace(mark, y=np.full(np.shape(mark.x), low), on_right=True)
        return dataclasses.replace(mark, y=np.maximum(mark.y, low)) if mark.on_right else mark

    return dataclasses.replace(chart, y=power, right=gain, marks=[in_lane(mark) for mark in chart.marks])


def spectrogram_charts(state: State) -> list[Chart]:
    series, design, display = state.source.series, shown_design(state), state.display
    time = TimeAxis.of(state)
    result = filtered(state, state.series_design)
    inputs = (display.channel, display.spectrum_window, time.part)
    measure = partial(_picture, time.axis.span, display.spectrum_window)
    before = state.results.get("spectrogram before", inputs, partial(measure, series, shown_values(state), design.fs))
    if result.whole and result.values is not None:
        measure_after = partial(measure, result.resampled or series, result.values, design.output_fs)
        after = state.results.get("spectrogram after", (inputs, design), measure_after)
    else:
        after = state.results.last("spectrogram after") or (np.full_like(before[0], np.nan), *before[1:])
    top = extent([before[0]])[1]
    upward = Axis(f"{Dial.of(state).frequency_word} ({frequency_unit(design.unit)})", (0, design.fs / 2))

    def chart(name: str, picture: _Picture, stale: bool) -> Chart:
        image = Image(*picture, _POWER, (top - _SHADED_DB, top))
        return Chart(f"Spectrogram {name}", "time", time.axis, upward, image=image, stale=stale)

    return [chart("before", before, False), chart("after", after, not result.whole)]


def _picture(view: Span, window: str, series: Series, values: Floats, fs: float) -> _Picture:
    x = positions(series)
    part = visible(x, view)
    x = x[part]
    times, frequencies, power = spectrogram(series.to_regular(values)[part], fs, window=window)
    per_unit = (x[-1] - x[0]) * fs / max(x.size - 1, 1)  # of the axis, which counts dates in milliseconds
    half = (times[1] - times[0]) / 2 if times.size > 1 else times[0]
    across = (x[0] + (times[0] - half) * per_unit, x[0] + (times[-1] + half) * per_unit)
    up = (-frequencies[1] / 2, frequencies[-1] + frequencies[1] / 2)
    return power_decibels(power).astype(np.float32), across, up
