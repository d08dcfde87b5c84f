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
