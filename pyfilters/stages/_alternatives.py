"""Another way to give a stage's setting, such as a Gaussian's sigma for its cutoff. Documents hold the setting only."""

from collections.abc import Callable
from typing import Any

from ..settings import Parameter

_DIGITS = 14  # so that a value which went through its setting comes back as it was typed


class _ReadNumber(float):
    """A value that was read from a stage."""


class _ReadPair(tuple[float, ...]):
    """One for each edge of a band."""


class Alternative:
    """The default of an ``InitVar``: None as an argument, and on a stage the value that ``read`` works out."""

    def __init__(self, parameter: Parameter, read: Callable[[Any], float | tuple[float, ...]]) -> None:
        self.parameter = parameter
        self._read = read

    def __get__(self, stage: object, owner: type | None = None) -> Any:
        if stage is None:
            return None
        value = self._read(stage)
        if isinstance(value, tuple):
            return _ReadPair(float(f"{each:.{_DIGITS}g}") for each in value)
        return _ReadNumber(f"{value:.{_DIGITS}g}")

    def __set__(self, stage: object, value: object) -> None:
        raise AttributeError(f"A stage cannot be changed. Make a new one with that {self.parameter.name}.")


def alternative(parameter: Parameter, read: Callable[[Any], float | tuple[float, ...]]) -> Any:
    """Declare an alternative: ``sigma: InitVar[float | None] = alternative(_SIGMA, lambda stage: ...)``."""
    return Alternative(parameter, read)


def is_given(value: object, *, beside_setting: bool) -> bool:
    """Whether the user gave an alternative. ``dataclasses.replace`` also hands one back, beside its setting."""
    handed_back = beside_setting and isinstance(value, _ReadNumber | _ReadPair)
    return value is not None and not handed_back
