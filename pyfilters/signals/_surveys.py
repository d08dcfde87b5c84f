"""Made-up geophysical surveys whose sources are known: a gravity map, a magnetic map and a seismic gather."""

import dataclasses
import math
from abc import abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from .._arrays import Floats
from ..data import Grid
from ..stages import setting
from ._generator import Surface, centred_axis, number, size_setting, spacing_setting

# Each shallow mass: its place east and north in km, and its anomaly as a share of the strongest.
_SHALLOW_MASSES = ((-18, 14, 1.0), (10, -6, 0.8), (20, 20, -0.7), (-8, -21, 0.9), (24, -24, 0.6))
_DEEP_MASS = (2, 1)  # km east and north
# Each reflection: its time at the shot in s, its stacking velocity in m/s, and its amplitude.
_REFLECTIONS = ((0.25, 1800, 1.0), (0.45, 2200, -0.8), (0.7, 2600, 0.9), (0.95, 3000, 0.7))
_REFLECTION_FREQUENCY, _ROLL_FREQUENCY = 20.0, 12.0  # Hz; the bands overlap, so no filter in time parts them
_SHOT_DELAY = 0.1  # s, so that the ground roll's wavelet is whole at the first trace


@dataclass(frozen=True, kw_only=True)
class _Map(Surface):
    """A square map in km, centred on the origin."""

    quantity: ClassVar[str]
    value_unit: ClassVar[str]

    noise: float = field(default=0.0, metadata=number("Noise", "The standard deviation of white noise.", 0, 1e9))
    size: int = field(default=161, metadata=size_setting())
    spacing: float = field(default=0.5, metadata=spacing_setting("km"))

    def generate(self) -> Grid:
        axis = centred_axis(self.size, self.spacing)
        values = self._field(axis, axis[:, None])
        if self.noise:
            values += self.noise * np.random.RandomState(1).standard_normal(values.shape)
        grid = Grid.from_array(values, self.spacing, "km", origin=(axis[0], axis[0]), name=self.quantity)
        return dataclasses.replace(grid, value_unit=self.value_unit)

    @abstractmethod
    def _field(self, east: Floats, north: Floats) -> Floats:
        """The anomaly at these places, in km."""


@dataclass(frozen=True, kw_only=True)
class BuriedMasses(_Map):
    """A gravity map in mGal: one deep point mass under five shallow ones.

    A mass at depth d gives A d³ / (ρ² + d²)^(3/2) at a distance ρ from the point above it, where it gives A.

    Examples
    --------
    >>> gravity = pf.signals.BuriedMasses(shallow_anomaly=0).generate()
    >>> float(gravity.values.max()), gravity.value_unit
    (20.0, 'mGal')
    """

    type = "buried_masses"
    title = "Buried masses (gravity)"
    quantity = "Gravity"
    value_unit = "mGal"

    deep: float = field(default=15.0, metadata=number("Deep source", "Its depth.", 1e-3, 1e4, unit="km"))
    shallow: float = field(default=1.5, metadata=number("Shallow sources", "Their depth.", 1e-3, 1e4, unit="km"))
    deep_anomaly: float = field(default=20.0, metadata=number("Deep anomaly", "At its peak.", -1e9, 1e9, unit="mGal"))
    shallow_anomaly: float = field(
        default=8.0, metadata=number("Shallow anomaly", "At the peak of the strongest.", -1e9, 1e9, unit="mGal")
    )

    def _field(self, east: Floats, north: Floats) -> Floats:
        values = self.deep_anomaly * _point_mass(east - _DEEP_MASS[0], north - _DEEP_MASS[1], self.deep)
        for x, y, share in _SHALLOW_MASSES:
            values += share * self.shallow_anomaly * _point_mass(east - x, north - y, self.shallow)
        return values


@dataclass(frozen=True, kw_only=True)
class Dipole(_Map):
    """A total-field magnetic anomaly in nT, of a dipole under the origin that lies along the Earth's field.

    It is A d³ (3 cos²α − 1) / (2 r³), at a distance r from the dipole and an angle α from the field, for the depth d.
    At the magnetic pole its peak is A.

    Examples
    --------
    >>> float(pf.signals.Dipole(inclination=90).generate().values.max())
    500.0
    """

    type = "dipole"
    title = "Dipole (magnetic)"
    quantity = "Anomaly"
    value_unit = "nT"

    inclination: float = field(
        default=60.0, metadata=number("Field's inclination", "Downward positive.", -90, 90, unit="degrees")
    )
    declination: float = field(
        default=0.0, metadata=number("Field's declination", "Clockwise from north.", -360, 360, unit="degrees")
    )
    depth: float = field(default=6.0, metadata=number("Depth", "Of the dipole.", 1e-3, 1e4, unit="km"))
    anomaly: float = field(default=500.0, metadata=number("Anomaly", "Its peak at the pole.", -1e9, 1e9, unit="nT"))

    def _field(self, east: Floats, north: Floats) -> Floats:
        inclination, declination = math.radians(self.inclination), math.radians(self.declination)
        forward = east * math.sin(declination) + north * math.cos(declination)
        along_field = forward * math.cos(inclination) - self.depth * math.sin(inclination)
        squared = east**2 + north**2 + self.depth**2
        return self.anomaly * self.depth**3 * (3 * along_field**2 / squared - 1) / (2 * squared**1.5)


@dataclass(frozen=True, kw_only=True)
class ShotGather(Surface):
    """A seismic shot gather: four reflections under ground roll. x is the offset in m, and y the time in s.

    The reflections are Ricker wavelets of 20 Hz on hyperbolas, and the ground roll is one of 12 Hz on a straight line.

    Examples
    --------
    >>> gather = pf.signals.ShotGather().generate()
    >>> gather.values.shape, gather.spacing, gather.units
    ((300, 120), (5.0, 0.004), ('m', 's'))
    """

    type = "shot_gather"
    title = "Shot gather (seismic)"

    velocity: float = field(
        default=400.0, metadata=number("Ground roll's velocity", "How fast it travels.", 1, 1e5, unit="m/s")
    )
    ground_roll: float = field(
        default=4.0, metadata=number("Ground roll", "Its amplitude, where the first reflection has 1.", 0, 1e9)
    )
    spacing: float = field(default=5.0, metadata=number("Trace spacing", "Between receivers.", 1e-3, 1e4, unit="m"))
    interval: float = field(
        default=0.004, metadata=number("Interval", "Between samples.", 1e-6, 1, unit="s", advanced=True)
    )
    traces: int = field(
        default=120, metadata=setting("Traces", "integer", "How many.", minimum=8, maximum=1024, advanced=True)
    )
    samples: int = field(
        default=300, metadata=setting("Samples", "integer", "In each trace.", minimum=8, maximum=2048, advanced=True)
    )

    def generate(self) -> Grid:
        offset = self.spacing * np.arange(self.traces)
        time = self.interval * np.arange(self.samples)[:, None]
        values = self.ground_roll * _ricker(time - _SHOT_DELAY - offset / self.velocity, _ROLL_FREQUENCY)
        for start, velocity, amplitude in _REFLECTIONS:
            values += amplitude * _ricker(time - np.hypot(start, offset / velocity), _REFLECTION_FREQUENCY)
        return Grid.from_array(values, (self.spacing, self.interval), ("m", "s"), name="Amplitude")


def _point_mass(east: Floats, north: Floats, depth: float) -> Floats:
    return (1 + (east**2 + north**2) / depth**2) ** -1.5


def _ricker(time: Floats, frequency: float) -> Floats:
    squared = (np.pi * frequency * time) ** 2
    return (1 - 2 * squared) * np.exp(-squared)
