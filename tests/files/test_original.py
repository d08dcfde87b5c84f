"""Downloads like the original: only the filtered cells change."""

import copy
import io
import pickle
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyfilters as pf
from pyfilters.data import Spelling

pytestmark = pytest.mark.filterwarnings("ignore::pyfilters.FilterWarning")


def halved(text, **options):
    data = text if isinstance(text, bytes) else text.encode()
    series = pf.read_series(data, **options)
    name = next(iter(series.channels))
    written = pf.write_series(series, {name: series.channels[name] / 2}, format="original")
    return written if isinstance(text, bytes) else written.decode()


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("# Tank\nt,a,b\n0,1.5,7\n1,-2.5,8\n\n2,3.0,9\nEnd", "# Tank\nt,a,b\n0,0.750,7\n1,-1.250,8\n\n2,1.500,9\nEnd"),
        ("t;a\r\n0;1,5\r\n1;-9999\r\n2;8,5\r\n", "t;a\r\n0;0,750\r\n1;-9999\r\n2;4,250\r\n"),
        ("t,a\r3,1.5\r2,NA\r0,8.5\r", "t,a\r3,0.750\r2,NA\r0,4.250\r"),
        ('t,a\n0,"1,5"\n1,4\n2,"8,5"\n', 't,a\n0,"0,750"\n1,"2,000"\n2,"4,250"\n'),
        ("t\ta\n0\t+1.50E-03\n1\t-2.00E+01\n2\t+0.00E+00\n", "t\ta\n0\t+7.5000E-04\n1\t-1.0000E+01\n2\t+0.0000E+00\n"),
        ("t     a  b\n0   1.5  1\n1 -22.5  2\n2    NA  4\n", "t     a  b\n0   0.750  1\n1 -11.250  2\n2      NA  4\n"),
        ("0,v=1.5 °C\n1,v=8.5 °C\n2,v=3.0 °C\n", "0,v=0.750 °C\n1,v=4.250 °C\n2,v=1.500 °C\n"),
        ("[0, 1.5, 2]\n[1, 8.5, 3]\n[2, 3.0, 9]\n", "[0, 0.750, 2]\n[1, 4.250, 3]\n[2, 1.500, 9]\n"),
        ('t,a,c\n0,1.5,"x\ny"\n1,8.5,z\n2,3.0,z\n', 't,a,c\n0,0.750,"x\ny"\n1,4.250,z\n2,1.500,z\n'),
    ],
)
def test_only_the_filtered_cells_change(source, expected):
    assert halved(source) == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp932"])
def test_the_encoding_is_kept(encoding):
    title = "温度 ℃" if encoding == "cp932" else "Température °C"
    written = halved(f"# {title}\nt,a\n0,1.5\n1,8.5\n".encode(encoding))
    assert written == f"# {title}\nt,a\n0,0.750\n1,4.250\n".encode(encoding)


def test_a_value_that_the_filter_blanks_is_written_as_the_source_writes_one():
    series = pf.read_series(b"t,a\n0,1.5\n1,-9999\n2,8.5\n3,2.5\n")
    written = pf.write_series(series, {"a": [1, np.nan, np.nan, 4]}, format="original")
    assert written == b"t,a\n0,1.000\n1,-9999\n2,-9999\n3,4.000\n"


def test_a_small_result_keeps_its_shape():
    series = pf.read_series(b"t,a\n0,100\n1,101\n2,103\n")
    result = np.array([1.234e-4, -2.345e-4, 0])
    back = pf.read_series(pf.write_series(series, {"a": result}, format="original"))
    np.testing.assert_allclose(back.channels["a"], result, atol=1e-7)


def test_stacked_records_go_back_to_their_own_rows():
    rows = [f"2020-01-0{day},{site},{day * size}.0" for day in range(1, 5) for site, size in (("a", 2), ("b", 20))]
    lines = halved("\n".join(["date,site,rain", *rows])).split("\n")
    assert lines[1:3] == ["2020-01-01,a,1.000", "2020-01-01,b,20.0"]


def test_a_calendar_keeps_its_short_last_row():
    rows = [" ".join([str(year), *(f"{year - 2000 + month}.0" for month in range(12))]) for year in range(2000, 2005)]
    assert halved("\n".join([*rows, "2005 5.0 7.0\n"])).endswith("7.500\n2005 2.500 3.500\n")


def test_every_real_file_reads_back_with_its_header_and_the_new_values(shared):
    paths = [path for part in ("data", "corpus", "small") for path in sorted((shared / part).iterdir())]
    for path in paths:
        if path.suffix in (".json", ".xlsx"):
            continue
        data = pf.read_data(path)
        if isinstance(data, pf.Grid):
            before, written = data.values, pf.write_grid(data, data.values * 0.99, format="original")
            after = pf.read_grid(written).values
        else:
            name, before = next(iter(data.channels.items()))
            written = pf.write_series(data, {name: before * 0.99}, format="original")
            back = pf.read_series(written)
            after = back.channels[name]
            assert (back.fs, set(back.channels)) == (data.fs, set(data.channels)), path.name
            for other in set(data.channels) - {name}:
                np.testing.assert_array_equal(back.channels[other], data.channels[other], err_msg=path.name)
        spread = np.nanmax(before) - np.nanmin(before)
        np.testing.assert_allclose(after, before * 0.99, rtol=1e-4, atol=1e-3 * spread, err_msg=path.name)
        if path.suffix != ".grd":  # Surfer's header holds the range of the values
            words = [re.sub(rb"[-+\d.,eE\s\0]", b"", text) for text in (written, path.read_bytes())]
            assert words[0] == words[1], path.name


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=8), st.integers(0, 4))
def test_digits_are_those_of_printf(values, decimals):
    texts = Spelling(decimals).texts(np.array(values)).astype(str)
    for text, value in zip(texts, values, strict=True):
        assert re.fullmatch(rf"-?(0|[1-9]\d*)(\.\d{{{decimals}}})?", text)
        assert abs(float(text) - value) <= 0.51 * 10.0**-decimals


def test_seventeen_digits_give_the_same_floats_back():
    rng = np.random.default_rng(1)
    values = np.append(rng.normal(size=3000) * 10.0 ** rng.integers(-200, 200, 3000), [1e5, 999.9999999999999, 0, 1e-5])
    assert Spelling(16, exponent="e").texts(values).astype(str).tolist() == [f"{value:.16e}" for value in values]
    source = io.BytesIO()
    np.savetxt(source, np.column_stack([np.arange(50.0), rng.normal(size=50)]))
    series, result = pf.read_series(source.getvalue()), rng.normal(size=50)
    written = pf.write_series(series, {"ch1": result}, format="original")
    np.testing.assert_array_equal(np.loadtxt(io.BytesIO(written))[:, 1], result)


@pytest.mark.parametrize(
    ("header", "times", "ratio", "expected"),
    [
        ("time (ms)", ["100", "110", "120"], 4, ["100.0", "102.5"]),
        ("time", ["1712995200000", "1712995201000", "1712995202000"], 2, ["1712995200000", "1712995200500"]),
        (
            "date",
            ["30.04.2024 23:00", "01.05.2024 00:00", "01.05.2024 01:00"],
            0.5,
            ["30.04.2024 23:00", "01.05.2024 01:00"],
        ),
        (
            "date",
            ["4/13/24 11:59 AM", "4/13/24 12:00 PM", "4/13/24 12:01 PM"],
            2,
            ["4/13/24 11:59:00 AM", "4/13/24 11:59:30 AM"],
        ),
        (
            "t",
            [f"2024-04-13T08:00:0{n}+02:00" for n in range(3)],
            4,
            [f"2024-04-13T08:00:00.{n}+02:00" for n in ("00", "25")],
        ),
        ("date", ["30-Apr-2024", "01-May-2024", "02-May-2024"], 2, ["30-Apr-2024 00:00", "30-Apr-2024 12:00"]),
        ("date", ["20240430", "20240501", "20240502"], 0.5, ["20240430", "20240502"]),
        ("month", ["2023-11", "2023-12", "2024-01"], 1 / 3, ["2023-11", "2024-02"]),
        ("year,month,day", ["2023,12,30", "2023,12,31", "2024,1,1"], 0.5, ["2023,12,30", "2024,1,1"]),
        ("clock", ["23:59:58", "23:59:59", "00:00:00", "00:00:01"], 0.5, ["23:59:58", "00:00:00"]),
    ],
)
def test_new_times_are_spelled_as_the_source_spells_its_own(header, times, ratio, expected):
    rows = [f"{time},{value}" for time, value in zip(times, (1.5, 8.5, 3.5, 2.5), strict=False)]
    series = pf.read_series("\n".join(["# Tank", f"{header},a", *rows]).encode())
    result = series.with_rate({"a": [1.0, 5.0]}, series.fs * ratio)
    assert pf.write_series(series, result).decode().split("\n") == [
        f"{header},a",
        f"{expected[0]},1",
        f"{expected[1]},5",
        "",
    ]
    like = pf.write_series(result, format="original").decode().split("\n")
    assert like == ["# Tank", f"{header},a", f"{expected[0]},1.000", f"{expected[1]},5.000", ""]


def test_a_header_that_resampling_makes_untrue_is_left_out_with_a_warning():
    series = pf.read_series(b"Sample rate: 100 Hz\nECG\n0.1\n0.4\n0.2\n0.3\n")
    with pytest.warns(pf.FilterWarning, match="plain table"):
        written = pf.write_series(series.with_rate({"ECG": [1, 2]}, 50), format="original")
    assert pf.read_series(written).fs == 50


def test_a_pickle_leaves_the_file_out_and_writes_the_same_table():
    rows = "".join(f"13.04.2024 08:{minute:02},{minute % 7}.5,{'remark ' * 40}\n" for minute in range(60))
    data = ("# secret\ntime,a,note\n" + rows).encode()
    series = pf.read_series(data)
    packed = pickle.dumps(series)
    assert b"secret" not in packed
    assert len(packed) < len(data) / 2
    assert pf.write_series(pickle.loads(packed), series.channels) == pf.write_series(series, series.channels)
    assert pf.write_series(copy.deepcopy(series), format="original").startswith(b"# secret")


def test_a_blank_in_a_fixed_width_table_is_widened_too():
    rows = [f"{n:3}{n % 7 * 4.0:6.1f}{n * n % 11:4}" for n in range(20)]
    rows[12] = rows[12][:3] + " " * 6 + rows[12][9:]
    lines = halved("\n".join(["  t     a   b", *rows])).split("\n")
    assert lines[12:14] == [" 11   8.000   0", " 12           1"]


@settings(max_examples=100, derandomize=True, deadline=None)
@given(
    fields=st.lists(st.tuples(st.integers(0, 6), st.integers(1, 5), st.sampled_from("fe"), st.booleans()), max_size=4),
    gain=st.sampled_from([0.9, -1.1, 300, 1e6]),
    line_end=st.sampled_from(["\n", "\r\n", "  \n"]),
    seed=st.integers(0, 99),
)
def test_aligned_columns_are_those_that_printf_would_write(fields, gain, line_end, seed):
    fields = [(1, 3, "f", True), *fields]  # spare width, decimals, notation, whether it is filtered
    values = np.random.default_rng(seed).uniform(-99, 99, (len(fields), 40))
    values[:, 20], values[:, 21] = -98.7, 98.7

    def table(gain, more_digits):
        lines = []
        for row in range(40):
            cells = [f"{row:3}"]
            for (spare, decimals, notation, filtered), value in zip(fields, values[:, row], strict=True):
                digits = decimals + more_digits * filtered
                width = spare + digits + (4 if notation == "f" else 7)
                value = float(f"{value:.{decimals}{notation}}") * (gain if filtered else 1)
                cells.append(f"{value + 0.0:{width}.{digits}{notation}}")
            lines.append(" ".join(cells) + line_end)
        return (" ".join(["t", *(f"c{index}" for index in range(len(fields)))]) + line_end + "".join(lines)).encode()

    series = pf.read_series(table(1, 0), missing=())
    results = {f"c{index}": gain * series.channels[f"c{index}"] for index, field in enumerate(fields) if field[3]}
    copy, expected = pf.write_series(series, results, format="original"), table(gain, 2)
    assert re.sub(rb"\d", b"0", copy) == re.sub(rb"\d", b"0", expected)  # a tie may be rounded either way
    np.testing.assert_allclose(*(np.loadtxt(text.splitlines()[1:]) for text in (copy, expected)), 1.1e-3, 1e-12)
