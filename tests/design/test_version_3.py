"""Documents of version 3 keep their numbers, and hold only what older ones cannot."""

import json
from pathlib import Path

import numpy as np
import pytest

import pyfilters as pf

FROZEN = [json.loads(line) for line in Path(__file__).with_name("version_3.jsonl").read_text().splitlines()]


def probe():
    """Two dated channels with a trend, tones, repeatable noise, a gap, a spike and a jump."""
    n = np.arange(1500)
    a = 5 + n / 500 + np.sin(0.07 * n) + np.cos(0.9 * n) + (n**2 * 7919 % 1009) / 1009 + 4 * (n >= 1000)
    a[700:702], a[300] = np.nan, 40
    dates = np.datetime64("2024-02-28T06:30", "us") + n * np.timedelta64(15, "m")
    return pf.Series({"a": a, "b": a[::-1] ** 2}, n / 4, 4.0, "hour", dates=dates)


def summary(design):
    channels = design.filter(probe()).channels.values()
    return [[int(np.isfinite(y).sum()), float(np.nanmean(y)), float(np.nanstd(y))] for y in channels]


@pytest.mark.filterwarnings("ignore::pyfilters.FilterWarning")
@pytest.mark.parametrize("example", FROZEN, ids=lambda example: example["name"])
def test_version_3_documents_still_give_the_same_numbers(example):
    design = pf.Design.from_dict(example["document"])
    np.testing.assert_allclose(summary(design), example["summary"], rtol=1e-6)
    assert design.to_dict()["version"] == 3
    assert pf.Design.from_link(design.to_link("")) == design


def test_channels_alone_make_a_document_version_3():
    plain, named = (pf.Design([pf.Binomial(channels=channels)], 1, edges="hold") for channels in (None, ["a"]))
    assert (plain.to_dict()["version"], named.to_dict()["version"]) == (1, 3)
    assert "channels" not in plain.to_dict()["stages"][0]
