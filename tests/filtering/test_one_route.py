"""A table gives the same result as a pandas or xarray object as it gives as a file."""

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import pyfilters as pf
from pyfilters.data import as_data

pytestmark = pytest.mark.filterwarnings("ignore::pyfilters.FilterWarning")
START = pd.Timestamp("2024-03-31")
SLOPE = pf.Design([pf.Derivative()], 100, "s")
CHAINS = ([pf.Derivative()], [pf.Butterworth("lowpass", 0.01)], [pf.Median(3), pf.Integral()], [pf.FirstDifference()])


def mixed_offsets(seconds):
    zones = ("+01:00", "+02:00")
    dates = START.tz_localize("UTC") + pd.to_timedelta(seconds, "s")
    return pd.Index([date.tz_convert(zones[row > 20]) for row, date in enumerate(dates)], object)


LABELS = {
    "time (s)": lambda seconds: seconds,
    "time (ms)": lambda seconds: np.rint(1000 * seconds).astype(int),
    "date": lambda seconds: START + pd.to_timedelta(seconds, "s"),
    "stamp": mixed_offsets,
}


@st.composite
def tables(draw):
    random = np.random.default_rng(draw(st.integers(0, 999)))
    places = np.arange(60) + random.uniform(-1, 1, 60) * draw(st.sampled_from([0, 0.06, 0.3]))
    seconds = np.round(places * draw(st.sampled_from([0.25, 2, 15])), 3)
    name = draw(st.sampled_from(list(LABELS)))
    table = pd.DataFrame({name: LABELS[name](seconds), "a": random.normal(size=60).cumsum().round(3)})
    table["trigger"] = np.where(np.arange(60) % 20 == 5, 3, 0)
    table.loc[list(draw(st.sets(st.integers(1, 58), max_size=2))), "a"] = draw(st.sampled_from([np.nan, -9999]))
    table = table.drop(list(draw(st.sets(st.integers(1, 58), max_size=3))))
    return table[:: draw(st.sampled_from([1, -1]))].reset_index(drop=True)


def as_a_file(design, table):
    """The results on the table's rows."""
    series = pf.read_series(table.to_csv(index=False).encode())
    saved = pf.write_series(series, design.filter(series).channels)
    return pd.read_csv(io.BytesIO(saved))["a (filtered)"].to_numpy()


@settings(max_examples=40, deadline=None, derandomize=True)
@given(tables(), st.sampled_from(CHAINS))
def test_a_table_gives_what_its_file_gives(table, chain):
    design, clock = pf.Design(chain, 100, "s"), table.columns[0]
    expected = as_a_file(design, table)
    result = design.filter(table)
    pd.testing.assert_frame_equal(result.drop(columns="a"), table.drop(columns="a"))
    column = table.set_index(clock)["a"]
    array = xr.DataArray(column.replace(-9999, np.nan).to_numpy(), {clock: column.index}, clock)
    for values in (result["a"], design.filter(column), design.filter(array)):
        np.testing.assert_allclose(values, expected, rtol=1e-7, atol=1e-7)


def test_a_slope_is_per_second_of_the_labels_and_the_attributes_follow():
    time = np.arange(500)[::-1] / 50
    attributes = {"units": "m", "standard_name": "height", "actual_range": [0, 30], "source": "a mast"}
    result = SLOPE.filter(xr.DataArray(3 * time, {"time": ("time", time, {"units": "s"})}, attrs=attributes))
    np.testing.assert_allclose(result, 3)
    assert result.attrs == {"units": "m/s", "source": "a mast"}


@pytest.mark.parametrize("calendar", ["noleap", "360_day", "standard"])
def test_the_calendars_of_models_give_the_rate_and_come_back(calendar):
    time = xr.date_range("2001-01-01", periods=480, freq="6h", calendar=calendar, use_cftime=True)
    ramp = xr.DataArray(np.arange(480) / 2, {"time": time})
    np.testing.assert_allclose(pf.Design([pf.Derivative()], 1, "day").filter(ramp), 2)
    coarse = pf.Design([pf.Resample(3)], 4, "day").filter(ramp).get_index("time")
    assert coarse.calendar == calendar and abs(coarse[3] - time[4]).total_seconds() < 1e-3
    months = xr.date_range("2001-01-01", periods=48, freq="MS", calendar=calendar, use_cftime=True)
    assert as_data(xr.DataArray(np.sin(np.arange(48)), {"time": months})).fs == 12


@pytest.mark.parametrize("mapping", [{"grid_mapping_name": "latitude_longitude"}, {"crs_wkt": 'GEOGCS["WGS 84"]'}, {}])
def test_a_map_in_degrees_has_its_slope_in_metres(mapping):
    x, y = -75 + np.arange(60) / 3600, 5 + np.arange(50)[::-1] / 3600
    heights = np.tile(0.2 * (x - x[0]) * 111_195 * np.cos(np.radians(5)), (50, 1))
    array = xr.DataArray(heights, {"y": y, "x": x, "spatial_ref": ((), 0, mapping)}, ("y", "x"))
    design = pf.GridDesign([pf.GridDerivative("x")], 30, "m")
    slope = design.filter(array)
    assert float(slope.mean()) == pytest.approx(0.2, abs=0.005)
    listed = array.drop_vars("spatial_ref").to_dataframe("z").to_csv().encode()
    np.testing.assert_allclose(slope[::-1], design.filter(pf.read_grid(listed)).values, rtol=1e-6)


def stations(index):
    each = (
        pd.DataFrame({"station": name, "date": pd.date_range("2024", periods=48, freq="h"), "rain": level + 0.5})
        for level, name in enumerate("AB")
    )
    table = pd.concat(each, ignore_index=True)
    return table.set_index(index) if index else table


@pytest.mark.parametrize("index", [None, "date", ["station", "date"], ["date", "station"]])
def test_groups_come_back_in_their_own_rows_or_at_new_times(index):
    table = stations(index)
    pd.testing.assert_frame_equal(pf.Design([pf.RunningMean(5)], 24, "day").filter(table), table)
    daily = pf.Design([pf.Aggregate("day", "sum")], 24, "day").filter(table)
    assert daily.index.names == table.index.names and list(daily.columns) == list(table.columns)
    flat = daily.reset_index()
    assert list(zip(flat["station"], flat["date"].dt.day, flat["rain"], strict=True)) == [
        ("A", 1, 12),
        ("A", 2, 12),
        ("B", 1, 36),
        ("B", 2, 36),
    ]


def test_a_stage_that_names_a_column_or_a_variable_is_for_all_that_it_holds():
    design = pf.Design([pf.Scale(2, channels=["rain"])], 24, "day")
    table = stations(None).assign(snow=np.arange(96) % 7 / 2)
    pd.testing.assert_frame_equal(design.filter(table), table.assign(rain=2 * table["rain"]))
    cube = table.set_index(["date", "station"]).to_xarray()
    xr.testing.assert_allclose(design.filter(cube), cube.assign(rain=2 * cube["rain"]))


def test_a_stretch_that_is_kept_keeps_its_other_columns():
    table = pd.DataFrame({"time (s)": np.arange(50) / 10, "a": np.sin(np.arange(50)), "note": "ok"})
    design = pf.Design([pf.Keep(1, 2)], 10, "s")
    pd.testing.assert_frame_equal(design.filter(table), table[10:21])
    cube = table.set_index("time (s)").to_xarray()
    xr.testing.assert_identical(design.filter(cube), cube.isel({"time (s)": slice(10, 21)}))


def test_what_is_guessed_from_values_alone_is_told_and_can_be_overruled():
    table = pd.DataFrame({"pos": np.arange(40) / 2, "a": np.sin(np.arange(40)), "b": 1.0})
    design = pf.Design([pf.Scale(2)], 2)
    with pytest.warns(pf.FilterWarning) as said:
        pd.testing.assert_frame_equal(design.filter(table), table.assign(a=2 * table["a"]))
    assert '"b" (constant)' in str(said[0].message) and '"pos" advances' in str(said[1].message)
    pd.testing.assert_frame_equal(design.filter(table, "index", channels=["pos", "a", "b"]), 2 * table)


def test_rows_that_were_sorted_or_joined_are_filtered_as_they_stand():
    values = np.sin(np.arange(40))
    for index in (np.tile(np.arange(20), 2), np.random.default_rng(0).permutation(40), np.arange(40)[::-1]):
        np.testing.assert_array_equal(SLOPE.filter(pd.Series(values, index)), SLOPE.apply(values))


def test_anything_becomes_a_series_or_a_grid():
    values = np.random.default_rng(0).normal(size=(30, 2))
    assert as_data(values[:, 0]).fs is None and list(as_data(values, fs=5).channels) == ["ch1", "ch2"]
    grid = as_data(xr.DataArray(values, {"lat": 30.0 - np.arange(30), "lon": [4, 5]}))
    assert grid.geographic and np.array_equal(grid.values, values[::-1])
    assert pf.read_series(stations(None), column_units={"rain": "mm"}).channel_units["rain B"] == "mm"


def test_filtering_an_array_loads_none_of_the_reader():
    code = (
        "import sys, pyfilters as pf; pf.Design([pf.RunningMean(3)], 1).filter([1.0] * 9);"
        "print([name for name in sys.modules if name.startswith(('pyfilters.files', 'pyfilters.data.time'))])"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"
