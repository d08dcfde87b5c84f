"""What a channel's name and unit say of it. Numbers alone cannot tell a pump that stops from a sensor that fails."""

import re

_SWITCHED_WORDS = re.compile(
    "power|current|amps|flow|flowrate|speed|rpm|torque|throttle|pump|motor|fan|valve|heater|duty|setpoint|status|state|"
    "mode|demand|consumption|production|price|sales|revenue|volume|visitors|traffic",
    re.IGNORECASE,
)
_SWITCHED_UNITS = re.compile(r"[kMG]?(Wh?|VA)|k?A|rpm|gpm|km/h|mph|([lL]|m3|m³)/(s|min|h)|([$€£]|USD|EUR|GBP).*")


def is_switched(name: str, unit: str) -> bool:
    """Whether people or machines set it, so that it may truly stop, hold or surge from one sample to the next."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)
    units = [unit, *re.findall(r"[(\[](.+?)[)\]]", name)]
    return any(map(_SWITCHED_WORDS.fullmatch, words)) or any(map(_SWITCHED_UNITS.fullmatch, units))
