"""Poles and zeros in the z-plane. Dragging one turns its stage into a list of poles and zeros."""

import contextlib
import dataclasses
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._errors import FilterError
from ...analysis import poles_and_zeros
from ...design import Design
from ...stages import PolesZeros, Recursion
from ..state._state import State
from ._chart import Axis, Chart, Handle, Mark
from ._response import compared

_SNAP, _SNAP_PIXELS = 0.015, 3  # a zero this near the unit circle, by both measures, lands on it
_OFF_AXIS_PIXELS = 12  # further than a pointer strays while it drags along the real axis
_FARTHEST_SHOWN = 2.5  # a root beyond would shrink the circle too much
_ROOM = 1.15  # the view reaches this far, as a multiple of the farthest root
_CIRCLE_POINTS = 241
_FEWEST_DECIMALS = 3  # of a dragged root
_SAME_ROOT = 1e-9  # roots this close differ only by round-off


def poles_chart(state: State) -> Chart:
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, _CIRCLE_POINTS))
    marks = [Mark("line", "before", circle.real, circle.imag)]
    title = "Poles and zeros"
    reach = 1.0
    for design, colour, name in compared(state):
        poles, zeros = state.results.get(f"roots {colour}", design, partial(poles_and_zeros, design))
        if zeros is None:
            zeros = poles[:0]
            title = "Poles and zeros (zeros are found only for filters of up to 257 weights)"
        if colour == "response":
            marks.append(Mark("rings", "after", zeros.real, zeros.imag, "Zeros"))
            marks.append(Mark("crosses", colour, poles.real, poles.imag, "Poles"))
        else:
            marks.append(Mark("rings", colour, zeros.real, zeros.imag, name))
            marks.append(Mark("crosses", colour, poles.real, poles.imag))
        farthest = np.abs(np.concatenate([poles, zeros])).max(initial=0)
        reach = max(reach, min(farthest, _FARTHEST_SHOWN))
    half = _ROOM * round(reach, 2)  # rounded, so that a zero on the circle does not stir the axes
    if state.results.knows("dragged plane", state.stage):  # axes that moved under the pointer would carry the root off
        half = state.results.last("dragged plane")
    handles = {}
    stage = _as_roots(state)
    if stage is not None:
        title += ": drag them"
        handles = _root_handles(state, stage, half)
    whole = (-half, half)
    x, y = state.display.zoom.get("plane", (whole, whole))
    return Chart(
        title, "plane", Axis("Real part of z", x), Axis("Imaginary part of z", y), marks, aspect=1.0, handles=handles
    )


def _root_handles(state: State, stage: PolesZeros, half: float) -> dict[str, Handle]:
    """A handle on each root and on its conjugate. Both move the same pair."""
    handles = {}
    for kind in ("poles", "zeros"):
        for index, root in enumerate(getattr(stage, kind)):
            move = partial(_move, state, stage, half, kind, index)
            handles[f"{kind} {index} 0"] = Handle(root.real, root.imag, move)
            if root.imag:
                handles[f"{kind} {index} 1"] = Handle(root.real, -root.imag, move)
    return handles


def _as_roots(state: State) -> PolesZeros | None:
    """The stage being edited, with one root listed for each conjugate pair; None if it is not recursive."""
    if state.stage is None or state.stage.muted:
        return None
    alone = Design([state.stage], state.series_design.fs)
    if not alone.has_response:
        return None
    part = alone.realizations[0]
    if not isinstance(part, Recursion):
        return None
    gain = float(np.prod(part.sos[:, 0]))
    if not gain:
        return None
    poles: Any
    zeros: Any
    if isinstance(state.stage, PolesZeros):
        poles, zeros = state.stage.poles, state.stage.zeros
    else:
        poles, zeros = poles_and_zeros(alone)
    if zeros is None:
        zeros = ()
    with contextlib.suppress(FilterError):
        return PolesZeros(_one_of_each_pair(zeros), _one_of_each_pair(poles), gain, zero_phase=part.zero_phase)
    return None


def _one_of_each_pair(roots: Sequence[complex]) -> list[complex]:
    def has_conjugate(root: complex) -> bool:
        return bool(np.isclose(roots, root.conjugate(), rtol=0, atol=_SAME_ROOT).any())

    return [root for root in roots if root.imag >= 0 or not has_conjugate(root)]


def _move(
    state: State, stage: PolesZeros, half: float, kind: str, index: int, x: float, y: float, pixel: float
) -> None:
    roots = list(getattr(stage, kind))
    snap = min(_SNAP, _SNAP_PIXELS * pixel)
    digits = max(_FEWEST_DECIMALS, int(-np.log10(pixel)) + 1)
    # A pair stays a pair. A real root that is pulled off the axis becomes one, with its double if it has one.
    height = max(round(abs(y), digits), 10.0**-digits)
    if not roots[index].imag:
        doubles = [at for at in range(index + 1, len(roots)) if abs(roots[at] - roots[index]) < pixel]
        if abs(y) < _OFF_AXIS_PIXELS * pixel:
            height = 0.0
        elif doubles:
            del roots[doubles[0]]
    root = complex(round(x, digits), height)
    if kind == "zeros" and abs(abs(root) - 1) < snap:
        root /= abs(root)
    roots[index] = root
    changes: dict[str, Any] = {kind: roots}
    with contextlib.suppress(FilterError):
        state.change_stage(dataclasses.replace(stage, **changes))
        state.results.get("dragged plane", state.stage, lambda: half)
