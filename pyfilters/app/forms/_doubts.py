"""The warnings above the plots, each with a button if one click removes its cause."""

from functools import partial

from ..._warnings import Remedy, merged
from ..state._state import State
from . import _nodes as nodes
from ._nodes import Node


def warning_nodes(state: State) -> list[Node]:
    form = []
    for doubt in merged(state.results.warnings):
        form.append(nodes.note(str(doubt), "warning"))
        if remedy := doubt.remedy:
            take = partial(_take, state, remedy)
            form.append(nodes.button(f"remedy-{remedy.setting}", remedy.label, remedy.advice, take, look="link"))
    return form


def _take(state: State, remedy: Remedy) -> None:
    state.change_design(state.altered(**{remedy.setting: remedy.value}))
