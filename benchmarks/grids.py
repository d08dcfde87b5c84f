"""Filtering a 1024 × 1024 grid, against a bare FFT and back."""

from collections.abc import Iterator

import numpy as np

import pyfilters as pf

from .harness import Row, best_times


def measure() -> Iterator[Row]:
    values = np.random.default_rng(0).normal(size=(1024, 1024)).cumsum(axis=0).cumsum(axis=1)
    radial, box = pf.TanhRadial("lowpass", 0.05, 0.01), pf.TanhBox("bandpass", (0.05, 0.2), 0.02, (0.05, 0.2), 0.02)
    prepared = pf.GridDesign([], 1).prepare(values)
    baseline, *times = best_times(
        lambda: np.fft.irfft2(np.fft.rfft2(values)),
        lambda: pf.GridDesign([radial], 1).apply(values),
        lambda: pf.GridDesign([box], 1).apply(values),
        lambda: pf.GridDesign([radial], 1).apply(prepared),
    )
    jobs = (("radial low-pass", 4.0), ("box band-pass", 4.0), ("cutoff dragged, reusing the transform", 2.0))
    for (what, target), time in zip(jobs, times, strict=True):
        yield Row(f"1024² grid, {what}", time, "rfft2 and back", baseline, target)
