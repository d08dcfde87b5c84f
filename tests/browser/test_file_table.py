"""The file as a table in the built page: corrections there reach the plot, the download and the command."""

import subprocess
import sys

import numpy as np
from axe_playwright_python.sync_playwright import Axe

import pyfilters as pf

WAVE = np.round(10 + np.sin(np.arange(300) / 9), 3)
# The reader splits it at the commas alone, takes the time of upload for the time, and the gain for a signal.
LOG = "uploaded (s),elapsed (s),gain,level|flow\n" + "".join(
    f"{100 + row * 2},{row / 10},{1.5 + row // 100},{value}|{20 - value:.3f}\n" for row, value in enumerate(WAVE)
)


def test_corrections_in_the_table_reach_the_command_through_the_link(visitor, tmp_path):
    source = tmp_path / "log.csv"
    source.write_text(LOG)
    visitor.upload(source)
    visitor.press("Check how the file was read")
    assert visitor.design().fs == 0.5 and visitor.control("Role of column 4").input_value() == "other"
    visitor.choose("Also split at", "Bars")
    visitor.choose("Role of column 2", "Time")
    visitor.choose("Role of column 3", "Left alone")
    visitor.enter("Name of column 5", "outflow")
    assert visitor.control("Name of column 5").evaluate("box => box === document.activeElement")
    visitor.type("Cutoff", "1")
    assert visitor.design().fs == 10
    assert np.allclose(visitor.curve("signal", "before")["y"][:3], WAVE[:3])
    faults = Axe().run(visitor.page, "#views").response["violations"]
    assert [(fault["id"], fault["nodes"][0]["html"]) for fault in faults] == []
    saved = visitor.download()
    header, first = saved.decode().splitlines()[:2]
    assert header == "elapsed (s),level,level (filtered),outflow,outflow (filtered)" and first.startswith("0.0,10,")

    filtered = np.loadtxt(saved.decode().splitlines(), delimiter=",", skiprows=1)[:, 2]
    np.testing.assert_allclose(filtered, visitor.design().apply(WAVE), rtol=1e-9)

    visitor.choose("Format", "Like the original")
    copy = visitor.download()
    link = visitor.control("Link to this design").input_value()
    result = tmp_path / "result.csv"
    subprocess.run([sys.executable, "-m", "pyfilters", "apply", link, source, "-o", result], check=True)
    assert result.read_bytes() == copy != source.read_bytes()


def test_a_refused_file_opens_as_a_table_whose_cells_stay_text(visitor):
    rows = "".join(f"{row / 10}#{value}#<b>ok</b>\n" for row, value in enumerate(WAVE))
    visitor.upload(f"<img src=x onerror=alert(1)>\nt (s)#level#note\n{rows}".encode())
    table = visitor.page.get_by_role("region", name="The file as a table")
    assert "was not opened" in visitor.alerts() and "<img src=x" in table.inner_text()
    assert table.locator("img, b").count() == 0
    visitor.choose("Separator", '"#"')
    assert "300 samples at 10 Hz" in visitor.text() and not visitor.alerts().strip()
    assert table.get_by_role("cell", name="<b>ok</b>", exact=True).count() > 1


def test_a_click_on_a_line_makes_it_the_names_or_the_first_row(visitor):
    rows = "".join(f"{row / 10},{value}\n" for row, value in enumerate(WAVE))
    visitor.upload(f"seconds,depth\ntime (s),level\n{rows}".encode())
    visitor.press("Check how the file was read")
    table = visitor.page.get_by_role("region", name="The file as a table")
    table.get_by_role("cell", name="depth", exact=True).last.click()
    visitor.wait()
    table.get_by_role("cell", name="0.3", exact=True).click()
    visitor.wait()
    visitor.choose("Format", "CSV")
    series = pf.read_series(visitor.download())
    assert (
        list(series.channels) == ["depth", "depth (filtered)"]
        and series.channels["depth"].tolist() == WAVE[3:].tolist()
    )
