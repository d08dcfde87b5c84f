"""The box filter: a tanh filter along each axis."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Self

import numpy as np

from ..._arrays import Complexes
from ..._errors import DesignError
from ...data import Spacing, Units, checked_spacing, checked_units
from ...settings import Parameter, setting
from .._bands import Edges, as_tuple, frequencies_in_words, suggested_half_width
from .._rate import Rate
from .._tanh import NORMALIZE, Tanh
from ._base import GridStage, check_edges, cutoffs_in_words, suggested_edges
from ._lowpass import BoxLowpass, GridFilter


def _cutoff(axis: str) -> dict[str, Parameter]:
    meaning = f"Where the gain along {axis} is 0.5; two for a band. Left empty, {axis} is not filtered."
    return setting(f"Cutoff along {axis}", "cutoff", meaning, optional=True)


def _half_width(axis: str) -> dict[str, Parameter]:
    meaning = f"The gain along {axis} goes from 0.98 to 0.02 between this far below and above the cutoff."
    return setting(f"Half-width along {axis}", "half_width", meaning, optional=True)


@dataclass(frozen=True)
class TanhBox(GridStage):
    """A rectangular filter with tanh edges (Başokur 2011).

    The low-pass is the product of a one-dimensional tanh low-pass along each axis, and its weights are the outer
    product of theirs. A band-pass is the outer box less the inner one. Each axis has its own unit, so one may be time
    and the other distance; an axis whose cutoff is None is left alone.

    References
    ----------
    Başokur, A. T. (2011). Designing frequency selective filters via the use of hyperbolic tangent functions.

    Examples
    --------
    Keep 10 to 60 Hz in a gather, and leave the traces apart:

    >>> in_time = pf.TanhBox("bandpass", cutoff_y=(10, 60), half_width_y=(4, 10))
    >>> pf.GridDesign([in_time], spacing=(25, 0.004), unit=("m", "s")).response(0.01, [10, 30, 100]).round(3)
    array([0.5, 1. , 0. ])
    """

    type = "tanh_box"
    title = "Tanh, box"
    advice = "A cutoff for each axis: for stripes along one direction, or axes in different units (a seismic gather)."
    citation = Tanh.citation

    cutoff_x: Edges | None = field(default=None, metadata=_cutoff("x"))
    half_width_x: Edges | None = field(default=None, metadata=_half_width("x"))
    cutoff_y: Edges | None = field(default=None, metadata=_cutoff("y"))
    half_width_y: Edges | None = field(default=None, metadata=_half_width("y"))
    _: KW_ONLY
    normalize: bool = field(default=True, metadata=NORMALIZE)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.cutoff_x is None and self.cutoff_y is None:
            raise DesignError("A box filter needs a cutoff along x, along y or both.", parameter="cutoff_x")
        for axis in "xy":
            cutoffs, widths = self._edges(axis)
            if cutoffs and not widths:
                raise DesignError(
                    f"The cutoff along {axis} needs a half-width. Give one.", parameter=f"half_width_{axis}"
                )

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], spacing: float | Spacing) -> Self:
        dx, dy = checked_spacing(spacing)
        x, y = suggested_edges(band, cutoffs, dx), suggested_edges(band, cutoffs, dy)
        return cls(band, x, suggested_half_width(x, 1 / dx), y, suggested_half_width(y, 1 / dy))

    @classmethod
    def suits(cls, units: Units) -> bool:
        return True

    def band_and_cutoffs(self) -> tuple[str, tuple[float, ...]]:
        return self.band, as_tuple(self.cutoff_x) or as_tuple(self.cutoff_y)

    def cutoff_points(self) -> list[tuple[float, float]]:
        return [(k, 0.0) for k in as_tuple(self.cutoff_x)] + [(0.0, k) for k in as_tuple(self.cutoff_y)]

    def edge_lines(self, nyquist: tuple[float, float]) -> list[Complexes]:
        count = len(self.band_and_cutoffs()[1])
        widths = as_tuple(self.cutoff_x or nyquist[0], count)
        heights = as_tuple(self.cutoff_y or nyquist[1], count)
        across, up = np.array([1, -1, -1, 1, 1]), np.array([1j, 1j, -1j, -1j, 1j])
        return [across * width + up * height for width, height in zip(widths, heights, strict=True)]

    def realize(self, x: Rate, y: Rate) -> GridFilter:
        edges = zip(self._per_node("x", x), self._per_node("y", y), strict=True)
        return GridFilter(self.band, tuple(BoxLowpass(along_x, along_y, self.normalize) for along_x, along_y in edges))

    def _edges(self, axis: str) -> tuple[tuple[float, ...], tuple[float, ...]]:
        cutoffs = as_tuple(getattr(self, f"cutoff_{axis}"))
        return cutoffs, as_tuple(getattr(self, f"half_width_{axis}"), len(cutoffs))

    def _per_node(self, axis: str, rate: Rate) -> list[tuple[float, float] | None]:
        """(cutoff, half-width) of each edge, in cycles per node."""
        cutoffs, widths = self._edges(axis)
        if not cutoffs:
            return [None for _ in self.band_and_cutoffs()[1]]
        check_edges(rate, axis, cutoffs, widths, f"_{axis}")
        return [(cutoff / rate.fs, width / rate.fs) for cutoff, width in zip(cutoffs, widths, strict=True)]

    def formula(self) -> tuple[str, ...]:
        factors = (rf"P(k_{axis}; k_{{c,{axis}}}, r_{axis})" for axis in "xy" if self._edges(axis)[0])
        return (
            self._band_formula(),
            r"L(k; k_c) = " + r" \, ".join(factors),
            r"P(k; k_c, r) = \frac{1}{2}\left[\tanh\frac{2(k + k_c)}{r} - \tanh\frac{2(k - k_c)}{r}\right]",
        )

    def describe(self, unit: str | Units | None) -> str:
        details = []
        for axis, name in zip("xy", checked_units(unit), strict=True):
            cutoffs, widths = self._edges(axis)
            words = "none"
            if cutoffs:
                words = f"{cutoffs_in_words(cutoffs, name)}, {frequencies_in_words('half-width', widths, name)}"
            details.append(f"along {axis}: {words}")
        return self._phrase("a box-shaped tanh", *details)
