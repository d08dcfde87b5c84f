"""The maps' colours, relief and axes, and what the page makes of the stages for maps and gathers."""

import numpy as np
import pytest
from formats import programs
from formats.programs import noise

import pyfilters as pf
from pyfilters.app.charts._map_colours import relief
from pyfilters.app.state._sharing import to_document
from pyfilters.app.state._source import Source


def test_relief_lights_the_slopes_that_face_the_light():
    y, x = np.mgrid[-20:21, -20:21]
    shade = relief(np.exp(-(x**2 + y**2) / 100), 315, 1.0)
    assert shade[25, 15] > 0.5 and shade[15, 25] < -0.5
    assert shade[25, 25] == pytest.approx(0, abs=1e-6)


def test_the_look_changes_the_maps_and_travels_in_a_link_without_typed_ends(app):
    app.set("Source", "buried_masses")
    values, usual = app.state.source.grid.values, app.chart("map-input").image
    assert usual.span[1] < values.max() and usual.shade is None
    app.set("Range", "full")
    assert app.chart("map-input").image.span == (values.min(), values.max())
    for label, choice in (("Colours", "grey"), ("Relief", "45"), ("Range", "typed"), ("From", "2"), ("To", "7")):
        app.set(label, choice)
    image = app.chart("map-filtered").image
    assert (image.span, image.palette[0], image.shade.shape) == ((2, 7), "#000000", image.values.shape)
    app.set("To", "1")
    assert "lower value to a higher" in app.text() and app.chart("map-filtered").image.span == (2, 7)
    document = to_document(app.state)
    assert document["page"]["maps"] == {"colours": "grey", "relief": "45"}
    link = app.link()
    app.set("Relief", "off")
    app.send("link", text=link)
    assert (app.state.display.maps.relief, app.state.display.maps.range) == ("45", "99")


def test_a_derivative_has_its_unit_and_no_residual(app):
    app.set("Source", "buried_masses")
    app.set("Large map", "residual")
    app.set("Filter type", "grid_derivative")
    assert app.chart("map-filtered").image.label == "Derivative (mGal/km)"
    assert "map-residual" not in app.session.screen.charts
    assert app.control("Large map")["value"] == "filtered"


def test_a_gather_has_time_downward_and_its_fan_on_the_spectrum(app):
    app.set("Source", "shot_gather")
    app.set("Filter type", "velocity_fan")
    app.set("Velocity", "800")
    app.view("spectrum2d")
    assert app.chart("map-input").y.reversed and app.chart("map-input").y.label == "Time (s)"
    edges = app.chart("detail-1").marks[0]
    assert np.abs(edges.y / edges.x)[~np.isnan(edges.x)] == pytest.approx([800] * 4)
    assert "A fan below 800 m/s removed" in app.text()


def test_the_page_filters_on_the_sphere(app):
    lon, lat = np.meshgrid(np.arange(0, 360, 5.0), np.arange(-60, 61, 5.0))
    grid = pf.Grid.from_array(np.exp(-(((lon + 175) % 360 - 180) ** 2 + lat**2) / 50), 5, "degree", origin=(0, -60))
    app.upload(b"lon lat z\n" + pf.write_grid(grid, format="xyz"), "world.xyz")
    shown = app.chart("map-filtered").image.values
    assert shown == pytest.approx(app.state.design.filter(grid).values)
    assert shown[12, -1] == pytest.approx(shown[12, 3], rel=0.02)


@pytest.mark.parametrize(("unit", "spacing", "words"), [("m", 1000, "20 km"), ("node", 1, "20 nodes")])
def test_the_headline_gives_a_wavelength_as_people_say_it(app, unit, spacing, words):
    grid = pf.Grid.from_array(np.random.default_rng(0).normal(size=(64, 64)), spacing, unit)
    app.state.show_data(Source("Noise", grid))
    app.send("finish")
    headline, figures = app.session.screen.forms["status"][:2]
    assert headline.properties["label"].startswith(f"A low-pass at {words} removed")
    assert "cycles/" not in figures.children[0].properties["label"]


def test_a_gravity_map_is_set_in_wavelengths(app):
    app.set("Source", "buried_masses")
    app.set("Cutoff", "20")
    assert app.state.stage.cutoff == 1 / 20


def test_one_click_turns_seismic_traces_into_a_gather_and_back(app):
    app.upload(pf.write_grid(pf.signals.ShotGather().generate(), format="segy"), "shot.sgy")
    app.set("Show as a gather")
    assert app.chart("map-input").y.reversed and app.chart("spectrum").x.label == "Frequency (Hz)"
    app.set("Show as traces")
    assert app.state.is_stacked


def test_the_filters_of_the_traces_stay_in_the_chain_of_their_gather(app):
    app.upload(pf.write_grid(pf.signals.ShotGather().generate(), format="segy"), "shot.sgy")
    band = pf.Butterworth("bandpass", [10, 60])
    app.state.change_stages([band], 0)
    app.send("finish")
    app.set("Show as a gather")
    assert [stage.type for stage in app.state.design.stages] == ["butterworth", "velocity_fan"]
    grid = app.state.source.grid
    both = pf.GridDesign([band, app.state.design.stages[1]], grid.spacing, grid.units).apply(grid.values)
    np.testing.assert_allclose(programs.by_segyio(app.saved())[0].T, both, atol=1e-5 * np.abs(both).max())
    app.state.selected = 0
    app.send("finish")
    app.set("Cutoff, upper", "45")
    assert app.state.design.stages[0].cutoff == (10, 45)
    app.set("Purpose", "hum")
    for family in app.control("Filter type")["options"]:
        app.set("Filter type", family[0])
        assert app.state.stage.type == family[0] and not app.state.unfit


def test_a_fading_gather_is_gained_for_display_alone(app):
    traces = (noise(24, 500) * np.exp(-np.arange(500) / 60)).astype("f4")
    app.upload(programs.segy(traces), "shot.sgy")
    app.set("Show as a gather")
    saved, image = app.saved(), app.chart("map-input").image
    assert image.values[350:400].std() > 0.3 * image.values[:50].std() and "display" in image.label
    app.set("Display gain", "off")
    np.testing.assert_array_equal(app.chart("map-input").image.values, traces.T)
    assert app.saved() == saved


def test_the_layers_are_named_and_stepped_through_and_all_are_saved(app):
    cube, dimensions = noise(3, 40, 50), ("time", "y", "x")
    axes = {name: ((name,), np.arange(size), {"units": "km"}) for name, size in (("y", 40), ("x", 50))}
    axes["time"] = (("time",), np.arange(3), {"units": "days since 2020-01-01"})
    app.upload(programs.netcdf(axes | {"u": (dimensions, cube, {}), "v": (dimensions, -cube, {})}), "wind.nc")
    app.set("Cutoff", "8")
    app.set("‹")
    app.set("Variable", "v")
    assert app.chart("map-input").title == "Input: v, time 2020-01-03" and "All 6 maps are filtered" in app.text()
    np.testing.assert_array_equal(app.chart("map-input").image.values, -cube[2])
    app.set("u", False)
    assert 'copied as they were: "u"' in app.text()
    copy = programs.by_netcdf4(app.saved())
    np.testing.assert_allclose(copy["v"][:], [app.state.design.apply(layer) for layer in -cube], atol=1e-12)
    np.testing.assert_array_equal(copy["u"][:], cube)
    assert app.state.stage.cutoff == 1 / 8


def test_the_download_is_the_map_that_is_large(app):
    app.set("Source", "buried_masses")
    app.set("Large map", "residual")
    grid = app.state.source.grid
    np.testing.assert_allclose(pf.read_grid(app.saved()).values, grid.values - app.state.design.apply(grid.values))
    app.set("Format", "xyz filtered")
    assert app.control("Large map")["value"] == "filtered"


def test_what_a_format_loses_is_said_before_the_download(app, monkeypatch):
    app.upload("time (s),x\n" + "".join(f"{n / 100},{np.sin(n / 9):.3f}\n" for n in range(900) if n // 200 != 2))
    app.set("Format", "sac")
    assert "SAC cannot mark gaps" in app.text() and app.saved()
    monkeypatch.setattr("pyfilters.app.forms._download._LARGEST_TRIED", 100)
    app.set("Format", "edf")
    assert "cannot mark gaps" not in app.text()
    assert app.saved() is None and "EDF cannot mark gaps" in app.text()
    assert app.saved().startswith(b"0   ")


def test_a_box_filter_on_a_gather_gives_each_number_its_own_unit(app):
    app.upload(pf.write_grid(pf.signals.ShotGather().generate(), format="segy"), "shot.sgy")
    app.set("Show as a gather")
    app.state.change_stages([pf.TanhBox("lowpass", 0.02, 0.01, 40, 10), pf.VelocityFan(900)], 0)
    app.send("finish")
    assert "low-pass 40 Hz" in str([node.properties for node in app.nodes()])
    assert not [name for name in app.chart("spectrum").handles if "cutoff_x" in name]
    (unit,) = (guess for guess in app.state.source.grid.guesses if guess.keyword == "unit")
    assert dict(unit.choices) == {"Metres": "m, s", "Kilometres": "km, s", "Feet": "ft, s", "Not stated": ", s"}
