"""Derivatives of a field along x, y and z, and the two edge detectors that are made from them."""

import math
from dataclasses import dataclass, field
from functools import partial
from typing import Self

import numpy as np

from ..._arrays import Floats
from ...data import Spacing, Units
from ...settings import setting
from .._rate import Rate
from ._base import RADIUS_FORMULA, BaseGridStage
from ._continuation import BLAKELY
from ._multipliers import Combination, Gains, Multiplier, PlaneGain, radius

_ORDINALS = {1: "first", 2: "second", 3: "third", 4: "fourth"}
_POWERS = {1: "", 2: "²", 3: "³", 4: "⁴"}


@dataclass(frozen=True)
class GridDerivative(BaseGridStage):
    """A derivative along x (east), y (north) or z (up), per unit of the spacing.

    The spectrum is multiplied by (2πi kx)ⁿ, (2πi ky)ⁿ or (−2πk)ⁿ, with wavenumbers in cycles per unit. The last holds
    for a potential field above its sources. With z upward, the first derivative is negative over a positive anomaly.
    A regional plane gives its slope to a first derivative along x or y, and nothing to any other.

    References
    ----------
    Blakely, R. J. (1995). Potential Theory in Gravity and Magnetic Applications, chapter 12.

    Examples
    --------
    >>> gravity = pf.signals.BuriedMasses().generate()
    >>> pf.GridDesign([pf.GridDerivative("z")], gravity.spacing, "km").filter(gravity).value_unit
    'mGal/km'
    """

    type = "grid_derivative"
    title = "Derivative"
    advice = "Sharpens shallow sources, and noise. With z upward, the first derivative is negative over a high."
    purposes = ("field",)
    citation = BLAKELY
    since_version = 2

    direction: str = field(
        default="z", metadata=setting("Direction", "choice", "x is east, y north and z up.", choices=("x", "y", "z"))
    )
    order: int = field(
        default=1,
        metadata=setting("Order", "integer", "1 for the slope, 2 for the curvature.", minimum=1, maximum=4),
    )

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], spacing: float | Spacing) -> Self:
        return cls()

    def result_unit(self, value_unit: str, units: Units) -> str:
        axis_unit = units[1] if self.direction == "y" else units[0]
        return _per(value_unit, axis_unit, self.order)

    def realize(self, x: Rate, y: Rate) -> Multiplier:
        if self.direction == "z":
            self._map_rates(x, y, "A derivative along z", "Choose x or y.")
        return _derivative(self.direction, self.order, (x.fs, y.fs))

    def formula(self) -> tuple[str, ...]:
        if self.direction == "z":
            return (r"H(k) = (-2\pi k)^n, \quad " + RADIUS_FORMULA,)
        return (rf"H(k) = (2\pi i k_{self.direction})^n",)

    def describe(self, unit: str | Units | None) -> str:
        along = "z (upward positive)" if self.direction == "z" else self.direction
        return f"the {_ORDINALS[self.order]} derivative along {along}"


@dataclass(frozen=True)
class _GradientStage(BaseGridStage):
    purposes = ("field",)
    since_version = 2

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], spacing: float | Spacing) -> Self:
        return cls()

    def _gradient(self, x: Rate, y: Rate) -> tuple[Multiplier, ...]:
        rates = self._map_rates(x, y, f"The {self.title.lower()}")
        return tuple(_derivative(direction, 1, rates) for direction in "xyz")


@dataclass(frozen=True)
class TotalGradient(_GradientStage):
    """The length of the field's gradient, √(fx² + fy² + fz²), also called the amplitude of the analytic signal.

    It is per unit of the spacing. It is not linear, so a design that holds it has no ``response``.

    References
    ----------
    Roest, W. R., Verhoef, J. and Pilkington, M. (1992). Magnetic interpretation using the 3-D analytic signal.
    Geophysics 57, 116–125.

    Examples
    --------
    >>> anomaly = pf.signals.Dipole().generate()
    >>> pf.GridDesign([pf.TotalGradient()], anomaly.spacing, "km").filter(anomaly).value_unit
    'nT/km'
    """

    type = "total_gradient"
    title = "Total gradient"
    advice = "The analytic signal: it peaks near sources and their edges, almost whatever their magnetisation."
    citation = (
        "Roest, W. R., Verhoef, J. and Pilkington, M. (1992). Magnetic interpretation using the 3-D analytic signal. "
        "Geophysics 57, 116–125."
    )

    def result_unit(self, value_unit: str, units: Units) -> str:
        return _per(value_unit, units[0], 1)

    def realize(self, x: Rate, y: Rate) -> Combination:
        return Combination(self._gradient(x, y), _length)

    def formula(self) -> tuple[str, ...]:
        return (r"A = \sqrt{f_x^2 + f_y^2 + f_z^2}",)

    def describe(self, unit: str | Units | None) -> str:
        return "the total gradient (the amplitude of the analytic signal)"


@dataclass(frozen=True)
class TiltAngle(_GradientStage):
    """The angle of the field's gradient below the horizontal, arctan(−fz / √(fx² + fy²)) with z upward, in degrees.

    It is positive over a positive source, and near zero at its edge. It is not linear, so a design that holds it has
    no ``response``.

    References
    ----------
    Miller, H. G. and Singh, V. (1994). Potential field tilt: a new concept for location of potential field sources.
    Journal of Applied Geophysics 32, 213–217.

    Examples
    --------
    >>> gravity = pf.signals.BuriedMasses().generate()
    >>> tilt = pf.GridDesign([pf.TiltAngle()], gravity.spacing, "km").filter(gravity)
    >>> tilt.value_unit, bool(80 < tilt.values.max() <= 90)
    ('degrees', True)
    """

    type = "tilt_angle"
    title = "Tilt angle"
    advice = "Shows weak and strong sources alike: positive over a source, and zero near its edge."
    citation = (
        "Miller, H. G. and Singh, V. (1994). Potential field tilt: a new concept for location of potential field "
        "sources. Journal of Applied Geophysics 32, 213–217."
    )

    def result_unit(self, value_unit: str, units: Units) -> str:
        return "degrees"

    def realize(self, x: Rate, y: Rate) -> Combination:
        return Combination(self._gradient(x, y), _tilt)

    def formula(self) -> tuple[str, ...]:
        return (r"\theta = \arctan\frac{-f_z}{\sqrt{f_x^2 + f_y^2}}",)

    def describe(self, unit: str | Units | None) -> str:
        return "the tilt angle (in degrees, positive over a source)"


def _per(value_unit: str, length_unit: str | None, order: int) -> str:
    """Such as "mGal/km²", or "per km" for values that have no unit."""
    length = (length_unit or "unit") + _POWERS[order]
    if not value_unit:
        return f"per {length}"
    if "/" in value_unit or " " in value_unit:
        return f"({value_unit})/{length}"
    return f"{value_unit}/{length}"


def _derivative(direction: str, order: int, rates: tuple[float, float]) -> Multiplier:
    on_plane = PlaneGain(0.0)
    if (direction, order) == ("x", 1):
        on_plane = PlaneGain(0.0, slope_x=rates[0])
    if (direction, order) == ("y", 1):
        on_plane = PlaneGain(0.0, slope_y=rates[1])
    return Multiplier(partial(_gain, direction, order, rates), on_plane, along_x=direction == "x")


def _gain(direction: str, order: int, rates: tuple[float, float], u: Floats, v: Floats) -> Gains:
    if direction == "z":
        first = radius(rates, u, v)
        first *= -2 * math.pi
        first **= order
        return first
    wavenumber = rates[0] * u if direction == "x" else rates[1] * v
    gain = (2j * math.pi * wavenumber) ** order
    if order % 2 == 0:
        gain = gain.real
    return np.broadcast_to(gain, np.broadcast_shapes(u.shape, v.shape))


def _length(east: Floats, north: Floats, up: Floats) -> Floats:
    squares = _horizontal_squares(east, north)
    squares += np.square(up, out=up)
    return np.sqrt(squares, out=squares)


def _tilt(east: Floats, north: Floats, up: Floats) -> Floats:
    horizontal = np.sqrt(_horizontal_squares(east, north), out=east)
    angle = np.arctan2(up, horizontal, out=up)
    angle *= -180 / math.pi
    return angle


def _horizontal_squares(east: Floats, north: Floats) -> Floats:
    np.square(east, out=east)
    east += np.square(north, out=north)
    return east
