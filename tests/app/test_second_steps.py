"""The second step, after a first that went well: another file, undo, a lesson, the link."""

import subprocess
import sys

import numpy as np
import pytest
from app_driver import Driver

import pyfilters as pf
from pyfilters.app.lessons import LESSONS


def record(fs=1000, *, timed=True, seed=0, samples=3000):
    values = np.random.default_rng(seed).normal(size=(samples, 2)).round(4)
    rows = [f"{n / fs}," * timed + f"{a},{b}" for n, (a, b) in enumerate(values)]
    return "\n".join(["time (s)," * timed + "a,b", *rows]).encode()


def surface(spacing=2.0, header="x,y,z"):
    values = np.random.default_rng(0).normal(size=(40, 40)).cumsum(axis=0).round(3)
    rows = [f"{x * spacing},{y * spacing},{values[y, x]}" for y in range(40) for x in range(40)]
    return "\n".join([header, *rows]).encode()


def paste(app, *stages, fs=1000, unit="s"):
    design = pf.Design(stages, fs, unit)
    app.send("link", text=design.to_link())
    return design


def filtered(content, channel="a"):
    return pf.read_series(content, fs=1).channels[f"{channel} (filtered)"]


BAND = pf.Butterworth("bandpass", (20, 450), 4)
SMOOTH = pf.Tanh("lowpass", 30, 10)


def test_viewing_a_file_that_the_filter_does_not_fit_changes_nothing(app):
    app.drop([("fast.csv", record()), ("slow.csv", record(250, seed=1))])
    design = paste(app, BAND)
    app.look_at(1)
    assert "The filter is not applied" in app.text() and "Nyquist" in app.text()
    assert app.saved() is None
    app.look_at(0)
    members, log = app.filter_all()
    assert [row["outcome"] for row in log] == ["filtered", "failed"]
    np.testing.assert_array_equal(
        filtered(members["fast_filtered.csv"]), design.apply_series(pf.read_series(record()))["a"]
    )


def test_a_typed_rate_serves_the_next_bare_file_on_view_and_in_the_batch(app):
    second = record(timed=False, seed=1)
    app.drop([("one.csv", record(timed=False)), ("two.csv", second)])
    app.set("Sampling rate", "1000")
    design = paste(app, BAND)
    app.look_at(1)
    assert (app.state.source.series.fs, app.state.design) == (1000, design)
    members, _ = app.filter_all()
    np.testing.assert_array_equal(
        filtered(members["two_filtered.csv"]), design.apply(pf.read_series(second).channels["a"])
    )


def test_the_first_readable_file_opens_and_the_demo_never_reaches_it(app):
    app.drop([("broken.csv", b"no numbers"), ("one.csv", record()), ("two.csv", record(seed=1))])
    assert app.state.source.title == "one.csv" and "broken.csv was not opened" in app.text()
    assert not any("notch" in row["filter"] for row in app.filter_all()[1])


def test_files_that_all_fail_offer_no_batch_with_the_demo(app):
    app.drop([("broken.csv", b"no numbers"), ("empty.csv", b"")])
    assert "Filter all files" not in app.text() and "broken.csv" in app.text()


def test_a_map_keeps_its_chain_and_its_undo_while_a_series_is_edited(app):
    app.upload(surface(), "map.csv")
    app.set("Add stage")
    chain = app.state.design
    app.set("Source", "tones")
    app.set("Add stage")
    app.set("Undo")
    app.set("Undo")
    app.set("Source", "file")
    assert app.state.design == chain
    app.set("Undo")
    assert len(app.state.design.stages) == 1
    app.set("Redo")
    assert app.state.design == chain


def test_an_overrule_changes_nothing_else_and_is_undone(app):
    app.upload(record(timed=False))
    app.set("Sampling rate", "1000")
    paste(app, SMOOTH)
    app.set("Format", "csv errors")
    app.set("b", False)
    before = app.saved()
    app.set("Sampling rate", "500")
    assert (app.control("Format")["value"], app.state.channels) == ("csv errors", ["a"])
    assert app.state.design.stages == (SMOOTH,) and app.saved() != before
    app.set("Undo")
    assert app.control("Sampling rate")["value"] == "1000" and app.saved() == before


def test_the_scheme_travels_and_stays(app):
    app.view("tolerance")
    app.set("Attenuation", "83")
    scheme = app.state.tolerance
    by_link, by_file = Driver(), Driver()
    by_link.send("link", text=app.link(), finish=False)
    by_file.send("design-file", app.saved("save-design"), finish=False)
    app.view("removed")
    app.set("Source", "tones")
    assert scheme.attenuation_db == 83
    assert [each.state.tolerance for each in (by_link, by_file, app)] == [scheme] * 3


def test_a_pin_comes_back_with_a_rate_that_it_fits(app):
    app.set("Source", "noise")
    app.set("Sampling rate", "1000")
    app.set("Cutoff", "120")
    app.set("Pin")
    pinned = app.state.pinned
    app.set("Cutoff", "20")
    app.set("Sampling rate", "200")
    assert app.state.source.series.fs == 200 and app.state.pinned is None
    app.set("Sampling rate", "1000")
    assert app.state.pinned == pinned


def test_a_lesson_leaves_the_file_its_own_work_and_never_becomes_the_users(app):
    app.upload(record())
    design = paste(app, SMOOTH)
    app.send("dialog", dialog="lessons")
    app.set(LESSONS[0].title)
    assert app.state.pinned
    app.set("Add stage")
    app.set("Source", "file")
    assert (app.state.design, app.state.pinned) == (design, None)
    app.upload(record(seed=1), "next.csv")
    assert (app.state.design, app.state.pinned) == (design, None)


def test_the_command_follows_the_link(app, tmp_path):
    (tmp_path / "bare.csv").write_bytes(record(timed=False))
    app.upload(record(timed=False), "bare.csv")
    app.set("Sampling rate", "500")
    paste(app, SMOOTH)
    app.set("b", False)
    app.set("Format", "csv errors")
    command = [sys.executable, "-m", "pyfilters", "apply", app.link(), tmp_path / "bare.csv"]
    assert subprocess.run(command, capture_output=True, check=True).stdout == app.saved()


def test_a_rate_that_was_typed_for_one_file_never_overrules_another(app):
    app.upload(record(timed=False))
    app.set("Sampling rate", "500")
    paste(app, SMOOTH)
    other = Driver()
    other.send("link", text=app.link())
    other.upload(record(250, seed=1))
    assert other.state.source.series.fs == 250 and "does not apply to this one: fs = 500" in other.text()


@pytest.mark.parametrize(("label", "text"), [("Sampling rate", "0"), ("Sampling rate", "fast"), ("Cutoff", "9000")])
def test_a_refused_value_is_explained_beside_its_box_and_nothing_is_saved(app, label, text):
    app.upload(record(timed=False))
    app.set("Sampling rate", "500")
    paste(app, SMOOTH)
    app.view("code")
    app.set(label, text)
    assert app.control(label)["value"] == text and app.control(label)["error"]
    assert app.saved() is None and app.saved("save-design") is None
    assert app.saved("control", key="save-code", value=True) is None
    app.set("Undo")
    assert app.saved()


def test_the_link_keeps_the_zoom_even_until_its_file_comes(app):
    app.upload(record())
    app.send("zoom", group="time", x=[1, 2], y=[0, 1])
    other = Driver()
    other.send("link", text=app.link())
    other.upload(record())
    assert other.chart("signal").x.span == app.chart("signal").x.span == (1, 2)


def test_a_reload_names_the_file_and_keeps_the_demo_from_the_users_data(app):
    app.send("zoom", group="time", x=[1, 2], y=[0, 1])
    reloaded = Driver()
    reloaded.send("link", text=app.link(), memo=app.session.kept_work()["memo"])
    reloaded.upload(record(), "mine.csv")
    assert "sech_notch" not in [stage.type for stage in reloaded.state.design.stages]
    again = Driver()
    again.send("link", text=reloaded.link(), memo=reloaded.session.kept_work()["memo"])
    assert "Choose mine.csv again" in again.text()


def test_a_design_for_another_scale_is_not_carried_over(app):
    hours = "\n".join(["time,x", *(f"2020-01-{n // 24 + 1:02} {n % 24:02}:00,{n % 7}.5" for n in range(480))])
    months = "\n".join(["date,x", *(f"{2000 + n // 12}-{n % 12 + 1:02}-01,{n * n % 17}.5" for n in range(240))])
    app.upload(hours, "hours.csv")
    series = app.state.source.series
    paste(app, pf.Resample(series.fs), fs=series.fs, unit=series.unit)
    app.upload(months, "months.csv")
    assert not app.state.series_design.resamples

    app.upload(surface(500.0), "metres.csv")
    app.set("Cutoff", "4000")
    app.upload(surface(0.1, "lon,lat,z"), "degrees.csv")
    assert app.state.work.proposed and "set aside" in app.text()


def test_a_stretch_that_was_marked_in_one_file_never_harms_another_in_silence(app):
    app.upload(record(), "one.csv")
    paste(app, pf.Blank([(1, 2)]), SMOOTH)
    app.upload(record(seed=1), "two.csv")
    assert app.state.design.stages == (SMOOTH,) and "without the stretches" in app.text()
    app.drop([("three.csv", record(seed=2)), ("four.csv", record(seed=3))])
    paste(app, pf.Blank([(1, 2)]))
    app.look_at(1)
    assert "chosen in one file" in app.text()
    assert all("chosen in one file" in row["remarks"] for row in app.filter_all()[1])


def test_a_link_with_a_note_on_a_test_signal_shows_that_signal_and_spares_the_file(app):
    app.send("dialog", dialog="share")
    app.set("Note", "Look at the beats")
    link = app.link()
    other = Driver()
    other.upload(record())
    design = paste(other, SMOOTH)
    other.send("link", text=link)
    assert other.state.source.signal is not None and "Look at the beats" in other.text()
    other.set("Source", "file")
    assert other.state.design == design


def test_repairs_that_the_page_chose_for_one_file_never_reach_another(app):
    def logger(level, seed):
        values = level + np.sin(np.arange(3000) / 90) + np.random.default_rng(seed).normal(scale=0.01, size=3000)
        values[[400, 1700]] += 40
        values[2200:2206] = 0
        return "\n".join(["time (s),level", *(f"{n},{value:.3f}" for n, value in enumerate(values))]).encode()

    files = [("high.csv", logger(900, 0)), ("low.csv", logger(20, 1))]
    app.drop(files)
    first = app.state.design
    app.look_at(1)
    second = app.state.design
    assert second == pf.examine(pf.read_series(files[1][1])).design != first and not app.state.history.past
    app.look_at(0)
    assert app.state.design == first
    members, _ = app.filter_all()
    expected = second.filter(pf.read_series(files[1][1])).channels["level"]
    np.testing.assert_array_equal(filtered(members["low_filtered.csv"], "level"), expected)
    assert np.isfinite(expected).mean() > 0.99
