"""Units of time and distance, and how quantities are written in a sentence."""

import re
from typing import SupportsFloat

_YEAR = 365.25 * 86400.0
SECONDS = {
    "ps": 1e-12,
    "ns": 1e-9,
    "us": 1e-6,
    "ms": 1e-3,
    "s": 1.0,
    "min": 60.0,
    "hour": 3600.0,
    "day": 86400.0,
    "week": 7 * 86400.0,
    "month": _YEAR / 12,
    "year": _YEAR,
    "kyr": 1e3 * _YEAR,
    "Myr": 1e6 * _YEAR,
}
METRES = {"nm": 1e-9, "um": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1.0, "km": 1e3, "ft": 0.3048}
NYQUIST = 0.5  # cycles per sample, or per node of a grid
MEGAHERTZ = 1e6  # from here up, a number of hertz has too many zeros to read

_SPELLINGS = {
    "ps": r"ps|picosec(ond)?s?",
    "ns": r"ns|nsecs?|nanos(ec(ond)?s?)?",
    "us": r"[uµμ]s(ecs?)?|micros(ec(ond)?s?)?",
    "ms": r"ms|msecs?|millis(e[ck](ond|unde)?[sn]?)?",
    "s": r"s|se[ck]s?|seconds?|sekunden?|secondes?|segundos?",
    "min": r"mins?|minutes?|minuten",
    "hour": r"h|hrs?|hours?|stunden?",
    "day": r"d|days?|tage?|[mhb]?jd|doy",
    "week": r"weeks?|wk",
    "month": r"months?",
    "year": r"y|yrs?|years?|jahre?",
    "kyr": r"kyrs?|ka",
    "Myr": r"myrs?|ma",
    "nm": r"nm|nanomet(er|re)s?",
    "um": r"[uµμ]m|microns?",
    "mm": r"mm|millimet(er|re)s?",
    "cm": r"cm|centimet(er|re)s?",
    "m": r"m|met(er|re)s?",
    "km": r"km|kilomet(er|re)s?",
    "ft": r"ft|feet|foot",
}
# Each unit takes over at this many of itself. People say "90 min", "36 hours" and "60 days".
_TIME_LADDER = {
    "ps": 0,
    "ns": 1,
    "us": 1,
    "ms": 1,
    "s": 1,
    "min": 2,
    "hour": 2,
    "day": 2,
    "month": 2.9,
    "year": 0.98,
    "kyr": 10,
}
_LENGTH_LADDER = {"nm": 0, "um": 1, "mm": 1, "cm": 1, "m": 1, "km": 1}
_SYMBOLS = {"us": "µs", "um": "µm"}
_NO_PLURAL = ("ps", "ns", "ms", "s", "min", "kyr", *METRES)
_ELECTRICAL = ("mA", "MA", "ma", "kA")  # only their case tells them from ages


def unit_named(text: str) -> str | None:
    """The key of ``SECONDS`` or ``METRES`` that a word such as "msec" or "metres" stands for."""
    if text.strip() in _ELECTRICAL:
        return None
    word = text.strip().lower()
    return next((unit for unit, pattern in _SPELLINGS.items() if re.fullmatch(pattern, word)), None)


def conversion(source: str | None, target: str | None) -> float | None:
    """How many ``target`` make one ``source``; None if they measure different things. An unstated unit fits any."""
    if source is None or target is None or source == target:
        return 1.0
    for sizes in (SECONDS, METRES):
        if source in sizes and target in sizes:
            return sizes[source] / sizes[target]
    return None


def frequency_unit(unit: str | None) -> str:
    """The name of a frequency on an axis measured in ``unit``."""
    return "Hz" if unit == "s" else f"cycles/{unit or 'unit'}"


def format_number(value: float, digits: int = 6) -> str:
    """A number for a sentence: no trailing zeros, and no exponent between 0.0001 and a billion."""
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:.{max(digits, 9)}g}"


def format_frequency(value: float, unit: str | None, digits: int = 6) -> str:
    """A frequency with its unit, such as "50 Hz", "230 MHz" or "0.5 cycles/year"."""
    for name, size in (("GHz", 1e9), ("MHz", MEGAHERTZ)):
        if unit == "s" and value >= size:
            return f"{format_number(value / size, digits)} {name}"
    return f"{format_number(value, digits)} {frequency_unit(unit)}"


def fitting_unit(length: float, unit: str | None) -> tuple[str | None, float]:
    """The unit in which ``length`` reads best, and how many of those make one ``unit``."""
    for sizes, ladder in ((SECONDS, _TIME_LADDER), (METRES, _LENGTH_LADDER)):
        if unit in sizes and unit != "ft" and length > 0:
            reached = [name for name, least in ladder.items() if length * sizes[unit] >= least * sizes[name]]
            return reached[-1], sizes[unit] / sizes[reached[-1]]
    return unit, 1.0


def spell_span(length: float, unit: str | None, digits: int = 2) -> str:
    """A duration or distance in a fitting unit, such as "17 min" or "30 km"."""
    name, factor = fitting_unit(length, unit)
    if length > 0 and (whole := _unit_of_one(length, unit)):
        name, factor = whole
    number = format_number(length * factor, digits)
    name = _SYMBOLS.get(name or "", name or "unit")
    is_plain_word = name.isascii() and name.isalpha()
    takes_plural = is_plain_word and name not in _NO_PLURAL and not name.endswith("s")
    if takes_plural and number != "1":
        name += "s"
    return f"{number} {name}"


def _unit_of_one(length: float, unit: str | None) -> tuple[str, float] | None:
    """As ``fitting_unit``, for exactly a minute, an hour, a day or a month, which nobody calls 60 s or 24 hours."""
    for name in ("min", "hour", "day", "month"):
        if unit in SECONDS and abs(length * SECONDS[unit] / SECONDS[name] - 1) < 1e-4:
            return name, 1 / length
    return None


def counted(count: SupportsFloat, noun: str) -> str:
    """Such as "1 sample", "2.5 samples" or "12,000 samples"."""
    shown = round(float(count), 2) + 0.0  # adding zero turns -0 into 0
    number = f"{shown:,.2f}".rstrip("0").rstrip(".")
    plural = "" if shown == 1 else "es" if noun.endswith("ch") else "s"
    return f"{number} {noun}{plural}"
