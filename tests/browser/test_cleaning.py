"""Whole jobs on real files, each ending in a download: chains with steps in them."""

import io

import numpy as np
import pytest
from scipy import integrate, signal

import pyfilters as pf


def downloaded(visitor, column=-1):
    return np.genfromtxt(io.BytesIO(visitor.download()), delimiter=",", skip_header=1, usecols=column)


def start_with(visitor, file, purpose):
    """Open a file, and keep one stage of the page's first design, set to this purpose."""
    visitor.upload(file)
    while len(visitor.design().stages) > 1:
        visitor.press("Remove stage 1")
    visitor.choose("Purpose", purpose)


def add(visitor, purpose):
    visitor.press("Add stage")
    visitor.choose("Purpose", purpose)


def test_an_emg_envelope(visitor, shared_data):
    file = shared_data.parent / "corpus" / "delsys_trigno.csv"
    start_with(visitor, file, "Isolate a band")
    visitor.choose("Filter type", "Butterworth")
    visitor.type("Cutoff, lower", "20")
    visitor.type("Cutoff, upper", "400")
    add(visitor, "Take the envelope")
    visitor.choose("Method", "Rectify")
    visitor.press("Gain and phase", "tab")
    assert "No response is drawn for stage 2 (Envelope)" in visitor.text()
    add(visitor, "Smooth")
    visitor.choose("Filter type", "Butterworth")
    visitor.type("Cutoff", "6")
    assert "no single response. The one drawn is that of stage 3" in visitor.text()
    response = visitor.curve("spectrum", "response")
    assert np.interp(6, response["x"], response["y"]) == pytest.approx(0.5, abs=0.02)

    name, values = [*pf.read_series(file).channels.items()][-1]
    design = visitor.design().for_channel(name)
    first, last = (pf.Design([design.stages[at]], design.fs).sos for at in (0, 2))
    expected = signal.sosfiltfilt(last, np.abs(signal.sosfiltfilt(first, values)))
    inner = slice(round(0.6 * design.fs), -round(0.6 * design.fs))
    np.testing.assert_allclose(downloaded(visitor)[inner], expected[inner], atol=1e-3 * expected.max())


def test_an_accelerogram_becomes_velocity(visitor, shared_data):
    file = shared_data / "seismogram_peer.AT2"
    start_with(visitor, file, "Remove a trend")
    visitor.choose("Filter type", "Detrend")
    add(visitor, "Remove a trend")
    visitor.choose("Filter type", "Butterworth")
    visitor.type("Cutoff", "0.2")
    add(visitor, "Differentiate or integrate")
    visitor.choose("Filter type", "Integral")
    design, series = visitor.design(), pf.read_series(file)
    ((name, values),) = series.channels.items()
    unit = design.result_unit(series.channel_units[name])
    assert unit != series.channel_units[name] and unit in visitor.plot("signal", "view.model.right[0].axis_label")
    passed = pf.Design([design.stages[1]], design.fs).apply(signal.detrend(values))
    expected = integrate.cumulative_trapezoid(passed, dx=1 / design.fs, initial=0)
    np.testing.assert_allclose(downloaded(visitor), expected, atol=0.01 * np.abs(expected).max())


def test_a_loggers_record_is_despiked_and_made_hourly(visitor, shared_data):
    file = shared_data / "campbell_toa5.dat"
    start_with(visitor, file, "Remove spikes")
    visitor.choose("Filter type", "Despike")
    visitor.type("Length", "21")
    visitor.type("Threshold", "3")
    series = pf.read_series(file)
    name = visitor.control("Channel").input_value()
    replaced = visitor.design().replaced_series(series, name)
    assert replaced.any() and f"{np.diff(replaced, prepend=False)[replaced].sum()} spike" in visitor.text()
    assert visitor.curve("signal", "removed")["y"] == series.channels[name][replaced].tolist()
    add(visitor, "Change the rate")
    visitor.type("A sample every", "1 hour")
    assert set(np.diff(visitor.curve("signal", "after")["x"])) == {3_600_000}
    hourly = pf.read_series(visitor.download())
    assert set(np.diff(hourly.dates) / np.timedelta64(1, "h")) == {1}
    result = next(values for column, values in hourly.channels.items() if column.startswith(name))
    np.testing.assert_allclose(result, visitor.design().filter(series).channels[name], rtol=1e-9)
