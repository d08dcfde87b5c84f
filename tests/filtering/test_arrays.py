import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

import pyfilters as pf
from pyfilters._progress import watch_progress
from pyfilters.filtering._convolution import _block_size

DESIGN = pf.Design([pf.Tanh("lowpass", 0.1, 0.05), pf.Butterworth("highpass", 0.05, 2)], 1)
pytestmark = pytest.mark.filterwarnings("ignore:The ends affect")


@pytest.mark.parametrize("axis", [0, 1, 2, -1])
def test_any_axis_filters_each_record_on_its_own(axis):
    generator = np.random.default_rng(0)
    values = generator.normal(size=(2, 40, 3)) * 10.0 ** generator.integers(-3, 3, (2, 1, 3))
    values[generator.random(values.shape) < 0.03] = np.nan
    values[1, :, 2] = np.nan
    before = values.copy()
    np.testing.assert_allclose(
        DESIGN.apply(values, axis), np.apply_along_axis(DESIGN.apply, axis, values), rtol=1e-6, atol=1e-9
    )
    np.testing.assert_array_equal(values, before)


@pytest.mark.parametrize("numtaps", [3, 11, 13, 101, 1001, 9001])
@pytest.mark.parametrize("shape", [(100_003,), (3, 30_000)])
def test_blocked_convolution_matches_scipy(numtaps, shape):
    generator = np.random.default_rng(numtaps)
    values, taps = generator.normal(size=shape), generator.normal(size=numtaps)
    expected = signal.fftconvolve(np.atleast_2d(values), taps[None], "same").reshape(shape)
    design = pf.Design([pf.Coefficients(taps, centered=True)], 1)
    np.testing.assert_allclose(design.apply(values, edges="zero"), expected, atol=1e-10)


@given(st.integers(12, 300), st.integers(2, 9), st.integers(-2, 2))
def test_no_sample_is_lost_where_blocks_meet_the_end_of_the_record(numtaps, blocks, offset):
    generator = np.random.default_rng(numtaps)
    length = blocks * (_block_size(numtaps) - numtaps + 1) + offset
    values, taps = generator.normal(size=(2, length)), generator.normal(size=numtaps)
    result = pf.Design([pf.Coefficients(taps)], 1).apply(values, edges="zero")
    np.testing.assert_allclose(result, signal.lfilter(taps, 1, values), atol=1e-10)


@pytest.mark.parametrize("kind", [np.uint16, np.int8, np.float32, object])
def test_other_number_types_act_as_floats(kind):
    values = np.r_[0, np.full(200, 100)]
    output = DESIGN.apply(values.astype(kind))
    assert output.dtype == np.float64
    np.testing.assert_array_equal(output, DESIGN.apply(values.astype(float)))


@pytest.mark.parametrize("shape", [(0,), (0, 5), (5, 0)])
def test_empty_arrays_stay_empty(shape):
    assert DESIGN.apply(np.empty(shape), 0).shape == DESIGN.affected(np.empty(shape)).shape == shape


@pytest.mark.parametrize(
    ("values", "axis", "words"),
    [
        ([1j, 2], 0, "complex"),
        (["a"], 0, "text"),
        ([[1], [1, 2]], 0, "real numbers"),
        (3, 0, "single number"),
        ([1, 2], 1, "no axis 1"),
        ([1e308, -1e308] * 99, 0, "too large"),
    ],
)
def test_what_cannot_be_filtered_is_refused(values, axis, words):
    with pytest.raises(pf.FilterError, match=words):
        DESIGN.apply(values, axis)


@pytest.mark.parametrize("edges", ["predict", "odd", "zero"])
@pytest.mark.parametrize("route", ["convolution", "spectrum"])
def test_chunks_with_the_stated_overlap_equal_the_whole(edges, route):
    generator = np.random.default_rng(0)
    values = np.cumsum(generator.normal(size=12_000))
    values[generator.integers(0, len(values), 30)] = values[5990:6050] = np.nan
    design = pf.Design(DESIGN.stages, 1, edges=edges, route=route)
    whole, overlap = design.apply(values), design.overlap
    for start in range(0, len(values), 1500):
        first = max(start - overlap, 0)
        chunk = design.apply(values[first : start + 1500 + overlap])[start - first :][:1500]
        np.testing.assert_allclose(chunk, whole[start : start + 1500], atol=1e-9)


def test_no_overlap_is_stated_where_none_would_do():
    for design in (pf.Design([pf.FourierMethod("lowpass", 0.1)], 1), pf.Design([], 1, edges="periodic")):
        with pytest.raises(pf.DesignError, match="whole record"):
            _ = design.overlap


@pytest.mark.parametrize(("stage", "length"), [(DESIGN.stages[0], 10**6), (pf.PoleZeroNotch([0.1], 1 - 1e-14), 1000)])
def test_memory_follows_the_record_and_not_the_filters_ringing(stage, length):
    values = np.ones(length)
    tracemalloc.start()
    pf.Design([stage], 1).apply(values)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 16e6


def test_long_work_reports_progress_and_can_be_cancelled():
    def cancel(task, fraction):
        if task == "Filtering" and fraction > 0.1:
            raise KeyboardInterrupt

    with watch_progress(cancel), pytest.raises(KeyboardInterrupt):
        DESIGN.apply(np.zeros(3_000_000))


def test_a_table_filtered_across_its_channels_is_told_of_the_axis():
    with pytest.warns(pf.FilterWarning, match="axis of 500 samples"):
        pf.Design([pf.RunningMean(5)], 1).apply(np.ones((500, 2)))


def test_a_series_in_place_of_an_array_is_pointed_to_apply_series():
    series = pf.Series.from_arrays({"a": np.ones(20)}, 1, "s")
    for values in (series, series.channels):
        with pytest.raises(pf.FilterError, match="apply_series"):
            pf.Design([], 1).apply(values)
