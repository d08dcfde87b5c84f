"""The file as a table: its first and last lines in columns, with the role, name and unit of each above it."""

import dataclasses
from collections.abc import Iterator
from functools import partial
from typing import Any

from ..._units import SECONDS, unit_named
from ...data import Grid
from ...data.fields import ROLE_KEYWORDS, Kind, as_list
from ...files import ColumnUse, TableView
from ..state._source import Upload
from ..state._state import State
from ..state._uploads import read_upload
from . import _nodes as nodes
from ._nodes import Node

_COLUMNS = 20  # at a time
_TOP, _ABOVE, _ROWS, _LAST = 2, 5, 5, 3  # lines: the file's first, those above the rows, the rows' first, and its last
_PAGE = 15  # lines, from one that the user asks for
_FARTHEST = 20_000  # line; no table starts further down
_LONGEST_CELL, _LONGEST_REMARK = 32, 160
_SERIES_ROLES = {"time": "Time", "signal": "Signal", "group": "Group", "other": "Left alone"}
_MAP_ROLES = {"x": "x", "y": "y", "value": "Value", "other": "Left alone"}
_MAPPINGS = ("roles", "column_names", "column_units")
_NAMING = (*_MAPPINGS, *ROLE_KEYWORDS.values(), "channels", "angles")  # the keywords that name columns


def read_again(state: State, upload: Upload, changes: dict[str, Any]) -> None:
    """Read the file with other keywords; None leaves one to be guessed. The view of its reading stays open."""
    in_view = state.display.view == "file"
    options = {name: value for name, value in {**upload.options, **changes}.items() if value is not None}
    read_upload(state, dataclasses.replace(upload, options=options))
    # Another separator or sheet gives other columns, to which the earlier choices may not apply.
    while state.refused and (stale := state.refused[1].parameter) in _NAMING and stale not in changes:
        if stale not in options or not str(state.refused[1]).startswith("There is no"):
            break
        del options[stale]
        read_upload(state, dataclasses.replace(upload, options=dict(options)))
        state.say(f"The columns have changed, so your choice of {stale.replace('_', ' ')} is guessed again.", "info")
    if in_view:
        state.display.view = "file"


@dataclasses.dataclass(frozen=True)
class FileTable:
    """The controls of one file's table. ``is_read`` is false while the file is refused."""

    state: State
    upload: Upload
    view: TableView
    is_read: bool

    def form(self, beneath: list[Node]) -> list[Node]:
        """The table, and a row of the controls that turn its pages and of those to go ``beneath`` it."""
        raw = self.view.raw
        lines = self.state.results.get("file-lines", (self.upload, self._from_line), self._lines)
        width = max([len(self.view.columns), *(len(cells) for number, cells in lines.items() if self._is_row(number))])
        width = width or max(map(len, lines.values()), default=0)
        first = min(self.state.display.table_column, max(width - 1, 0))
        shown = range(first, min(first + _COLUMNS, width))
        heads = [*self._head_rows(shown)]
        rows: list[list[str | Node]] = [*heads]
        looks = ["head"] * len(heads)
        before = 0
        for number, cells in lines.items():
            if number > before + 1:
                skipped = number - before - 1
                rows.append(["⋮", f"{skipped:,} more {'line' if skipped == 1 else 'lines'}"])
                looks.append("gap")
            rows.append([self._line_head(number, cells), *self._cells(number, cells, shown)])
            looks.append("names" if number == raw.names_line else "row" if self._is_row(number) else "aside")
            before = number
        roles = [self._role(index) for index in shown]
        properties = {"key": "file-table", "label": "The file as a table", "looks": looks, "roles": roles}
        return [
            Node("cells", properties, rows=rows),
            nodes.group("table-pages", "row", [*self._pagers(shown, width), *beneath]),
        ]

    # What is shown

    @property
    def _from_line(self) -> int:
        return min(self.state.display.table_line, self.view.raw.line_count)

    @property
    def _is_map(self) -> bool:
        if self.is_read:
            return isinstance(self.state.source.data, Grid)
        options = self.upload.options
        was_a_map = self.upload.is_of(self.state.source) and self.state.is_grid
        return bool(options.get("kind", "grid" if was_a_map or "x_column" in options else "") == "grid")

    @property
    def _has_own_columns(self) -> bool:
        """False where the values run across the columns, as in a matrix or a table of years and months."""
        layout = next((guess.value for guess in self.state.source.data.guesses if guess.keyword == "layout"), "columns")
        return bool(self.view.columns) and (not self.is_read or layout == "columns")

    def _lines(self) -> dict[int, list[str]]:
        raw = self.view.raw
        if self._from_line or not raw.first_line:
            spans = [(self._from_line or 1, _PAGE)]
        else:
            start = max(raw.first_line - _ABOVE, 1)
            spans = [(1, _TOP), (raw.names_line or 1, 1), (start, raw.first_line - start + _ROWS)]
            spans.append((max(raw.last_line - 1, 1), _LAST))
        spans.append((max(raw.line_count - _LAST + 1, 1), _LAST))
        return dict(sorted(item for span in spans for item in raw.cells(*span).items()))

    def _is_row(self, number: int) -> bool:
        return self.view.raw.first_line <= number <= self.view.raw.last_line

    def _cells(self, number: int, cells: list[str], shown: range) -> list[str]:
        """A title that spaces have cut into words is shown whole."""
        raw = self.view.raw
        if raw.first_line and not self._is_row(number) and number != raw.names_line and len(cells) != self._width:
            mark = " " if raw.is_sheet or raw.dialect.separator in " \t" else f"{raw.dialect.separator} "
            return [_short(mark.join(filter(None, cells)), _LONGEST_REMARK)]
        return [
            _short(cell, _LONGEST_CELL if len(cells) > 1 else _LONGEST_REMARK)
            for cell in cells[shown.start : shown.stop]
        ]

    @property
    def _width(self) -> int:
        return len(self.view.columns)

    def _head_rows(self, shown: range) -> Iterator[list[str | Node]]:
        columns = self.view.columns
        if not columns:
            return
        indices = [index for index in shown if index < len(columns)]
        yield ["Role", *map(self._role_menu, indices)]
        if self._has_own_columns:
            yield ["Name", *(self._box("column_names", "Name", index, columns[index].name) for index in indices)]
            yield ["Unit", *(self._box("column_units", "Unit", index, columns[index].unit) for index in indices)]

    def _role(self, index: int) -> str:
        if index >= self._width:
            return "other"
        if self.is_read:
            return self.view.columns[index].role
        roles = (role for role, keyword in ROLE_KEYWORDS.items() if index in self._chosen(keyword))
        return next(roles, self._mapped("roles").get(index, ""))

    def _role_menu(self, index: int) -> Node:
        kind, role = self.view.columns[index].kind, self._role(index)
        roles = dict(_MAP_ROLES if self._is_map else _SERIES_ROLES)
        suited = {Kind.NUMBER: roles, Kind.STAMP: ("time", "group"), Kind.WORD: ("time", "group")}.get(kind, ())
        if kind is Kind.EMPTY and not self.is_read:  # its first rows are empty, and the rest are not yet known
            suited = roles
        options = {name: text for name, text in roles.items() if name in (*suited, role, "other")}
        if role not in options:
            options, role = {"": "Guess it", **options}, ""
        help = "What this column is. A group, such as a station or a track, gets channels of its own"
        choose = partial(self._give_role, index)
        return nodes.select(
            f"role.{index}", f"Role of column {index + 1}", help, role, options, choose, unlabelled=True
        )

    def _box(self, keyword: str, what: str, index: int, read: str) -> Node:
        text = read if self.is_read else self._mapped(keyword).get(index, read)
        label, typed = f"{what} of column {index + 1}", partial(self._type, keyword, index)
        return nodes.entry(f"{keyword}.{index}", label, f"Type another {what.lower()}", text, typed, unlabelled=True)

    def _line_head(self, number: int, cells: list[str]) -> Node:
        """The line's number, and the buttons that make it the names or the first row. A click presses the usual one."""
        raw = self.view.raw
        is_names, is_first = number == raw.names_line, number == raw.first_line
        parts = [nodes.note(f"{number:,}")]
        at_the_end = raw.line_count - number < _LAST and number >= raw.first_line + _ROWS
        if any(cells) and not at_the_end:
            usual = "first" if raw.could_be_a_row(cells) else "names"
            names = f"Take no names from line {number}" if is_names else f"Take the names from line {number}"
            for key, label, text, chosen, action in (
                ("names", names, "Names", is_names, partial(self._point, "names_line", 0 if is_names else number)),
                (
                    "first",
                    f"Start the rows at line {number}",
                    "First row",
                    is_first,
                    partial(self._point, "first_line", number),
                ),
            ):
                look = "chosen" if chosen else "usual" if key == usual and not (is_names or is_first) else ""
                parts.append(nodes.button(f"line.{number}.{key}", label, label, action, icon=text, look=look))
        return nodes.group(f"line.{number}", "line-head", parts)

    def _pagers(self, shown: range, width: int) -> list[Node]:
        display, parts = self.state.display, []

        def go(name: str, most: int, least: int, text: str) -> None:
            digits = text.strip().replace(",", "")
            setattr(display, name, max(min(int(digits[:9]), most) - least, 0) if digits.isdecimal() else 0)

        if self.view.raw.line_count > _PAGE:
            help = "See other lines, to point at the names or the first row. Clear it for the start of the table"
            text = str(self._from_line or "")
            parts.append(nodes.entry("table-line", "From line", help, text, partial(go, "table_line", _FARTHEST, 0)))
        if width > _COLUMNS:
            help, move = f"{_COLUMNS} columns are shown at a time", partial(go, "table_column", width, 1)
            parts += [
                nodes.entry("table-column", "From column", help, str(shown.start + 1), move, unit=f"of {width:,}"),
                nodes.button(
                    "columns-before",
                    "Earlier columns",
                    help,
                    partial(move, str(max(shown.start + 1 - _COLUMNS, 1))),
                    disabled=not shown.start,
                ),
                nodes.button(
                    "columns-after",
                    "Later columns",
                    help,
                    partial(move, str(shown.stop + 1)),
                    disabled=shown.stop == width,
                ),
            ]
        return parts

    # What the user has said, by the columns' places

    def _index(self, reference: object) -> int | None:
        keys = [column.key for column in self.view.columns]
        if reference in keys:
            return keys.index(str(reference))
        return int(str(reference)) - 1 if str(reference).isdecimal() and 0 < int(str(reference)) <= len(keys) else None

    def _chosen(self, keyword: str) -> list[int]:
        indices = map(self._index, as_list(self.upload.options.get(keyword, [])))
        return [index for index in indices if index is not None]

    def _mapped(self, keyword: str) -> dict[int, str]:
        given = self.upload.options.get(keyword)
        pairs = ((self._index(key), text) for key, text in (given.items() if isinstance(given, dict) else ()))
        return {index: text for index, text in pairs if index is not None}

    def _by_key(self, texts: dict[int, str]) -> dict[str, str] | None:
        return {self.view.columns[index].key: text for index, text in sorted(texts.items())} or None

    def _keys(self, indices: list[int]) -> str | list[str] | None:
        keys = [self.view.columns[index].key for index in sorted(indices)]
        return keys[0] if len(keys) == 1 else keys or None

    # Changes

    def _give_role(self, index: int, role: str) -> None:
        """One column's role. The time, the group, x, y and the value each pass from the column that had them."""
        roles = self._mapped("roles")
        roles.pop(index, None)
        changes: dict[str, Any] = {}
        timing = [other for other in range(self._width) if other != index and self._role(other) == "time"]
        for keyword in ROLE_KEYWORDS.values():
            if index in self._chosen(keyword):
                changes[keyword] = self._keys([other for other in self._chosen(keyword) if other != index])
        if timing and self._role(index) == "time":
            changes["time_column"] = self._keys(timing)
        if role in ROLE_KEYWORDS:
            changes[ROLE_KEYWORDS[role]] = self._keys([index])
        elif role:
            roles[index] = role
        changes |= {"roles": self._by_key(roles), "channels": None}
        if self._is_map:
            changes["kind"] = "grid"
        elif not self._has_own_columns:
            changes["layout"] = "columns"
        if role == "time":
            changes["time_unit"] = None
            joined = [other for other in timing if _joins(self.view.columns[index], self.view.columns[other])]
            if joined:
                read_again(self.state, self.upload, changes | {"time_column": self._keys([index, *joined])})
                if not self.state.refused or not str(self.state.refused[1]).startswith("No times"):
                    return
            # A column of seconds that is no longer the time is no signal either.
            clocks = [other for other in timing if unit_named(self.view.columns[other].unit) in SECONDS]
            changes["roles"] = self._by_key(roles | dict.fromkeys(clocks, "other"))
        read_again(self.state, self.upload, changes)

    def _type(self, keyword: str, index: int, text: str) -> None:
        texts, text = self._mapped(keyword), " ".join(str(text).split())
        if keyword == "column_names" and text in ("", self.view.columns[index].key):
            texts.pop(index, None)
        else:
            texts[index] = text
        changes: dict[str, Any] = {keyword: self._by_key(texts)}
        if keyword == "column_units" and self._role(index) == "time":
            changes["time_unit"] = None
        read_again(self.state, self.upload, changes)

    def _point(self, keyword: str, number: int) -> None:
        """Make a line the names or the first row. The names may change, so the columns are now known by number."""
        options = self.upload.options
        changes: dict[str, Any] = {keyword: number, "skip_lines": None, "header": None}
        names, first = (changes.get(name, options.get(name)) for name in ("names_line", "first_line"))
        if isinstance(names, int) and isinstance(first, int) and first <= names:
            changes["first_line" if keyword == "names_line" else "names_line"] = None
        for name in _MAPPINGS:
            if texts := self._mapped(name):
                changes[name] = {str(index + 1): text for index, text in texts.items()}
        for name in ROLE_KEYWORDS.values():
            if numbers := [index + 1 for index in self._chosen(name)]:
                changes[name] = numbers if len(numbers) > 1 else numbers[0]
        self.state.display.table_line = 0
        read_again(self.state, self.upload, changes)


def _joins(new: ColumnUse, old: ColumnUse) -> bool:
    """Whether a new time column goes with an old one, as a clock does with a date, instead of replacing it."""
    return bool(new.part and old.part) and (new.part != old.part or new.part == "number")


def _short(text: str, most: int) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:most])
    return shown + "…" * (len(text) > most)
