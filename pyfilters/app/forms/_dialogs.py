"""The gallery of lessons."""

from functools import partial

from ...work import open_saved
from ..state._sharing import open_saved_work
from ..state._state import State
from . import _nodes as nodes
from ._nodes import Node


def gallery_form(state: State) -> list[Node]:
    from ..lessons import LESSONS  # building their documents would slow the start

    topics: dict[str, list[Node]] = {}
    for lesson in LESSONS:
        choose = partial(_open_lesson, state, lesson.key, lesson.document)
        topics.setdefault(lesson.topic, []).append(
            nodes.button(f"lesson.{lesson.key}", lesson.title, lesson.text, choose)
        )
    return [nodes.group(topic, "gallery", buttons, topic) for topic, buttons in topics.items()]


def _open_lesson(state: State, key: str, document: dict[str, object]) -> None:
    page = document["page"]
    assert isinstance(page, dict)
    open_saved_work(state, open_saved({**document, "page": {**page, "lesson": key}}))
    state.ask_page("reveal", selector="[data-region=status]")
