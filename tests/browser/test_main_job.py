import base64
import io

import numpy as np
import openpyxl
import pytest
from page_driver import humming_csv, table
from scipy import signal

import pyfilters as pf

PNG = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(64)


def test_hum_is_removed_from_a_real_ecg_and_the_link_restores_the_design(new_visitor, address, shared_data):
    visitor = new_visitor(permissions=["clipboard-read", "clipboard-write"]).open(address)
    visitor.upload(shared_data / "ecg_biosppy_50hz.txt")
    assert [stage.type for stage in visitor.design().stages] == ["sech_notch"]
    visitor.type("Frequencies", "50")
    visitor.type("Width", "2")
    content = visitor.download()
    assert content.splitlines()[0].endswith(b",ECG,ECG (filtered)")
    _, before, after = table(content).T

    frequencies, power = signal.welch(np.array([before, after]), 1000, nperseg=4000, detrend="linear")
    level, offset = 10 * np.log10(power), np.abs(frequencies - 50)
    floor = np.median(level[0, (offset > 1.5) & (offset < 8)])
    assert level[0, offset < 1].max() - floor > 24
    assert level[1, offset < 1].max() - floor < 3
    assert np.abs(level[1] - level[0])[frequencies < 40].max() < 0.1
    assert signal.correlate(after - after.mean(), before - before.mean()).argmax() == before.size - 1
    series = pf.read_series(shared_data / "ecg_biosppy_50hz.txt")
    design = pf.Design([pf.SechNotch([50], width=2)], fs=series.fs, unit="s")
    np.testing.assert_allclose(after, design.apply(series.channels["ECG"]), rtol=0, atol=1e-9 * np.ptp(before))

    visitor.press("Copy link")
    visitor.page.get_by_text("Link copied").wait_for()
    other = new_visitor().open(visitor.page.evaluate("navigator.clipboard.readText()"))
    assert other.design() == design
    assert [other.control(label).input_value() for label in ("Frequencies", "Width")] == ["50", "2"]
    assert not visitor.errors + other.errors


def test_each_mistake_gets_a_clear_message_and_the_page_goes_on(visitor):
    content, slow_wave = humming_csv()
    visitor.upload(content)
    visitor.choose("Purpose", "Smooth")
    visitor.type("Cutoff", "400")
    assert "Nyquist frequency, 250 Hz" in visitor.alerts()
    assert visitor.page.locator("[data-slot=signal].stale").is_visible()
    visitor.type("Cutoff", "20")
    assert not visitor.alerts()

    visitor.upload(PNG, "photo.png")
    assert "photo.png" in visitor.alerts() and "PNG" in visitor.alerts()

    visitor.page.evaluate("location.hash = location.hash.slice(0, -25)")
    visitor.page.get_by_text("cut off").wait_for()
    visitor.wait()

    visitor.type("Cutoff", "25")
    assert visitor.design().stages[0].cutoff == 25
    np.testing.assert_allclose(table(visitor.download())[:, 2], slow_wave, atol=0.01)


def test_a_link_pasted_into_the_open_tab_is_applied_to_the_loaded_file(visitor):
    visitor.upload(humming_csv()[0])
    stage = pf.Butterworth("highpass", 20, 6)
    visitor.page.goto(pf.Design([stage], 2000, "s").to_link(visitor.page.url))
    visitor.page.get_by_text("applied to data.csv").wait_for()
    assert visitor.wait().design() == pf.Design([stage], 500, "s")


def test_a_file_is_dropped_and_a_table_is_pasted(visitor):
    drop = """(content) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([Uint8Array.from(atob(content), (c) => c.charCodeAt(0))], "dropped.csv"));
        const event = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
        document.querySelector("main").dispatchEvent(event);
    }"""
    visitor.page.evaluate(drop, base64.b64encode(humming_csv()[0]).decode())
    assert "4,000 samples at 500 Hz" in visitor.wait().text()
    visitor.press("paste a table")
    visitor.control("Cells copied from a spreadsheet").fill(
        "Zeit (s)\tU\n" + "".join(f"{n},5\t{n % 7},25\n" for n in range(90))
    )
    visitor.press("Use this table")
    assert visitor.download().splitlines()[1].startswith(b"0,5\t0,25\t")


def test_workbooks_and_sound_go_in_and_out(visitor):
    content, slow_wave = humming_csv()
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in [["time (s)", "volts"], *table(content).tolist()]:
        book.active.append(row)
    book.save(saved)
    visitor.upload(saved.getvalue(), "book.xlsx")
    visitor.choose("Format", "Excel (xlsx)")
    rows = list(openpyxl.load_workbook(io.BytesIO(visitor.download())).active.values)
    np.testing.assert_allclose([row[2] for row in rows[1:]], slow_wave, atol=0.01)
    visitor.choose("Format", "WAV")
    sound = visitor.download()
    visitor.upload(sound, "sound.wav")
    assert "4,000 samples at 500 Hz" in visitor.text()


def test_a_magnetic_grid_matches_the_library(visitor, shared_data):
    visitor.upload(shared_data / "magnetic_ordos.xyz")
    assert "cosine of the mid-latitude" in visitor.text()
    visitor.choose("Filter type", "Tanh, radial")
    visitor.type("Cutoff", "80")
    visitor.type("Half-width", "0.004")
    result = pf.read_grid(visitor.download())
    grid = pf.read_grid(shared_data / "magnetic_ordos.xyz")
    plan = pf.GridDesign([pf.TanhRadial("lowpass", cutoff=1 / 80, half_width=0.004)], grid.spacing_in("km"), "km")
    np.testing.assert_allclose(result.values, plan.filter(grid).values, rtol=0, atol=1e-9 * np.ptp(grid.values))
    np.testing.assert_array_equal(result.x, grid.x)


def test_gigahertz_cutoffs_given_as_integers_behave_as_floats(visitor):
    stage = {"type": "butterworth", "band": "bandpass", "cutoff": [1_000_000_000, 1_100_000_000], "order": 4}
    visitor.paste_link(pf.design._link.pack_link({"version": 1, "fs": 6_250_000_000, "unit": "s", "stages": [stage]}))
    _, before, after = table(visitor.download()).T
    expected = pf.Design([pf.Butterworth("bandpass", (1e9, 1.1e9), 4)], 6.25e9, edges="predict").apply(before)
    np.testing.assert_allclose(after, expected, rtol=0, atol=1e-9 * np.ptp(expected))


def test_channel_names_stay_text(visitor):
    names = ["<img src=x onerror=window.ran=1>", "=1+1", "$$x^2$$"]
    rows = "".join(f"{n / 10},{np.sin(n)},{np.cos(n)},{np.sin(n / 3)}\n" for n in range(200))
    visitor.upload(f"time,{','.join(names)}\n{rows}".encode(), "<b>bold.csv")
    visitor.press("File", "tab")
    for name in names:
        visitor.choose("Channel", name)
        assert name in visitor.page.inner_text("[data-region=detail]")
        assert visitor.plot("signal", "view.model.left[0].axis_label").replace("\u200b", "")[:20] == name[:20]
    assert visitor.page.evaluate("[window.ran, document.querySelector('main img, aside b')]") == [None, None]
    assert b",=1+1" not in visitor.download().splitlines()[0]


@pytest.mark.parametrize("lost", ["page.*.bin", "bokeh.*.js", "worker.*.js", "forms.*.js"])
def test_a_failed_start_says_so(new_visitor, address, lost):
    page = new_visitor().page
    page.context.route(f"**/assets/{lost}", lambda route: route.fulfill(status=404))
    page.goto(address)
    page.wait_for_selector("html[data-state=failed]")
    assert "Check the connection" in page.get_by_role("alert").first.inner_text()


def test_the_opening_plots_need_no_script(new_visitor, address):
    page = new_visitor(java_script_enabled=False).page
    page.goto(address)
    curves = page.locator("[data-slot=signal] polyline")
    assert curves.count() == 2 and curves.last.bounding_box()["width"] > 700
    assert "Frequency (Hz)" in page.locator("[data-slot=spectrum]").text_content()


def test_the_example_is_plotted_while_python_loads_and_an_early_file_is_kept(new_visitor, address):
    visitor, held = new_visitor(), []
    visitor.page.context.route("**/app.*.bin", lambda route: held.append(route))
    visitor.page.goto(address)
    visitor.page.locator("#views canvas").first.wait_for()
    assert visitor.page.get_attribute("html", "data-state") == "loading"
    assert visitor.plot("signal", "view.model.renderers.at(-1).data_source.get_length()") > 1000
    assert visitor.control("Width").is_disabled()
    visitor.page.wait_for_function("document.querySelector('progress').value > 0")
    visitor.page.get_by_label("Data file").set_input_files(
        {"name": "early.csv", "mimeType": "text/csv", "buffer": humming_csv()[0]}
    )
    held[0].continue_()
    assert "4,000 samples at 500 Hz" in visitor.wait().text()
