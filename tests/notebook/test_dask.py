"""Chunked xarray objects stay lazy, and equal the result in memory."""

import dask
import dask.array
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from dask.distributed import Client, LocalCluster
from scipy import signal

import pyfilters as pf
from pyfilters.stages import SERIES_TYPES

CHAINS = {
    "weights": [pf.Tanh("bandpass", [5, 40], [3, 10])],
    "two passes": [pf.Butterworth("highpass", 8)],
    "mixed": [pf.PoleZeroNotch([50], 0.9, zero_phase=False), pf.RunningMean(8)],
}
pytestmark = pytest.mark.filterwarnings("ignore::pyfilters.FilterWarning")


def refuse_to_compute(*_, **__):
    raise AssertionError("Something was computed.")


def check(run, data, chunks):
    """``run`` on the chunks computes nothing, and then gives what it gives in memory."""
    with dask.config.set(scheduler=refuse_to_compute):
        lazy = run(data.chunk(chunks))
    assert lazy.chunks
    result, whole = lazy.compute(scheduler="synchronous"), run(data)
    xr.testing.assert_allclose(result, whole, rtol=0, atol=1e-9)
    xr.testing.assert_identical(xr.zeros_like(result), xr.zeros_like(whole))
    return lazy


@pytest.fixture
def data():
    values = 100 + np.random.default_rng(0).standard_normal((12_007, 3)).cumsum(axis=0)
    return xr.DataArray(values, dims=("time", "channel"), coords={"channel": list("abc")}, attrs={"units": "mV"})


@pytest.fixture
def dated(data):
    return data[:6000].assign_coords(time=pd.date_range("2024-01-01", periods=6000, freq="h"))


@pytest.fixture
def maps():
    values = np.random.default_rng(1).standard_normal((4, 30, 40)).cumsum(axis=1)
    values[1, 5:9, 5:9] = values[2] = np.nan
    coords = {"time": pd.date_range("2024", periods=4), "lat": 50 - np.arange(30) / 10, "lon": np.arange(40) / 10}
    return xr.DataArray(values, coords, attrs={"units": "nT"})


@pytest.mark.parametrize("chunks", [{"channel": 1}, {"time": 3000}, {"time": 4000, "channel": 2}, {"time": 100}])
@pytest.mark.parametrize("chain", CHAINS)
def test_chunks_equal_the_whole(data, chain, chunks):
    design = pf.Design(CHAINS[chain], 250)
    lazy = check(design.filter, data, chunks)
    assert lazy.data.npartitions > 1
    np.testing.assert_allclose(lazy, design.apply(data.values, axis=0), rtol=0, atol=1e-9)


@pytest.mark.parametrize("edges", ["auto", "predict", "mirror", "odd", "hold", "zero", "drop", "periodic"])
def test_gaps_on_the_seams_and_every_kind_of_end(data, edges):
    data[2999:3001, 0] = data[5900:6300, 1] = data[9040:9500, 2] = np.nan
    check(pf.Design(CHAINS["two passes"], 250, edges=edges).filter, data, {"time": 3000})


def test_integers_and_a_record_shorter_than_the_overlap(data):
    design = pf.Design(CHAINS["two passes"], 250)
    assert design.overlap > 400
    check(design.filter, data[:400].astype(np.int16), {"time": 50})


def test_a_record_too_long_for_memory_costs_nothing_until_it_is_computed():
    endless = xr.DataArray(dask.array.ones(10**10, chunks=10**7), dims="time")
    lazy = pf.Design([pf.RunningMean(5)], 1).filter(endless)
    np.testing.assert_allclose(lazy[:3], 1)


STEPS = [
    pf.Keep("2024-02-01", "2024-03-01"),
    pf.Blank([["2024-02-01", "2024-02-03"]]),
    pf.Shift("2024-03-01"),
    pf.Reject(above=130, stuck=5, widen=2),
    pf.Fill("line", 10),
    pf.Aggregate("day", "mean"),
    pf.Scale(2, unit="m"),
    pf.Resample(6),
    pf.Integral(),
    pf.Derivative(),
    pf.Despike(7, 3),
    *(SERIES_TYPES[name].suggest("lowpass", (1.0,), 24) for name in ("median", "detrend", "envelope", "fourier")),
    pf.Baseline(1e6),
    pf.ExponentialAverage(0.3),
]


@pytest.mark.parametrize("step", STEPS, ids=lambda step: step.type)
def test_each_step_rechunks_as_it_needs(dated, step):
    dated[1998:2003, 0] = np.nan
    dated[3997:4004, 1] = 100
    check(pf.Design([step], 24, "day").filter, dated, {"time": 2000})


@pytest.mark.parametrize("rows", [np.r_[:3000, 3100:6000], np.arange(6000)[::-1]], ids=["missing", "backward"])
def test_the_labels_count(dated, rows):
    check(pf.Design([pf.Butterworth("lowpass", 2, zero_phase=False)], 24, "day").filter, dated[rows], {"time": 2000})


@pytest.mark.parametrize("last", [[], [pf.Resample(6)], [pf.Keep("2024-02-01", "2024-03-01")]], ids=len)
def test_a_dataset_with_flags_an_angle_and_a_stage_for_one_variable(dated, last):
    wind = (dated * 20 % 360).assign_attrs(units="degrees")
    flag = xr.ones_like(dated[:, 0], int).drop_vars("channel")
    dataset = xr.Dataset({"level": dated, "wind direction": wind, "flag": flag, "site": ("channel", [1.0, 2, 3])})
    design = pf.Design([pf.Scale(2, channels=["level"]), pf.RunningMean(5), *last], 24, "day")
    check(design.filter, dataset, {"time": 2000})


@pytest.mark.parametrize("chunks", [{"time": 1}, {"time": 2, "lat": 10, "lon": 20}])
@pytest.mark.parametrize(
    "stage", [pf.TanhRadial("lowpass", 1 / 60, 1 / 120), pf.GridDerivative("x")], ids=["tanh", "x"]
)
def test_a_stack_of_maps(maps, stage, chunks):
    assert check(pf.GridDesign([stage], 10, "km").filter, maps, chunks).data.npartitions > 1


def test_one_line_filters_stay_lazy(dated, maps):
    check(lambda each: pf.lowpass(each, "2 days"), dated, {"time": 2000})
    check(lambda each: pf.highpass(each, "80 km"), maps, {"time": 1})


def test_what_cannot_work_is_refused_at_once(dated):
    with dask.config.set(scheduler=refuse_to_compute), pytest.raises(pf.DesignError, match="Nyquist"):
        pf.Design([pf.Tanh("lowpass", 100, 10)], 1000, "day").filter(dated.chunk(time=2000))


def test_on_a_cluster_of_two_processes(data, maps):
    recursive = pf.Design([pf.Butterworth("lowpass", 20, 4, zero_phase=False)], 250, edges="zero")
    radial = pf.GridDesign([pf.TanhRadial("lowpass", 1 / 60, 1 / 120)], 10, "km")
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(2, processes=True, **options) as cluster, Client(cluster) as client:
        assert len(client.nthreads()) == 2
        series, stack = dask.compute(recursive.filter(data.chunk(time=3000)), radial.filter(maps.chunk(time=1)))
    expected = signal.sosfilt(signal.butter(4, 20, fs=250, output="sos"), data.values, axis=0)
    np.testing.assert_allclose(series, expected, rtol=0, atol=1e-9)
    xr.testing.assert_allclose(stack, radial.filter(maps), rtol=0, atol=1e-9)
