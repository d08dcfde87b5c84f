import io
import json
from pathlib import Path

import numpy as np
import pytest
from app_driver import Driver

import pyfilters as pf
from pyfilters.app.charts._envelope import envelope
from pyfilters.app.lessons import LESSONS
from pyfilters.design._link import pack_link, unpack_link

WAVE = np.sin(np.arange(400) / 5)
TIMED = "time (s),a,b\n" + "".join(f"{n / 100},{value},{2 * value}\n" for n, value in enumerate(WAVE))
MONTHLY = "date,index\n" + "".join(f"{1980 + n // 12}-{n % 12 + 1:02}-15,{value}\n" for n, value in enumerate(WAVE))


def test_every_real_file_opens_on_a_design_that_fits_and_downloads(shared_data):
    for entry in json.loads((shared_data / "manifest.json").read_text()):
        app = Driver()
        app.upload((shared_data / entry["name"]).read_bytes(), entry["name"])
        assert (app.state.source.title, app.state.is_grid) == (entry["name"], entry["kind"] == "grid")
        app.view("file")
        assert not any(chart.stale for chart in app.session.screen.charts.values())
        app.send("download")
        assert app.content.count(b"\n") >= entry["reading"].get("ny", entry["reading"].get("samples"))


def test_a_monthly_series_never_opens_on_50_hz_and_the_users_design_comes_back(app):
    app.set("Width", "3")
    app.upload(MONTHLY)
    assert (app.state.design.unit, app.control("Cutoff")["unit"]) == ("year", "years")
    assert "set aside" in app.text()
    app.set("Source", "heartbeat")
    assert app.state.stage == pf.SechNotch([50], width=3)


def test_a_file_with_no_rate_asks_for_just_that(app):
    app.upload("\n".join(map(str, WAVE)))
    assert "Give the sampling rate" in app.text()
    app.set("Sampling rate", "250")
    assert (app.state.design.fs, app.state.design.unit) == (250, "s")
    assert "Give the sampling rate" not in app.text()


def test_a_bad_file_leaves_the_data_in_place(app):
    app.upload(TIMED)
    app.upload(b"\x89PNG\r\n\x1a\n" + bytes(99), "plot.png")
    assert "PNG" in app.text()
    app.send("file", filename="huge.csv", size=300 * 2**20)
    assert "300.0 MB" in app.text() and "256 MB" in app.text()
    assert list(app.state.source.series.channels) == ["a", "b"]


def test_only_ticked_channels_are_downloaded(app):
    app.upload(TIMED)
    app.set("a", False)
    app.send("download")
    assert app.content.splitlines()[0] == b"time (s),b,b (filtered)"
    table = np.loadtxt(io.BytesIO(app.content), delimiter=",", skiprows=1)
    np.testing.assert_allclose(table[:, 2], app.state.design.apply(2 * WAVE), atol=1e-12)


def test_a_missing_value_code_is_named_and_can_be_undone(app):
    app.upload(TIMED.replace(f",{WAVE[200]},", ",-9999,"))
    assert "-9999" in app.text()
    assert np.isnan(app.state.source.series.channels["a"][200])
    app.view("file")
    app.send("control", key="guess.missing", value="none")
    assert app.state.source.series.channels["a"][200] == -9999


def test_dates_that_read_two_ways_are_put_to_the_user(app):
    app.upload(
        "date,x\n"
        + "".join(f"{day:02}/{month:02}/2020,{day}.5\n" for day, month in [(1, 1), (3, 4), (4, 6), (9, 7), (10, 12)])
    )
    question = next(node.properties for node in app.nodes() if node.properties.get("key") == "retry.day_first")
    app.send("control", key="retry.day_first", value=question["options"][1][0])
    assert app.state.source.upload.options.keys() == {"day_first"}


def test_a_link_holds_nothing_of_the_users_file_and_opens_on_a_stand_in(app):
    app.upload(TIMED.replace(",a,", ",secret,"), "private.csv")
    link = app.session.fragment()
    assert "secret" not in json.dumps(unpack_link(link)) and "private" not in json.dumps(unpack_link(link))
    other = Driver()
    other.send("link", text=link)
    assert other.state.design == app.state.design
    assert "shown on noise" in other.text()


def test_a_link_carries_the_test_signal_the_view_and_the_pinned_design(app):
    app.set("Pulse", "90")
    app.set("Pin")
    app.set("Rounding", "float32")
    app.view("step")
    other = Driver()
    other.send("link", text=app.session.fragment())
    assert (other.state.source.signal.pulse, other.state.display.view) == (90, "step")
    assert (other.state.pinned, other.state.design) == (app.state.pinned, app.state.design)


@pytest.mark.parametrize("key", ["source", "pinned", "pinned_settings", "view", "scale", "axis", "example", "lesson"])
@pytest.mark.parametrize("junk", [None, 3, "x", [[]], {"type": {}}])
def test_junk_in_a_links_page_part_is_refused_or_passed_over(app, key, junk):
    before = app.state.design
    design = pf.Design([pf.Tanh("lowpass", 40, 5)], 500, "s")
    app.send("link", text=pack_link(design.to_dict() | {"page": {"pinned": [], key: junk}}))
    refused = any(look == "error" for _, look in app.state.notices)
    assert app.state.design == (before if refused else design)


def test_every_frozen_link_opens_whole(app):
    for line in (Path(__file__).parents[1] / "design" / "version_1.jsonl").read_text(encoding="utf-8").splitlines():
        link = json.loads(line)["link"]
        app.send("link", text=link)
        assert app.state.design == pf.Design.from_link(link)


def test_a_link_to_an_unstable_design_opens_and_says_why(app):
    app.send("link", text=pf.Design([pf.Coefficients([1], [1, -1.1])], 10).to_link())
    assert "unstable" in app.text()


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.key)
def test_a_lesson_opens_on_its_design_and_view(app, lesson):
    app.send("dialog", dialog="lessons")
    app.set(lesson.title)
    assert app.state.running == pf.load_design(lesson.document)
    assert app.state.display.view == lesson.document["page"]["view"]
    assert lesson.task in app.text()


def test_the_envelope_loses_no_spike():
    values = np.zeros(1_000_003)
    values[[0, 123_457, -1]] = 3, -7, 5
    _, drawn = envelope(np.arange(values.size, dtype=float), values)
    assert drawn.size <= 1400 and set(drawn) == {0, 3, -7, 5}


def test_a_long_record_previews_what_is_in_view_and_finishes_after(app):
    app.set("Samples", "600000")
    app.send("zoom", group="time", x=[100, 101], y=[0, 1])
    app.set("Width", "7", finish=False)
    assert app.state.results.unfinished
    preview = app.mark("signal", "After").y
    app.send("finish")
    assert not app.state.results.unfinished
    assert preview.size > 1000
    np.testing.assert_allclose(preview, app.mark("signal", "After").y, atol=1e-9)


def test_dragging_a_grids_cutoff_reuses_its_transform(app, monkeypatch):
    app.set("Source", "crossed")
    monkeypatch.setattr(pf.GridDesign, "prepare", lambda *_: pytest.fail("the grid was transformed again"))
    before = app.chart("map-filtered").image.values
    app.drag("spectrum", "cutoff 0", 20)
    assert app.state.stage.cutoff == 20
    assert np.abs(app.chart("map-filtered").image.values - before).max() > 0.1
