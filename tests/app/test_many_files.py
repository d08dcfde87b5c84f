"""Several files at once: the list, and the zip of them all."""

import weakref

import numpy as np
import pytest
from app_driver import Driver

import pyfilters as pf
from pyfilters.app import _batch


def record(fs=100, timed=True, seed=0, names="a,b"):
    values = np.random.default_rng(seed).normal(size=(400, 2)).round(4)
    rows = [f"{n / fs}," * timed + f"{a},{b}" for n, (a, b) in enumerate(values)]
    return "\n".join(["time (s)," * timed + names, *rows]).encode()


class Desk(Driver):
    def smooth(self):
        design = pf.Design([pf.Tanh("lowpass", 10, 4)], fs=100, unit="s")
        self.send("link", text=design.to_link())
        return design


@pytest.fixture
def desk():
    return Desk()


def test_each_file_is_filtered_at_its_own_rate_and_a_bad_one_stops_nothing(desk):
    files = [("one.csv", record()), ("=broken.csv", b"no numbers"), ("One.txt", record(250, seed=1))]
    desk.drop(files)
    assert "File 1 of 3." in desk.text()
    design = desk.smooth()
    members, log = desk.filter_all()
    assert list(members) == ["one_filtered.csv", "One_filtered_2.csv"]
    for content, (_, source) in zip(members.values(), files[::2], strict=True):
        expected = design.apply_series(pf.read_series(source))
        np.testing.assert_array_equal(pf.read_series(content).channels["b (filtered)"], expected["b"])
    assert [row["outcome"] for row in log] == ["filtered", "failed", "filtered"]
    assert log[1]["file"] == "'=broken.csv" and log[1]["remarks"]
    assert "250 Hz" in log[2]["data"] and "tanh" in log[2]["filter"]
    assert "Filtered 2 of 3 files" in desk.text() and "=broken.csv was left out" in desk.text()


def test_another_file_is_shown_with_the_same_filter(desk):
    desk.drop([("one.csv", record()), ("two.csv", record(seed=1))])
    design = desk.state.design
    desk.look_at(1)
    assert (desk.state.source.title, desk.state.design) == ("two.csv", design)


def test_one_file_needs_no_list(desk):
    desk.drop([("one.csv", record()), ("two.csv", record())])
    desk.drop([("three.csv", record())])
    assert "Filter all files" not in desk.text()
    assert [row[1] for row in desk.control("Source")["options"] if "Your" in row[2]] == ["three.csv"]


def test_a_typed_rate_serves_files_that_lack_one_and_overrules_none(desk):
    desk.drop([("a.csv", record(timed=False)), ("b.csv", record(timed=False, seed=1)), ("c.csv", record(250))])
    desk.set("Sampling rate", "100")
    desk.smooth()
    _, log = desk.filter_all()
    assert [row["data"][-6:] for row in log] == ["100 Hz", "100 Hz", "250 Hz"]
    assert ["Read with what was set" in row["remarks"] for row in log] == [False, True, False]


def test_a_rate_is_never_assumed(desk):
    desk.drop([("a.csv", record()), ("b.csv", record(timed=False)), ("c.asc", pf.write_grid(GRID, format="esri"))])
    desk.smooth()
    members, log = desk.filter_all()
    assert list(members) == ["a_filtered.csv"]
    assert "sampling rate" in log[1]["remarks"] and "reads as a grid" in log[2]["remarks"]


GRID = pf.Grid.from_array(np.arange(400.0).reshape(20, 20) % 7, spacing=1)


def test_unticked_channels_are_left_out_of_every_file(desk):
    desk.drop([("a.csv", record()), ("b.csv", record(names="a,c"))])
    desk.smooth()
    desk.set("a", False)
    assert [row["channels"] for row in desk.filter_all()[1]] == ["b", "c"]


def test_a_file_is_let_go_before_the_next_is_read(desk, monkeypatch):
    desk.drop([(f"{n}.csv", record(seed=n)) for n in range(4)])
    read, earlier, alive = _batch.from_upload, [], []

    def watched(*given):
        alive.append(sum(reference() is not None for reference in earlier))
        source = read(*given)
        earlier.append(weakref.ref(source.series.channels["a"]))
        return source

    monkeypatch.setattr(_batch, "from_upload", watched)
    desk.filter_all()
    assert alive == [0, 0, 0, 0]


def test_stopping_leaves_nothing_half_done(desk):
    desk.drop([("a.csv", record()), ("b.csv", record())])
    desk.set("Filter all files")
    desk.hand_over(0, purpose="filter")
    desk.send("files", purpose="stop")
    assert "Nothing was downloaded" in desk.text()
    assert len(desk.filter_all()[0]) == 2
