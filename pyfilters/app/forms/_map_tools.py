"""The controls above the maps: which layer is on show, which map is large, and how they are coloured and shaded."""

import dataclasses
import math
from functools import partial

from ..._errors import FilterError
from ..._units import format_number
from ...files import stack_of
from .._spelling import read_number
from ..charts._maps import PARTS, large_part, limits_key, map_span, shown_parts
from ..state._map_look import COLOUR_SCALES, GAINS, RANGES, RELIEFS
from ..state._source import is_gather
from ..state._state import State
from ..state._uploads import read_upload
from . import _nodes as nodes
from ._nodes import Node

_MOST_LISTED = 500  # layers about the one on show, or variables
_ENDS = ("From", "To")


def grid_tools(state: State) -> list[Node]:
    look = state.display.maps
    parts = {part: PARTS[part] for part in shown_parts(state)}

    def enlarge(part: str) -> None:
        state.display.input_is_large = part == "input"
        if part != "input":
            state.change_work(download=dataclasses.replace(state.work.download, part=part))

    def chooser(name: str, label: str, help: str, options: dict[str, str]) -> Node:
        return nodes.select(f"map-{name}", label, help, getattr(look, name), options, partial(setattr, look, name))

    looks = [
        chooser(
            "colours", "Colours", "The colour scale. Automatic is blue to red for what swings about zero", COLOUR_SCALES
        ),
        chooser("relief", "Relief", "Shade the maps as if they were hills, which brings out faint lineaments", RELIEFS),
        chooser("range", "Range", "The values that the colours span", RANGES),
    ]
    if look.range == "typed":
        looks += [_limit_entry(state, end) for end in (0, 1)]
    if is_gather(state.source.grid):
        looks.append(
            chooser(
                "gain", "Display gain", "Brighten the weak, late part of the traces. The download is not changed", GAINS
            )
        )
    help = "Which map is large. The download follows it"
    return [
        *_stack_tools(state),
        nodes.switch("map-part", "Large map", help, large_part(state), parts, enlarge),
        nodes.menu("map-look", "Look", "The maps' colours, their range and their shading", looks),
    ]


def _stack_tools(state: State) -> list[Node]:
    """For a file of several maps: step through its layers, choose a variable, and tick those to filter."""
    stack, upload = stack_of(state.source.grid), state.source.upload
    if stack is None or upload is None:
        return []

    def show(variable: str, label: str) -> None:
        chosen = {"variable": variable, "group": label if label in stack.layers[variable] else ""}
        options = {key: value for key, value in {**upload.options, **chosen}.items() if value != ""}
        read_upload(state, dataclasses.replace(upload, options=options))

    def tick(name: str, ticked: bool) -> None:
        unticked = state.work.unticked
        state.change_work(unticked=unticked - {name} if ticked else unticked | {name})

    tools, labels = [], stack.layers[stack.variable]
    if len(stack.layers) > 1:
        names = list(stack.layers)[:_MOST_LISTED]
        shown = {name: name for name in (*names, stack.variable)}
        change = partial(show, label=stack.label)
        help = "A ticked one is filtered in the download. The others are copied as they are"
        boxes = [
            nodes.flag(f"map-ticked.{at}", name, help, name not in state.work.unticked, partial(tick, name))
            for at, name in enumerate(names)
        ]
        count = f"Filter {len(state.work.ticked(stack.layers)):,} of {len(stack.layers):,}"
        tools += [
            nodes.select("map-variable", "Variable", "The variable or band on show", stack.variable, shown, change),
            nodes.menu("map-ticks", count, "Which variables or bands the download filters", boxes),
        ]
    if len(labels) > 1:
        go = partial(show, stack.variable)
        first = max(stack.layer - _MOST_LISTED // 2, 0)
        listed = {label: label for label in labels[first : first + _MOST_LISTED]}
        near = labels[max(stack.layer - nodes.MOST_ENTRIES // 3, 0) :] if len(labels) > nodes.MOST_ENTRIES else None
        steps = [
            nodes.button(
                f"map-layer.{key}", label, f"The {key} layer", partial(go, labels[(stack.layer + step) % len(labels)])
            )
            for key, label, step in (("previous", "‹", -1), ("next", "›", 1))
        ]
        help = f"The layer on show, {stack.layer + 1:,} of {len(labels):,}. The filter runs on every one"
        tools += [nodes.select("map-layer", "Layer", help, stack.label, listed, go, first=near), *steps]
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
