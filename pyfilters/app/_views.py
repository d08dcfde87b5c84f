"""The tabs under the main plots. Only the open one is computed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from .._units import format_number
from ._tolerance import tolerance_chart, tolerance_form
from .charts import _maps as maps
from .charts import _response as responses
from .charts import _wavenumbers as wavenumbers
from .charts._chart import Chart
from .charts._frequency_axis import axis_choosers
from .charts._poles import poles_chart
from .charts._series import removed_chart, spectrogram_charts
from .forms import _nodes as nodes
from .forms._details import code_form, formula_form, report_form
from .forms._nodes import Node
from .forms._reading import reading_form
from .state._spelling import read_number
from .state._state import State


@dataclass(frozen=True)
class View:
    title: str
    help: str
    charts: Callable[[State], Chart | list[Chart]] = lambda state: []
    form: Callable[[State], list[Node]] = lambda state: []


def _axes(state: State, *, scale: bool = False) -> list[Node]:
    return [nodes.group("axes", "row", axis_choosers(state, "view", scale=scale))]


def _profile_position(state: State) -> list[Node]:
    grid, (column, row) = state.source.grid, maps.profile_node(state)
    at = float(grid.x[column]), float(grid.y[row])

    def move(axis: int, text: str) -> None:
        state.display.profile_at = (at[0], read_number(text)) if axis else (read_number(text), at[1])

    help = "Where the profiles cross. The diamond on the maps can be dragged too."
    entries = [
        nodes.entry(f"profile.{name}", f"Through {name}", help, format_number(at[axis], 9), partial(move, axis))
        for axis, name in enumerate("xy")
    ]
    return [nodes.group("profile", "row", entries)]


_COMMON = {
    "report": View("Report", "Measured figures, and a paragraph for a methods section", form=report_form),
    "formula": View("Formula", "The filter's definition", form=formula_form),
    "code": View("Code", "Coefficients, and code for Python, MATLAB or C", form=code_form),
}
SERIES_VIEWS = {
    "weights": View("Weights", "What each neighbouring sample is multiplied by", responses.weights_chart),
    "magnitude": View("Magnitude", "The gain at each frequency", responses.magnitude_chart, partial(_axes, scale=True)),
    "phase": View("Phase", "The shift in phase at each frequency", responses.phase_chart, _axes),
    "delay": View("Delay", "The group delay at each frequency", responses.delay_chart, _axes),
    "impulse": View("Impulse", "The output for a single spike", responses.impulse_chart),
    "step": View("Step", "The output for a sudden step", responses.step_chart),
    "poles": View("Poles", "Poles and zeros in the z-plane", poles_chart),
    "window": View("Window", "The window and its spectrum", responses.window_charts),
    "spectrogram": View("Spectrogram", "The spectrum through time, before and after", spectrogram_charts),
    "removed": View("Removed", "What the filter took away", removed_chart),
    "tolerance": View(
        "Tolerance",
        "Give band edges, ripple and attenuation, and compare the families",
        tolerance_chart,
        tolerance_form,
    ),
    **_COMMON,
}
GRID_VIEWS = {
    "spectrum2d": View("2-D spectrum", "The spectrum in the wavenumber plane", wavenumbers.plane_spectrum_chart),
    "response": View("Response", "The gain in the wavenumber plane", wavenumbers.response_chart),
    "kernel": View("Kernel", "What each neighbouring node is multiplied by", wavenumbers.kernel_chart),
    "profile": View("Profile", "Sections through the maps", maps.profile_charts, _profile_position),
    **_COMMON,
}
_FILE = View("File", "How your file was read, and how to overrule that", form=reading_form)


def available_views(state: State) -> dict[str, View]:
    return (GRID_VIEWS if state.is_grid else SERIES_VIEWS) | ({"file": _FILE} if state.source.upload else {})
