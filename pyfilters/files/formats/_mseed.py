"""miniSEED 2: what seismometers record. Each record has its own channel and time, so there may be many, and gaps."""

import numpy as np

from ..._arrays import Floats, Indices
from ..._errors import ReadError
from ..._units import counted, format_number
from ...data import Guess, listed, quoted
from .._loaded import Signals
from .._options import Options
from ._choices import choose, choose_rate, named_channels
from ._faults import allow_partial, check_count, check_gaps, damaged, is_too_sparse
from ._mseed_records import TITLE, Records, decode_records, find_records
from ._mseed_traces import MseedSource, Trace, find_traces
from ._mseed_writing import write_series

__all__ = ["read", "write_series"]

_OFFSET_WORTH_TELLING = 0.01  # of a sample


def read(data: bytes, options: Options) -> Signals:
    records, cut = _whole_records(data, options)
    doubts = _unread_bytes(data, records, cut)
    records = records[records.holds_samples]
    if not records.offset.size:
        raise ReadError(f"This {TITLE} file holds a log, and no samples. Choose another.", parameter="source")
    records, stretch = _one_stretch(records, options)
    if stretch:
        doubts.append("The records lie too far apart in time to be one series, so one stretch is read.")
    traces = find_traces(records)
    names, guesses = choose_rate({name: trace.rate for name, trace in traces.items()}, options)
    traces = {name: traces[name] for name in names}

    # The axis has the first channel's instants, and is long enough for each channel that is wanted.
    wanted = [traces[name] for name in named_channels(options, names) or names]
    anchor, fs = wanted[0].start, wanted[0].rate
    lead = max(-round(trace.samples_after(anchor)) for trace in wanted)
    firsts = {name: lead + round(trace.samples_after(anchor)) for name, trace in traces.items()}
    size = max(firsts[trace.name] + trace.size for trace in wanted)
    recorded = int(records.count.sum())
    check_gaps(TITLE, size, recorded)
    check_count(TITLE, size * len(traces) - recorded, "Split it by station or by time.")

    channels, notes = {}, []
    for name, trace in traces.items():
        values, sound = decode_records(data, trace.records)
        channels[name] = _placed(values, trace, firsts[name], size)
        if trace in wanted:
            notes += _gap_notes(trace)
            doubts += _doubts(trace, int(np.count_nonzero(~sound)))
    if any(trace.has_leap_second for trace in wanted):
        notes.append(f"The times shown after the leap second are a second off. A {TITLE} copy keeps the true times.")
    return Signals(
        channels,
        dict.fromkeys(channels, "counts"),
        fs,
        source=f"the {TITLE} headers",
        guess_angles=False,
        start_date=np.datetime64(anchor - round(lead * 1e6 / fs), "us"),
        guesses=(*cut, *stretch, *guesses),
        notes=(*notes, *_alignment_notes(wanted)),
        warnings=tuple(doubts),
        kept=MseedSource(data, fs, size, traces, firsts),
    )


def _whole_records(data: bytes, options: Options) -> tuple[Records, tuple[Guess, ...]]:
    records = find_records(data)
    end, length = int(records.offset[-1] + records.length[-1]), int(records.length[-1])
    stub = len(data) - end
    if stub < 0:
        records, stub = records[:-1], stub + length
    elif stub % length == 0 or not data[end:].strip(b"\0 \r\n"):
        return records, ()
    cause = f"its last record has {stub % length:,} of its {length:,} bytes"
    if not records.offset.size:
        raise damaged(TITLE, cause)
    return records, (allow_partial(TITLE, cause, options),)


def _one_stretch(records: Records, options: Options) -> tuple[Records, tuple[Guess, ...]]:
    """All the records if they can share an axis. Events weeks apart cannot, nor can a record with a wrong date."""
    order = np.argsort(records.start, kind="stable")
    starts = records.start[order] * 1e-6
    seconds = (records.count / records.rate)[order]
    ends = np.maximum.accumulate(starts + seconds)
    if not is_too_sparse((ends[-1] - starts[0]) * records.rate.max(), int(records.count.sum())):
        return records, ()
    pauses = starts[1:] - ends[:-1]  # one that is longer than all the records together parts two stretches
    parts = np.split(order, np.flatnonzero(pauses > seconds.sum()) + 1)
    stretches = {
        f"from {records.start[part[0]].astype('datetime64[us]')}".removesuffix(".000000"): part for part in parts
    }
    longest = max(stretches, key=lambda name: stretches[name].size)
    name, guesses = choose("variable", "stretch", list(stretches), options.variable, longest)
    return records[np.sort(stretches[name])], guesses


def _unread_bytes(data: bytes, records: Records, cut: tuple[Guess, ...]) -> list[str]:
    """A warning if anything but blank records lies between those that were read."""
    ends = records.offset + records.length
    last_end = ends[-1] if cut else len(data)
    nexts = np.append(records.offset[1:], last_end)
    holes = (data[ends[index] : nexts[index]] for index in np.flatnonzero(nexts > ends))
    size = sum(len(hole) for hole in holes if hole.strip(b"\0 \r\n0123456789"))
    if not size:
        return []
    return [f"{counted(size, 'byte')} between the records are damaged or hold no data, and were left out."]


def _placed(values: Floats, trace: Trace, first: int, size: int) -> Floats:
    """The trace's samples on the common axis. Where records overlap, the earlier one counts."""
    segments = trace.segments()
    if len(segments) == 1 and first == 0 and values.size == size:
        return values
    placed = np.full(size, np.nan)
    ends: Indices = np.cumsum([count for _, count in segments])
    for (place, count), end in zip(segments[::-1], ends[::-1].tolist(), strict=True):
        start = first + place
        low, high = max(start, 0), min(start + count, size)
        if low < high:
            placed[low:high] = values[end - count + low - start : end - count + high - start]
    return placed


def _gap_notes(trace: Trace) -> list[str]:
    gaps = trace.breaks()[trace.breaks() > 0]
    if not gaps.size:
        return []
    return [f"{quoted(trace.name)} has {counted(gaps.sum(), 'sample')} missing, in {counted(gaps.size, 'gap')}."]


def _doubts(trace: Trace, unsound: int) -> list[str]:
    if unsound == trace.records.offset.size:
        raise damaged(TITLE, f"no record of {quoted(trace.name)} ends on the sample that it states")
    doubts = []
    if unsound:
        failed = f"{counted(unsound, 'record')} of {quoted(trace.name)} failed the check on the last sample"
        doubts.append(f"The file is damaged: {failed}. Those samples are left as missing.")
    if overlaps := np.count_nonzero(trace.breaks() < 0):
        doubts.append(
            f"Records of {quoted(trace.name)} overlap in {counted(overlaps, 'place')}. The earlier one counts."
        )
    return doubts


def _alignment_notes(traces: list[Trace]) -> list[str]:
    offsets = {trace.name: trace.samples_after(traces[0].start) for trace in traces}
    notes = []
    if len({(round(offsets[trace.name]), trace.size) for trace in traces}) > 1:
        notes.append("The channels differ in start or length. Where one does not reach, it is missing.")
    fractions = {name: offset - round(offset) for name, offset in offsets.items()}
    between = [
        f"{quoted(name)} by {format_number(fraction / traces[0].rate, 3)} s"
        for name, fraction in fractions.items()
        if abs(fraction) > _OFFSET_WORTH_TELLING
    ]
    if between:
        notes.append(f"Sampled later than the times shown: {listed(between, 3)}. A {TITLE} copy keeps the true times.")
    return notes
