"""What a tab is made of. Most lie under the main plots; a sheet opens above them, from a button among the steps."""

from collections.abc import Callable
from dataclasses import dataclass

from .charts._chart import Chart
from .forms._details import code_form, formula_form, report_form
from .forms._nodes import Node
from .state._state import State

# The groups of tabs, in the order in which they are shown.
DATA = "The data"
FILTER = "The filter"
TAKE_AWAY = "To take away"
READING = "Your file"
GROUPS = (DATA, FILTER, TAKE_AWAY, READING)
SHEETS = (TAKE_AWAY, READING)


@dataclass(frozen=True)
class View:
    """A tab: its name and tooltip, and the functions that describe its charts and its form."""

    title: str
    help: str
    charts: Callable[[State], Chart | list[Chart]] = lambda state: []
    form: Callable[[State], list[Node]] = lambda state: []
    group: str = FILTER
    parts: tuple[str, ...] = ()  # further keys that open it, each with that one of its charts first


TEXT_VIEWS = {
    "report": View(
        "Report", "Measured figures, and a paragraph for a methods section", form=report_form, group=TAKE_AWAY
    ),
    "formula": View("Formula", "The filter's definition", form=formula_form, group=TAKE_AWAY),
    "code": View("Code", "Coefficients, and code for Python, MATLAB or C", form=code_form, group=TAKE_AWAY),
}
