"""The spectrum of the channel on show, before and after filtering."""

from functools import partial

import numpy as np

from ..._arrays import Floats
from ..._errors import FilterError
from ...analysis import spectrum
from ...data import Series
from ...stages import own_samples, own_stride
from ._filtered import LONG_RECORD, filtered, shown_design, shown_values
from ._state import State

Spectrum = tuple[Floats, Floats]  # frequencies and power


def spectrum_before(state: State) -> Spectrum:
    """Raises FilterError if there are too few values."""
    series, display = state.source.series, state.display
    measure = partial(_measured, series, shown_values(state), state.series_design.fs, display.spectrum_window)
    return state.results.get("spectrum before", (display.channel, display.spectrum_window), measure)


def spectrum_after(state: State) -> Spectrum:
    """Measured on the filtered record. Until that is at hand, the data's spectrum times the response stands in."""
    design, display = shown_design(state), state.display
    frequencies, before = spectrum_before(state)
    unknown = frequencies, np.full_like(before, np.nan)
    inputs = (display.channel, display.spectrum_window, design, state.results.moving)
    if state.results.waits("spectrum after", inputs, slow=shown_values(state).size > LONG_RECORD):
        if design.has_response:
            return frequencies, before * np.abs(design.response(frequencies)) ** 2
        return state.results.last("spectrum after") or unknown
    result = filtered(state, state.series_design)
    values = result.values
    series = result.resampled or state.source.series
    if values is None or not result.whole:
        return unknown
    measure = partial(_measured, series, values, design.output_fs, display.spectrum_window)
    try:
        return state.results.get("spectrum after", inputs, measure)
    except FilterError:  # dropping the ends may leave too little
        return unknown


def _measured(series: Series, values: Floats, fs: float, window: str) -> Spectrum:
    """At the channel's own rate, if it has a value in only every n-th row."""
    even = series.to_regular(values)
    stride = own_stride(even)
    return spectrum(own_samples(even, stride), fs / stride, window=window)
