"""The spacing and the unit of a grid's two axes, checked."""

from typing import Any

import numpy as np

from .._errors import DesignError
from ..settings import Parameter, brief, checked, checked_unit

Spacing = tuple[float, float]
Units = tuple[str | None, str | None]

_SPACING = Parameter(name="spacing", label="The spacing", kind="width", help="Give the distance between nodes.")


def checked_spacing(spacing: Any) -> Spacing:
    """(dx, dy) from a pair or from one number for both."""
    dx, dy = _pair(spacing, "spacing")
    return checked(_SPACING, dx), checked(_SPACING, dy)


def checked_units(unit: Any) -> Units:
    """The units of x and y, from a pair or from one name for both."""
    x, y = _pair(unit, "unit")
    return checked_unit(x), checked_unit(y)


def _pair(value: Any, name: str) -> tuple[Any, Any]:
    if not isinstance(value, list | tuple) and np.ndim(value) == 0:
        return value, value
    if len(value) != 2:
        raise DesignError(
            f"Give one {name} for both axes, or one for x and one for y, not {brief(value)}.", parameter=name
        )
    return value[0], value[1]
