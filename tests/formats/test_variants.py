"""Less usual forms of each format, which are read as the field's own program reads them."""

import datetime
import io
import struct

import h5py
import netCDF4
import numpy as np
import pytest
import segyio
import xlwt
from formats import programs
from formats.programs import noise, patched

import pyfilters as pf

RELIEF = (100 + noise(40, 50)).astype("f4")
CORNER = np.add.outer(np.arange(40), np.arange(50)) < 9
BLANKED = {
    "code near the largest float": lambda: programs.raster(np.where(CORNER, -3.402823e38, RELIEF), nodata=-3.402823e38),
    "mask after overviews": lambda: programs.raster(
        RELIEF, adjust=lambda file: (file.build_overviews([2, 4]), file.write_mask(~CORNER))
    ),
    "alpha band": lambda: programs.raster(np.stack([RELIEF, 65535 * ~CORNER]).astype("u2"), alpha="YES"),
}


@pytest.mark.parametrize("kind", BLANKED)
def test_a_geotiff_is_blank_where_gdal_finds_it_blank(kind):
    data = BLANKED[kind]()
    expected = programs.by_rasterio(data)[0]
    assert np.isnan(expected).sum() == CORNER.sum()
    np.testing.assert_array_equal(pf.read_grid(data).values[::-1], expected)


def test_feet_are_never_taken_for_metres_in_silence():
    assert pf.read_grid(programs.raster(RELIEF, crs="EPSG:2263+6360")).units == ("ft", "ft")
    assert pf.read_grid(programs.raster(RELIEF, crs="EPSG:26918+6360")).units == ("m", "m")
    with pytest.warns(pf.FilterWarning, match="taken to be metres"):
        unnamed = pf.read_grid(programs.raster(RELIEF, crs="EPSG:2263", geotiff_version="1.1"))
    assert unnamed.warnings[0].alternatives == (("Feet", {"unit": "ft"}),)


def test_a_matlab_variable_takes_its_own_rate():
    variables = {"ecg": noise(1000), "fs": 1000.0, "resp": noise(100)}
    assert pf.read_series(programs.matlab(variables | {"fs_resp": 100.0}), variable="resp").fs == 100
    with pytest.warns(pf.FilterWarning, match="meant for the longer"):
        pf.read_series(programs.matlab(variables), variable="resp")


def test_matlab_level_4_is_read_and_copied():
    counts = (100 * noise(2, 300)).astype("i2")
    series = pf.read_series(programs.matlab({"val": counts, "Fs": 360.0, "lead": "MLII"}, format="4"))
    assert series.fs == 360
    np.testing.assert_array_equal(list(series.channels.values()), counts)
    copy = programs.by_scipy(pf.write_series(series, {"val row 2": counts[1] / 4}, format="original"))
    np.testing.assert_array_equal(copy["val"], counts / [[1], [4]])
    assert copy["lead"] == "MLII"


def test_the_cells_of_a_version_7_3_file_are_named():
    stream = io.BytesIO(programs.hdf5({"info": noise(2, 2)}, matlab=True))
    with h5py.File(stream, "a") as file:
        trial = file.create_dataset("#refs#/a", data=noise(500, 3))
        file.create_dataset("trials", data=[[trial.ref]], dtype=h5py.ref_dtype).attrs["MATLAB_class"] = np.bytes_(
            "cell"
        )
    with pytest.warns(pf.FilterWarning, match='cell arrays .* "trials"'):
        pf.read_series(stream.getvalue())


def test_a_map_is_level_wherever_its_depth_stands():
    axes = {name: ((name,), np.arange(size), {}) for name, size in (("lat", 20), ("lon", 30), ("depth", 5))}
    cube = noise(20, 30, 5)
    grid = pf.read_grid(programs.netcdf(axes | {"v": (tuple(axes), cube, {})}), group=2)
    np.testing.assert_array_equal(grid.values, cube[..., 1])


def test_unsigned_numbers_keep_their_valid_range():
    stored = np.array([[100, -5], [5000, -30000]], "i2")
    for limit in (4095, -20000):
        attributes = {"_Unsigned": "true", "valid_range": np.array([0, limit], "i2")}
        data = programs.netcdf({"v": (("y", "x"), stored, attributes)})
        np.testing.assert_array_equal(pf.read_grid(data).values, programs.unmasked(programs.by_netcdf4(data)["v"]))


@pytest.mark.parametrize(("epoch", "start"), [("20000101", "2000-01-01"), ("20000102T0630", "2000-01-02T06:30")])
def test_an_epoch_may_have_no_hyphens(epoch, start):
    time = (("time",), np.arange(50), {"units": f"seconds since {epoch}"})
    series = pf.read_series(programs.netcdf({"time": time, "x": (("time",), noise(50), {})}))
    assert series.dates[0] == np.datetime64(start)


def test_a_short_variable_is_filled_up_and_a_ragged_one_passed_over():
    with programs.on_disk() as path:
        with netCDF4.Dataset(path, "w") as file:
            file.createDimension("time", None)
            file.createVariable("x", "f4", ("time",))[:] = noise(80)
            file.createVariable("time", "f8", ("time",))[:] = np.arange(100)
            file.createVariable("ragged", file.createVLType("i4", "list"), ("time",))[0] = np.arange(3, dtype="i4")
        series = pf.read_series(path)
        with netCDF4.Dataset(path) as file:
            np.testing.assert_array_equal(series.channels["x"], programs.unmasked(file["x"]))
    assert series.fs == 1


def with_headers(header):
    with programs.on_disk(programs.segy(noise(24, 100))) as path:
        with segyio.open(path, "r+", ignore_geometry=True) as file:
            file.bin.update({3501: 1})
            for index in range(24):
                file.header[index].update(header(index))
        with open(path, "rb") as file:  # noqa: PTH123
            return file.read()


def test_segy_headers_that_scale_the_delay_or_disagree():
    delayed = with_headers(lambda index: {109: 1005, 215: -10})
    assert 1000 * pf.read_series(delayed).time[0] == pytest.approx(programs.by_segyio(delayed)[1][0])
    with pytest.warns(pf.FilterWarning, match="different steps, 2.* 4 ms"):
        pf.read_series(with_headers(lambda index: {117: 2000 + 2000 * (index % 2)}))


def test_a_gather_about_one_midpoint_is_spaced_by_offset():
    data = with_headers(lambda index: {37: 100 + 50 * index, 71: 1, 73: 4950 - 25 * index, 81: 5050 + 25 * index})
    assert pf.read_grid(data).spacing[0] == 50


def test_revision_2_0_counts_more_headers_in_four_bytes():
    traces = noise(8, 100).astype("f4")
    plain = programs.segy(traces)
    top = patched(plain[:3600], 3500, "10s", b"\2\0\0\1\0\0" + struct.pack(">i", 1))
    body = b"".join(
        plain[at : at + 240] + bytes(240) + plain[at + 240 : at + 640] for at in range(3600, len(plain), 640)
    )
    np.testing.assert_array_equal(list(pf.read_series(top + body).channels.values()), traces)


def test_no_sample_is_lost_at_a_leap_second():
    samples = np.arange(600, dtype="i4")
    parts = [programs.trace(samples[:100], 20), programs.trace(samples[100:], 20, after=4)]
    data = patched(programs.seismic(parts, reclen=512, encoding="INT32"), 36, "B", 0x10)
    np.testing.assert_array_equal(*pf.read_series(data).channels.values(), programs.by_obspy(data)[0].data)


def old_workbook(times, form):
    book = xlwt.Workbook()
    sheet, style = book.add_sheet("a"), xlwt.easyxf(num_format_str=form)
    sheet.write(0, 0, "time"), sheet.write(0, 1, "v")
    for row, (time, value) in enumerate(zip(times, noise(len(times)).tolist(), strict=True), 1):
        sheet.write(row, 0, time, style), sheet.write(row, 1, value)
    book.save(output := io.BytesIO())
    return pf.read_series(output.getvalue())


def test_an_old_workbook_has_dates_from_1900_and_durations_past_a_day():
    months = old_workbook([datetime.date(1900 + index // 12, index % 12 + 1, 1) for index in range(60)], "mmm yy")
    assert (months.dates[0], months.fs) == (np.datetime64("1900-01-01"), 12)
    assert old_workbook([hour / 24 for hour in range(60)], "[h]:mm:ss").time.size == 60
