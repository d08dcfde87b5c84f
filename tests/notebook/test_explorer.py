"""The explorer from Python's side. tests/browser/test_explore.py has it in a browser."""

import base64
import gc
import io
import itertools
import json
import subprocess
import sys
import warnings
import weakref

import numpy as np
import pandas as pd
import pytest
import tifffile
import xarray as xr

import pyfilters as pf
from pyfilters._progress import report_progress
from pyfilters._warnings import warn
from pyfilters.app.state._results import collected_warnings
from pyfilters.notebook import _pausing

VALUES = np.random.default_rng(0).normal(size=600).cumsum()
DESIGN = pf.Design([pf.Tanh("lowpass", 10, 4)], 100, "s")


class View:
    """Speaks to an explorer as its page does."""

    numbers = itertools.count()

    def __init__(self, app):
        self.app, self.name, self.heard = app, next(self.numbers), []
        app._frame.send = lambda text, content=b"": self.heard.append(json.loads(text) | {"bytes": content})
        self.opening = self.ask(kind="open")["text"]

    def ask(self, **request):
        self.app._serve(json.dumps(request | {"view": self.name, "number": 0}))
        return next(answer for answer in reversed(self.heard) if "view" in answer)

    def send(self, content=b"", **command):
        self.ask(kind="part", start=0, part=base64.b64encode(content).decode())
        answer = self.ask(kind="command", command=command, size=len(content))
        while answer["kind"] == "progress":
            answer = self.ask(kind="go-on", cancel=False)
        return answer["text"]

    def upload(self, name, content):
        return self.send(content, name="files", purpose="list", names=[name], index=0, size=len(content))


def test_the_result_is_of_the_kind_that_was_given(tmp_path):
    expected, time = DESIGN.apply(VALUES), np.arange(600) / 100
    frame = pd.DataFrame({"a": VALUES}, pd.to_timedelta(time, "s"))
    np.savetxt(tmp_path / "private.csv", VALUES, header="a", comments="")
    kinds = [
        (VALUES, lambda result: result),
        (np.c_[VALUES, -VALUES], lambda result: result[:, 0]),
        (frame, lambda result: result["a"].to_numpy()),
        (pd.Series(VALUES), lambda result: result.to_numpy()),
        (xr.DataArray(VALUES, {"time": ("time", time, {"units": "s"})}), lambda result: result.values),
        (pf.Series.from_arrays({"a": VALUES}, 100), lambda result: result.channels["a"]),
        (tmp_path / "private.csv", lambda result: result.channels["a"]),
    ]
    for given, values_of in kinds:
        app = pf.explore(given, 100, DESIGN)
        np.testing.assert_allclose(values_of(app.result), expected, atol=1e-9)
    assert str(tmp_path) not in View(app).opening


def test_a_map_as_an_array_or_with_labels():
    values = np.random.default_rng(0).normal(size=(30, 40))
    design = pf.GridDesign([pf.GaussianRadial("lowpass", 0.05)], 2, "km")
    np.testing.assert_allclose(pf.explore(values, design=design).result, design.apply(values))
    array = xr.DataArray(values, {"y": np.arange(30.0), "x": np.arange(40.0)})
    app = pf.explore(array)
    xr.testing.assert_identical(app.result, app.design.filter(array))


def test_watchers_hear_once_of_each_change_from_either_side():
    app, heard = pf.explore(VALUES, design=DESIGN), []
    app.param.watch(lambda event: heard.append(event.new.stages[0].cutoff), "design")
    app.param.watch(lambda event: heard.append(event.new[5]), "result")
    view, other = View(app), pf.Design([pf.Tanh("lowpass", 7, 2)], 50, "s")
    app.design = other
    assert app.design.fs == 100 and view.heard[-1]["kind"] == "changed"
    view.send(name="refresh")
    view.send(name="control", key="undo", value=True)
    assert app.design == DESIGN
    at_rate = pf.Design(other.stages, 100, "s")
    assert sorted(heard) == sorted([7, at_rate.apply(VALUES)[5], 10, DESIGN.apply(VALUES)[5]])


def test_in_real_time_the_design_is_the_causal_one_that_runs():
    app = pf.explore(VALUES, design=DESIGN)
    app._session.state.change_work(real_time=True)
    View(app).send(name="refresh")
    assert app.design == DESIGN.causal()
    np.testing.assert_array_equal(app.result, DESIGN.causal().apply(VALUES))
    app.design = DESIGN
    np.testing.assert_array_equal(app.result, DESIGN.apply(VALUES))


def test_a_design_that_does_not_fit_is_refused_and_changes_nothing():
    app = pf.explore(VALUES, design=DESIGN)
    with pytest.raises(pf.FilterError, match="Nyquist"):
        app.design = pf.Design([pf.Tanh("lowpass", 400, 10)], 1000, "s")
    assert app.design == DESIGN
    with pytest.raises(TypeError):
        app.result = VALUES
    app.design = pf.Design([pf.Coefficients([1], [1, -2])], 100, "s")
    assert app.result is None


def test_nothing_that_the_page_sends_opens_a_file_of_the_host(tmp_path):
    secret, opened = tmp_path / "secret.tif", []
    tifffile.imwrite(secret, np.ones((8, 8)))
    design = tmp_path / "secret.json"
    design.write_text(json.dumps(DESIGN.to_dict()))
    # An OME-TIFF may say that its pixels are in another file.
    pixels = '<Pixels DimensionOrder="XYCZT" Type="double" SizeX="8" SizeY="8" SizeC="1" SizeZ="1" SizeT="1">'
    elsewhere = f'<TiffData><UUID FileName="{secret}">urn:uuid:2</UUID></TiffData>'
    pointer = io.BytesIO()
    description = f'<?xml version="1.0"?><OME UUID="urn:uuid:1"><Image>{pixels}{elsewhere}</Pixels></Image></OME>'
    tifffile.imwrite(pointer, np.zeros((8, 8)), description=description, metadata=None)
    sys.addaudithook(lambda event, what: event == "open" and str(tmp_path) in str(what[0]) and opened.append(what[0]))

    view = View(pf.explore(VALUES, 100))
    view.upload("pointer.ome.tif", pointer.getvalue())
    for path in (str(secret), str(design)):
        assert "failure" in view.ask(kind="asset", name=path)
        view.upload(path, b"")
        view.upload("path.txt", path.encode())
        view.send(name="link", text=path)
        view.send(json.dumps(path).encode(), name="design-file")
        view.send(name="control", key="source", value=path)
        view.send(json.dumps(DESIGN.to_dict() | {"page": {"example": path}}).encode(), name="design-file")
    assert not opened
    secret.read_bytes()
    assert opened


def test_a_second_view_takes_over_and_finds_the_same_work():
    app = pf.explore(VALUES, 100)
    first = View(app)
    app.design = DESIGN
    second = View(app)
    assert pf.load_design(json.loads(second.opening)["fragment"]) == DESIGN
    second.name = first.name
    assert "another place" in second.ask(kind="go-on", cancel=False)["failure"]


def test_an_explorer_is_forgotten_with_its_last_reference():
    app = pf.explore(VALUES, 100)
    View(app)
    held = weakref.ref(app._session), weakref.ref(app._line._bridge._page.document)
    del app
    gc.collect()
    assert [each() for each in held] == [None, None]


def test_paused_work_keeps_its_own_warnings(monkeypatch):
    monkeypatch.setattr(_pausing, "_SECONDS_IN_A_TURN", -1)
    heard = {}

    def work(name):
        with collected_warnings() as heard[name]:
            for step in range(2):
                report_progress("Working", step / 2)
                warn(f"{name} {step}")

    works = [_pausing.PausingWork(lambda name=name: work(name)) for name in "ab"]
    with warnings.catch_warnings(record=True) as outside:
        warnings.simplefilter("always")
        for turn, each in enumerate(works * 3):
            each.take_turn()
            warn(f"outside {turn}")
    assert heard == {"a": ["a 0", "a 1"], "b": ["b 0", "b 1"]}
    assert len(outside) == 6


def test_without_panel_the_error_says_what_to_install():
    code = "import sys; sys.modules['panel'] = sys.modules['bokeh'] = None; import pyfilters as pf\n"
    code += "pf.lowpass([1.0] * 99, '9 samples'); pf.Design([], 1)._repr_html_(); pf.explore([1, 2, 3])"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stderr.strip().endswith('pip install ".[panel]"')
