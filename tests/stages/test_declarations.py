"""What every stage gets from declaring its settings."""

import dataclasses
import json
import pickle
import runpy
from pathlib import Path

import numpy as np
import pytest

import pyfilters as pf
from pyfilters.settings import BANDS
from pyfilters.stages._registry import STAGE_TYPES


@pytest.mark.parametrize("family", STAGE_TYPES.values())
@pytest.mark.parametrize("band", BANDS)
def test_every_suggestion_is_valid_describes_itself_and_survives_storage(family, band):
    for cutoffs in [(), (40.0,), (30.0, 200.0), (900.0,)]:
        stage = family.suggest(band, cutoffs, 1000)
        design = pf.Design([stage], 1000, "s")
        assert design.stable
        assert pf.Design.from_dict(json.loads(json.dumps(design.to_dict()))) == design
        assert pickle.loads(pickle.dumps(design)).response(10) == design.response(10)
        assert dataclasses.replace(stage) == stage
        assert stage.describe("s").startswith(("a ", "an ", "the "))
        assert all(line.count("{") == line.count("}") for line in stage.formula())
        assert set(stage.purposes) <= {"smooth", "detrend", "band", "hum", "custom"}


@pytest.mark.parametrize(
    "family", [pf.Tanh, pf.Butterworth, pf.WindowedSinc, pf.Gaussian, pf.ResponsePoints, pf.Equiripple]
)
def test_cutoffs_are_kept_when_the_family_changes(family):
    band, cutoffs = family.suggest("bandpass", (30, 200), 1000).band_and_cutoffs(1000)
    assert (band, cutoffs) == ("bandpass", pytest.approx((30, 200)))


def test_settings_are_normalised():
    stage = pf.Tanh("bandpass", np.array([80, 20]), [np.float32(20), 5], numtaps=101.0, window=["kaiser"])
    assert stage == pf.Tanh("bandpass", (20.0, 80.0), (5.0, 20.0), numtaps=101, window=("kaiser", 8.6))
    assert {type(value) for value in (*stage.cutoff, *stage.half_width)} == {float}


@pytest.mark.parametrize(
    ("build", "parameter", "words"),
    [
        (lambda: pf.Tanh("low", 1, 1), "band", "one of lowpass"),
        (lambda: pf.Tanh("lowpass", "40", 1), "cutoff", "a number, not '40'"),
        (lambda: pf.Tanh("lowpass", True, 1), "cutoff", "a number"),
        (lambda: pf.Tanh("lowpass", np.nan, 1), "cutoff", "finite"),
        (lambda: pf.Tanh("lowpass", -1, 1), "cutoff", "above zero"),
        (lambda: pf.Tanh("lowpass", (1, 2), 1), "cutoff", "one frequency"),
        (lambda: pf.Tanh("bandpass", 1, 1), "cutoff", "two frequencies"),
        (lambda: pf.Tanh("bandpass", (1, 1), 1), "cutoff", "different"),
        (lambda: pf.Tanh("lowpass", 1), "half_width", "missing"),
        (lambda: pf.Tanh("lowpass", 1, (1, 2)), "half_width", "one number"),
        (lambda: pf.Tanh("lowpass", 1, 1, smoothness=1), "smoothness", "not both"),
        (lambda: pf.Tanh("highpass", 1, 1, numtaps=40), "numtaps", "Nyquist.*39 or 41"),
        (lambda: pf.SechNotch([1], 1, numtaps=40), "numtaps", "Nyquist.*39 or 41"),
        (lambda: pf.LeastSquares("lowpass", 2, 1, 40), "numtaps", "39 or 41"),
        (lambda: pf.Design([pf.ResponsePoints([0, 1], [1, 0.5], 40)], 2), "numtaps", "Nyquist.*39 or 41"),
        (lambda: pf.Tanh("lowpass", 1, 1, numtaps=1_000_003), "numtaps", "at most 1,000,001, not 1000003"),
        (lambda: pf.Tanh("lowpass", 1, 1, normalize="no"), "normalize", "true or false"),
        (lambda: pf.WindowedSinc("lowpass", 1, 9, ("hann", 2)), "window", "alone"),
        (lambda: pf.WindowedSinc("lowpass", 1, 9, ("tukey", 2)), "window", "at most 1"),
        (lambda: pf.Butterworth("lowpass", 1, 65), "order", "at most 64, not 65"),
        (lambda: pf.Butterworth("lowpass", 1, 2.5), "order", "whole number"),
        (lambda: pf.Elliptic("lowpass", 1, 4, 3, 2), "attenuation_db", "above the ripple"),
        (lambda: pf.SechNotch([], 1), "frequencies", "one or more"),
        (lambda: pf.Gaussian(), "cutoff", "cutoff or sigma"),
        (lambda: pf.SavitzkyGolay(5, 5), "degree", "more than 5 samples"),
        (lambda: pf.ResponsePoints([2, 1], [1, 0]), "frequencies", "rising order"),
        (lambda: pf.Coefficients([1], [0, 1]), "a", "cannot be zero"),
        (lambda: pf.Sections([[1, 0, 0, 1, 0]]), "sos", "6 numbers"),
    ],
)
def test_a_bad_setting_is_named_with_what_is_wrong(build, parameter, words):
    with pytest.raises(pf.DesignError, match=words) as caught:
        build()
    assert caught.value.parameter == parameter


def test_the_filter_reference_is_current():
    script = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "filter_tables.py"))
    pages = [page.read_text(encoding="utf-8") for page in script["PAGES"]]
    assert [script["updated"](page) for page in pages] == pages, "run python -m docs.filter_tables"
    assert [name for name in script["FAMILIES"] if f"<!-- {name} -->" not in "".join(pages)] == []


@pytest.mark.parametrize(
    ("stage", "name", "value", "setting"),
    [
        (pf.Tanh("lowpass", 40, smoothness=0.3), "smoothness", 0.3, "half_width"),
        (pf.Tanh("bandpass", (20, 80), smoothness=(0.1, 0.2)), "smoothness", (0.1, 0.2), "half_width"),
        (pf.Gaussian(sigma=2.5), "sigma", 2.5, "cutoff"),
        (pf.SechNotch([50], c=6.7), "c", 6.7, "width"),
    ],
)
def test_another_way_to_give_a_setting_is_read_back_but_not_stored(stage, name, value, setting):
    assert getattr(stage, name) == value
    assert name not in stage.to_dict()
    doubled = dataclasses.replace(stage, **{setting: 2 * np.array(getattr(stage, setting))})
    assert getattr(doubled, name) == pytest.approx(np.array(value) * (0.5 if name == "sigma" else 2))


def test_a_value_that_was_read_can_be_given_to_another_stage():
    smoothness = pf.Tanh("lowpass", 40, 5).smoothness
    assert pf.Tanh("lowpass", 80, smoothness=smoothness).half_width == pytest.approx(10)


def test_help_lists_the_declared_settings():
    assert "order : int, default 4\n    Higher is sharper" in pf.Butterworth.__doc__
    assert "In cycles per unit." in pf.Butterworth.__doc__
    assert pf.Tanh.__doc__.index("smoothness :") < pf.Tanh.__doc__.index("References") < pf.Tanh.__doc__.index(">>>")
