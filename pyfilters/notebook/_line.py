"""The line to the page when Python runs on a host. ``site/panel/`` has its other end.

Each request has exactly one answer. A request holds a command of the page, part of a file's content, or the name of one
of a few assets. None of them is ever taken for a path.
"""

import base64
import json
import threading
import traceback
from functools import partial
from typing import Any

from .._limits import MAX_FILE_BYTES
from ..app._session import Session
from ..app.browser._bridge import Bridge
from ..bundle import panel_asset
from ._pausing import PausingWork

Answer = tuple[dict[str, Any], bytes]

# A server with threads, or a kernel with subshells, may call from several at once. See PausingWork.
ONE_AT_A_TIME = threading.RLock()


class HostLine:
    """Serves a session to the view that opened it last."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._view: str | None = None
        self._bridge: Bridge | None = None
        self._file = bytearray()
        self._work: PausingWork | None = None
        self._is_finishing = False  # the work is what was put off, which a change makes needless
        self._is_stale = False

    @property
    def is_working(self) -> bool:
        """Whether a command is paused, with the state half changed."""
        return self._work is not None and self._work.progress is not None

    def answer(self, text: str) -> tuple[str, bytes]:
        """The answer to a request, as JSON and the bytes that go with it."""
        request = json.loads(text)
        try:
            with ONE_AT_A_TIME:
                answer, content = self._answer(request)
        except Exception as error:
            traceback.print_exception(error)
            answer, content = {"failure": f"{type(error).__name__}: {error}"}, b""
        return json.dumps(answer | {"view": request["view"], "number": request["number"]}), content

    def settle(self) -> None:
        """Run a paused command to its end, so that the state may be changed. The page still gets its reply."""
        if self._work:
            self._work.end(cancel=self._is_finishing)

    def note_change(self) -> None:
        """The state was changed from Python, so the screen no longer shows it."""
        self._is_stale = True

    def close(self) -> None:
        """The view has gone."""
        with ONE_AT_A_TIME:
            if self._work:
                self._work.end(cancel=True)
            self._view = self._bridge = self._work = None
            self._file = bytearray()

    def _answer(self, request: dict[str, Any]) -> Answer:
        match request:
            case {"kind": "asset", "name": name}:
                return {}, panel_asset(name)
            case {"kind": "open", "view": view}:
                return self._open(view)
            case {"view": view} if view != self._view:
                return {"failure": "this explorer is now shown in another place"}, b""
            case {"kind": "part", "start": start, "part": part}:
                self._file[start:] = base64.b64decode(part)
                del self._file[MAX_FILE_BYTES:]  # the command states the true size, and is refused for it
                return {}, b""
            case {"kind": "command", "command": command, "size": size}:
                content, self._file = bytes(self._file[:size]), bytearray()
                self.settle()
                self._is_finishing = command["name"] == "finish"
                self._work = PausingWork(partial(self._obey, command, content))
                return self._go_on(cancel=False)
            case {"kind": "go-on", "cancel": cancel}:
                return self._go_on(cancel=cancel)
        raise ValueError("this is not a request of the page")

    def _open(self, view: str) -> Answer:
        self.close()
        self._catch_up()
        self._session.state.take_effects()  # they were meant for the last view
        self._view, self._bridge = view, Bridge(self._session)
        return {"kind": "opening", "text": self._bridge.opening()}, b""

    def _catch_up(self) -> None:
        if self._is_stale:
            self._is_stale = False
            self._session.obey({"name": "changed"})
            self._session.refresh()

    def _obey(self, command: dict[str, Any], content: bytes) -> None:
        self._catch_up()  # or a control would act on the design that it was drawn for
        self._session.obey(command, content)
        self._session.refresh()

    def _go_on(self, *, cancel: bool) -> Answer:
        assert self._work and self._bridge
        self._work.take_turn(cancel=cancel)
        if self._work.progress:
            task, fraction = self._work.progress
            return {"kind": "progress", "task": task, "fraction": float(fraction)}, b""
        self._work = None
        text, buffers, content = self._bridge.reply()
        sizes = [(name, len(array)) for name, array in buffers.items()]
        answer = {"kind": "reply", "text": text, "sizes": sizes, "hasContent": content is not None}
        return answer, b"".join([*buffers.values(), content or b""])
