"""Public files as their owners saved them give the readings in their manifest, with no options."""

import json

import numpy as np
import pytest

import pyfilters as pf

SECONDS = {"s": 1, "hour": 3600, "day": 86400, "month": 365.25 * 86400 / 12, "year": 365.25 * 86400}


@pytest.fixture(scope="module")
def readings(shared_data):
    entries = json.loads((shared_data / "manifest.json").read_text())
    series = [entry for entry in entries if entry["kind"] == "series"]
    assert series
    return [(entry["name"], entry["reading"], pf.read_series(shared_data / entry["name"])) for entry in series]


def test_sampling(readings):
    for name, reading, series in readings:
        assert series.time.size == reading["samples"], name
        assert series.regular == (reading["sampling"] == "regular"), name
        if reading.get("interval_source", "").startswith("NOT in the file"):
            assert series.fs is None, name
        else:
            step = reading["interval"] * SECONDS[reading["interval_unit"]]
            assert SECONDS[series.unit] / series.fs == pytest.approx(step, rel=1e-5, abs=0), name


def test_channels_and_values(readings):
    for name, reading, series in readings:
        if len(reading["signal_columns"]) > 1:
            assert list(series.channels) == reading["signal_columns"], name
            values = series.channels[reading["main_column"]]
        else:
            (values,) = series.channels.values()
        valid = values[np.isfinite(values)]
        assert values.size - valid.size == reading["missing_count"], name
        expected = [reading[key] for key in ("first_valid", "last_valid", "min", "max")]
        assert [valid[0], valid[-1], valid.min(), valid.max()] == expected, name
        for column, count in reading.get("missing_by_column", {}).items():
            assert np.isnan(series.channels[column]).sum() == count, (name, column)


def test_dates(readings):
    for name, reading, series in readings:
        if "span" in reading:
            assert list(series.dates[[0, -1]]) == [np.datetime64(end) for end in reading["span"].split(" to ")], name


def test_downloads_read_back(readings):
    for name, _, series in readings:
        again = pf.read_series(pf.write_series(series, series.channels))
        assert again.fs == pytest.approx(series.fs), name
        for channel, values in series.channels.items():
            np.testing.assert_array_equal(again.channels[f"{channel} (filtered)"], values, name)


def test_each_guess_is_told_and_is_among_its_choices(readings):
    for name, _, series in readings:
        for guess in series.guesses:
            assert guess.text in series.notes, name
            assert (
                not guess.choices
                or guess.value is None
                or guess.keyword == "channels"
                or (guess.value in [value for _, value in guess.choices])
            ), (name, guess.keyword)
