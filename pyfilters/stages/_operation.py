"""What a step that is not a linear filter becomes at a sampling rate, and the record that it is given."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar, Protocol

from .._arrays import Floats, Indices
from ._axis import Axis


class Record(Protocol):
    """One channel with its gaps, and the design's way of treating its ends and gaps."""

    @property
    def values(self) -> Floats:
        """The samples, NaN where they are missing. They must not be changed."""

    @property
    def axis(self) -> Axis:
        """The samples' times, and their dates if they have any."""

    @property
    def edges(self) -> str:
        """What is assumed beyond the ends."""

    @property
    def keep_filled(self) -> bool:
        """Whether the result has values in the short gaps."""

    def stretches(self) -> tuple[Indices, Indices]:
        """The starts and stops of the parts between long gaps."""

    def extended(self, padding: tuple[int, int]) -> Iterator[tuple[int, int, Floats]]:
        """Each stretch's start, stop and values, with short gaps bridged and ``padding`` samples before and after."""

    def bridged(self, max_gap: int) -> Floats:
        """The values with each gap of up to ``max_gap`` samples filled as a filter bridges it. Not to be changed."""

    def extension(self, values: Floats, padding: int) -> Floats:
        """Other values, which have no gaps, with ``padding`` samples at each end."""


class Operation(ABC):
    """A step at a sampling rate."""

    whole_record: ClassVar[bool] = False  # whether any sample can change the result anywhere
    accumulates: ClassVar[bool] = False  # whether each result builds on the last, so that a long gap restarts it
    bridges: ClassVar[bool] = False  # whether its result has values in the short gaps

    @property
    def delay(self) -> float:
        """Samples by which the result is late."""
        return 0

    @property
    def zero_phase(self) -> bool:
        return not self.delay

    @property
    def causal(self) -> bool:
        """Whether it uses no later sample."""
        return False

    @property
    def reach(self) -> tuple[int, int]:
        """How many samples at the start of a record, and at its end, would be different in a longer one."""
        return 0, 0

    @abstractmethod
    def run(self, record: Record) -> Floats:
        """The result, as a new array."""

    def check(self, axis: Axis) -> None:  # noqa: B027
        """Refuse a record that lacks a place that the step names."""

    # For a step that changes the axis:

    def new_axis(self, axis: Axis) -> Axis:
        """The axis of the result."""
        return axis

    def new_rate(self, fs: float) -> float:
        """The sampling rate of the result."""
        return fs

    def nearest(self, length: int) -> Indices | slice:
        """The old sample nearest to each new one, if the step has a reach."""
        return slice(None)

    def carried_errors(self, record: Record) -> Floats:
        """The standard errors of the result, from a record of those of what it is given."""
        return self.run(record)
