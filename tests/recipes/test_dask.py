"""The xarray and Dask recipe, taken from the manual itself so that the two cannot drift apart."""

import re
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import pyfilters as pf

CHAINS = {
    "weights": [pf.Tanh("bandpass", [5, 40], [3, 10])],
    "two passes": [pf.Butterworth("highpass", 8)],
    "mixed": [pf.PoleZeroNotch([50], 0.9, zero_phase=False), pf.RunningMean(8)],
}


@pytest.fixture(scope="module")
def filter_lazily():
    manual = (Path(__file__).parents[2] / "docs" / "library.md").read_text(encoding="utf-8")
    (block,) = (block for block in re.findall(r"```python\n(.*?)```", manual, re.S) if "def filter_lazily" in block)
    namespace = {"np": np}
    exec(block, namespace)
    return namespace["filter_lazily"]


@pytest.fixture
def data():
    values = 100 + np.random.default_rng(0).standard_normal((12_007, 3)).cumsum(axis=0)
    return xr.DataArray(values, dims=("time", "channel"), coords={"channel": list("abc")}, attrs={"units": "mV"})


@pytest.mark.parametrize("chunks", [{"channel": 1}, {"time": 3000}, {"time": 4000, "channel": 2}, {"time": 100}])
@pytest.mark.parametrize("chain", CHAINS)
def test_chunks_equal_the_whole(filter_lazily, data, chain, chunks):
    design = pf.Design(CHAINS[chain], 250)
    lazy = filter_lazily(design, data.chunk(chunks))
    assert lazy.chunks is not None and len(lazy.data.to_delayed().ravel()) > 1
    xr.testing.assert_allclose(lazy.compute(), data.copy(data=design.apply(data.values, axis=0)), rtol=0, atol=1e-9)
    assert lazy.attrs == data.attrs


@pytest.mark.parametrize("edges", ["predict", "mirror", "odd", "hold", "zero", "drop"])
def test_gaps_on_the_seams_and_every_kind_of_end(filter_lazily, data, edges):
    data[2999:3001, 0] = data[5900:6300, 1] = data[9040:9500, 2] = np.nan
    design = pf.Design(CHAINS["two passes"], 250, edges=edges)
    result = filter_lazily(design, data.chunk({"time": 3000}))
    np.testing.assert_allclose(result, design.apply(data.values, axis=0), rtol=0, atol=1e-9)


def test_integers_and_a_record_shorter_than_the_overlap(filter_lazily, data):
    design, short = pf.Design(CHAINS["two passes"], 250), data[:400].astype(np.int16)
    assert design.overlap > 400
    np.testing.assert_allclose(filter_lazily(design, short.chunk({"time": 50})), design.apply(short, axis=0), atol=1e-9)
