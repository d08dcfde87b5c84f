import csv
import json
import warnings

import numpy as np
import pytest
from scipy import signal

import pyfilters as pf
from pyfilters.export._formats import FORMATS

GRID = pf.GridDesign([pf.GaussianRadial("lowpass", 0.1)], (1, 2), "km")
UNSTABLE = pf.Design([pf.Coefficients([1], [1, -1.1])], 1)


def tables(text):
    """Each table in a CSV export, as its header and its numbers."""
    blocks = "\n".join(line for line in text.splitlines() if not line.startswith("#")).split("\n\n")
    return [(header, np.array(rows, float)) for header, *rows in (csv.reader(b.splitlines()) for b in blocks)]


@pytest.mark.filterwarnings("ignore:This chain needs")
@pytest.mark.parametrize("form", FORMATS)
def test_every_export_speaks_of_ends_and_delay(design, form):
    texts = [pf.export_design(design, form), *([pf.export_design(GRID, form)] if FORMATS[form].grid else [])]
    assert all("Ends:" in text and "Delay:" in text and text.isascii() for text in texts)


def test_csv_holds_the_coefficients_exactly(designs):
    ((header, rows),) = tables(pf.export_design(designs["weights"], "csv"))
    assert header == ["lag", "weight"] and rows[0, 0] == -rows[-1, 0]
    assert np.array_equal(rows[:, 1], designs["weights"].taps)
    ((header, rows),) = tables(pf.export_design(designs["two passes"], "csv"))
    assert np.array_equal(rows[:, :6], designs["two passes"].sos) and set(rows[:, 6]) == {2}
    weights, sections = tables(pf.export_design(designs["mixed"], "csv"))
    assert len(weights[1]) == 6 and sections[1][:, 6].tolist() == [2, 2, 1]


def test_json_gives_the_response_and_the_design_back(design):
    content = json.loads(pf.export_design(design, "json"))
    w = np.linspace(0, 3, 50)
    response = signal.freqz(content["taps"] or 1, worN=w)[1] * np.exp(1j * w * content["origin"])
    for index, section in enumerate(content["sos"]):
        once = signal.sosfreqz([section], w)[1]
        response *= np.abs(once) ** 2 if index < content["two_pass_sections"] else once
    np.testing.assert_allclose(response, design.response(w / (2 * np.pi) * content["fs"]), atol=1e-12)
    assert pf.Design.from_dict(content["design"]) == design


def test_b_and_a_of_a_mild_filter_come_with_no_warning():
    with warnings.catch_warnings(action="error"):
        ((_, rows),) = tables(pf.export_design(pf.Design([pf.Butterworth("lowpass", 25, 4)], 100), "ba"))
    np.testing.assert_allclose(rows[:, 1:].T, signal.butter(4, 0.5), atol=1e-14)


@pytest.mark.parametrize(("fs", "verdict"), [(44_000, "not stable"), (1000, "not accurate")])
def test_b_and_a_of_a_narrow_band_warn(fs, verdict):
    design = pf.Design([pf.Butterworth("bandpass", [49, 51], 5)], fs)
    with pytest.warns(pf.FilterWarning, match=verdict):
        text = pf.export_design(design, "ba")
    assert design.stable and f"WARNING. As b and a this filter is {verdict}" in text


def test_the_response_table(designs):
    design = designs["causal"]
    ((header, rows),) = tables(pf.export_design(design, "response", points=50))
    expected = signal.sosfreqz(design.sos, rows[:, 0], fs=design.fs)[1]
    assert header[0] == "frequency (Hz)" and rows[[0, -1], 0].tolist() == [0, 125]
    np.testing.assert_allclose(rows[:, 1] * np.exp(1j * np.radians(rows[:, 3])), expected, atol=1e-12)
    np.testing.assert_allclose(10 ** (rows[:, 2] / 20), np.abs(expected), atol=1e-12)


def test_a_grids_kernel():
    assert np.array_equal(np.loadtxt(pf.export_design(GRID, "csv").splitlines(), delimiter=","), GRID.kernel)
    assert np.array_equal(json.loads(pf.export_design(GRID, "json"))["kernel"], GRID.kernel)


@pytest.mark.parametrize("unit", ["=1+1", "x,=1+1", "x;@SUM(1)", "<img src=x onerror=alert(1)>"])
@pytest.mark.parametrize("form", ["csv", "ba", "response"])
def test_a_unit_starts_no_cell_and_no_tag(form, unit):
    text = pf.export_design(pf.Design([pf.Tanh("lowpass", 10, 5)], 100, unit), form)
    assert not any(mark in text for mark in ("=1", "@", "<img"))


def test_an_unstable_filter_can_be_listed_but_not_run():
    assert all("unstable" in pf.export_design(UNSTABLE, form) for form in ("csv", "json", "ba", "response"))
    for form in ("python", "matlab", "c", "cmsis-fixed"):
        with pytest.raises(pf.UnstableError):
            pf.export_design(UNSTABLE, form)


@pytest.mark.parametrize(
    ("stage", "form", "options", "parameter"),
    [
        (pf.RunningMean(3), "fortran", {}, "format"),
        (pf.RunningMean(3), "python", {"bits": 16}, "bits"),
        (pf.RunningMean(3), "c-fixed", {"bits": 12}, "bits"),
        (pf.RunningMean(3), "c", {"name": "=1+1"}, "name"),
        (pf.RunningMean(3), "response", {"points": 1}, "points"),
        (pf.Coefficients([1e6]), "c-fixed", {"bits": 16}, "bits"),
        (pf.FourierMethod("lowpass", 0.1), "csv", {}, "format"),
        (pf.FourierMethod("lowpass", 0.1), "c", {}, "format"),
    ],
)
def test_what_cannot_be_exported_is_refused(stage, form, options, parameter):
    with pytest.raises(pf.DesignError) as caught:
        pf.export_design(pf.Design([stage], 1), form, **options)
    assert caught.value.parameter == parameter


def test_a_grid_has_no_c():
    with pytest.raises(pf.DesignError, match="csv, json, python, matlab"):
        pf.export_design(GRID, "c")
