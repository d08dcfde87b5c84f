"""The controls that sit on the signal and the spectrum."""

from functools import partial

from ..._units import METRES, SECONDS
from ...stages import WINDOWS
from .._dial import Dial
from .._looks import AXES, SCALES
from .._sound import play
from ..charts._frequency_axis import axis_kind
from ..charts._stack import MOST_CURVES
from ..state._state import MOST_DRAWN, State
from . import _nodes as nodes
from ._editor import choice_names
from ._nodes import Node
from ._stretch import select_button

_ALL = ""  # among the channels' names


def axis_choosers(state: State, prefix: str) -> list[Node]:
    display, dial = state.display, Dial.of(state)
    names = dict(zip(AXES, (dial.frequency_word, f"Log {dial.frequency_word.lower()}", dial.period_word), strict=True))
    axis = nodes.select(
        f"{prefix}.axis", "Axis", "The horizontal axis", axis_kind(state), names, partial(setattr, display, "axis")
    )
    gain = nodes.select(
        f"{prefix}.scale", "Gain", "How gain is drawn", display.scale, SCALES, partial(setattr, display, "scale")
    )
    return [axis, gain]


def spectrum_tools(state: State) -> list[Node]:
    tools = axis_choosers(state, "spectrum")
    if not state.is_grid and _is_a_wave(state):
        help = "The window that tapers the data before its spectrum is taken"
        choose = partial(setattr, state.display, "spectrum_window")
        chosen = state.display.spectrum_window
        tools.append(nodes.select("spectrum-window", "Taper", help, chosen, choice_names(WINDOWS), choose))
    return [nodes.menu("spectrum-options", "Axes", "How the spectrum and the response are drawn", tools)]


def signal_tools(state: State) -> list[Node]:
    tools = [select_button(state)]
    if runs_in_time(state):
        tools.append(nodes.menu("sound", "Listen", "Hear the signal before and after", _sound_tools(state)))
    if state.is_stacked and len(state.channels) > MOST_CURVES:
        parts = {"before": "Before", "after": "After"}
        choose = partial(setattr, state.display, "image_part")
        shown = state.display.image_part
        tools.append(nodes.switch("image-part", "Image", "What the image shows", shown, parts, choose))
    if len(state.source.series.channels) > 1:
        tools.append(_channel_menu(state))
    return tools


def runs_in_time(state: State) -> bool:
    return not state.is_grid and _is_a_wave(state) and not Dial.of(state).spatial


def _is_a_wave(state: State) -> bool:
    """Whether the record may run along time or distance, and not, say, along the wavenumbers of a spectrometer."""
    return state.design.unit in (*SECONDS, *METRES, "sample", None)


def _channel_menu(state: State) -> Node:
    display = state.display
    offered = list(state.source.series.channels)
    if len(offered) > MOST_DRAWN:
        offered = [*state.drawn_channels, display.channel]
    names = {_ALL: f"All {len(state.channels):,} channels"} if len(state.channels) > 1 else {}
    names |= {name: name for name in offered}

    def show(name: str) -> None:
        display.stacked = name == _ALL
        display.channel = name or display.channel

    help = "Plot one channel, or all that are ticked under Data. The spectrum is that of the last one chosen."
    chosen = _ALL if state.is_stacked else display.channel
    return nodes.select("shown", "Channel", help, chosen, names, show, unlabelled=True)


def _sound_tools(state: State) -> list[Node]:
    def player(which: str) -> Node:
        help = f"Hear the signal {which} filtering"
        action = partial(play, state, which)
        return nodes.button(f"play-{which}", f"Play {which}", help, action, icon=f"▶ {which.title()}")

    silence = partial(state.ask_page, "play")
    stop = nodes.button("stop", "Stop playing", "Stop the sound", silence, icon="■ Stop")
    return [player("before"), player("after"), stop]
