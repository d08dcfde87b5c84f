"""How the user's file was read: its table, each guess in words, and a control to overrule it."""

import math
from collections.abc import Container, Iterable
from functools import partial
from typing import Any

from ..._errors import FilterError
from ...data import ChoiceNeeded, Grid, Guess, Note, NoteKind, marks_as_typed, parse_option
from ...files import READER_KEYWORDS, TableView, view_of_read
from .._spelling import read_frequency, spell
from ..state._refused import refused_table
from ..state._source import Upload
from ..state._state import Draft, State
from . import _nodes as nodes
from ._file_table import FileTable, read_again
from ._nodes import Node

_PREVIEW_SIDE = 8  # rows and columns of a grid's corner
_MOST_COLUMNS = 64  # of a table's preview: thousands of traces would slow the page
_MOST_WARNINGS = 3  # more would push the filter out of sight
_LOOKS = {NoteKind.WARNING: "warning", NoteKind.ASSUMPTION: "info"}
_MOST_CHOICES = 200  # columns in a menu; the table itself reaches any number
_MARKS = {
    ",": "Commas",
    ";": "Semicolons",
    "\t": "Tabs",
    " ": "Spaces",
    "|": "Bars",
    ":": "Colons",
    "=": "Equals signs",
}
_ABOVE_THE_TABLE = ("kind", "member", "sheet", "layout", "decimal")
_IN_THE_TABLE = (
    "separator",
    "skip_lines",
    "header",
    "channels",
    "group_column",
    "hold",
    "x_column",
    "y_column",
    "value_column",
)
_POINTED = ("names_line", "first_line", "roles", "column_names", "column_units")
# What can be tried on a file that has no such guess of its own, as when it was refused.
_KIND = Guess(
    "kind", "Kind of data", None, "Whether the file holds a series or a grid.", (("Series", "series"), ("Grid", "grid"))
)
_DECIMAL = Guess("decimal", "Decimal mark", None, "The mark in a number.", (("Point (1.5)", "."), ("Comma (1,5)", ",")))
_ENCODING = Guess("encoding", "Encoding", None, "Such as utf-8, cp1252 or shift_jis")
_TIME = Guess("time_column", "Time column", None, 'Its name or number, or "none"')
_IMPOSSIBLE = Guess(
    "drop_impossible",
    "Impossible stamps",
    None,
    "No stamp lies far outside the record. Those that only break its order can be left out too.",
    (("Leave out", True), ("Keep", False)),
)
_ANY_SEPARATOR = Guess("separator", "Other separator", None, 'One mark, or several, as in "space+comma".')


def warnings_form(state: State) -> list[Node]:
    """Why the reading may be wrong, and what it assumed, each with a button for the other reading."""
    upload = state.source.upload
    if upload is None:
        return []
    notes = [note for note in state.source.data.notes if isinstance(note, Note) and note.kind in _LOOKS]
    notes.sort(key=lambda note: note.kind is not NoteKind.WARNING)
    shown = [_doubt(state, upload, note, f"doubt.{index}") for index, note in enumerate(notes[:_MOST_WARNINGS])]
    if len(notes) > _MOST_WARNINGS:
        shown.append(nodes.note(f"{len(notes) - _MOST_WARNINGS} more are listed with how the file was read.", "muted"))
    return shown


def _doubt(state: State, upload: Upload, note: Note, key: str) -> Node:
    buttons = [
        nodes.button(
            f"{key}.{index}", label, "Read the file again in this way", partial(read_again, state, upload, more)
        )
        for index, (label, more) in enumerate(note.alternatives)
    ]
    parts = [nodes.note(str(note), _LOOKS[note.kind])]
    if buttons:
        parts.append(nodes.group(f"{key}.others", "row", buttons))
    return nodes.group(key, "stack", parts)


def has_reading(state: State) -> bool:
    """Whether there is a file whose reading can be shown: the one on show, or a table that was refused."""
    return state.source.upload is not None or refused_table(state) is not None


def reading_form(state: State) -> list[Node]:
    view = refused_table(state)
    if view is not None:
        return _refused_form(state, view)
    data, upload = state.source.data, state.source.upload
    assert upload is not None
    told = {guess.text for guess in data.guesses}
    notes = [
        nodes.note(str(text), "warning" if text in data.warnings else "info") for text in data.notes if text not in told
    ]
    view = state.results.get("file-view", upload, lambda: view_of_read(data))
    if view is None:
        preview = partial(_corner, data) if isinstance(data, Grid) else data.preview
        header, rows = state.results.get("preview", None, preview)
        rows = [row[:_MOST_COLUMNS] for row in rows]
        return [
            *notes,
            nodes.table("The first rows as they were read", header[:_MOST_COLUMNS], rows, look="cells"),
            nodes.group(
                "guesses", "columns", _explained(state, upload, data.guesses), "What was guessed. Change any of it."
            ),
        ]
    guesses = {guess.keyword: guess for guess in data.guesses}
    tools = _tools(state, upload, view, guesses)
    rest = [guess for guess in data.guesses if guess.keyword not in (*_ABOVE_THE_TABLE, *_IN_THE_TABLE)]
    if "time_column" in guesses:
        held = "hold" in guesses and guesses["hold"].value
        help = "For a log that has a row only when a value changes"
        tools.append(nodes.flag("hold", "Values hold until the next row", help, held, partial(_hold, state, upload)))
        rest += [] if "drop_impossible" in guesses else [_IMPOSSIBLE]
    rest = [guess for guess in rest if len(guess.choices) <= _MOST_CHOICES] + [_ANY_SEPARATOR] * (not view.raw.is_sheet)
    said = [nodes.note(guesses[key].text, "muted") for key in ("channels", "group_column") if key in guesses]
    others = [*said, nodes.group("guesses", "columns", _explained(state, upload, rest))]
    return [
        nodes.group("table-tools", "table-tools", tools),
        *FileTable(state, upload, view, is_read=True).form(_fresh_start(state, upload)),
        *notes,
        nodes.fold("guesses", "Other guesses", "The rate, the units, missing values, the encoding and so on", others),
    ]


def _refused_form(state: State, view: TableView) -> list[Node]:
    assert state.refused is not None
    upload, error = state.refused
    assert upload is not None
    guesses = {guess.keyword: guess for guess in (_KIND, _DECIMAL, *view.guesses)}
    rest = _remedies(upload, error, [guesses.get("encoding", _ENCODING), _TIME], (*guesses, *_IN_THE_TABLE))
    controls = [
        guess_control(state, upload, guess, "again") for guess in rest + [_ANY_SEPARATOR] * (not view.raw.is_sheet)
    ]
    return [
        nodes.note(f"{upload.name} cannot be read like this. {error}", "warning"),
        nodes.group("table-tools", "table-tools", _tools(state, upload, view, guesses)),
        *FileTable(state, upload, view, is_read=False).form(_fresh_start(state, upload)),
        nodes.fold(
            "again",
            "Read it another way",
            "Overrule what the reader guessed",
            [nodes.group("again", "columns", controls)],
        ),
    ]


def _tools(state: State, upload: Upload, view: TableView, guesses: dict[str, Guess]) -> list[Node]:
    """The controls that decide how lines become cells."""
    tools = [guess_control(state, upload, guesses[key], "guess") for key in _ABOVE_THE_TABLE if key in guesses]
    if view.raw.is_sheet:
        return tools
    dialect = view.raw.dialect
    given = upload.options.get("separator")
    first, *others = given if isinstance(given, list) and given else [dialect.separator, *dialect.others]
    second = others[0] if others else ""
    marks = _MARKS | {mark: f'"{mark}"' for mark in (first, second, *view.raw.marks) if mark and mark not in _MARKS}

    def split_at(*chosen: str) -> None:
        kept = list(dict.fromkeys(filter(None, chosen)))
        read_again(state, upload, {"separator": kept if len(kept) > 1 else next(iter(kept), None)})

    if not given and not view.raw.first_line:  # no table was found, so no separator is in use
        return [
            nodes.select("separator", "Separator", "The mark between cells", "", {"": "Choose…"} | marks, split_at),
            *tools,
        ]
    more = {"": "Nothing else"} | {mark: text for mark, text in marks.items() if mark != first}
    help = "A second mark between cells, such as the space between a time and a value"
    return [
        nodes.select("separator", "Separator", "The mark between cells", first, marks, split_at),
        nodes.select("separator.more", "Also split at", help, second, more, partial(split_at, first)),
        *tools,
    ]


def _hold(state: State, upload: Upload, held: object) -> None:
    read_again(state, upload, {"hold": bool(held)})


def _fresh_start(state: State, upload: Upload) -> list[Node]:
    if not upload.options:
        return []
    forget = partial(read_again, state, upload, dict.fromkeys(upload.options))
    return [
        nodes.button("guess-again", "Guess it all again", "Drop your corrections to this file", forget, look="link")
    ]


def _explained(state: State, upload: Upload, guesses: Iterable[Guess]) -> list[Node]:
    return [
        nodes.group(one.keyword, "stack", [guess_control(state, upload, one, "guess"), nodes.note(one.text, "muted")])
        for one in guesses
    ]


def _remedies(upload: Upload, error: FilterError, usual: list[Guess], elsewhere: Container[str] = ()) -> list[Guess]:
    """The ``usual`` controls, and one for each keyword that was given or is at fault."""
    remedies = {guess.keyword: guess for guess in usual}
    for keyword in [*upload.options, *filter(None, [error.parameter])]:
        if keyword in READER_KEYWORDS and keyword not in elsewhere and keyword not in _POINTED:
            remedies.setdefault(keyword, Guess(keyword, keyword.replace("_", " ").capitalize(), None, str(error)))
    return list(remedies.values())


def refusal_form(state: State) -> list[Node]:
    if state.refused is None:
        return []
    upload, error = state.refused
    if upload is None:
        return [nodes.note(str(error), "error")]
    if isinstance(error, ChoiceNeeded):
        return [nodes.note(f"{upload.name}: {error}", "warning"), guess_control(state, upload, error.guess, "retry")]
    said = nodes.note(f"{upload.name} was not opened. {error}", "error")
    if refused_table(state) is not None:
        help = "See its lines in columns, and say what they are"
        show = nodes.button("show-refused", "Show it as a table", help, partial(_show_table, state), look="link")
        return [said] if state.display.view == "file" else [said, show]
    controls = [guess_control(state, upload, guess, "retry") for guess in _remedies(upload, error, [_KIND, _ENCODING])]
    return [said, nodes.fold("retry", "Read it another way", "Overrule what the reader guessed", controls)]


def _show_table(state: State) -> None:
    state.display.view = "file"
    state.ask_page("reveal", selector="#views")


def guess_control(state: State, upload: Upload, guess: Guess, prefix: str) -> Node:
    key = f"{prefix}.{guess.keyword}"
    given = upload.options.get(guess.keyword)
    if not guess.choices:
        typed = partial(_overrule_typed, state, upload, guess.keyword)
        asks_hertz = prefix == "ask" and guess.keyword == "fs" and "unit" not in upload.options
        unit = "Hz" if asks_hertz else ""
        draft = state.drafts.get(f"reading {guess.keyword}")
        spelled = marks_as_typed(given) if guess.keyword == "separator" and given else _text(given)
        text, error = (draft.typed["text"], str(draft.error)) if draft else (spelled, "")
        more = {"placeholder": _text(guess.value), "unit": unit, "error": error}
        return nodes.entry(key, guess.label, guess.text, text, typed, **more)
    values = {str(index): value for index, (_, value) in enumerate(guess.choices)}
    labels = {str(index): label for index, (label, _) in enumerate(guess.choices)}
    used = guess.value if given is None else tuple(given) if isinstance(given, list) else given
    current = next((index for index, value in values.items() if value == used), "")
    if given is not None:
        labels = {"": "Guess it"} | labels
    elif not current:
        labels = {"": _text(used) or ("Guess it" if prefix == "guess" else "Choose…")} | labels

    def choose(index: str) -> None:
        read_again(state, upload, {guess.keyword: values.get(index)})

    return nodes.select(key, guess.label, guess.text, current, labels, choose)


def _overrule_typed(state: State, upload: Upload, keyword: str, text: str) -> None:
    """A value that is refused stays in its box, with the reason beside it, and nothing is saved meanwhile."""
    state.drafts.pop(f"reading {keyword}", None)
    try:
        if keyword == "fs" and text.strip().lower().endswith("hz"):
            read_again(state, upload, {"fs": read_frequency(text, "s", as_period=False), "unit": "s"})
        else:
            read_again(state, upload, {keyword: parse_option(keyword, text)})
        if state.refused and state.refused[1].parameter == keyword and upload.is_of(state.source):
            refusal, state.refused = state.refused[1], None
            raise refusal
    except FilterError as error:
        state.drafts[f"reading {keyword}"] = Draft({"text": text}, error=error)


def _text(value: Any) -> str:
    """The value of a reader's option, as it would be typed."""
    if value is None:
        return ""
    if isinstance(value, float):
        return spell(value, 9)
    if not isinstance(value, tuple | list):
        return str(value)
    if not value:
        return "none"
    return "; ".join(_text(item) for item in value if item is not None)


def _corner(grid: Grid) -> tuple[list[str], list[list[str]]]:
    """The north-west corner, as on a map."""
    rows = zip(grid.y[::-1][:_PREVIEW_SIDE], grid.values[::-1, :_PREVIEW_SIDE], strict=False)
    cells = [[spell(y, 9), *map(_node_text, row)] for y, row in rows]
    return ["y \\ x", *(spell(x, 9) for x in grid.x[:_PREVIEW_SIDE])], cells


def _node_text(value: float) -> str:
    return "" if math.isnan(value) else spell(value)
