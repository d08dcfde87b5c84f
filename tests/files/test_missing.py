"""Missing values are found and told, and real ones are left alone."""

import numpy as np
import pytest

import pyfilters as pf

WAVE = np.round(20 + 5 * np.sin(np.arange(300) / 9), 2)
PLACES = [0, 17, 18, 140, 299]


def read(cells, head="t,x", **options):
    rows = [f"{index / 2},{cell}" for index, cell in enumerate(cells)]
    return pf.read_series("\n".join([head, *rows, ""]).encode(), **options)


def with_code(code, values=WAVE):
    return [code if index in PLACES else value for index, value in enumerate(values)]


@pytest.mark.parametrize(
    "code",
    ["", "NaN", "NA", "#N/A", "null", "***", "M", "Ice", ".", "-", "-99.99", "-9999", "-200", "999.9", "-1", "-999.25"],
)
def test_markers_and_codes_are_missing_and_named(code):
    series = read(with_code(code))
    np.testing.assert_array_equal(series.channels["x"], with_code(np.nan))
    assert any((code or "empty") in note and "missing" in note and "5" in note for note in series.notes)


def test_an_overload_reading_is_missing():
    np.testing.assert_array_equal(read(with_code("9.9E+37")).channels["x"], with_code(np.nan))


def test_two_codes_in_one_column():
    assert np.isnan(read([*with_code(99999), 88888, 20]).channels["x"]).sum() == 6


def test_the_user_can_undo_and_choose_codes():
    assert read(with_code(-9999), missing=()).channels["x"][0] == -9999
    assert np.isnan(read(with_code(0), missing=[0]).channels["x"]).sum() == 5


def test_a_code_named_in_the_header_needs_no_other_evidence():
    values = np.round(60 * np.sin(np.arange(300) / 9) - 40)
    assert not np.isnan(read(with_code(-111, values)).channels["x"]).any()
    assert np.isnan(read(with_code(-111, values), "# missing: -111\nt,x").channels["x"]).sum() == 5


@pytest.mark.parametrize(
    "values",
    [
        np.clip(np.round(250 * np.sin(np.arange(300) / 9)), -200, 999),
        np.clip(np.round(40000 * np.sin(np.arange(300) / 9)), -32768, 32767),
        np.minimum(np.round(85 + 20 * np.sin(np.arange(300) / 9)), 99),
        np.round(29 + 30 * np.sin(np.arange(300) / 9)),
        np.where(np.arange(300) % 20 < 10, -1.0, 1.0),
        np.where(np.arange(300) % 20 < 10, -200.0, 200.0),
        np.where(np.arange(300) == 150, 500.0, WAVE),
        np.where(np.arange(300) == 150, -100.0, WAVE),
    ],
    ids=["clipped", "full scale", "saturated", "dips to -1", "square", "large square", "spike", "dip"],
)
def test_real_values_that_look_like_codes_are_kept(values):
    np.testing.assert_array_equal(read(values).channels["x"], values)


def test_a_number_in_another_unit_is_reported_not_misread():
    series = read([f"{value} V" for value in WAVE[:20]] + ["900 mV", "20.5 V"])
    assert series.channel_units["x"] == "V"
    np.testing.assert_array_equal(series.channels["x"], [*WAVE[:20], np.nan, 20.5])
    assert any("line 22" in note and "900 mV" in note for note in series.notes)


def test_a_blank_line_in_a_lone_column_is_a_missing_sample():
    series = pf.read_series(b"x\n1.5\n2.5\n\n4.5\n5.5\n\n\n")
    np.testing.assert_array_equal(series.channels["x"], [1.5, 2.5, np.nan, 4.5, 5.5])


def test_a_last_number_cut_short_is_left_out():
    text = "".join(f"{index},{value:.2f}\n" for index, value in enumerate(WAVE))
    series = pf.read_series(text[:-5].encode())
    np.testing.assert_array_equal(series.channels["ch1"], WAVE[:-1])
    assert any("cut short" in note for note in series.notes)


@pytest.mark.parametrize(("places", "taken"), [([40, 41, 150], True), ([40], False)])
def test_a_repeated_round_code_far_below_signed_values(places, taken):
    values = np.round(8 + 14 * np.sin(np.arange(300) / 9), 1)
    values[places] = -200
    series = pf.read_series(("T\n" + "\n".join(map(str, values))).encode())
    assert np.flatnonzero(np.isnan(series.channels["T"])).tolist() == (places if taken else [])
