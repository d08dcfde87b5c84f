"""What the page shows of a grid: its maps and their controls, its headline, and its tabs."""

from functools import partial

from .._units import format_number
from ._spelling import read_number
from ._view import DATA, TEXT_VIEWS, View
from .charts import _maps as maps
from .charts import _wavenumbers as wavenumbers
from .charts._chart import Chart
from .forms import _nodes as nodes
from .forms._grid_headline import grid_headline
from .forms._map_tools import grid_tools
from .forms._nodes import Node
from .state._state import State

__all__ = ["GRID_VIEWS", "grid_charts", "grid_headline", "grid_tools"]


def grid_charts(state: State) -> dict[str, Chart]:
    """The maps, by slot."""
    return {f"map-{part}": chart for part, chart in maps.map_charts(state).items()}


def _profile_position(state: State) -> list[Node]:
    grid = state.source.grid
    column, row = maps.profile_node(state)
    at = float(grid.x[column]), float(grid.y[row])

    def move(axis: int, text: str) -> None:
        moved = list(at)
        moved[axis] = read_number(text)
        state.display.profile_at = moved[0], moved[1]

    help = "Where the profiles cross. The diamond on the maps can be dragged too."
    entries = [
        nodes.entry(f"profile.{name}", f"Through {name}", help, format_number(at[axis], 9), partial(move, axis))
        for axis, name in enumerate("xy")
    ]
    return [nodes.group("profile", "row", entries)]


GRID_VIEWS = {
    "spectrum2d": View(
        "2-D spectrum", "The spectrum in the wavenumber plane", wavenumbers.plane_spectrum_chart, group=DATA
    ),
    "profile": View("Profile", "Sections through the maps", maps.profile_charts, _profile_position, DATA),
    "response": View("Response", "The gain in the wavenumber plane", wavenumbers.response_chart),
    "kernel": View("Kernel", "What each neighbouring node is multiplied by", wavenumbers.kernel_chart),
    **TEXT_VIEWS,
}
