"""One channel made ready to be examined. Frequencies inside this package are in cycles per sample."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from .._arrays import Flags, Floats
from .._errors import FilterError
from .._units import SECONDS, format_number
from ..analysis import fitting_unit, speaks_in_periods, spell_frequency, spell_span
from ..data import Series
from ..design import Design
from ..stages import SeriesStage, brief

_FEWEST_VALUES = 32  # in fewer, nothing can be told from chance
_RESTING, _RESTING_BETWEEN = 0.25, 0.9  # shares of exact zeros; coarse digits around zero give many too
_LEAST_ROOM = 0.1  # of the record
_EXTREME, _ROUND_OFF = 1e60, 1e-13
_LONGEST = 2**21  # samples; of a longer record only a stretch is examined, which bounds time and memory


@dataclass(frozen=True, eq=False)
class Record:
    """Evenly spaced ``values`` whose gaps are crossed by straight lines. ``present`` marks those that were measured."""

    values: Floats
    present: Flags
    fs: float
    unit: str | None
    value_unit: str = ""
    is_angle: bool = False
    is_excerpt: bool = False
    spent_reach: int = 0  # samples from each end that the stages chosen so far affect

    @classmethod
    def of(cls, series: Series, channel: str | None) -> Self | None:
        """The named channel, or the first. None if it is constant or has too few values to tell anything."""
        name = _channel_name(series, channel)
        whole = series.to_regular(series.channels[name])
        values = _trimmed(_liveliest_stretch(_trimmed(whole)))
        present = np.isfinite(values)
        known = values[present]
        if known.size < _FEWEST_VALUES or not _varies(known):
            return None
        turn = getattr(series, "angles", {}).get(name)
        if turn:
            known = np.unwrap(known, period=turn)
        if known.size < values.size:
            known = np.interp(np.arange(values.size), np.flatnonzero(present), known)
        fs, unit = sampling_of(series)
        return cls(known, present, fs, unit, series.channel_units.get(name, ""), bool(turn), whole.size > _LONGEST)

    @property
    def size(self) -> int:
        return self.values.size

    @cached_property
    def count(self) -> int:
        """How many values were measured."""
        return int(np.count_nonzero(self.present))

    @property
    def measured(self) -> Floats:
        """The values, with NaN in the gaps."""
        if self.count == self.size:
            return self.values
        return np.where(self.present, self.values, np.nan)

    @cached_property
    def rests_at_zero(self) -> bool:
        """Whether it is like rain, counts or clean pulses, which have no noise and whose excursions are signal."""
        share = np.count_nonzero(self.values == 0) / self.count
        one_sided = self.values.min() == 0 or self.values.max() == 0
        least_share = _RESTING if one_sided else _RESTING_BETWEEN
        return bool(share > least_share)

    @property
    def hertz(self) -> float | None:
        """The sampling rate in Hz, if the axis is time."""
        return self.fs / SECONDS[self.unit] if self.unit in SECONDS else None

    @property
    def in_periods(self) -> bool:
        return speaks_in_periods(self.fs, self.unit)

    @property
    def room(self) -> float:
        """How many samples one more stage may reach, and still leave the middle of the record clear of its ends."""
        return max(self.size / 2 - self.spent_reach, _LEAST_ROOM * self.size)

    def after(self, stage: SeriesStage, values: Floats | None = None) -> Self:
        """The record once ``stage`` is chosen, with new ``values`` if later steps need them."""
        reach = max(self.design([stage]).reach)
        if values is None:
            values = self.values
        return replace(self, values=values, spent_reach=self.spent_reach + reach)

    def design(self, stages: list[SeriesStage]) -> Design:
        return Design(stages, self.fs, self.unit)

    def round_frequency(self, frequency: float) -> float:
        """The nearest frequency that reads as two digits, in the terms in which it will be shown."""
        if not self.in_periods:
            return two_digits(frequency * self.fs) / self.fs
        period = 1 / (frequency * self.fs)
        _, factor = fitting_unit(period, self.unit)
        return factor / two_digits(period * factor) / self.fs

    def physical(self, frequency: float) -> float:
        """A frequency in cycles per unit, free of the round-off of getting there."""
        return float(f"{frequency * self.fs:.12g}")

    def spell(self, frequency: float, digits: int = 2) -> str:
        return spell_frequency(frequency * self.fs, self.unit, digits, self.in_periods)

    def spell_samples(self, samples: float) -> str:
        return spell_span(samples / self.fs, self.unit)

    def spell_value(self, value: float, digits: int = 2) -> str:
        sign = "−" if value < 0 else ""
        return f"{sign}{format_number(abs(value), digits)} {self.value_unit}".strip()

    def spell_rms(self, variance: float) -> str:
        size = self.spell_value(variance**0.5)
        return f"{size} RMS" if self.value_unit else f"{size} (RMS)"


def sampling_of(series: Series) -> tuple[float, str | None]:
    """The rate and its unit. A series that states none is counted in samples."""
    if series.fs is None:
        return 1.0, "sample"
    return series.fs, series.unit


def two_digits(value: float) -> float:
    return float(f"{value:.2g}")


def require_series(series: object) -> None:
    if not isinstance(series, Series):
        raise FilterError(
            f"Suggestions are made for a Series, not a {type(series).__name__}. "
            "Read one with read_series(), or make one with Series.from_arrays().",
            parameter="series",
        )


def _channel_name(series: Series, channel: str | None) -> str:
    require_series(series)
    if channel is None:
        return next(iter(series.channels))
    if not isinstance(channel, str) or channel not in series.channels:
        known = ", ".join(map(brief, series.channels))
        raise FilterError(f"There is no channel {brief(channel)}. Choose from {known}.", parameter="channel")
    return channel


def _varies(values: Floats) -> bool:
    """Whether the values differ by more than round-off, and have a size whose powers floating point can hold."""
    low, high = float(values.min()), float(values.max())
    largest = max(-low, high)
    return 1 / _EXTREME < largest < _EXTREME and high - low > _ROUND_OFF * largest


def _trimmed(values: Floats) -> Floats:
    """Without the missing values at either end."""
    present = np.isfinite(values)
    if not present.any():
        return values[:0]
    return values[np.argmax(present) : values.size - np.argmax(present[::-1])]


def _liveliest_stretch(values: Floats) -> Floats:
    """The stretch that holds the largest jump, since sharp events are what a filter harms most."""
    if values.size <= _LONGEST:
        return values
    starts = [*range(0, values.size - _LONGEST, _LONGEST), values.size - _LONGEST]
    stretches = [values[start : start + _LONGEST] for start in starts]
    return max(stretches, key=lambda stretch: np.fmax.reduce(np.abs(np.diff(stretch)), initial=0.0))
