import base64
import contextlib
import json
import warnings
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyfilters as pf
from pyfilters.design._link import pack_link
from pyfilters.stages import SERIES_TYPES, STAGE_TYPES

DESIGN = pf.Design([pf.Tanh("bandpass", (20, 80), (5, 20)), pf.SechNotch([50], 2, muted=True)], 250, "s", edges="odd")
LINK = DESIGN.to_link("https://example.org/filters/")
# Links of each version, with what they gave then. Add to these files, but never change a line of them.
FROZEN, FROZEN_2, FROZEN_3 = (
    [json.loads(line) for line in Path(__file__).with_name(f"version_{version}.jsonl").read_text().splitlines()]
    for version in (1, 2, 3)
)


def link_of(raw: bytes) -> str:
    return "#design=" + base64.urlsafe_b64encode(zlib.compress(raw)).decode()


def probe():
    """A record with a trend, tones, repeatable noise and a gap."""
    n = np.arange(1500)
    values = 5 + n / 500 + np.sin(0.07 * n) + np.cos(0.9 * n) + (n**2 * 7919 % 1009) / 1009
    values[700:702] = np.nan
    return values


@pytest.mark.filterwarnings("ignore:The ends affect")
@pytest.mark.parametrize("example", FROZEN, ids=lambda example: example["name"])
def test_version_1_links_still_give_the_same_numbers(example):
    output = pf.Design.from_link(example["link"]).apply(probe())
    np.testing.assert_allclose(output[[0, 350, 699, 1499]], example["output"], atol=1e-7)


@pytest.mark.parametrize("example", FROZEN_2, ids=lambda example: example["name"])
def test_version_2_links_still_give_the_same_numbers(example):
    output = pf.Design.from_link(example["link"]).filter(probe())
    np.testing.assert_allclose(output[np.linspace(0, len(output) - 1, 5).astype(int)], example["output"], atol=1e-6)
    assert np.sqrt(np.nanmean(output**2)) == pytest.approx(example["rms"], rel=1e-5)


def test_every_stage_type_has_a_frozen_link():
    assert {example["name"] for example in FROZEN} >= {
        key for key, kind in STAGE_TYPES.items() if kind.since_version == 1
    }
    assert {example["name"] for example in FROZEN + FROZEN_2 + FROZEN_3} >= set(SERIES_TYPES)


def test_a_design_is_written_in_the_oldest_version_that_holds_it():
    assert pf.Design([pf.Binomial()], 1, edges="predict").to_dict()["version"] == 1
    assert pf.Design([pf.Median(3)], 1, edges="predict").to_dict()["version"] == 2
    assert pf.load_design({"version": 2, "fs": 1, "stages": []}).edges == "auto"


def test_the_document_spells_out_every_setting():
    assert pf.Design([pf.Butterworth("lowpass", 40)], 250).to_dict() == {
        "version": 2, "fs": 250, "edges": "auto", "route": "convolution", "max_gap": None, "keep_filled": False,
        "precision": None,
        "stages": [{"type": "butterworth", "band": "lowpass", "cutoff": 40, "order": 4, "zero_phase": True,
                    "mapping": "bilinear", "compensate": False}],
    }  # fmt: skip


def test_a_short_document_takes_defaults_and_the_pages_key_is_passed_over():
    stage = {"type": "tanh", "band": "bandpass", "cutoff": [20, 80], "half_width": [5, 20]}
    design = pf.Design.from_dict({"version": 1, "fs": 250, "unit": "s", "stages": [stage], "page": {"view": "phase"}})
    assert design == pf.Design([pf.Tanh("bandpass", (20, 80), (5, 20))], 250, "s", edges="predict")


def test_a_link_is_plain_zlib_and_base64_in_the_fragment():
    base, code = LINK.split("#design=")
    assert base == "https://example.org/filters/"
    assert json.loads(zlib.decompress(base64.urlsafe_b64decode(code + "=="))) == DESIGN.to_dict()
    assert DESIGN.to_link(LINK) == LINK


@pytest.mark.parametrize(
    "link",
    [
        LINK,
        LINK[LINK.index("#") :],
        f"<{LINK}>.",
        f" {LINK[:70]}\r\n{LINK[70:]} ",
        LINK.replace("#", "%23").replace("=", "%3D"),
    ],
)
def test_a_link_survives_the_post(link):
    assert pf.Design.from_link(link) == DESIGN


def test_a_link_cut_off_anywhere_is_refused():
    for stop in range(len(LINK)):
        with pytest.raises(pf.DocumentError, match="Copy the whole link"):
            pf.Design.from_link(LINK[:stop])


@given(st.integers(LINK.index("=") + 1, len(LINK) - 1), st.sampled_from("AQaz09-_=#%& é\0"))
@settings(max_examples=150)
def test_a_damaged_link_never_opens_as_another_design(position, character):
    with contextlib.suppress(pf.DocumentError):
        assert pf.Design.from_link(LINK[:position] + character + LINK[position + 1 :]) == DESIGN


@pytest.mark.parametrize(
    ("raw", "words"),
    [
        (b" " * 2**24, "limit of 1,048,576 bytes"),
        (b"[" * 100_000, "cannot be read as JSON"),
        (b"9" * 100_000, "cannot be read as JSON"),
        (b"\x89PNG\xff", "cannot be read as JSON"),
        (b"[1]", "JSON object"),
        (b'{"version": 4, "fs": 1, "stages": []}', "version 4"),
        (b'{"version": true, "fs": 1, "stages": []}', 'needs "version"'),
        (b'{"version": 1, "spacing": [1, 1], "stages": []}', "for a grid"),
        (b'{"version": 1, "fs": NaN, "stages": []}', "finite"),
        (b'{"version": 1, "fs": 1, "stages": [], "edge": "odd"}', "unknown key, 'edge'"),
        (b'{"version": 1, "fs": 1, "stages": [{"type": "wiener"}]}', "unknown type 'wiener'"),
        (b'{"version": 1, "fs": 1, "stages": [{"type": "running_mean"}]}', 'has no "length"'),
        (b'{"version": 1, "fs": 1, "stages": [{"type": "running_mean", "length": 1e12}]}', "at most 1,000,001"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_document_is_refused_with_the_reason(raw, words):
    with pytest.raises(pf.FilterError, match=words):
        pf.Design.from_link(link_of(raw))


def test_a_design_too_big_for_a_link_says_so():
    with pytest.raises(pf.DocumentError, match="Save it as a file"):
        pf.Design([pf.Coefficients(np.arange(90_000) / 7)], 1).to_link()


NUMBERS = st.sampled_from([0, 1, 2, 3, -1, 0.5, 0.499999, 0.1, 0.02, 1e-11, 1e-99, 1e-300, 1e99, 1e308, 64, 10**400])
WORDS = st.sampled_from(["", "bandpass", "highpass", "impulse", "forward", "kaiser", "spectrum", "float32", "drop"])
VALUES = st.recursive(
    NUMBERS | WORDS | st.none() | st.booleans() | st.just({}), lambda inner: st.lists(inner, max_size=3)
)


@pytest.mark.parametrize("family", SERIES_TYPES.values())
@given(data=st.data())
@settings(max_examples=15)
def test_a_fuzzed_document_filters_or_is_refused(family, data):
    document = pf.Design([family.suggest("lowpass", (0.1,), 1)], 1).to_dict()
    target = data.draw(st.sampled_from([document["stages"][0], document["stages"][0], document]))
    target[data.draw(st.sampled_from(sorted(target)))] = data.draw(NUMBERS | VALUES)
    with contextlib.suppress(pf.FilterError), warnings.catch_warnings(action="ignore", category=pf.FilterWarning):
        assert not np.isinf(pf.Design.from_link(pack_link(document)).filter(np.arange(50.0))).any()


def test_load_design_takes_any_form(tmp_path):
    text = json.dumps(DESIGN.to_dict())
    (tmp_path / "notepad.json").write_text(text, encoding="utf-16")
    (tmp_path / "marked.json").write_text(text, encoding="utf-8-sig")
    (tmp_path / "link.txt").write_text(LINK + "\n")
    for source in [LINK, text, text.encode(), DESIGN.to_dict(), *tmp_path.iterdir(), str(tmp_path / "link.txt")]:
        assert pf.load_design(source) == DESIGN
    grid = pf.GridDesign([pf.TanhRadial("lowpass", 0.1, 0.05)], (1, 1))
    assert pf.load_design(grid.to_link("")) == grid
    with pytest.raises(pf.DocumentError, match="Cannot open the design"):
        pf.load_design(tmp_path / "absent.json")
