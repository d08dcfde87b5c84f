"""The three test surfaces of Başokur (2011): two waves under a circular decay."""

import math
from abc import abstractmethod
from dataclasses import dataclass, field

import numpy as np

from .._arrays import Floats
from ..data import Grid
from ._generator import Surface, centred_axis, number, size_setting, spacing_setting


@dataclass(frozen=True, kw_only=True)
class _FadingWaves(Surface):
    """A square grid centred on the origin, holding exp(−decay · ρ) times two waves, with ρ = √(x² + y²).

    Frequencies are in cycles per unit.
    """

    frequency_1: float = field(
        default=5.0, metadata=number("First frequency", "Of the cosine.", 0, 1e9, unit="cycles/unit")
    )
    frequency_2: float = field(
        default=15.0, metadata=number("Second frequency", "Of the sine.", 0, 1e9, unit="cycles/unit")
    )
    amplitude_1: float = field(default=1.0, metadata=number("First amplitude", "Of the cosine.", -1e9, 1e9))
    amplitude_2: float = field(default=1.0, metadata=number("Second amplitude", "Of the sine.", -1e9, 1e9))
    decay: float = field(
        default=1.0,
        metadata=number("Attenuation", "How fast the waves fade from the centre; 0 for not at all.", 0, 1e9),
    )
    size: int = field(default=201, metadata=size_setting())
    spacing: float = field(default=0.01, metadata=spacing_setting(""))

    def generate(self) -> Grid:
        axis = centred_axis(self.size, self.spacing)
        x, y = axis, axis[:, None]
        values = np.exp(-self.decay * np.hypot(x, y)) * self._waves(x, y)
        return Grid.from_array(values, self.spacing, origin=(axis[0], axis[0]), name=self.title)

    @abstractmethod
    def _waves(self, x: Floats, y: Floats) -> Floats: ...

    def _pair(self, first: Floats, second: Floats) -> tuple[Floats, Floats]:
        """The cosine along one coordinate and the sine along another."""
        cosine = self.amplitude_1 * np.cos(2 * np.pi * self.frequency_1 * first)
        return cosine, self.amplitude_2 * np.sin(2 * np.pi * self.frequency_2 * second)


@dataclass(frozen=True, kw_only=True)
class Rings(_FadingWaves):
    """a cos(2π f₁ ρ) + b sin(2π f₂ ρ)."""

    type = "rings"
    title = "Rings"

    def _waves(self, x: Floats, y: Floats) -> Floats:
        radius = np.hypot(x, y)
        return np.add(*self._pair(radius, radius))


@dataclass(frozen=True, kw_only=True)
class _PlaneWaves(_FadingWaves):
    rotation: float = field(
        default=0.0, metadata=number("Rotation", "Turns the waves anticlockwise.", -360, 360, unit="degrees")
    )

    def _turned_pair(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        cosine, sine = math.cos(math.radians(self.rotation)), math.sin(math.radians(self.rotation))
        return self._pair(cosine * x + sine * y, cosine * y - sine * x)


@dataclass(frozen=True, kw_only=True)
class CrossedWaves(_PlaneWaves):
    """a cos(2π f₁ x) + b sin(2π f₂ y). The defaults are those of the paper's figure 7."""

    type = "crossed"
    title = "Crossed waves"

    def _waves(self, x: Floats, y: Floats) -> Floats:
        return np.add(*self._turned_pair(x, y))


@dataclass(frozen=True, kw_only=True)
class WaveProduct(_PlaneWaves):
    """a cos(2π f₁ x) · b sin(2π f₂ y)."""

    type = "product"
    title = "Product of waves"

    def _waves(self, x: Floats, y: Floats) -> Floats:
        return np.multiply(*self._turned_pair(x, y))
