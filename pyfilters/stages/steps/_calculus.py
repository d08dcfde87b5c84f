"""The derivative and the integral, per unit of the axis."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from ..._arrays import Floats
from ...settings import setting
from .._base import Stage, Step
from .._operation import Operation, Record
from .._rate import Rate
from .._realization import Weights


@dataclass(frozen=True)
class Derivative(Stage):
    """The first or second derivative per unit of the axis, by central differences, which shift nothing.

    It is a linear filter, so it has a response. It is 1 % low at a 25th of the sampling rate, and the second derivative
    at an 18th. ``Design.filter`` changes each channel's unit to match: m becomes m/s.

    Examples
    --------
    >>> t = np.arange(100) / 10
    >>> pf.Design([pf.Derivative()], fs=10, unit="s").apply(t**2)[[10, 20]].round(9)
    array([2., 4.])
    """

    type = "derivative"
    title = "Derivative"
    advice = "Position to velocity, or velocity to acceleration. It boosts noise, so smooth first."
    purposes = ("calculus",)
    since_version = 2

    order: int = field(
        default=1, metadata=setting("Order", "integer", "1 for the slope, 2 for the curvature.", minimum=1, maximum=2)
    )

    @property
    def unit_power(self) -> int:
        return -self.order

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls()

    def band_and_cutoffs(self, fs: float) -> tuple[str, tuple[float, ...]]:
        return "highpass", ()

    def realize(self, rate: Rate) -> Weights:
        differences = {1: [0.5, 0.0, -0.5], 2: [1.0, -2.0, 1.0]}[self.order]
        return Weights(np.array(differences) * rate.fs**self.order, 1)

    def formula(self) -> tuple[str, ...]:
        if self.order == 1:
            return r"y_n = (x_{n+1} - x_{n-1}) \, f_s / 2", r"H(f) = i f_s \sin(2\pi f / f_s)"
        return r"y_n = (x_{n+1} - 2 x_n + x_{n-1}) \, f_s^2", r"H(f) = -4 f_s^2 \sin^2(\pi f / f_s)"

    def describe(self, unit: str | None) -> str:
        name = {1: "first", 2: "second"}[self.order]
        return f"a {name} derivative by central differences"


@dataclass(frozen=True)
class Integral(Step):
    """The running integral over the axis by the trapezoidal rule, from zero at the first sample.

    A short gap is bridged. After a long one the integral starts from zero again, since what happened there is unknown.
    ``Design.filter`` changes each channel's unit to match: m/s² becomes m/s.

    Examples
    --------
    >>> pf.Design([pf.Integral()], fs=2, unit="s").apply([0, 2, 4, 6])
    array([0. , 0.5, 2. , 4.5])
    """

    type = "integral"
    title = "Integral"
    advice = "Acceleration to velocity, or a rate to a total. An offset grows into a ramp, so remove the trend first."
    purposes = ("calculus",)

    @property
    def unit_power(self) -> int:
        return 1

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls()

    def realize(self, rate: Rate) -> Operation:
        return Integrator(1 / rate.fs)

    def formula(self) -> tuple[str, ...]:
        return (r"y_0 = 0, \quad y_n = y_{n-1} + \frac{x_{n-1} + x_n}{2 f_s}",)

    def describe(self, unit: str | None) -> str:
        return "an integration by the trapezoidal rule, from zero at the first sample and after any long gap"


@dataclass(frozen=True)
class Integrator(Operation):
    """The trapezoidal rule on samples that are ``interval`` apart."""

    whole_record = True
    causal = True
    bridges = True
    accumulates = True

    interval: float

    def run(self, record: Record) -> Floats:
        result = np.full(len(record.values), np.nan)
        for start, stop, row in record.extended((0, 0)):
            result[start:stop] = self._totals(row)
        return result

    def _totals(self, values: Floats) -> Floats:
        areas = np.zeros(len(values))
        areas[1:] = (values[:-1] + values[1:]) * (self.interval / 2)
        return np.cumsum(areas, out=areas)
