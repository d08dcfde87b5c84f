"""Maps and gathers in the built page."""

import numpy as np
import pytest
from formats import programs
from formats.programs import noise
from page_driver import csv_of, table

import pyfilters as pf

IMAGES = "view.model.renderers.filter((each) => each.glyph.type === 'Image')"


def test_stations_are_gridded_continued_shaded_and_given_back(visitor):
    x, y = np.random.default_rng(0).uniform(-30, 30, (2, 1500)).round(3)
    measured = pf.signals.BuriedMasses().generate().at(x, y).round(3)
    rows = "".join(f"{east},{north},{value}\n" for east, north, value in zip(x, y, measured, strict=True))
    content = f"easting (km),northing (km),gravity (mGal)\n{rows}".encode()
    visitor.upload(content, "survey.csv")
    visitor.enter("Grid spacing", "0.75")
    visitor.choose("Filter type", "Continuation")
    visitor.type("Height", "2")
    assert "Continuing 2 km upward" in visitor.text()

    visitor.choose("Relief", "Lit from NW")
    visitor.choose("Colours", "Grey")
    assert visitor.plot("map-filtered", f"{IMAGES}.length") == 2
    assert visitor.plot("map-filtered", f"{IMAGES}[0].glyph.color_mapper.palette[0]") == "#000000"

    visitor.control("Format").select_option("stations filtered")
    visitor.wait()
    expected = visitor.design().filter(pf.read_grid(content, spacing=0.75)).at(x, y)
    assert table(visitor.download()) == pytest.approx(np.c_[x, y, measured, expected], abs=1e-3)


def test_a_gather_is_drawn_with_time_downward_and_its_fan_on_the_spectrum(visitor):
    visitor.press("Lessons")
    visitor.press("Removing ground roll")
    early, late = visitor.plot("map-filtered", "[0.1, 1].map((time) => view.frame.y_scale.compute(time))")
    assert early < late
    visitor.type("Velocity", "1200")
    visitor.page.locator("#views").scroll_into_view_if_needed()
    visitor.wait()
    end = "['x', 'y'].map((name) => view.model.renderers.at(-1).data_source.data[name][1])"
    wavenumber, frequency = visitor.plot("detail-1", end)
    assert frequency / wavenumber == pytest.approx(1200)


def test_a_colour_bar_has_room_for_longer_numbers(visitor):
    def hill(height):
        y, x = np.mgrid[:40, :40]
        values = height * np.exp(-((x - 20) ** 2 + (y - 20) ** 2) / 8)
        return csv_of({"x (km)": x.ravel(), "y (km)": y.ravel(), "z": values.ravel()})

    bar = "[...view.renderer_views.values()].find((each) => each.model.color_mapper)"
    visitor.upload(hill(50))
    narrow = visitor.plot("map-residual", f"{bar}.bbox.width")
    visitor.upload(hill(50_000))
    visitor.wait_for_plot("map-residual", f"{bar}.bbox.width > {narrow} + 20")


def test_a_stack_is_stepped_through_and_saved_whole_and_a_small_map_has_axes_in_print(visitor):
    cube = noise(3, 40, 50)
    axes = {name: ((name,), np.arange(size), {"units": "km"}) for name, size in (("y", 40), ("x", 50))}
    axes["depth"] = (("depth",), [5, 10, 20], {})
    visitor.upload(programs.netcdf(axes | {"heat": (("depth", "y", "x"), cube, {})}), "cube.nc")
    visitor.press("›")
    visitor.press("Residual", "radio")
    assert "Residual: depth 10" in visitor.text() and "All 3 maps are filtered" in visitor.text()
    tops = [visitor.control(label).bounding_box()["y"] for label in ("Layer", "Large map")]
    assert np.ptp(tops) < 10
    residuals = [layer - visitor.design().apply(layer) for layer in cube]
    np.testing.assert_allclose(programs.by_netcdf4(visitor.download())["heat"][:], residuals, atol=1e-9)

    picture = visitor.page.evaluate("async () => (await import('page/pictures.js')).figureSvg('map-input')")
    assert "x (km)" in picture and "y (km)" in picture
    visitor.choose("Format", "XYZ, residual")
    assert "holds one map" in visitor.text()


def test_a_band_pass_of_the_traces_goes_on_before_the_fan(visitor):
    content = pf.write_grid(pf.signals.ShotGather().generate(), format="segy")
    visitor.upload(content, "shot.sgy")
    visitor.choose("Purpose", "Isolate a band")
    (band,) = visitor.design().stages
    visitor.press("Show as a gather")
    gather, fan = pf.read_grid(content), visitor.design().stages[1]
    passed = pf.Design([band], 1 / gather.spacing[1]).apply(gather.values, axis=0)
    both = pf.GridDesign([fan], gather.spacing, gather.units).apply(passed)
    np.testing.assert_allclose(programs.by_segyio(visitor.download())[0].T, both, atol=1e-5 * np.abs(both).max())
