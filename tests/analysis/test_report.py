import numpy as np
import pytest
from scipy import signal

import pyfilters as pf
from pyfilters.analysis import plain_method, summary_line


def report(stage, fs=1000, **settings):
    return pf.Design([stage], fs, "s", **settings).report()


def test_a_band_pass_of_order_four_has_eight_poles_and_the_gain_of_both_passes():
    measured = report(pf.Butterworth("bandpass", [20, 80], 4))
    assert measured.poles == 8
    assert measured.gains == pytest.approx([0.5, 0.5])
    assert measured.minus_6_db == pytest.approx([20, 80])
    assert dict(measured.figures)["Gain at 20 Hz"] == "0.5 (−6.02 dB)"
    assert all("8 poles" in text for text in (measured.summary, measured.methods, dict(measured.figures)["Size"]))


def test_a_narrow_band_at_an_audio_rate_is_stable_and_drawn_right():
    design = pf.Design([pf.Butterworth("bandpass", [49, 51], 5, zero_phase=False)], 44_000)
    frequencies = pf.frequency_grid(design)
    warped, (low, high) = np.tan(np.pi * frequencies[1:-1] / 44_000), np.tan(np.pi * np.array([49, 51]) / 44_000)
    expected = (1 + ((warped**2 - low * high) / (warped * (high - low))) ** 10) ** -0.5
    np.testing.assert_allclose(np.abs(design.response(frequencies[1:-1])), expected, atol=1e-8)
    assert np.count_nonzero(expected > 0.5) > 20
    measured = design.report()
    assert measured.stable and measured.minus_3_db == pytest.approx([49, 51])


@pytest.mark.parametrize("order", [4, 5])
@pytest.mark.parametrize("passes", [1, 2])
@pytest.mark.parametrize(("band", "cutoff"), [("lowpass", 2), ("highpass", 100), ("bandstop", [100, 200])])
def test_ripple_and_attenuation_are_those_designed(order, passes, band, cutoff):
    measured = report(pf.Elliptic(band, cutoff, order, 0.7, 45, zero_phase=passes == 2))
    assert (measured.ripple_db, measured.attenuation_db) == pytest.approx((0.7 * passes, 45 * passes), abs=2e-3)


def test_a_butterworth_filter_falls_six_decibels_an_octave_for_each_pole():
    measured = report(pf.Butterworth("lowpass", 2, 4, zero_phase=False))
    assert measured.slopes_db_per_octave == pytest.approx([24.08], abs=0.05)
    assert (measured.ripple_db, measured.attenuation_db) == (0, None)


@pytest.mark.parametrize(("order", "settling"), [(4, 9), (9, 20)])
def test_settling_overshoot_and_delay_at_half_nyquist(order, settling):
    measured = report(pf.Butterworth("lowpass", 250, order, zero_phase=False))
    b, a = signal.butter(order, 0.5)
    assert measured.settling == settling
    assert measured.overshoot == pytest.approx(signal.lfilter(b, a, np.ones(200)).max() - 1)
    assert measured.delay == pytest.approx(signal.group_delay((b, a), [0])[1][0], abs=0.01)


def test_a_high_pass_overshoots_as_its_complement_does():
    low, high = (report(pf.Tanh(band, 50, 10)).overshoot for band in ("lowpass", "highpass"))
    assert high == pytest.approx(low) and low > 0.05


def test_a_long_running_mean_has_the_side_lobe_of_a_sinc():
    measured = report(pf.RunningMean(1001))
    assert (measured.weights, measured.reach, measured.overshoot) == (1001, (500, 500), 0)
    assert measured.attenuation_db == pytest.approx(13.26, abs=0.01)


def test_the_width_of_a_notch_is_measured():
    measured = report(pf.SechNotch([60], c=6.7))
    assert np.ptp(measured.minus_6_db) == pytest.approx(0.26687 * 6.7, rel=1e-3)
    assert np.ptp(measured.minus_3_db) == pytest.approx(0.38480 * 6.7, rel=1e-3)


def test_decibels_are_relative_to_a_peak_that_is_far_from_one():
    measured = report(pf.Coefficients([1], [1, -0.95]))
    assert dict(measured.figures)["Peak gain"].startswith("20;")
    assert measured.minus_3_db == pytest.approx([1000 * np.arccos(1 - 0.05**2 / 1.9) / (2 * np.pi)])


def test_the_methods_paragraph_covers_the_chain_and_cites_each_paper_once():
    stages = [
        pf.Tanh("lowpass", 40, 5),
        pf.Tanh("highpass", 5, 2),
        pf.SechNotch([50], 2),
        pf.RunningMean(9, muted=True),
    ]
    design = pf.Design(stages, 250, "s", edges="mirror", precision=16)
    paragraph, *citations = design.report().methods.split("\n\n")
    for phrase in ("250 Hz", "cutoff 40 Hz", "sech notch", f"{len(design.taps):,} weights", "mirroring", "16 bits"):
        assert phrase in paragraph
    assert "running mean" not in paragraph
    assert [citation.split(",")[0] for citation in citations] == ["Başokur", "Pekşen"]


@pytest.mark.parametrize("a", [[1, -1.05], [1, -1], [1, 0, 1]])
def test_an_unstable_filter_is_reported_as_such(a):
    measured = report(pf.Coefficients([1], a))
    assert not measured.stable and measured.settling is None
    assert measured.summary.startswith("Unstable") and "unstable" in measured.methods


def test_filters_that_do_nothing_or_pass_nothing():
    assert "not filtered" in str(pf.Design([], 1).report())
    assert report(pf.Coefficients([0.0])).minus_3_db == ()


def test_the_summary_line():
    design = pf.Design([pf.WindowedSinc("lowpass", 0.5, 121, "lanczos")], 12, "year")
    gain = abs(signal.freqz(design.taps, worN=[0.5], fs=12)[1][0])
    assert summary_line(design) == f"Gain {gain:.4g} at 0.5 cycles/year · 121 weights · ends affect 60 samples each"


def test_an_unstable_filter_is_not_said_to_have_filtered():
    design = pf.Design([pf.Coefficients([1], [1, -1.05])], 1000, "s")
    for text in design.report().methods, plain_method(design):
        assert text.startswith("The data were not filtered") and "were filtered" not in text


def test_a_filter_that_makes_up_for_two_passes_says_where_each_cuts():
    design = pf.Design([pf.Butterworth("lowpass", 6, 2, compensate=True)], 1000, "s")
    frequencies, gain = signal.sosfreqz(design.sos, np.linspace(7, 8, 10_001), fs=1000)
    corner = frequencies[np.argmin(np.abs(np.abs(gain) - 0.5**0.5))]
    assert f"each pass of the low-pass is 3 dB down at {corner:.4g} Hz" in design.report().methods


def test_each_channels_chain_and_repairs_are_reported_under_its_name():
    level = np.arange(200.0)
    level[[20, 21, 90]] = 999
    level[150:] += 40
    series = pf.Series.from_arrays({"level": level, "flow": np.sin(np.arange(200)), "rain": np.ones(200)}, 1)
    own = {"channels": ["level"]}
    stages = [pf.Blank([(50, 59)], **own), pf.Despike(9, 5, **own), pf.Shift(150, 40, **own)]
    design = pf.Design([*stages, pf.RunningMean(5, channels=["flow"])], 1, "s")
    measured = design.report(series)
    assert measured.replaced == 3
    for phrase in (
        "“flow”: filtered with a centred running mean of 5 samples.",
        "“rain”: left unchanged.",
        "2 spikes in level, with 3 of 200 samples",
        "1 bad stretch in level, with 10 of 200 samples",
        "1 jump in level, of 40",
    ):
        assert phrase in measured.methods.replace('"', "“").replace("“:", "”:")
    assert [text for label, text in measured.figures if "flow" in label and label.endswith("Size")] == ["5 weights"]
    assert "any other channel" in design.report().methods.lower()
    assert plain_method(design, list(series.channels)).count("; ") == 2


@pytest.mark.parametrize("step", [pf.Keep(1, 50), pf.Aggregate("min"), pf.Baseline(), pf.Fill("line", 3), pf.Scale(2)])
def test_a_step_that_assumes_nothing_beyond_the_ends_is_not_said_to(step):
    methods = pf.Design([step], 1, "s").report().methods
    assert step.describe("s") in methods
    assert not any(words in methods for words in ("forecast", "0 samples", "left blank in the result", "phase"))
