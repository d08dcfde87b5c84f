"""A grid as maps of the input, the result and the residual, and profiles through them."""

import math

import numpy as np

from ..._arrays import Floats
from ...data import Grid
from ...design import GridDesign
from ...files import stack_of
from ...stages.grid import TiltAngle, TotalGradient
from .._titles import pinned_name
from ..state._filtered_grid import filtered_grid
from ..state._source import is_gather
from ..state._state import State
from ._chart import Axis, Chart, Colour, Handle, Image, Mark, Span, cell_span, extent, roomy, with_unit
from ._envelope import envelope, visible
from ._map_colours import colour_span, palette, relief, time_gain

PARTS = {"input": "Input", "filtered": "Filtered", "residual": "Residual"}

# Nodes a side; a larger grid is thinned, and refines on zoom.
_LARGE_MAP, _SMALL_MAP = 600, 260
_OVERVIEW = 200  # enough for a colour range or an RMS
_VIEW_MARGIN = 0.25  # of the view, which is widened on screen to keep its aspect
_GATHER_SHAPE = 0.8  # height over width, where the two axes have no common unit
_LONGEST_NAME = 30  # characters that fit beside a colour bar
_MOST_STATIONS = 3000  # more dots would hide the map
_LEVEL_KEPT = 0.5  # a gain at zero wavenumber above this keeps the input's level
_FADED = 5  # if half of a gather needs this much gain to match its strongest part, it would look blank
_LONGEST_SIDES = 3  # a narrow map's length may have this many times the nodes of a square one's side


def shown_parts(state: State) -> list[str]:
    """After a derivative, the input less the result means nothing."""
    return list(PARTS) if state.grid_design.keeps_quantity else ["input", "filtered"]


def large_part(state: State) -> str:
    """The input if the user asked to see it, and else what the download holds."""
    part = "input" if state.display.input_is_large else state.work.download.part
    return part if part in shown_parts(state) else "filtered"


def map_name(grid: Grid) -> str:
    """Which of its file's maps a grid is; empty if the file has no other."""
    stack = stack_of(grid)
    if stack is None:
        return ""
    return ", ".join(filter(None, [stack.variable * (len(stack.layers) > 1), stack.label]))


def map_charts(state: State) -> dict[str, Chart]:
    """A chart for each part."""
    return {part: _map(state, part) for part in shown_parts(state)}


def overview(state: State, part: str) -> Floats:
    """The whole of one map, thinned."""
    grid = state.source.grid
    return _values(state, part, *_window(grid, _whole(grid), _OVERVIEW))


def limits_key(state: State, part: str) -> tuple[str, str, str]:
    """Where a map's typed range is kept."""
    return state.source.title, part, _value_unit(state, part)


def map_span(state: State, part: str) -> Span:
    """The ends of a map's colour scale. Maps that show the same kind of thing share the input's."""
    look = state.display.maps
    if look.range == "typed" and limits_key(state, part) in look.limits:
        return look.limits[limits_key(state, part)]
    design = state.grid_design
    if part == "filtered" and _ends_with(design, TiltAngle):
        return -90.0, 90.0
    choice = "99" if look.range == "typed" else look.range
    gather = is_gather(state.source.grid)
    like_input = design.keeps_quantity and part != _swinging(state) and _never_amplifies(design)
    if part == "input" or (like_input and not gather):  # ground roll may be far stronger than all that is left
        inputs = choice, look.gain
        return state.results.get(
            "colour span", inputs, lambda: colour_span(_painted(state, "input"), choice, symmetric=gather)
        )
    return colour_span(_painted(state, part), choice, symmetric=_is_diverging(state, part))


def profile_charts(state: State) -> list[Chart]:
    return [_profile(state, axis) for axis in (0, 1)]


def profile_node(state: State) -> tuple[int, int]:
    """The column and row through which the profiles run."""
    grid = state.source.grid
    x, y = state.display.profile_at or (grid.x.mean(), grid.y.mean())
    return int(np.abs(grid.x - x).argmin()), int(np.abs(grid.y - y).argmin())


def _map(state: State, part: str) -> Chart:
    grid, look = state.source.grid, state.display.maps
    whole = _whole(grid)
    view = state.display.zoom.get("maps", whole)
    side = _LARGE_MAP if part == large_part(state) else _SMALL_MAP
    rows, columns = _window(grid, view, side)
    values = _painted(state, part, (rows, columns))
    aspect = _aspect(grid)
    across, up = cell_span(grid.x, columns), cell_span(grid.y, rows)
    shade = None
    if look.relief != "off":
        cell_height = aspect * _length(up) / len(values)
        cell_width = _length(across) / values.shape[1]
        cell_shape = cell_height / cell_width
        if is_gather(grid):
            cell_shape = -cell_shape  # its rows run down the screen
        shade = relief(values, float(look.relief), cell_shape)
    image = Image(
        values,
        across,
        up,
        _value_label(state, part) if _gain(state) is None else "Gained for display",
        map_span(state, part),
        diverging=_is_diverging(state, part),
        palette=palette(look.colours),
        shade=shade,
    )
    marks, handles = _crosshair(state) if state.display.view == "profile" else ([], {})
    return Chart(
        f"{PARTS[part]}: {name}" if (name := map_name(grid)) else PARTS[part],
        "maps",
        Axis(_axis_label(grid, 0), view[0]),
        Axis(_axis_label(grid, 1), view[1], reversed=is_gather(grid)),
        [*_station_marks(grid, part), *marks],
        image=image,
        aspect=aspect,
        stretch=grid.units[0] != grid.units[1],
        shape=aspect * _length(whole[1]) / _length(whole[0]),
        handles=handles,
        stale=part != "input" and filtered_grid(state, state.grid_design).stale,
    )


def _painted(state: State, part: str, window: tuple[slice, slice] | None = None) -> Floats:
    """The values that the colours show, in a window or else all over."""
    grid = state.source.grid
    rows, columns = window or _window(grid, _whole(grid), _OVERVIEW)
    values, gain = _values(state, part, rows, columns), _gain(state)
    return values if gain is None else values * gain[rows, None]


def _gain(state: State) -> Floats | None:
    """A factor for each time of a gather. It comes from the input, so that the three maps can still be compared."""
    grid, choice = state.source.grid, state.display.maps.gain
    if choice == "off" or not is_gather(grid):
        return None
    gain = state.results.get("time gain", None, lambda: time_gain(grid.values))
    fades = state.source.signal is None and np.median(gain) > _FADED
    return gain if choice == "on" or fades else None


def _values(state: State, part: str, rows: slice | int, columns: slice | int) -> Floats:
    before = state.source.grid.values[rows, columns]
    if part == "input":
        return before
    result = filtered_grid(state, state.grid_design).values
    if result is None:
        return np.full_like(before, np.nan)
    if part == "filtered":
        return result[rows, columns]
    return before - result[rows, columns]


def _profile(state: State, axis: int) -> Chart:
    grid = state.source.grid
    column, row = profile_node(state)
    line: tuple[slice | int, slice | int]
    if axis == 0:
        along, position = grid.x, grid.y[row]
        line = row, slice(None)
    else:
        along, position = grid.y, grid.x[column]
        line = slice(None), column
    swinging = _swinging(state)
    colours: dict[str, Colour] = {"input": "before", "filtered": "after", "residual": "removed"}
    marks = []
    for part in shown_parts(state):
        on_right = part == swinging
        name = f"{PARTS[part]} (right)" if on_right else PARTS[part]
        marks.append(Mark("line", colours[part], *envelope(along, _values(state, part, *line)), name, on_right))
    if isinstance(state.pinned, GridDesign):
        pinned = filtered_grid(state, state.pinned).values
        if pinned is not None:
            on_right = not _keeps_level(state.pinned)
            marks.insert(1, Mark("line", "pinned", *envelope(along, pinned[line]), pinned_name(state), on_right))
    left = roomy([mark.y for mark in marks if not mark.on_right] or [[0]])
    right = roomy([mark.y for mark in marks if mark.on_right] or [[0]])
    group = f"profile {axis}"
    x = Axis(_axis_label(grid, axis), state.display.x_span(group, extent([along])))
    crossing, _, _ = _axis_label(grid, 1 - axis).partition(" (")
    title = f"Profile at {crossing.lower()} {position:.7g}"
    right_axis = Axis(with_unit(PARTS[swinging], _value_unit(state, swinging)), right)
    return Chart(title, group, x, Axis(_value_label(state, "input"), left), marks, right_axis)


def _keeps_level(design: GridDesign) -> bool:
    return design.keeps_quantity and float(abs(design.response(0.0, 0.0))) > _LEVEL_KEPT


def _swinging(state: State) -> str:
    """The part that swings about zero: the residual of a low-pass, or the result of a high-pass."""
    return "residual" if _keeps_level(state.grid_design) else "filtered"


def _never_amplifies(design: GridDesign) -> bool:
    """Downward continuation and reduction to the pole give peaks that the input's colours would not hold."""
    settings = [stage.to_dict() for stage in design.active_stages]
    return not any("inclination" in each or each.get("height", 0) < 0 for each in settings)


def _ends_with(design: GridDesign, family: type) -> bool:
    return isinstance(next(reversed(design.active_stages), None), family)


def _is_diverging(state: State, part: str) -> bool:
    """Whether a map swings about zero."""
    if is_gather(state.source.grid):
        return True
    return part == _swinging(state) and not _ends_with(state.grid_design, TotalGradient)


def _station_marks(grid: Grid, part: str) -> list[Mark]:
    """The stations on the input's map, where there are few enough to leave it visible."""
    stations = grid.stations
    if part != "input" or stations is None or len(stations.x) > _MOST_STATIONS:
        return []
    placed = np.isfinite(stations.x + stations.y + stations.values)
    x = stations.x[placed]
    if grid.geographic:
        x = grid.x[0] + (x - grid.x[0]) % 360
    return [Mark("specks", "contrast", x, stations.y[placed])]


def _crosshair(state: State) -> tuple[list[Mark], dict[str, Handle]]:
    grid = state.source.grid
    column, row = profile_node(state)
    x, y = float(grid.x[column]), float(grid.y[row])
    lines = Mark("line", "guide", [grid.x[0], grid.x[-1], np.nan, x, x], [y, y, np.nan, grid.y[0], grid.y[-1]])
    handle = Handle(x, y, lambda x, y, _: setattr(state.display, "profile_at", (x, y)))
    return [lines, Mark("grips", "guide", [x], [y])], {"profile": handle}


def _axis_label(grid: Grid, axis: int) -> str:
    unit = grid.units[axis]
    if grid.geographic:
        return ("Longitude (°)", "Latitude (°)")[axis]
    if is_gather(grid) and axis == 1:
        return f"Time ({unit})"
    if unit == "trace":
        return "Trace"
    return f"{'xy'[axis]} ({unit or 'units'})"


def _value_unit(state: State, part: str) -> str:
    unit = state.source.grid.value_unit
    return state.grid_design.result_unit(unit) if part == "filtered" else unit


def _value_label(state: State, part: str) -> str:
    name = state.source.grid.name[:_LONGEST_NAME]
    if part == "filtered":
        for stage in state.grid_design.active_stages:
            if stage.result_unit("", state.grid_design.units):
                name = stage.title
    return with_unit(name, _value_unit(state, part))


def _aspect(grid: Grid) -> float:
    """The length on screen of a unit of y over that of a unit of x."""
    if grid.geographic:
        return 1 / math.cos(math.radians(grid.y.mean()))
    if grid.units[0] == grid.units[1]:
        return 1.0
    return _GATHER_SHAPE * float(np.ptp(grid.x) / np.ptp(grid.y))


def _whole(grid: Grid) -> tuple[Span, Span]:
    return cell_span(grid.x), cell_span(grid.y)


def _length(span: Span) -> float:
    return span[1] - span[0]


def _window(grid: Grid, view: tuple[Span, Span], side: int) -> tuple[slice, slice]:
    """The rows and columns in and around the view, thinned to ``side`` squared nodes at most.

    A long, narrow grid, such as a gather of few traces, may spend on its length what its width leaves.
    """
    columns, rows = (_around(along, span) for along, span in zip((grid.x, grid.y), view, strict=True))
    width, height = columns.stop - columns.start, rows.stop - rows.start
    most_columns = min(max(side, side**2 // height), _LONGEST_SIDES * side)
    most_rows = min(max(side, side**2 // width), _LONGEST_SIDES * side)
    return (
        slice(rows.start, rows.stop, math.ceil(height / most_rows)),
        slice(columns.start, columns.stop, math.ceil(width / most_columns)),
    )


def _around(coordinates: Floats, span: Span) -> slice:
    margin = _VIEW_MARGIN * _length(span)
    return visible(coordinates, (span[0] - margin, span[1] + margin))
