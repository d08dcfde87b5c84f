"""Filters that choose by direction in the wavenumber plane: by strike on a map, by apparent velocity on a gather."""

import math
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Self

import numpy as np

from ..._arrays import Complexes, Floats
from ..._errors import DesignError
from ..._units import METRES, SECONDS, format_number
from ...data import Spacing, Units, checked_spacing, checked_units
from ...settings import setting
from .._rate import Rate
from .._tanh import Tanh
from ._base import BaseGridStage, check_edges, cutoffs_in_words, one_edge, rounded
from ._lowpass import unit_tanh_edge
from ._multipliers import Gain, Multiplier, PlaneGain, along_azimuth, radius

_ACTION = setting("Action", "choice", "Take out what lies in the fan, or keep only that.", choices=("reject", "pass"))
_WIDTH_PER_CUTOFF = 0.5  # a gentle edge, so that no ringing follows the stripes
_USUAL_DIP = 3  # samples per trace; the fan that is suggested holds all steeper events
_FASTEST_GROUND_ROLL = 1000.0  # m/s; with traces far apart, that dip would be a reflection's
_TINY = 1e-300  # keeps the logarithm of zero finite


@dataclass(frozen=True)
class Fan(BaseGridStage):
    """A fan with tanh edges, which rejects or passes the features of a map that run along one azimuth.

    For a wave whose crests are θ degrees from the azimuth, the fan holds ½ [tanh(2(θ + s)/r) − tanh(2(θ − s)/r)] of
    it, with the spread s and the edge r, scaled to 1 at θ = 0. A regional plane lies outside the fan, so the rejected
    and the passed add up to the input.

    References
    ----------
    Başokur, A. T. (2011). Designing frequency selective filters via the use of hyperbolic tangent functions.

    Examples
    --------
    Stripes along east–west flight lines vary only along y:

    >>> design = pf.GridDesign([pf.Fan(azimuth=90, spread=10)], spacing=50, unit="m")
    >>> design.response([0, 0.005], [0.005, 0]).round(3)
    array([0., 1.])
    """

    type = "fan"
    title = "Fan, by azimuth"
    advice = "Takes out stripes along one direction, such as flight lines, and any geology that runs the same way."
    purposes = ("direction",)
    citation = Tanh.citation
    since_version = 2

    azimuth: float = field(
        metadata=setting(
            "Azimuth",
            "number",
            "The direction in which the stripes run, clockwise from north.",
            unit="degrees",
            minimum=-360,
            maximum=360,
        )
    )
    spread: float = field(
        default=10.0,
        metadata=setting(
            "Spread",
            "number",
            "The gain is 0.5 this far to each side of the azimuth.",
            unit="degrees",
            minimum=0.1,
            maximum=89,
        ),
    )
    edge: float = field(
        default=5.0,
        metadata=setting(
            "Edge",
            "number",
            "The gain goes from 0.98 to 0.02 between this far inside and outside the spread.",
            unit="degrees",
            minimum=0,
            maximum=45,
        ),
    )
    _: KW_ONLY
    action: str = field(default="reject", metadata=_ACTION)
    cutoff: float | None = field(
        default=None,
        metadata=setting(
            "Cutoff",
            "cutoff",
            "Longer waves are left out of the fan: four line spacings spares most geology. Left empty, none are.",
            optional=True,
        ),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        one_edge(self, "cutoff")

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], spacing: float | Spacing) -> Self:
        return cls(0.0)

    def edge_lines(self, nyquist: tuple[float, float]) -> list[Complexes]:
        lines = []
        inner = self.cutoff or 0.0
        for normal in (self.azimuth + 90, self.azimuth - 90):  # a wavenumber is at right angles to its crests
            angles = np.radians(np.linspace(normal - self.spread, normal + self.spread, 21))
            arc = np.sin(angles) + 1j * np.cos(angles)
            first, last = _to_nyquist(arc[0], nyquist), _to_nyquist(arc[-1], nyquist)
            lines.append(np.concatenate([[first], inner * arc, [last]]))
        return lines

    def realize(self, x: Rate, y: Rate) -> Multiplier:
        rates = self._map_rates(x, y, "A fan by azimuth", "On a gather, use the fan by velocity.")
        if self.cutoff is not None:
            check_edges(x, "x", [self.cutoff], [])
            check_edges(y, "y", [self.cutoff], [])
        return _fan(self.action, partial(self._share, rates))

    def _share(self, rates: tuple[float, float], u: Floats, v: Floats) -> Floats:
        along = np.abs(along_azimuth(self.azimuth, rates, u, v))
        across = np.abs(along_azimuth(self.azimuth + 90, rates, u, v))
        share = unit_tanh_edge(math.radians(self.spread), math.radians(self.edge), np.arctan2(along, across))
        if self.cutoff is not None:
            share *= 1 - unit_tanh_edge(self.cutoff, _WIDTH_PER_CUTOFF * self.cutoff, radius(rates, u, v))
        return share

    def formula(self) -> tuple[str, ...]:
        share = r"P(\theta) / P(0)"
        if self.cutoff is not None:
            share += r" \cdot [1 - L(k; k_c)]"
        return (
            _action_formula(self.action, share),
            r"P(\theta) = \frac{1}{2}\left[\tanh\frac{2(\theta + s)}{r} - \tanh\frac{2(\theta - s)}{r}\right]",
        )

    def describe(self, unit: str | Units | None) -> str:
        details = [f"azimuth {format_number(self.azimuth)}° ± {format_number(self.spread)}°"]
        details.append(f"half-width {format_number(self.edge)}°")
        if self.cutoff is not None:
            details.append(f"beyond a {cutoffs_in_words([self.cutoff], checked_units(unit)[0])}")
        return f"a tanh fan-{self.action} filter ({'; '.join(details)})"


@dataclass(frozen=True)
class VelocityFan(BaseGridStage):
    """An f–k fan with tanh edges, which rejects or passes the events of a seismic gather that are slow.

    x is distance and y is time. A wave's apparent velocity is c = |f / kx|, in x's unit per y's, whichever way it
    travels. The fan holds ½ [1 − tanh(2 ln(c / velocity) / r)] of it, where r is the edge as a fraction.

    References
    ----------
    Başokur, A. T. (2011). Designing frequency selective filters via the use of hyperbolic tangent functions.

    Examples
    --------
    At 15 Hz, ground roll at 400 m/s goes and a reflection at 3000 m/s stays:

    >>> design = pf.GridDesign([pf.VelocityFan(velocity=900)], spacing=(5, 0.004), unit=("m", "s"))
    >>> design.response([15 / 400, 15 / 900, 15 / 3000], 15).round(3)
    array([0. , 0.5, 1. ])
    """

    type = "velocity_fan"
    title = "Fan, by velocity"
    advice = "For a seismic gather: takes out ground roll and other slow events, whatever their frequency."
    purposes = ("direction",)
    citation = Tanh.citation
    since_version = 2

    velocity: float = field(
        metadata=setting(
            "Velocity",
            "number",
            "The fan holds all that is slower; the gain here is 0.5. In x's unit per y's.",
            minimum=1e-100,
        )
    )
    edge: float = field(
        default=25.0,
        metadata=setting(
            "Edge",
            "number",
            "The gain goes from 0.98 to 0.02 between about this much below and above the velocity.",
            unit="%",
            minimum=1,
            maximum=100,
        ),
    )
    _: KW_ONLY
    action: str = field(default="reject", metadata=_ACTION)
    slowest: float | None = field(
        default=None,
        metadata=setting(
            "Slowest velocity",
            "number",
            "What is slower still is left out of the fan. Left empty, nothing is.",
            minimum=1e-100,
            optional=True,
            advanced=True,
        ),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.slowest is not None and self.slowest >= self.velocity:
            raise DesignError(
                f"The slowest velocity, {format_number(self.slowest)}, must be below the velocity, "
                f"{format_number(self.velocity)}. Lower it, or leave it empty.",
                parameter="slowest",
            )

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], spacing: float | Spacing) -> Self:
        dx, dt = checked_spacing(spacing)
        return cls(min(rounded(dx / (_USUAL_DIP * dt)), _FASTEST_GROUND_ROLL))

    @classmethod
    def suits(cls, units: Units) -> bool:
        return units[0] not in SECONDS and units[1] not in (*METRES, "degree")

    def edge_lines(self, nyquist: tuple[float, float]) -> list[Complexes]:
        velocities = [self.velocity] if self.slowest is None else [self.velocity, self.slowest]
        ends = [_to_nyquist(complex(sign, velocity), nyquist) for velocity in velocities for sign in (1, -1)]
        return [np.array([-end, end]) for end in ends]

    def realize(self, x: Rate, y: Rate) -> Multiplier:
        if not self.suits((x.unit, y.unit)):
            raise DesignError(
                f"A fan by velocity needs distance along x and time along y, but x is in {x.unit or 'no unit'} and y "
                f"in {y.unit or 'no unit'}. On a map, use the fan by azimuth.",
                parameter="unit",
            )
        return _fan(self.action, partial(self._share, (x.fs, y.fs)))

    def _share(self, rates: tuple[float, float], u: Floats, v: Floats) -> Floats:
        log_velocity = np.log(np.abs(rates[1] * v) + _TINY) - np.log(np.abs(rates[0] * u) + _TINY)
        steepness = 2 / (self.edge / 100)
        upper = np.tanh(steepness * (log_velocity - math.log(self.velocity)))
        if self.slowest is None:
            return (1 - upper) / 2
        return (np.tanh(steepness * (log_velocity - math.log(self.slowest))) - upper) / 2

    def formula(self) -> tuple[str, ...]:
        share = "P(c; c_1)" if self.slowest is None else "[P(c; c_1) - P(c; c_0)]"
        return (
            _action_formula(self.action, share) + r", \quad c = |f / k_x|",
            r"P(c; c_1) = \frac{1}{2}\left[1 - \tanh\frac{2 \ln(c / c_1)}{r}\right]",
        )

    def describe(self, unit: str | Units | None) -> str:
        distance, time = checked_units(unit)
        span = "under" if self.slowest is None else f"from {format_number(self.slowest)} to"
        velocities = f"{span} {format_number(self.velocity)} {distance or 'units'}/{time or 'unit'}"
        details = f"apparent velocities {velocities}; half-width {format_number(self.edge)} %"
        return f"a tanh f–k fan-{self.action} filter ({details})"


def _fan(action: str, share: Gain) -> Multiplier:
    """``share`` is how much of each wave lies in the fan."""
    if action == "pass":
        return Multiplier(share, PlaneGain(0.0), directional=True)
    return Multiplier(partial(_rest, share), PlaneGain(1.0), directional=True)


def _rest(share: Gain, u: Floats, v: Floats) -> Floats:
    return 1 - share(u, v)


def _action_formula(action: str, share: str) -> str:
    return f"H = {share}" if action == "pass" else f"H = 1 - {share}"


def _to_nyquist(direction: complex, nyquist: tuple[float, float]) -> complex:
    """Where a ray from the origin leaves the rectangle of wavenumbers that the grid holds."""
    return direction / max(abs(direction.real) / nyquist[0], abs(direction.imag) / nyquist[1])
