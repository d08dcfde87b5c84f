"""A series as the rows of a table, for the formats that set the values before and after side by side."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from ..._arrays import Floats, Indices
from ..._progress import report_progress
from ...data import Origin, Series, source_rows, source_values, time_header


@dataclass(frozen=True)
class Columns:
    """The time, then each channel of ``result`` after its ``before``, if any, then the ``extra`` columns."""

    result: Series
    before: Series | None = None
    extra: Mapping[str, Floats] = field(default_factory=dict)
    old_units: Mapping[str, str] = field(default_factory=dict)  # a title states a unit that differs from these
    with_units: bool = False  # or any unit that its name does not

    @property
    def origin(self) -> Origin:
        return self.result.origin

    @property
    def row_count(self) -> int:
        samples = self.origin.samples
        return self.result.time.size if samples is None else samples.size

    @property
    def header(self) -> list[str]:
        return [*time_header(self.result), *(title for title, _, _ in self._sources()), *self.extra]

    def values(self, samples: Indices, rows: Indices) -> list[Floats]:
        """The columns of numbers on some of the source's rows."""
        values = [source_values(series, name, samples, rows) for _, series, name in self._sources()]
        return [*values, *(column[samples] for column in self.extra.values())]

    def blocks(self, decimal: str = ".") -> Iterator[tuple[list[list[str]], list[Floats]]]:
        """The time cells and the values, column by column, of some rows at a time."""
        for times, samples, rows in source_rows(self.result, decimal):
            report_progress("Writing", int(rows[0]) / self.row_count)
            yield times, self.values(samples, rows)

    def _sources(self) -> Iterator[tuple[str, Series, str]]:
        """The title, the series and the channel of each column of values."""
        for name in self.result.channels:
            unit = self.result.channel_units.get(name, "")
            changed = unit and unit != self.old_units.get(name, unit)
            if self.before is None:
                stated = changed or (self.with_units and unit and unit not in name)
                yield (
                    f"{without_unit(name, self.old_units.get(name, ''))} [{unit}]" if stated else name,
                    self.result,
                    name,
                )
                continue
            if name in self.before.channels:
                yield name, self.before, name
            title = f"{name} (filtered) [{unit}]" if changed else f"{name} (filtered)"
            yield title, self.result, name


def without_unit(name: str, unit: str) -> str:
    """The "level" of "level (m)"."""
    return (re.sub(rf"\s*[(\[]{re.escape(unit)}[)\]]$", "", name) if unit else name) or name


def csv_cell(text: str, separator: str) -> str:
    """Text as one cell, which a spreadsheet will not take for a formula."""
    if text.lstrip()[:1] in ("=", "+", "-", "@"):
        text = "'" + text
    return enclosed(text, separator)


def enclosed(text: str, separator: str) -> str:
    """Text in quotes, if it would otherwise be cut apart."""
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in (separator, *'";,\t\r\n')) else text


def safe_cells(cells: list[str], separator: str, *, always: bool = False) -> list[str]:
    """The cells, in quotes where they would otherwise be cut apart."""
    if always:
        return ['"' + cell.replace('"', '""') + '"' for cell in cells]
    text = "".join(cells)
    if separator in text or '"' in text:
        return [enclosed(cell, separator) for cell in cells]
    return cells
