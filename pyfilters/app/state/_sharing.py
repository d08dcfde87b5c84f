"""The work and its view as a document, and back. It holds the test signal, and never the user's data."""

import contextlib
import dataclasses
import zlib
from collections.abc import Mapping
from typing import Any

from ..._errors import FilterError
from ...design import pack_link
from ...settings import WINDOWS
from ...work import Saved, Words, Work, work_to_document
from .._looks import AXES, SCALES
from ._defaults import fitted
from ._examples import EXAMPLES
from ._file_list import FileList
from ._map_look import MapLook
from ._source import Source, Upload, as_worked, from_data, from_example, from_signal, from_upload, stand_in
from ._state import State

_CHOICES = {"scale": SCALES, "axis": AXES, "spectrum_window": WINDOWS}


@dataclasses.dataclass(frozen=True)
class Memo:
    """What the browser's tab remembers beside the address, for a reload, Back or a restart. No link holds it."""

    file: str = ""  # the name of the file on show
    proposed: bool = False
    sent: str = ""  # which link brought the data, if one did; many of them have one name


def memo_of(state: State) -> Memo:
    source = state.source
    sent = str(source.key) if source.was_sent else ""
    return Memo(source.title if source.is_own else source.awaits, state.work.proposed, sent)


def to_document(state: State, work: Work | None = None) -> dict[str, Any]:
    """The document of the state's work, or of an altered ``work`` with the same view."""
    display = state.display
    page = {
        "example": state.source.example,
        "maps": state.is_grid and display.maps.to_dict(),
        "zoom": dict(display.zoom),
        "one_pass": not display.two_pass,
        **{name: getattr(display, name) for name in ("view", "lesson", "figures", *_CHOICES)},
    }
    work = dataclasses.replace(work or state.work, tolerance=state.tolerance)
    if not state.unfit:
        work = dataclasses.replace(work, design=state.design)
    return work_to_document(work, {key: value for key, value in page.items() if value})


def link(state: State, address: str = "") -> str:
    return pack_link(to_document(state), address)


def open_saved_work(state: State, saved: Saved, memo: Memo | None = None) -> None:
    """Show stored work. Nothing changes unless all of it can be read. A file that it fits stays, unless it brings data.

    With a ``memo``, it is this tab's own earlier work, and goes back to the source that it was made on.
    """
    work, document = saved.work, saved.document
    page = document.get("page", {})
    lesson = str(page.get("lesson", ""))
    if memo:
        work = dataclasses.replace(work, proposed=memo.proposed)
    if lesson and "work" not in document:
        work = _with_lesson_words(work, lesson)
    speaks_of_its_source = work.words != Words() and (work.signal is not None or "example" in page)
    made_on = _made_on(state, memo) if memo else None
    if saved.data is not None or saved.content is not None:
        _show_with_its_data(state, saved)
    elif made_on:
        state.show_work(made_on, work)
    elif memo or lesson or speaks_of_its_source or not _apply_to_own_data(state, work, "work" in document):
        source = _source(work, page, memo.file if memo else "")
        if lesson:
            source = dataclasses.replace(source, name=("lesson", lesson))
        state.show_work(source, work)
    state.selected = 0
    state.own_width = True
    _show_page(state, page)


def _made_on(state: State, memo: Memo) -> Source | None:
    """The data that this tab's earlier work was made on, if they are still here."""
    if memo.sent:
        return state.sent_sources.get(memo.sent)
    named = (source for source in (state.source, *state.own_sources.values()) if source.title == memo.file)
    return next((source for source in named if source.is_own and not source.was_sent), None)


def _show_with_its_data(state: State, saved: Saved) -> None:
    work = dataclasses.replace(saved.work, signal=None)
    if saved.data is not None:
        name = ("sent", zlib.crc32(saved.document["work"]["data"]["bytes"].encode()))
        source = from_data(saved.title, saved.data, was_sent=True, name=name)
        state.sent_sources[str(name)] = source
    else:
        upload = Upload(saved.title, saved.content or b"")
        source = from_upload(upload, work.readings, (upload.name, upload.fingerprint))
    # After a reload, this may be the only form in which the user has the data that the work on screen waits for.
    waiting = state.work if state.source.awaits == saved.title and state.work != work else None
    resumes = waiting and waiting.words.question == work.words.question != "" and not work.words.answer
    if waiting and not resumes:
        with contextlib.suppress(FilterError):  # its readings are those of another file with this name
            state.show_work(source, waiting)
            state.say("This is the work as it was saved. Undo brings back yours from before the reload.")
    state.show_work(source, work)
    if source.upload is not None:
        state.files = FileList([source.upload.name], loaded=0, key=source.key)
    if waiting and resumes:
        state.show_work(source, waiting)
        state.say("Your work on this exercise is back. Undo shows it as it was given.")
    if work.words.question:  # an exercise's data were sent to be passed on, and its report needs them
        state.display.include_data = True
    state.ask_page("brought-data")


def _with_lesson_words(work: Work, key: str) -> Work:
    """A link may name a lesson and leave out its text."""
    from ..lessons import LESSONS  # building their documents would slow the start

    for lesson in LESSONS:
        if lesson.key == key:
            return dataclasses.replace(work, words=Words(lesson.title, lesson.text, lesson.task), suggestions=False)
    return work


def _apply_to_own_data(state: State, work: Work, is_whole: bool) -> bool:
    """Whether the user's data are on show and have taken the work. A bare design leaves their other choices alone."""
    if not state.source.is_own:
        return False
    current = state.work
    known = {reading.file for reading in work.readings}
    readings = (*(reading for reading in current.readings if reading.file not in known), *work.readings)
    work = dataclasses.replace(work, readings=readings, signal=None)
    if not is_whole:
        work = dataclasses.replace(work, unticked=current.unticked, download=current.download, words=current.words)
    try:
        source = as_worked(state.source, work)
        fitted(work.design, source.data)
    except FilterError as error:
        state.say(f"This design does not fit your file, which stays in the Source menu. {error}", "warning")
        return False
    state.show_work(source, work)
    state.say(f"The design is open, and applied to {source.title}.")
    return True


def _source(work: Work, page: Mapping[str, Any], awaits: str) -> Source:
    if work.signal is not None:
        source = from_signal(work.signal)
        fitted(work.design, source.data)
        return source
    example = page.get("example")
    if isinstance(example, str) and example in EXAMPLES:
        with contextlib.suppress(ModuleNotFoundError):  # the examples could not be fetched, which has been said
            return from_example(example)
    return stand_in(work.design, awaits)


def _show_page(state: State, page: Mapping[str, Any]) -> None:
    display = state.display
    display.lesson = str(page.get("lesson", ""))
    display.view = str(page.get("view", ""))
    display.figures = str(page.get("figures", ""))
    display.scale = "linear"
    display.spectrum_window = "hann"
    display.maps = MapLook.from_dict(page.get("maps"))
    display.first_scheme = None
    display.two_pass = not page.get("one_pass")
    display.zoom_as_saved(page.get("zoom"))
    for name, choices in _CHOICES.items():
        choice = page.get(name)
        if isinstance(choice, str) and choice in choices:
            setattr(display, name, choice)
