"""The lesson gallery, the open lesson, and the link as a QR code."""

from functools import partial

from ...work import Words
from ..state._sharing import link, open_document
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


def lesson_form(state: State) -> list[Node]:
    words = state.work.words
    if not (words.note or words.question):
        return []

    def close() -> None:
        state.change_work(words=Words(), suggestions=True)

    button = nodes.button("close-lesson", "Close the lesson", "Hide this text and keep the design", close, look="link")
    parts = [nodes.note(words.note), nodes.note(f"Try: {words.question}", "strong"), button]
    return [nodes.group("lesson", "lesson", parts, words.title)]


def qr_form(state: State) -> list[Node]:
    import segno

    address = state.display.address
    try:
        code = segno.make_qr(link(state, address), error="L", mask=0)  # choosing the best mask takes seconds
    except segno.DataOverflowError:
        return [nodes.note("This design is too long for a QR code. Copy the link, or save the design.", "warning")]
    form = [nodes.qr_code("This design's link as a QR code", code.matrix_iter(border=4))]
    if address.startswith(("file:", "http://127.", "http://localhost")):
        warning = "This address works only on this computer. On another, paste the link under Share / open."
        form.append(nodes.note(warning, "warning"))
    return form


def _open_lesson(state: State, key: str, document: dict[str, object]) -> None:
    page = document["page"]
    assert isinstance(page, dict)
    open_document(state, {**document, "page": {**page, "lesson": key}})
    state.ask_page("reveal", selector="[data-region=status]")
