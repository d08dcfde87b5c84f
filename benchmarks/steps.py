"""The steps that are not linear filters, beside SciPy: their time, their memory, and the hum canceller's error."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import ndimage, signal

import pyfilters as pf
from pyfilters._arrays import Floats

from .harness import Row, best_times, peak_megabytes

SAMPLES = 2**20
DATA = Path(__file__).parents[2] / "shared" / "data"
RATIOS = ((1, 2), (1, 10), (1, 60), (1, 3600), (2, 1), (2, 5), (147, 160), (160, 147), (1000, 999))
PERIODS = (("2 min", "2min", "min"), ("hour", "h", "mean"), ("day", "D", "sum"), ("month", "MS", "max"))
LENGTHS = (11, 101, 1001, 100_001, 1_000_001)
# Each record gets hum of the mains that it does not already hold.
HUM_RECORDS = {"ecg_biosppy_50hz.txt": 60, "ecg_physionet_elapsed.csv": 60, "eeg_bitalino_opensignals.txt": 60}
NOTCH_WIDTHS = (0.5, 1, 1.5, 2, 3, 4, 6, 9, 14, 20)


def measure() -> Iterator[Row]:
    values = np.random.default_rng(1).normal(size=SAMPLES)
    for up, down in RATIOS:
        ours, theirs = best_times(_job(pf.Resample(up / down), values), partial(signal.resample_poly, values, up, down))
        yield Row(f"Resampling 2²⁰ samples by {up}/{down}", ours, "resample_poly", theirs, 1.5)
    ours, theirs = best_times(_job(pf.Median(11), values), partial(ndimage.median_filter, values, 11))
    yield Row("Median of 11, 2²⁰ samples", ours, "median_filter", theirs, 3)
    yield from _memory_rows(values)
    yield from _logger_rows(values)
    if DATA.exists():
        yield from (_hum_row(name, mains) for name, mains in HUM_RECORDS.items())


def _job(step: pf.Step, values: Floats) -> Callable[[], object]:
    series = pf.Series.from_arrays({"x": values}, fs=1)
    return lambda: pf.Design([step], fs=1).filter(series)


def _memory_rows(values: Floats) -> Iterator[Row]:
    hummed = values + np.sin(2 * np.pi * 0.1 * np.arange(SAMPLES))
    groups: dict[str, list[pf.Step]] = {
        "median, any length": [pf.Median(length) for length in LENGTHS],
        "despiking, any length": [pf.Despike(length) for length in LENGTHS],
        "moving RMS, any length": [pf.Envelope("rms", length) for length in LENGTHS],
        "resampling, down by up to 86,400": [pf.Resample(1 / step) for step in (1.001, 2, np.pi, 3600, 3600.5, 86_400)],
        "the other steps": [pf.Detrend(20), pf.HumCanceller(0.1, (1, 3)), pf.Envelope("hilbert"), pf.Integral()],
    }
    for title, steps in groups.items():
        peak = max(peak_megabytes(_job(step, hummed)) for step in steps)
        yield Row(f"Memory for {title}", peak, "the record", values.nbytes / 1e6, 10, "MB")


def _logger_rows(values: Floats) -> Iterator[Row]:
    """A sample a minute, with one in a hundred missing."""
    stamps = pd.date_range("2020-01-01 00:17", periods=len(values), freq="min")
    values = np.where(np.random.default_rng(2).random(len(values)) < 0.01, np.nan, values)
    column = pd.Series(values, stamps)
    series = pf.Series(
        {"x": values}, np.arange(len(values)) / 60, 60.0, "hour", dates=stamps.to_numpy("datetime64[us]")
    )

    def ours(step: pf.Step) -> object:
        with warnings.catch_warnings(action="ignore", category=pf.FilterWarning):
            return pf.Design([step], 60, "hour").filter(series)

    def theirs(rule: str, statistic: str) -> object:
        return column.resample(rule).agg(statistic)

    for per, rule, statistic in PERIODS:
        own, other = best_times(partial(ours, pf.Aggregate(per, statistic)), partial(theirs, rule, statistic))
        yield Row(f"Aggregating 2²⁰ samples: {statistic} per {per}", own, "pandas' resample", other, 2)
    middle, last = (str(stamp) for stamp in stamps[[len(values) // 2, -1]])
    groups: dict[str, list[pf.Step]] = {
        "aggregating": [pf.Aggregate(per, statistic, 0.5) for per, _, statistic in PERIODS],
        "keep, blank, shift and scale": [pf.Keep(1, last), pf.Blank([(1, middle)]), pf.Shift(middle), pf.Scale(2)],
        "rejecting and filling": [pf.Reject(-3, 3, 5, 2, leap=4), *map(pf.Fill, ("line", "hold", "model"))],
    }
    for title, steps in groups.items():
        peak = max(peak_megabytes(ours, step) for step in steps)
        yield Row(f"Memory for {title}", peak, "the record", values.nbytes / 1e6, 10, "MB")


def _hum_row(name: str, mains: float) -> Row:
    """Hum as large as the signal, with two harmonics, that wanders by 0.2 Hz in 10 s and swells by a fifth in 7 s."""
    series = pf.read_series(DATA / name)
    assert series.fs is not None
    truth = next(iter(series.channels.values()))
    time = np.arange(len(truth)) / series.fs
    phase = 2 * np.pi * mains * time - 2 * np.cos(2 * np.pi * time / 10)
    hum = (1 + 0.2 * np.sin(2 * np.pi * time / 7)) * (np.sin(phase) + 0.3 * np.sin(3 * phase) + 0.1 * np.sin(5 * phase))

    def error(stage: pf.Stage | pf.Step, fs: float = series.fs) -> float:
        with warnings.catch_warnings(action="ignore", category=pf.FilterWarning):
            cleaned = pf.Design([stage], fs).apply(truth + truth.std() * hum)
        return float(100 * np.std(cleaned - truth) / truth.std())

    notch = min(error(pf.SechNotch([mains, 3 * mains, 5 * mains], width)) for width in NOTCH_WIDTHS)
    return Row(
        f"Hum canceller's error, {name}", error(pf.HumCanceller(mains, (1, 3, 5))), "best notch", notch, 0.4, "%"
    )
