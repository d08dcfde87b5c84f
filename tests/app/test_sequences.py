"""Whatever is done, in any order, no work is lost and the page says what it saves."""

import copy
import io

import numpy as np
import pandas as pd
import pytest
from app_driver import Driver
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

import pyfilters as pf
from pyfilters.app.lessons import LESSONS

pytestmark = pytest.mark.filterwarnings("ignore::pyfilters.FilterWarning")


def table(fs, names, seed, *, timed=True):
    chance = np.random.default_rng(seed)
    time = np.arange(240) / fs
    columns = {name: np.sin(time * fs / 20) + chance.normal(scale=0.3, size=time.size) for name in names}
    frame = pd.DataFrame(({"time (s)": time} if timed else {}) | columns)
    return frame.round(5).to_csv(index=False).encode()


def monthly():
    rows = [f"{2000 + n // 12}-{n % 12 + 1:02}-01,{n * n % 17}.5" for n in range(120)]
    return "\n".join(["date,rain (mm)", *rows]).encode()


def surface(seed):
    values = np.random.default_rng(seed).normal(size=(24, 24)).cumsum(axis=0)
    return pf.write_grid(pf.Grid.from_array(values.round(3), spacing=2), format="xyz")


FILES = {
    "fast.csv": table(1000, ["a", "b"], 0),
    "slow.csv": table(250, ["a", "c"], 1),
    "bare.csv": table(100, ["a", "b"], 2, timed=False),
    "monthly.csv": monthly(),
    "map.xyz": surface(3),
    "broken.csv": b"no numbers here",
}
TYPED = ["", "0", "-1", "2", "3", "7", "20", "0.05", "120", "abc", "1 kHz"]
SOURCES = ["step", "tones", "crossed"]
# Real examples exist only in the built site, and the comparison of families is slow.
PASSED_OVER = {"co2", "elnino", "jacksboro", "tolerance"}
OWN_RULES = ("source", "undo", "redo", "filter-all")


def result(app):
    """The download, unless a wrong value in a box holds it back."""
    notices = list(app.state.notices)
    content = app.saved()
    app.state.notices = notices
    return content


def screen(app):
    """The controls and the main plot, without what is being typed or whether there is a step to undo."""
    app.state.drafts.clear()
    app.send("refresh")
    regions = [app.session.screen.forms[region] for region in ("filter", "export")]
    nodes = [node for node in app.nodes(regions) if node.properties.get("key") not in ("undo", "redo")]
    controls = [(node.properties.get("label"), node.properties.get("value")) for node in nodes]
    return controls, app.state.source.title, app.state.channels, app.state.design, app.state.pinned


def plotted(app):
    chart = app.session.screen.charts.get("signal")
    return (
        [np.array(mark.y) for mark in chart.marks if mark.colour == "after" and mark.shape == "line"] if chart else []
    )


class Visit(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.app = Driver()
        self.app.set("Source", "step")  # the demo is long, and slow to save after every step
        self.links = []

    @rule(names=st.lists(st.sampled_from(sorted(FILES)), min_size=1, max_size=3, unique=True))
    def choose_files(self, names):
        self.app.drop([(name, FILES[name]) for name in names])

    @rule(data=st.data())
    def switch_source(self, data):
        offered = [option[0] for option in self.app.control("Source")["options"] if option[0].startswith("file")]
        self.app.set("Source", data.draw(st.sampled_from(offered + SOURCES)))
        self.app.send_wanted_file()

    @rule(data=st.data())
    def operate_a_control(self, data):
        self.operate(data, self.app.nodes())

    @rule(data=st.data())
    def edit_the_filter(self, data):
        self.operate(data, self.app.nodes([self.app.session.screen.forms["filter"]]))

    @precondition(lambda self: self.app.state.source.upload)
    @rule(data=st.data())
    def overrule_a_guess(self, data):
        self.app.view("file")
        self.operate(data, self.app.nodes([self.app.session.screen.forms[name] for name in ("data", "detail")]))

    @precondition(lambda self: "signal" in self.app.session.screen.charts)
    @rule(data=st.data(), ends=st.sampled_from([(0.1, 0.4), (0.3, 0.9)]))
    def act_on_a_stretch(self, data, ends):
        low, high = self.app.chart("signal").x.span
        self.app.send("control", key="select-stretch", value=[low + (high - low) * share for share in ends])
        actions = [node for node in self.app.nodes() if node.properties.get("key", "").startswith("stretch.")]
        if actions:
            self.operate(data, actions)

    @precondition(lambda self: not self.app.state.is_grid)
    @rule()
    def switch_real_time(self):
        self.app.set("Real time", not self.app.state.work.real_time)

    @rule(data=st.data())
    def share(self, data):
        self.app.send("dialog", dialog="share", address="https://example.org/")
        self.operate(data, self.app.nodes([self.app.session.screen.forms["share"]]))
        self.app.send("dialog", dialog="")

    @precondition(lambda self: not self.app.state.setting_error)
    @rule()
    def send_the_work_file(self):
        other = Driver()
        other.send("design-file", self.app.saved("save-work"))
        assert result(other) == result(self.app)

    def operate(self, data, nodes):
        controls = [node for node in nodes if node.action and node.properties["key"] not in OWN_RULES]
        node = data.draw(st.sampled_from(controls))
        options = [option[0] for option in node.properties.get("options", ()) if option[0] not in PASSED_OVER]
        values = options or (TYPED if node.kind == "entry" else [not node.properties.get("value")])
        self.app.send("control", key=node.properties["key"], value=data.draw(st.sampled_from(values)))

    @rule(key=st.sampled_from(["notch", "running-mean"]))
    def open_a_lesson(self, key):
        self.app.send("dialog", dialog="lessons")
        self.app.set(next(lesson.title for lesson in LESSONS if lesson.key == key))
        self.app.send("dialog", dialog="")

    @rule(key=st.sampled_from(["undo", "redo"]))
    def travel(self, key):
        self.app.send("control", key=key, value=True)

    @rule()
    def copy_the_link(self):
        self.links.append(self.app.link())

    @precondition(lambda self: self.links)
    @rule(data=st.data())
    def paste_a_link(self, data):
        self.app.send("link", text=data.draw(st.sampled_from(self.links)))

    @invariant()
    def nothing_is_lost(self):
        app = self.app
        if app.state.setting_error:
            assert result(app) is None
            return
        shown, saved, curves = screen(app), result(app), plotted(app)
        self.the_plot_and_the_download_agree(saved, curves)
        self.the_link_gives_the_same(saved)
        if app.state.history.past:
            zoom = copy.deepcopy(app.state.display.zoom)
            app.set("Undo")
            app.set("Redo")
            app.state.display.zoom = zoom
            assert (screen(app), result(app)) == (shown, saved)
        source = app.control("Source")["value"]
        if source in (*SOURCES, "file") and not app.state.display.lesson:
            app.set("Source", "impulse")
            app.set("Source", source)
            assert (screen(app), result(app)) == (shown, saved)

    def the_plot_and_the_download_agree(self, saved, curves):
        state = self.app.state
        if state.stage is not None:
            assert self.app.control("Filter type")["value"] == state.stage.type
        is_plain_table = not state.is_grid and state.work.download.format in ("", "csv")
        if saved is None or not is_plain_table or state.display.channel not in state.channels:
            return
        columns = pd.read_csv(io.BytesIO(saved))
        channel = state.display.channel
        results = [name for name in columns if "filtered" in name] or list(columns)[-len(state.channels) :]
        in_file_order = [name for name, _ in state.source.series.columns if name in state.channels]
        written = columns[results[in_file_order.index(channel)]].to_numpy(float)
        expected = pf.load_design(self.app.link()).filter(state.source.series).channels[channel]
        np.testing.assert_allclose(np.sort(written), np.sort(expected), rtol=1e-12, atol=1e-12)
        if curves and not state.is_stacked:
            drawn, known = curves[-1][np.isfinite(curves[-1])], written[np.isfinite(written)]
            distance = np.abs(drawn[:50, None] - known).min(axis=1, initial=np.inf)
            assert (distance <= 1e-5 * np.abs(known).max(initial=1)).all()

    def the_link_gives_the_same(self, saved):
        app, fresh = self.app, Driver()
        if app.state.unfit:
            assert saved is None
            return
        fresh.send("link", text=app.link())
        upload = app.state.source.upload
        if upload:
            fresh.drop([(upload.name, upload.content)])
        assert result(fresh) == saved


TestVisit = Visit.TestCase
TestVisit.settings = settings(max_examples=12, stateful_step_count=20, phases=[Phase.generate])
