"""What a machine or a market does is pointed out and left, and a logger's codes go without their neighbours."""

import numpy as np
import pytest

import pyfilters as pf

pytestmark = pytest.mark.filterwarnings("error")

INDEX = np.arange(3000)
RANDOM = np.random.default_rng(1)
RUNNING = 50 + 2 * np.sin(INDEX / 30) + RANDOM.normal(0, 0.2, INDEX.size)
STRETCH = (INDEX >= 1000) & (INDEX < 1200)


def examined(values, seconds=900, name="x"):
    series = pf.Series.from_arrays({name: values}, 1 / seconds)
    found = pf.examine(series)
    return [each for each in found.findings if each.spans], found.design.filter(series).channels[name]


@pytest.mark.parametrize("seconds", [0.01, 900, 86400])
@pytest.mark.parametrize("offset", [-25, 40])
def test_a_second_level_is_pointed_out_and_left(seconds, offset):
    values = RUNNING + offset * STRETCH
    [finding], result = examined(values, seconds)
    assert not finding.sure and np.allclose(finding.spans, [[1000 * seconds, 1199 * seconds]])
    assert np.abs(result - values).max() < 2


@pytest.mark.parametrize("name", ["Pump 2", "flow_rate", "ActivePower", "P1 (kW)", "Q [m3/h]", "Spot (€/MWh)"])
def test_a_switched_quantity_may_stop_and_surge_but_loses_its_codes(name):
    values = np.where(STRETCH, 0, RUNNING)
    values[2000], values[2500:2510] = 300, -9999
    findings, result = examined(values, name=name)
    assert np.array_equal(result, np.where(values == -9999, np.nan, values), equal_nan=True)
    assert sorted(each.spans[0][0] / 900 for each in findings if not each.sure) == [1000, 2000]


@pytest.mark.parametrize("name", ["pH", "Conductivity (uS/cm)", "Sunflower leaf (degC)", "Sensor A"])
def test_any_other_quantity_loses_its_dropouts(name):
    assert np.array_equal(np.isnan(examined(np.where(STRETCH, 0, RUNNING), name=name)[1]), STRETCH)


def test_a_brief_status_is_left():
    status = np.ones(INDEX.size)
    status[500:520], status[900:902], status[2000] = 3, 0, 5
    assert np.array_equal(examined(status)[1], status)


@pytest.mark.parametrize(("code", "share"), [(-999, 0.3), (-127, 0.15), (-273.15, 0.01)])
def test_scattered_codes_go_and_the_readings_between_them_stay(code, share):
    lost = RANDOM.random(INDEX.size) < share
    findings, result = examined(np.where(lost, code, RUNNING))
    assert [each.kind for each in findings] == ["impossible"]
    assert np.array_equal(result, np.where(lost, np.nan, RUNNING), equal_nan=True)


def test_a_clipped_square_wave_holds_no_code():
    wave = np.where(INDEX % 100 < 30, -5, 5 + RANDOM.normal(0, 0.02, INDEX.size))
    assert np.isfinite(examined(wave, 0.001)[1]).all()


@pytest.mark.parametrize(("fs", "unit"), [(4, "nm"), (100, "min"), (12, "min")])
@pytest.mark.parametrize("width", [0.8, 1.5])
def test_the_narrow_peaks_of_a_spectrum_or_a_chromatogram_are_left(fs, unit, width):
    peaks = [(200.2, 900), (910.5, 150), (1300.3, 2000), (1720, 500)]
    values = 20 + INDEX / 200 + np.random.default_rng(2).normal(0, 0.5, INDEX.size)
    values += sum(height * np.exp(-(((INDEX - at) / width) ** 2) / 2) for at, height in peaks)
    found = pf.examine(values, fs=fs, unit=unit)
    assert not any(each.sure for each in found.findings if each.spans)


def test_a_thin_bed_and_a_pegged_currency_are_left():
    bed = RUNNING + 30 * ((INDEX >= 700) & (INDEX < 706))
    peg = np.where(STRETCH, RUNNING[1000], RUNNING + 9 * (INDEX >= 1200))
    for found in (pf.examine(bed, fs=1, unit="m"), pf.examine(peg, fs=1, unit="day")):
        assert {each.sure for each in found.findings if each.spans} == {False}


def test_a_spike_taken_from_a_channel_that_seldom_moves_wipes_nothing_out():
    values = np.where(INDEX % 300 == 150, 5.1, 5.0)
    values[2000:2030], values[40] = 5.1, 900
    result = pf.Design([pf.Despike(5, floor=1)], 1).filter(pf.Series.from_arrays({"x": values}, 1)).channels["x"]
    assert np.flatnonzero(result != values).tolist() == [40]


def test_a_jump_is_told_at_the_size_that_its_remedy_removes():
    values = RUNNING + 6 * (INDEX >= 1500)
    values[1499] -= 0.5
    [jump], _ = examined(values, 1)
    removed = (values - pf.Design([jump.remedy], 1).apply(values))[-1]
    assert jump.text.startswith(f"A jump of {removed:.2g} ") and abs(removed - 6) < 0.3
