"""Every layer, band and ticked variable of a file is filtered, and one chain serves a gather."""

import pickle

import numpy as np
import pytest
import rasterio
from formats import programs
from formats.programs import noise

import pyfilters as pf
from pyfilters.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::pyfilters.FilterWarning")

CUBE = noise(3, 24, 30)
CUBE[1] = np.nan
SMOOTH = pf.GridDesign([pf.GaussianRadial("lowpass", 0.004)], (30, 20), "m")
SMOOTHED = np.array([layer if np.isnan(layer).all() else SMOOTH.apply(layer) for layer in CUBE])
AXES = {
    "time": (("time",), np.arange(3), {"units": "days since 2020-01-01"}),
    "y": (("y",), 20.0 * np.arange(24), {"units": "m"}),
    "x": (("x",), 30.0 * np.arange(30), {"units": "m"}),
}
WIND = {"units": "m/s", "standard_name": "eastward_wind", "long_name": "wind"}


def stack():
    maps = {"u": (("time", "y", "x"), CUBE, WIND), "v": (("x", "y", "time"), -CUBE.T, WIND)}
    mask = {"land_mask": (("y", "x"), (CUBE[0] > 0).astype("i1"), {})}
    return programs.netcdf(AXES | maps | mask, attributes={"history": "made"})


@pytest.fixture
def apply(tmp_path):
    def run(data, name, *flags, design=SMOOTH):
        (tmp_path / "input").write_bytes(data)
        assert main(["apply", design.to_link(), str(tmp_path / "input"), "-o", str(tmp_path / name), *flags]) == 0
        return (tmp_path / name).read_bytes()

    return run


def bands(data):
    with programs.on_disk(data) as path, rasterio.open(path) as file:
        return file.read(masked=True).filled(np.nan)[:, ::-1], file.descriptions


def test_every_layer_of_every_variable_comes_back(apply):
    copy = programs.by_netcdf4(apply(stack(), "out.nc"))
    np.testing.assert_allclose(programs.unmasked(copy["u"]), SMOOTHED, atol=1e-12)
    np.testing.assert_allclose(programs.unmasked(copy["v"]), -SMOOTHED.T, atol=1e-12)
    np.testing.assert_array_equal(copy["land_mask"][:], CUBE[0] > 0)
    assert copy.history.startswith("pyfilters") and "Gaussian" in copy.history and copy.history.endswith("\nmade")


@pytest.mark.parametrize("flag", ["--variable", "--channels"])
def test_a_variable_that_is_not_chosen_is_kept_and_named(apply, capsys, flag):
    copy = programs.by_netcdf4(apply(stack(), "out.nc", flag, "v", "--part", "residual"))
    np.testing.assert_array_equal(programs.unmasked(copy["u"]), CUBE)
    np.testing.assert_allclose(programs.unmasked(copy["v"]), (SMOOTHED - CUBE).T, atol=1e-12)
    assert (copy["v"].long_name, hasattr(copy["v"], "standard_name")) == ("Residual of wind", False)
    assert 'copied as they were: "u"' in capsys.readouterr().err


def test_one_layer_is_saved_only_with_a_warning(apply, capsys):
    assert programs.by_netcdf4(apply(stack(), "out.nc", "--group", "3"))["u"].shape == (1, 24, 30)
    assert 'Only the layer "time 2020-01-03"' in capsys.readouterr().err
    apply(stack(), "out.asc")
    assert "of the 6 is saved. netCDF holds them all" in capsys.readouterr().err


def test_layers_become_bands_and_bands_variables(apply, capsys):
    values, names = bands(apply(stack(), "out.tif", "--variable", "u"))
    np.testing.assert_allclose(values, SMOOTHED, atol=1e-12)
    assert names[2] == "u time 2020-01-03"
    copy = programs.by_netcdf4(apply(programs.raster(CUBE[:, ::-1]), "out.nc"))
    np.testing.assert_allclose(programs.unmasked(copy["band_3"]), SMOOTHED[2], atol=1e-12)
    assert "projection is not carried over" in capsys.readouterr().err


def test_bands_keep_their_places(apply):
    source = programs.raster(CUBE[:, ::-1])
    np.testing.assert_allclose(bands(apply(source, "out.tif"))[0], SMOOTHED, atol=1e-12)
    tilt = pf.GridDesign([pf.TiltAngle()], (30, 20), "m")
    values, names = bands(apply(source, "out.tif", "--channels", "3", design=tilt))
    np.testing.assert_allclose(values, [*CUBE[:2], tilt.apply(CUBE[2])], atol=1e-9)
    assert names[2] == "Tilt angle of band 3"


def test_the_matrices_of_a_matlab_file_are_all_filtered(apply):
    source = programs.matlab({"x": AXES["x"][1], "y": AXES["y"][1], "u": CUBE[0], "v": CUBE[2]})
    copy = programs.by_scipy(apply(source, "out.mat"))
    np.testing.assert_allclose([copy["u"], copy["v"]], SMOOTHED[::2], atol=1e-12)


def test_stations_keep_their_names_and_state_the_new_unit():
    rows = "".join(f"S{n}a,{x:.1f},{y:.1f},{x - y:.2f}\n" for n, (x, y) in enumerate(noise(300, 2, scale=200)))
    grid = pf.read_grid(f"name,x (m),y (m),gravity (mGal)\n{rows}".encode())
    result = pf.GridDesign([pf.GridDerivative("x")], grid.spacing, "m").filter(grid)
    header, first, *_ = pf.write_grid(grid, result, format="stations").decode("utf-8-sig").split("\n")
    assert header.startswith("name,") and header.endswith("of gravity (filtered) [mGal/m]")
    assert first.startswith("S0a,")


def test_one_chain_holds_the_filters_along_time_and_the_fan(apply):
    traces = noise(24, 300).astype("f4")
    in_time, fan = [pf.Butterworth("bandpass", [10, 60]), pf.SechNotch([50], width=8)], pf.VelocityFan(900)
    design = pf.GridDesign([in_time[0], fan, in_time[1]], (12.5, 0.002), ("m", "s"))
    in_turn = pf.GridDesign([fan], design.spacing, design.unit).apply(pf.Design(in_time, 500).apply(traces.T, axis=0))
    copy, _, _ = programs.by_segyio(apply(programs.segy(traces), "out.sgy", design=design))
    np.testing.assert_allclose(copy.T, in_turn, atol=1e-5)
    np.testing.assert_allclose(design.response(0, [10, 50]), pf.Design(in_time, 500).response([10, 50]), atol=1e-5)
    assert pf.load_design(design.to_link()) == pickle.loads(pickle.dumps(design)) == design
    assert design.to_dict()["version"] == 3 and "along each trace" in design.report().methods
    with pytest.raises(pf.DesignError, match="kind of data"):
        pf.GridDesign(in_time, 10, "m")
