"""What the two-dimensional stages share."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

from ..._errors import DesignError
from ..._units import format_frequency, format_number
from .._bands import BAND, BAND_NAMES, band_formula, frequencies_in_words, suggested_cutoffs
from .._base import BaseStage
from .._rate import Rate
from ._lowpass import GridFilter
from ._spacing import Spacing, Units


@dataclass(frozen=True)
class GridStage(BaseStage):
    """A two-dimensional filter. Its wavenumbers are in cycles per unit; it knows no spacing."""

    purposes = ("smooth", "detrend", "band")

    band: str = field(metadata=BAND)

    @classmethod
    @abstractmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], spacing: float | Spacing) -> Self:
        """A stage of this family, valid at ``spacing``, as near as it can be to that band and those cutoffs."""

    @abstractmethod
    def band_and_cutoffs(self) -> tuple[str, tuple[float, ...]]:
        """What ``suggest`` needs to make the nearest stage of another family."""

    @abstractmethod
    def cutoff_points(self) -> list[tuple[float, float]]:
        """(kx, ky) of each cutoff where it crosses an axis."""

    @abstractmethod
    def realize(self, x: Rate, y: Rate) -> GridFilter:
        """The filter that this stage is at the given nodes per unit."""

    @abstractmethod
    def describe(self, unit: str | Units | None) -> str:
        """A phrase for a methods paragraph."""

    def _phrase(self, family: str, *details: str) -> str:
        return f"{family} {BAND_NAMES[self.band]} filter ({'; '.join(details)})"

    def _band_formula(self) -> str:
        return band_formula(self.band).replace("(f", "(k").replace("f_", "k_")


def suggested_edges(band: str, cutoffs: Sequence[float], step: float) -> tuple[float, ...]:
    """Cutoffs for an axis with nodes ``step`` apart: near those given, or by default a wavelength of 20 nodes."""
    return suggested_cutoffs(band, cutoffs or [float(f"{0.05 / step:.1g}")], 1 / step)


def cutoffs_in_words(cutoffs: Sequence[float], unit: str | None) -> str:
    """Cutoffs as wavenumbers and as wavelengths: "cutoff 0.01 cycles/km, wavelength 100 km"."""
    lengths = " and ".join(format_number(1 / cutoff, 4) for cutoff in cutoffs)
    noun = ("period" if unit == "s" else "wavelength") + "s" * (len(cutoffs) > 1)
    return f"{frequencies_in_words('cutoff', cutoffs, unit)}, {noun} {lengths} {unit or 'units'}"


def check_edges(rate: Rate, axis: str, cutoffs: Sequence[float], widths: Sequence[float], suffix: str = "") -> None:
    """Refuse cutoffs and half-widths that ``axis`` cannot hold. ``suffix`` ends the settings' names."""
    unit = rate.unit or "units"
    nyquist, step = rate.fs / 2, f"{format_number(1 / rate.fs)} {unit}"
    limit = f"the Nyquist wavenumber along {axis}, {format_frequency(nyquist, rate.unit)}"
    if cutoffs[-1] >= nyquist * (1 - 1e-9):
        raise DesignError(
            f"Cutoff {rate.text(cutoffs[-1])} (wavelength {format_number(1 / cutoffs[-1])} {unit}) is not below "
            f"{limit}. Use a wavelength longer than two nodes, or check the spacing ({step}).",
            parameter="cutoff" + suffix,
        )
    rate.width("Cutoff", cutoffs[0], "cutoff" + suffix)
    for width in widths:
        if width > nyquist:
            raise DesignError(
                f"Half-width {rate.text(width)} is more than {limit}. Narrow it.", parameter="half_width" + suffix
            )
        rate.width("Half-width", width, "half_width" + suffix)
