"""The warnings above the plots, each with a button if one click removes its cause."""

from functools import partial

from ..._warnings import Remedy, merged
from ...filtering import HARMS
from ..state._state import State
from . import _nodes as nodes
from ._nodes import Node


def warning_nodes(state: State) -> list[Node]:
    form = []
    # A test signal is there to be removed or to ring, so that is no harm.
    on_trial = state.source.signal is not None or bool(state.display.lesson)
    for doubt in merged(state.results.warnings):
        if on_trial and doubt.claim in HARMS:
            continue
        form.append(nodes.note(str(doubt), "warning"))
        if remedy := doubt.remedy:
            take = partial(_take, state, remedy)
            form.append(nodes.button(f"remedy-{remedy.setting}", remedy.label, remedy.advice, take, look="link"))
    return form


def _take(state: State, remedy: Remedy) -> None:
    state.change_design(state.altered(**{remedy.setting: remedy.value}))
