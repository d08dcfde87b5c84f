"""Controls that a drag cannot change are not described again at each of its steps."""

from collections.abc import Callable

from ..state._state import State
from ._nodes import Node


def at_rest(state: State, name: str, describe: Callable[[State], list[Node]]) -> list[Node]:
    """``describe(state)``, or during a drag what that last gave. Their actions must read the state when they run."""
    kept: list[Node] | None = state.results.last(f"form {name}")
    if state.results.moving and kept is not None:
        return list(kept)
    return list(state.results.get(f"form {name}", object(), lambda: describe(state)))
