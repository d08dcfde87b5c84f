"""Periods in the unit that people would say them in, and transitions by their two ends."""

import numpy as np
import pytest
from page_driver import csv_of

import pyfilters as pf
from pyfilters.app._spelling import read_frequency


@pytest.fixture
def monthly(app):
    app.set("Source", "seasons", finish=False)
    app.set("Purpose", "smooth", finish=False)
    app.set("Cutoff", "2", finish=False)
    return app


@pytest.fixture
def logger(app):
    time = 30 * np.arange(3000)
    app.upload(csv_of({"time (s)": time, "level": np.random.default_rng(0).normal(size=time.size)}))
    app.set("Purpose", "smooth", finish=False)
    app.set("Cutoff", 1020, finish=False)  # as the slider sends it
    return app


def shown(app, label):
    return app.control(label)["value"], app.control(label)["unit"]


@pytest.mark.parametrize(
    ("text", "unit", "frequency"),
    [("30 metres", "km", 1 / 0.03), ("5 msec", "s", 200), ("2 μs", "s", 5e5), ("8 samples", "sample", 1 / 8)],
)
def test_a_unit_is_understood_however_it_is_spelled(text, unit, frequency):
    assert read_frequency(text, unit, as_period=False) == pytest.approx(frequency)


def test_a_plain_number_is_in_the_unit_beside_the_box_which_stays_while_it_is_typed(logger):
    assert shown(logger, "Cutoff") == ("17", "min")
    for minutes in (3, 300):
        logger.set("Cutoff", str(minutes), finish=False)
        assert logger.state.stage.cutoff == pytest.approx(1 / (60 * minutes))
        assert shown(logger, "Cutoff") == (str(minutes), "min")


def test_a_cutoff_is_dragged_on_an_axis_of_minutes(logger):
    assert logger.chart("spectrum").x.label == "Period (min)"
    assert logger.chart("spectrum").handles["cutoff 0"].x == pytest.approx(17)
    logger.drag("spectrum", "cutoff 0", 25.004, pixel=0.1, finish=False)
    assert shown(logger, "Cutoff") == ("25", "min")


def test_one_number_is_still_the_half_width_and_is_then_shown_by_its_ends(monthly):
    monthly.set("Half-width", "0.1", finish=False)
    assert monthly.state.stage.half_width == 0.1 and shown(monthly, "Half-width") == ("0.1", "cycles/year")
    monthly.set("Typed as", "period", finish=False)
    assert shown(monthly, "Half-width") == ("1.7 to 2.5", "years")


@pytest.mark.parametrize("text", ["1.5 to 3", "from 3 to 1.5", "1.5-3", "18 to 36 months", "18 months to 3 years"])
def test_a_transition_is_typed_by_its_ends_and_follows_its_cutoff(monthly, text):
    monthly.set("Half-width", text, finish=False)
    assert (monthly.state.stage.cutoff, monthly.state.stage.half_width) == pytest.approx((1 / 2, 1 / 6))
    monthly.set("Cutoff", "1", finish=False)
    assert shown(monthly, "Half-width") == ("0.86 to 1.2", "years")


@pytest.mark.parametrize("text", ["2 to 2", "2 to x", "0 to 3"])
def test_a_bad_transition_is_explained_and_changes_nothing(monthly, text):
    design = monthly.state.design
    monthly.set("Half-width", text, finish=False)
    assert monthly.control("Half-width")["error"] and monthly.state.design == design


def test_a_short_period_is_shown_with_its_unit_and_a_bare_number_is_in_the_datas_own(monthly):
    monthly.set("Cutoff", 0.5, finish=False)
    assert shown(monthly, "Cutoff") == ("6 months", "")
    monthly.set("Cutoff", "3", finish=False)
    assert shown(monthly, "Cutoff") == ("3", "years") and monthly.state.stage.cutoff == pytest.approx(1 / 3)


def test_megahertz_are_shown_with_their_unit_and_a_bare_number_is_in_hertz(app):
    time = 1e-9 * np.arange(2000)
    app.upload(csv_of({"time (s)": time, "volts": np.random.default_rng(0).normal(size=time.size)}))
    app.set("Purpose", "smooth", finish=False)
    assert app.control("Cutoff")["slider"]["bare"]
    app.set("Cutoff", 2.3e8, finish=False)
    assert shown(app, "Cutoff") == ("230 MHz", "")
    app.set("Cutoff", "5e7", finish=False)
    assert shown(app, "Cutoff") == ("5e7", "Hz") and app.state.stage.cutoff == 5e7


def test_a_sharp_edge_that_follows_its_cutoff_does_not_outreach_the_record(monthly):
    state, samples = monthly.state, monthly.state.source.series.time.size
    state.change_stage(pf.Tanh("lowpass", 2, half_width=0.17))
    monthly.set("Cutoff", "2", finish=False)
    assert state.stage.cutoff == 0.5 and max(state.design.reach) < samples / 2
