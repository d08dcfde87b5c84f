"""A chart is plain data: what to draw, on which axes, and what dragging it does."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._arrays import Floats
from .._looks import Colour as Colour
from .._looks import Span as Span

Curve = Literal["line", "bold", "dashed"]
Point = Literal["dots", "specks", "stems", "crosses", "rings", "grips"]
Backdrop = Literal["rule", "faint-rule", "bands", "boxes", "ribbon", "words"]
Shape = Curve | Point | Backdrop

_ROUND_OFF = 1e-12  # values that differ by a smaller share of their size are a constant
_CONSTANT_MARGIN = 1e-3  # of its size, shown above and below a constant
_STEPS = 16  # an axis's ends move by about this part of its range at a time
_LEAST_POWER = 1e-300  # keeps the logarithm of no power finite


@dataclass(frozen=True)
class Mark:
    """Points of one shape.

    "bands" span from x to y across the whole height. "boxes" list opposite corners in turn, and a "ribbon" its lower
    and upper edge in turn. "words" write ``texts``; those of bands are read by pointing.
    """

    shape: Shape
    colour: Colour
    x: ArrayLike
    y: ArrayLike
    legend: str = ""
    on_right: bool = False
    texts: Sequence[str] = ()


@dataclass(frozen=True)
class Axis:
    label: str
    span: Span
    scale: Literal["linear", "log", "datetime"] = "linear"
    reversed: bool = False  # for y: it runs downward, though its span is given ascending
    lane: Span | None = None  # for y: the part of the span that it numbers, where two axes share the height


@dataclass(frozen=True)
class Image:
    """``values[row, column]`` with rows in order of y, filling the rectangle ``x`` by ``y``.

    ``palette`` gives its own colours. ``shade`` lies over it: −1 is dark, 0 clear and +1 light.
    """

    values: NDArray[np.floating]
    x: Span
    y: Span
    label: str
    span: Span
    diverging: bool = False
    palette: tuple[str, ...] | None = None
    shade: NDArray[np.floating] | None = None


@dataclass(frozen=True)
class Handle:
    """Something to drag: a point, or with no ``y`` a vertical line. ``move`` gets x, y and a pixel's width."""

    x: float
    y: float | None
    move: Callable[[float, float, float], object]


@dataclass(frozen=True)
class Lanes:
    """Channels that lie one under another, the nth at y = -n.

    ``scales`` has, for each curve or for the image, each lane's middle and size: a height or a shade ``h`` stands for
    the value ``middle + h * size``. Curves are cut off ``limit`` lanes from their own; an image has no limit.
    """

    names: Sequence[str]
    scales: Sequence[Sequence[tuple[float, float]]]
    limit: float | None = None
    ranges: Sequence[str] = ()  # in words, for under each name where there is room


@dataclass(frozen=True)
class Chart:
    title: str
    group: str  # charts of one group pan and zoom together
    x: Axis
    y: Axis
    marks: Sequence[Mark] = ()
    right: Axis | None = None
    image: Image | None = None
    aspect: float | None = None  # the length of a unit of y over that of a unit of x, where shapes must be true
    stretch: bool = False  # with an aspect: the axes have no common unit, so the data fill the frame
    shape: float = 1.0  # the height of all the data over its width, where there is an aspect
    handles: dict[str, Handle] = field(default_factory=dict)
    stale: bool = False
    lanes: Lanes | None = None
    backdrop: Sequence[Mark] = ()  # drawn under the marks, and listed after them

    @property
    def all_marks(self) -> list[Mark]:
        return [*self.marks, *self.backdrop]


def extent(arrays: Iterable[ArrayLike]) -> Span:
    """The least and greatest finite value, never equal."""
    values = np.concatenate([np.ravel(array) for array in arrays])
    values = values[np.isfinite(values)]
    if not values.size:
        return -1.0, 1.0
    low, high = float(values.min()), float(values.max())
    if high - low > _ROUND_OFF * max(abs(low), abs(high)):
        return low, high
    margin = _CONSTANT_MARGIN * abs(low) or 1.0
    return low - margin, high + margin


def roomy(arrays: Iterable[ArrayLike]) -> Span:
    """The extent with a margin, moved out to round steps so that the axis stands still during a drag."""
    low, high = extent(arrays)
    step = 2.0 ** math.floor(math.log2(high / _STEPS - low / _STEPS))
    return (math.floor(low / step - 0.5) * step, math.ceil(high / step + 0.5) * step)


def power_decibels(power: ArrayLike) -> Floats:
    return 10 * np.log10(np.maximum(power, _LEAST_POWER))


def with_unit(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit and unit not in name else name


def cell_span(coordinates: Floats, part: slice = slice(None)) -> Span:
    """From the near side of the first cell of ``part`` to the far side of its last, for evenly spaced centres."""
    half = (coordinates[-1] - coordinates[0]) / (coordinates.size - 1) * (part.step or 1) / 2
    return float(coordinates[part][0] - half), float(coordinates[part][-1] + half)
