"""Several records in the same columns, such as tracks or stations, told apart by a column of labels."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..._arrays import Floats, Indices
from ..._errors import ReadError
from ..._units import counted
from ..._vocabulary import (
    INDIVIDUAL_NAME,
    RUN_NAME,
    SPECTRUM_AXIS_NAME,
    in_words,
    is_counter_name,
    is_distance_name,
    is_time_name,
)
from .._guess import quoted
from .._notes import Note, doubt
from .._shares import FIRST_ROWS, MOSTLY
from ..fields import Column, Fields, Kind, Overrules
from ..time import (
    ABSENT,
    MAX_FILLED_SAMPLES,
    NEARLY_ALL,
    Axis,
    Sampling,
    find_axis,
    find_sampling,
    numeric_axis,
    simplest_step,
    usual_slack,
    wrapped_count,
)
from ._draft import Labels

_MOST_NUMBERED = 64  # labels that are numbers under no telling name; more are likelier a counter within each stamp
_MOST_DISTINCT = 0.7  # the share of rows with a time of their own, above which records are not stacked
_SPARSEST = 4  # times and labels that could be paired, for each row that pairs them
_FEWEST_TIMES = 3  # distinct ones, for a label's rows to make a series
_ROOM = 20_000_000  # values; groups that would need more on one axis are each counted from their own start
_SAME_STEP = 1.5  # times the common step: a longer one within groups shows that their stamps interleave
_OFF_STEP = 0.15  # of a step: a row that is moved further is worth a warning
_JOIN = 3  # times the usual step: a jump in time where the label changes


def find_groups(table: Fields, axis: Axis | None, options: Overrules) -> tuple[Axis | None, Labels | None]:
    """The column that groups the rows, if any; and the axis, which may show only within the groups."""
    wanted = options.group_column
    if wanted is False or wanted in ("none", "None"):
        return axis, None
    if wanted is not None:
        found = table.find(wanted, "group_column")
        labels = _labels(table, found[0]) if len(found) == 1 else None
        if labels is None or 2 * len(labels.names) > table.row_count:
            message = f"{quoted(str(wanted))} is not one column whose values repeat, so it cannot group the rows."
            raise ReadError(f"{message} Choose another.", parameter="group_column")
        axis = _axis_within(table, axis, labels, options)
        if axis and labels.column in axis.columns:
            message = f"{quoted(labels.column.name)} cannot be both the time and the group. Choose another."
            raise ReadError(message, parameter="group_column")
        return axis, labels
    if axis and (labels := _stacked(table, axis)):
        return axis, labels
    for column in filter(_is_named_as_label, _candidates(table)):
        individual = re.search(INDIVIDUAL_NAME, in_words(column.title)) is not None
        if axis and not _may_group(column, axis, individual=individual):
            continue
        labels = _labels(table, column)
        if table.row_count < _FEWEST_TIMES * len(labels.names):
            continue
        own = _axis_within(table, axis, labels, options)
        if own is None:
            if individual and _in_blocks(labels):
                return None, labels
        elif column not in own.columns and _tells_records_apart(own, labels, individual=individual):
            return own, labels
    return axis, None


def _may_group(column: Column, axis: Axis, *, individual: bool) -> bool:
    """A quick look, which spares most tables a pass over their labels. Only an individual's rows may follow on."""
    if (
        column in axis.columns
        or not _is_monotonic(axis.times)
        or not (axis.clock or is_time_name(axis.columns[0].title))
    ):
        return True
    few = len(set(column.sample)) <= min(_MOST_NUMBERED, len(column.sample) / 2)
    return individual and (column.kind is Kind.WORD or few or _is_sorted(column.values))


def _is_sorted(values: Floats) -> bool:
    return bool((values[1:] >= values[:-1]).all())


def likely_groups(table: Fields, axis: Axis | None) -> list[Column]:
    """The columns that may group the rows although the reader did not take them to: time jumps where they change."""
    likely = []
    for column in _candidates(table):
        named = _is_named_as_label(column)
        if not (named or (axis and column.kind is Kind.WORD)) or (axis and column in axis.columns):
            continue
        runs = 1 + sum(cell != before for before, cell in pairwise(column.sample))
        if runs > len(set(column.sample)) or (not named and 2 * runs > len(column.sample)):
            continue
        steps = None if axis is None else np.diff(axis.times)
        jumps = None if steps is None else np.abs(steps) > _JOIN * np.nanmedian(np.abs(steps[:FIRST_ROWS]))
        if jumps is not None and np.count_nonzero(jumps) < runs - 1:
            continue
        labels = _labels(table, column)
        joins = np.diff(labels.of_rows) != 0
        in_blocks = _in_blocks(labels) and table.row_count >= _FEWEST_TIMES * len(labels.names)
        if in_blocks and (jumps is None or jumps[joins].mean() > MOSTLY):
            likely.append(column)
    return likely


def label_columns(table: Fields) -> list[Column]:
    """The columns whose few words, or whose name, would suit a group."""
    few = [one for one in _candidates(table) if 2 * len(set(one.sample)) < len(one.sample)]
    return [one for one in few if one.kind is Kind.WORD or _is_named_as_label(one)]


def _candidates(table: Fields) -> list[Column]:
    """Words first, and then whole numbers: those that are seen to vary, and that the user has given no role."""
    columns = [one for one in table.fields if not one.role and len(set(one.sample)) > 1 and _may_label(table, one)]
    return sorted(columns, key=lambda one: one.kind is not Kind.WORD)


def _may_label(table: Fields, column: Column) -> bool:
    if column.kind is Kind.NUMBER:
        return bool(column.title) and len(table.numeric) > 1 and all(map(str.isdigit, column.sample))
    return column.kind is Kind.WORD


def _is_named_as_label(column: Column) -> bool:
    """A column of numbers called "sensor 1" holds readings; one called "sensor" or "sensor id" may hold labels."""
    words = in_words(column.title)
    return bool(re.search(INDIVIDUAL_NAME, words) or re.search(RUN_NAME, words))


def _labels(table: Fields, column: Column) -> Labels:
    """The labels of a column, in the order in which they first come."""
    names, firsts, labels = np.unique(table.texts(column), return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    spelled = [name.decode(errors="replace") or "(blank)" for name in names[order].tolist()]
    return Labels(column, spelled, np.argsort(order)[labels])


def _stacked(table: Fields, axis: Axis) -> Labels | None:
    """The column that tells apart rows with the same time, if most times come more than once."""
    times = axis.times
    up = np.count_nonzero(times[1:] > times[:-1])
    down = np.count_nonzero(times[1:] < times[:-1])
    if not (up and down) and up + down > _MOST_DISTINCT * times.size:
        return None
    distinct, moments = np.unique(times, return_inverse=True)
    if not _FEWEST_TIMES <= distinct.size < _MOST_DISTINCT * times.size:
        return None
    for column in sorted(table.fields, key=lambda one: one.kind is not Kind.WORD):
        if column in axis.columns or column.role or not _may_label(table, column):
            continue
        most = times.size if column.kind is Kind.WORD or _is_named_as_label(column) else _MOST_NUMBERED
        if len(set(column.sample)) > most:
            continue
        labels = _labels(table, column)
        count = len(labels.names)
        dense = 1 < count <= most and count * distinct.size < _SPARSEST * times.size
        if dense and np.unique(moments.astype(np.int64) * count + labels.of_rows).size == times.size:
            return labels  # no two rows have the same time and label
    return None


def _is_monotonic(times: Floats) -> bool:
    return bool((times[1:] > times[:-1]).all() or (times[1:] < times[:-1]).all())


def _in_blocks(labels: Labels) -> bool:
    return np.count_nonzero(np.diff(labels.of_rows)) == len(labels.names) - 1 > 0


def _steps_within(times: Floats, labels: Labels) -> Floats:
    """The steps from each row to the next of its own group."""
    order = np.argsort(labels.of_rows, kind="stable")
    steps = np.diff(times[order])[np.diff(labels.of_rows[order]) == 0]
    return np.asarray(steps[np.isfinite(steps)])


def _advances_within(times: Floats, labels: Labels) -> bool:
    steps = _steps_within(times, labels)
    return bool(steps.size and max(np.mean(steps > 0), np.mean(steps < 0)) > NEARLY_ALL)


def _tells_records_apart(axis: Axis, labels: Labels, *, individual: bool) -> bool:
    """Whether each label has a run of times: times that others share, or that follow on in a record of its own."""
    if not _advances_within(axis.times, labels):
        return False
    shared = np.unique(axis.times).size < MOSTLY * axis.times.size
    if labels.column.kind is Kind.NUMBER and not _in_blocks(labels):
        # Readings in whole numbers come back at any time. A label's rows keep a step.
        steps = np.abs(_steps_within(axis.times, labels))
        usual = np.median(steps)
        wraps = wrapped_count(labels.column.values) is not None and len(labels.names) > _MOST_NUMBERED
        if wraps or np.mean(np.abs(steps - usual) < _OFF_STEP * usual) < MOSTLY or not (shared or individual):
            return False
        return shared or len(labels.names) <= _MOST_NUMBERED
    return individual or shared


def _axis_within(table: Fields, axis: Axis | None, labels: Labels, options: Overrules) -> Axis | None:
    """The axis of a grouped table. Unless it is plain to see, it is a time or a count that advances in each group."""
    if options.gives("time_column"):
        return axis
    if axis and labels.column not in axis.columns and (axis.clock or is_time_name(axis.columns[0].title)):
        return axis
    others = [one for one in table.numeric if one is not labels.column and not one.role]
    if len(others) < 2 and not (axis and axis.clock):
        return None  # the only other column of numbers is the signal
    for is_named in (is_time_name, is_counter_name, _is_along):
        for column in others:
            if is_named(column.title) and len(others) > 1 and _advances_within(column.values, labels):
                found = numeric_axis(column, options.time_unit)
                counts = is_named is is_counter_name and found.unit is None
                return replace(found, counter=True) if counts else found
    if axis is None or labels.column in axis.columns:
        rest = table.without([labels.column])
        return find_axis(rest, time_column=None, time_unit=options.time_unit, day_first=options.day_first)
    return axis


def _is_along(name: str) -> bool:
    return (is_distance_name(name) and not name.lower().startswith("x")) or bool(re.search(SPECTRUM_AXIS_NAME, name))


def group_sampling(
    axis: Axis | None, labels: Labels, channels: int, line_of: Callable[[int], int]
) -> tuple[Sampling, bool]:
    """The samples of all groups on one axis, and whether each group is counted from its own start instead."""
    groups = labels.of_rows
    order = np.argsort(groups, kind="stable")
    if axis is None:
        samples = np.empty_like(groups)
        samples[order] = np.arange(groups.size) - np.searchsorted(groups[order], groups[order])
        return Sampling(1.0, np.arange(samples.max() + 1.0), samples), True
    room = max(_ROOM, _SPARSEST * groups.size * channels) / (channels * len(labels.names))
    steps = np.abs(_steps_within(axis.times, labels))
    doubts: tuple[str, ...] = ()
    if repeats := np.count_nonzero(steps == 0):
        doubts = (f"Found {counted(repeats, 'row')} with the time of the row before in its group. They were averaged.",)
    if repeats == steps.size:
        message = f"Time does not advance within the groups of {quoted(labels.column.name)}. Choose another column."
        raise ReadError(message, parameter="group_column")
    usual = float(np.median(steps[steps > 0]))
    with suppress(ReadError):
        common = find_sampling(axis.times, line_of, slack=usual_slack(axis.unit), shared=True)
        if common.time.size <= room and (usual < _SAME_STEP * common.step or _share_stamps(axis.times)):
            others = tuple(text for text in common.doubts if not text.startswith(ABSENT))  # between the groups
            return replace(common, doubts=(*doubts, *others)), False
    return _snapped(axis.times, groups, room, doubts)


def _share_stamps(times: Floats) -> bool:
    return np.unique(times).size < _MOST_DISTINCT * times.size


def _snapped(times: Floats, groups: Indices, room: float, doubts: tuple[str, ...]) -> tuple[Sampling, bool]:
    """Groups whose stamps have no grid in common, at the step of the fastest. Each row takes the nearest sample."""
    rows = np.flatnonzero(np.isfinite(times))
    rows = rows[np.lexsort((times[rows], groups[rows]))]
    ordered = times[rows]
    starts = np.flatnonzero(np.diff(groups[rows], prepend=-1))
    sizes = np.diff(starts, append=rows.size)
    steps = np.diff(ordered, prepend=ordered[0])
    steps[starts] = 0
    medians = [np.quantile(own[own > 0], 0.5, method="lower") for own in np.split(steps, starts[1:]) if own.any()]
    fastest = np.quantile(medians, 1 - MOSTLY, method="lower")  # a short track's own step may be one of its gaps
    step = float(steps[np.abs(steps / fastest - 1) < _SAME_STEP - 1].mean())
    step = simplest_step(step, usual_slack(None) * step / sizes.max())
    counts = np.cumsum(np.where(steps > 0, np.maximum(np.rint(steps / step), 1), 0))
    counts -= np.repeat(counts[starts], sizes)
    moved = np.abs((ordered - np.repeat(ordered[starts], sizes)) / step - counts).max()
    if moved > _OFF_STEP:
        doubts = (
            *doubts,
            f"The groups' stamps are uneven. Rows were moved to even steps, by up to {moved:.2g} of one.",
        )
    firsts = np.repeat(np.rint((ordered[starts] - ordered.min()) / step), sizes)
    own_starts = (firsts + counts).max() >= min(room, max(MAX_FILLED_SAMPLES, times.size))
    if not own_starts:
        counts += firsts
    if counts.max() >= max(MAX_FILLED_SAMPLES, _SPARSEST * times.size):
        message = "Time jumps so far within a group that its gaps cannot be filled. Choose another time column."
        raise ReadError(message, parameter="time_column")
    samples = np.full(times.size, -1, np.intp)
    samples[rows] = counts
    notes = ["The groups lie far apart, so each is counted from its own first row."] if own_starts else []
    if rows.size < times.size:
        notes.append(f"Left out {counted(times.size - rows.size, 'row')} with no readable time.")
    time = (0 if own_starts else ordered.min()) + step * np.arange(counts.max() + 1)
    return Sampling(step, time, samples, repeats=True, notes=tuple(notes), doubts=doubts), bool(own_starts)


def lookalike_labels(labels: Labels) -> list[Note]:
    """A warning of two labels that differ only in case, accents or a last mark, and so may be one."""
    seen: dict[str, str] = {}
    for name in labels.names:
        plain = "".join(one for one in unicodedata.normalize("NFKD", name) if not unicodedata.combining(one))
        first = seen.setdefault(plain.casefold().rstrip(" ."), name)
        if first != name and len(name) > 1:  # "a" and "A" are often meant
            return [
                doubt(f"{quoted(first)} and {quoted(name)} are taken as two groups. If they are one, spell them alike.")
            ]
    return []
