"""How the user's file was read: a preview, each guess in words, and a control to overrule it."""

import dataclasses
import math
from functools import partial
from typing import Any

from ..._errors import FilterError
from ...data import ChoiceNeeded, Grid, Guess, Note, NoteKind, parse_option
from .._spelling import spell
from ..state._source import Upload
from ..state._state import Draft, State
from ..state._uploads import overrule, read_upload
from . import _nodes as nodes
from ._nodes import Node

_PREVIEW_SIDE = 8  # rows and columns of a grid's corner
_MOST_COLUMNS = 64  # of a table's preview: thousands of traces would slow the page
_MOST_WARNINGS = 3  # more would push the filter out of sight
_LOOKS = {NoteKind.WARNING: "warning", NoteKind.ASSUMPTION: "info"}
# What can be tried on a file that was refused, and so has no guesses of its own.
_REMEDIES = (
    Guess(
        "kind",
        "Kind of data",
        None,
        "Whether the file holds a series or a grid.",
        (("Series", "series"), ("Grid", "grid")),
    ),
    Guess("separator", "Separator", None, "comma, semicolon, tab, space or one character"),
    Guess("decimal", "Decimal mark", None, "point or comma"),
    Guess("skip_lines", "Lines to skip", None, "How many lines stand above the table's header"),
    Guess("encoding", "Encoding", None, "Such as utf-8, cp1252 or shift_jis"),
    Guess("time_column", "Time column", None, 'Its name or number, or "none"'),
)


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
            f"{key}.{index}", label, "Read the file again in this way", partial(_read_with, state, upload, more)
        )
        for index, (label, more) in enumerate(note.alternatives)
    ]
    parts = [nodes.note(str(note), _LOOKS[note.kind])]
    if buttons:
        parts.append(nodes.group(f"{key}.others", "row", buttons))
    return nodes.group(key, "stack", parts)


def _read_with(state: State, upload: Upload, keywords: dict[str, Any]) -> None:
    read_upload(state, dataclasses.replace(upload, options={**upload.options, **keywords}))


def reading_form(state: State) -> list[Node]:
    data, upload = state.source.data, state.source.upload
    assert upload is not None
    guesses = [
        nodes.group(
            guess.keyword, "stack", [guess_control(state, upload, guess, "guess"), nodes.note(guess.text, "muted")]
        )
        for guess in data.guesses
    ]
    told = {guess.text for guess in data.guesses}
    notes = []
    for text in data.notes:
        if text not in told:
            look = "warning" if text in data.warnings else "info"
            notes.append(nodes.note(str(text), look))
    preview = partial(_corner, data) if isinstance(data, Grid) else data.preview
    header, rows = state.results.get("preview", None, preview)
    rows = [row[:_MOST_COLUMNS] for row in rows]
    return [
        *notes,
        nodes.table("The first rows as they were read", header[:_MOST_COLUMNS], rows, look="cells"),
        nodes.group("guesses", "columns", guesses, "What was guessed. Change any of it."),
    ]


def refusal_form(state: State) -> list[Node]:
    if state.refused is None:
        return []
    upload, error = state.refused
    if upload is None:
        return [nodes.note(str(error), "error")]
    if isinstance(error, ChoiceNeeded):
        return [nodes.note(f"{upload.name}: {error}", "warning"), guess_control(state, upload, error.guess, "retry")]
    remedies = {guess.keyword: guess for guess in _REMEDIES}
    for keyword in [*upload.options, *filter(None, [error.parameter])]:
        if keyword != "source":
            remedies.setdefault(keyword, Guess(keyword, keyword.replace("_", " ").capitalize(), None, str(error)))
    controls = [guess_control(state, upload, guess, "retry") for guess in remedies.values()]
    return [
        nodes.note(f"{upload.name} was not opened. {error}", "error"),
        nodes.fold("retry", "Read it another way", "Overrule what the reader guessed", controls),
    ]


def guess_control(state: State, upload: Upload, guess: Guess, prefix: str) -> Node:
    key = f"{prefix}.{guess.keyword}"
    given = upload.options.get(guess.keyword)
    if not guess.choices:
        typed = partial(_overrule_typed, state, upload, guess.keyword)
        asks_hertz = prefix == "ask" and guess.keyword == "fs" and "unit" not in upload.options
        unit = "Hz" if asks_hertz else ""
        draft = state.drafts.get(f"reading {guess.keyword}")
        text, error = (draft.typed["text"], str(draft.error)) if draft else (_text(given), "")
        more = {"placeholder": _text(guess.value), "unit": unit, "error": error}
        return nodes.entry(key, guess.label, guess.text, text, typed, **more)
    values = {str(index): value for index, (_, value) in enumerate(guess.choices)}
    labels = {str(index): label for index, (label, _) in enumerate(guess.choices)}
    used = guess.value if given is None else given
    current = next((index for index, value in values.items() if value == used), "")
    if given is not None:
        labels = {"": "Guess it"} | labels
    elif not current:
        labels = {"": _text(used) or "Choose…"} | labels

    def choose(index: str) -> None:
        overrule(state, upload, guess.keyword, values.get(index))

    return nodes.select(key, guess.label, guess.text, current, labels, choose)


def _overrule_typed(state: State, upload: Upload, keyword: str, text: str) -> None:
    """A value that is refused stays in its box, with the reason beside it, and nothing is saved meanwhile."""
    state.drafts.pop(f"reading {keyword}", None)
    try:
        overrule(state, upload, keyword, parse_option(keyword, text))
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
