"""The time to look at a million samples that have every fault, and at an EEG. The targets are the browser's."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import pyfilters as pf
from pyfilters import signals

from .faults import Truth, generated
from .harness import Row, best_times

_SAMPLES = 1_000_000


def measure() -> Iterator[Row]:
    heart = generated(signals.Heartbeat(samples=_SAMPLES, hum=0, noise=0))
    steps = Truth("Steps", (np.arange(_SAMPLES) // 5000 % 2).astype(float))
    for truth in (heart, steps):
        series = truth.series(truth.values + truth.noise(0.2) + truth.hum(0.5, wander=0.1) + truth.spikes(500))
        took, examining = best_times(partial(pf.suggest, series), partial(_findings, series), repeats=3)
        yield Row(f"Suggestions for a million samples: {truth.name.lower()}", took, "one second", 1000, 1)
        yield Row(f"Examining a million samples: {truth.name.lower()}", examining, "one second", 1000, 1)
    eeg = _eeg()
    cleaning, listing = best_times(lambda: pf.examine(eeg).design, partial(_findings, eeg), repeats=2)
    yield Row("Examining 64 channels of 150,000: the sure remedies", cleaning, "three seconds", 3000, 1)
    yield Row("Examining 64 channels of 150,000: every finding", listing, "three seconds", 3000, 1)


def _findings(series: pf.Series) -> object:
    return pf.examine(series).findings


def _eeg() -> pf.Series:
    """Each channel has drift, noise and hum, and one in eight has spikes."""
    channels = {}
    for number in range(64):
        slow = Truth("", np.cumsum(np.random.default_rng(number).standard_normal(150_000)), 500)
        spikes = slow.spikes(5, seed=number) if number % 8 == 0 else 0
        channels[f"E{number}"] = slow.values + slow.noise(0.05, number + 64) + slow.hum(0.1) + spikes
    return pf.Series.from_arrays(channels, 500)
