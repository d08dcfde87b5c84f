"""The unit and the spacing of a grid's axes: stated, guessed, or given by the user."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from .._arrays import Floats
from .._errors import FilterError, ReadError
from .._units import METRES, SECONDS, format_number, unit_named
from .._vocabulary import EASTING, LATITUDE, LONGITUDE, NORTHING
from ._grid import DEGREE, Grid
from ._guess import Guess, quoted
from ._shares import GREATEST_SCALE, LEAST_SCALE
from ._spacing import Spacing, Units, checked_spacing, checked_units

_CHOICES = (
    ("Degrees (longitude, latitude)", DEGREE),
    ("Metres", "m"),
    ("Kilometres", "km"),
    ("Feet", "ft"),
    ("Not stated", ""),
)
_WEST, _EAST, _POLE = -181, 361, 90.01  # with room for half a cell, and for round-off
_HARMLESS_SHIFT = 0.05  # of a step: that of coordinates rounded in print, or of a climate model's Gaussian grid
_MOST_UNEVEN = 0.1  # of a step, as the latitudes of a small Mercator map are; wavelengths are then wrong by as much
_ROUND_THE_WORLD = 350  # degrees
_OFF_CENTRE = 1.01  # steps, with round-off: a centred axis may have one more node on one side


def settle_axes(grid: Grid, stated: tuple[str, str], spacing: object, unit: object) -> Grid:
    """``stated`` holds the file's own words for the units; ``spacing`` and ``unit`` overrule the file unless None."""
    try:
        if unit is None:
            units, reason = _guess_units(grid, stated)
        else:
            units, reason = _given_units(unit), ""
            if _known_unit(stated[1]) in SECONDS and units[0] == units[1] in METRES:
                units = units[0], _known_unit(stated[1])  # one length for a gather is that of its traces
        grid = replace(grid, units=units)
        if spacing is not None:
            steps = given_spacing(spacing)
            is_gather = units[1] in SECONDS and units[0] not in SECONDS
            if is_gather and grid.spacing is not None and _is_one_number(spacing):
                # Only the traces' spacing is meant. Traces that the file only counts take their places from it.
                x = grid.x if stated[0] else grid.x * (steps[0] / grid.spacing[0])
                grid = replace(grid, x=x, spacing=(steps[0], grid.spacing[1]), units=(units[0] or "m", units[1]))
            else:
                grid = _respaced(grid, steps)
    except FilterError as error:
        raise ReadError(str(error), parameter=error.parameter) from None
    guesses = (*grid.guesses, _spacing_guess(grid), _unit_guess(grid, reason))
    return replace(grid, guesses=guesses, notes=(*grid.notes, *_distance_notes(grid)))


def _known_unit(text: str) -> str | None:
    return DEGREE if re.fullmatch(r"(?i)(decimal )?deg.*|°.?|dd", text.strip()) else unit_named(text)


def _unit_in_name(name: str) -> str | None:
    """The "km" of "x_km", but not the "y" of "utm_y"."""
    last = re.split(r"[_ /]", name)[-1]
    if last == name or (len(last) <= 1 and last not in ("m", "s")):
        return None
    return _known_unit(last)


def _given_units(unit: object) -> Units:
    if isinstance(unit, str) and "," in unit:
        unit = [part.strip() for part in unit.split(",")]
    x, y = checked_units(unit)
    return x and (_known_unit(x) or x), y and (_known_unit(y) or y)


def given_spacing(spacing: object) -> Spacing:
    return checked_spacing(_as_numbers(spacing))


def _is_one_number(spacing: object) -> bool:
    return np.ndim(_as_numbers(spacing)) == 0


def _as_numbers(spacing: object) -> Any:
    if not isinstance(spacing, str):
        return spacing
    # "0,5" could be one number or two, so it is taken for two only if neither is then zero.
    words = re.findall(r"[^\s,;x×()\[\]]+", re.sub(r"\b0,(?=\d)", "0.", spacing))
    try:
        numbers = [float(word) for word in words]
    except ValueError:
        message = f'{quoted(spacing)} is not a spacing. Give one number, or two such as "10, 25".'
        raise ReadError(message, parameter="spacing") from None
    return numbers[0] if len(numbers) == 1 else numbers


def _respaced(grid: Grid, spacing: Spacing) -> Grid:
    """A file's own coordinates are kept. A bare matrix has none, and takes them from the spacing."""
    if grid.spacing is not None:
        return replace(grid, spacing=spacing)
    return replace(grid, spacing=spacing, x=grid.x * spacing[0], y=grid.y * spacing[1])


def _guess_units(grid: Grid, stated: tuple[str, str]) -> tuple[Units, str]:
    names = grid.layout.axis_names or ("", "")
    x, y = (_known_unit(unit) or _unit_in_name(name) for unit, name in zip(stated, names, strict=True))
    if x or y:
        return (x, y), ""
    if re.search(LONGITUDE, names[0]) and re.search(LATITUDE, names[1]):
        return (DEGREE, DEGREE), ""
    if grid.spacing is None or re.search(EASTING, names[0]) or re.search(NORTHING, names[1]):
        return (None, None), ""
    if _looks_geographic(grid, max(grid.spacing)):
        return (DEGREE, DEGREE), ", going by their range"
    return (None, None), ""


def _looks_geographic(grid: Grid, step: float) -> bool:
    (west, east), (south, north) = grid.x[[0, -1]], grid.y[[0, -1]]
    if west < _WEST or east > _EAST or south < -_POLE or north > _POLE:
        return False
    if east - west >= _ROUND_THE_WORLD:
        return True
    # Models and laboratory scans start at zero or are centred on it; maps seldom do both at once.
    local = _is_at_zero(west, east, step) and _is_at_zero(south, north, step)
    return not local and step < 1


def _is_at_zero(low: float, high: float, step: float) -> bool:
    """Whether an axis starts at zero, or is centred on it."""
    return bool(abs(low) <= step or np.isclose(low, -high, atol=_OFF_CENTRE * step))


def spacing_in_words(spacing: Spacing) -> tuple[float | Spacing, str]:
    """A spacing as the reader's keyword takes it, and as a sentence tells it."""
    dx, dy = spacing
    if dx == dy:
        return dx, format_number(dx)
    return (dx, dy), f"{format_number(dx)} along x and {format_number(dy)} along y"


def _spacing_guess(grid: Grid) -> Guess:
    if grid.spacing is None:
        return Guess("spacing", "Spacing", None, "The file does not say how far apart its nodes are. Give the spacing.")
    spacing, steps = spacing_in_words(grid.spacing)
    text = f"The grid has {len(grid.x):,} × {len(grid.y):,} nodes, with a spacing of {steps}."
    return Guess("spacing", "Spacing", spacing, text)


def _unit_guess(grid: Grid, reason: str) -> Guess:
    x, y = grid.units
    if grid.geographic:
        text = f"The coordinates are longitude and latitude in degrees{reason}."
    elif x == y and x:
        text = f"The coordinates are in {x}."
    elif x == y:
        text = "The file does not give the unit of its coordinates."
    else:
        text = f"x is in {x or 'no stated unit'} and y in {y or 'no stated unit'}."
    value = (x or "") if x == y else f"{x or ''}, {y or ''}"
    if y in SECONDS and x not in SECONDS:  # a gather, whose time is not in doubt
        lengths = [(label, f"{unit}, {y}") for label, unit in _CHOICES if unit != DEGREE]
        own = [] if value in dict(lengths).values() else [(str(x), value)]
        return Guess("unit", "Unit of x", value, text, (*lengths, *own))
    in_words = f"x: {x or 'not stated'}; y: {y or 'not stated'}" if x != y else value
    choices = _CHOICES if value in dict(_CHOICES).values() else (*_CHOICES, (in_words, value))
    return Guess("unit", "Unit of x and y", value, text, choices)


def _distance_notes(grid: Grid) -> list[str]:
    if not grid.geographic or grid.spacing is None:
        return []
    dx, dy = (format_number(step, 4) for step in grid.spacing_in("km"))
    middle = format_number((grid.y[0] + grid.y[-1]) / 2, 4)
    return [f"By the cosine of the mid-latitude, {middle}°, the nodes are {dx} km apart along x and {dy} km along y."]


def evened(coordinates: Floats, name: str, stored_as: np.dtype[Any]) -> tuple[Floats, tuple[str, ...]]:
    """A grid's coordinates at even steps, with a warning if that moves them. Refused if they are far from even."""
    with np.errstate(all="ignore"):
        even = np.linspace(coordinates[0], coordinates[-1], coordinates.size)
        step = even[1] - even[0]
        round_off = np.finfo(stored_as).eps * np.abs(even).max() if stored_as.kind == "f" else 0.0
        unevenness = (np.abs(np.diff(coordinates) - step).max() - 2 * round_off) / abs(step)
        shift = (np.abs(coordinates - even).max() - round_off) / abs(step)
    if not (LEAST_SCALE < abs(step) < GREATEST_SCALE and unevenness <= _MOST_UNEVEN):
        message = f"The nodes along {quoted(name)} are not evenly spaced. Interpolate the grid onto even steps first."
        raise ReadError(message, parameter="source")
    if shift <= _HARMLESS_SHIFT:
        return even, ()
    differ = f"The steps along {quoted(name)} differ from their mean by up to {unevenness:.1%}"
    return even, (f"{differ}. They are taken as even, and only a copy like the original keeps them.",)
