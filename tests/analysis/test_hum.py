import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import pyfilters as pf
from pyfilters import signals


def record(fs, seconds, tones, seed=0):
    time = np.arange(round(fs * seconds)) / fs
    noise = 0.1 * np.random.default_rng(seed).standard_normal(len(time))
    return noise + sum(amplitude * np.cos(2 * np.pi * f * time + 0.4) for f, amplitude in tones.items())


def test_real_recordings_have_the_hum_of_their_manifest_and_no_other(shared_data):
    with_hum = 0
    for entry in json.loads((shared_data / "manifest.json").read_text()):
        if entry["kind"] != "series":
            continue
        series = pf.read_series(shared_data / entry["name"])
        fs, expected = series.fs or 1 / entry["reading"]["interval"], entry["reading"].get("hum")
        found = [pf.find_hum(series.to_regular(values), fs) for values in series.channels.values()]
        frequencies = [hum.frequency for hum in found if hum]
        if expected:
            with_hum += 1
            assert len(frequencies) == sum(height > 10 for height in expected["db_by_column"].values()), entry["name"]
            assert frequencies == pytest.approx([expected["frequency_hz"]] * len(frequencies), abs=0.1)
        else:
            assert not frequencies, entry["name"]
    assert with_hum == 4


@settings(max_examples=20)
@given(st.sampled_from([50, 60]), st.floats(-0.9, 0.9), st.sampled_from([160, 250, 1000]), st.sampled_from([1, 6, 20]))
def test_the_frequency_is_measured(mains, offset, fs, seconds):
    hum = pf.find_hum(1e5 + record(fs, seconds, {mains + offset: 1, 7: 20}), fs)
    assert hum.frequency == pytest.approx(mains + offset, abs=0.04)
    assert hum.harmonics == (1,)


def test_only_the_harmonics_that_are_there_are_notched_where_they_fold():
    values = record(250, 30, {59.9: 1, 3 * 59.9: 0.3, 5 * 59.9: 0.1})
    hum = pf.find_hum(values, 250)
    assert hum.harmonics == (1, 3, 5)
    assert hum.lines == pytest.approx([59.9, 70.3, 49.5], abs=0.03)
    assert "harmonic 3 folded" in str(hum)
    frequencies, power = signal.welch(pf.Design([hum.notch()], 250).apply(values), 250, nperseg=1000)
    assert power.max() < 3 * np.median(power[frequencies < 40])


def test_a_strong_rhythm_is_not_taken_for_a_folded_harmonic():
    assert pf.find_hum(record(250, 30, {60: 1, 10: 5}), 250).harmonics == (1,)


@pytest.mark.parametrize(("mains", "line"), [(50, 50), (60, 40)])
def test_a_fundamental_at_or_past_nyquist(mains, line):
    hum = pf.find_hum(record(100, 30, {mains: 1}), 100)
    assert (hum.frequency, *hum.lines) == pytest.approx((mains, line), abs=0.02)
    assert abs(pf.Design([hum.notch()], 100).response(line)) < 1e-3


def test_hum_without_its_fundamental_needs_two_harmonics():
    assert pf.find_hum(record(1000, 10, {100.1: 1, 150.15: 1}), 1000).harmonics == (2, 3)
    assert pf.find_hum(record(1000, 10, {100: 1}), 1000) is None


def test_wander_and_gaps_do_not_hide_it():
    values = signals.MainsHum(frequency=60, wander=0.05, samples=40_000).generate().channels["Mains hum"]
    values[5000:9000] = values[::501] = np.nan
    hum = pf.find_hum(values, 1000)
    assert hum.frequency == pytest.approx(60, abs=0.05)
    assert hum.harmonics == (1, 2, 3)


@pytest.mark.parametrize("seconds", [0.1, 1, 5, 40])
def test_noise_has_none(seconds):
    assert not any(pf.find_hum(record(250, seconds, {}, seed), 250) for seed in range(40))


@pytest.mark.parametrize(
    ("values", "fs"),
    [
        (np.zeros(5000), 500),
        (np.full(5000, 0.1), 500),
        (np.arange(5000) / 7, 500),
        (np.sin(np.arange(5000) * 2 * np.pi / 100), 500),
        (record(500, 10, {47: 1, 55: 1}), 500),
        (record(12, 60, {2: 1}), 12),
    ],
)
def test_clean_signals_have_none(values, fs):
    assert pf.find_hum(values, fs) is None


@pytest.mark.parametrize("fs", [250, 1000])
@pytest.mark.parametrize("period", [7, 20, 90])
@pytest.mark.parametrize("swing", [0.1, 0.15, 0.3])
def test_wandering_mains_keeps_its_harmonic_and_is_measured(fs, period, swing):
    time = np.arange(90 * fs) / fs
    mains = 60 + swing * np.sin(2 * np.pi * time / period)
    phase = 2 * np.pi * np.cumsum(mains) / fs
    hum = pf.find_hum(record(fs, 90, {}) + np.sin(phase) + 0.3 * np.sin(3 * phase), fs)
    assert hum.harmonics == (1, 3)
    assert hum.frequency == pytest.approx(mains.mean(), abs=0.01)
    assert hum.wander == pytest.approx(swing / np.sqrt(2), rel=0.15)
    assert hum.wanders


@pytest.mark.parametrize("amplitude", [0.03, 0.1, 10])
@pytest.mark.parametrize("seconds", [2, 10, 60])
def test_steady_mains_does_not_wander(amplitude, seconds):
    found = [pf.find_hum(record(500, seconds, {50.1: amplitude}, seed), 500) for seed in range(10)]
    assert not any(hum.wanders for hum in found if hum)


@pytest.mark.parametrize("harmonics", [(1, 2), (1, 3), (1, 2, 3)])
def test_wandering_harmonics_that_fold_onto_one_line_are_told_apart(harmonics):
    time = np.arange(30 * 250) / 250
    phase = 2 * np.pi * 50 * time + 1.5 * np.sin(2 * np.pi * time / 10)
    hum = pf.find_hum(record(250, 30, {}) + sum(np.sin(each * phase) / each for each in harmonics), 250)
    assert hum.harmonics == harmonics
    assert hum.notch().frequencies == pytest.approx((50, 100), abs=0.1)


def test_a_harmonic_a_little_off_its_place_is_found(shared):
    series = pf.read_series(shared / "data" / "ecg_biosppy_50hz.txt")
    hum = pf.find_hum(next(iter(series.channels.values())), series.fs)
    assert hum.harmonics[np.argmax(hum.heights_db)] == 4
