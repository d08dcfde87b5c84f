import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

import pyfilters as pf

BANDS = ("lowpass", "highpass", "bandpass", "bandstop")
FAMILIES = {
    "butter": (pf.Butterworth, {}),
    "cheby1": (pf.Chebyshev1, {"ripple_db": 1}),
    "cheby2": (pf.Chebyshev2, {"attenuation_db": 60}),
    "ellip": (pf.Elliptic, {"ripple_db": 1, "attenuation_db": 60}),
    "bessel_mag": (pf.Bessel, {}),
}
pytestmark = pytest.mark.filterwarnings("ignore:The ends affect", "ignore::scipy.signal.BadCoefficients")


def causal(name, band, cutoff, order, **options):
    family, figures = FAMILIES[name]
    return pf.Design([family(band, cutoff, order, zero_phase=False, **figures, **options)], 1)


def theirs(name, band, cutoff, order, **options):
    return signal.iirfilter(order, cutoff, 1, 60, band, ftype=name, output="zpk", **options)


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("band", BANDS)
def test_response_and_output_match_scipy_over_orders_and_widths(name, band):
    generator = np.random.default_rng([len(name), BANDS.index(band)])
    values = generator.normal(size=3000)
    for order in (1, 2, 3, 5, 8, 11):
        low = 10 ** generator.uniform(-2.5, -0.4)
        cutoff = low if band in BANDS[:2] else [low, min(low * (1 + 10 ** generator.uniform(-2, 1)), 0.49)]
        design = causal(name, band, cutoff, order)
        f = np.r_[np.linspace(0, 0.5, 100), np.linspace(0.9 * low, 1.02 * np.max(cutoff), 200)]
        expected = signal.freqz_zpk(*theirs(name, band, cutoff, order, fs=1), f, fs=1)[1]
        np.testing.assert_allclose(design.response(f), expected, atol=1e-9)
        output = signal.sosfilt(design.sos, values)
        np.testing.assert_allclose(design.apply(values, edges="zero"), output, atol=1e-9 * np.ptp(output), rtol=0)


def test_the_highest_order_neither_underflows_nor_loses_its_shape():
    design = causal("butter", "bandpass", (0.001, 0.0011), 64)
    np.testing.assert_allclose(np.abs(design.response([0.001, 0.00105, 0.0011])), [0.5**0.5, 1, 0.5**0.5], atol=1e-7)


@pytest.mark.parametrize("name", ["butter", "cheby1", "cheby2", "ellip"])
@pytest.mark.parametrize(
    ("mapping", "method"), [("impulse", "impulse"), ("backward", "backward_diff"), ("forward", "euler")]
)
def test_other_mappings_match_cont2discrete(name, mapping, method):
    f = np.linspace(0.001, 0.5, 100)
    for band in BANDS[::2] if mapping == "impulse" else BANDS:
        for order in (1, 3) if name in ("cheby2", "ellip") else (1, 2, 3):
            cutoff = np.array(0.04 if band in BANDS[:2] else [0.06, 0.15])
            analog = signal.zpk2tf(*theirs(name, band, 2 * np.pi * cutoff, order, analog=True))
            b, a, _ = signal.cont2discrete(analog, 1, method)
            expected = signal.freqz(b.ravel(), a, f, fs=1)[1]
            ours = causal(name, band, cutoff, order, mapping=mapping).response(f)
            np.testing.assert_allclose(ours, expected, atol=1e-9, rtol=1e-8)


@pytest.mark.parametrize(("name", "order"), [("butter", 12), ("cheby1", 8), ("cheby2", 7), ("ellip", 9)])
@pytest.mark.parametrize(
    ("band", "cutoff"), [("lowpass", 0.003), ("bandpass", [0.01, 0.011]), ("bandpass", [0.02, 0.3])]
)
def test_impulse_invariance_samples_the_analog_impulse_response_at_high_order(name, order, band, cutoff):
    zeros, poles, gain = theirs(name, band, 2 * np.pi * np.array(cutoff), order, analog=True)
    residues = [gain * np.prod(pole - zeros) / np.prod(pole - np.delete(poles, k)) for k, pole in enumerate(poles)]
    expected = (np.exp(np.outer(np.arange(5000), poles)) @ residues).real
    ours = signal.sosfilt(causal(name, band, cutoff, order, mapping="impulse").sos, np.eye(1, 5000)[0])
    np.testing.assert_allclose(ours, expected, atol=1e-8 * np.abs(expected).max())


@pytest.mark.parametrize(("name", "band"), [("butter", "highpass"), ("butter", "bandstop"), ("ellip", "lowpass")])
def test_impulse_invariance_refuses_what_would_alias(name, band):
    with pytest.raises(pf.DesignError, match="aliases"):
        causal(name, band, (0.1, 0.2) if band == "bandstop" else 0.1, 4, mapping="impulse")


def test_an_unstable_forward_difference_is_shown_but_not_applied():
    design = causal("butter", "lowpass", 0.3, 4, mapping="forward")
    assert not design.stable
    assert design.response(0) == pytest.approx(1)
    with pytest.raises(pf.UnstableError, match=r"radius 1\.76.*bilinear"):
        design.apply(np.ones(10))


def test_butterworth_at_half_nyquist_has_the_textbook_coefficients_and_settling():
    b, a = signal.sos2tf(causal("butter", "lowpass", 0.25, 4).sos)
    np.testing.assert_allclose(b, [0.0940, 0.3759, 0.5639, 0.3759, 0.0940], atol=5e-5)
    np.testing.assert_allclose(a, [1, 0, 0.4860, 0, 0.0177], atol=5e-5)
    for order, last in [(4, 9), (9, 20)]:
        impulse = np.abs(causal("butter", "lowpass", 0.25, order).apply(np.eye(1, 99)[0], edges="zero"))
        assert np.flatnonzero(impulse > 0.05 * impulse.max())[-1] + 1 == last


def test_two_passes_square_the_gain_unless_compensated():
    assert pf.Design([pf.Butterworth("lowpass", 50, 2)], 300).response(50) == pytest.approx(0.5)
    compensated = pf.Design([pf.Butterworth("lowpass", 50, 2, compensate=True)], 300)
    np.testing.assert_allclose(compensated.sos, signal.butter(2, 59.569, fs=300, output="sos"), atol=2e-5)


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("band", BANDS)
def test_compensation_restores_the_one_pass_gain_at_every_cutoff(name, band):
    cutoff = 0.1 if band in BANDS[:2] else (0.1, 0.2)
    family, figures = FAMILIES[name]
    twice = pf.Design([family(band, cutoff, 3, compensate=True, **figures)], 1)
    np.testing.assert_allclose(twice.response(cutoff), np.abs(causal(name, band, cutoff, 3).response(cutoff)))


def test_a_narrow_band_at_an_audio_rate_is_stable_and_right():
    design = pf.Design([pf.Butterworth("bandpass", (49, 51), 5)], 44_000)
    assert design.stable
    np.testing.assert_allclose(design.response([45, 49, 50, 51]), [0, 0.5, 1, 0.5], atol=1e-6)


def test_a_band_pass_of_order_four_has_eight_poles():
    stage = pf.Butterworth("bandpass", (5, 20), 4)
    assert len(pf.Design([stage], 100).sos) == 4
    assert "8 poles" in stage.describe("s")


def test_own_coefficients_follow_scipys_signs():
    output = pf.Design([pf.Coefficients([1], [1, -0.95])], 1).apply(np.eye(1, 5)[0], edges="zero")
    np.testing.assert_allclose(output, [1, 0.95, 0.9025, 0.8574, 0.8145], atol=5e-5)


@pytest.mark.parametrize(
    ("b", "a"),
    [
        signal.cheby1(7, 1, 0.3),
        ([0, 0, 0, -2, 1], [4, -1, 0.5]),
        ([1, 2, 3], [2, 0]),
        ([1], np.poly([0.9] * 5)),
        ([0], [1, 0.5]),
    ],
)
def test_own_coefficients_match_lfilter(b, a):
    values = np.random.default_rng(0).normal(size=2000)
    expected = signal.lfilter(b, a, values)
    ours = pf.Design([pf.Coefficients(b, a)], 1).apply(values, edges="zero")
    np.testing.assert_allclose(ours, expected, atol=1e-9 * np.ptp(expected))


def test_own_weights_can_be_centred_or_run_both_ways():
    assert pf.Design([pf.Coefficients([1, 2, 1])], 1).delay == 1
    assert pf.Design([pf.Coefficients([1, 2, 1], centered=True)], 1).zero_phase
    np.testing.assert_array_equal(pf.Design([pf.Coefficients([1, 2], zero_phase=True)], 1).taps, [2, 5, 2])


def test_sections_and_roots_match_scipy_and_conjugates_follow():
    zeros, poles, gain = signal.ellip(5, 1, 40, 0.3, output="zpk")
    f = np.linspace(0, 0.5, 50)
    for stage in [
        pf.Sections(3 * signal.zpk2sos(zeros, poles, gain)),
        pf.PolesZeros(zeros, poles, gain),
        pf.PolesZeros(zeros[zeros.imag <= 0], poles[poles.imag >= 0], gain),
    ]:
        np.testing.assert_allclose(
            pf.Design([stage], 1).response(f), signal.freqz_zpk(zeros, poles, gain, f, fs=1)[1], atol=1e-12
        )


@pytest.mark.parametrize(
    "stage", [pf.Coefficients([1], [1, -1]), pf.PolesZeros([], [0.8 + 0.8j]), pf.PoleZeroNotch([0.1], 1)]
)
def test_poles_on_or_outside_the_circle_are_unstable(stage):
    with pytest.raises(pf.UnstableError, match="not inside the unit circle"):
        pf.Design([stage], 1).apply([1, 2, 3])


def test_only_the_optimisers_need_scipy():
    script = """
import sys
sys.modules["scipy"] = None
import pyfilters as pf
from pyfilters.stages._registry import STAGE_TYPES
for name, family in STAGE_TYPES.items():
    try:
        pf.Design([family.suggest("lowpass", (0.1,), 1)], 1).apply(range(999))
    except pf.DesignError as error:
        print(name, isinstance(error.__cause__, ModuleNotFoundError), "pyfilters[scipy]" in str(error))
"""
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=Path(pf.__file__).parents[1], text=True)
    assert printed.splitlines() == [f"{name} True True" for name in ("bessel", "equiripple", "least_squares")]
