"""``pf.explore`` under a real ``panel serve`` and a real JupyterLab, with no network."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from page_driver import Visitor, humming_csv, table
from playwright.sync_api import expect

from benchmarks.hosts import FRAME, frame_of, jupyter_lab, panel_server, run_all_cells

NOTEBOOK = Path(__file__).parents[2] / "docs" / "explore.ipynb"
PATIENCE = {"timeout": 90_000}
TONES = """
import json, numpy as np, panel as pn, pyfilters as pf
time = np.arange(2000) / 200
values = np.sin(2 * np.pi * 3 * time) + np.sin(2 * np.pi * 40 * time)
app = pf.explore(values, fs=200, design=pf.Design([pf.Tanh("lowpass", 20, 4)], 200, "s"))
heard = pn.pane.Str("", css_classes=["heard"])

def hear(event):
    if isinstance(event.new, np.ndarray):
        heard.object = json.dumps([app.design.to_link(), event.new[1003]])

app.param.watch(hear, "result")
button = pn.widgets.Button(name="Set from Python")
button.on_click(lambda _: setattr(app, "design", pf.Design([pf.Tanh("lowpass", 11, 2)], 200, "s")))
pn.Column(pn.Row(button, heard), app, sizing_mode="stretch_width").servable()
"""
MAP = """
import pyfilters as pf
pf.explore(pf.signals.BuriedMasses().generate()).servable()
"""
# A download that reports its progress and never ends, so that only Cancel can stop it.
ENDLESS = """
import time, numpy as np, pyfilters as pf
from pyfilters._progress import report_progress

app = pf.explore(np.sin(np.arange(500) / 9), fs=10)
dispatch = app._session._dispatch

def endless(command, content):
    while command["name"] == "download":
        report_progress("Writing for ever", 0.5)
        time.sleep(0.01)
    dispatch(command, content)

app._session._dispatch = endless
app.servable()
"""


class _Framed:
    """A frame, with the mouse, the keyboard and the downloads of the page that holds it."""

    def __init__(self, frame):
        self._frame = frame

    def __getattr__(self, name):
        return getattr(self._frame if hasattr(self._frame, name) else self._frame.page, name)


def inside(outer, number=0):
    return Visitor(_Framed(frame_of(outer.page.locator(FRAME).nth(number)))).wait()


def move_slider(visitor, label="Cutoff"):
    slider = visitor.page.get_by_label(f"{label} slider")
    slider.scroll_into_view_if_needed()
    box = slider.bounding_box()
    visitor.page.mouse.move(box["x"] + 0.5 * box["width"], box["y"] + box["height"] / 2)
    visitor.page.mouse.down()
    visitor.page.mouse.move(box["x"] + 0.65 * box["width"], box["y"] + box["height"] / 2, steps=3)
    visitor.page.mouse.up()
    visitor.wait()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    for name, script in {"tones": TONES, "map": MAP, "endless": ENDLESS}.items():
        (folder / f"{name}.py").write_text(script)
    with panel_server(*folder.glob("*.py")) as address:
        yield address


@pytest.fixture
def served(server, new_visitor):
    visitors = []

    def visit(name):
        outer = new_visitor()
        outer.page.goto(name if name.startswith("http") else server + name)
        visitors.append(outer)
        return outer, inside(outer)

    yield visit
    assert not [error for outer in visitors for error in outer.errors if "404" not in error]  # the server's favicon


def test_a_drag_reaches_python_and_python_moves_the_controls(served):
    outer, visitor = served("tones")
    assert re.search(r"server at 127\.0\.0\.1:\d+", visitor.text())
    assert not re.search(
        "leaves? (this|your) browser|offline", visitor.page.content().split("<script")[0] + visitor.text()
    )
    move_slider(visitor)
    design = visitor.design()
    assert design.stages[0].cutoff != 20
    heard = outer.page.locator(".heard pre")
    expect(heard).to_contain_text(design.to_link(), **PATIENCE)
    time = np.arange(2000) / 200
    expected = design.apply(np.sin(2 * np.pi * 3 * time) + np.sin(2 * np.pi * 40 * time))
    assert json.loads(heard.inner_text())[1] == pytest.approx(expected[1003], abs=1e-12)
    np.testing.assert_allclose(table(visitor.download())[:, -1], expected, atol=1e-12)

    link = visitor.control("Link to this design").input_value()
    outer.page.get_by_role("button", name="Set from Python").click()
    expect(visitor.control("Cutoff")).to_have_value("11", **PATIENCE)

    _, second = served(link)
    assert second.design().stages == design.stages
    content, wave = humming_csv(samples=170_000)  # more than one message holds
    second.upload(content, "theirs.csv")
    assert len(table(second.download())) == wave.size
    visitor.type("Cutoff", "12")
    assert "theirs.csv" not in visitor.page.content()
    assert len(table(visitor.download())) == 2000


def test_maps_and_help(served):
    _, visitor = served("map")
    assert visitor.plot("map-filtered", "view.model.renderers[0].data_source.data.image[0].some((value) => value > 0)")
    visitor.press("About this filter", "link")
    manual = visitor.page.frame_locator("dialog[open] iframe")
    assert manual.locator("[id^=filter-]").first.get_attribute("id")
    manual.get_by_label("Search the manual").fill("basokur")
    manual.locator("#search-results a[href='filters.html#sources']").click()
    expect(manual.locator("h2#sources")).to_be_in_viewport(**PATIENCE)
    assert manual.get_by_role("img").first.evaluate("image => image.decode().then(() => image.width)") > 0


def test_long_work_shows_its_progress_lets_others_in_and_can_be_cancelled(served):
    _, visitor = served("endless")
    visitor.page.get_by_role("button", name="Download filtered data").click()
    visitor.page.get_by_text("Writing for ever").wait_for()
    _, other = served("tones")
    other.type("Cutoff", "9")
    assert other.design().stages[0].cutoff == 9
    visitor.press("Cancel")
    assert "Cancelled" in visitor.text()


def test_the_example_notebook_in_jupyterlab(new_visitor, tmp_path):
    notebook = json.loads(NOTEBOOK.read_text(encoding="utf-8"))
    added = ["other = pf.explore(frame, design=app.design)\nother", ""]
    cell = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
    notebook["cells"] += [cell | {"source": source, "id": f"added{at}"} for at, source in enumerate(added)]
    (tmp_path / NOTEBOOK.name).write_text(json.dumps(notebook))
    outer = new_visitor(viewport={"width": 1366, "height": 1000})
    page = outer.page
    with jupyter_lab(tmp_path / NOTEBOOK.name) as address:
        page.goto(address)
        run_all_cells(page)
        expect(page.locator(FRAME)).to_have_count(2, **PATIENCE)
        assert not page.locator(".jp-OutputArea [data-mime-type$='stderr']").all_inner_texts()
        page.locator(FRAME).first.scroll_into_view_if_needed()
        visitor = inside(outer)
        assert "this notebook's kernel" in visitor.text()
        before = visitor.design()
        move_slider(visitor)
        moved = visitor.design()
        assert moved != before
        assert visitor.control("Link to this design").input_value().startswith("#design=")  # with no token of Jupyter's
        assert visitor.download().count(b"\n") > 100

        last = page.locator(".jp-CodeCell").last
        last.locator(".jp-InputArea-editor").click()
        checks = "app.result.equals(app.design.filter(frame)), other.design.to_link()"
        page.keyboard.insert_text(f"print(app.design.to_link(), {checks}); other.design = app.design")
        page.keyboard.press("Control+Enter")
        expect(last.locator(".jp-OutputArea-output")).to_have_text(
            f"{moved.to_link()} True {before.to_link()}", **PATIENCE
        )
        page.locator(FRAME).nth(1).scroll_into_view_if_needed()
        typed = visitor.control("Cutoff").input_value()
        expect(inside(outer, 1).control("Cutoff")).to_have_value(typed, **PATIENCE)
        assert not visitor.errors
