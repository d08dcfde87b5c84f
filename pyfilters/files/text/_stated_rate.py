"""The sampling rate or step that a header states."""

import math
import re
from collections.abc import Sequence

from ..._units import unit_named
from ...data.time import StatedRate
from ._split import Dialect

_NUMBER = r"[-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:[eE][-+]?\d+)?"
_WORD = r"[^\W\d][^\W\d_]*(?:/[a-z]+)?"
SETTING_VALUE = (
    rf"(?:[ _]*(?:[(\[.]|in |_)(?P<before>{_WORD})[)\]]?)?(?:[\s\"':=,;\[]|\.(?!\d)|\b(?:of|is|was|at)\b)*"
    rf"(?P<number>{_NUMBER})(?:/(?P<divisor>\d+)\b(?!/))?(?![\d:/])[ \t,;\"(\[-]*(?P<after>{_WORD})?"
)
_RATE_NAMES = (
    r"sampl(?:e|ing)[ _-]?(?:rate|freq(?:uency)?)|samples[ _]per[ _]sec(?:ond)?"
    r"|(?:scan|data|frame|acquisition|update|output|record(?:ing)?|log(?:ging)?)[ _]?rate|measurement[ _]freq(?:uency)?"
    r"|(?:abtast|mess)(?:rate|frequenz)|\b(?:fs|srate|sfreq|sampled)(?![a-z])|^\W*rate"
)
_STEP_NAMES = (
    r"(?:sampl(?:e|ing)|time|horizontal|data|log(?:ging)?|\bx)[ _-]?(?:interval|period|step|inc(?:rement)?|spacing)"
    r"(?:[ _]type)?|\bdelta[ _]?[xt]\b|(?<!\w-)\bd[tx]\b|\bspaced|^\W*(?:delta|increment|interval|step|tinc)(?![a-z])"
)
_BARE_RATES = (
    rf"(?P<number>{_NUMBER}) ?(?P<after>sps|[kM]?Sa?/s|samples(?:/s| per s)(?:ec(?:ond)?)?)\b",
    rf"^\W*(?P<number>{_NUMBER}) ?(?P<after>k?Hz)\W*$",
    rf"(?<![\w.])(?P<number>{_NUMBER}) ?(?P<after>[mu]?s(?:ec)?)(?=/sample\b)",
    rf"(?:created|recorded|logged|acquired)\b(?:(?!filter|pass|notch).){{0,200}}?"
    rf" at (?P<number>{_NUMBER}) ?(?P<after>k?Hz)",
)
_START_NAMES = r"^\W*(?:x0|t0|start|x[ _]?(?:origin|zero))(?![a-z])"
_MAY_BE_DISTANCE = r"(?i)\bdx|^\W*step|spacing"
_SWEEP_UNIT = r"([nuµμmck]?[mVA]|[KC]|deg)/"  # a scan rate in nm/min or mV/s is a speed, and counts no samples
_PREFIXES = {"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "m": 1e-3}
_WIDEST_RATIO = 1e20  # no rate or step is further from 1
_LONGEST_QUOTE = 60  # letters of the header that a note repeats


def find_rate(lines: Sequence[str], dialect: Dialect, unit: str | None) -> StatedRate | None:
    """The first rate that is named as one; else a step; else a number that has a rate's unit.

    ``unit`` is that of the axis, if the header gives it apart.
    """
    searches = [(f"(?:{_RATE_NAMES}){SETTING_VALUE}", True), (f"(?:{_STEP_NAMES}){SETTING_VALUE}", False)]
    searches += [(pattern, True) for pattern in _BARE_RATES]
    for pattern, is_rate in searches:
        for match in filter(None, (re.search(pattern, line, re.IGNORECASE) for line in lines)):
            value = setting_number(match, dialect)
            if not 1 / _WIDEST_RATIO < value < _WIDEST_RATIO:
                continue
            words = [match.groupdict().get("before") or "", match["after"] or ""]
            if any(re.match(_SWEEP_UNIT, word) for word in words):
                continue
            if is_rate:
                return StatedRate(*_from_rate(value, words), _quote(match))
            own = next(filter(None, map(unit_named, words)), unit)
            assumed = own is None and not re.search(_MAY_BE_DISTANCE, match[0])
            if assumed:
                own = "s"
            return StatedRate(1 / value, own, _quote(match), _start(lines, dialect), assumed=assumed)
    return None


def names_a_rate(line: str) -> bool:
    """Whether a line is a setting such as "Sampling rate 100 Hz" or "data interval 1 s"."""
    return re.search(f"(?:{_RATE_NAMES}|{_STEP_NAMES}){SETTING_VALUE}", line, re.IGNORECASE) is not None


def setting_number(match: re.Match[str], dialect: Dialect) -> float:
    """The number, or the fraction, in a match of ``SETTING_VALUE``."""
    text = match["number"]
    if dialect.decimal == "." and re.fullmatch(r"[1-9]\d{0,2},\d00", text):
        text = text.replace(",", "")  # thousands
    elif dialect.separator == ",":
        text = text.partition(",")[0]  # the next cell
    divisor = float(match.groupdict().get("divisor") or 1)
    return float(text.replace(",", ".")) / divisor if divisor else 0.0


def _quote(match: re.Match[str]) -> str:
    """The words that state the rate, with the one after the number if that is its unit."""
    after = match["after"] or ""
    is_unit = unit_named(after) or re.search("(?i)hz|s/|ps", after)
    start, end = match.start(), match.end("after" if is_unit else "number")
    if end - start >= _LONGEST_QUOTE:
        start = match.start("number")
    return match.string[start:end].replace('"', "").strip(" \t,;#")


def _from_rate(value: float, words: list[str]) -> tuple[float, str | None]:
    for word in words:
        if match := re.fullmatch(r"([kKMGm]?)(?i:hz|sps|sa?/s)", word):
            return value * _PREFIXES[match[1]], "s"
        _, slash, divisor = word.partition("/")
        if slash and unit_named(divisor):
            return value, unit_named(divisor)
        if unit := unit_named(word):  # loggers say "sample rate: 10 s" for a step
            return 1 / value, unit
    return value, "s"


def _start(lines: Sequence[str], dialect: Dialect) -> float:
    """The first sample's time. Instruments write it with an exponent, unlike a date or a clock."""
    for line in lines:
        match = re.search(_START_NAMES + SETTING_VALUE, line, re.IGNORECASE)
        if match and "e" in match["number"].lower():
            start = setting_number(match, dialect)
            return start if math.isfinite(start) else 0.0
    return 0.0
