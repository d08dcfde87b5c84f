"""Frequencies and amounts as people say them: "18 Hz", "17 min", "0.11 mV"."""

from collections.abc import Sequence
from typing import SupportsFloat

from .._units import MEGAHERTZ, SECONDS, format_frequency, format_number, spell_span
from ..stages import BAND_NAMES

_MOST_DIGITS = 12
_WHOLE_FROM, _WHOLE_TO = 100, 1e6  # a number in this range keeps all its whole digits
_KILOHERTZ = 1e3
_SAMPLES_PER_CYCLE = 20  # taken for a frequency whose sampling rate is not known
_SLOWEST_IN_HERTZ = 0.5  # samples a second; a logger that is slower is read in minutes and hours


def speaks_in_periods(fs: float | None, unit: str | None) -> bool:
    """Whether people with data at ``fs`` samples per ``unit`` give periods rather than frequencies."""
    if unit == "s":
        return fs is not None and fs < _SLOWEST_IN_HERTZ
    return unit == "sample" or SECONDS.get(unit or "", 0) > 1


def spell_frequency(frequency: float, unit: str | None, digits: int = 2, as_period: bool | None = None) -> str:
    """A frequency in cycles per ``unit`` as "18 Hz" or "1.2 kHz", or as its period if ``as_period``.

    Left as None, ``as_period`` follows the unit, and for seconds is true of cycles that last minutes.
    """
    if as_period is None:
        as_period = speaks_in_periods(_SAMPLES_PER_CYCLE * frequency, unit)
    if as_period and frequency > 0:
        return spell_span(1 / frequency, unit, digits)
    if unit == "s" and _KILOHERTZ <= frequency < MEGAHERTZ:
        return f"{format_number(frequency / _KILOHERTZ, digits)} kHz"
    return format_frequency(frequency, unit, digits)


def band_phrase(band: str, edges: Sequence[str], as_period: bool) -> str:
    """Such as "band-pass from 20 Hz to 80 Hz". The edges are spelled, in order of frequency."""
    span = " to ".join(reversed(edges) if as_period else edges)
    return f"{BAND_NAMES[band]} {'at' if len(edges) == 1 else 'from'} {span}"


def amount(value: SupportsFloat, unit: str, digits: int = 2) -> str:
    """A measured size, such as "0.11 mV" or "−1,234 counts"."""
    number = float(value) + 0.0
    text = format_number(number, digits)
    if _WHOLE_FROM <= abs(number) < _WHOLE_TO:
        decimals = max(0, digits - len(str(int(abs(number)))))
        text = f"{round(number, decimals):,}".removesuffix(".0")
    return f"{text.replace('-', '−')} {unit}".rstrip()


def amounts(first: SupportsFloat, second: SupportsFloat, unit: str, digits: int = 2) -> str:
    """Such as "1.2 to 0.8 mV", with the digits that it takes to tell the two apart."""
    while digits < _MOST_DIGITS and amount(first, "", digits) == amount(second, "", digits):
        digits += 1
    return f"{amount(first, '', digits)} to {amount(second, unit, digits)}"


def joined(words: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
