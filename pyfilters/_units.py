"""Units of time and distance, and how quantities are written in a sentence."""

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
}
METRES = {"nm": 1e-9, "um": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1.0, "km": 1e3, "ft": 0.3048}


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
    """A frequency with its unit, such as "50 Hz" or "0.5 cycles/year"."""
    return f"{format_number(value, digits)} {frequency_unit(unit)}"


def counted(count: SupportsFloat, noun: str) -> str:
    """Such as "1 sample", "2.5 samples" or "12,000 samples"."""
    shown = round(float(count), 2) + 0.0
    return f"{shown:,.2f}".rstrip("0").rstrip(".") + f" {noun}" + "s" * (shown != 1)
