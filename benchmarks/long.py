"""Long files through the command, as whole processes, and 100 MB of SEG-Y through the page.

``python -m benchmarks.long 0.05`` tries the command's rows at a twentieth of their size. At full size they need 6 GB
of disk. Memory is the peak resident size that the system reports, so this needs Linux or macOS.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyedflib
from playwright.sync_api import sync_playwright

import pyfilters as pf
from pyfilters.bundle import build_site

from .browser import launch_chromium, serving
from .formats import LARGE_BYTES, record, upload_to_download, write_segy
from .harness import Row
from .release import COMMIT, build_earlier_site

_CHANNELS, _RATE = 20, 256
_MINUTE = 60 * _RATE
_ROWS = 2_000_000
_SEGY_BYTES = 2e9
_REPEATS = 3
_BAND = pf.Design([pf.Butterworth("bandpass", [1, 40])], _RATE, "s")
_SOS = f"sos = signal.butter(4, [1, 40], 'bandpass', fs={_RATE}, output='sos')"
_EDF_SCRIPT = f"""
import sys, edfio
from scipy import signal
{_SOS}
edf = edfio.read_edf(sys.argv[1])
for each in edf.signals:
    each.update_data(signal.sosfiltfilt(sos, each.data))
edf.write(sys.argv[2])
"""
_CSV_SCRIPT = f"""
import sys, pandas
from scipy import signal
{_SOS}
table = pandas.read_csv(sys.argv[1])
table["value (filtered)"] = signal.sosfiltfilt(sos, table["value"])
table.to_csv(sys.argv[2], index=False)
"""
# A child's peak starts at its parent's size, so a small process stands between.
_GAUGE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def cost(*arguments: str | Path) -> tuple[float, float]:
    """The seconds and the peak megabytes of Python with these arguments."""
    settings = {
        name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"
    }  # as if installed
    start = time.perf_counter()
    peak = subprocess.check_output([sys.executable, "-c", _GAUGE, sys.executable, *arguments], env=settings)
    return time.perf_counter() - start, int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e6


def applying(source: Path) -> tuple[str | Path, ...]:
    return "-m", "pyfilters", "apply", _BAND.to_link(), source, "-q", "-o", source.with_stem("result")


def against_script(what: str, source: Path, name: str, script: str, share_of_time: float) -> Iterator[Row]:
    theirs = "-c", script, source, source.with_stem("theirs")
    runs = np.array([(cost(*applying(source)), cost(*theirs)) for _ in range(_REPEATS)])
    (seconds, megabytes), (their_seconds, their_megabytes) = runs.min(axis=0).tolist()
    yield Row(f"{what}: time", seconds, name, their_seconds, share_of_time, "s")
    yield Row(f"{what}: memory", megabytes, name, their_megabytes, 1, "MB")


def write_eeg(path: Path, minutes: int) -> None:
    """One minute by pyedflib, repeated."""
    header: dict[str, Any] = {"dimension": "uV", "sample_frequency": _RATE, "physical_min": -1000, "physical_max": 1000}
    with pyedflib.EdfWriter(str(path), _CHANNELS, pyedflib.FILETYPE_EDF) as file:
        file.setSignalHeaders([header | {"label": f"E{number}"} for number in range(_CHANNELS)])
        file.writeSamples(list(record(_CHANNELS, _MINUTE)))
    minute, header_bytes = path.read_bytes(), 256 * (_CHANNELS + 1)
    with path.open("wb") as output:
        output.write(minute[:236] + b"%-8d" % (60 * minutes) + minute[244:header_bytes])
        output.writelines([minute[header_bytes:]] * minutes)


def write_survey(path: Path, size: float) -> None:
    """A thousand traces by segyio, repeated."""
    write_segy(str(path), 1_500_000)
    line = path.read_bytes()
    with path.open("ab") as output:
        output.writelines([line[3600:]] * (round(size / len(line)) - 1))


def in_the_command(scale: float = 1.0) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        eeg = Path(folder, "eeg.edf")
        write_eeg(eeg, round(180 * scale))
        yield from against_script(f"EDF, 20 channels, {3 * scale:g} hours", eeg, "edfio and SciPy", _EDF_SCRIPT, 0.8)
        write_eeg(eeg, round(1440 * scale))
        yield Row(f"The same for {24 * scale:g} hours: memory", cost(*applying(eeg))[1], "limit", 1500, 1, "MB")
        seconds = min(cost("-m", "pyfilters", "inspect", eeg)[0] for _ in range(_REPEATS))
        yield Row("`inspect` on it", seconds, "limit", 1, 1, "s")
    with tempfile.TemporaryDirectory() as folder:
        survey = Path(folder, "survey.sgy")
        write_survey(survey, _SEGY_BYTES * scale)
        yield Row(f"{2 * scale:g} GB of SEG-Y, as traces: memory", cost(*applying(survey))[1], "limit", 1000, 1, "MB")
    with tempfile.TemporaryDirectory() as folder:
        table, rows = Path(folder, "table.csv"), round(_ROWS * scale)
        columns = np.column_stack([np.arange(rows) / _RATE, record(rows)])
        np.savetxt(table, columns, ["%.8f", "%.3f"], ",", header="time (s),value", comments="")
        yield from against_script(f"CSV of {rows:,} rows", table, "pandas and SciPy", _CSV_SCRIPT, 0.5)


def in_the_page(scale: float = 1.0) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        build_site(folder / "now")
        build_earlier_site(folder / "then")
        write_survey(survey := folder / "survey.sgy", LARGE_BYTES * scale)
        seconds = []
        with launch_chromium(playwright) as browser, serving(folder) as root:
            for site in ("now", "then"):
                with browser.new_context(service_workers="block") as context:
                    seconds.append(upload_to_download(context.new_page(), f"{root}{site}/", survey))
        yield Row(
            f"{100 * scale:g} MB of SEG-Y in the page, upload to download", seconds[0], COMMIT, seconds[1], 0.5, "s"
        )


def measure() -> Iterator[Row]:
    yield from in_the_command()
    yield from in_the_page()


if __name__ == "__main__":
    for row in in_the_command(float(sys.argv[1])):
        print(row)
