"""The one-line filters, against tones whose fate is known."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pyfilters as pf

HOURS = np.arange(24 * 120)
INNER = slice(500, -500)


def wave(days):
    return np.sin(2 * np.pi * HOURS / (24 * days))


@pytest.fixture
def frame():
    index = pd.date_range("2024-01-01", periods=HOURS.size, freq="h", tz="Europe/Berlin")
    return pd.DataFrame({"level": wave(20) + wave(2) + wave(0.5), "site": "A"}, index)


@pytest.mark.parametrize("cutoff", ["2 days", "48 h", "2d", "2880 min", pd.Timedelta(days=2), f"{1 / 172800} Hz"])
def test_the_gain_is_a_half_at_the_cutoff_however_it_is_spelled(frame, cutoff):
    result = pf.lowpass(frame, cutoff)
    np.testing.assert_allclose(result["level"][INNER], (wave(20) + wave(2) / 2)[INNER], atol=1e-3)
    assert result.index.equals(frame.index) and (result["site"] == "A").all()


def test_highpass_bandpass_and_notch(frame):
    level = frame["level"]
    np.testing.assert_allclose(pf.highpass(level, "1 day")[INNER], wave(0.5)[INNER], atol=1e-3)
    np.testing.assert_allclose(pf.bandpass(level, "1 day", "5 days")[INNER], wave(2)[INNER], atol=5e-3)
    np.testing.assert_allclose(pf.notch(level, ["12 h", "2 days"], width="20 days")[INNER], wave(20)[INNER], atol=1e-2)


def test_they_are_the_papers_filters():
    noise = np.random.default_rng(0).normal(size=3000)
    tanh, sech = (pf.Design([stage], 500, "s") for stage in (pf.Tanh("lowpass", 40, 5), pf.SechNotch([50, 150], 2)))
    np.testing.assert_array_equal(pf.lowpass(noise, 40, fs=500, half_width="5 Hz"), tanh.apply(noise))
    np.testing.assert_array_equal(pf.notch(noise, "50 Hz, 0.15 kHz", fs=500, width=2), sech.apply(noise))


def test_each_kind_comes_back_as_itself(frame):
    values, fs = frame["level"].to_numpy(), 1 / 3600
    expected = pf.lowpass(values, "1 day", fs)
    pair = np.c_[values, values]
    cube = xr.DataArray(pair, {"time": frame.index.tz_localize(None)[0] + pd.to_timedelta(HOURS, "h")}, ("time", "x"))
    results = [
        pf.lowpass(values.tolist(), "24 samples"),
        pf.lowpass(pair, "1 day", fs)[:, 1],
        pf.lowpass(pair.T, "1 day", fs)[1],
        pf.lowpass(pair[..., None], "1 day", fs, dim=0)[:, 1, 0],
        pf.lowpass({"a": values}, "1 day", fs)["a"],
        pf.lowpass(pd.Series(values), "1 day", fs).to_numpy(),
        pf.lowpass(pd.Series(values, HOURS * 3600.0), "1 day", fs).to_numpy(),
        pf.lowpass(frame, "24 samples")["level"].to_numpy(),
        pf.lowpass(frame.reset_index(names="when"), "1 day")["level"].to_numpy(),
        pf.lowpass(pf.Series.from_arrays({"a": values}, 24, "day"), "1 day").channels["a"],
        pf.lowpass(cube, "1 day").isel(x=1).values,
        pf.lowpass(cube.to_dataset(name="a"), "1 day")["a"].isel(x=1).values,
    ]
    for number, result in enumerate(results):
        np.testing.assert_allclose(result[INNER], expected[INNER], atol=1e-3, err_msg=str(number))


def test_a_map_gets_a_radial_filter():
    x = np.arange(200) * 500.0
    long, short = np.sin(2 * np.pi * x / 40_000) + 0 * x[:, None], np.sin(2 * np.pi * x[:, None] / 2500)
    grid = pf.lowpass(pf.Grid.from_array(long + short, 500, "m"), "8 km")
    np.testing.assert_allclose(grid.values[40:-40, 40:-40], long[40:-40, 40:-40], atol=0.01)
    array = xr.DataArray(long + short, {name: (name, x, {"units": "m"}) for name in "yx"})
    np.testing.assert_allclose(pf.lowpass(array, "8 km"), grid.values, atol=1e-9)


def test_a_plain_number_on_dates_is_spelled_out(frame):
    with pytest.warns(pf.FilterWarning, match='"2 days"'):
        pf.lowpass(frame.asfreq("6h").set_axis(pd.date_range("2024", periods=480, freq="6h")), 0.5)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda frame: pf.lowpass(frame["level"].to_numpy(), "2 days"), "Give fs="),
        (lambda frame: pf.lowpass(frame, "2 days", fs=100), "Leave fs out"),
        (lambda frame: pf.lowpass(frame, "30 km"), "km does not apply"),
        (lambda frame: pf.lowpass(frame, "1 hour"), "Nyquist"),
        (lambda frame: pf.notch(frame, "50 Hz"), "Nyquist"),
        (lambda frame: pf.lowpass(frame, "soon"), "not a number"),
        (lambda frame: pf.lowpass(frame, -1), "above zero"),
        (lambda frame: pf.lowpass([], 1, fs=10), "no samples"),
    ],
)
def test_what_has_no_meaning_is_refused(frame, call, words):
    with pytest.raises(pf.FilterError, match=words):
        call(frame)
