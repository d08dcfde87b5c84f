"""Fields of fixed width, whose numbers touch when they fill them, as in " 998.201001.35"."""

import re
from collections import Counter
from itertools import pairwise

from ...data import MOSTLY

_FIELD = r" *(?:[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?|\*+)"  # Fortran writes stars for a number that is too long
# An edge must show as a space on so many lines: fewer could be a header of numbers.
_FEWEST_LINES, _LEAST_SHARE = 3, 0.1


def right_edges(line: str) -> tuple[int, ...]:
    """Where each run of letters between spaces ends."""
    return tuple(match.end() for match in re.finditer(r"[^ \t]+", line))


def parted(line: str, edges: tuple[int, ...]) -> str:
    """The line with a space between numbers that touch at an edge; unchanged unless that gives a cell for each edge."""
    own = right_edges(line)
    if len(own) >= len(edges) or not set(own) <= set(edges):
        return line
    fields = [line[start:end] for start, end in pairwise((0, *edges))]
    for index, edge in enumerate(edges):
        touches_the_next = edge not in own
        if touches_the_next:
            pair = fields[index : index + 2]
            if edge >= len(line.rstrip()) or not all(re.fullmatch(_FIELD, field) for field in pair):
                return line
            fields[index] += " "
    return "".join(fields) + line[edges[-1] :]


def edges_of_touching_fields(lines: list[str]) -> tuple[int, ...]:
    """The right edges of a table's fields, if some of these lines have numbers that touch there."""
    rows = [line.rstrip() for line in lines if _is_mostly_digits(line)]
    if len(rows) < _FEWEST_LINES:
        return ()
    [(length, count)] = Counter(map(len, rows)).most_common(1)
    if count < MOSTLY * len(rows):
        return ()
    rows = [row for row in rows if len(row) == length]
    seen = Counter(edge for row in rows for edge in right_edges(row))
    edges = tuple(sorted(edge for edge, times in seen.items() if times >= max(_FEWEST_LINES, _LEAST_SHARE * count)))
    short = [row for row in rows if right_edges(row) != edges]
    mended = sum(parted(row, edges) != row for row in short)
    return edges if short and mended >= MOSTLY * len(short) else ()


def _is_mostly_digits(line: str) -> bool:
    return 2 * len(re.findall(r"\d", line)) > len(line.replace(" ", ""))
