"""Data inside links and work files: exact, short, and refused at once when damaged."""

import copy
import io
import json
import subprocess
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import pyfilters as pf
from pyfilters.design import pack_link, unpack_link
from pyfilters.design._work_file import write_work_file
from pyfilters.work import open_saved

DESIGN = pf.Design([pf.RunningMean(3)], fs=2, unit="s")
TABLE = b"when,level (m),wind direction (deg)\n" + b"".join(
    b"2024-01-%02d 06:00,%s,%d\n" % (day, b"" if day == 7 else b"%d.25" % (day * day % 11), day * 47 % 360)
    for day in range(1, 30)
)
SPOILERS = [None, True, -1, 0, 3, 2**40, 1e300, "", "x", [], [[]], [1, 2], {}, {"bits": 1}, {"gaps": {}}]


def there_and_back(data, design=DESIGN):
    return pf.data_from_link(design.to_link("https://example.org/", data))


@given(
    arrays(float, st.integers(1, 60))
    | arrays(int, 50, elements=st.integers(-3000, 3000)).map(lambda counts: counts / 1000)
    | arrays(int, 200, elements=st.integers(0, 9)).map(lambda counts: counts * 0.7234 - 1 / 3),
    st.floats(1e-6, 1e9),
    st.floats(-1e9, 1e9),
)
def test_any_numbers_come_back_exactly(values, fs, start):
    series = pf.Series.from_arrays({"x": values}, fs, "km", start)
    back = there_and_back(series)
    np.testing.assert_array_equal(back.channels["x"], values)
    np.testing.assert_array_equal(back.time, series.time)
    assert (back.fs, back.unit) == (fs, "km")


@pytest.mark.parametrize("table", [TABLE, b"t (s),x\n0,1\n1.27,5\n1.91,2.5\n3,3\n4.4,1\n5.02,7\n"])
def test_dates_gaps_angles_and_uneven_times_give_the_same_result(table):
    series = pf.read_series(table)
    back = there_and_back(series)
    design = pf.Design([pf.RunningMean(3)], series.fs, series.unit)
    np.testing.assert_equal(design.filter(back).channels, design.filter(series).channels)
    np.testing.assert_array_equal(back.dates, series.dates)
    assert (back.channel_units, back.angles, back.regular) == (series.channel_units, series.angles, series.regular)


def test_a_grid_an_array_and_a_frame_can_be_carried():
    values = np.random.default_rng(0).normal(size=(6, 9))
    values[2, 3] = np.nan
    design = pf.GridDesign([pf.GaussianRadial("lowpass", 0.1)], spacing=(2, 3), unit="km")
    grid = there_and_back(values, design)
    np.testing.assert_array_equal(grid.values, values)
    assert (grid.spacing, grid.units) == ((2, 3), ("km", "km"))
    assert there_and_back(values[0]).fs == DESIGN.fs
    frame = pd.DataFrame({"a": values[0]}, index=pd.date_range("2024-01-01", periods=9, freq="h"))
    np.testing.assert_array_equal(there_and_back(frame).dates, frame.index.to_numpy())


@pytest.mark.parametrize("name", ["data/ecg_biosppy_50hz.txt", "data/ecg_physionet_elapsed.csv"])
def test_5000_samples_of_a_real_ecg_take_under_6000_characters(shared, name):
    series = pf.read_series(shared / name)
    values = next(iter(series.channels.values()))[:5000]
    link = DESIGN.to_link("https://example.org/filters/", pf.Series.from_arrays({"ECG": values}, series.fs))
    assert values.size == 5000 and len(link) < 6000
    np.testing.assert_array_equal(pf.data_from_link(link).channels["ECG"], values)


def test_a_note_needs_version_3_and_a_plain_link_stays_as_it_was():
    assert unpack_link(DESIGN.to_link()) == DESIGN.to_dict()
    link = DESIGN.to_link(note="<b>Look</b>")
    assert unpack_link(link)["version"] == 3 and pf.load_design(link) == DESIGN
    assert open_saved(link).work.words.note == "<b>Look</b>" and pf.data_from_link(link) is None


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


WHOLE = unpack_link(DESIGN.to_link(data=pf.read_series(TABLE), note="Note"))
WHOLE["work"] |= {
    "readings": [{"file": "0", "ending": ".csv", "keywords": {"fs": 2, "missing": [-9]}}],
    "unticked": ["b"],
    "tolerance": {"band": "lowpass", "passband": 0.2, "stopband": 0.4},
    "download": {"format": "csv", "errors": True},
    "suggestions": False,
}


@settings(max_examples=600)
@given(st.sampled_from(list(places(WHOLE["work"], ("work",)))), st.sampled_from(SPOILERS))
def test_a_spoiled_document_opens_whole_or_is_refused(path, spoiler):
    document = holder = copy.deepcopy(WHOLE)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = spoiler
    try:
        data = pf.data_from_link(pack_link(document))
    except pf.DocumentError:
        return
    assert data is None or {values.shape for values in data.channels.values()} == {data.time.shape}


@given(st.data())
def test_a_link_that_is_cut_anywhere_is_refused(data):
    link = pack_link(WHOLE)
    with pytest.raises(pf.DocumentError):
        pf.data_from_link(link[: data.draw(st.integers(len("#design="), len(link) - 1))])


@settings(max_examples=400)
@given(st.data())
def test_a_damaged_work_file_is_refused_or_unharmed(data):
    content = bytearray(write_work_file(DESIGN.to_dict(), ("river.csv", TABLE)))
    place = data.draw(st.integers(4, len(content) - 1))
    if data.draw(st.booleans()):
        del content[place:]
    else:
        content[place] ^= data.draw(st.integers(1, 255))
    try:
        saved = open_saved(bytes(content))
    except pf.DocumentError:
        return
    assert (saved.work.design, saved.content) == (DESIGN, TABLE)


@pytest.mark.parametrize("keywords", [{"fs": "fast"}, {"skip_lines": [1]}, {"time_column": {"a": 1}}, {"unit": 7}])
def test_a_strangers_reading_is_refused_with_a_reason(keywords):
    from pyfilters.work import fingerprint

    reading = {"file": fingerprint(TABLE, len(TABLE)), "ending": ".csv", "keywords": keywords}
    document = DESIGN.to_dict() | {"version": 3, "work": {"readings": [reading]}}
    with pytest.raises(pf.FilterError):
        pf.data_from_link(write_work_file(document, ("river.csv", TABLE)))


def test_what_unpacks_past_the_limits_is_refused_before_it_is_unpacked():
    document = copy.deepcopy(WHOLE)
    document["work"]["data"]["samples"] = 10**9
    with pytest.raises(pf.DocumentError, match="can carry 4,194,304"):
        pf.data_from_link(document)
    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("work.json", json.dumps(DESIGN.to_dict()))
        archive.writestr("source/big.csv", TABLE)
        archive.filelist[-1].file_size = 2**31
    with pytest.raises(pf.DocumentError, match="the limit is 268,435,456"):
        pf.data_from_link(bomb.getvalue())


def test_the_command_runs_a_work_file_and_a_link_with_data(tmp_path):
    (tmp_path / "river.csv").write_bytes(TABLE)
    (tmp_path / "river.pyfilters").write_bytes(write_work_file(DESIGN.to_dict(), ("../river.csv", TABLE)))

    def apply(*arguments):
        return subprocess.run([sys.executable, "-m", "pyfilters", "apply", *arguments], capture_output=True)

    expected = apply(DESIGN.to_link(), "-q", tmp_path / "river.csv").stdout
    assert expected and apply(tmp_path / "river.pyfilters").stdout == expected
    carried = apply(DESIGN.to_link(data=pf.read_series(TABLE))).stdout
    np.testing.assert_equal(pf.read_series(carried).channels, pf.read_series(expected).channels)
    assert b"holds no data" in apply(DESIGN.to_link()).stderr
