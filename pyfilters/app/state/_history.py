"""One source's work, with the steps that led to it."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from ...work import Work
from ._display import Display

_UNDO_STEPS = 100


@dataclass
class History:
    """It is kept while other sources are on show, and holds none of the data."""

    work: Work
    display: Display
    selected: int = 0  # the stage being edited
    past: list[Work] = field(default_factory=list)
    future: list[Work] = field(default_factory=list)
    _gesture: Hashable = None

    def record(self, work: Work, gesture: Hashable) -> None:
        """Changes within one gesture (a drag, or a spell of typing) are one step."""
        if work == self.work:
            return
        if gesture is None or gesture != self._gesture:
            self.past = [*self.past[-_UNDO_STEPS:], self.work]
        self._gesture = gesture
        self.future = []
        self.work = work

    def travel(self, origin: list[Work], destination: list[Work]) -> None:
        """Undo, from ``past`` to ``future``, or redo."""
        destination.append(self.work)
        self.work = origin.pop()
        self._gesture = None
