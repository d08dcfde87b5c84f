"""pandas and xarray objects come back as they went in, filtered along their time."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pyfilters as pf

pytestmark = pytest.mark.filterwarnings("error::pyfilters.FilterWarning")
SMOOTH = pf.Design([pf.RunningMean(5)], 24, "day")
HOURS = pd.date_range("2024-03-30", periods=240, freq="h", tz="Europe/Berlin", name="when")
WALK = np.random.default_rng(0).normal(size=(240, 3, 4)).cumsum(axis=0)
RECORD = WALK[:, 0, 0]


@pytest.fixture
def cube():
    coords = {"time": HOURS.tz_convert(None).rename("time"), "lat": [10, 20, 30], "hour": ("time", np.arange(240))}
    return xr.DataArray(WALK, coords, ("time", "lat", "lon"), "wind", {"units": "m/s", "source": "a mast"})


@pytest.mark.parametrize("index", [None, HOURS, HOURS - HOURS[0], pd.period_range("2024", periods=240, freq="h")])
def test_a_pandas_series_keeps_its_name_and_index(index):
    result = SMOOTH.filter(pd.Series(RECORD, index, name="level"))
    pd.testing.assert_series_equal(result, pd.Series(SMOOTH.apply(RECORD), index, name="level"))


def test_a_table_is_filtered_down_its_columns_of_numbers():
    counts = pd.array(np.arange(240) % 7, "Int64")
    counts[100] = pd.NA
    table = pd.DataFrame({"site": "A", "level": RECORD, "count": counts, "mixed": counts.astype(object)}, HOURS)
    table["ok"] = True
    gappy = SMOOTH.apply(np.where(np.arange(240) == 100, np.nan, np.arange(240) % 7))
    expected = table.assign(level=SMOOTH.apply(RECORD), count=gappy, mixed=gappy)
    pd.testing.assert_frame_equal(SMOOTH.filter(table), expected)
    np.testing.assert_allclose(SMOOTH.apply(table[["count", "mixed"]], axis=0), np.stack([gappy, gappy], axis=1))


@pytest.mark.parametrize(
    ("name", "times", "dim"), [("a", HOURS, None), ("Time (h)", range(240), None), ("z", range(240), "z")]
)
def test_a_column_of_times_is_not_filtered(name, times, dim):
    rough = pf.Design([pf.Butterworth("highpass", 4)], 24, "day")
    table = pd.DataFrame({name: times, "T": RECORD})
    pd.testing.assert_frame_equal(rough.filter(table, dim), table.assign(T=rough.apply(RECORD)), atol=1e-9)


def test_a_data_array_is_filtered_along_its_time(cube):
    expected = cube.copy(data=SMOOTH.apply(WALK, axis=0))
    xr.testing.assert_identical(SMOOTH.filter(cube), expected)
    xr.testing.assert_identical(SMOOTH.filter(cube.T), expected.T)
    xr.testing.assert_identical(SMOOTH.filter(cube.rename(time="step")), expected.rename(time="step"))
    across = pf.Design([pf.RunningMean(3)], 1, edges="hold")
    np.testing.assert_array_equal(across.filter(cube, dim="lon"), across.apply(WALK))


def test_a_dataset_keeps_what_has_no_time(cube):
    dataset = xr.Dataset({"wind": cube, "height": ("lat", [1.0, 2, 3])}, attrs={"title": "masts"})
    xr.testing.assert_identical(SMOOTH.filter(dataset), dataset.assign(wind=SMOOTH.filter(cube)))


def test_apply_warns_when_it_runs_across_the_time(cube):
    design = pf.Design([pf.RunningMean(3)], 1)
    with pytest.warns(pf.FilterWarning, match="along 'lon', but their time runs along axis 0"):
        design.apply(cube)
    with pytest.warns(pf.FilterWarning, match="along each row"):
        design.apply(pd.DataFrame(WALK[:, 0]))
    design.apply(cube, axis=0)


def test_units_follow_the_steps(cube):
    speeds = cube.assign_attrs(units="m/s²", valid_max=5).drop_vars("time")
    assert pf.Design([pf.Integral()], 1, "s").filter(speeds).attrs == {"units": "m/s", "source": "a mast"}


@pytest.mark.parametrize(("fs", "step"), [(4, "6h"), (16, "90min"), (48, "30min")])
def test_times_follow_a_new_rate(cube, fs, step):
    design = pf.Design([pf.Resample(fs)], 24, "day")
    values = design.filter(pf.Series.from_arrays({"a": RECORD}, 24, "day")).channels["a"]
    times = pd.date_range(HOURS[0], periods=len(values), freq=step)
    table = design.filter(pd.DataFrame({"a": RECORD, "site": "A"}, HOURS))
    assert list(table.columns) == ["a"] and list(table.index) == list(times)
    np.testing.assert_allclose(table["a"], values)
    assert list(design.filter(pd.DataFrame({"date": HOURS, "a": RECORD}))["date"]) == list(times)
    result = design.filter(cube)
    assert list(result.get_index("time")) == list(times.tz_convert(None)) and set(result.coords) == {"time", "lat"}
    np.testing.assert_allclose(result[:, 0, 0], values)
    np.testing.assert_allclose(design.filter(pd.Series(RECORD, np.arange(240) / 24)).index, np.arange(len(values)) / fs)


def test_a_design_moves_to_the_rate_of_the_dates_and_says_so():
    stages = [pf.Butterworth("lowpass", 3)]
    with pytest.warns(pf.FilterWarning, match="sampled at 24 cycles/day"):
        result = pf.Design(stages, 96, "day").filter(pd.Series(RECORD, HOURS))
    np.testing.assert_allclose(result, pf.Design(stages, 24).apply(RECORD))
    monthly = pf.Design(stages, 12, "year")
    months = pd.date_range("2000", periods=240, freq="MS")
    np.testing.assert_array_equal(monthly.filter(pd.Series(RECORD, months)), monthly.apply(RECORD))


def test_time_runs_forward_in_a_table_with_the_newest_first():
    design, record = pf.Design([pf.FirstDifference()], 24, "day"), pd.Series(RECORD, HOURS)
    pd.testing.assert_series_equal(design.filter(record[::-1]), design.filter(record)[::-1])


def test_rows_that_were_dropped_are_warned_of():
    with pytest.warns(pf.FilterWarning, match="not evenly spaced"):
        SMOOTH.filter(pd.Series(RECORD, HOURS).drop(HOURS[50:60]))


@pytest.mark.parametrize(
    ("data", "dim", "words"),
    [
        (xr.DataArray(WALK, dims=("x", "y", "z")), None, "one of 'x', 'y', 'z'"),
        (xr.DataArray(RECORD, dims="x"), "time", "no dimension 'time'"),
        (pd.DataFrame({"a": RECORD}), "b", "no 'b' to filter along"),
        (pd.DataFrame({"a": ["x", "y"]}), None, "no column of numbers"),
        (pd.DataFrame(WALK[:, 0]).stack(), None, "several levels"),
    ],
)
def test_what_is_unclear_is_refused(data, dim, words):
    with pytest.raises(pf.FilterError, match=words):
        SMOOTH.filter(data, dim)


def test_neither_library_is_imported_for_an_array():
    code = "import sys, pyfilters as pf; pf.Design([], 1).filter([1.0]); print({'pandas', 'xarray'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_a_north_wind_stays_north():
    table = pd.DataFrame({"wind direction": np.tile([355.0, 5], 120), "level": RECORD}, HOURS)
    with pytest.warns(pf.FilterWarning, match="on the circle"):
        result = SMOOTH.filter(table)
    assert np.cos(np.radians(result["wind direction"])).min() > 0.999
    np.testing.assert_array_equal(result["level"], SMOOTH.apply(RECORD))
