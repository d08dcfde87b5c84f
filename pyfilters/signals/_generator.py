"""What test signals and test surfaces share: declared settings, and a place in a link."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .._arrays import Floats
from ..data import Grid
from ..stages import Docstring, Parameter, check_settings, declared_parameters, setting, settings_to_dict


@dataclass(frozen=True, kw_only=True)
class Generator:
    """A frozen description of made-up data."""

    type: ClassVar[str]  # its key in a link
    title: ClassVar[str]

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__doc__:
            cls.__doc__ = Docstring(cls.__doc__)  # type: ignore[assignment]

    def __post_init__(self) -> None:
        check_settings(self)

    @classmethod
    def parameters(cls) -> tuple[Parameter, ...]:
        """The declaration of each setting.

        Returns
        -------
        tuple of Parameter

        Examples
        --------
        >>> "noise" in [setting.name for setting in pf.signals.BuriedMasses.parameters()]
        True
        """
        return declared_parameters(cls)

    def to_dict(self) -> dict[str, Any]:
        """The description as it stands in a link, which ``signal_from_dict`` reads.

        Returns
        -------
        dict

        Examples
        --------
        >>> tones = pf.signals.Tones()
        >>> pf.signals.signal_from_dict(tones.to_dict()) == tones
        True
        """
        return {"type": self.type, **settings_to_dict(self)}


@dataclass(frozen=True, kw_only=True)
class Surface(Generator, ABC):
    """A test surface."""

    @abstractmethod
    def generate(self) -> Grid:
        """The surface at its nodes.

        Returns
        -------
        Grid

        Examples
        --------
        >>> type(pf.signals.BuriedMasses().generate()).__name__
        'Grid'
        """


def number(label: str, meaning: str, lowest: float, highest: float, **others: Any) -> dict[str, Parameter]:
    return setting(label, "number", meaning, minimum=lowest, maximum=highest, **others)


def size_setting() -> dict[str, Parameter]:
    return setting("Nodes a side", "integer", "The size of the grid.", minimum=8, maximum=1024, advanced=True)


def spacing_setting(unit: str) -> dict[str, Parameter]:
    return number("Spacing", "The distance between nodes.", 1e-9, 1e9, unit=unit, advanced=True)


def centred_axis(size: int, spacing: float) -> Floats:
    """Coordinates with zero at the middle node."""
    return spacing * (np.arange(size, dtype=np.float64) - size // 2)
