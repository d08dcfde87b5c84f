"""The words that travel with the work. A lesson and a lecturer's exercise are the same thing: a note and a question."""

import dataclasses
from functools import partial
from typing import Any

from ..._errors import FilterError
from ..._limits import MAX_WORDS
from ...work import Words
from ..state._defaults import idle_design
from ..state._state import State
from . import _nodes as nodes
from ._nodes import Node


def exercise_form(state: State) -> list[Node]:
    """What stands above the plots."""
    words = state.work.words
    if not (words.note or words.question):
        return []
    is_lesson = bool(state.display.lesson)
    parts = [nodes.note(words.note)] if words.note else []
    if words.question:
        parts.append(nodes.note(f"Try: {words.question}" if is_lesson else words.question, "strong"))
        answer = _box(state, "answer", "Your answer", "It goes into the report that you hand in", multiline=True)
        if is_lesson:  # where the plots need the room
            help = "Write what you found, and save it as a report"
            parts.append(nodes.fold("answering", "Answer and hand in", help, [answer, *hand_in_form(state)]))
        else:
            parts += [answer, nodes.group("handing-in", "row", hand_in_form(state))]
    if is_lesson or not words.question:
        label = "Close the lesson" if is_lesson else "Remove the note"
        help = "Hide this text and keep the design. Undo brings it back."
        close = partial(state.change_work, words=Words(), suggestions=True)
        parts.append(nodes.button("close-lesson", label, help, close, look="link"))
    return [nodes.group("lesson", "lesson" if is_lesson else "lesson exercise", parts, words.title)]


def author_form(state: State) -> list[Node]:
    help = "Untick so that the page does not give the answer away. What it has suggested is then taken out too."
    return [
        _box(state, "title", "Title", "A heading above the note, and of the report"),
        _box(state, "note", "Note", "Shown above the plots to whoever opens this work", multiline=True),
        _box(state, "question", "Question", "It gets a box for an answer, and a report to hand in", multiline=True),
        nodes.flag("suggestions-on", "Show suggestions", help, state.work.suggestions, partial(_suggest, state)),
    ]


def hand_in_form(state: State) -> list[Node]:
    def hand_in() -> None:
        from .._sending import hand_in  # the page's start does not need it

        hand_in(state)

    help = "Save one page with your name and answer, the figures, the method, and the link that reproduces them"
    form = [_box(state, "name", "Your name", "For the report")]
    if state.source.is_own and state.work.words.question and state.display.dialog != "share":
        form.append(include_data_flag(state, "report"))
    return [*form, nodes.button("hand-in", "Hand in", help, hand_in)]


def include_data_flag(state: State, place: str) -> Node:
    help = "Put the ticked channels into the link, exactly. Anyone who has the link then has the data."
    choose = partial(setattr, state.display, "include_data")
    return nodes.flag(f"include-data.{place}", "Include the data", help, state.display.include_data, choose)


def _box(state: State, field: str, label: str, help: str, **more: Any) -> Node:
    def write(text: str) -> None:
        if len(text) > MAX_WORDS:
            raise FilterError(f"{label} has {len(text):,} characters, and the limit is {MAX_WORDS:,}. Shorten it.")
        state.change_work(words=dataclasses.replace(state.work.words, **{field: text}))

    return nodes.entry(f"words.{field}", label, help, getattr(state.work.words, field), write, live=True, **more)


def _suggest(state: State, on: bool) -> None:
    if not on and state.work.proposed and not state.is_grid:
        state.change_work(suggestions=False, design=idle_design(state.source.series), proposed=False)
    else:
        state.change_work(suggestions=on)
