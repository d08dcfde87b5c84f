"""SEG-Y: seismic traces, read as a channel each, or as a gather with time down its rows."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..._arrays import Floats
from ..._units import counted, format_number
from ...data import check_shape, listed
from .._loaded import Contents, Raster, Signals
from .._options import Options
from ._faults import allow_partial
from ._segy_traces import TITLE, Traces, find_traces
from ._segy_writing import SegySource, trace_index, write_grid, write_pieces

__all__ = ["contents", "read", "write_grid", "write_pieces"]

_METRES, _FEET = 1, 2  # the file's system of measure
_LENGTH_UNITS = (0, 1)  # of a trace's coordinates: unstated, or a length. The others are angles
_BY_MIDPOINT = 2  # the sorting code of a CMP gather
_EVEN_SPACING = 0.1  # steps may differ from their mean by this share, besides the rounding of whole coordinates


def read(data: bytes, options: Options) -> Signals | Raster:
    found = contents(data, options)
    return _gather(found) if options.kind == "grid" else found.whole()


def contents(data: bytes, options: Options) -> Contents:
    traces = find_traces(data)
    guesses = (allow_partial(TITLE, traces.cut, options),) if traces.cut else ()
    interval = traces.interval()
    delays = traces.delays()
    notes = []
    if np.ptp(delays):
        notes.append("The traces begin at different times. Each is shown from its own first sample.")
        start = 0.0
    else:
        start = float(delays[0])
    if np.ptp(traces.counts):
        notes.append(f"The traces have from {traces.counts.min():,} to {counted(traces.counts.max(), 'sample')}.")
    fs = 1e6 / interval if interval else None
    outline = Signals(
        dict.fromkeys((f"trace {index + 1}" for index in range(traces.offsets.size)), np.empty(0)),
        {},
        fs,
        source="the SEG-Y header",
        guess_angles=False,
        start=start,
        guesses=guesses,
        notes=tuple(notes),
        warnings=_several_rates(traces),
        kept=SegySource(traces, fs, start),
    )
    return Contents(outline, int(traces.counts.max()), partial(_load, traces))


def _load(traces: Traces, names: Sequence[str], length: int) -> dict[str, Floats]:
    indices = np.fromiter(map(trace_index, names), np.intp, len(names))
    return dict(zip(names, traces.values(indices, length), strict=True))


def _gather(found: Contents) -> Raster:
    outline, source = found.outline, found.outline.kept
    assert isinstance(source, SegySource)
    traces = source.traces
    check_shape(traces.offsets.size, found.samples)
    x, unit, placing = _positions(traces)
    time_name, time_unit = ("time", "s") if source.fs else ("sample", "")
    return Raster(
        traces.values(np.arange(traces.offsets.size), found.samples).T,
        x,
        source.start + (traces.interval() / 1e6 or 1.0) * np.arange(found.samples),
        units=(unit, time_unit),
        axis_names=("distance" if unit else "trace", time_name),
        name="amplitude",
        guesses=outline.guesses,
        notes=(*outline.notes, placing),
        warnings=(*outline.warnings, *_several_lines(traces)),
        kept=source,
    )


def _positions(traces: Traces) -> tuple[Floats, str, str]:
    """Each trace's place along the gather, its unit, and a sentence on where that comes from."""
    numbers = np.arange(traces.offsets.size, dtype=np.float64)
    measure = traces.file_field("measure")
    unit = "ft" if measure == _FEET else "m"
    assumed = "" if measure in (_METRES, _FEET) else " The file does not say that these are metres."
    scalar = int(traces.field("scalar")[0])  # a negative one divides
    scale = 1 / -scalar if scalar < 0 else float(scalar or 1)
    offsets = np.abs(np.diff(traces.field("offset"))).astype(np.float64), 1.0
    candidates = {}
    # About one midpoint, source and receiver both move, and it is the offset that events move out with.
    pairs = [(traces.field(f"source {axis}"), traces.field(f"receiver {axis}")) for axis in "xy"]
    both_move = any(np.ptp(source) for source, _ in pairs) and all(np.ptp(sum(pair)) <= 1 for pair in pairs)
    if both_move or traces.file_field("sorting") == _BY_MIDPOINT:
        candidates["offsets"] = offsets
    if traces.field("coordinate unit")[0] in _LENGTH_UNITS:
        for point in ("receiver", "midpoint", "source"):
            steps = np.hypot(np.diff(traces.field(f"{point} x")), np.diff(traces.field(f"{point} y")))
            candidates[f"{point}s"] = (steps * scale, scale)
    candidates["offsets"] = offsets
    for what, (steps, rounding) in candidates.items():
        spacing = float(f"{steps.mean():.6g}")
        if steps.min() > 0 and np.abs(steps - spacing).max() <= _EVEN_SPACING * spacing + 1.5 * rounding:
            text = f"The traces are {format_number(spacing)} {unit} apart, by their {what}.{assumed}"
            return spacing * numbers, unit, text
    text = "The headers give no even spacing of the traces, so x counts them. Give the spacing if you know it."
    return numbers + 1, "", text


def _several_rates(traces: Traces) -> tuple[str, ...]:
    steps = [format_number(step / 1000) for step in np.unique(traces.field("interval")).tolist() if step]
    if len(steps) < 2:
        return ()
    taken = f"All are taken to be {format_number(traces.interval() / 1000)} ms apart"
    return (
        f"The traces state different steps, {listed(steps, 4)} ms. {taken}: split the file by rate if they are not.",
    )


def _several_lines(traces: Traces) -> tuple[str, ...]:
    lines = min(np.unique(traces.field(name)).size for name in ("inline", "crossline"))
    if not 1 < lines <= traces.offsets.size / 2:
        return ()
    return ("This file holds several lines of a 3-D survey. They are set side by side, so a filter mixes their edges.",)
