"""Plots of a design, and what a cell shows."""

from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from bokeh.embed import json_item
from bokeh.models import Plot

import pyfilters as pf

DESIGN = pf.Design([pf.Butterworth("lowpass", 10)], 200, "s")


def curve(plot, colour):
    return next(each for each in plot.renderers if each.name == colour).data_source.data


def test_the_plot_holds_every_sample_before_and_after():
    values = np.random.default_rng(0).normal(size=5000)
    figures = DESIGN.plot(values)
    signal, spectrum = figures.children
    assert isinstance(signal, Plot)
    np.testing.assert_array_equal(curve(signal, "before")["y"], values)
    np.testing.assert_allclose(curve(signal, "after")["y"], DESIGN.apply(values))
    assert (signal.x_range.start, signal.x_range.end) == (0, 4999 / 200)
    assert spectrum.below[0].axis_label == "Frequency (Hz)"
    assert "pyfilters." not in str(json_item(figures))


def test_with_no_data_it_is_the_response():
    (plot,) = DESIGN.plot().children
    response = curve(plot, "response")
    warped = np.tan(np.pi * response["x"] / 200) / np.tan(np.pi * 10 / 200)
    np.testing.assert_allclose(response["y"], 1 / (1 + warped**8), atol=1e-6)
    with pytest.raises(pf.FilterError, match="no frequency response"):
        pf.Design([pf.Median(5)], 1).plot()


def test_tables_and_maps_can_be_plotted():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(400, 3)), pd.date_range("2024", periods=400))
    gravity = pf.signals.BuriedMasses().generate()
    radial = pf.GridDesign([pf.GaussianRadial("lowpass", 0.05)], gravity.spacing, "km")
    assert len(pf.Design([pf.RunningMean(5)], 1, "day").plot(frame).children) == 2
    assert [plot.name for plot in radial.plot(gravity).children][:2] == ["map-input", "map-filtered"]
    assert json_item(radial.plot())


def text_of(shown):
    tree = ElementTree.fromstring(shown._repr_html_())
    assert not list(tree.iter("script"))
    return " ".join(tree.itertext())


def test_a_cell_shows_what_matters_and_names_stay_text():
    name = "<script>x</script>"
    series = pf.Series.from_arrays({name: [1, np.nan, 3.5, 2], "empty": [np.nan] * 4}, 200)
    assert all(words in text_of(series) for words in (name, "1 to 3.5", "1 missing", "4 missing", "200 Hz"))
    design = pf.Design([pf.Median(5, channels=[name]), pf.RunningMean(3, muted=True)], 200, "s")
    assert all(words in text_of(design) for words in (f"On {name}", "Off", "200 Hz"))
    assert "<svg" in DESIGN._repr_html_() and "10 Hz" in text_of(DESIGN)
    assert DESIGN.report().methods in text_of(DESIGN.report())
    radial = pf.GridDesign([pf.GaussianRadial("lowpass", 0.05)], 2, "km")
    assert "2 km" in text_of(radial) and radial.report().methods in text_of(radial.report())
    assert "3 × 2 nodes" in text_of(pf.Grid.from_array([[1, 2, 3], [4, 5, np.nan]]))
