"""Results go out on the input's coordinates, in its order."""

import io

import numpy as np
import openpyxl
import pytest
from grids.grid_samples import BARE, PLACED, POINTS, SHUFFLED, VALUES, X, Y, listing

import pyfilters as pf

RESULT = VALUES / 3
FORMS = ["shuffled points", "decimal commas", "latitude first", "framed matrix", "framed with a zero", "Surfer", "ESRI"]


def read(form):
    return pf.read_grid(PLACED[form].encode())


@pytest.mark.parametrize("format", [None, "xyz", "surfer", "esri", "xlsx"])
@pytest.mark.parametrize("form", FORMS)
def test_results_read_back_exactly(form, format):
    grid, result = read(form), RESULT.copy()
    result[1, 2] = np.nan
    table = format == "xlsx" and grid.format == "xyz"
    for part, expected, column in (("filtered", result, 4), ("residual", VALUES - result, 5)):
        back = pf.read_data(
            pf.write_grid(grid, result, format=format, part=part), value_column=column if table else None
        )
        assert np.array_equal(back.values, expected, equal_nan=True)
        assert (back.x.tolist(), back.y.tolist(), back.format) == (X.tolist(), Y.tolist(), format or grid.format)


def test_points_keep_their_order_and_absent_ones_stay_absent():
    grid = pf.read_grid(listing("{x} {y} {z}", SHUFFLED[3:]).encode())
    written = np.loadtxt(io.BytesIO(pf.write_grid(grid, grid.values / 3)))
    assert np.array_equal(written, np.array(SHUFFLED[3:]) / [1, 1, 3])


def test_both_parts_go_beside_the_input():
    header, first, *_ = pf.write_grid(read("latitude first"), RESULT, part="both").decode().splitlines()
    assert header == "latitude,longitude,anomaly,anomaly (filtered),anomaly (residual)"
    assert list(map(float, first.split(","))) == [Y[0], X[0], VALUES[0, 0], RESULT[0, 0], VALUES[0, 0] - RESULT[0, 0]]


def test_a_raster_keeps_its_orientation_and_header():
    lines = pf.write_grid(read("ESRI"), RESULT).decode().splitlines()
    assert [line.split() for line in lines[:6]] == [line.split() for line in PLACED["ESRI"].splitlines()[:6]]
    assert np.array_equal(np.loadtxt(lines[6:]), RESULT[::-1])
    matrix = pf.write_grid(read("ESRI"), RESULT, format="matrix")
    assert np.array_equal(np.loadtxt(io.BytesIO(matrix), delimiter=","), RESULT[::-1])
    assert np.array_equal(np.loadtxt(io.BytesIO(pf.write_grid(pf.read_grid(BARE["spaces"].encode()), RESULT))), RESULT)


def test_cells_that_are_not_square_and_a_value_like_the_blank_code():
    grid = pf.Grid.from_array([[-9999.0, 1, 2], [np.nan, 4, 5]], (1, 5))
    back = pf.read_grid(pf.write_grid(grid, grid.values, format="esri"))
    assert back.spacing == (1, 5)
    assert np.array_equal(back.values, grid.values, equal_nan=True)


def test_a_name_like_a_formula_stays_text():
    grid = pf.read_grid(listing("{x},{y},{z}", POINTS, "x,y,=1+1\n").encode())
    assert pf.write_grid(grid, RESULT).startswith(b"x,y,'=1+1 (filtered)\n")
    cell = openpyxl.load_workbook(io.BytesIO(pf.write_grid(grid, RESULT, format="xlsx"))).active["C1"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


@pytest.mark.parametrize(
    ("result", "options", "parameter"),
    [(RESULT.T, {}, "filtered"), (RESULT, {"format": "tiff"}, "format"), (RESULT, {"part": "both"}, "part")],
)
def test_bad_requests_are_named(result, options, parameter):
    with pytest.raises(pf.FilterError) as caught:
        pf.write_grid(read("Surfer"), result, **options)
    assert caught.value.parameter == parameter


@pytest.mark.parametrize("format", ["xlsx", "matrix", "xyz", "surfer", "esri"])
def test_blank_borders_survive(format):
    values = np.pad(np.random.default_rng(0).random((30, 30)), [(3, 4), (2, 5)], constant_values=np.nan)
    grid = pf.Grid.from_array(values, 2)
    back = pf.read_data(pf.write_grid(grid, values, format=format))
    assert np.array_equal(back.values, values, equal_nan=True)
    assert format == "matrix" or np.array_equal(back.x, grid.x)
