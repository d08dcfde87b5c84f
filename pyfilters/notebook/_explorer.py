"""The app as a Panel object: a session, whose design and result are parameters."""

import json
from typing import Any

import bokeh
import panel
import param
from panel.custom import JSComponent
from panel.viewable import Viewer

from .. import __version__
from .._errors import FilterError
from ..app._session import Session
from ..app.state._defaults import fitted
from ..bundle import component_script
from ..design import Design, GridDesign
from ..work import AnyDesign
from ._extension import load_extension
from ._given import is_file, source_of
from ._kinds import filter_like
from ._line import ONE_AT_A_TIME, HostLine

_HEIGHT = 760  # pixels, as on the laptop that the page is laid out for


class PyfiltersFrame(JSComponent):  # type: ignore[misc]
    """Holds the page, and carries messages to and from it."""

    versions = param.String(f"{__version__} {panel.__version__} {bokeh.__version__}", constant=True)

    _esm = component_script()

    def __init__(self, explorer: "Explorer") -> None:
        super().__init__(sizing_mode="stretch_width", height=_HEIGHT, margin=0)
        self._explorer = explorer

    def send(self, text: str, content: bytes = b"") -> None:
        self._send_msg([text, content or None])

    def _handle_msg(self, data: str) -> None:
        self._explorer._serve(data)

    def _cleanup(self, root: Any = None) -> None:
        super()._cleanup(root)
        if not self._models:
            self._explorer._line.close()


class _Result(param.Parameter):  # type: ignore[misc]
    """It is worked out when it is read, so that a drag over a long record pays nothing unless someone watches."""

    def __get__(self, explorer: Any, owner: Any) -> Any:
        return None if explorer is None else explorer._current_result()


class Explorer(Viewer):  # type: ignore[misc]
    """What ``explore`` returns. It is a Viewer because Panel's own components have another use for ``design``."""

    design = param.ClassSelector(class_=(Design, GridDesign), doc="The filter that the page applies.")
    result = _Result(constant=True, doc="The data on show, filtered; None while the design cannot be applied.")

    def __init__(self, data: Any, fs: float | None, design: AnyDesign | None) -> None:
        with ONE_AT_A_TIME:
            source = source_of(data, fs, design)
            self._session = Session(source, design)
        self._given = (source.data, source.data if is_file(data) else data)
        self._line = HostLine(self._session)
        self._told = self._on_show()
        self._result: tuple[Any, Any] | None = None  # what was on show, and its result
        super().__init__(design=self._session.state.running)
        self._frame = PyfiltersFrame(self)
        self.param.watch(self._take_design, "design")

    def __panel__(self) -> Any:
        return self._frame

    def __repr__(self) -> str:
        return f"<pyfilters explorer on {self._session.state.source.title}>"

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        load_extension()
        return super()._repr_mimebundle_(include, exclude)

    def _serve(self, request: str) -> None:
        """The page has its answer before any watcher runs, so a watcher that fails cannot leave it waiting."""
        self._frame.send(*self._line.answer(request))
        if self._on_show() != self._told and not self._line.is_working:
            self._told = self._on_show()
            if self.design != self._session.state.running:
                self.design = self._session.state.running
            self._tell_of_result()

    def _take_design(self, event: Any) -> None:
        state = self._session.state
        if event.new is state.running:
            return
        try:
            with ONE_AT_A_TIME:
                self._line.settle()
                state.gesture = None
                state.own_width = True
                state.change_work(design=fitted(event.new, state.source.data), proposed=False, real_time=False)
                state.drafts.clear()
        finally:  # it is now at the data's own rate, or else the old one
            with param.discard_events(self):
                self.design = state.running
        self._told = self._on_show()
        self._line.note_change()
        self._frame.send(json.dumps({"kind": "changed"}))
        self._tell_of_result()

    def _tell_of_result(self) -> None:
        if self.param.watchers.get("result"):
            with param.edit_constant(self):
                self.param.trigger("result")

    def _on_show(self) -> tuple[Any, ...]:
        state = self._session.state
        return state.source.data, state.running, state.unfit is not None

    def _current_result(self) -> Any:
        shown = self._told
        if self._result is None or self._result[0] != shown:
            data, design, is_unfit = shown
            own, given = self._given
            try:
                result = None if is_unfit else filter_like(design, data, given if data is own else data)
            except FilterError:  # the page says why
                result = None
            self._result = shown, result
        return self._result[1]
