"""No chain harms a channel in silence, and none that does its job is accused."""

import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import pyfilters as pf
from pyfilters._warnings import held_back, warn

RANDOM = np.random.default_rng(0)
N = np.arange(4000)
CHANNELS = {
    "level": np.sin(N / 200) + RANDOM.normal(0, 0.05, N.size),
    "rain": RANDOM.exponential(2, N.size) * (RANDOM.random(N.size) < 0.02),
    "swing": 50 * np.sin(N / 2) + RANDOM.normal(0, 1, N.size),
}
CHANNELS["level"][[500, 900]] = 9999


def doubts(stages, channels, fs=1, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        pf.Design(stages, fs, "s", **options).filter(pf.Series.from_arrays(channels, fs))
    return [each.message.args[0] for each in caught]


@pytest.mark.parametrize(
    ("stages", "names", "words"),
    [
        ([pf.Despike(21, 5)], ["rain"], "wipes this out"),
        ([pf.Despike(21, 5), pf.Aggregate("100 s", "sum")], ["rain"], "wipes this out"),
        ([pf.Despike(21, 5, channels="level"), pf.Gaussian("lowpass", 0.01)], ["swing"], "wipes this out"),
        ([pf.Blank([(0, 4000)], channels="swing")], ["swing"], "no value is left"),
        ([pf.Despike(21, 5, channels="level"), pf.Tanh("lowpass", 0.2, 0.02)], ["rain"], "outside the range"),
        ([pf.Despike(21, 5, channels="level"), pf.Resample(0.5)], ["rain"], "outside the range"),
    ],
)
def test_a_harmed_channel_is_named_once(stages, names, words):
    [doubt] = doubts(stages, CHANNELS)
    assert words in doubt and [name for name in CHANNELS if f"“{name}”" in doubt] == names


@pytest.mark.parametrize(
    ("stages", "values"),
    [
        ([pf.Despike(21, 5), pf.Tanh("lowpass", 0.02, 0.01)], CHANNELS["level"]),
        ([pf.Gaussian("lowpass", 0.01)], CHANNELS["rain"]),
        ([pf.Aggregate("100 s", "sum")], CHANNELS["rain"]),
        ([pf.Despike(21, 5)], np.where(N == 70, 5.0, 1.0)),
        ([pf.SechNotch([1 / (4 * np.pi)], 0.005)], CHANNELS["swing"]),
        ([pf.Butterworth("highpass", 0.05)], N + RANDOM.normal(size=N.size)),
        ([pf.Median(3), pf.Aggregate("200 s")], CHANNELS["swing"]),
        ([pf.Derivative()], 3.0 * N),
        ([pf.Envelope("hilbert")], np.sin(N * np.pi / 4)),
        ([pf.Shift(2000)], 1.0 * (N >= 2000)),
        ([pf.Keep(0, 99), pf.Binomial()], np.exp(N / 100)),
        ([pf.Tanh("lowpass", 0.02, 0.01)], np.full(N.size, 7.0)),
        ([pf.Tanh("lowpass", 0.02, 0.01)], np.full(N.size, np.nan)),
    ],
)
def test_a_chain_that_does_its_job_gets_no_warning(stages, values):
    assert doubts(stages, {"x": values}) == []


def test_like_warnings_of_many_channels_are_said_once():
    many = {f"gauge {number}": np.roll(CHANNELS["rain"], number) for number in range(139)}
    [wiped] = doubts([pf.Median(5), pf.Median(7)], many)
    assert wiped.startswith("“gauge 0”, “gauge 1”, “gauge 2”, “gauge 3” and 135 more: ")
    assert sum("The ends affect all" in doubt for doubt in doubts([pf.Tanh("highpass", 0.001, 0.0002)], many)) == 1


def test_an_integral_that_restarts_says_how_to_carry_it_across():
    power = {name: np.full(1440, 1000.0) for name in ("pump", "fan", "lamp")}
    power["pump"][700:710] = power["fan"][100:130] = np.nan
    [doubt] = doubts([pf.Integral()], power)
    assert doubt.startswith("“pump”, “fan”: The integral starts again") and "to 30 samples" in doubt
    assert pickle.loads(pickle.dumps(doubt)) == doubt
    mended = {doubt.remedy.setting: doubt.remedy.value}
    assert doubts([pf.Integral()], power, **mended) == []
    assert pf.Design([pf.Integral()], 60, **mended).apply(power["fan"])[-1] == pytest.approx(1000 * 1439 / 60)


def test_warnings_that_one_thread_holds_back_do_not_hide_anothers():
    with held_back() as held, pytest.warns(pf.FilterWarning, match="other"), ThreadPoolExecutor(1) as pool:
        pool.submit(warn, "other").result()
        warn("own")
    assert held == ["own"]


def test_the_rivers_rain_is_named(shared):
    river = pf.read_series(shared / "failing" / "river_logger.csv")
    with pytest.warns(pf.FilterWarning, match=r"^“Rain \(mm\)”: The chain wipes this out"):
        pf.Design([pf.Despike(21, 5)], river.fs, river.unit).filter(river)
