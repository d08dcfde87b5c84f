import re
import sys
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import pyfilters as pf
from pyfilters.analysis._least_order import recursive_trials

FS = 500
SCHEMES = [
    pf.Tolerance("lowpass", 40, 60, 0.5, 60),
    pf.Tolerance("highpass", 200, 170, 0.01, 30),
    pf.Tolerance("bandpass", [60, 100], [45, 140], 1, 50),
    pf.Tolerance("bandstop", [30, 75], [49, 51], 0.1, 40),
]
ORACLES = {
    pf.Butterworth: signal.buttord,
    pf.Chebyshev1: signal.cheb1ord,
    pf.Chebyshev2: signal.cheb2ord,
    pf.Elliptic: signal.ellipord,
}
each_scheme = pytest.mark.parametrize("scheme", SCHEMES, ids=lambda scheme: scheme.band)


@cache
def table(scheme):
    return pf.compare_families(scheme, FS, "s")


def scipy_figures(scheme, stage):
    """Ripple and attenuation from SciPy's response of the coefficients."""
    design, bands = pf.Design([stage], FS), scheme.bands(FS)
    levels = {True: [], False: []}
    for low, high, passes in bands:
        f = np.linspace(low, high, 3000)
        if hasattr(stage, "order"):
            gains = np.abs(signal.sosfreqz(design.sos, f, fs=FS)[1]) ** (1 + stage.zero_phase)
        else:
            gains = np.abs(signal.freqz(design.taps, worN=f, fs=FS)[1])
        levels[passes] += [20 * np.log10(pick(gains) + 1e-300) for pick in (np.min, np.max)]
    return np.ptp([0, *levels[True]]), -max(levels[False])


@each_scheme
def test_every_row_meets_the_scheme_and_reports_what_it_measures(scheme):
    assert len(table(scheme)) == 7
    for row in table(scheme):
        ripple_db, attenuation_db = scipy_figures(scheme, row.stage)
        assert ripple_db <= scheme.ripple_db + 1e-6 and attenuation_db >= scheme.attenuation_db - 1e-6, row.title
        assert row.attenuation_db == pytest.approx(attenuation_db, abs=0.01)
        assert ripple_db - 1e-4 <= row.ripple_db <= scheme.ripple_db + 1e-6
        design = pf.Design([row.stage], FS)
        assert (row.delay, row.lost_samples) == (0, np.count_nonzero(design.affected(np.zeros(20_000))))


@each_scheme
def test_weights_are_as_few_as_can_be(scheme):
    tanh, kaiser, equiripple = (row.stage for row in table(scheme)[:3])
    assert equiripple.numtaps <= kaiser.numtaps <= tanh.numtaps
    for stage in (tanh, kaiser, equiripple):
        assert not scheme.is_met_by(pf.Design([replace(stage, numtaps=stage.numtaps - 2)], FS))
    deviation = min((1 - 10 ** (-scheme.ripple_db / 20)) / 2, 10 ** (-scheme.attenuation_db / 20))
    estimate, _ = signal.kaiserord(-20 * np.log10(deviation), np.diff(scheme.edges)[::2].min() / (FS / 2))
    assert kaiser.numtaps <= 1.12 * estimate


@settings(max_examples=40)
@given(
    st.sampled_from(["lowpass", "highpass", "bandpass", "bandstop"]),
    st.lists(st.integers(1, 24), min_size=4, max_size=4, unique=True).map(sorted),
    st.floats(0.05, 3),
    st.floats(20, 60),
    st.sampled_from(list(ORACLES)),
    st.sampled_from([1, 2]),
)
def test_the_order_is_scipys_least(band, steps, ripple_db, attenuation_db, family, passes):
    a, b, c, d = (10.0 * step for step in steps)
    edges = {"lowpass": (a, c), "highpass": (c, a), "bandpass": ([b, c], [a, d]), "bandstop": ([a, d], [b, c])}[band]
    scheme = pf.Tolerance(band, *edges, ripple_db, attenuation_db)
    expected, _ = ORACLES[family](*edges, ripple_db / passes, attenuation_db / passes, fs=FS)
    trials = recursive_trials(family, scheme, FS, zero_phase=passes == 2)
    if expected > 64:
        with pytest.raises(pf.DesignError, match="limit is 64"):
            next(trials)
    else:
        stage = next(stage for stage in trials if scheme.is_met_by(pf.Design([stage], FS)))
        assert stage.order == expected


def test_causal_rows_have_the_delay_and_overshoot_of_one_pass():
    row = pf.compare_families(SCHEMES[0], FS, zero_phase=False)[-1]
    sos = pf.Design([row.stage], FS).sos
    assert row.delay == pytest.approx(signal.group_delay(signal.sos2tf(sos), [0])[1][0], rel=0.2)
    assert row.overshoot == pytest.approx(
        signal.sosfilt(sos, np.ones(5000)).max() / signal.sosfilt(sos, np.ones(5000))[-1] - 1
    )


BANDS = (0, 40), (60, 500)
NARROW = pf.Tolerance("lowpass", 40, 60, 0.5, 60)


def test_an_equiripple_filter_is_as_short_as_scipys():
    taps = signal.remez(121, [0, 40, 60, 500], [1, 0], weight=[1, 29], fs=1000, grid_density=64)
    assert NARROW.is_met_by(pf.Design([pf.Coefficients(taps)], 1000))
    assert pf.compare_families(NARROW, 1000)[2].stage.numtaps == 121


def exported_gains(header, frequencies):
    """From the numbers in a C header alone."""

    def table(name):
        found = re.search(rf"filter_{name}\[.*?\] = {{(.*?)}}", header, re.S)
        return found and np.array(found[1].replace(",", " ").split(), float)

    def scaled(values, name):
        shift = re.search(rf"define FILTER_{name}_SHIFT (-?\d+)", header)
        if shift is None:
            return values.astype(np.float32).astype(float)
        return values * 2.0 ** (int(shift[1]) + 1 - int(re.search(r"typedef int(\d+)_t", header)[1]))

    if table("taps") is not None:
        return np.abs(signal.freqz(scaled(table("taps"), "TAP"), worN=frequencies, fs=1000)[1])
    sos = np.insert(scaled(table("sections"), "SECTION").reshape(-1, 5), 3, 1, axis=1)
    if table("scales") is not None:
        sos[:, :3] *= 2 ** (16 - table("scales"))[:, None]
    return np.abs(signal.sosfreqz(sos, frequencies, fs=1000)[1])


@pytest.mark.parametrize(("precision", "real_time"), [("float32", False), (16, True), (32, False)])
def test_each_row_meets_the_scheme_as_it_is_exported(precision, real_time):
    rows = pf.compare_families(NARROW, 1000, zero_phase=False, precision=precision, real_time=real_time)
    assert rows[-1].size == "order 6" and all(row.stage for row in rows)
    for row in rows:
        design = pf.Design([row.stage], 1000, precision=precision)
        header = pf.export_design(
            design.causal() if real_time else design, "c" if precision == "float32" else "c-fixed"
        )
        passing, stopping = (20 * np.log10(exported_gains(header, np.linspace(*band, 3000)) + 1e-30) for band in BANDS)
        assert np.ptp([0, *passing]) <= 0.5 + 1e-6 and stopping.max() <= -60 + 1e-6, row.title


def test_families_that_cannot_meet_it_say_why():
    rows = {row.title: row for row in pf.compare_families(pf.Tolerance("lowpass", 100, 100.002, 1, 60), FS)}
    assert "limit is 64" in rows["Butterworth"].reason and "weights" in rows["Tanh"].reason
    assert [title for title, row in rows.items() if row.stage] == ["Elliptic"]


def test_without_scipy_only_the_equiripple_row_is_left_out(monkeypatch):
    for name in ("scipy", "scipy.signal"):
        monkeypatch.setitem(sys.modules, name, None)
    (missing,) = (row for row in pf.compare_families(pf.Tolerance("lowpass", 41, 90), FS) if row.stage is None)
    assert missing.title == "Equiripple" and "SciPy" in missing.reason


@each_scheme
def test_the_mask_holds_no_point_of_a_response_that_meets_it(scheme):
    def intrusions(design):
        f = np.linspace(0, FS / 2, 2001)
        level = 20 * np.log10(np.abs(design.response(f)) + 1e-15)
        return sum(
            np.count_nonzero((f >= low) & (f <= high) & (level > bottom + 1e-6) & (level < top - 1e-6))
            for low, high, bottom, top in scheme.mask(FS)
        )

    assert not any(intrusions(pf.Design([row.stage], FS)) for row in table(scheme))
    assert intrusions(pf.Design([], FS))


@pytest.mark.parametrize(
    ("scheme", "message"),
    [
        (("lowpass", 50, 40), "pass band ends below the stop band"),
        (("highpass", 40, 40), "room between"),
        (("bandpass", [10, 20], [12, 30]), "between the two stop-band edges"),
        (("bandstop", 10, [12, 30]), "two frequencies"),
        (("lowpass", 10, 20, 0), "Ripple"),
        (("lowpass", 200, 250), "Nyquist frequency, 250 Hz"),
    ],
)
def test_an_impossible_scheme_is_refused(scheme, message):
    with pytest.raises(pf.DesignError, match=message):
        pf.compare_families(pf.Tolerance(*scheme), FS, "s")
