"""What the two-dimensional stages share."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from ..._arrays import Complexes
from ..._errors import DesignError
from ..._units import format_frequency, format_number
from ...data import Spacing, Units
from .._bands import BAND, BAND_NAMES, band_formula, frequencies_in_words, suggested_cutoffs
from .._base import BaseStage
from .._rate import Rate
from ._lowpass import GridFilter
from ._multipliers import Combination, Multiplier

RADIUS_FORMULA = r"k = \sqrt{k_x^2 + k_y^2}"

_CIRCLE_POINTS = 121
_USUAL_CUTOFF = 0.05  # cycles per node: a wavelength of 20 nodes
_ROUNDING = 1e-9  # a spacing worked out from coordinates is seldom exact


@dataclass(frozen=True)
class BaseGridStage(BaseStage):
    """Any step of a grid design. Its settings are in physical units; it knows no spacing."""

    @classmethod
    @abstractmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], spacing: float | Spacing) -> Self:
        """A stage of this family with settings that suit a grid.

        Parameters
        ----------
        band : str
            "lowpass", "highpass", "bandpass" or "bandstop". A family that has no band passes over it.
        cutoffs : tuple of float
            The wavenumbers to come near, in cycles per unit. It may be empty.
        spacing : float or (float, float)
            The distance between nodes, or those along x and y.

        Returns
        -------
        stage
            One that is valid at that spacing.

        Examples
        --------
        >>> pf.GaussianRadial.suggest("highpass", (0.05,), spacing=1).cutoff
        0.05
        """

    @classmethod
    def suits(cls, units: Units) -> bool:
        """Whether this family can be applied to a grid whose axes have these units.

        Parameters
        ----------
        units : (str or None, str or None)
            The units of x and y. None fits any.

        Returns
        -------
        bool
            Most families need the same unit on both axes.

        Examples
        --------
        >>> pf.VelocityFan.suits(("m", "s")), pf.VelocityFan.suits(("m", "m"))
        (True, False)
        """
        return None in units or units[0] == units[1]

    def band_and_cutoffs(self) -> tuple[str, tuple[float, ...]]:
        """The band, and the cutoffs in cycles per unit, from which ``suggest`` makes a stage of another family.

        Returns
        -------
        tuple of (str, tuple of float)

        Examples
        --------
        >>> pf.GaussianRadial("lowpass", 0.05).band_and_cutoffs()
        ('lowpass', (0.05,))
        """
        return "lowpass", ()

    def cutoff_points(self) -> list[tuple[float, float]]:
        """(kx, ky) of each cutoff where it crosses an axis, in cycles per unit.

        Returns
        -------
        list of (float, float)

        Examples
        --------
        >>> pf.GaussianRadial("lowpass", 0.05).cutoff_points()
        [(0.05, 0.0)]
        """
        return []

    def edge_lines(self, nyquist: tuple[float, float]) -> list[Complexes]:
        """The lines in the wavenumber plane along which the gain is 0.5.

        Parameters
        ----------
        nyquist : (float, float)
            The Nyquist wavenumbers along x and y, in cycles per unit.

        Returns
        -------
        list of ndarray
            Each line's points, as kx + i ky.

        Examples
        --------
        >>> [circle] = pf.GaussianRadial("lowpass", 0.05).edge_lines(nyquist=(0.5, 0.5))
        >>> np.allclose(abs(circle), 0.05)
        True
        """
        turn = np.exp(1j * np.linspace(0, 2 * np.pi, _CIRCLE_POINTS))
        return [cutoff * turn for cutoff, _ in self.cutoff_points()]

    def result_unit(self, value_unit: str, units: Units) -> str | None:
        """The unit of the result, if this stage turns the values into another quantity.

        Parameters
        ----------
        value_unit : str
            The unit of the values that the stage is given, such as "mGal". It may be empty.
        units : (str or None, str or None)
            The units of x and y.

        Returns
        -------
        str or None
            Such as "mGal/km". None if the result is the same quantity as the input.

        Examples
        --------
        >>> pf.GridDerivative("z").result_unit("mGal", ("km", "km"))
        'mGal/km'
        """
        return None

    def doubts(self) -> list[str]:
        """Sentences on why the result deserves doubt. Applying the stage gives each as a FilterWarning.

        Returns
        -------
        list of str

        Examples
        --------
        >>> [len(pf.ReduceToPole(inclination, declination=0).doubts()) for inclination in (60, 5)]
        [0, 1]
        """
        return []

    @abstractmethod
    def realize(self, x: Rate, y: Rate) -> GridFilter | Multiplier | Combination:
        """What this stage is at a given spacing.

        Parameters
        ----------
        x, y : Rate
            The nodes per unit along each axis, and the unit.

        Returns
        -------
        GridFilter, Multiplier or Combination
            The form in which a design applies it.

        Examples
        --------
        >>> design = pf.GridDesign([pf.GaussianRadial("lowpass", 0.05)], spacing=1)  # a design realizes its stages
        >>> round(float(abs(design.response(0.05, 0))), 3)
        0.5
        """

    @abstractmethod
    def describe(self, unit: str | Units | None) -> str:
        """A phrase for a methods paragraph.

        Parameters
        ----------
        unit : str, (str, str) or None
            The unit of both axes, or those of x and y.

        Returns
        -------
        str
            Such as "an upward continuation by 5 km".

        Examples
        --------
        >>> print(pf.Continuation(2).describe("km"))
        an upward continuation by 2 km
        """

    def _map_rates(self, x: Rate, y: Rate, what: str, remedy: str = "Correct the units.") -> tuple[float, float]:
        """The nodes per unit along x and y, which must be measured in one unit."""
        if not self.suits((x.unit, y.unit)):
            message = f"{what} needs one unit on both axes, but x is in {x.unit} and y in {y.unit}. {remedy}"
            raise DesignError(message, parameter="unit")
        return x.fs, y.fs


@dataclass(frozen=True)
class GridStage(BaseGridStage):
    """A two-dimensional filter that passes a band of wavenumbers, given in cycles per unit.

    Examples
    --------
    >>> isinstance(pf.GaussianRadial("lowpass", 0.1), pf.GridStage)
    True
    """

    purposes = ("smooth", "detrend", "band")

    band: str = field(metadata=BAND)

    def _phrase(self, family: str, *details: str) -> str:
        return f"{family} {BAND_NAMES[self.band]} filter ({'; '.join(details)})"

    def _band_formula(self) -> str:
        return band_formula(self.band).replace("(f", "(k").replace("f_", "k_")


def suggested_edges(band: str, cutoffs: Sequence[float], step: float) -> tuple[float, ...]:
    """Cutoffs for an axis with nodes ``step`` apart: near those given, or by default a wavelength of 20 nodes."""
    return suggested_cutoffs(band, cutoffs or [rounded(_USUAL_CUTOFF / step)], 1 / step)


def rounded(value: float) -> float:
    """To one significant digit."""
    return float(f"{value:.1g}")


def one_edge(stage: BaseGridStage, *names: str) -> None:
    """Refuse a pair in settings that take a single cutoff or half-width."""
    for name in names:
        if isinstance(getattr(stage, name), tuple):
            raise DesignError(f"The {name.replace('_', '-')} here is one number, not two.", parameter=name)


def cutoffs_in_words(cutoffs: Sequence[float], unit: str | None) -> str:
    """Cutoffs as wavenumbers and as wavelengths: "cutoff 0.01 cycles/km, wavelength 100 km"."""
    lengths = " and ".join(format_number(1 / cutoff, 4) for cutoff in cutoffs)
    noun = "period" if unit == "s" else "wavelength"
    if len(cutoffs) > 1:
        noun += "s"
    return f"{frequencies_in_words('cutoff', cutoffs, unit)}, {noun} {lengths} {unit or 'units'}"


def check_edges(rate: Rate, axis: str, cutoffs: Sequence[float], widths: Sequence[float], suffix: str = "") -> None:
    """Refuse cutoffs and half-widths that ``axis`` cannot hold. ``suffix`` ends the settings' names."""
    unit = rate.unit or "units"
    nyquist, step = rate.fs / 2, f"{format_number(1 / rate.fs)} {unit}"
    limit = f"the Nyquist wavenumber along {axis}, {format_frequency(nyquist, rate.unit)}"
    if cutoffs[-1] >= nyquist * (1 - _ROUNDING):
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
