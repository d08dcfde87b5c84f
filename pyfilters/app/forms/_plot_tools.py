"""The controls that sit on the signal and the spectrum."""

from functools import partial

from ...stages import WINDOWS
from .._sound import play
from ..charts._frequency_axis import axis_choosers
from ..charts._stack import MOST_CURVES
from ..state._responses import response_remark
from ..state._state import MOST_DRAWN, State
from . import _nodes as nodes
from ._editor import choice_names
from ._nodes import Node


def spectrum_tools(state: State) -> list[Node]:
    tools = axis_choosers(state, "spectrum")
    if state.is_grid:
        return tools
    help = "The window that tapers the data before its spectrum is taken"
    choose = partial(setattr, state.display, "spectrum_window")
    taper = nodes.select("spectrum-window", "Taper", help, state.display.spectrum_window, choice_names(WINDOWS), choose)
    tools = [nodes.group("sound", "line", _sound_tools(state)), *tools, taper]
    remark = response_remark(state)
    if remark:
        tools.insert(0, nodes.note(remark, "muted"))
    return tools


def signal_tools(state: State) -> list[Node]:
    display = state.display
    ticked = len(state.channels)
    offered = list(state.source.series.channels)
    if len(offered) == 1:
        return []
    if len(offered) > MOST_DRAWN:
        offered = [*state.drawn_channels, display.channel]
    names = {name: name for name in offered}

    def show(name: str) -> None:
        display.channel = name
        display.stacked = False

    def stack(choice: str) -> None:
        display.stacked = choice == "all"

    tools = []
    if state.is_stacked and ticked > MOST_CURVES:
        parts = {"before": "Before", "after": "After"}
        choose = partial(setattr, display, "image_part")
        tools.append(nodes.switch("image-part", "Image", "What the image shows", display.image_part, parts, choose))
    if ticked > 1:
        help = "Plot one channel, or all that are ticked under Data"
        choices = {"all": f"All {ticked}", "one": "One"}
        chosen = "all" if display.stacked else "one"
        tools.append(nodes.switch("stacked", "Plotted", help, chosen, choices, stack))
    help = "The channel whose spectrum is drawn and measured. Choosing one plots it alone."
    return [*tools, nodes.select("shown", "Channel", help, display.channel, names, show, unlabelled=True)]


def _sound_tools(state: State) -> list[Node]:
    def player(which: str) -> Node:
        help = f"Hear the signal {which} filtering"
        action = partial(play, state, which)
        return nodes.button(f"play-{which}", f"Play {which}", help, action, icon=f"▶ {which.title()}", look="quiet")

    silence = partial(state.ask_page, "play")
    stop = nodes.button("stop", "Stop playing", "Stop the sound", silence, icon="■", look="quiet")
    return [player("before"), player("after"), stop]
