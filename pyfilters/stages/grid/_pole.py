"""A magnetic anomaly as it would be at the magnetic pole, where it lies over its source."""

import math
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Any, Self

import numpy as np

from ..._arrays import Complexes, Floats
from ..._units import format_number
from ...data import Spacing, Units
from ...settings import Parameter, setting
from .._rate import Rate
from ._base import BaseGridStage
from ._continuation import BLAKELY
from ._multipliers import Multiplier, PlaneGain, along_azimuth, radius

_LOW_INCLINATION = 20.0  # degrees; the exact operator's greatest gain, 1 / sin², is 8.5 here and soars below
_TINY = 1e-300  # keeps 0 / 0 away from the origin
_LEAST_SINE = 1e-9  # on the equator itself, waves that run east have no phase to correct

Direction = tuple[float, float]  # inclination and declination, in degrees


def _inclination(label: str, meaning: str, **others: Any) -> dict[str, Parameter]:
    return setting(label, "number", meaning, unit="degrees", minimum=-90, maximum=90, **others)


def _declination(label: str, meaning: str, **others: Any) -> dict[str, Parameter]:
    return setting(label, "number", meaning, unit="degrees", minimum=-360, maximum=360, **others)


@dataclass(frozen=True)
class ReduceToPole(BaseGridStage):
    """Reduction to the pole of a total-field magnetic anomaly, with x east and y north.

    The spectrum is divided by Θ = sin I + i cos I cos(D − θ), once for the field and once for the magnetisation, where
    θ is the wavenumber's azimuth. Near the magnetic equator Θ comes close to zero, so its size is taken at an
    inclination of at least ``amplitude_inclination``, while its phase stays exact. A FilterWarning says so. A
    regional plane, and with it the main field's level, passes unchanged.

    References
    ----------
    Blakely, R. J. (1995). Potential Theory in Gravity and Magnetic Applications, chapter 12.

    Examples
    --------
    >>> anomaly = pf.signals.Dipole(inclination=35, declination=10).generate()
    >>> design = pf.GridDesign([pf.ReduceToPole(inclination=35, declination=10)], anomaly.spacing, "km")
    >>> reduced = design.filter(anomaly)
    >>> row, column = np.unravel_index(reduced.values.argmax(), reduced.values.shape)
    >>> float(reduced.x[column]), float(reduced.y[row])  # the peak now lies over the source
    (0.0, 0.0)
    """

    type = "reduce_to_pole"
    title = "Reduction to the pole"
    advice = "Moves magnetic anomalies over their sources. Give the Earth's field at the survey's place and date."
    purposes = ("field",)
    citation = BLAKELY
    since_version = 2

    inclination: float = field(metadata=_inclination("Inclination", "Of the Earth's field, downward positive."))
    declination: float = field(metadata=_declination("Declination", "Of the Earth's field, clockwise from north."))
    _: KW_ONLY
    magnetization_inclination: float | None = field(
        default=None,
        metadata=_inclination(
            "Magnetisation's inclination", "For remanence. Left empty, the field's.", optional=True, advanced=True
        ),
    )
    magnetization_declination: float | None = field(
        default=None,
        metadata=_declination(
            "Magnetisation's declination", "For remanence. Left empty, the field's.", optional=True, advanced=True
        ),
    )
    amplitude_inclination: float = field(
        default=_LOW_INCLINATION,
        metadata=setting(
            "Amplitude inclination",
            "number",
            "At a lower inclination, gains are held to those at this one. Higher is calmer; 90 changes only the phase.",
            unit="degrees",
            minimum=1,
            maximum=90,
            advanced=True,
        ),
    )

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], spacing: float | Spacing) -> Self:
        return cls(60.0, 0.0)

    def doubts(self) -> list[str]:
        lowest = min(abs(inclination) for inclination, _ in self._directions())
        if lowest >= _LOW_INCLINATION:
            return []
        held = max(lowest, self.amplitude_inclination)
        return [
            f"At an inclination as low as {format_number(lowest)}°, reduction to the pole is poorly determined: "
            f"anomalies and noise are drawn out along the declination. The gain is held to that at "
            f"{format_number(held)}°. Compare with the total gradient, which needs no inclination."
        ]

    def realize(self, x: Rate, y: Rate) -> Multiplier:
        rates = self._map_rates(x, y, "Reduction to the pole")
        return Multiplier(partial(_gain, *self._directions(), self.amplitude_inclination, rates), PlaneGain())

    def _directions(self) -> tuple[Direction, Direction]:
        """Those of the field and of the magnetisation."""
        inclination, declination = self.magnetization_inclination, self.magnetization_declination
        if inclination is None:
            inclination = self.inclination
        if declination is None:
            declination = self.declination
        return (self.inclination, self.declination), (inclination, declination)

    def formula(self) -> tuple[str, ...]:
        return (
            r"H = \frac{1}{\Theta_f \, \Theta_m}, \quad \Theta = \sin I + i \cos I \cos(D - \theta)",
            r"\theta = \arctan(k_x / k_y), \quad |\Theta| \text{ is taken at } \max(|I|, I_a)",
        )

    def describe(self, unit: str | Units | None) -> str:
        of_field, of_sources = self._directions()
        details = [_in_words(of_field)]
        if of_sources != of_field:
            details.append(f"magnetisation at {_in_words(of_sources)}")
        if min(abs(of_field[0]), abs(of_sources[0])) < self.amplitude_inclination:
            details.append(f"amplitudes as at an inclination of {format_number(self.amplitude_inclination)}°")
        return f"a reduction to the pole ({'; '.join(details)})"


def _in_words(direction: Direction) -> str:
    return f"inclination {format_number(direction[0])}°, declination {format_number(direction[1])}°"


def _gain(
    of_field: Direction, of_sources: Direction, least: float, rates: tuple[float, float], u: Floats, v: Floats
) -> Complexes:
    k = radius(rates, u, v) + _TINY
    gain = _reciprocal(of_field[0], least, along_azimuth(of_field[1], rates, u, v) / k)
    if of_sources == of_field:
        return gain * gain
    return gain * _reciprocal(of_sources[0], least, along_azimuth(of_sources[1], rates, u, v) / k)


def _reciprocal(inclination: float, least: float, cosine: Floats) -> Complexes:
    """1 / Θ, with its size taken at an inclination of at least ``least``. ``cosine`` is cos(D − θ)."""
    down, level = math.sin(math.radians(inclination)), math.cos(math.radians(inclination))
    down = math.copysign(max(abs(down), _LEAST_SINE), down)
    squared = cosine**2
    divisor = down**2 + level**2 * squared
    if abs(inclination) < least:
        held = math.radians(least)
        divisor = np.sqrt(divisor * (math.sin(held) ** 2 + math.cos(held) ** 2 * squared))
    reciprocal = np.empty(cosine.shape, np.complex128)
    np.divide(down, divisor, out=reciprocal.real)
    np.divide(-level * cosine, divisor, out=reciprocal.imag)
    return reciprocal
