"""The file as a table: each correction there changes the reading, and a refused file is no dead end."""

import io
import json

import numpy as np
import openpyxl
import pytest

import pyfilters as pf

WAVE = np.round(np.sin(np.arange(60) / 5), 3)


def opened(app, content, name="data.csv"):
    app.upload(content, name)
    if not app.state.refused:
        app.set("Check how the file was read")
    return app.state.source.data


def table_of(app):
    return next(node for node in app.nodes() if node.kind == "cells")


def lines_of(app):
    """The cells on show, by the number of their line."""
    rows = [row for row in table_of(app).rows if not isinstance(row[0], str)]
    return {int(row[0].children[0].properties["label"].replace(",", "")): list(row[1:]) for row in rows}


def test_the_table_shows_the_first_and_last_lines_and_the_roles_of_the_series(app):
    rows = "".join(f"{row / 10},{row},{value},ok\n" for row, value in enumerate(WAVE))
    series = opened(app, f"Site 4\ntime (s),record,level,note\n{rows}end\n")
    lines = lines_of(app)
    assert lines[1] == ["Site 4"] and lines[3] == ["0.0", "0", "0.0", "ok"] and lines[63] == ["end"]
    assert lines[62] == ["5.9", "59", str(WAVE[-1]), "ok"] and len(lines) < 15
    roles = [app.control(f"Role of column {number}")["value"] for number in (1, 2, 3, 4)]
    assert roles == [role for _, role in series.columns] == ["time", "other", "signal", "other"]


def test_a_refused_table_is_mended_by_a_role(app):
    rows = "".join(f"{row / 10},{k},{value + k}\n" for k in (1.5, 2.5) for row, value in enumerate(WAVE))
    opened(app, f"time (s),dose,level\n{rows}")
    assert "Time starts again at line 62" in app.text() and app.state.display.view == "file"
    app.set("Role of column 2", "group")
    assert list(app.state.source.data.channels) == ["level 1.5", "level 2.5"]
    assert app.state.display.view == "file" and app.control("Role of column 2")["value"] == "group"


def test_a_clock_joins_its_date_and_another_date_replaces_it(app):
    rows = "".join(
        f"2024-05-{13 + row // 24},{row % 24:02}:00,2024-06-{13 + row % 9},{value}\n" for row, value in enumerate(WAVE)
    )
    opened(app, f"day,clock,checked,level\n{rows}")
    app.set("Role of column 2", "other")
    app.set("Role of column 2", "time")
    assert app.state.source.data.fs == 24 and app.state.source.data.dates is not None
    app.set("Role of column 3", "time")
    asked = app.state.refused[0] if app.state.refused else app.state.source.upload
    assert asked.options["time_column"] == ["clock", "checked"]


def test_choices_outlast_another_line_of_names_and_undo_takes_each_back(app):
    rows = "".join(f"{row * 4},{value},{-value}\n" for row, value in enumerate(WAVE))
    opened(app, f"t,north,south\ntime,a,b\n{rows}")
    app.set("Unit of column 1", "ms")
    app.set("Role of column 3", "other")
    app.set("Take the names from line 1")
    series = app.state.source.data
    assert (series.fs, series.columns) == (250, (("t", "time"), ("north", "signal"), ("south", "other")))
    app.set("Undo")
    assert list(app.state.source.data.channels) == ["a"]
    app.set("Guess it all again")
    assert list(app.state.source.data.channels) == ["a", "b"]


def test_a_name_that_is_taken_is_explained_and_can_be_mended(app):
    opened(app, "time (s),a,b\n" + "".join(f"{row},{value},{-value}\n" for row, value in enumerate(WAVE)))
    app.set("Name of column 3", "a")
    assert "Two columns would be called" in app.text() and app.control("Name of column 3")["value"] == "a"
    app.set("Name of column 3", "c")
    assert list(app.state.source.data.channels) == ["a", "c"] and not app.state.refused


def test_another_separator_drops_the_choices_that_named_the_old_columns(app):
    opened(app, "time (s);a|b;c\n" + "".join(f"{row};{row % 7}|{row % 5};{value}\n" for row, value in enumerate(WAVE)))
    app.set("Name of column 2", "pair")
    app.set("Also split at", "|")
    assert "is guessed again" in app.text() and len(app.state.source.data.columns) == 4


def test_the_columns_of_a_map_have_its_roles(app):
    grid = opened(app, "x,y,a,b\n" + "".join(f"{x},{y},{x * y},{x - y}\n" for y in range(9) for x in range(7)))
    assert (grid.name, grid.values.shape) == ("a", (9, 7))
    app.set("Role of column 4", "value")
    app.set("Role of column 2", "x")
    assert (app.state.source.data.name, app.state.source.data.values.shape) == ("b", (7, 9))


def test_a_wide_table_is_shown_a_few_columns_at_a_time(app):
    values = np.random.default_rng(0).integers(0, 1000, (6, 5000))
    text = "time (s)," + ",".join(f"c{column}" for column in range(5000)) + "\n"
    text += "".join(f"{row}," + ",".join(map(str, line)) + "\n" for row, line in enumerate(values))
    opened(app, text)
    assert len(json.dumps([node.to_json() for node in app.session.screen.forms["detail"]])) < 50_000
    app.set("From column", "4,999")
    assert lines_of(app)[2] == list(map(str, values[0, -3:]))
    app.set("Role of column 5001", "other")
    # So wide a table is first read by rows, and giving a column a role says that it has columns.
    assert app.state.source.upload.options == {"roles": {"c4999": "other"}, "layout": "columns"}
    assert set(app.state.source.series.channels) == {f"c{column}" for column in range(4999)}


def test_a_refused_sheet_opens_with_its_cells(app):
    book = openpyxl.Workbook()
    for row in [
        ["time (s)", "dose", "level"],
        *([row, k, value] for k in (1.5, 2.5) for row, value in enumerate(WAVE)),
    ]:
        book.active.append(row)
    book.save(file := io.BytesIO())
    opened(app, file.getvalue(), "book.xlsx")
    assert lines_of(app)[3] == ["1", "1.5", str(WAVE[1])]
    app.set("Role of column 2", "group")
    assert len(app.state.source.data.channels) == 2


@pytest.mark.parametrize("content", [b"\x89PNG\r\n\x1a\n" + bytes(99), b"", b"\n\n"])
def test_what_is_no_table_does_not_open_as_one(app, content):
    app.upload(content)
    assert "was not opened" in app.text() and app.state.display.view != "file"


def test_the_link_carries_every_correction(app):
    text = "Log\n" + "".join(f"{row * row} {value},{row % 2}\n" for row, value in enumerate(WAVE))
    opened(app, text)
    app.set("Separator", " ")
    app.set("Also split at", ",")
    app.set("Role of column 1", "time")
    app.set("Unit of column 1", "s")
    app.set("Start the rows at line 4")
    app.set("Values hold until the next row", True)
    saved, link = app.saved(), app.link()
    assert len(saved.splitlines()) == 59 and app.state.source.data.regular
    again = type(app)()
    again.send("link", text=link)
    again.upload(text)
    assert again.saved() == saved and isinstance(again.state.source.data, pf.Series)
