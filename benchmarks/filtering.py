"""Filtering on the host beside SciPy. Every call builds its design afresh and predicts past the ends."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import signal

import pyfilters as pf
from pyfilters._arrays import Floats

from .harness import Row, best_times

SAMPLES = 2**20


def measure() -> Iterator[Row]:
    values = np.random.default_rng(1).normal(size=SAMPLES)
    for numtaps in (101, 1001, 10_001):
        yield _weights_row(values, numtaps)
    for cutoff in (0.1, 0.005):
        yield _recursion_row(values, cutoff, signal.sosfiltfilt, 1.5)
        yield _recursion_row(values, cutoff, signal.sosfilt, 3)
    yield _gaps_row(values)


def _job(stage: pf.Stage, values: Floats) -> Callable[[], object]:
    return lambda: pf.Design([stage], fs=1).apply(values)


def _weights_row(values: Floats, numtaps: int) -> Row:
    stage = pf.WindowedSinc("lowpass", 0.1, numtaps)
    taps = pf.Design([stage], fs=1).taps
    rivals = [partial(rival, values, taps, "same") for rival in (signal.oaconvolve, signal.fftconvolve)]
    ours, *theirs = best_times(_job(stage, values), *rivals)
    return Row(f"FIR, 2²⁰ samples, {numtaps:,} weights", ours, "faster of oaconvolve, fftconvolve", min(theirs), 0.8)


def _recursion_row(values: Floats, cutoff: float, rival: Callable[..., object], target: float) -> Row:
    stage = pf.Butterworth("lowpass", cutoff, 8, zero_phase=rival is signal.sosfiltfilt)
    ours, theirs = best_times(_job(stage, values), partial(rival, pf.Design([stage], fs=1).sos, values))
    what = f"Recursive, order 8, cutoff {cutoff} fs, 2²⁰ samples, {'zero-phase' if stage.zero_phase else 'causal'}"
    return Row(what, ours, rival.__name__, theirs, target)


def _gaps_row(values: Floats) -> Row:
    """Ten times the record with ten times the gaps, half of them bridged and half splitting it."""
    gappy = values[:1_000_000].copy()
    for index, start in enumerate(np.random.default_rng(2).integers(0, len(gappy), 2000)):
        gappy[start : start + (1, 40)[index % 2]] = np.nan
    stage = pf.Tanh("lowpass", 0.05, 0.02)
    long, short = best_times(_job(stage, gappy), _job(stage, gappy[:100_000]), repeats=3)
    return Row("Filtering 1,000,000 samples with 2,000 gaps", long, "a tenth of that record", short, 12)
