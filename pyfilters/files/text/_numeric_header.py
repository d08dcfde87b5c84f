"""Header lines that hold only numbers, and so look like rows: a count of the samples, a start time, a rate."""

from dataclasses import replace
from itertools import islice

from ...data.fields import Kind
from ._cells import is_plain_number
from ._frame import Frame
from ._lines import Lines

_FEWEST_ROWS = 10  # in a shorter table, a sample may well equal the count or stand apart by chance
_ROWS_COMPARED = 40
_APART, _FAR = 0.1, 3  # times the range of its column, by which a count, or any other setting, lies beyond it
_FEWEST_CODES = 4
_FIRST_START, _LAST_START = 1e9, 3e9  # seconds since 1970: the years 2001 to 2065
_FASTEST_RATE, _LARGEST_SAMPLE = 1e5, 1e8


def without_numeric_header(lines: Lines, frame: Frame) -> Frame:
    """The frame, with its first lines moved above the table if they are settings."""
    top = [(place, line) for place, line in islice(lines.onward(frame.start), _ROWS_COMPARED) if place < frame.stop]
    if len(top) <= _FEWEST_ROWS or Kind.STAMP in frame.pattern.kinds:
        return frame
    rows = [frame.pattern.dialect.split(line) for _, line in top]
    if start_and_rate(rows[:3]):
        count = 2
    elif _counts_the_rest(rows, lines, frame) or _is_lone_setting(rows, frame) or _is_all_codes(rows, frame):
        count = 1
    else:
        return frame
    above = [*frame.above, *(line for _, line in top[:count])]
    return replace(frame, start=top[count][0], above=above, numeric_header=count)


def start_and_rate(rows: list[list[str]]) -> float | None:
    """The rate, if each column starts with the same time since 1970 and then the same rate, as wristbands write."""
    if len(rows) < 2 or any(len(set(row)) != 1 for row in rows[:2]):
        return None
    start, rate, *samples = (_number(row[0]) if row else 0.0 for row in rows)
    plausible = _FIRST_START < start < _LAST_START and 0 < rate <= _FASTEST_RATE
    return rate if plausible and all(abs(sample) < _LARGEST_SAMPLE for sample in samples) else None


def _number(cell: str) -> float:
    return float(cell.replace(",", ".")) if is_plain_number(cell) else 0.0


def _below(rows: list[list[str]], index: int) -> list[str]:
    return [row[index] for row in rows[1:] if index < len(row) and is_plain_number(row[index])]


def _lies_outside(cell: str, others: list[str], margin: float) -> bool:
    """Whether a number is beyond the others by more than ``margin`` times their range."""
    values = [_number(other) for other in others]
    low, high = min(values, default=0.0), max(values, default=0.0)
    return low < high and max(low - _number(cell), _number(cell) - high) > margin * (high - low)


def _counts_the_rest(rows: list[list[str]], lines: Lines, frame: Frame) -> bool:
    """Whether a cell of the first row is the number of rows, or of values, below it, and is unlike its column."""
    suspects = {
        int(cell)
        for index, cell in enumerate(rows[0])
        if is_plain_number(cell) and cell.isdigit() and int(cell) >= _FEWEST_ROWS
        if _lies_outside(cell, _below(rows, index), _APART) or not any(map(_is_whole, _below(rows, index)))
    }
    if not suspects:
        return False
    count = lines.count(lines.after(frame.start), frame.stop)
    values = count * len(frame.pattern.kinds) + len(frame.short_line.split())
    return count in suspects or values in suspects


def _is_whole(cell: str) -> bool:
    return cell.lstrip("+-").isdigit()


def _is_lone_setting(rows: list[list[str]], frame: Frame) -> bool:
    """Whether a single column of fractions starts with a whole number far from them all."""
    if len(frame.pattern.kinds) > 1 or not rows[0] or not rows[0][0].isdigit() or not _number(rows[0][0]):
        return False
    others = _below(rows, 0) + [cell for cell in frame.pattern.columns[0][1:] if is_plain_number(cell)]
    return not any(map(_is_whole, others)) and _lies_outside(rows[0][0], others, _FAR)


def _is_all_codes(rows: list[list[str]], frame: Frame) -> bool:
    """Whether a first row of whole numbers, such as a station and its sensors, is far out in most columns."""
    first = rows[0]
    if len(first) < _FEWEST_CODES or not all(map(str.isdigit, first)) or any(line.strip() for line in frame.above[-1:]):
        return False
    far = []
    for index, cell in enumerate(first[: len(frame.pattern.columns)]):
        others = _below(rows, index) + [one for one in frame.pattern.columns[index][1:] if is_plain_number(one)]
        constant = len(set(others)) == 1 and cell != others[0]
        far.append(constant or _lies_outside(cell, others, _FAR))
    return far[0] and _number(first[0]) > 0 and 2 * sum(far) > len(far)
