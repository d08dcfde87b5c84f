"""A session's screen as the page takes it: an opening document, then a patch for each command.

It knows nothing of how they travel. That is the job of ``_worker.py`` in the browser, and of
``pyfilters/notebook/_line.py`` on a host.
"""

import json
from typing import Any, NamedTuple

from bokeh.core.json_encoder import serialize_json
from bokeh.core.property.validation import validate
from bokeh.core.serialization import Serializer

from ..._limits import MAX_FILE_BYTES
from .._screen import Screen, status_form
from .._session import Session
from ._document import PageDocument


class Reply(NamedTuple):
    text: str  # JSON
    buffers: dict[str, bytes]  # the arrays that its patch names
    content: bytes | None  # a download or a sound


class Bridge:
    """One page's view of a session."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._page = PageDocument()
        self._events: list[Any] = []
        self._draw()
        self._page.document.on_change(self._collect)

    def opening(self, shown: str | None = None) -> str:
        """The opening page. Its document is left out if the one on screen, drawn at build time, has the same models."""
        document = self._page.document
        identity = " ".join(root.id for root in document.roots)
        opening = {"identity": identity, "fileLimit": MAX_FILE_BYTES, **self._session.kept_work()}
        if shown == identity:
            document.models.flush_synced()
            return json.dumps(opening)
        forms = {region: [node.to_json() for node in form] for region, form in self._session.screen.forms.items()}
        return serialize_json(opening | {"forms": forms, "document": document.to_json(deferred=False)})

    def reply(self) -> Reply:
        """What has changed since the last reply, and what the session asks the page to do."""
        state = self._session.state
        self._draw()
        patch, buffers = self._take_patch()
        effects, content = state.take_effects()
        reply = {
            "patch": patch,
            "effects": effects,
            "unfinished": state.results.unfinished,
            **({} if state.results.moving else self._session.kept_work()),  # a drag always ends with one that has it
        }
        return Reply(serialize_json(reply), buffers, content)

    def _draw(self) -> None:
        screen = self._session.screen
        with validate(False):  # every value is ours, and checking arrays would take most of an update
            try:
                self._page.show(screen)
            except Exception as error:  # a chart that cannot be drawn must not take the controls with it
                self._session.report_fault(error)
                self._page.show(Screen(screen.forms | {"status": status_form(self._session.state)}))

    def _take_patch(self) -> tuple[dict[str, Any] | None, dict[str, bytes]]:
        events, buffers = self._page.changes.take()
        if not self._events:
            return ({"events": events} if events else None), buffers
        models = self._page.document.models
        serializer = Serializer(references=models.synced_references)
        patch = {"events": events + serializer.encode(self._events)}
        models.flush_synced(lambda model: not serializer.has_ref(model))
        self._events.clear()
        return patch, buffers | {buffer.id: buffer.to_bytes() for buffer in serializer.buffers}

    def _collect(self, event: Any) -> None:
        self._events.append(event)
