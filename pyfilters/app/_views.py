"""The tabs under the main plots. Only the open one is computed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from .._units import format_number
from ..export import export_design
from ..export._formats import FORMATS
from . import _charts_grid as grids
from . import _charts_response as responses
from . import _nodes as nodes
from ._chart import Chart
from ._chart_poles import poles_chart
from ._charts_series import removed_chart, spectrogram_charts
from ._form_reading import reading_form
from ._frequency_axis import axis_choosers
from ._nodes import Node
from ._spelling import read_number
from ._state import State
from ._view_tolerance import tolerance_chart, tolerance_form

_LONGEST_SHOWN = 40_000  # characters of exported code


@dataclass(frozen=True)
class View:
    title: str
    help: str
    charts: Callable[[State], Chart | list[Chart]] = lambda state: []
    form: Callable[[State], list[Node]] = lambda state: []


def _axes(state: State, *, scale: bool = False) -> list[Node]:
    return [nodes.group("axes", "row", axis_choosers(state, "view", scale=scale))]


def _report(state: State) -> list[Node]:
    report = state.results.get("report", state.design, state.design.report)
    methods = nodes.passage("Copy the paragraph", report.methods, prose=True)
    return [nodes.table("Measured figures", ("Measured", "Value"), report.figures), nodes.group("methods", "stack", [methods], "For a methods section")]


def _formulas(state: State) -> list[Node]:
    stages = [stage for stage in state.design.stages if not stage.muted]
    return [
        nodes.group(
            f"formula-{index}",
            "stack",
            [nodes.note(f"This is {stage.describe(state.design.unit)}.", "muted"), *map(nodes.formula, stage.formula())],  # type: ignore[arg-type]
            stage.title,
        )
        for index, stage in enumerate(stages)
    ] or [nodes.formula("H = 1")]


def _code(state: State) -> list[Node]:
    formats = {key: form.label for key, form in FORMATS.items() if form.grid or not state.is_grid}
    chosen = state.display.code_format if state.display.code_format in formats else "python"
    chooser = nodes.select("code-format", "Export as", "Coefficients, the response, or code that runs the filter", chosen, formats, partial(setattr, state.display, "code_format"))
    try:
        text = state.results.get("code", (state.design, chosen), lambda: export_design(state.design, chosen))
    except ValueError as error:
        return [nodes.group("code-tools", "row", [chooser]), nodes.note(str(error), "error")]
    filename = FORMATS[chosen].filename
    save = nodes.button("save-code", f"Save {filename}", "Download this as a file", lambda: state.ask_page("save", text.encode(), filename=filename))
    shown = nodes.passage("Copy the text", text) if len(text) <= _LONGEST_SHOWN else nodes.note(f"At {len(text):,} characters, this is too long to show. Save it.", "muted")
    return [nodes.group("code-tools", "row", [chooser, save]), shown]


def _profile_position(state: State) -> list[Node]:
    grid, (column, row) = state.source.grid, grids.profile_node(state)
    at = float(grid.x[column]), float(grid.y[row])

    def move(axis: int, text: str) -> None:
        state.display.profile_at = (at[0], read_number(text)) if axis else (read_number(text), at[1])

    help = "Where the profiles cross. The diamond on the maps can be dragged too."
    entries = [nodes.entry(f"profile.{name}", f"Through {name}", help, format_number(at[axis], 9), partial(move, axis)) for axis, name in enumerate("xy")]
    return [nodes.group("profile", "row", entries)]


_COMMON = {
    "report": View("Report", "Measured figures, and a paragraph for a methods section", form=_report),
    "formula": View("Formula", "The filter's definition", form=_formulas),
    "code": View("Code", "Coefficients, and code for Python, MATLAB or C", form=_code),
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
    "tolerance": View("Tolerance", "Give band edges, ripple and attenuation, and compare the families", tolerance_chart, tolerance_form),
    **_COMMON,
}
GRID_VIEWS = {
    "spectrum2d": View("2-D spectrum", "The spectrum in the wavenumber plane", grids.plane_spectrum_chart),
    "response": View("Response", "The gain in the wavenumber plane", grids.response_chart),
    "kernel": View("Kernel", "What each neighbouring node is multiplied by", grids.kernel_chart),
    "profile": View("Profile", "Sections through the maps", grids.profile_charts, _profile_position),
    **_COMMON,
}
_FILE = View("File", "How your file was read, and how to overrule that", form=reading_form)


def available_views(state: State) -> dict[str, View]:
    return (GRID_VIEWS if state.is_grid else SERIES_VIEWS) | ({"file": _FILE} if state.source.upload else {})
