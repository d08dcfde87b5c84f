"""In the built page: a warning's remedy, and the script of each channel's chain, which is made from source text."""

import numpy as np
import pytest
from page_driver import csv_of

import pyfilters as pf


def test_a_total_is_carried_across_a_gap_and_the_script_holds_both_chains(visitor):
    n = np.arange(1440)
    power = np.where((n >= 700) & (n < 710), np.nan, 1000 + 50 * np.sin(n * np.pi / 360))
    counts = (
        n / 300 + np.exp(-(((n - 400) / 9) ** 2)) + 5 * (n >= 900) + np.random.default_rng(0).normal(0, 0.01, n.size)
    )
    visitor.upload(csv_of({"time (s)": n, "power (W)": power, "counts": counts}))
    stages = [pf.Integral(channels="power (W)"), pf.Shift(900, channels="counts"), pf.Baseline(channels="counts")]
    visitor.paste_link(pf.Design(stages, 1, "s").to_link("https://example.org/"))
    assert "“power (W)”: The integral starts again from zero" in visitor.text()
    visitor.press("Carry it across")
    assert "starts again" not in visitor.text()
    saved = np.genfromtxt(visitor.download().splitlines(), delimiter=",", skip_header=1)
    assert saved[-1, 2] == pytest.approx(1000 * 1439, rel=1e-5)
    visitor.press("Code", "tab")
    namespace = {"__name__": "exported"}
    exec(visitor.download("Save apply_filter.py"), namespace)
    np.testing.assert_allclose(namespace["apply_filter"](power, "power (W)"), saved[:, 2], rtol=1e-5)
    np.testing.assert_allclose(namespace["apply_filter"](counts, "counts"), saved[:, 4], atol=1e-4)
