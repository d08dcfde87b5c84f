"""Real records, repaired by hand in the page: a chain for each channel, stretches, and a baseline."""

import io

import numpy as np
import pandas as pd
import pytest
from page_driver import humming_csv, table
from pybaselines import Baseline

import pyfilters as pf


def open_unfiltered(visitor, path):
    """The file with no stage, whatever the page would propose."""
    visitor.upload(path)
    series = pf.read_series(path)
    visitor.paste_link(pf.Design([], series.fs, series.unit).to_link())


def add(visitor, family):
    visitor.press("Add stage")
    visitor.choose("Filter type", family)


def select(visitor, start, stop):
    visitor.drag("signal", *((pd.Timestamp(date).timestamp() * 1000, None) for date in (start, stop)))


def results(visitor):
    """The last column of each channel, by the first word of its name."""
    frame = pd.read_csv(io.BytesIO(visitor.download()), index_col=0, parse_dates=True)
    return {name.split()[0]: frame[name] for name in frame}


def test_each_channel_of_a_river_logger_gets_its_own_repairs(visitor, shared):
    path = shared / "failing" / "river_logger.csv"
    raw = pd.read_csv(path, index_col=0, parse_dates=True)
    open_unfiltered(visitor, path)
    visitor.choose("Channel", "Level (m)")
    add(visitor, "Despike")
    visitor.type("Length", "5")
    visitor.type("Floor", "30 cm")
    select(visitor, "2024-05-08", "2024-05-20")
    visitor.enter("Stretch from", "2024-05-10")
    visitor.enter("Stretch to", "2024-05-16")
    visitor.press("Mark it bad")
    select(visitor, "2024-07-20", "2024-08-10")
    visitor.press("Remove the jump")
    assert all(legend in visitor.page.inner_text("[data-slot=signal]") for legend in ("Marked bad", "Jump removed"))
    visitor.choose("Channel", "EC (uS/cm)")
    assert "No stage applies to EC (uS/cm)" in visitor.text()
    add(visitor, pf.Reject.title)
    visitor.type("Below", "50")

    cleaned = results(visitor)
    level, bad_week = cleaned["Level"], raw["2024-05-10":"2024-05-16"].index
    assert level.index[level.isna()].equals(bad_week)
    jumped = 0.41 * (raw.index >= "2024-08-01 09:45")
    expected = (raw["Level (m)"] - jumped).drop(bad_week).rolling(5, center=True, min_periods=1).median()
    assert (level.dropna() - expected).abs().max() < 0.04
    np.testing.assert_array_equal(cleaned["EC"], raw["EC (uS/cm)"].replace(0, np.nan))
    np.testing.assert_array_equal(cleaned["Temp"], raw["Temp (degC)"])

    add(visitor, "Aggregate")
    visitor.choose("Per", "day")
    visitor.choose("Channel", "Rain (mm)")
    visitor.choose("This channel", "Sum")
    daily = results(visitor)
    assert len(daily["Rain"]) == 366 and daily["Rain"].sum() == pytest.approx(847)
    for name in ("Level", "Temp", "EC"):
        np.testing.assert_allclose(daily[name], cleaned[name].resample("D").mean(), rtol=1e-9)


def test_a_raman_spectrum_gets_a_flat_floor_and_keeps_its_peaks(visitor, shared):
    open_unfiltered(visitor, shared / "failing" / "raman.csv")
    visitor.press("Add stage")
    visitor.choose("Purpose", "Remove a baseline")
    assert not any(word in visitor.page.locator(".page").text_content() for word in ("Taper", "Listen", "Rounding"))
    drawn = visitor.curve("signal", "removed")
    rows = table(visitor.download())
    shift, before, after = rows[np.argsort(rows[:, 0])].T
    floor = Baseline().arpls(before, lam=1e7)[0]
    np.testing.assert_allclose(np.interp(shift, drawn["x"], drawn["y"]), before - after, atol=15)
    for start in (250, 650, 1150, 1900, 2300):  # between the peaks
        assert abs(after[(shift > start) & (shift < start + 150)].mean()) < 20
    for peak in (520, 1001, 1602, 3060):
        near = np.abs(shift - peak) < 8
        assert after[near].max() == pytest.approx((before - floor)[near].max(), rel=0.03)
    visitor.control("Stiffness slider").fill("400")
    assert np.abs(np.subtract(visitor.wait().curve("signal", "removed")["y"], drawn["y"])).max() > 20


def test_a_finger_selects_a_stretch_and_a_tap_shows_the_buttons(new_visitor, address):
    visitor = new_visitor(has_touch=True, is_mobile=True, viewport={"width": 390, "height": 760}).open(address)
    visitor.upload(humming_csv()[0])
    figure = visitor.page.locator("[data-slot=signal]")
    figure.scroll_into_view_if_needed()
    zoom_in = figure.get_by_role("button", name="Zoom in")
    assert zoom_in.evaluate("button => getComputedStyle(button).opacity") == "0"
    session = visitor.page.context.new_cdp_session(visitor.page)
    for kind, times in (("touchStart", [2]), ("touchMove", [3]), ("touchMove", [5]), ("touchEnd", [])):
        points = [dict(zip("xy", visitor.pixel("signal", time, None), strict=True)) for time in times]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    visitor.page.get_by_role("button", name="Keep only this").tap()
    time = table(visitor.wait().download())[:, 0]
    assert time[[0, -1]] == pytest.approx([2, 5], abs=0.06)
    figure.locator("figcaption").tap()
    visitor.page.wait_for_function("(button) => getComputedStyle(button).opacity === '1'", arg=zoom_in.element_handle())
