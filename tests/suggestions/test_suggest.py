import dataclasses
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import pyfilters as pf
from benchmarks import faults
from benchmarks.faults import Truth
from benchmarks.suggest import first_design, least_tanh_error
from pyfilters import signals
from pyfilters.suggestions._channel import Channel

TIME = np.arange(5000) / 500
WAVES = Truth("Waves", np.sin(2 * np.pi * 2.1 * TIME) + 0.5 * np.sin(2 * np.pi * 7.7 * TIME), 500)
WHITE = np.random.default_rng(3).standard_normal(TIME.size)


def suggested(truth, fault=0.0):
    return pf.suggest(truth.series(truth.values + fault))


def titles(truth, fault=0.0):
    return [suggestion.title for suggestion in suggested(truth, fault)]


def cleaned(truth, fault):
    """The types of the first suggestion's stages, and its error over that of doing nothing."""
    values = truth.values + fault
    design = first_design(truth, values)
    return [stage.type for stage in design.stages], truth.error(design.apply(values)) / truth.error(values)


@pytest.mark.parametrize("truth", [WAVES, faults.heartbeat(250), Truth("Walk", np.cumsum(WHITE))], ids=lambda t: t.name)
def test_white_noise_is_removed_about_as_well_as_with_the_truth_in_hand(truth):
    values = truth.values + truth.noise(0.3)
    assert truth.error(first_design(truth, values).apply(values)) < 1.15 * least_tanh_error(truth, values)


def test_spikes_hum_and_noise_go_together_and_in_that_order():
    fault = WAVES.spikes(12) + WAVES.hum(0.5, mains=50) + WAVES.noise(0.1)
    types, error = cleaned(WAVES, fault)
    assert types == ["despike", "sech_notch", "tanh"]
    assert error < 0.05
    first = suggested(WAVES, fault)[0]
    assert first.title == "Remove spikes, hum and noise"
    assert "12 spikes" in first.reason and "Hum at 50 Hz is 0.29" in first.reason


def test_spikes_that_strong_hum_hides_are_taken_after_it():
    heart = faults.heartbeat(360)
    types, error = cleaned(heart, heart.hum(5, mains=50) + heart.spikes(10) + heart.noise(0.1))
    assert "despike" in types[types.index("sech_notch") :]
    assert error < 0.04


def test_hum_is_removed_from_a_record_of_one_second():
    short = Truth("Short", WAVES.values[:500], 500)
    assert cleaned(short, short.hum(1))[1] < 0.1


def test_wandering_hum_gets_the_canceller():
    heart = faults.heartbeat(500)
    types, error = cleaned(heart, heart.hum(1, wander=0.2))
    assert types[0] == "hum_canceller" and error < 0.05


def test_hum_is_found_on_an_axis_in_milliseconds():
    series = pf.Series.from_arrays({"a": WAVES.values + WAVES.hum(1)}, 0.5, "ms")
    assert WAVES.error(pf.suggest(series)[0].design.apply_series(series)["a"]) < 0.01


@pytest.mark.parametrize("values", [signal.square(2 * np.pi * 20 * TIME + 0.1), np.sin(2 * np.pi * 50 * TIME)])
def test_a_signal_with_a_line_at_the_mains_frequency_keeps_it(values):
    assert not first_design(WAVES, values).stages


@pytest.mark.parametrize("fs", [1000, 10_000])
def test_a_square_wave_at_the_mains_frequency_is_signal_even_in_noise(fs):
    square = Truth("Square", signal.square(2 * np.pi * 50 * np.arange(2 * fs) / fs + 0.01), fs)
    types, error = cleaned(square, square.noise(0.05))
    assert types == ["median"] and error < 0.8


@pytest.mark.parametrize("width", [1, 2, 3])
def test_spikes_leave_a_heartbeat_and_its_peaks_stay(width):
    heart = faults.heartbeat(500)
    values = heart.values + heart.spikes(10, width) + heart.noise(0.03)
    result = first_design(heart, values).apply(values)
    peaks = heart.values > 0.9
    assert np.median(np.abs(result - heart.values)[peaks]) < 0.01
    assert heart.error(result) < 0.35 * heart.error(values)


def test_a_wild_first_value_that_is_smeared_onto_the_next_is_a_spike():
    values = 20 + 0.1 * WAVES.values
    values[:2] = 0, 19
    assert np.abs(first_design(WAVES, values).apply(values)[:2] - 20).max() <= 1


def test_one_wild_value_at_the_very_start_is_a_spike():
    values = 20 + 0.1 * WAVES.values
    values[0] = 0
    assert first_design(WAVES, values).apply(values)[0] == pytest.approx(20, abs=0.02)


@pytest.mark.parametrize(("level", "is_spike"), [(21.5, True), (0, False)])
def test_a_lone_peak_is_a_fault_in_a_steady_reading_and_a_blow_in_a_force_at_rest(level, is_spike):
    values = level + 0.05 * WHITE
    values[1234] = 85
    assert (first_design(WAVES, values).apply(values)[1234] < 22) == is_spike


def test_sharp_events_are_never_spikes():
    for truth in faults.event_records():
        for share in (0, 0.02):
            design = first_design(truth, truth.values + truth.noise(share))
            assert not any(isinstance(stage, pf.Despike) for stage in design.stages), truth.name


def test_showers_are_neither_spikes_nor_noise():
    assert titles(Truth("Rain", np.where(WHITE > 1.5, np.exp(WHITE), 0), 1, "day")) == []


def test_clean_records_are_left_alone():
    for truth in faults.clean_records():
        assert truth.error(first_design(truth, truth.values).apply(truth.values)) < 0.02 * truth.rms, truth.name


@pytest.mark.parametrize("values", [WAVES.values, WHITE, np.full(500, 3.0), np.arange(10.0), np.full(500, np.nan)])
def test_nothing_is_suggested_where_nothing_is_needed(values):
    assert pf.suggest(WAVES.series(values)) == []


@pytest.mark.parametrize("share", [0.05, 1])
@pytest.mark.parametrize("truth", list(faults.stepped_records()), ids=lambda truth: truth.name)
def test_steps_and_pulses_do_not_ring(truth, share):
    values = truth.values + truth.noise(share)
    design = first_design(truth, values)
    result = design.apply(truth.values)
    margin = 0.02 * np.ptp(truth.values)
    assert truth.values.min() - margin < result.min() and result.max() < truth.values.max() + margin
    assert truth.error(design.apply(values)) < 0.8 * truth.error(values)


@pytest.mark.parametrize("share", [0, 0.02])
@pytest.mark.parametrize("gaps", [np.s_[::23], np.s_[1003:1100], np.s_[:0]], ids=["scattered", "long", "none"])
@pytest.mark.parametrize("width", [9, 50])
def test_no_median_moves_a_step_that_lies_beside_a_gap_or_among_many(width, gaps, share):
    levels = (np.arange(8000) // width % 2).astype(float)
    levels[gaps] = np.nan
    square = Truth("Square", levels, 1)
    values = levels + square.noise(share)
    assert square.error(first_design(square, values).apply(values)) <= square.error(values)


def test_rounded_peaks_get_as_sharp_an_edge_as_does_not_ring():
    peaks = Truth("Peaks", np.exp(-0.5 * ((np.arange(8000)[:, None] - [900, 2300, 5000, 7100]) / 25) ** 2).sum(axis=1))
    values = peaks.values + peaks.noise(0.2)
    design = first_design(peaks, values)
    assert peaks.error(design.apply(values)) < 1.15 * least_tanh_error(peaks, values)
    assert design.apply(peaks.values).min() > -0.02


def test_a_price_with_no_weekends_has_no_noise():
    trading = np.arange(5000) % 7 < 5
    for seed in range(20):
        moves = trading * np.random.default_rng(seed).standard_normal(trading.size)
        price = np.where(trading, np.exp(0.02 * np.cumsum(moves)), np.nan)
        assert not first_design(Truth("Price", price, 1, "day"), price).stages


def test_the_noise_of_a_short_record_is_not_taken_too_low():
    tone = Truth("Tone", np.sin(0.057 * np.arange(300)))
    for seed in range(40):
        noise = tone.noise(1, seed)
        assert Channel(tone.series(tone.values + noise), "Tone").noise > 0.9 * noise.var()


def test_a_lone_steady_tone_beside_the_mains_and_a_square_wave_at_nyquist_are_no_hum():
    tones = Truth("Tones", WAVES.values + np.sin(2 * np.pi * 60.8 * TIME), 500)
    square = Truth("Square", (np.arange(2000) // 21 % 2).astype(float), 100)
    for truth in (tones, square):
        assert not any("hum" in title for title in titles(truth, truth.noise(0.1)))


@pytest.mark.parametrize(("days", "frequencies"), [(4, [1]), (8, [1]), (20, [1, 2])])
def test_a_cycle_of_few_turns_and_a_strong_harmonic_are_not_halved(days, frequencies):
    waves = np.sin(2 * np.pi * np.outer(np.arange(24 * days) / 24, frequencies)) / frequencies
    hourly = Truth("Hourly", waves.sum(axis=1), 24, "day")
    for seed in range(10):
        assert np.abs(first_design(hourly, hourly.values + hourly.noise(0.8, seed)).response(frequencies)).min() > 0.9


def test_a_steady_rise_that_bends_is_called_a_trend():
    years = np.arange(720) / 12
    last = suggested(Truth("Gas", years + 0.01 * years**2 + 3 * np.sin(2 * np.pi * years), 12, "year"))[-1]
    assert last.title == "Remove the trend" and "not in a straight line" in last.reason


def test_removing_the_drift_never_leaves_nothing():
    years = np.arange(720) / 12
    gas = Truth("Gas", years + 0.01 * years**2 + 3 * np.sin(2 * np.pi * years), 12, "year")
    for seed in range(10):
        values = gas.values + gas.noise(0.3, seed)
        assert all(each.design.apply(values).std() > 1 for each in pf.suggest(gas.series(values)))


def test_strong_hum_with_a_flat_top_is_no_square_wave():
    assert "hum" in titles(WAVES, WAVES.hum(20, mains=50) + WAVES.noise(0.1))[0]


def test_vibration_on_steps_is_a_choice_and_no_fault():
    lift = Truth("Lift", (np.arange(TIME.size) // 1700 % 2).astype(float), 500)
    shaking = 0.3 * pf.Design([pf.Tanh("bandpass", (50, 90), 10)], 500).apply(WHITE)
    first, second = suggested(lift, shaking)
    assert not first.design.stages and second.title == "Keep only the slow changes"
    assert lift.error(second.design.apply(lift.values + shaking)) < 0.5 * shaking.std()
    assert suggested(lift) == []


def test_no_suggestion_halves_a_strong_cycle():
    for truth, frequencies in faults.cyclic_records():
        for suggestion in suggested(truth, truth.noise(0.5)):
            linear = [stage for stage in suggestion.design.stages if isinstance(stage, pf.Stage)]
            gains = np.abs(dataclasses.replace(suggestion.design, stages=linear).response(frequencies))
            assert np.all((gains < 0.1) | (gains > 0.9)), (truth.name, suggestion.title)


@pytest.mark.parametrize(
    ("title", "fs", "unit", "frequency"),
    [
        ("Take out the seasons", 12, "year", 1),
        ("Take out the seasons", 1, "day", 1 / 365.25),
        ("Take out the daily cycle", 1 / 1800, "s", 1 / 86400),
        ("Take out the tides", 1, "hour", 1 / 12.4206),
    ],
)
def test_a_named_cycle_is_offered_after_a_first_that_only_cleans(title, fs, unit, frequency):
    cycle = 2 * np.sin(2 * np.pi * frequency * np.arange(3000) / fs)
    slow = Truth("Slow", np.sin(np.arange(3000) * 2 * np.pi * frequency / fs / 15), fs, unit)
    first, second, *_ = suggested(slow, cycle)
    assert (first.title, first.design.stages) == ("No fault found", ())
    assert second.title == title and "±2" in second.reason
    assert slow.error(second.design.apply(slow.values + cycle)) < 0.1


def test_drift_is_cut_below_the_pulse_and_a_plain_trend_is_a_line():
    heart = faults.generated(signals.Heartbeat(hum=0, noise=0, drift=0))
    breathing = 0.2 * np.sin(2 * np.pi * 0.15 * heart.time)
    drift = suggested(heart, breathing)[-1]
    assert drift.title == "Remove the drift"
    assert np.std(drift.design.apply(heart.values + breathing) - heart.values) < 0.02
    trend = suggested(WAVES, 3 * TIME)[-1]
    assert (trend.title, trend.reason) == ("Remove the trend", "The record rises by 30 in 10 s.")


def test_clipping_is_said_and_a_rounded_peak_in_coarse_digits_is_not():
    clipped = np.minimum(WAVES.values, 1.1)
    (first,) = suggested(Truth("Clipped", clipped, 500))
    assert f"{np.count_nonzero(clipped == 1.1)} samples are clipped at 1.1" in first.reason
    assert not any("clip" in each.reason for each in suggested(Truth("Coarse", np.round(100 * np.sin(TIME)), 500)))


def test_gaps_hide_nothing_and_a_slow_logger_is_told_in_periods():
    logger = dataclasses.replace(WAVES, fs=1 / 30)
    values = logger.values + logger.noise(0.3) + logger.spikes(5)
    values[700:1100] = values[::37] = np.nan
    first = pf.suggest(logger.series(values))[0]
    assert first.title == "Remove spikes and noise" and " min there is" in first.reason
    assert logger.error(first.design.apply(values)) < 0.3 * 0.3 * logger.rms


def test_a_north_wind_has_no_spikes_or_steps():
    wind = (20 * np.sin(TIME) + 5 * WHITE) % 360
    series = dataclasses.replace(WAVES.series(wind), angles={"Waves": 360})
    result = pf.suggest(series)[0].design.filter(series).channels["Waves"]
    assert np.std((result - 20 * np.sin(TIME) + 180) % 360 - 180) < 1


def test_the_channel_is_chosen_by_name_and_a_series_with_no_rate_is_counted_in_samples():
    series = pf.Series.from_arrays({"clean": WAVES.values, "noisy": WAVES.values + WAVES.noise(0.3)}, None, None)
    assert pf.suggest(series) == []
    assert " samples there is little but noise" in pf.suggest(series, "noisy")[0].reason
    with pytest.raises(pf.FilterError, match=r"no channel .*Choose from .*clean"):
        pf.suggest(series, "other")
    with pytest.raises(pf.FilterError, match=r"Series\.from_arrays"):
        pf.suggest(WHITE)


@settings(max_examples=80)
@given(
    size=st.sampled_from([32, 33, 50, 97, 400, 1500]),
    sampling=st.sampled_from([(120, "s"), (500, "s"), (12, "year"), (24, "day"), (0.5, "m"), (1, None), (1e9, "s")]),
    weights=st.lists(st.sampled_from([0, 0, 0.01, 1, 30]), min_size=7, max_size=7),
    scale=st.sampled_from([1e-40, 1, 1e30]),
    coarse=st.booleans(),
    lost=st.sampled_from([0, 0, 0.1, 0.6]),
    seed=st.integers(0, 99),
)
def test_any_record_gets_designs_that_apply(size, sampling, weights, scale, coarse, lost, seed):
    random, index = np.random.default_rng(seed), np.arange(size)
    white = random.standard_normal(size)
    tones = np.sin(2 * np.pi * np.outer([50, 1], index) / sampling[0])
    values = weights @ np.array([white, np.cumsum(white), *tones, index > size / 3, index / size, white > 2])
    values = scale * (np.round(values) if coarse else values)
    values[random.random(size) < lost] = np.nan
    series = pf.Series.from_arrays({"a": values}, *sampling)
    with warnings.catch_warnings(action="error"):
        suggestions = pf.suggest(series)
    for suggestion in suggestions:
        with warnings.catch_warnings(action="ignore", category=pf.FilterWarning):
            result = suggestion.design.apply(values)
        assert np.array_equal(np.isnan(result), np.isnan(values))
        assert "nan" not in suggestion.reason and "inf" not in suggestion.reason
        assert pf.load_design(suggestion.design.to_link()) == suggestion.design
