"""The baseline under peaks beside pybaselines' arPLS: its time and its memory."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from pybaselines import Baseline

import pyfilters as pf
from pyfilters._arrays import Floats
from pyfilters.stages.steps import BaselineRemover

from .harness import Row, best_times, peak_megabytes

SAMPLES = 100_000
LONG = 2**20


def measure() -> Iterator[Row]:
    values = _chromatogram(SAMPLES)
    chosen = BaselineRemover(None, downward=False).stiffness_for(values)
    for stiffness in (None, 1e6, 1e8, 1e11):
        ours, theirs = best_times(
            partial(pf.Design([pf.Baseline(stiffness)], fs=1).apply, values),
            partial(Baseline().arpls, values, lam=stiffness or chosen),
            repeats=5,
        )
        setting = f"λ = {stiffness:g}" if stiffness else "λ chosen by us, and given to pybaselines"
        yield Row(f"Baseline of {SAMPLES:,} samples, {setting}", ours, "pybaselines", theirs, 2)
    values = _chromatogram(LONG)
    peak = max(peak_megabytes(pf.Design([pf.Baseline(stiffness)], fs=1).apply, values) for stiffness in (None, 1e6))
    yield Row("Memory for a baseline", peak, "the record", values.nbytes / 1e6, 10, "MB")


def _chromatogram(samples: int) -> Floats:
    random = np.random.default_rng(1)
    x = np.linspace(0, 1, samples)
    values: Floats = 3 * np.exp(-2 * x) + np.sin(7 * x) + random.normal(0, 0.02, samples)
    for centre in random.uniform(0.05, 0.95, 30):
        values += random.uniform(0.3, 3) * np.exp(-(((x - centre) / 0.002) ** 2))
    return values
