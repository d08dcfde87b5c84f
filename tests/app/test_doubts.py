"""Warnings of harm in the page, and the click that removes one."""

import io

import numpy as np
import pandas as pd
import pytest

import pyfilters as pf
from pyfilters.app.state._responses import responding
from pyfilters.app.state._spectra import spectrum_after, spectrum_before


def opened(app, table, *stages):
    app.upload(table.to_csv(index=False).encode())
    state = app.state
    state.change_design(state.altered(stages=stages))
    app.send("finish")
    return app


def test_one_click_carries_an_integral_across_a_gap(app):
    table = pd.DataFrame({"time (hour)": np.arange(1440) / 60, "power (W)": 1000.0})
    table.iloc[700:710, 1] = np.nan
    assert "starts again from zero" in opened(app, table, pf.Integral()).text()
    app.set("Carry it across")
    assert "starts again" not in app.text()
    assert pd.read_csv(io.BytesIO(app.saved())).iloc[-1, -1] == pytest.approx(1000 * 1439 / 60)


def test_harm_to_a_channel_out_of_sight_is_told_once(app):
    random = np.random.default_rng(0)
    table = pd.DataFrame({"time (s)": np.arange(2000), "level (m)": np.sin(np.arange(2000) / 50)})
    table["rain (mm)"] = random.exponential(2, 2000).round(1) * (random.random(2000) < 0.03)
    opened(app, table, pf.Median(9))
    assert app.state.display.channel == "level (m)"
    assert app.text().count("“rain (mm)”: The chain wipes this out") == 1
    opened(app, table, pf.Median(9, channels=["level (m)"]))
    assert "wipes" not in app.text()


def test_a_sparse_channel_is_drawn_at_its_own_rate(app):
    waves = np.where(np.arange(3000) % 6, np.nan, np.sin(2 * np.pi * np.arange(3000) / 300))
    opened(app, pd.DataFrame({"time (s)": np.arange(3000), "waves": waves, "wind": 1.0}), pf.RunningMean(5))
    app.state.display.channel = "waves"
    app.send("finish")
    assert abs(responding(app.state).response(1 / 30)) < 1e-12
    for frequencies, power in (spectrum_before(app.state), spectrum_after(app.state)):
        assert frequencies[-1] == pytest.approx(1 / 12, rel=0.01)
        assert frequencies[np.argmax(power)] == pytest.approx(1 / 300, rel=0.1)


def test_the_ringing_of_a_test_signal_is_no_harm(app):
    app.set("Source", "step")
    app.state.change_design(app.state.altered(stages=[pf.Tanh("lowpass", app.state.design.fs / 20, 0, numtaps=101)]))
    app.send("finish")
    assert any("outside the range" in text for text in app.state.results.warnings)
    assert "outside the range" not in app.text()
