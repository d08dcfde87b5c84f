"""What became of each column of a source."""

import numpy as np

from ..fields import Column, Kind
from ..time import is_date_part
from ._draft import SeriesDraft


def account(draft: SeriesDraft) -> tuple[tuple[str, str], ...]:
    """Each column's name and role. A signal that is one whole column has the name of its channel."""
    table = draft.table
    if table is None:
        offered = next((guess.choices for guess in draft.guesses if guess.keyword == "channels"), ())
        names = [name for name, _ in offered] or list(draft.channels)
        times = [(name, "time") for name in draft.origin.time_names]
        return (*times, *((name, "signal" if name in draft.channels else "other") for name in names))
    whole = {int(places.columns): name for name, places in draft.places.items() if np.ndim(places.columns) == 0}
    roles = dict.fromkeys(whole, "signal")
    if not whole:  # the values run along the rows, after the columns that date or label them
        used = np.unique(np.concatenate([np.ravel(places.columns) for places in draft.places.values()])).tolist()
        roles = {column.index: _leading_role(column, draft) for column in table.fields[: used[0]]}
        roles |= dict.fromkeys(used, "signal")
    if draft.axis is not None:
        roles |= {column.index: "time" for column in draft.axis.columns}
    if draft.labels is not None:
        roles[draft.labels.column.index] = "group"
    return tuple((whole.get(one.index, one.name), roles.get(one.index, "other")) for one in table.fields)


def _leading_role(column: Column, draft: SeriesDraft) -> str:
    varies = len(set(column.sample)) > 1
    first = next(iter(draft.places.values()))
    if first.rows is not None and np.ptp(first.rows) == 0:  # a channel to a row
        return "group" if column.kind is Kind.WORD and (varies or len(column.sample) == 1) else "other"
    dates = column.kind is Kind.STAMP or is_date_part(column) or (varies and column.kind is not Kind.EMPTY)
    return "time" if draft.axis is not None and dates else "other"
