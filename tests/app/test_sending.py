"""Work that travels with its data: links, work files, exercises and the report."""

import numpy as np
import pytest
from app_driver import Driver

import pyfilters as pf


def record(samples=600, fs=500):
    noise = np.random.default_rng(0).normal(size=(samples, 2)).round(4)
    hum = np.sin(2 * np.pi * 50 * np.arange(samples) / fs).round(4) * 9
    return "\n".join(["a,secret", *(f"{a + h:.4f},{b}" for (a, b), h in zip(noise, hum, strict=True))]).encode()


def worked_on(app, content):
    app.upload(content, "lab.csv")
    app.set("Sampling rate", "500")
    app.send("link", text=pf.Design([pf.Tanh("lowpass", 30, 10)], 500, "s").to_link())
    app.send("dialog", dialog="share", address="https://example.org/")


def data_link(app):
    return next(node.properties["value"] for node in app.nodes() if node.kind == "passage")


def test_only_a_ticked_box_puts_data_into_a_link_and_only_the_ticked_channels(app):
    worked_on(app, record())
    app.set("secret", False)
    app.set("Include the data", True)
    link = data_link(app)
    assert f"has {len(link):,} characters. Anyone who has it has the data" in app.text()
    assert list(pf.data_from_link(link).channels) == ["a"] and pf.data_from_link(app.link()) is None
    other = Driver()
    other.send("link", text=link)
    assert pf.data_from_link(other.link()) is None
    np.testing.assert_equal(pf.read_series(other.saved()).channels, pf.read_series(app.saved()).channels)
    app.upload(record(700), "next.csv")
    assert not app.control("Include the data")["value"]


def test_a_long_link_offers_the_stretch_in_view(app):
    worked_on(app, record(20_000))
    app.set("Include the data", True)
    assert "Zoom in and send the stretch in view, or use Save work" in app.text()
    app.send("zoom", group="time", x=[10, 12], y=[0, 1])
    app.set("Only the stretch in view", True)
    assert len(data_link(app)) < 30_000
    stretch, whole = pf.data_from_link(data_link(app)), app.state.source.series
    assert 9.99 < stretch.time[0] <= 10 and 12 <= stretch.time[-1] < 12.01
    np.testing.assert_array_equal(stretch.channels["a"], whole.channels["a"][np.isin(whole.time, stretch.time)])


def test_a_link_with_data_leaves_the_users_file_and_its_work_in_the_menu(app):
    worked_on(app, record())
    before = app.saved()
    app.send("link", text=pf.Design([pf.RunningMean(3)], 1).to_link(data=np.arange(50.0) % 7, note="<i>Look</i>"))
    assert app.state.source.series.time.size == 50 and "<i>Look</i>" in app.text()
    app.set("Source", "file")
    assert app.saved() == before


def test_a_work_file_brings_back_everything_and_a_cut_one_changes_nothing(app):
    worked_on(app, record())
    app.set("Note", "From the lab")
    app.set("Format", "original")
    app.set("Pin")
    content = app.saved("save-work")
    assert app.effects[0]["filename"] == "lab.pyfilters"
    other = Driver()
    opening = other.link()
    other.upload(content[:-20], "lab.pyfilters")
    assert "cut off or damaged" in other.text() and other.link() == opening
    other.upload(content, "lab.pyfilters")
    assert other.state.work == app.state.work and other.saved() == app.saved()
    renamed = Driver()
    renamed.drop([("lab.zip", content)])
    assert renamed.state.work == app.state.work


def test_an_exercise_gives_nothing_away_and_its_report_reproduces_the_answer(app):
    app.upload(record(3000), "lab.csv")
    app.set("Sampling rate", "500")
    assert not app.state.is_idle
    app.send("dialog", dialog="share", address="https://example.org/")
    app.set("Question", "What is the buzz?")
    app.set("Show suggestions", False)
    student = Driver()
    student.upload(app.saved("save-work"), "lab.pyfilters")
    assert student.state.is_idle and not student.session.screen.forms["suggestions"]
    assert "50" not in " ".join(
        str(node.properties) for node in student.nodes([student.session.screen.forms["status"]])
    )
    student.set("Cutoff", "20")
    student.set("Your answer", "Mains")
    student.set("Your name", "A student")
    result = pf.read_series(student.saved()).channels["a (filtered)"]
    student.set("Hand in")
    texts = student.effects[0]["texts"]
    assert (texts["question"], texts["answer"], texts["name"]) == ("What is the buzz?", "Mains", "A student")
    again = pf.load_design(texts["fragment"]).filter(pf.data_from_link(texts["fragment"]))
    np.testing.assert_array_equal(again.channels["a"], result)
    assert "20 Hz" in texts["method"]


def test_back_returns_to_the_data_of_an_earlier_link(app):
    design = pf.Design([pf.RunningMean(3)], 1)
    app.send("link", text=design.to_link(data=np.arange(50.0) % 7))
    app.set("Length", "7")
    first, kept = app.saved(), app.session.kept_work()
    app.send("link", text=design.to_link(data=np.arange(80.0) % 3))
    app.send("link", text=kept["fragment"], memo=kept["memo"])
    assert app.saved() == first


@pytest.mark.parametrize("question", ["", "What is the buzz?"])
def test_work_survives_a_reload_when_its_data_are_in_a_work_file(app, question):
    worked_on(app, record())
    app.set("Question", question)
    given, file = app.saved(), app.saved("save-work")
    student = Driver()
    student.upload(file, "lab.pyfilters")
    student.set("Cutoff", "40")
    own, kept = student.saved(), student.session.kept_work()
    reloaded = Driver()
    reloaded.send("link", text=kept["fragment"], memo=kept["memo"])
    reloaded.upload(file, "lab.pyfilters")
    assert "Undo " in reloaded.text()
    shown = reloaded.saved()
    reloaded.set("Undo")
    assert (shown, reloaded.saved()) == ((own, given) if question else (given, own))
