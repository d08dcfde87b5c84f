"""Reads the user's file. One that is refused leaves the loaded data in place."""

import dataclasses
from typing import Any

from ..._errors import FilterError, ReadError
from ..._limits import MAX_FILE_BYTES
from ...data import ChoiceNeeded
from ...work import Reading, Work, with_reading
from ._defaults import carried_over, first_design
from ._filtered_grid import on_gather
from ._marked import places_warning
from ._refused import open_refused
from ._source import STAND_IN, Source, Upload, from_upload
from ._state import State

_REFUSALS_SHOWN = 3


def check_arrival(name: str, size: int, problem: str = "") -> None:
    """Refuse a file whose bytes the page did not send: it is too large, or ``problem`` says why."""
    if problem:
        raise ReadError(problem)
    if size > MAX_FILE_BYTES:
        raise ReadError(
            f"{name} has {size / 2**20:,.1f} MB, and the limit in the browser is {MAX_FILE_BYTES // 2**20} MB. "
            "Split it, or use the pyfilters command."
        )


def receive_file(state: State, size: int, content: bytes, problem: str = "") -> None:
    """Show the listed file that was asked for. If none has opened yet and this one cannot, ask for the next."""
    files = state.files
    name = files.names[files.asked_for]
    try:
        check_arrival(name, size, problem)
    except ReadError as error:
        state.refused = None, error
    else:
        upload = Upload(name, content)
        work = state.work_of(_key(state, upload)) or _awaiting_file(state)
        _show(state, upload, work.readings if work else ())
    has_more = files.loaded is None and files.asked_for + 1 < len(files.names)
    if state.refused and has_more and not isinstance(state.refused[1], ChoiceNeeded):
        files.left_out.append(f"{name} was not opened. {state.refused[1]}")
        state.ask_page("view-file", index=files.asked_for + 1)
        return
    open_refused(state)
    for text in files.left_out[:_REFUSALS_SHOWN]:
        state.say(text, "warning")
    files.left_out.clear()
    state.ask_page("reveal", selector="[data-region=data]")


def read_upload(state: State, upload: Upload) -> None:
    """Read a file that has been received, with ``upload.options`` in place of what it had."""
    work = state.work_of(_key(state, upload)) or _awaiting_file(state)
    readings = work.readings if work else ()
    _show(state, upload, with_reading(readings, upload.name, upload.fingerprint, upload.options))


def overrule(state: State, upload: Upload, keyword: str, value: Any) -> None:
    """Read the file again with one more option; None leaves it to be guessed."""
    options = {name: given for name, given in {**upload.options, keyword: value}.items() if given is not None}
    read_upload(state, dataclasses.replace(upload, options=options))


def _show(state: State, upload: Upload, readings: tuple[Reading, ...]) -> None:
    files = state.files
    is_on_show = upload.is_of(state.source)
    try:
        source = from_upload(upload, readings, _key(state, upload))
    except FilterError as error:
        error.__cause__ = error.__context__ = None  # their frames would keep the half-read table alive
        state.refused = upload, error.with_traceback(None)
        return
    work = state.work_of(source.key)
    awaiting = _awaiting_file(state)
    if awaiting and _fits(awaiting, source) and (not awaiting.proposed or state.source.awaits == upload.name):
        work = awaiting
    elif work is None:
        work = state.first_work(source)
    elif work.readings != readings:
        work = _after_overruling(state, work, source)
    elif files.loaded is not None and not is_on_show and files.each_has_its_own(work):
        files.proposals[files.loaded] = work.design
        work = dataclasses.replace(work, design=files.proposals.get(files.asked_for) or first_design(source.data))
        state.amend_work(source.key, work)
    view = state.display
    state.show_work(source, dataclasses.replace(work, readings=readings))
    if awaiting and state.work.design is awaiting.design:
        state.display.take_view(view)
    if not is_on_show:
        if files.loaded is not None and not files.each_has_its_own(work) and places_warning(work.design):
            state.say(places_warning(work.design), "warning")
        files.loaded, files.key = files.asked_for, source.key


def _key(state: State, upload: Upload) -> Any:
    """Files that were chosen together share one work, and so do the same files when they are chosen again."""
    if upload.is_of(state.source):
        return state.source.key
    return state.files.key or (*state.files.names, upload.fingerprint)


def _awaiting_file(state: State) -> Work | None:
    """The work of a link that brought no data, while it is on show."""
    return state.work if state.source.key == STAND_IN else None


def _fits(work: Work, source: Source) -> bool:
    try:
        carried_over(work.design, source.data)
    except FilterError:
        return False
    return True


def _after_overruling(state: State, work: Work, source: Source) -> Work:
    """The work once its file reads otherwise: with the latest own design that still fits, or else a new proposal."""
    if not work.proposed and _fits(work, source):
        return work
    if not work.proposed and (joined := on_gather(work.design, source.data)):
        return dataclasses.replace(work, design=joined)
    if not work.proposed and not source.lacks:
        state.say("Your filter does not fit the file as it is now read. Undo brings back both.", "warning")
    if not _fits(work, source):
        for earlier in reversed(state.history.past):
            if not earlier.proposed and _fits(earlier, source):
                return dataclasses.replace(work, design=earlier.design, proposed=False)
    return dataclasses.replace(work, design=first_design(source.data), proposed=True)
