"""A file that was refused, seen as a table all the same."""

from ...data import ChoiceNeeded
from ...files import TableView, view_of_refused
from ._state import State


def refused_table(state: State) -> TableView | None:
    """The lines and columns of the refused file; None if there is no such file, or it is no table."""
    upload = state.refused[0] if state.refused else None
    if upload is None:
        return None
    return state.results.get("refused-view", upload, lambda: view_of_refused(upload.content, upload.options))


def open_refused(state: State) -> None:
    """Show the table of a file that has just been refused. One question alone is asked without it."""
    if state.refused and not isinstance(state.refused[1], ChoiceNeeded) and refused_table(state):
        display = state.display
        display.view, display.table_line, display.table_column = "file", 0, 0
