"""What the two kinds of notch share."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from .._errors import DesignError
from ..settings import setting
from ._base import Stage

MAX_NOTCHES = 100
SUGGESTED_SHARPNESS = 25  # a notch's frequency over its width: 2 Hz at 50


@dataclass(frozen=True)
class NotchStage(Stage):
    """A stage that removes single frequencies."""

    purposes = ("hum",)

    frequencies: Sequence[float] = field(
        metadata=setting("Frequencies", "frequencies", "The tones to remove, up to the Nyquist frequency.")
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        require_few_notches(len(self.frequencies), "frequencies")

    def band_and_cutoffs(self, fs: float) -> tuple[str, tuple[float, ...]]:
        return "bandstop", tuple(sorted(self.frequencies))


def require_few_notches(count: int, parameter: str) -> None:
    if count > MAX_NOTCHES:
        raise DesignError(
            f"One stage can hold {MAX_NOTCHES} notches, not {count:,}. Keep the strongest, or add a second stage.",
            parameter=parameter,
        )
