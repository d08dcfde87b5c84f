"""The common filters in one line. They read a cutoff, and choose the width of an edge, as the app does."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np

from .._errors import FilterError
from .._units import METRES, format_frequency, unit_named
from .._warnings import held_back, warn
from ..analysis import speaks_in_periods, spell_span
from ..app._spelling import read_frequency, split_list
from ..app.state._defaults import empty_design, suggested
from ..data import Grid, Series, as_floats, at_rate, is_from, is_labelled, time_dimensions
from ..data.labelled import dimension_of, is_map, map_dimensions
from ..design._lazy import stand_in
from ..stages import SechNotch, Tanh
from ..stages.grid import TanhRadial
from ._kinds import filter_like, sampled

Quantity = float | str | timedelta


def lowpass(
    data: Any, cutoff: Quantity, fs: float | None = None, *, half_width: Quantity | None = None, dim: Any = None
) -> Any:
    """Smooth data with a tanh low-pass, which shifts nothing in time.

    Parameters
    ----------
    data : array_like, pandas or xarray object, Series or Grid
        The sampling rate comes from its labels. Maps get a radial filter. A chunked xarray object stays lazy.
    cutoff : str, float or timedelta
        Where the gain is 0.5: a frequency such as "40 Hz", or a period or wavelength such as "2 days", "30 km" or
        "10 samples". A plain number is in cycles per unit of the axis.
    fs : float, optional
        The sampling rate in Hz, for data that do not give it.
    half_width : str or float, optional
        The gain goes from 0.98 to 0.02 within this frequency of the cutoff. By default it is the app's choice, which
        is wider on a short record. Give it if records of different lengths must get the very same filter.
    dim : optional
        The dimension, column or axis along which to filter; or a map's two. In a plain table, by default the longer.

    Returns
    -------
    The same kind as ``data``.

    Examples
    --------
    >>> t = np.arange(1000) / 250
    >>> smooth = pf.lowpass(np.sin(2 * np.pi * t) + np.sin(2 * np.pi * 100 * t), "20 Hz", fs=250)
    >>> bool(np.abs(smooth - np.sin(2 * np.pi * t)).max() < 0.001)
    True
    """
    return _filtered(data, "lowpass", [cutoff], fs, half_width, dim)


def highpass(
    data: Any, cutoff: Quantity, fs: float | None = None, *, half_width: Quantity | None = None, dim: Any = None
) -> Any:
    """Remove an offset, a drift and all that is slower than the cutoff, with a tanh high-pass.

    Parameters
    ----------
    data, cutoff, fs, half_width, dim
        As for ``lowpass``.

    Returns
    -------
    The same kind as ``data``.

    Examples
    --------
    >>> wave = np.sin(2 * np.pi * np.arange(1000) / 10)
    >>> bool(np.abs(pf.highpass(100 + wave, "50 samples") - wave).max() < 0.01)
    True
    """
    return _filtered(data, "highpass", [cutoff], fs, half_width, dim)


def bandpass(
    data: Any,
    low: Quantity,
    high: Quantity,
    fs: float | None = None,
    *,
    half_width: Quantity | None = None,
    dim: Any = None,
) -> Any:
    """Keep what lies between two frequencies or periods, with a tanh band-pass.

    Parameters
    ----------
    low, high : str or float
        The two cutoffs, in either order, each as for ``lowpass``.
    data, fs, half_width, dim
        As for ``lowpass``.

    Returns
    -------
    The same kind as ``data``.

    Examples
    --------
    >>> tones = np.sin(2 * np.pi * np.outer([2, 10, 40], np.arange(2000) / 200))
    >>> bool(np.abs(pf.bandpass(tones.sum(axis=0), "6 Hz", "14 Hz", fs=200) - tones[1]).max() < 0.01)
    True
    """
    return _filtered(data, "bandpass", [low, high], fs, half_width, dim)


def notch(
    data: Any,
    frequency: Quantity | Sequence[Quantity],
    fs: float | None = None,
    *,
    width: Quantity | None = None,
    dim: Any = None,
) -> Any:
    """Remove one tone or several, such as mains hum, with a sech notch.

    Parameters
    ----------
    frequency : str, float or a sequence of them
        Such as "50 Hz", ["50 Hz", "150 Hz"] or "12 months".
    width : str or float, optional
        The full width of each notch where the gain is 0.5, as a frequency. By default it is the app's choice.
    data, fs, dim
        As for ``lowpass``.

    Returns
    -------
    The same kind as ``data``.

    Examples
    --------
    >>> hum = np.sin(2 * np.pi * 50 * np.arange(5000) / 500)
    >>> bool(np.abs(pf.notch(1 + hum, "50 Hz", fs=500) - 1).max() < 0.001)
    True
    """
    tones = split_list(frequency) if isinstance(frequency, str) else np.atleast_1d(np.array(frequency, object)).tolist()
    return _filtered(data, "bandstop", tones, fs, width, dim)


def _filtered(
    given: Any, band: str, cutoffs: Sequence[Quantity], fs: float | None, width: Quantity | None, dim: Any
) -> Any:
    is_array = not (is_labelled(given) or isinstance(given, Series | Grid | Mapping))
    if is_array:
        given = as_floats(given, "data")
        if not given.size or not given.ndim:
            raise FilterError("There are no samples to filter.", parameter="data")
        if dim is None:
            dim = 0 if given.ndim == 2 and given.shape[0] > given.shape[1] else -1
        if dim not in range(-given.ndim, given.ndim):
            raise FilterError(
                f"dim is the number of one of the array's {given.ndim} axes, not {dim!r}.", parameter="dim"
            )
        data = sampled(np.zeros(given.shape[dim]), fs)
    else:
        dim = _maps_if_asked(given, cutoffs) if dim is None else dim
        data = _outline(given, fs, dim)
    if isinstance(data, Series) and (data.fs is None or (data.unit is None and data.fs == 1)):
        data = _counted(data, cutoffs)
    elif isinstance(data, Grid) and data.spacing is None:
        raise FilterError("The map has no coordinates, so its spacing is not known. Give it some.", parameter="data")

    empty: Any = empty_design(data)
    frequencies = tuple(sorted(_frequency(cutoff, empty.unit, data) for cutoff in cutoffs))
    stage = suggested(_family(band, data), band, frequencies, empty, data)
    # A suggestion moves a cutoff that the sampling cannot hold. Here that must be refused instead.
    exact: dict[str, Any] = {"frequencies" if band == "bandstop" else "cutoff": frequencies}
    if band in ("lowpass", "highpass"):
        exact["cutoff"] = frequencies[0]
    if width is not None:
        exact["width" if band == "bandstop" else "half_width"] = _frequency(width, empty.unit)
    design = replace(empty, stages=[replace(stage, **exact)])
    return design.apply(given, dim) if is_array else filter_like(design, data, given, dim)


def _maps_if_asked(given: Any, cutoffs: Sequence[Quantity]) -> Any:
    """The dimensions of a stack's maps, if the cutoff is a length. Otherwise it is filtered along time."""
    is_length = any(unit_named(str(cutoff).lstrip("0123456789.,/ ")) in METRES for cutoff in cutoffs)
    if is_length and is_from("xarray", given, "DataArray"):
        first = given.isel(dict.fromkeys(time_dimensions(given), 0))
        if is_map(first, None):
            return map_dimensions(first, None)
    return None


def _outline(given: Any, fs: float | None, dim: Any) -> Series | Grid:
    """The data, or as much of them as tells their sampling."""
    if is_from("xarray", given, "DataArray", "Dataset"):
        if is_map(given, dim):
            first = given if hasattr(given, "ndim") else next(one for one in given.data_vars.values() if one.ndim > 1)
            given = stand_in(first, map_dimensions(first, dim))
        else:
            dim = dimension_of(given, dim)
            given = stand_in(given, [dim])
    with held_back():  # filtering gives them
        return sampled(given, fs, dim=dim)


def _counted(series: Series, cutoffs: Sequence[Quantity]) -> Series:
    """With no rate, only a period in samples has a meaning."""
    if all(map(_is_in_samples, cutoffs)):
        return at_rate(series, 1.0, "sample")
    if series.fs is None:
        raise FilterError(
            'The data do not say how fast they were sampled. Give fs=, or a period such as "10 samples".',
            parameter="fs",
        )
    return series


def _is_in_samples(quantity: Quantity) -> bool:
    return str(quantity).rstrip("s ").endswith("sample")


def _family(band: str, data: Series | Grid) -> Any:
    if isinstance(data, Series):
        return SechNotch if band == "bandstop" else Tanh
    if band == "bandstop":
        raise FilterError("A notch is for series. Name the dimension to filter along, with dim=.", parameter="dim")
    return TanhRadial


def _frequency(quantity: Quantity, unit: Any, data: Series | Grid | None = None) -> float:
    """In cycles per ``unit``. On dates the reader chose that unit, so a plain number is spelled out in a warning."""
    text = f"{quantity.total_seconds()} s" if isinstance(quantity, timedelta) else str(quantity).strip()
    if isinstance(data, Series) and data.fs and _is_in_samples(text):
        return data.fs * read_frequency(text, "sample", as_period=True)
    frequency = read_frequency(text, unit if isinstance(unit, str) else None, as_period=False)
    if frequency <= 0:
        raise FilterError(f"A frequency must be above zero, and this is {text}.", parameter="cutoff")
    is_dated = isinstance(data, Series) and data.dates is not None and speaks_in_periods(data.fs, unit)
    if is_dated and not text[-1].isalpha():
        period = spell_span(1 / frequency, unit, 4)
        warn(f'{text} is taken as {format_frequency(frequency, unit)}. If you mean that, write its period: "{period}".')
    return frequency
