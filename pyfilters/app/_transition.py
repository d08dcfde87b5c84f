"""A transition's width as the two periods that it runs between: "1.7 to 2.5" years."""

import dataclasses
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from .._errors import FilterError
from ..stages import as_tuple
from ._dial import Dial

# The setting that gives each kind of line its width.
WIDTH_OF = {"cutoff": "half_width", "cutoff_x": "half_width_x", "cutoff_y": "half_width_y", "frequencies": "width"}
_RANGE = re.compile(r"\s*(?:from\s+)?(.+?)\s*(?:\bto\b|(?<=\d)to|–|(?<![eE])-)\s*(.+)")
_UNIT = re.compile(r"(?<=[\d. ])[A-Za-zµμ]+\s*$")
_FEWEST_DIGITS, _MOST_DIGITS = 2, 9


@dataclass(frozen=True)
class Transition:
    """The frequencies over which a filter's gain changes."""

    line: str  # the name of the setting that gives the centre
    centre: float
    width: float
    share: float  # of the width, that lies to each side of the centre

    @classmethod
    def of(cls, settings: Mapping[str, Any], name: str, edge: int) -> Self | None:
        """The transition whose width is the setting ``name``, if both its ends have a period."""
        line = next((line for line, width in WIDTH_OF.items() if width == name), "")
        centres = as_tuple(settings.get(line))
        if not centres or settings.get(name) is None:
            return None
        if line == "frequencies" and len(centres) > 1:
            return None
        share = share_of_width(line)
        width = as_tuple(settings[name], len(centres))[edge]
        if share * width >= centres[edge]:
            return None
        return cls(line, centres[edge], width, share)

    def spell(self, dial: Dial) -> str:
        """Its two ends, with the fewest digits that show how wide it is."""
        reach = self.share * self.width
        ends = self.centre + reach, self.centre - reach
        digits = _FEWEST_DIGITS
        while digits < _MOST_DIGITS and reach < self.centre * 10.0 ** (1 - digits):
            digits += 1
        return " to ".join(dial.spell(end, digits) for end in ends)

    def read(self, text: str, dial: Dial) -> Self:
        """The transition between two typed periods. A unit after the second counts for both."""
        match = _RANGE.fullmatch(text)
        assert match is not None
        first, second = match.groups()
        unit = _UNIT.search(second)
        if unit and not _UNIT.search(first):
            first += unit[0]
        low, high = sorted([dial.read(first), dial.read(second)])
        if low == high:
            raise FilterError("Give two different periods, such as 1.7 to 2.5.")
        return dataclasses.replace(self, centre=(low + high) / 2, width=(high - low) / 2 / self.share)


def share_of_width(line: str) -> float:
    """How much of its width lies to each side of a line: a notch gives its whole width, and a cutoff half of it."""
    return 0.5 if line == "frequencies" else 1.0


def is_range(text: str) -> bool:
    return _RANGE.fullmatch(text) is not None
