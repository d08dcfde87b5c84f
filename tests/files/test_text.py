"""Numbers, encodings and separators, and the keywords that overrule the guesses."""

import codecs

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pyfilters as pf
from pyfilters._progress import watch_progress
from pyfilters.data import format_numbers, parse_option
from pyfilters.files.text._numbers import parse_numbers

VALUES = [1234.5, -0.25, 987.125, 3.0, -1500.75, 12.5]
CLEAN = "time,température\n" + "".join(f"{index / 4},{value}\n" for index, value in enumerate(VALUES))


def parsed(cells):
    letters = np.array([cell.encode() for cell in cells])
    return parse_numbers(letters.view(np.uint8).reshape(len(cells), -1).T.copy(), ".")


@given(st.lists(st.floats(-1e300, 1e300), min_size=1), st.sampled_from(["", ".3e", ".14E", "+.18e", ".7g"]))
def test_numbers_are_parsed_to_the_last_bit(values, form):
    cells = [format(value, form) for value in values]
    assert parsed(cells).tobytes() == np.array([float(cell) for cell in cells]).tobytes()


def test_only_what_python_takes_for_a_number_is_one():
    generator = np.random.default_rng(5)
    cells = ["".join(generator.choice(list("0123456789019.-+eEx"), generator.integers(1, 9))) for _ in range(5000)]
    expected = []
    for cell in cells:
        try:
            expected.append(float(cell))
        except ValueError:
            expected.append(np.nan)
    np.testing.assert_array_equal(parsed(cells), np.where(np.isinf(expected), np.nan, expected))


@given(st.lists(st.floats(allow_infinity=False)))
def test_formatted_numbers_lose_nothing(values):
    cells = format_numbers(np.array(values), ",")
    np.testing.assert_array_equal([float(cell.replace(",", ".") or "nan") for cell in cells], values)


@pytest.mark.parametrize(
    "data",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        *(CLEAN.replace("\n", end).encode() for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",\n", "\0\n", "  \n")),
        *(CLEAN.replace(",", mark).encode() for mark in (";", "\t", " ", "    ", " , ", "|", " \t ")),
        *(CLEAN.replace(",", mark).replace(".", ",").encode() for mark in (";", "\t", " ")),
        CLEAN.rstrip().encode(),
        CLEAN.encode() + bytes(500),
        f"Run 3 of 2021\n\n{CLEAN}\nEnd of run 3\n".encode(),
        ('"' + CLEAN.replace(",", '","').replace("\n", '"\n"')[:-1]).encode(),
        CLEAN.replace("1234.5", '"1,234.5"').replace("-1500.75", '"(1,500.75)"').encode(),
        CLEAN.replace(",", ";").replace(".", ",").replace("1234", "1.234").replace("1500", "1 500").encode(),
        CLEAN.replace("-0.25", "0.25-").replace("-1500", "−1500").replace("3.0", "３.０").encode(),
        CLEAN.replace("12.5", "1.25D+01").encode(),
    ],
)
def test_a_table_as_people_save_it(data):
    series = pf.read_series(data)
    assert (list(series.channels), series.fs) == (["température"], 4)
    np.testing.assert_array_equal(series.channels["température"], VALUES)


def test_cyrillic_names_in_a_legacy_code_page():
    assert list(pf.read_series(CLEAN.replace("température", "Давление").encode("cp1251")).channels) == ["Давление"]


def test_the_user_is_asked_whether_a_comma_marks_thousands():
    data = b't,x\n0,"1,234"\n1,"2,345"\n2,"987"\n'
    with pytest.raises(pf.ChoiceNeeded, match="thousands"):
        pf.read_series(data)
    assert list(pf.read_series(data, decimal=".").channels["x"]) == [1234, 2345, 987]
    assert list(pf.read_series(data, decimal=",").channels["x"]) == [1.234, 2.345, 987]


def test_the_user_is_asked_whether_a_point_marks_thousands():
    data = b"t;x\n0;1.234\n1;1.005\n2;987\n"
    with pytest.raises(pf.ChoiceNeeded, match="point may mark"):
        pf.read_series(data)
    assert list(pf.read_series(data, decimal=",").channels["x"]) == [1234, 1005, 987]


def test_unsigned_counts_are_floats():
    values = pf.read_series(b"0\n100\n100\n65000\n100\n").channels["ch1"]
    assert (values.dtype, list(values)) == (np.float64, [0, 100, 100, 65000, 100])


@pytest.mark.parametrize(
    ("data", "options", "expected"),
    [
        (b"5:7\n2:9\n8:1\n", {"separator": ":"}, {"ch1": [5, 2, 8], "ch2": [7, 9, 1]}),
        (b"5,7\n2,9\n8,1\n", {"decimal": ","}, {"ch1": [5.7, 2.9, 8.1]}),
        (b"9\n9\n5\n2\n", {"skip_lines": 2}, {"ch1": [5, 2]}),
        (b"450,650\n5,7\n2,9\n8,1\n", {"header": True}, {"450": [5, 2, 8], "650": [7, 9, 1]}),
        (b"a,b\n5,7\n2,9\n8,1\n", {"header": False}, {"ch1": [5, 2, 8], "ch2": [7, 9, 1]}),
        (b"5 7\n2 9\n8\n", {"layout": "wrapped"}, {"value": [5, 7, 2, 9, 8]}),
        (b"a,b\n5,1\n2,2\n8,3\n", {"time_column": "b"}, {"a": [5, 2, 8]}),
        (b"a,b\n1,5\n3,2\n5,8\n", {"time_column": "none"}, {"a": [1, 3, 5], "b": [5, 2, 8]}),
        (b"t,a,flag\n0,5,1\n1,2,0\n2,8,0\n", {"channels": ["flag", 2]}, {"flag": [1, 0, 0], "a": [5, 2, 8]}),
        ("čas\n5\n2\n".encode("cp1250"), {"encoding": "cp1250"}, {"čas": [5, 2]}),
    ],
)
def test_each_keyword_overrules_its_guess(data, options, expected):
    series = pf.read_series(data, **options)
    assert {name: list(values) for name, values in series.channels.items()} == expected
    assert set(options) <= {guess.keyword for guess in series.guesses}


@pytest.mark.parametrize(
    ("keyword", "text", "value"),
    [
        ("separator", "tab", "\t"),
        ("separator", " ", " "),
        ("decimal", "comma", ","),
        ("skip_lines", " 3 ", 3),
        ("header", "No", False),
        ("fs", "1/4", 0.25),
        ("fs", "250 Hz", 250),
        ("fs", "", None),
        ("missing", "-99.9, -9999;7", (-99.9, -9999, 7)),
        ("missing", "none", ()),
        ("channels", "a, b", "a, b"),
    ],
)
def test_typed_options(keyword, text, value):
    assert parse_option(keyword, text) == value


@pytest.mark.parametrize(("keyword", "text"), [("fs", "fast"), ("fs", "1/0"), ("missing", "-99,9"), ("header", "2")])
def test_badly_typed_options(keyword, text):
    with pytest.raises(pf.ReadError) as error:
        parse_option(keyword, text)
    assert error.value.parameter == keyword


def test_preview_shows_the_time_as_spelled_and_the_values_as_read():
    series = pf.read_series(b"Date;x\n13.01.2020;1,50\n14.01.2020;NA\n15.01.2020;3\n")
    assert series.preview(2) == (["Date", "x"], [["13.01.2020", "1.5"], ["14.01.2020", ""]])


@pytest.mark.parametrize(("separator", "decimal"), [(",", "."), (";", ","), (" ", ".")])
def test_markers_are_counted_all_through_a_long_file(separator, decimal):
    values = np.random.default_rng(8).normal(size=(30_000, 2)).round(4)
    cells = np.strings.replace(values.astype(str), ".", decimal)
    for first, marker in enumerate(["NA", "nan", "." if separator == " " else ""]):
        cells[5 + first :: 10, first % 2 :], values[5 + first :: 10, first % 2 :] = marker, np.nan
    series = pf.read_series("\n".join(separator.join([*row, ""]) for row in cells.tolist()).encode())
    np.testing.assert_array_equal(list(series.channels.values()), values.T)
    assert '"NA" (6,000)' in series.notes[-1] and '"nan" (3,000)' in series.notes[-1]
    assert series.notes[-1].count("(6,000)") == 2


def test_a_long_file_keeps_its_rows_aligned_and_reports_progress():
    count = 60_000
    values = np.random.default_rng(6).normal(size=count).round(5)
    stamps = (np.datetime64("2020-01-01T00:00:00") + np.arange(count)).astype(str)
    lines = [f"{stamp},{value}" for stamp, value in zip(stamps, values, strict=True)]
    for place in (50_000, 20_000, 9_999):
        lines.insert(place, "# checked")
    progress = []
    with watch_progress(lambda task, fraction: progress.append(task)):
        series = pf.read_series("\n".join(["time,x", *lines]).encode())
        written = pf.write_series(series, {"x": 2 * series.channels["x"]}).decode().splitlines()
    assert [line.split(",")[0] for line in written[1:]] == list(stamps)
    np.testing.assert_array_equal(np.loadtxt(written[1:], delimiter=",", usecols=(1, 2)).T, [values, 2 * values])
    assert progress.count("Reading") > 3 < progress.count("Writing")


def test_a_lone_line_that_starts_with_a_comma_gives_a_message():
    with pytest.raises(pf.ReadError, match="single sample"):
        pf.read_series(b",101999999")
