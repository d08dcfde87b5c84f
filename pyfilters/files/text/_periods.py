"""Years or dates that stand across the top of a table."""

import re
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from ..._vocabulary import is_year
from ...data.fields import form_of

FEWEST_PERIODS = 4
MOST_LABEL_COLUMNS = 16
_LONGEST_STEP = 10  # years, as between censuses
# Statistical offices and data frames dress a year up: "2001 [YR2001]", "Y2001", "X2001", "2001*".
_YEAR = r"(?i)(?:[xyf]|yr|fy)?_?(\d{4})(?:\.0| \[\w+\]|\*| ?\([a-z]\))?"


def year_of(title: str) -> int | None:
    match = re.fullmatch(_YEAR, title)
    return int(match[1]) if match and is_year(int(match[1]), int(match[1])) else None


def period_run(titles: Sequence[str]) -> range:
    """The places of titles that are years in order, or else dates; none if there are too few."""
    for first, title in enumerate(titles[: MOST_LABEL_COLUMNS + 1]):
        if year_of(title):
            years = list(takewhile(bool, map(year_of, titles[first:])))
            steps = np.diff(np.array(years))
            orderly = ((steps > 0).all() or (steps < 0).all()) and (np.abs(steps) <= _LONGEST_STEP).all()
            count = len(years) if orderly else 0
        else:
            count = len(set(takewhile(_is_date, titles[first:])))
        if count >= FEWEST_PERIODS:
            return range(first, first + count)
        if count or year_of(title):
            break
    return range(0)


def _is_date(title: str) -> bool:
    form = form_of(title)
    return form is not None and form.has_date
