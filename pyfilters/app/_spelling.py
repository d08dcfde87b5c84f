"""Numbers as people type them, and as the page spells them back."""

import math
import re
from collections.abc import Sequence

from .._errors import FilterError
from .._units import conversion, unit_named

_HERTZ = {"hz": 1.0, "khz": 1e3, "ghz": 1e9}
_CASED_HERTZ = {"MHz": 1e6, "mHz": 1e-3}  # only their case tells them apart
_QUANTITY = re.compile(r"(.*?[\d.])\s*([A-Za-zµμ]*)")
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


def read_roots(text: str) -> list[complex]:
    roots = []
    for item in split_list(re.sub(r"(?<=\d)\s+([+-])\s+(?=[\d.])", r"\1", text)):
        try:
            roots.append(complex(item.replace("−", "-").replace("i", "j")))
        except ValueError:
            raise FilterError(f'"{item[:_MOST_QUOTED]}" is not a complex number. Type one such as 0.5+0.7j.') from None
    return roots
