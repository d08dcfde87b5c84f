"""Check and normalise settings from their declarations, and turn them to and from JSON."""

import dataclasses
import math
import numbers
import reprlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NoReturn, TypeVar, cast

import numpy as np

from .._errors import DesignError, DocumentError, FilterError
from .._units import format_number
from ._parameters import Parameter, declared_parameters
from ._positions import Position, iso_date, parse_period
from ._windows import WINDOW_SHAPE_LIMITS, WINDOWS

T = TypeVar("T")

# Products and quotients of a few such numbers stay far from overflow.
_SMALLEST_FREQUENCY, _LARGEST_NUMBER = 1e-100, 1e100
_LONGEST_UNIT = 40


def check_settings(owner: Any) -> None:
    """Replace each declared field of a frozen dataclass by its checked, normalised value."""
    parameters = declared_parameters(type(owner))
    for parameter in parameters:
        object.__setattr__(owner, parameter.name, checked(parameter, getattr(owner, parameter.name)))
    by_name = {parameter.name: parameter for parameter in parameters}
    for parameter in parameters:
        if parameter.kind == "cutoff" and getattr(owner, parameter.name) is not None:
            _arrange_edges(owner, parameter, by_name.get(parameter.name.replace("cutoff", "half_width")))


def checked(parameter: Parameter, value: Any) -> Any:
    """``value`` in its normal form (floats, ints and tuples), or a DesignError that says what is wrong with it."""
    if value is None and parameter.optional:
        return None
    if value is None and parameter.kind != "window":
        raise DesignError(f"{parameter.label} is missing. {parameter.help}", parameter=parameter.name)
    return _CHECKS[parameter.kind](parameter, value)


def checked_unit(unit: Any) -> str | None:
    """The name of an axis's unit, or None for none."""
    is_short_name = isinstance(unit, str) and len(unit) <= _LONGEST_UNIT and unit.isprintable()
    if unit is not None and not is_short_name:
        raise DesignError(f'The unit is a short name such as "s", "day" or "km", not {brief(unit)}.', parameter="unit")
    return unit or None


def checked_channels(channels: Any) -> tuple[str, ...] | None:
    """The names of a stage's channels, each once, or None for all. One name alone will do."""
    if channels is None:
        return None
    several = isinstance(channels, Iterable) and not isinstance(channels, str | bytes)
    names = list(channels) if several else [channels]
    if not names or not all(isinstance(name, str) for name in names):
        raise DesignError(
            f"Channels must be one or more names, not {brief(channels)}. Leave them out for all channels.",
            parameter="channels",
        )
    return tuple(dict.fromkeys(map(str, names)))


def settings_to_dict(owner: Any) -> dict[str, Any]:
    """Every declared setting as plain JSON values."""
    return {parameter.name: _plain(getattr(owner, parameter.name)) for parameter in declared_parameters(type(owner))}


def from_settings(owner: type[T], settings: Mapping[str, Any], *, what: str) -> T:
    """Build ``owner`` from a document's settings, refusing keys that it lacks and naming those that it needs."""
    fields = [field for field in dataclasses.fields(owner) if field.init]  # type: ignore[arg-type]
    refuse_unknown_keys(settings, [field.name for field in fields], what=what)
    for field in fields:
        required = field.default is dataclasses.MISSING and field.default_factory is dataclasses.MISSING
        if required and field.name not in settings:
            raise DocumentError(f'{what} has no "{field.name}". Add it.', parameter=field.name)
    try:
        return owner(**settings)
    except FilterError as error:
        raise DocumentError(f"{what} is not valid. {error}", parameter=error.parameter) from error


def refuse_unknown_keys(settings: Mapping[str, Any], known: list[str], *, what: str) -> None:
    """A misspelt key would otherwise fall back on a default in silence."""
    for key in settings:
        if key not in known:
            raise DocumentError(f"{what} has an unknown key, {brief(key)}. Its keys are {', '.join(known)}.")


def brief(value: object) -> str:
    """A value for a message, shortened if it is long."""
    if isinstance(value, int) and abs(value) > _LARGEST_NUMBER:
        return "a number of over 100 digits"
    if isinstance(value, np.generic):
        value = value.item()
    return reprlib.repr(value)


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, complex):
        return [value.real, value.imag]
    return value


def _refuse(parameter: Parameter, wanted: str, value: Any) -> NoReturn:
    raise DesignError(f"{parameter.label} must be {wanted}, not {brief(value)}.", parameter=parameter.name)


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _items(value: Any) -> list[Any]:
    return list(value) if _is_list(value) else [value]


def _choice(parameter: Parameter, value: Any) -> str:
    if not isinstance(value, str) or value not in parameter.choices:
        _refuse(parameter, "one of " + ", ".join(parameter.choices), value)
    return str(value)


def _flag(parameter: Parameter, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        _refuse(parameter, "true or false", value)
    return bool(value)


def _finite(parameter: Parameter, value: Any) -> float:
    if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        _refuse(parameter, "a number", value)
    if not abs(cast(float, value)) <= _LARGEST_NUMBER:
        _refuse(parameter, "a finite number under 1e100", value)
    return float(value)


def _number(parameter: Parameter, value: Any) -> float:
    number = _finite(parameter, value)
    if parameter.minimum is not None and number < parameter.minimum:
        _refuse(parameter, f"at least {_limit(parameter, parameter.minimum)}", value)
    if parameter.maximum is not None and number > parameter.maximum:
        _refuse(parameter, f"at most {_limit(parameter, parameter.maximum)}", value)
    return number


def _limit(parameter: Parameter, limit: float) -> str:
    text = f"{int(limit):,}" if limit == int(limit) else format_number(limit, 12)
    return f"{text} {parameter.unit}".strip()


def _integer(parameter: Parameter, value: Any) -> int:
    number = _number(parameter, value)
    if number != math.floor(number):
        _refuse(parameter, "a whole number", value)
    return int(number)


def _frequency(parameter: Parameter, value: Any) -> float:
    """Above zero, unless the declaration gives a minimum of its own."""
    number = _number(parameter, value)
    if 0 < number < _SMALLEST_FREQUENCY:
        _refuse(parameter, "at least 1e-100", value)
    if parameter.minimum is None and number <= 0:
        _refuse(parameter, "above zero", value)
    return number


def _several(parameter: Parameter, value: Any, check: Callable[[Parameter, Any], T]) -> tuple[T, ...]:
    items = _items(value)
    if not items:
        _refuse(parameter, "one or more numbers", value)
    return tuple(check(parameter, item) for item in items)


def _one_or_two(parameter: Parameter, value: Any) -> float | tuple[float, ...]:
    if len(_items(value)) not in (1, 2):
        _refuse(parameter, "one number, or two for a band", value)
    values = _several(parameter, value, _frequency)
    return values[0] if len(values) == 1 else values


def _half_width(parameter: Parameter, value: Any) -> float | tuple[float, ...]:
    """Zero is the ideal, sharp edge."""
    return _one_or_two(dataclasses.replace(parameter, minimum=parameter.minimum or 0), value)


def _window(parameter: Parameter, value: Any) -> str | tuple[str, float]:
    if value is None:
        return "rectangular"
    name, *shape = _items(value) or [None]
    if isinstance(name, str) and name == "boxcar":  # SciPy's name for it
        name = "rectangular"
    if not isinstance(name, str) or name not in WINDOWS:
        _refuse(parameter, "one of " + ", ".join(WINDOWS), value)
    default = WINDOWS[name]
    if default is None:
        if shape:
            _refuse(parameter, f'"{name}" alone', value)
        return name
    if len(shape) > 1:
        _refuse(parameter, f'"{name}" and one number', value)
    limits = dataclasses.replace(
        parameter, label=f"The {name} window's shape", minimum=0, maximum=WINDOW_SHAPE_LIMITS[name]
    )
    return name, _number(limits, shape[0] if shape else default)


def _rows(parameter: Parameter, value: Any) -> tuple[tuple[float, ...], ...]:
    rows = _items(value)
    if not any(_is_list(row) for row in rows):
        rows = [rows]
    table = tuple(_several(parameter, row, _number) for row in rows)
    if len({len(row) for row in table}) > 1:
        _refuse(parameter, "rows of equal length", value)
    return table


def _root(parameter: Parameter, value: Any) -> complex:
    parts = _items(value)
    if isinstance(value, complex | np.complexfloating):
        parts = [value.real, value.imag]
    if len(parts) not in (1, 2):
        _refuse(parameter, "complex numbers, or pairs of real and imaginary parts", value)
    return complex(*(_number(parameter, part) for part in parts))


def _text(parameter: Parameter, value: Any) -> str:
    if not isinstance(value, str) or len(value) > _LONGEST_UNIT or not value.isprintable():
        _refuse(parameter, f"a text of at most {_LONGEST_UNIT} characters", value)
    return str(value)


def _position(parameter: Parameter, value: Any) -> Position:
    date = iso_date(value)
    if date is not None:
        return date
    if not isinstance(value, numbers.Real | np.ndarray) or isinstance(value, np.timedelta64):
        _refuse(parameter, "a number on the record's axis, or a date such as 2024-03-01 12:00", value)
    return _finite(parameter, value)


def _spans(parameter: Parameter, value: Any) -> tuple[tuple[Position, ...], ...]:
    """One pair alone will do."""
    spans = _items(value)
    if spans and not any(map(_is_list, spans)):
        spans = [spans]
    if any(len(_items(span)) != 2 for span in spans):
        _refuse(parameter, "pairs of a start and a stop", value)
    return tuple(tuple(_position(parameter, end) for end in span) for span in spans)


def _period(parameter: Parameter, value: Any) -> str:
    if not isinstance(value, str) or parse_period(value) is None:
        _refuse(parameter, 'a period such as "15 min", "hour", "day", "month" or "year"', value)
    return " ".join(value.split())


_CHECKS: dict[str, Callable[[Parameter, Any], Any]] = {
    "choice": _choice,
    "flag": _flag,
    "integer": _integer,
    "number": _number,
    "frequency": _frequency,
    "frequencies": lambda parameter, value: _several(parameter, value, _frequency),
    "cutoff": _one_or_two,
    "half_width": _half_width,
    "width": _frequency,
    "window": _window,
    "numbers": lambda parameter, value: _several(parameter, value, _number),
    "rows": _rows,
    "roots": lambda parameter, value: tuple(_root(parameter, item) for item in _items(value)),
    "text": _text,
    "duration": _frequency,
    "position": _position,
    "spans": _spans,
    "period": _period,
}


def _arrange_edges(owner: Any, cutoff: Parameter, half_width: Parameter | None) -> None:
    """Match the number of edges to the band, and put them in ascending order, each with its own half-width."""
    edges = _items(getattr(owner, cutoff.name))
    band = getattr(owner, "band", None)
    if band in ("bandpass", "bandstop") and len(edges) != 2:
        _refuse(cutoff, f"two frequencies for a {band} filter", edges)
    if band in ("lowpass", "highpass") and len(edges) != 1:
        _refuse(cutoff, f"one frequency for a {band} filter", edges)
    widths = _items(getattr(owner, half_width.name)) if half_width else []
    if half_width and len(widths) > len(edges):
        _refuse(half_width, "one number for a filter with one cutoff", widths)
    if len(edges) == 2 and edges[0] == edges[1]:
        _refuse(cutoff, "two different frequencies", edges)
    if edges[0] > edges[-1]:
        object.__setattr__(owner, cutoff.name, tuple(edges[::-1]))
        if half_width and len(widths) == 2:
            object.__setattr__(owner, half_width.name, tuple(widths[::-1]))
