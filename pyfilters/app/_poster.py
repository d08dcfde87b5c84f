"""The opening charts as plain SVG, which the build puts in the page so that they show before any script has run."""

import html
import math

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from ._session import Session
from .charts._chart import Axis, Chart, Mark

_SIDE = 1000  # of the frame, which the page stretches to fit
_MOST_TICKS = 8
_WIDTHS = {"line": 1.25, "bold": 1.75}


def posters() -> dict[str, str]:
    charts = Session().screen.charts
    return {slot: _poster(slot, charts[slot]) for slot in ("signal", "spectrum")}


def _poster(slot: str, chart: Chart) -> str:
    curves = "".join(_curve(chart, mark) for mark in chart.marks if mark.shape in _WIDTHS)
    frame = f'<svg viewBox="0 0 {_SIDE} {_SIDE}" preserveAspectRatio="none" overflow="hidden">{curves}</svg>'
    labels = [f'<text x="{at:.2%}" y="100%" dy="20">{tick}</text>' for at, tick in _ticks(chart.x)]
    labels += [f'<text y="{1 - at:.2%}" dx="-9" dy="4" class="left">{tick}</text>' for at, tick in _ticks(chart.y)]
    labels.append(f'<text x="50%" y="100%" dy="40">{html.escape(chart.x.label)}</text>')
    labels.append(f'<svg x="-56" y="50%"><text transform="rotate(-90)">{html.escape(chart.y.label)}</text></svg>')
    title = html.escape(chart.title)
    drawing = f'<svg role="img" aria-label="{title}">{frame}{"".join(labels)}</svg>'
    caption = f'<figcaption class="poster" elementtiming="{slot}">{title}</figcaption>'  # the benchmark times its paint
    return f'{caption}<div class="canvas poster">{drawing}</div>'


def _curve(chart: Chart, mark: Mark) -> str:
    upward = chart.right if mark.on_right and chart.right else chart.y
    x, y = _shares(mark.x, chart.x), _shares(mark.y, upward)
    points = " ".join(f"{_SIDE * left:.1f},{_SIDE * (1 - up):.0f}" for left, up in zip(x, y, strict=True))
    return f'<polyline points="{points}" stroke="var(--plot-{mark.colour})" stroke-width="{_WIDTHS[mark.shape]}"/>'


def _shares(values: ArrayLike, axis: Axis) -> Floats:
    """How far along the axis each value lies, from 0 to 1."""
    low, high = axis.span
    return (np.asarray(values, dtype=np.float64) - low) / (high - low)


def _ticks(axis: Axis) -> list[tuple[float, str]]:
    low, high = axis.lane or axis.span
    decade = 10 ** math.floor(math.log10((high - low) / (_MOST_TICKS - 1)))
    step = next(decade * digit for digit in (1, 2, 5, 10) if (high - low) / (decade * digit) <= _MOST_TICKS)
    values = (count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1))
    return [(float(_shares(value, axis)), f"{value:g}".replace("-", "−")) for value in values]
