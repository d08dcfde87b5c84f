"""A reading, checked against what its header states. Each doubt offers the other reading."""

from ..._units import conversion, format_frequency, format_number
from ..._vocabulary import axis_unit
from ...data import Note, doubt, quoted
from ...data.columns import SeriesDraft
from ...data.time import unit_that_agrees
from .._options import Options
from ..text import Table

_RATE_TOLERANCE = 0.05  # clocks that stamp samples stray this far from the nominal rate


def header_conflicts(record: SeriesDraft, table: Table, options: Options) -> list[Note]:
    """Where the header's count, rate or unit disagrees with the table."""
    found = (_count_conflict(record, table), _rate_conflict(record, options), _unit_conflict(record, table, options))
    return [note for note in found if note is not None]


def _count_conflict(record: SeriesDraft, table: Table) -> Note | None:
    counts = table.header.counts
    samples = len(next(iter(record.channels.values())))
    found = {samples, table.row_count, samples * len(record.channels), samples - 1}  # some count the steps
    if not counts or found & set(counts):
        return None
    count, line = next(iter(counts.items()))
    cause = "It may be cut short." if samples < count else "It may hold several records."
    return doubt(f"The header counts {count:,} samples ({quoted(line)}), but {samples:,} were read. {cause}")


def _rate_conflict(record: SeriesDraft, options: Options) -> Note | None:
    axis, sampling, stated = record.axis, record.sampling, record.stated
    if axis is None or sampling is None or stated is None or axis.counter or options.gives("fs", "time_unit"):
        return None
    factor = conversion(axis.unit, stated.unit)
    if factor is None or stated.assumed or (axis.unit is None and sampling.step == 1):
        return None
    ratio = stated.fs * sampling.step * factor
    if abs(ratio - 1) <= _RATE_TOLERANCE or unit_that_agrees(axis, sampling.step, stated):
        return None
    own = format_frequency(stated.fs / ratio, stated.unit, 4).replace("cycles/", "per ")
    if axis.unit is None:
        own = f"{format_number(1 / sampling.step, 4)} per unit"
    text = f"The header says {quoted(stated.line)}, but the time column gives {own}, which is used."
    return doubt(text, ("Use the header's rate", {"fs": stated.fs, "unit": stated.unit}))


def _unit_conflict(record: SeriesDraft, table: Table, options: Options) -> Note | None:
    axis = record.axis
    stated = table.header.x_unit
    if axis is None or axis.clock or axis.counter or options.gives("fs", "time_unit") or not stated:
        return None
    unit = axis_unit(stated)
    if unit is None or axis.unit in (None, unit):
        return None
    text = f"The header says that the axis is in {unit}, but its column says {axis.unit}, which is used."
    return doubt(text, (f"Read it in {unit}", {"time_unit": unit}))
