"""One channel made ready to be examined. Frequencies inside this package are in cycles per sample."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from .._arrays import Flags, Floats
from .._errors import FilterError
from .._units import SECONDS, format_number
from ..analysis import fitting_unit, speaks_in_periods, spell_frequency, spell_span
from ..data import Series, as_data, is_labelled
from ..design import Design
from ..stages import SeriesStage, brief

FEWEST_VALUES = 32  # in fewer, nothing can be told from chance
LOWEST_CUTOFF, HIGHEST_CUTOFF = 1e-4, 0.45  # cycles per sample; a lower one takes too many weights
_CUTOFF_RATIO = 1.05  # between the cutoffs that are tried
_LEAST_ROOM = 0.1  # of the record
_EXTREME, _ROUND_OFF = 1e60, 1e-13
LONGEST = 2**21  # samples; of a longer record only a stretch is examined, which bounds time and memory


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
    def of(cls, series: Series, name: str, channel: Floats, longest: int) -> Self | None:
        """The ``channel`` values, or ``longest`` of them. None if they are constant or too few to tell anything."""
        whole = _trimmed(series.to_regular(channel))
        values = _trimmed(_liveliest_stretch(whole, longest))
        present = np.isfinite(values)
        known = values[present]
        if known.size < FEWEST_VALUES or not varies(known):
            return None
        turn = series.angles.get(name)
        if turn:
            known = np.unwrap(known, period=turn)
        if known.size < values.size:
            known = np.interp(np.arange(values.size), np.flatnonzero(present), known)
        fs, unit = sampling_of(series)
        return cls(known, present, fs, unit, series.channel_units.get(name, ""), bool(turn), whole.size > longest)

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

    @property
    def hertz(self) -> float | None:
        """The sampling rate in Hz, if the axis is time."""
        return hertz_of(self.fs, self.unit)

    @property
    def in_periods(self) -> bool:
        return speaks_in_periods(self.fs, self.unit)

    @property
    def room(self) -> float:
        """How many samples one more stage may reach, and still leave the middle of the record clear of its ends."""
        return max(self.size / 2 - self.spent_reach, _LEAST_ROOM * self.size)

    def after(self, stages: Iterable[SeriesStage | None]) -> Self:
        """The record with less room, once ``stages`` are chosen."""
        reach = sum(max(self.design([stage]).reach) for stage in stages if stage)
        return replace(self, spent_reach=self.spent_reach + reach)

    def holding(self, values: Floats) -> Self:
        return replace(self, values=values)

    def design(self, stages: list[SeriesStage]) -> Design:
        return Design(stages, self.fs, self.unit)

    def round_frequency(self, frequency: float) -> float:
        """The nearest frequency that reads as two digits, in the terms in which it will be shown."""
        if not self.in_periods:
            return two_digits(frequency * self.fs) / self.fs
        period = 1 / (frequency * self.fs)
        _, factor = fitting_unit(period, self.unit)
        return factor / two_digits(period * factor) / self.fs

    def round_frequencies(self, lowest: float, highest: float) -> Floats:
        """The cutoffs to try in a range."""
        count = max(math.ceil(math.log(highest / lowest, _CUTOFF_RATIO)), 1)
        return np.unique([self.round_frequency(cutoff) for cutoff in np.geomspace(lowest, highest, count)])

    def physical(self, frequency: float) -> float:
        """A frequency in cycles per unit, free of the round-off of getting there."""
        return float(f"{frequency * self.fs:.12g}")

    def spell(self, frequency: float, digits: int = 2) -> str:
        return spell_frequency(frequency * self.fs, self.unit, digits, self.in_periods)

    def spell_samples(self, samples: float) -> str:
        return spell_span(samples / self.fs, self.unit)

    def spell_value(self, value: float, digits: int = 2) -> str:
        return spell_value(value, self.value_unit, digits)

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


def hertz_of(fs: float, unit: str | None) -> float | None:
    """A sampling rate in Hz, if the axis is time."""
    return fs / SECONDS[unit] if unit in SECONDS else None


def spell_value(value: float, unit: str, digits: int = 2) -> str:
    sign = "−" if value < 0 else ""
    return f"{sign}{format_number(abs(value), digits)} {unit}".strip()


def as_series(data: Any, fs: float | None = None, unit: str | None = None) -> Series:
    """Whatever the user holds. A bare array must come with its rate, since hum and cycles are found by that."""
    series = as_data(data, fs, unit, kind="series")
    if not isinstance(series, Series):
        raise FilterError("Only a series can be examined, and this is a grid.", parameter="series")
    if fs is None and series is not data and not is_labelled(data):
        raise FilterError(
            "An array has no sampling rate. Give fs=, or make a series with Series.from_arrays().", parameter="fs"
        )
    return series


def channel_name(series: Series, channel: str | None) -> str:
    """The named channel, or the first."""
    if channel is None:
        return next(iter(series.channels))
    if not isinstance(channel, str) or channel not in series.channels:
        known = ", ".join(map(brief, series.channels))
        raise FilterError(f"There is no channel {brief(channel)}. Choose from {known}.", parameter="channel")
    return channel


def varies(values: Floats) -> bool:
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


def _liveliest_stretch(values: Floats, longest: int) -> Floats:
    """The stretch that holds the largest jump, since sharp events are what a filter harms most."""
    if values.size <= longest:
        return values
    starts = [*range(0, values.size - longest, longest), values.size - longest]
    stretches = [values[start : start + longest] for start in starts]
    return max(stretches, key=lambda stretch: np.fmax.reduce(np.abs(np.diff(stretch)), initial=0.0))
