import numpy as np
import pytest
from scipy import signal

import pyfilters as pf
from pyfilters.stages._registry import STAGE_TYPES

CAUSAL = pf.Elliptic("bandpass", [40, 90], 3, zero_phase=False)


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize(
    "stage",
    [
        pf.SechNotch([60], width=0.01),
        pf.PoleZeroNotch([20], 1 - np.pi * 1e-5, harmonics=3, zero_phase=False),
        pf.Butterworth("bandstop", [59.995, 60.005], 2),
        pf.Coefficients(*signal.iirnotch(60, 6000, fs=1000)),
        pf.Coefficients(pf.Design([pf.SechNotch([60], width=0.3)], 1000).taps),
    ],
    ids=lambda stage: stage.type,
)
def test_a_narrow_notch_is_drawn_to_its_full_depth_with_its_walls(stage, log):
    design = pf.Design([stage], 1000)
    frequencies = pf.frequency_grid(design, log=log)
    gains = np.abs(design.response(frequencies))[np.abs(frequencies - 60) < 1]
    assert gains.min() < 1e-6
    assert np.count_nonzero((gains > 0.1) & (gains < 0.9)) >= 4
    assert len(frequencies) < 2000


def test_the_nulls_of_a_running_mean_are_all_drawn():
    design = pf.Design([pf.RunningMean(11)], 11)
    frequencies = pf.frequency_grid(design)
    np.testing.assert_allclose(frequencies[np.abs(design.response(frequencies)) < 1e-10], [1, 2, 3, 4, 5])


def test_the_grid_keeps_to_its_range():
    design = pf.Design([pf.Tanh("highpass", 0.05, 0.02)], 1000)
    assert pf.frequency_grid(design, low=3, high=7)[[0, -1]] == pytest.approx([3, 7])
    assert 0 < pf.frequency_grid(design, log=True)[0] < 0.01
    with pytest.raises(pf.FilterError, match="below the highest"):
        pf.frequency_grid(design, low=600)


@pytest.mark.parametrize(
    ("stages", "b", "a"),
    [
        ([CAUSAL], *signal.ellip(3, 0.5, 40, [40, 90], "bandpass", fs=500)),
        ([pf.Coefficients([0, 0, 1, 0.5], [1, -0.9])], [0, 0, 1, 0.5], [1, -0.9]),
        ([pf.Coefficients([1, 0.7, -0.2, 0.1])], [1, 0.7, -0.2, 0.1], [1]),
        ([pf.FirstDifference(), pf.Tanh("lowpass", 50, 10), pf.Butterworth("lowpass", 30)], [1, -1], [1]),
    ],
)
def test_group_delay_is_scipys(stages, b, a):
    frequencies = np.linspace(3, 240, 80)
    expected = signal.group_delay((b, a), frequencies, fs=500)[1]
    np.testing.assert_allclose(pf.group_delay(pf.Design(stages, 500), frequencies), expected, atol=1e-6)


def test_group_delay_is_smooth_through_a_null():
    design = pf.Design([pf.PoleZeroNotch([60], 0.99, zero_phase=False)], 250)
    assert pf.group_delay(design, [60 - 1e-7, 60, 60 + 1e-7]) == pytest.approx([99.5] * 3, abs=0.1)


@pytest.mark.parametrize(
    "stages",
    [[], [CAUSAL], [pf.Butterworth("lowpass", 20)], [pf.TwoPointMean(), CAUSAL, pf.Tanh("highpass", 50, 10)]],
)
def test_impulse_and_step_responses_are_what_apply_gives(stages):
    design = pf.Design(stages, 500)
    impulse = signal.unit_impulse(8001, "mid")
    for response, values in ((pf.impulse_response, impulse), (pf.step_response, np.cumsum(impulse))):
        offsets, shown = response(design)
        np.testing.assert_allclose(shown, design.apply(values, edges="hold")[4000 + offsets], atol=1e-10)
    assert np.abs(pf.impulse_response(design)[1]).sum() > 0.995 * np.abs(design.apply(impulse, edges="zero")).sum()


def test_the_fourier_method_has_the_ideal_filters_impulse_response():
    offsets, values = pf.impulse_response(pf.Design([pf.FourierMethod("lowpass", 0.11)], 1))
    np.testing.assert_allclose(values, 0.22 * np.sinc(0.22 * offsets), atol=2e-3)


@pytest.mark.parametrize("pole", [0.95, 1.0, 1.05, 50.0])
def test_one_pole_responds_with_its_powers_even_if_unstable(pole):
    offsets, values = pf.impulse_response(pf.Design([pf.Coefficients([1], [1, -pole])], 1))
    np.testing.assert_allclose(values, np.where(offsets < 0, 0, pole**offsets), atol=1e-12)
    assert offsets[-1] > 30


def test_poles_and_zeros_are_scipys():
    poles, zeros = pf.poles_and_zeros(pf.Design([CAUSAL], 500))
    expected_zeros, expected_poles, _ = signal.ellip(3, 0.5, 40, [40, 90], "bandpass", fs=500, output="zpk")
    for found, expected in ((poles, expected_poles), (zeros, expected_zeros)):
        assert len(found) == len(expected)
        assert np.abs(found[:, None] - expected).min(axis=0).max() < 1e-9


def test_repeated_zeros_stay_together():
    for stage, count in ((pf.Binomial(8), 16), (pf.Butterworth("lowpass", 0.1, 5), 5)):
        np.testing.assert_allclose(pf.poles_and_zeros(pf.Design([stage], 1))[1], [-1] * count, atol=1e-12)


@pytest.mark.parametrize("band", ["lowpass", "highpass"])
def test_the_zeros_of_symmetric_weights_multiply_back_to_their_response(band):
    design = pf.Design([pf.Tanh(band, 0.1, 0.04)], 1)
    zeros, f = pf.poles_and_zeros(design)[1], np.linspace(0, 0.5, 40)
    product = design.taps[0] * np.prod(np.exp(2j * np.pi * f)[:, None] - zeros, axis=1)
    np.testing.assert_allclose(np.abs(product), np.abs(design.response(f)), atol=1e-8)


def test_zeros_of_weights_are_found_unless_there_are_too_many():
    poles, zeros = pf.poles_and_zeros(pf.Design([pf.RunningMean(7)], 1))
    assert len(poles) == 0 and len(zeros) == 6
    np.testing.assert_allclose(zeros**7, 1)
    assert pf.poles_and_zeros(pf.Design([pf.RunningMean(1001)], 1))[1] is None


@pytest.mark.parametrize("band", ["lowpass", "highpass", "bandpass", "bandstop"])
@pytest.mark.parametrize("family", STAGE_TYPES.values(), ids=STAGE_TYPES)
def test_every_stage_has_every_view(family, band):
    design = pf.Design([family.suggest(band, (20.0, 40.0), 200.0)], 200)
    frequencies = pf.frequency_grid(design)
    assert np.all(np.diff(frequencies) > 0)
    assert np.isfinite(pf.group_delay(design, frequencies)).mean() > 0.9
    assert pf.step_response(design)[1][-1] == pytest.approx(design.response(0).real, abs=0.05)
    assert "nan" not in str(design.report()).split()
