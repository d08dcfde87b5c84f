"""Warnings of harm in the page, and the click that removes one."""

import io

import numpy as np
import pandas as pd
import pytest

import pyfilters as pf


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
