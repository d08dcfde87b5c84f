"""Four ways from an analog filter to a digital one. Time is in samples here, so s is in radians per sample."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._arrays import Floats
from ._impulse_invariance import impulse_invariant
from ._prototypes import Analog, log_product
from ._sections import sections_from_roots


@dataclass(frozen=True)
class Mapping:
    name: str  # in a sentence
    formula: str
    to_sections: Callable[[Analog], Floats]
    analog_frequency: Callable[[float], float] = lambda cycles: 2 * math.pi * cycles


def _bilinear(analog: Analog) -> Floats:
    zeros = np.append((2 + analog.zeros) / (2 - analog.zeros), -np.ones(analog.excess)).astype(complex)
    log_gain = analog.log_gain + log_product(2 - analog.zeros) - log_product(2 - analog.poles)
    return sections_from_roots(zeros, (2 + analog.poles) / (2 - analog.poles), log_gain)


def _backward(analog: Analog) -> Floats:
    log_gain = analog.log_gain + log_product(1 - analog.zeros) - log_product(1 - analog.poles)
    return sections_from_roots(1 / (1 - analog.zeros), 1 / (1 - analog.poles), log_gain)


def _forward(analog: Analog) -> Floats:
    return sections_from_roots(1 + analog.zeros, 1 + analog.poles, analog.log_gain, delay=analog.excess)


MAPPINGS = {
    "bilinear": Mapping(
        "the bilinear transform",
        r"s = 2 f_s \, \frac{z - 1}{z + 1}, \quad \omega_c = 2 f_s \tan(\pi f_c / f_s)",
        _bilinear,
        lambda cycles: 2 * math.tan(math.pi * cycles),
    ),
    "impulse": Mapping("impulse invariance", r"h_n = h(n / f_s) / f_s", impulse_invariant),
    "backward": Mapping("the backward difference", r"s = f_s \, (1 - z^{-1})", _backward),
    "forward": Mapping("the forward difference", r"s = f_s \, (z - 1)", _forward),
}
