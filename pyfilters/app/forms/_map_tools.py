"""The controls above the maps: which is large, and how they are coloured and shaded."""

import math
from functools import partial

from ..._errors import FilterError
from ..._units import format_number
from .._spelling import read_number
from ..charts._maps import PARTS, large_part, limits_key, map_span, shown_parts
from ..state._map_look import COLOUR_SCALES, RANGES, RELIEFS
from ..state._state import State
from . import _nodes as nodes
from ._nodes import Node

_ENDS = ("From", "To")


def grid_tools(state: State) -> list[Node]:
    look = state.display.maps
    parts = {part: PARTS[part] for part in shown_parts(state)}
    enlarge = partial(setattr, state.display, "map_part")

    def chooser(name: str, label: str, help: str, options: dict[str, str]) -> Node:
        return nodes.select(f"map-{name}", label, help, getattr(look, name), options, partial(setattr, look, name))

    tools = [
        nodes.switch("map-part", "Large map", "Which map is large", large_part(state), parts, enlarge),
        chooser(
            "colours", "Colours", "The colour scale. Automatic is blue to red for what swings about zero", COLOUR_SCALES
        ),
        chooser("relief", "Relief", "Shade the maps as if they were hills, which brings out faint lineaments", RELIEFS),
        chooser("range", "Range", "The values that the colours span", RANGES),
    ]
    if look.range == "typed":
        tools += [_limit_entry(state, end) for end in (0, 1)]
    return tools


def _digits(span: tuple[float, float]) -> int:
    """Enough to place each end within a thousandth of the span, on however large an offset."""
    low, high = span
    offset_digits = math.floor(math.log10(max(abs(low), abs(high)) / (high - low)))
    return 4 + max(offset_digits, 0)


def _limit_entry(state: State, end: int) -> Node:
    part = large_part(state)
    span = map_span(state, part)

    def change(text: str) -> None:
        try:
            limits = list(span)
            limits[end] = read_number(text)
            if not limits[0] < limits[1]:
                raise FilterError("The colours must run from a lower value to a higher one.")
        except FilterError as error:
            state.say(str(error), "error")
        else:
            state.display.maps.limits[limits_key(state, part)] = limits[0], limits[1]

    help = "This end of the large map's colour scale"
    return nodes.entry(f"map-limit.{part}.{end}", _ENDS[end], help, format_number(span[end], _digits(span)), change)
