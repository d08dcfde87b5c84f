"""Removing a mean, a line or a polynomial."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from ..._arrays import Floats
from ...settings import setting
from .._base import Step
from .._operation import Operation, Record
from .._rate import Rate


@dataclass(frozen=True)
class Detrend(Step):
    """Subtract the least-squares polynomial through the whole record. Gaps take no part in the fit.

    Examples
    --------
    >>> pf.Design([pf.Detrend(0)], fs=1).apply([1, 2, 6]).round(9)
    array([-2., -1.,  3.])
    """

    type = "detrend"
    title = "Detrend"
    advice = "Subtracts the mean, a line or a curve fitted to the whole record; nothing is lost at the ends."
    purposes = ("detrend",)
    cleans = True

    degree: int = field(
        default=1,
        metadata=setting("Degree", "integer", "0 is the mean, 1 a line, 2 a parabola.", minimum=0, maximum=20),
    )

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls()

    def band_and_cutoffs(self, fs: float) -> tuple[str, tuple[float, ...]]:
        return "highpass", ()

    def realize(self, rate: Rate) -> Operation:
        return _Residual(self.degree)

    def formula(self) -> tuple[str, ...]:
        return (rf"y_n = x_n - p(n), \quad p = \arg\min_p \sum_n (x_n - p(n))^2, \quad \deg p = {self.degree}",)

    def describe(self, unit: str | None) -> str:
        names = {0: "mean", 1: "least-squares line"}
        return "the removal of the " + names.get(self.degree, f"least-squares polynomial of degree {self.degree}")


@dataclass(frozen=True)
class _Residual(Operation):
    whole_record = True

    degree: int

    def run(self, record: Record) -> Floats:
        result = record.values.copy()
        present = ~np.isnan(result)
        if present.any():
            result[present] = _less_polynomial(np.flatnonzero(present).astype(float), result[present], self.degree)
        return result


def _less_polynomial(positions: Floats, values: Floats, degree: int) -> Floats:
    """Project out polynomials that are orthonormal over these very positions, so no gap makes the fit ill-posed.

    They come one at a time from their three-term recurrence (Forsythe 1957). Both arguments are overwritten.
    """
    positions -= positions.mean()
    values -= values.mean()
    previous = np.zeros(len(values))
    current = np.full(len(values), len(values) ** -0.5)
    link = 0.0
    for _ in range(min(degree, len(values) - 1)):
        following = positions * current
        following -= (following @ current) * current
        following -= link * previous
        link = float(np.linalg.norm(following))
        following /= link
        previous, current = current, following
        values -= (values @ current) * current
    return values
