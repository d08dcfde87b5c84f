"""Works the built page by its labels, as a person would."""

import io
from pathlib import Path

import numpy as np

import pyfilters as pf
from benchmarks.browser import wait_until_ready

# Runs in the page: the Bokeh view of a slot, for reading what is drawn and where.
VIEW = "[...Bokeh.index.roots].find((view) => view.model.name === slot && view.model.type === 'Plot')"
UNFOLD = """(found) => {
    for (let fold = found[0]?.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
}"""
SHEET_BUTTONS = {"File": "Check how the file was read"} | dict.fromkeys(
    ("Report", "Formula", "Code"), "Report and code"
)


class Visitor:
    def __init__(self, page):
        self.page = page
        self.errors = []
        page.set_default_timeout(60_000)
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(str(error)))

    def wait(self):
        wait_until_ready(self.page)
        return self

    def open(self, url):
        self.page.goto(url)
        return self.wait()

    def reload(self):
        self.page.reload()
        return self.wait()

    def control(self, label):
        """The control with this label. A fold or a menu that hides it is opened."""
        found = self.page.get_by_label(label, exact=True).first
        found.evaluate_all(UNFOLD)
        return found

    def type(self, label, text):
        self.control(label).fill(text)
        self.wait()

    def enter(self, label, text):
        """For a box that is not read as it is typed."""
        self.control(label).fill(text)
        self.control(label).press("Enter")
        self.wait()

    def choose(self, label, text):
        """An entry of a menu, by way of "More…" if the menu itself does not list it."""
        menu = self.control(label)
        menu.wait_for()
        if text in menu.locator("option").all_text_contents():
            menu.select_option(label=text)
        else:
            menu.select_option(label="More…")
            self.page.locator("#more").get_by_role("button", name=text, exact=True).first.click()
        self.wait()

    def press(self, name, role="button"):
        if role == "tab":
            return self.open_tab(name)
        found = self.page.get_by_role(role, name=name, exact=True)
        if not found.count():
            self.page.get_by_role(role, name=name, exact=True, include_hidden=True).first.evaluate_all(UNFOLD)
        found.first.click()
        return self.wait()

    def open_tab(self, name):
        """A tab under the plots, or one of a sheet, which is opened or closed as needed."""
        tab = self.page.get_by_role("tab", name=name, exact=True)
        if not tab.count():
            self.press(SHEET_BUTTONS.get(name, "Back to the plots"))
        tab.click()
        return self.wait()

    def unfold(self, title):
        self.page.locator("summary", has_text=title).evaluate("summary => summary.parentElement.open = true")

    def upload(self, file, name="data.csv"):
        if not isinstance(file, Path):
            file = {"name": name, "mimeType": "application/octet-stream", "buffer": file}
        self.page.get_by_label("Data file").set_input_files(file)
        self.wait()

    def upload_all(self, files):
        """Several files, as contents by name."""
        listed = [
            {"name": name, "mimeType": "application/octet-stream", "buffer": data} for name, data in files.items()
        ]
        self.page.get_by_label("Data file").set_input_files(listed)
        self.wait()

    def download(self, button="Download filtered data"):
        with self.page.expect_download() as caught:
            self.press(button)
        return Path(caught.value.path()).read_bytes()

    def paste_link(self, link):
        self.press("Share / open")
        self.control("Paste a link").fill(link)
        self.press("Open link")

    def design(self):
        return pf.load_design(self.control("Link to this design").input_value())

    def alerts(self):
        return " ".join(self.page.get_by_role("alert").all_inner_texts())

    def text(self):
        return self.page.inner_text("body")

    def plot(self, slot, expression):
        return self.page.evaluate(f"(slot) => {{ const view = {VIEW}; return {expression}; }}", slot)

    def wait_for_plot(self, slot, condition):
        self.page.wait_for_function(f"(slot) => {{ const view = {VIEW}; return {condition}; }}", arg=slot)

    def curve(self, slot, colour):
        """The columns of the first mark of that colour."""
        data = f"view.model.renderers.find((renderer) => renderer.name === '{colour}').data_source.data"
        return self.plot(slot, f"Object.fromEntries(Object.entries({data}).map(([name, all]) => [name, [...all]]))")

    def unit(self, label):
        return self.control(label).locator("+ .unit").inner_text()

    def pixel(self, slot, x, y):
        """Where a point of a plot is in the window. A y of None is the middle of the frame."""
        corner = self.plot(slot, "view.el.getBoundingClientRect().toJSON()")
        height = "view.frame.bbox.vcenter" if y is None else f"view.frame.y_scale.compute({y})"
        left, top = self.plot(slot, f"[view.frame.x_scale.compute({x}), {height}]")
        return corner["x"] + left, corner["y"] + top

    def point_at(self, slot, x, y=None):
        """What the page reads off there."""
        self.page.mouse.move(*self.pixel(slot, x, y))
        return self.page.locator(f"[data-slot={slot}]").get_by_role("tooltip").inner_text().replace("−", "-")

    def zoom(self, start, stop):
        """The signal, to a stretch in the plot's own units."""
        self.drag("signal", (start, None), (stop, None))
        self.press("Zoom to it")

    def show_all(self, slot):
        self.page.locator(f"[data-slot={slot}]").get_by_role("button", name="Show all").click()
        self.wait()

    def drag(self, slot, start, end):
        """From one point to another, in the plot's own units."""
        self.page.locator(f"[data-slot={slot}] .canvas").scroll_into_view_if_needed()
        first, last = self.pixel(slot, *start), self.pixel(slot, *end)
        self.page.mouse.move(*first)
        self.page.mouse.down()
        self.page.mouse.move(*last, steps=4)
        self.page.mouse.up()
        self.wait()


def is_in_view(locator):
    """Whether it lies in the window as it is scrolled now, with nothing on top of it."""
    return locator.evaluate("""(target) => {
        const { left, right, top, bottom } = target.getBoundingClientRect();
        const at = (y) => document.elementFromPoint((left + right) / 2, y);
        return [top + 2, bottom - 2].every((y) => target.contains(at(y)));
    }""")


def csv_of(columns):
    text = io.BytesIO()
    np.savetxt(text, np.column_stack([*columns.values()]), "%.9g", ",", header=",".join(columns), comments="")
    return text.getvalue()


def table(content):
    return np.loadtxt(io.BytesIO(content), delimiter=",", skiprows=1, ndmin=2)


def humming_csv(samples=4000, fs=500):
    """A slow wave with 50 Hz hum on it, as a file; and the wave alone."""
    time = np.arange(samples) / fs
    wave = np.sin(2 * np.pi * 3 * time)
    return csv_of({"time (s)": time, "volts": wave + np.sin(2 * np.pi * 50 * time)}), wave
