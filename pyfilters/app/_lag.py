"""The lag of a real-time result, for the legend of its curve."""

from ..design import Design, lag_text
from .state._state import State


def with_lag(state: State, name: str, design: Design) -> str:
    """Such as "After, 12 ms late"."""
    chain = design.for_channel(state.display.channel)
    if not (chain.real_time and chain.stable and chain.delay > 0):
        return name
    return f"{name}, {lag_text(chain)} late"
