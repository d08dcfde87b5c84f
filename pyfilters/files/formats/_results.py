"""What the writers of binary formats ask of a result, wherever it came from."""

import math
import unicodedata
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Flags, Floats, Indices
from ..._errors import FilterError
from ..._units import SECONDS
from ..._warnings import warn
from ...data import Grid, Series, quoted
from .._loaded import Stack
from ._grid_tables import file_order

_SPELLED_IN_ASCII = str.maketrans({"µ": "u", "μ": "u", "°": "deg", "·": "*", "×": "*", "−": "-", "Ω": "Ohm"})
_LARGEST_SINGLE = float(np.finfo(np.float32).max)


def refusal(message: str) -> FilterError:
    """The error for a result that the chosen format cannot hold."""
    return FilterError(message, parameter="format")


def rate_in_hertz(series: Series, title: str) -> float:
    if series.fs is None:
        raise refusal(f"{title} needs a sampling rate. Give the rate, or save as CSV.")
    if (series.unit or "s") not in SECONDS:
        raise refusal(f"{title} holds records in time, and this one is along {series.unit}. Save it as CSV or netCDF.")
    return series.fs / SECONDS[series.unit or "s"]


def same_rate(first: float, second: float) -> bool:
    """Equal but for the round-off of a change of unit."""
    return math.isclose(first, second, rel_tol=1e-12)


def even_channels(series: Series, title: str) -> dict[str, Floats]:
    """The channels at even steps, for a format that has no place for each sample's time."""
    if not series.regular:
        warn(f"{title} holds evenly spaced samples, so the result was resampled from its uneven times. CSV keeps them.")
    return {name: series.to_regular(values) for name, values in series.channels.items()}


def start_date(series: Series) -> np.datetime64 | None:
    """The date of the first sample. A file that is read without dates may still know when it began."""
    if series.dates is not None:
        return series.dates[0].astype("datetime64[us]")
    began: np.datetime64 | None = getattr(series.origin.kept, "began", None)
    return None if began is None else began + np.timedelta64(round(1e6 * start_seconds(series)), "us")


def start_seconds(series: Series) -> float:
    return float(series.time[0]) * SECONDS.get(series.unit or "s", 0.0)


def on_file_rows(series: Series, values: Floats, before: Floats) -> Floats:
    """A channel back on the file's own rows, which may skip or run backwards. A row with no time stays as before."""
    samples = series.origin.samples
    return values if samples is None else np.where(samples >= 0, values[samples], before)


def stack_of(grid: Grid) -> Stack | None:
    """The maps of the grid's file, if it has several."""
    stack: Stack | None = getattr(grid.origin.kept, "stack", None)
    return stack if stack is not None and stack.count > 1 else None


def described(name: str, result: Series | Grid) -> str:
    """What values that were called ``name`` now are, such as "Tilt angle of gravity"."""
    for stage in result.origin.history:
        if stage.new_name:
            name = f"{stage.new_name} of {name}"
    return name


def in_file_order(grid: Grid) -> Floats:
    return grid.values[file_order(grid)]


def runs(flags: Flags) -> tuple[Indices, Indices]:
    """Where each run of true values starts, and where it stops."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def known_range(values: NDArray[Any]) -> tuple[float, float]:
    """The least and the greatest of the values that are not missing; zeros if there are none."""
    low, high = float(np.fmin.reduce(values, axis=None)), float(np.fmax.reduce(values, axis=None))
    return (0.0, 0.0) if math.isnan(low) else (low, high)


def fits_single_precision(values: Floats) -> bool:
    low, high = known_range(values)
    return max(-low, high) <= _LARGEST_SINGLE


def check_single_precision(values: Floats, name: str, title: str) -> None:
    if not fits_single_precision(values):
        raise refusal(f"{quoted(name)} has values beyond {_LARGEST_SINGLE:.2g}, too large for {title}. Save it as CSV.")


def in_ascii(text: str) -> str:
    """Printable ASCII for a header's field, such as "uV" for "µV" and "m/s2" for "m/s²"."""
    plain = unicodedata.normalize("NFKD", text.translate(_SPELLED_IN_ASCII))
    return "".join(letter if " " <= letter <= "~" else "_" for letter in plain if not unicodedata.combining(letter))
