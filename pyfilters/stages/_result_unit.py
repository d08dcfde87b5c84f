"""The unit of a derivative or an integral, spelled as the source spells its own."""

import re

_SPELLINGS = {
    "s": "s|secs?|seconds?",
    "min": "mins?|minutes?",
    "hour": "h|hrs?|hours?",
    "day": "d|days?",
    "month": "mo|months?",
    "year": "a|yrs?|years?",
}
_COMPOUNDS = {"gal": "cm/s²", "hz": "1/s"}  # names that hide a power of the second
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")


def times_axis(unit: str, axis: str | None, power: int) -> str:
    """``unit`` times a power of the axis's unit: m/s² times s is m/s. An unknown unit stays unknown."""
    if not power or not unit:
        return unit
    axis = axis or "unit"
    if axis == "s" and power > 0:
        unit = _COMPOUNDS.get(unit.lower(), unit)
    rest, name, own_power = _split(unit, axis)
    total = own_power + power
    exponent = ""
    if abs(total) > 1:
        exponent = f"^{abs(total)}" if "^" in unit else str(abs(total)).translate(_RAISED)
    if total < 0:
        return f"{rest or 1}/{name}{exponent}"
    if total == 0:
        return "" if rest == "1" else rest
    if "/" in rest:
        rest = f"({rest})"
    if rest in ("", "1"):
        return f"{name}{exponent}"
    return f"{rest}·{name}{exponent}"


def _split(unit: str, axis: str) -> tuple[str, str, int]:
    """The unit without the powers of the axis at its end, the axis's name as it is spelled there, and their sum."""
    names = _SPELLINGS.get(axis, re.escape(axis))
    # Such as "/s", "/sec^2", "/s2", " s-1" or "·s". In capitals only after a slash, for "S" alone is the siemens.
    divisor = rf"\s*(?P<per>/)\s*(?P<below>(?i:{names}))"
    multiplier = rf"(?:^|[ .·*])(?P<above>{names})"
    factor = re.compile(rf"(?:{divisor}|{multiplier})(?:\^|\*\*)?(?P<power>-?\d)?$")
    rest = unit.strip()
    name = axis
    total = 0
    while rest:
        found = factor.search(rest.translate(_LOWERED))
        if found is None:
            break
        power = int(found["power"] or 1)
        total += -power if found["per"] else power
        name = found["below"] or found["above"]
        rest = rest[: found.start()].strip()
    if rest.startswith("(") and rest.endswith(")") and rest.count("(") == 1:
        rest = rest[1:-1]
    return rest, name, total
