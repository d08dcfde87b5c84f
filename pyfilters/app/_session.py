"""Carries out the page's commands. Whatever goes wrong, the state stays whole and the controls answer."""

import json
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._errors import DocumentError, FilterError
from ..design import Design, is_work_file, unpack_link
from ..signals import Heartbeat
from ..stages import SechNotch
from ..work import AnyDesign, Work, open_saved
from ._files import FileCommands
from ._screen import Screen, describe, status_form
from .forms._download import download
from .forms._nodes import walk
from .state._defaults import first_design
from .state._results import Cancelled, collected_warnings
from .state._sharing import Memo, link, memo_of, open_saved_work, to_document
from .state._source import Source, from_signal
from .state._state import State

# These leave notices standing, and do not take up cancelled work again.
_PASSIVE = ("zoom", "figures", "finish", "abandon", "dialog", "refresh")
_SAVED_ENDINGS = (".json", ".pyfilters")


def _memo(command: dict[str, Any]) -> Memo | None:
    memo = command.get("memo")
    if not isinstance(memo, dict):
        return None
    return Memo(str(memo.get("file", "")), bool(memo.get("proposed")), str(memo.get("sent", "")))


def _demo() -> State:
    heartbeat = Heartbeat()
    notch = Design([SechNotch([50], width=4)], heartbeat.fs, "s")
    state = State(from_signal(heartbeat), Work(notch, proposed=True, signal=heartbeat))
    # Close enough to see the hum on the beats, and its line in the spectrum.
    state.display.zoom |= {"time": ((0.0, 4.0), (0.0, 1.0)), "spectrum linear": ((0.0, 125.0), (0.0, 1.0))}
    return state


class Session:
    def __init__(self, source: Source | None = None, design: AnyDesign | None = None) -> None:
        """With no ``source``, it opens on the demo; with no ``design``, on the page's proposal."""
        if source is None:
            self.state = _demo()
        else:
            self.state = State(source, Work(design or first_design(source.data), proposed=design is None))
        self._files = FileCommands(self.state)
        self.screen = Screen()
        self._command = ""
        self._abandoned = False
        self._out_of_sight: list[str] | None = None  # given only while a control is moving
        self.refresh()

    def obey(self, command: dict[str, Any], content: bytes = b"") -> None:
        state = self.state
        self._command = command["name"]
        state.gesture = command.get("gesture")
        self._out_of_sight = command.get("out_of_sight")
        if self._command not in _PASSIVE:
            state.notices = []
            self._abandoned = False
        with self._guarded(), collected_warnings() as doubts:
            self._dispatch(command, content)
        for text in doubts:
            if text not in state.results.warnings:
                state.say(text, "warning")

    def refresh(self) -> None:
        """Bring the screen up to date with the state."""
        state = self.state
        state.results.begin(hurried=self._command != "finish", abandoned=self._abandoned)
        state.results.moving = self._out_of_sight is not None
        with self._guarded():
            try:
                describe(state, self.screen, out_of_sight=self._out_of_sight or ())
            except Cancelled:
                if self._command == "finish":  # a newer command took its place, or the page will say to abandon it
                    state.results.unfinished = True
                else:
                    self._abandon()
                    state.results.begin(hurried=True, abandoned=True)
                    describe(state, self.screen)
        with self._guarded():
            self.screen.forms["status"] = status_form(state)

    def report_unloaded(self, reason: str) -> None:
        """Say why a package could not be fetched, in place of the core's advice to install it."""
        self.state.notices = []
        self.state.say(reason, "error")

    def report_fault(self, error: Exception) -> None:
        traceback.print_exception(error)
        fault = f"{type(error).__name__}: {error}"
        self.state.say(f"pyfilters met a fault of its own ({fault}). Undo the last change to go on.", "error")

    def fragment(self) -> str:
        try:
            return link(self.state)
        except DocumentError:  # too large for a link; the share dialog says so
            return ""

    def kept_work(self) -> dict[str, Any]:
        """What the page keeps of each reply, for its address, a reload and a restart."""
        kept: dict[str, Any] = {"fragment": self.fragment(), "memo": vars(memo_of(self.state))}
        kept |= {"hasOwnData": self.state.source.is_own, "figures": self.state.display.figures}
        if not kept["fragment"]:  # too large for a link
            kept["design"] = json.dumps(to_document(self.state))
        return kept

    def _dispatch(self, command: dict[str, Any], content: bytes) -> None:
        state = self.state
        match command:
            case {"name": "control", "key": key, "value": value}:
                self._operate(key, value)
            case {"name": "drag", "slot": slot, "handle": name, "x": x, "y": y, "pixel": pixel}:
                self._drag(slot, name, x, y, pixel)
            case {"name": "zoom", "group": group, "x": x, "y": y}:
                state.display.zoom_to(group, x, y)
            case {"name": "figures", "text": str(text)}:
                state.display.figures = text
            case {"name": "files", "purpose": "list"} if is_work_file(content):  # whatever it has been renamed to
                open_saved_work(state, open_saved(content))
            case {"name": "files"}:
                self._files.obey(command, content)
            case {"name": "file", "filename": name, "size": size} if not name.lower().endswith(_SAVED_ENDINGS):
                self._files.obey({"purpose": "list", "names": [name], "index": 0, "size": size}, content)
            case {"name": "file" | "design-file"}:
                open_saved_work(state, open_saved(content), _memo(command))
            case {"name": "link", "text": text}:
                self._open_link(text, _memo(command))
            case {"name": "download"}:
                download(state)
            case {"name": "save-design"}:
                saved = json.dumps(to_document(state), indent=2).encode()
                state.ask_page("save", saved, filename="pyfilters-design.json")
            case {"name": "save-work" | "save-page"}:
                from ._sending import save_work  # the page's start does not need it

                save_work(state, as_page=command["name"] == "save-page")
            case {"name": "dialog", "dialog": dialog}:
                state.display.dialog = dialog
                state.display.address = command.get("address", state.display.address)
            case {"name": "refuse", "text": text}:
                state.say(text, "error")
            case {"name": "abandon"}:
                self._abandon()

    def _operate(self, key: str, value: Any) -> None:
        """Give ``value`` to the control with this key, if it is on screen and enabled."""
        for node in walk(node for form in self.screen.forms.values() for node in form):
            if node.action and node.properties["key"] == key and not node.properties.get("disabled"):
                node.action(value)
                return

    def _drag(self, slot: str, name: str, x: float, y: float, pixel: float) -> None:
        chart = self.screen.charts.get(slot)
        if chart is not None and name in chart.handles:
            chart.handles[name].move(x, y, pixel)

    def _open_link(self, text: str, memo: Memo | None) -> None:
        own = self.fragment()
        already_shown = own and text.strip().endswith(own) and memo in (None, memo_of(self.state))
        if not already_shown:
            open_saved_work(self.state, open_saved(unpack_link(text)), memo)

    def _abandon(self) -> None:
        self._abandoned = True
        self.state.say("Cancelled. The plots show the last finished result.")

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except Cancelled:
            self.state.say("Cancelled. Nothing was changed.")
        except FilterError as error:
            self.state.say(str(error), "error")
        except MemoryError:
            self.state.say("Python ran out of memory. Try fewer channels, or use the pyfilters command.", "error")
        except Exception as error:
            self.report_fault(error)
