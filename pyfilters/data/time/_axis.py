"""The time, or distance, of each row."""

import re
from dataclasses import dataclass

import numpy as np

from ..._arrays import Floats
from ..._units import SECONDS
from ..._vocabulary import SPECTRUM_AXIS_NAME, is_distance_name
from .._guess import Guess
from ..fields import Column


@dataclass(frozen=True)
class Axis:
    """Each row's time in ``unit``, NaN if unreadable. Calendar time counts seconds or months from ``start``."""

    times: Floats
    unit: str | None
    columns: list[Column]
    start: np.datetime64 | None = None
    clock: bool = False  # the file has stamps, which suggest no unit for the results
    counter: bool = False  # it orders the rows, but gives no rate
    wraps: bool = False
    assumed: bool = False  # the unit is taken to be seconds, though the file names none
    guesses: tuple[Guess, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def is_time(self) -> bool:
        """False for a distance, a wavelength and the like."""
        if self.unit is not None:
            return self.unit in SECONDS
        title = self.columns[0].title if self.columns else ""
        return not (is_distance_name(title) or re.search(SPECTRUM_AXIS_NAME, title))


def time_unit_guess(unit: str | None, text: str, units: tuple[str, ...]) -> Guess:
    return Guess("time_unit", "Unit of the time column", unit, text, tuple((each, each) for each in units))
