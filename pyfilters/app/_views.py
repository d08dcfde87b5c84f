"""The tabs under the main plots. Only the open one is computed."""

from ._grid_views import GRID_VIEWS
from ._tolerance import tolerance_chart, tolerance_form
from ._view import DATA, FILTER, GROUPS, READING, SHEETS, TEXT_VIEWS, View
from .charts import _response as responses
from .charts._poles import poles_chart
from .charts._signal import removed_chart
from .charts._spectra import spectrogram_charts
from .forms import _nodes as nodes
from .forms._nodes import Node
from .forms._plot_tools import axis_choosers
from .forms._reading import has_reading, reading_form
from .state._state import State


def _response_form(state: State) -> list[Node]:
    tools = axis_choosers(state, "view")
    if not responses.shifts_phase(state):
        tools.append(nodes.note("The phase and the delay are zero everywhere, so nothing is shifted.", "muted"))
    return [nodes.group("axes", "row", tools)]


SERIES_VIEWS = {
    "removed": View("Removed", "What the filter took away", removed_chart, group=DATA),
    "spectrogram": View("Spectrogram", "The spectrum through time, before and after", spectrogram_charts, group=DATA),
    "weights": View(
        "Weights and step",
        "The output for a single spike, which is the filter's weights, and for a sudden step",
        responses.time_charts,
        parts=("impulse", "step"),
    ),
    "magnitude": View(
        "Gain and phase",
        "The gain, the shift in phase and the group delay at each frequency",
        responses.frequency_charts,
        _response_form,
        parts=("phase", "delay"),
    ),
    "poles": View("Poles", "Poles and zeros in the z-plane", poles_chart),
    "window": View("Window", "The window and its spectrum", responses.window_charts),
    "tolerance": View(
        "Tolerance",
        "Give band edges, ripple and attenuation, and compare the families",
        tolerance_chart,
        tolerance_form,
    ),
    **TEXT_VIEWS,
}
_FILE = View("File", "How your file was read, and how to overrule that", form=reading_form, group=READING)


def available_views(state: State) -> dict[str, View]:
    """The tabs for the data on show, group by group. The first is the one that opens."""
    views = dict(GRID_VIEWS if state.is_grid else SERIES_VIEWS)
    if has_reading(state):
        views["file"] = _FILE
    return dict(sorted(views.items(), key=lambda item: GROUPS.index(item[1].group)))


def open_tab(state: State, views: dict[str, View]) -> str:
    """The key of the tab that the display asks for, or of the first if the data have no such tab."""
    for key, view in views.items():
        if state.display.view in (key, *view.parts):
            return key
    state.display.view = next(iter(views))
    return state.display.view


def tabs_form(state: State, views: dict[str, View]) -> list[Node]:
    """The tabs under the plots, or those of the open sheet with the button that closes it."""
    current = open_tab(state, views)
    group = views[current].group
    groups = [group] if group in SHEETS else [DATA, FILTER]
    titles = {key: (view.title, view.help, view.group) for key, view in views.items() if view.group in groups}

    def show(key: object = "") -> None:
        state.display.view = str(key)

    tabs = nodes.tabs("view", "More views", current, titles, show)
    if group not in SHEETS:
        return [tabs]
    close = nodes.button("close-sheet", "Back to the plots", "Close this, and give the plots their room back", show)
    return [nodes.group("sheet", "sheet", [tabs, close])]
