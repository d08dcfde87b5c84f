"""Describes the whole page from the state: a form for each region and a chart for each slot."""

import dataclasses
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from .._errors import FilterError
from ._chain import follow_channel
from ._grid_views import grid_charts, grid_headline, grid_tools
from ._headline import series_headline
from ._view import FILTER, View
from ._views import available_views, open_tab, tabs_form
from .charts._chart import Chart
from .charts._signal import signal_chart
from .charts._spectra import spectrum_chart, with_response_above
from .charts._stack import stack_chart
from .charts._stretches import with_stretches
from .charts._wavenumbers import radial_chart
from .forms import _nodes as nodes
from .forms._at_rest import at_rest
from .forms._data import data_form
from .forms._dialogs import gallery_form
from .forms._doubts import warning_nodes
from .forms._download import export_form
from .forms._exercise import exercise_form
from .forms._filter import filter_form
from .forms._nodes import Node
from .forms._plot_tools import signal_tools, spectrum_tools
from .forms._share import share_form
from .forms._stretch import stretch_form
from .forms._suggestions import finding_marks, suggestions_form
from .state._filtered import check_ticked_channels
from .state._responses import responding, response_remark
from .state._state import State
from .state._suggestions import keep_proposal_current


@dataclass
class Screen:
    forms: dict[str, list[Node]] = field(default_factory=dict)
    charts: dict[str, Chart] = field(default_factory=dict)


def describe(state: State, screen: Screen, *, out_of_sight: Collection[str] = ()) -> None:
    """Fill ``screen``. The controls come first, so that they answer even if a chart cannot be made.

    What is ``out_of_sight`` during a drag ("signal", "spectrum" or "views") stays as it is until the drag ends.
    """
    keep_proposal_current(state)
    follow_channel(state)
    views = available_views(state)
    view = views[open_tab(state, views)]
    _describe_controls(state, views, screen)
    charts: dict[str, Chart] = {}

    def kept(part: str, prefix: str) -> bool:
        """Whether this part is out of sight. If so, its old charts, whose slots begin with ``prefix``, are kept."""
        if part not in out_of_sight:
            return False
        state.results.unfinished = True
        charts.update({slot: chart for slot, chart in screen.charts.items() if slot.startswith(prefix)})
        return True

    if state.is_grid:
        charts |= grid_charts(state)
    elif not kept("signal", "signal"):
        signal = stack_chart(state) if state.is_stacked else signal_chart(state)
        charts["signal"] = with_stretches(state, signal, finding_marks(state))
    if not kept("spectrum", "spectrum"):
        with _explained([] if state.results.moving else screen.forms["spectrum"]):
            charts["spectrum"] = with_response_above(radial_chart(state) if state.is_grid else spectrum_chart(state))
    if not kept("views", "detail"):
        charts |= _describe_view(state, view, screen)
    if state.setting_error:
        charts = {slot: dataclasses.replace(chart, stale=True) for slot, chart in charts.items()}
    screen.charts = charts


def _describe_controls(state: State, views: dict[str, View], screen: Screen) -> None:
    display = state.display
    screen.forms |= {"filter": filter_form(state)}
    if state.results.moving:  # the other forms cannot change during a drag, or can wait for its end
        state.results.unfinished = True
    else:
        screen.forms |= {
            "spectrum": spectrum_tools(state),
            "suggestions": suggestions_form(state),
            "data": data_form(state),
            "export": export_form(state),
            "signal": [],
            "stretch": [],
            "maps": [],
            "tabs": tabs_form(state, views),
            "lessons": [],
            "share": [],
        }
        if state.is_grid:
            screen.forms["maps"] = grid_tools(state)
        else:
            screen.forms |= {"signal": signal_tools(state), "stretch": stretch_form(state)}
        if display.dialog == "lessons":
            screen.forms["lessons"] = gallery_form(state)
        elif display.dialog == "share":
            with _explained(screen.forms["share"]):
                screen.forms["share"] += share_form(state)


def _describe_view(state: State, view: View, screen: Screen) -> dict[str, Chart]:
    charts: Chart | list[Chart] = []
    screen.forms["detail"] = []
    if view.group == FILTER and not state.is_grid and response_remark(state):
        screen.forms["detail"].append(nodes.note(response_remark(state), "info"))
        if responding(state) is None:
            return {}
    with _explained(screen.forms["detail"]):
        screen.forms["detail"] += view.form(state)
        charts = view.charts(state)
    if not isinstance(charts, list):
        charts = [charts]
    return {f"detail-{number}": chart for number, chart in enumerate(charts, 1)}


def status_form(state: State) -> list[Node]:
    results = state.results
    form = [*exercise_form(state), *(nodes.note(*notice) for notice in state.notices), *_headline(state)]
    check_ticked_channels(state)
    errors = [state.unfit] if state.unfit else results.errors
    form += [nodes.note(f"The filter is not applied. {text}", "error") for text in errors]
    form += warning_nodes(state)
    if results.abandoned:
        form.append(
            nodes.button("run-again", "Run again", "Take up the work that was cancelled", lambda: None, look="link")
        )
    return form


def _headline(state: State) -> list[Node]:
    if state.unfit:
        return []
    # Measuring it would take a seventh of each step of a drag, so it is dimmed until the drag ends.
    headline = at_rest(state, "headline", grid_headline if state.is_grid else series_headline)
    return [nodes.dimmed(node) for node in headline] if state.results.moving else headline


@contextmanager
def _explained(form: list[Node]) -> Iterator[None]:
    """Show a FilterError from the block as a warning at the end of ``form``."""
    try:
        yield
    except FilterError as error:
        form.append(nodes.note(str(error), "warning"))
