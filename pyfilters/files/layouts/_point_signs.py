"""Whether the rows of a table are places rather than times."""

import re

import numpy as np

from ..._arrays import Floats
from ..._calendar import LEAP_YEAR_DAYS
from ..._vocabulary import EASTING, FIRST_YEAR, INDIVIDUAL_NAME, LABEL_NAME, LAST_YEAR, LONGITUDE, is_time_name
from ...data import FIRST_ROWS, LARGEST_USABLE
from ...data.fields import Column
from ...data.time import find_calendar, whole_within
from ..text import Table
from ._coordinates import find_coordinates, has_clock, named_coordinates, value_columns
from ._lattice import Lattice, is_axis

_CALENDAR = r"(?i)^\W*(y{2,4}|ye?a?r|jahr|mo(n|nth|nat)?|mm|day|dd|doy|week|hour|hr|hh|min(ute)?|quarter|season)s?\W*$"
_WELL_FILLED, _THINLY_FILLED = 0.5, 0.2  # shares of a lattice's nodes
_MOST_REVISITS = 1.1  # rows for each node; a global grid repeats one meridian
_EARLY_COLUMNS = 4  # a profile's distance is among these
_MOST_NAMED_COLUMNS = 16  # a wider table with names is likelier a matrix with titles
_FEWEST_STATIONS = 20  # to judge how they are spread
_SINE_KURTOSIS, _FLATTEST_BELL = 1.55, 2.3  # an even spread has 1.8, between a sine's 1.5 and a normal's 3
_MOST_ALIKE = 0.5  # the correlation of each station's coordinate with the next one's
_LIKE_A_TRACK = 0.95  # stations that were surveyed in order are correlated too, but less than a track's points
_PLACES_COMPARED = 400
_LEAST_PROJECTED = 1e4  # metres from a projection's origin; no sensor's x and y stay so large
_CELLS = 8  # along each side of an area, to see how much of it is covered
_MUCH_NEARER = 0.25  # in mean square
POINT_COLUMNS = 3  # x, y and a value


def must_list_points(table: Table) -> bool:
    """Whether a table that is known to be a grid can be no matrix."""
    return len(table.numeric) <= POINT_COLUMNS or bool(named_coordinates(table))


def may_list_points(table: Table) -> bool:
    """Whether a table that is known to be a grid is likelier its points than a matrix."""
    named = any(column.title for column in table.numeric) and len(table.numeric) < _MOST_NAMED_COLUMNS
    return named and find_coordinates(table) is not None


def lists_points(table: Table, lattice: Lattice | None) -> bool:
    """Whether the rows are places, on ``lattice`` or scattered."""
    named = named_coordinates(table)
    mapped = any(re.search(pattern, x.title) for x, _ in named for pattern in (LONGITUDE, EASTING))
    if mapped and not has_clock(table):
        return not _is_profile(table, lattice) or _is_a_field(table)
    if lattice is None:
        return _has_strewn_places(table, _SINE_KURTOSIS, _MOST_ALIKE) or _is_a_survey(table)
    if _is_calendar(*lattice.columns) or _is_calendar(*lattice.columns[::-1]):
        return False
    if lattice.columns not in named and (_follows_a_year(table, lattice) or _completes_a_date(table, lattice)):
        return False
    if has_clock(table) and not any(is_time_name(column.title) for column in lattice.columns):
        return False
    return _is_no_accident(lattice, named=lattice.columns in named, leading=_leads(table, lattice))


def resembles_stations(table: Table) -> bool:
    """Whether columns called x and y, though read as channels, could be scattered places."""
    return _has_strewn_places(table, 0, _LIKE_A_TRACK) or (not has_clock(table) and _is_a_field(table))


def _is_a_field(table: Table) -> bool:
    """Whether a row's value is much nearer to that of its nearest place than to that of the row before.

    Along a track or in time, the row before is as near as any.
    """
    x, y, values = _places(table, slice(_PLACES_COMPARED))
    return values.size > 0 and _change_to_nearest(x, y, values, 0) < _MUCH_NEARER * np.mean(np.diff(values) ** 2)


def _is_a_survey(table: Table) -> bool:
    """Whether x and y are a map's own large numbers, and cover an area over which the value varies smoothly."""
    x, y, values = _places(table, slice(None, None, 1 + table.row_count // _PLACES_COMPARED))
    if not values.size or min(x.min(), y.min()) < _LEAST_PROJECTED or has_clock(table) or table.header.rate:
        return False
    covered = np.mean(np.histogram2d(x, y, _CELLS)[0] > 0) > _WELL_FILLED
    return bool(covered and _change_to_nearest(x, y, values, 1) < _MUCH_NEARER * values.var())


def _places(table: Table, rows: slice) -> Floats:
    """x, y and the likeliest value on some rows; of none, if the table names no x and y or they do not vary."""
    named = named_coordinates(table)
    others = value_columns(table, *named[0]) if named else []
    if not others:
        return np.empty((POINT_COLUMNS, 0))
    places = np.array([column.values[rows] for column in (*named[0], others[0])])
    places = places[:, (np.abs(places) < LARGEST_USABLE).all(axis=0)]
    return places if places.shape[1] >= _FEWEST_STATIONS and np.ptp(places, axis=1).all() else places[:, :0]


def _change_to_nearest(x: Floats, y: Floats, values: Floats, apart: int) -> float:
    """The mean square of the change in value to the nearest place that is more than ``apart`` rows away."""
    distances = np.hypot((x - x[:, None]) / np.ptp(x), (y - y[:, None]) / np.ptp(y))
    rows = np.arange(values.size)
    distances[np.abs(rows - rows[:, None]) <= apart] = np.inf
    return float(np.mean((values - values[distances.argmin(axis=1)]) ** 2))


def _has_strewn_places(table: Table, least_kurtosis: float, most_alike: float) -> bool:
    named = named_coordinates(table)
    if not named or has_clock(table) or table.header.rate is not None or _is_profile(table, None):
        return False
    return all(_is_strewn(column, least_kurtosis, most_alike) for column in named[0])


def _is_strewn(column: Column, least_kurtosis: float, most_alike: float) -> bool:
    """Whether a column called x or y is spread flatly and leaps from row to row, unlike a sensor's axis or a track."""
    values = column.values[:FIRST_ROWS]
    values = values[np.isfinite(values)]
    if values.size < _FEWEST_STATIONS or not 0 < np.ptp(values) < LARGEST_USABLE:
        return False
    scores = (values - values.mean()) / values.std()
    flat = least_kurtosis < np.mean(scores**4) < _FLATTEST_BELL
    return bool(flat and abs(np.mean(scores[1:] * scores[:-1])) < most_alike)


def _leads(table: Table, lattice: Lattice) -> bool:
    """Whether the coordinates come first, or just after the points' numbers on a lattice that is well filled."""
    first, second = table.numeric[:2]
    numbered = bool((np.diff(first.values[:FIRST_ROWS]) == 1).all())
    return lattice.columns[0] is first or (lattice.columns[0] is second and numbered and lattice.fill >= _WELL_FILLED)


def _is_no_accident(lattice: Lattice, *, named: bool, leading: bool) -> bool:
    """Whether a lattice is meant. Two coarsely digitised channels lie on one too, but revisit its nodes in no order."""
    if not (named or leading or lattice.count == lattice.size):
        return False
    lines = len(lattice.x.positions), len(lattice.y.positions)
    fewest_lines = 2 if named else 3
    if min(lines) < fewest_lines:
        return False
    if not named and max(lines) == lattice.count:  # a column that never repeats is an axis, and the other a channel
        return False
    return lattice.fill <= _MOST_REVISITS and (lattice.is_sorted or lattice.fill >= _THINLY_FILLED)


def _is_profile(table: Table, lattice: Lattice | None) -> bool:
    """Whether the rows are readings along a line or a track: a column of distances or numbers steps evenly."""
    if lattice is not None and lattice.fill >= _THINLY_FILLED:
        return False
    early = [column for column in table.numeric[:_EARLY_COLUMNS] if not re.search(r"(?i)id$", column.title)]
    return any(is_axis(column.values[:FIRST_ROWS]) for column in early)


def _is_calendar(coarse: Column, fine: Column) -> bool:
    """Whether two columns are years and their parts, or labels and times, which repeat in step as coordinates do."""
    if coarse.title:
        return any(re.search(name, coarse.title) for name in (_CALENDAR, LABEL_NAME, INDIVIDUAL_NAME))
    years, parts = coarse.values[:FIRST_ROWS], fine.values[:FIRST_ROWS]
    if not whole_within(years, FIRST_YEAR, LAST_YEAR) or not whole_within(parts, 0, LEAP_YEAR_DAYS):
        return False
    return bool((np.diff(np.unique(years)) == 1).any())


def _follows_a_year(table: Table, lattice: Lattice) -> bool:
    """Whether the lattice is of days and hours, or months and days, after a column of years."""
    if not whole_within(table.numeric[0].values, FIRST_YEAR, LAST_YEAR):
        return False
    return all(whole_within(column.values, 0, LEAP_YEAR_DAYS) for column in lattice.columns)


def _completes_a_date(table: Table, lattice: Lattice) -> bool:
    """Whether the lattice is of hours and minutes, or of days and hours, in a table of dates."""
    calendar = find_calendar(table, list(table.fields))
    return calendar is not None and calendar.has_date and set(lattice.columns) <= set(calendar.columns)
