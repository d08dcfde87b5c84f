"""Numbers as people type them, and as the page spells them back."""

import math
import re
from collections.abc import Sequence
from itertools import zip_longest

from .._errors import FilterError
from .._units import METRES, SECONDS, conversion, unit_named
from ..settings import Position, iso_date

_HERTZ = {"hz": 1.0, "khz": 1e3, "ghz": 1e9}
_CASED_HERTZ = {"MHz": 1e6, "mHz": 1e-3}  # only their case tells them apart
_QUANTITY = re.compile(r"(.*?[\d.])\s*([A-Za-zµμ]*)")
_WITH_UNIT = re.compile(r"([+−-]?[\d.,]+(?:[eE][+-]?\d+)?+(?:/[\d.]+)?)\s*([^\d\s.,+−/-].*)")
_SYNONYMS = {
    "degrees": ("°", "deg", "degree"),
    "samples": ("sample", "points"),
    "dB": ("db",),
    "units": ("unit",),
    "nodes": ("node",),
}
_PREFIXES = {"n": 1e-9, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "m": 1e-3, "": 1.0, "k": 1e3, "M": 1e6}
_PREFIXED = ("V", "A", "Hz", "Pa", "T", "W", "N", "Gal", "S")
_LOOKS_DATED = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d:\d\d")
_MOST_QUOTED = 40  # characters of what was typed, in a message


def spell(value: float | complex, digits: int = 12) -> str:
    if not isinstance(value, complex):
        rounded = float(f"{value:.{digits}g}")
        return f"{rounded:.15g}"
    real = f"{value.real:.{digits}g}"
    return f"{real}{value.imag:+.{digits}g}j" if value.imag else real


def spell_all(values: Sequence[float | complex]) -> str:
    return ", ".join(spell(value, 15) for value in values)


def read_number(text: str) -> float:
    """A number with a decimal point or comma, or a fraction such as 1/24."""
    text = text.strip().replace("−", "-")
    if not text:
        raise FilterError("Type a number.")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        raise FilterError(f"{text} could be {text.replace(',', '')} or {text.replace(',', '.')}. Type one of those.")
    pointed = text.replace(",", ".") if text.count(",") == 1 else text
    top, slash, bottom = pointed.partition("/")
    try:
        value = float(top)
        if slash:
            value /= float(bottom)
    except (ValueError, ZeroDivisionError):
        value = math.nan
    if not math.isfinite(value):
        raise FilterError(f'"{text[:_MOST_QUOTED]}" is not a number. Type one such as 12.5.')
    return value


def read_quantity(text: str, unit: str | None) -> float:
    """A number in ``unit``. It may be typed with that unit, or with another of its kind: "2 km" is 2000 m."""
    parts = _WITH_UNIT.fullmatch(text.strip())
    if not parts:
        return read_number(text)
    number, typed = read_number(parts[1]), parts[2].strip()
    if not unit:
        raise FilterError(f'This setting has no unit, so "{typed[:_MOST_QUOTED]}" does not apply. Type a plain number.')
    factors = [_factor(*pair) for pair in zip_longest(typed.split("/"), unit.split("/"), fillvalue="")]
    if 0 in factors:
        raise FilterError(f'This setting is in {unit}, and "{typed[:_MOST_QUOTED]}" cannot be turned into that.')
    return float(f"{number * factors[0] / math.prod(factors[1:]):.15g}")


def _factor(typed: str, unit: str) -> float:
    """How many ``unit`` make one ``typed``; 0 if they measure different things."""
    typed, unit = typed.strip(), unit.strip()
    if typed in (unit, *_SYNONYMS.get(unit, ())):
        return 1.0
    for base in _PREFIXED:
        sizes = [_PREFIXES.get(name.removesuffix(base), 0) if name.endswith(base) else 0 for name in (typed, unit)]
        if all(sizes):
            return sizes[0] / sizes[1]
    return conversion(unit_named(typed) or typed, unit_named(unit) or unit) or 0.0


def read_samples(text: str, fs: float, unit: str | None, *, odd: bool) -> float:
    """A count of samples, or the nearest to a length of the axis such as "2 hours"."""
    parts = _WITH_UNIT.fullmatch(text.strip())
    if not (parts and unit in (*SECONDS, *METRES) and unit_named(parts[2])):
        return read_quantity(text, "samples")
    count = read_quantity(text, unit) * fs
    return float(2 * round(count / 2 - 0.5 + 1e-9) + 1 if odd else round(count))


def read_position(text: str, unit: str | None) -> Position:
    """A date, or a number on an axis that is in ``unit``."""
    date = iso_date(text)
    if date is None and _LOOKS_DATED.search(text):
        raise FilterError(f'"{text[:_MOST_QUOTED]}" is not a date. Type one such as 2024-03-01 or 2024-03-01 12:00.')
    return date or read_quantity(text, unit)


def spell_position(position: Position) -> str:
    return position.replace("T", " ") if isinstance(position, str) else spell(position)


def read_spans(text: str, unit: str | None) -> list[tuple[Position, Position]]:
    """One on each line, such as "3 to 4.5"."""
    spans = []
    for line in filter(str.strip, re.split(r"[\n;]", text)):
        ends = re.split(r"\s+(?:to|-|–)\s+|,\s+|\t", line.strip())
        if len(ends) != 2:
            raise FilterError(f'"{line[:_MOST_QUOTED]}" is not a stretch. Type its two ends with "to" between them.')
        spans.append((read_position(ends[0], unit), read_position(ends[1], unit)))
    return spans


def read_frequency(text: str, unit: str | None, *, as_period: bool) -> float:
    """A frequency in cycles per ``unit``. A typed unit decides what is meant: "50 Hz", "24 months", "30 km"."""
    parts = _QUANTITY.fullmatch(text.strip())
    digits, suffix = parts.groups() if parts else (text, "")
    number = read_number(digits)
    hertz = _CASED_HERTZ.get(suffix) or _HERTZ.get(suffix.lower())
    typed_unit = unit
    if hertz:
        typed_unit = "s"
    elif suffix:
        typed_unit = unit_named(suffix) or suffix.lower().removesuffix("s")
    factor = conversion(typed_unit, unit)
    if factor is None or (suffix and unit is None):
        raise FilterError(
            f"This data's axis is in {unit or 'no stated unit'}, so {suffix} does not apply. Type a plain number."
        )
    if hertz:
        return number * hertz / factor
    if not suffix and not as_period:
        return number / factor
    if number <= 0:
        raise FilterError("A period or wavelength must be above zero.")
    return 1 / (number * factor)


def split_list(text: str) -> list[str]:
    """The items of a list such as "50, 100", "[1 2 3]" or "0,5; 1,5". A unit stays with its number."""
    text = text.strip().strip("[]()")
    items = text.split(";") if ";" in text else re.split(r"\s*,\s*|\s+(?![A-Za-z])", text)
    return [item.strip() for item in items if item.strip()]


def split_frequencies(text: str) -> list[str]:
    """Like ``split_list``, but a comma with no space after it may be a decimal one: "49,9" is one frequency."""
    if re.search(r"\d,\d", text) and re.search(r",\s", text):
        return re.split(r",\s+", text.strip())
    pair = re.fullmatch(r"\s*(\d{1,12}),(\d{1,12})\s*[A-Za-zµμ]*\s*", text)
    if not pair:
        return split_list(text)
    whole, rest = pair.groups()
    if int(whole) == 0 or rest.startswith("0") or (len(rest) == 1 and len(whole) > 1):
        return [text]
    if len(rest) > 2 and int(rest) % int(whole) == 0:  # a line and its harmonic
        return split_list(text)
    raise FilterError(
        f"{whole},{rest} could be one number or two. Type {whole}.{rest}, or {whole}, {rest} with a space."
    )


def read_roots(text: str) -> list[complex]:
    roots = []
    for item in split_list(re.sub(r"(?<=\d)\s+([+-])\s+(?=[\d.])", r"\1", text)):
        try:
            roots.append(complex(item.replace("−", "-").replace("i", "j")))
        except ValueError:
            raise FilterError(f'"{item[:_MOST_QUOTED]}" is not a complex number. Type one such as 0.5+0.7j.') from None
    return roots
