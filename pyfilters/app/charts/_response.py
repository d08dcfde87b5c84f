"""Charts of the design alone, each with the design it is compared with."""

import contextlib
import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..._arrays import Floats, Indices
from ..._errors import DesignError, FilterError
from ...analysis import frequency_grid, group_delay, impulse_response, step_response, window_spectrum
from ...design import Design
from ...filtering import joined
from ...stages import ResponsePoints, Weights, window_name, window_weights
from .._chain import shown_places
from .._titles import pinned_name
from ..state import _responses
from ..state._state import State
from ._chart import Axis, Chart, Colour, Handle, Mark, Shape, extent, roomy
from ._envelope import envelope, visible
from ._frequency_axis import FrequencyAxis, gain_axis, gain_values
from ._handles import cutoff_handles, to_pixel

_CURVES: dict[Colour, Shape] = {"response": "bold", "pinned": "dashed"}
_MOST_STEMS = 130  # more are drawn as a line
_MOST_HANDLES = 200  # more would slow every redraw
_ROUND_OFF = 1e-9  # the angle of a smaller gain means nothing
_LARGEST_DRAWN = 1e30  # an unstable filter's output is cut off here
_LAG_MARGIN = 0.02  # of the range of lags, on each side
_PLAIN_WINDOW_LENGTH = 101  # for a window that is on no weights
_SPIKE = 8  # a weight this many times the next, as at the centre of a notch, would flatten all the rest


def compared(state: State) -> list[tuple[Design, Colour, str]]:
    """Each design to draw, with its colour and its name in the legend."""
    return [
        (design, colour, pinned_name(state) if name == "Pinned" else name)
        for design, colour, name in _responses.compared(state)
    ]


def _drawn(state: State) -> Design:
    return compared(state)[-1][0]


def frequency_marks(
    state: State, axis: FrequencyAxis, measure: Callable[[Design, Floats], Floats], *, on_right: bool = False
) -> list[Mark]:
    marks = []
    for design, colour, legend in compared(state):
        frequencies = frequency_grid(design, low=axis.low, high=axis.high, log=axis.log)
        marks.append(
            Mark(_CURVES[colour], colour, axis.place(frequencies), measure(design, frequencies), legend, on_right)
        )
    return marks


def gain_marks(state: State, axis: FrequencyAxis, scale: str, *, on_right: bool = False) -> tuple[list[Mark], Axis]:
    marks = frequency_marks(state, axis, lambda design, f: gain_values(design.response(f), scale), on_right=on_right)
    return marks, gain_axis([np.asarray(mark.y) for mark in marks], scale)


def shifts_phase(state: State) -> bool:
    return not all(design.zero_phase for design, *_ in compared(state))


def frequency_charts(state: State) -> list[Chart]:
    """The gain; and the phase and the delay, unless they are zero everywhere."""
    if not shifts_phase(state):
        return [_magnitude_chart(state)]
    return _asked_first(state, {"magnitude": _magnitude_chart, "phase": _phase_chart, "delay": _delay_chart})


def time_charts(state: State) -> list[Chart]:
    return _asked_first(state, {"weights": _weights_chart, "step": _step_chart})


def _asked_first(state: State, makers: dict[str, Callable[[State], Chart]]) -> list[Chart]:
    return [makers[key](state) for key in sorted(makers, key=lambda key: key != state.display.view)]


def _magnitude_chart(state: State) -> Chart:
    axis = FrequencyAxis.of(state, "response")
    marks, gain = gain_marks(state, axis, state.display.scale)
    lines, handles = cutoff_handles(state, axis)
    if isinstance(state.stage, ResponsePoints):
        lines, handles = _point_handles(state, axis)
    return Chart("Magnitude, as applied", axis.group, axis.axis, gain, [*marks, *lines], handles=handles)


def _point_handles(state: State, axis: FrequencyAxis) -> tuple[list[Mark], dict[str, Handle]]:
    """The points of a drawn response. The one at zero frequency has no place on a logarithmic axis."""
    frequencies, gains = np.array(state.stage.frequencies), np.array(state.stage.gains)
    shown = np.flatnonzero((frequencies > 0) | (not axis.log))
    x, y = axis.place(frequencies[shown]), gain_values(gains[shown], state.display.scale)
    handles = {
        f"point {index}": Handle(x[at], y[at], partial(_move_point, state, axis, index))
        for at, index in enumerate(shown[:_MOST_HANDLES].tolist())
    }
    return [Mark("grips", "guide", x, y, "Your points: drag them")], handles


def _phase_chart(state: State) -> Chart:
    axis = FrequencyAxis.of(state, "response")

    def degrees(design: Design, frequencies: Floats) -> Floats:
        response = design.response(frequencies)
        angles = 0.0 if design.zero_phase else np.angle(response, deg=True)
        return np.where(np.abs(response) > _ROUND_OFF, angles, np.nan)

    title = "Phase: zero everywhere, so nothing is shifted" if _drawn(state).zero_phase else "Phase"
    return Chart(
        title, axis.group, axis.axis, Axis("Phase (degrees)", (-195, 195)), frequency_marks(state, axis, degrees)
    )


def _delay_chart(state: State) -> Chart:
    axis = FrequencyAxis.of(state, "response")
    marks = frequency_marks(state, axis, group_delay)
    span = roomy([*(mark.y for mark in marks), [0, 1]])
    return Chart("Group delay", axis.group, axis.axis, Axis("Delay (samples)", span), marks)


def _weights_chart(state: State) -> Chart:
    listed = _listed_weights(_drawn(state)) is not None
    title = "Weights, or impulse response" if listed else "Impulse response, as applied"
    return _lag_chart(state, "weights", title, "Weight", _weights)


def _listed_weights(design: Design) -> list[Weights] | None:
    parts = [part for part in design.realizations if isinstance(part, Weights)]
    return parts if len(parts) == len(design.realizations) else None


def _weights(design: Design) -> tuple[Indices, Floats]:
    parts = _listed_weights(design)
    if parts is None:
        return impulse_response(design)
    whole = joined(parts)
    return np.arange(whole.taps.size) - whole.origin, whole.taps


def _step_chart(state: State) -> Chart:
    return _lag_chart(state, "step", "Step response, as applied", "Output", step_response)


def window_charts(state: State) -> list[Chart]:
    shapes, spectra = [], []
    for design, colour, _ in compared(state):
        window, length = _window_of(state, design)
        lags = np.arange(length, dtype=np.float64) - (length - 1) / 2
        name = window_name(window)
        shapes.append(Mark(_CURVES[colour], colour, *envelope(lags, window_weights(window, length)), name))
        spectra.append(Mark(_CURVES[colour], colour, *window_spectrum(window, length), name))
    title = "Window on the weights" if hasattr(state.stage, "window") else "Window of the data's spectrum"
    lags_shown = state.display.x_span("window", extent(mark.x for mark in shapes))
    bins_shown = state.display.x_span("leakage", extent(mark.x for mark in spectra))
    lag = Axis("Lag (samples)", lags_shown)
    distance = Axis("Distance from a tone (bins)", bins_shown)
    return [
        Chart(title, "window", lag, Axis("Weight", (-0.05, 1.05)), shapes),
        Chart("Its spectrum", "leakage", distance, Axis("Leakage (dB)", (-130, 5)), spectra),
    ]


def _window_of(state: State, design: Design) -> tuple[Any, int]:
    """The window of the stage being edited, or else that of the data's spectrum, and its length."""
    stage: Any = None
    if design.stages:
        place = sum(place < state.selected for place in shown_places(state))
        stage = design.stages[min(place, len(design.stages) - 1)]
    if getattr(stage, "window", None) is None:
        return state.display.spectrum_window, _PLAIN_WINDOW_LENGTH
    try:
        return stage.window, Design([dataclasses.replace(stage, muted=False)], design.fs).taps.size
    except DesignError:
        return stage.window, _PLAIN_WINDOW_LENGTH


def _lag_chart(
    state: State, group: str, title: str, label: str, compute: Callable[[Design], tuple[Indices, Floats]]
) -> Chart:
    curves = [
        (*state.results.get(f"{group} {colour}", design, partial(compute, design)), colour, name)
        for design, colour, name in compared(state)
    ]
    low, high = extent([*(lags[[0, -1]] for lags, *_ in curves), [-1, 1]])
    margin = _LAG_MARGIN * (high - low)
    span = state.display.x_span(group, (low - margin, high + margin))
    marks = []
    for lags, values, colour, name in curves:
        offsets = np.asarray(lags, dtype=np.float64)
        part = visible(offsets, span)
        x, y = envelope(offsets[part], np.clip(values[part], -_LARGEST_DRAWN, _LARGEST_DRAWN))
        legend = ""
        if len(curves) > 1:
            legend = name if colour == "pinned" else "Current"
        if x.size <= _MOST_STEMS and group != "step":
            marks += [Mark("stems", colour, x, y), Mark("dots", colour, x, y, legend)]
        else:
            marks.append(Mark("line", colour, x, y, legend))
    values = np.concatenate([np.ravel(mark.y) for mark in marks if mark.shape != "stems"])
    if group == "weights" and values.size > _MOST_STEMS:
        # Each curve may have one weight that towers over the rest.
        largest_of_rest = np.sort(np.abs(values))[-len(curves) - 1]
        spikes = np.abs(values) > _SPIKE * largest_of_rest
        if spikes.any() and values[~spikes].any():
            title += f" (the centre one, {values[spikes][-1]:.4g}, is off the scale)"
            values = values[~spikes]
    return Chart(title, group, Axis("Lag (samples)", span), Axis(label, roomy([values, [0]])), marks)


def _move_point(state: State, axis: FrequencyAxis, index: int, x: float, y: float, pixel: float) -> None:
    """The first and last points keep their frequencies, and no point passes another."""
    frequencies, gains = list(state.stage.frequencies), list(state.stage.gains)
    if state.display.scale == "db":
        gains[index] = float(f"{10 ** (y / 20):.2g}")
    else:
        gains[index] = max(round(y, 2), 0.0)
    if 0 < index < len(frequencies) - 1:
        frequency = float(axis.place(x))
        frequency = to_pixel(frequency, abs(float(axis.place(x + pixel)) - frequency))
        if frequencies[index - 1] < frequency < frequencies[index + 1]:
            frequencies[index] = frequency
    with contextlib.suppress(FilterError):
        state.change_stage(dataclasses.replace(state.stage, frequencies=frequencies, gains=gains))
