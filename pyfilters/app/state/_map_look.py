"""How maps are coloured and shaded. None of it changes a result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

COLOUR_SCALES = {
    "auto": "Automatic",
    "viridis": "Viridis",
    "blue_red": "Blue to red",
    "rainbow": "Rainbow",
    "terrain": "Terrain",
    "grey": "Grey",
}
RANGES = {"99": "Central 99 %", "90": "Central 90 %", "full": "All values", "typed": "Typed"}
RELIEFS = {"off": "Off", "315": "Lit from NW", "45": "Lit from NE", "135": "Lit from SE", "225": "Lit from SW"}

GAINS = {"auto": "Automatic", "off": "Off", "on": "Even in time"}

_SHARED = {"colours": COLOUR_SCALES, "range": RANGES, "relief": RELIEFS, "gain": GAINS}


@dataclass
class MapLook:
    colours: str = "auto"
    range: str = "99"
    relief: str = "off"  # or the light's azimuth
    gain: str = "auto"  # of a gather: automatic is on for a record that fades
    # The typed ends of a colour scale, by the data's title, the map and its unit: they fit nothing else.
    limits: dict[tuple[str, str, str], tuple[float, float]] = field(default_factory=dict)

    def to_dict(self) -> dict[str, str]:
        """The choices that differ from the defaults, for a link. Typed ends would tell of the data, and stay out."""
        choices = {name: getattr(self, name) for name in _SHARED}
        return {name: choice for name, choice in choices.items() if choice not in (getattr(MapLook, name), "typed")}

    @classmethod
    def from_dict(cls, saved: Any) -> Self:
        """The look in a link. What is damaged or unknown takes its default."""
        look = cls()
        if not isinstance(saved, Mapping):
            return look
        for name, choices in _SHARED.items():
            choice = saved.get(name)
            if isinstance(choice, str) and choice in choices:
                setattr(look, name, choice)
        return look
