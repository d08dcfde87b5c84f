import re

import numpy as np
import pytest

import pyfilters as pf
from pyfilters.analysis import describe_effect, speaks_in_periods, spell_frequency, spell_span

TIME = np.arange(8000) / 1000
RECORD = np.sin(2 * np.pi * 3 * TIME) + np.sin(2 * np.pi * 50 * TIME)


def effect(stages, values=RECORD, fs=1000, unit="s", after=None, **settings):
    design = pf.Design(stages, fs, unit, **settings)
    series = pf.Series.from_arrays({"a": values}, fs, unit).with_channels({"a": values}, {"a": "mV"})
    after = design.filter(series).channels["a"] if after is None else after
    return describe_effect(design, series, "a", after, hum=pf.find_hum(values, fs), as_period=fs < 1)


def test_the_figures_come_from_the_data_and_not_from_the_design():
    notch = [pf.SechNotch([50], 4)]
    assert effect(notch) == "Hum of 1 mV at 50 Hz removed."
    assert effect(notch, after=RECORD - 0.9 * np.sin(2 * np.pi * 50 * TIME)) == "Hum at 50 Hz fell from 1 to 0.1 mV."
    assert effect(notch, after=RECORD) == "The notch changed nothing. Hum of 1 mV at 50 Hz remains."


def test_the_strongest_line_is_named_and_so_is_one_that_remains():
    buzzing = RECORD + 3 * np.sin(2 * np.pi * 150 * TIME)
    assert effect([pf.SechNotch([50, 150], 4)], buzzing) == "Hum of 3 mV at 150 Hz removed, and 1 weaker line."
    assert effect([pf.SechNotch([50], 4)], buzzing).endswith("at 50 Hz removed. Hum of 3 mV at 150 Hz remains.")


def test_only_what_stood_out_is_called_a_cycle():
    assert effect([pf.SechNotch([62], 1)]).startswith("Nothing stood out at 62 Hz. The notch ")
    assert effect([pf.SechNotch([3], 1)]).startswith("A cycle of 1 mV at 3 Hz removed.")
    for seed in range(20):
        noise = np.random.default_rng(seed).normal(size=1000)
        assert effect([pf.PoleZeroNotch([120], 0.95)], noise, edges="mirror").startswith("Nothing stood out")


def test_a_report_speaks_of_megahertz():
    assert "Gain at 230 MHz" in str(pf.Design([pf.Butterworth("lowpass", 2.3e8, 2)], 5e9, "s").report())


def test_a_band_is_named_in_the_datas_terms():
    waves = np.sin(2 * np.pi * 3 * TIME) + np.sin(2 * np.pi * 70 * TIME)
    assert effect([pf.Tanh("lowpass", 25, 5)], waves) == "A low-pass at 25 Hz removed 0.71 mV RMS."
    assert effect([pf.Tanh("highpass", 25, 5)], waves + 512).endswith("an offset of 512 mV, and 0.71 mV RMS about it.")
    assert effect([pf.Tanh("lowpass", 1 / 1020, 1e-4)], fs=1 / 30).startswith("A low-pass at 17 min removed")


def test_a_shift_in_time_is_not_counted_as_something_removed():
    slow = np.sin(2 * np.pi * 3 * TIME)
    said = effect([pf.Coefficients([0] * 40 + [1])], slow)
    assert said == "The filter left the standard deviation at 0.71 mV. Lag 40 ms."


def test_steps_say_what_they_made():
    spiked = np.where(np.isin(np.arange(TIME.size) % 1000, [500, 501]), 99, TIME)
    assert effect([pf.Despike(9)], spiked) == "8 spikes removed."
    assert effect([pf.Despike(9), pf.Gaussian("lowpass", 40)], spiked).startswith("8 spikes removed. With a low-pass")
    assert effect([pf.Keep(2, 3.999), pf.Despike(9)], spiked) == "2,000 of 8,000 samples kept. 2 spikes removed."
    assert effect([pf.Despike(9), pf.Resample(100)], spiked).endswith("8,000 samples became 800, one every 10 ms.")
    assert effect([pf.Integral()], np.ones(2001)) == "The result is the integral, which runs from 0 to 2 mV·s."
    assert effect([pf.Despike(9)], TIME) == "The data are unchanged."


def test_what_was_rejected_is_counted_though_it_is_filled_again():
    dropping = np.where(np.arange(TIME.size) % 2000 // 10 == 50, -9, TIME)
    dropping[505] = np.nan  # an old gap does not split a stretch
    assert effect([pf.Reject(below=0), pf.Fill("line", 20)], dropping) == "4 bad stretches removed. 4 gaps filled."


def test_sizes_are_in_the_unit_of_a_scaled_result():
    said = effect([pf.Scale(1000, unit="µV"), pf.SechNotch([50], 4)])
    assert said.startswith("Hum of 1,000 µV at 50 Hz removed. Scaled, the result runs from −1,00")


@pytest.mark.parametrize(
    ("length", "unit", "text"),
    [
        (1020, "s", "17 min"),
        (1 / 24, "day", "1 hour"),
        (86_400, "s", "1 day"),
        (0.5, "day", "12 hours"),
        (0.5, "year", "6 months"),
        (365.25, "day", "1 year"),
        (8.2e-4, "s", "820 µs"),
        (30_000, "m", "30 km"),
        (12, "sample", "12 samples"),
    ],
)
def test_a_span_is_spelled_in_a_fitting_unit(length, unit, text):
    assert spell_span(length, unit) == text


def test_slow_data_speak_in_periods():
    assert [spell_frequency(f, "s") for f in (18, 1200, 1 / 600)] == ["18 Hz", "1.2 kHz", "10 min"]
    assert speaks_in_periods(1 / 30, "s") and not speaks_in_periods(1, "s") and not speaks_in_periods(1, "m")


@pytest.mark.parametrize("repair", [pf.Reject(below=-100), pf.Despike(5, floor=100)])
def test_faults_that_are_removed_do_not_hide_the_line_at_a_notch(repair):
    values = RECORD.copy()
    values[np.random.default_rng(0).choice(values.size, 30)] = -9999
    said = effect([repair, pf.SechNotch([50], 4)], values)
    assert "Nothing stood out" not in said and re.search(r"of (1|0\.99) mV at 50 Hz removed", said)
