"""Several records in the same columns, told apart by a column of labels."""

import numpy as np

from ..._arrays import Floats
from ..fields import Column, Fields, Kind
from ._draft import Labels

_MOST_LABELS = 64  # each makes a channel of every column
_MOST_DISTINCT = 0.7  # the share of rows with a time of their own, above which records are not stacked
_SPARSEST = 4  # times and labels that could be paired, for each row that pairs them
_FEWEST_TIMES = 3  # distinct ones, for each label's rows to make a series


def find_labels(table: Fields, times: Floats, taken: list[Column]) -> Labels | None:
    """The column that tells apart rows with the same time, if most times come more than once."""
    up = np.count_nonzero(times[1:] > times[:-1])
    down = np.count_nonzero(times[1:] < times[:-1])
    if not (up and down) and up + down > _MOST_DISTINCT * times.size:
        return None
    distinct, moments = np.unique(times, return_inverse=True)
    if not _FEWEST_TIMES <= distinct.size < _MOST_DISTINCT * times.size:
        return None
    for column in sorted(table.fields, key=lambda one: one.kind is not Kind.WORD):
        if column in taken or not _may_label(table, column):
            continue
        names, firsts, labels = np.unique(table.texts(column), return_index=True, return_inverse=True)
        dense = 1 < names.size <= _MOST_LABELS and names.size * distinct.size < _SPARSEST * times.size
        if not dense:
            continue
        pairs = moments.astype(np.int64) * names.size + labels
        if np.unique(pairs).size == times.size:  # no two rows have the same time and label
            order = np.argsort(firsts)
            spelled = [name.decode(errors="replace") for name in names[order].tolist()]
            return Labels(column, spelled, np.argsort(order)[labels])
    return None


def _may_label(table: Fields, column: Column) -> bool:
    if len(set(column.sample)) > _MOST_LABELS:
        return False
    if column.kind is Kind.NUMBER:
        return bool(column.title) and len(table.numeric) > 1 and all(map(str.isdigit, column.sample))
    return column.kind is Kind.WORD
