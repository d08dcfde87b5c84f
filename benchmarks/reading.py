"""Reading a million rows: time beside numpy.loadtxt on the clean file, and memory beside the file's size."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import Row, best_times, peak_megabytes
from pyfilters import Butterworth, Design, read_series
from pyfilters.files import view_of_read

ROWS = 1_000_000


def sample_files(rows: int) -> dict[str, str]:
    """One record of two channels, written in four ways."""
    values = [f"{a:.6f},{b:.6f}\n" for a, b in np.random.default_rng(0).normal(size=(rows, 2)).tolist()]
    lines = [f"{index / 1000:.3f},{pair}" for index, pair in enumerate(values)]
    stamps = np.datetime_as_string(np.datetime64("2020-01-01T00:00:00") + np.arange(rows)).tolist()
    # One row in a hundred is absent, and one has an empty cell.
    gaps = [line.rpartition(",")[0] + ",\n" if index % 100 == 20 else line for index, line in enumerate(lines)]
    del gaps[70::100]
    head = "time,a,b\n"
    return {
        "clean": head + "".join(lines),
        "ISO dates": head + "".join(f"{stamp},{pair}" for stamp, pair in zip(stamps, values, strict=True)),
        "decimal commas": (head + "".join(lines)).replace(",", ";").replace(".", ","),
        "gaps": head + "".join(gaps),
    }


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        paths = {}
        for kind, text in (sample_files(ROWS) | {"tenth": sample_files(ROWS // 10)["clean"]}).items():
            paths[kind] = Path(folder, f"{kind}.csv")
            paths[kind].write_text(text)
        loadtxt = partial(np.loadtxt, paths["clean"], delimiter=",", skiprows=1)
        baseline, *times, tenth = best_times(
            loadtxt, *(partial(read_series, path) for path in paths.values()), repeats=5
        )
        for kind, time in zip(paths, times, strict=False):
            yield Row(
                f"Read {ROWS:,} rows, {kind}", time, "numpy.loadtxt, clean", baseline, 1.5 if kind == "clean" else 4
            )
        yield Row("Read ten times the rows", times[0], f"{ROWS // 10:,} rows", tenth, 12)
        for kind in ("clean", "ISO dates", "gaps"):
            size = paths[kind].stat().st_size / 1e6
            peak = peak_megabytes(read_series, paths[kind])
            yield Row(f"Peak memory in reading, {kind}", peak, "the file", size, 5, "MB")
    yield from _other_routes()


def _other_routes() -> Iterator[Row]:
    """Grouped rows beside ungrouped ones, a DataFrame beside its array, and the table view beside the reading."""
    values = np.random.default_rng(0).normal(size=ROWS).round(6)
    frame = pd.DataFrame({"track": np.arange(ROWS) // 200, "frame": np.arange(ROWS) % 200, "x": values})
    grouped, plain = (
        table.to_csv(index=False).encode() for table in (frame, frame.assign(frame=np.arange(ROWS), track=1))
    )
    times = best_times(partial(read_series, grouped), partial(read_series, plain), repeats=3)
    yield Row(f"Read {ROWS // 200:,} tracks", times[0], "the same rows as one", times[1], 5)
    series = read_series(plain)

    def show() -> None:
        view = view_of_read(series)
        assert view is not None
        view.raw.cells(1, 15), view.raw.cells(view.raw.line_count - 2, 3)

    yield Row("Show the file as a table", best_times(show)[0], "reading it", times[1], 0.2)
    design = Design([Butterworth("lowpass", 0.1)], 1, "s")
    dated = pd.Series(values, pd.date_range("2020", periods=ROWS, freq="s"))
    labelled, bare = best_times(partial(design.filter, dated), partial(design.apply, values), repeats=3)
    yield Row("Filter a dated pandas Series", labelled, "its array", bare, 10)
