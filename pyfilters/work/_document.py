"""The work as a design's document, and back. What a design alone cannot say stands under "work", in version 3."""

import dataclasses
from collections.abc import Mapping
from typing import Any, TypeVar

from .._errors import DocumentError
from .._limits import MAX_WORDS
from ..analysis import Tolerance
from ..design import Design, GridDesign, load_design, with_work
from ..settings import brief, from_settings, refuse_unknown_keys, settings_to_dict
from ..signals import signal_from_dict
from ._reading import Reading
from ._work import AnyDesign, Download, Words, Work

T = TypeVar("T")

_PARTS = ("filtered", "residual", "both")
_KEYS = ["readings", "unticked", "tolerance", "real_time", "edited", "download", "words", "suggestions", "data"]
_KIND_NAMES = {str: "text", bool: "true or false", list: "a list", dict: "an object"}


def work_to_document(work: Work, page: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """``page`` is what the page shows, which changes no result. A choice that is at its default is left out."""
    edited, running = work.design.to_dict(), work.running(work.design)
    document = running.to_dict()  # so that whatever opens the design alone gives the download
    choices = {
        "readings": [dataclasses.asdict(reading) for reading in work.readings],
        "unticked": sorted(work.unticked),
        "tolerance": work.tolerance and settings_to_dict(work.tolerance),
        "real_time": work.real_time,
        "edited": running is not work.design and edited,
        "download": _changed(work.download),
        "words": _changed(work.words),
    }
    choices = {key: value for key, value in choices.items() if value}
    if not work.suggestions:
        choices["suggestions"] = False
    if choices:
        document = with_work(document, **choices)

    # The test signal and the pinned design have stood under "page" since version 1.
    shown = dict(page or {})
    if work.signal is not None:
        shown["source"] = work.signal.to_dict()
    if work.pinned is not None:
        shown["pinned"] = [stage.to_dict() for stage in work.pinned.stages]
        if settings := _differing_settings(work.pinned, edited):
            shown["pinned_settings"] = settings
    return document | {"page": shown}


def work_from_document(document: Mapping[str, Any]) -> Work:
    """The work in a document of any version. Documents come from strangers, so every part is checked."""
    running = load_design(document)
    page = _part(document, "page", dict, {})
    choices = _part(document, "work", dict, {})
    refuse_unknown_keys(choices, _KEYS, what='The "work" part of this design')
    edited = _part(choices, "edited", dict, document)
    design = _as_edited(load_design(edited)) if "edited" in choices else _as_edited(running)
    tolerance = None
    if "tolerance" in choices:
        tolerance = from_settings(Tolerance, _part(choices, "tolerance", dict, {}), what="The tolerance scheme")
    download = _record(Download, _part(choices, "download", dict, {}), "download")
    if download.part not in _PARTS:
        raise _damaged("part", f"one of {', '.join(_PARTS)}", download.part)
    return Work(
        design,
        readings=tuple(_reading(entry) for entry in _items(choices, "readings", dict)),
        unticked=frozenset(_items(choices, "unticked", str)),
        tolerance=tolerance,
        pinned=_pinned(edited, page),
        real_time=_part(choices, "real_time", bool, False) or getattr(running, "real_time", False),
        download=download,
        words=_record(Words, _part(choices, "words", dict, {}), "words"),
        suggestions=_part(choices, "suggestions", bool, True),
        signal=signal_from_dict(page["source"]) if "source" in page else None,
    )


def _as_edited(design: AnyDesign) -> AnyDesign:
    """A real-time design as the switch's work on another, so that the switch can be turned off."""
    if not (isinstance(design, Design) and design.real_time):
        return design
    stages = [dataclasses.replace(stage, trailing=False) for stage in design.stages]
    return dataclasses.replace(design, stages=stages, real_time=False)


def _changed(record: Download | Words) -> dict[str, Any]:
    """The fields that are not at their defaults."""
    return {name: value for name, value in vars(record).items() if value != getattr(type(record), name)}


def _differing_settings(pinned: AnyDesign, document: Mapping[str, Any]) -> dict[str, Any]:
    """The settings of the pinned design, other than its stages, that are not those of the document."""
    settings = pinned.to_dict()
    if isinstance(pinned, GridDesign):
        settings["sphere"] = pinned.sphere  # a document of version 1 leaves it out
    elif "full_scale" in document:
        settings["full_scale"] = pinned.full_scale
    return {key: value for key, value in settings.items() if key != "stages" and value != document.get(key, False)}


def _pinned(document: Mapping[str, Any], page: Mapping[str, Any]) -> AnyDesign | None:
    if "pinned" not in page:
        return None
    settings = page.get("pinned_settings")
    if not isinstance(settings, Mapping):
        settings = {}
    own = {key: value for key, value in document.items() if key != "work"}
    return _as_edited(load_design({**own, **settings, "stages": page["pinned"]}))


def _reading(entry: Mapping[str, Any]) -> Reading:
    from ..files import READER_KEYWORDS  # a design with no reading needs none of the reader

    refuse_unknown_keys(entry, ["file", "ending", "keywords"], what="A reading in this design")
    keywords = _part(entry, "keywords", dict, {})
    refuse_unknown_keys(keywords, list(READER_KEYWORDS), what="A reading in this design")
    keywords = {key: tuple(value) if isinstance(value, list) else value for key, value in keywords.items()}
    return Reading(_part(entry, "file", str, ""), _part(entry, "ending", str, ""), keywords)


def _record(kind: type[T], given: Mapping[str, Any], key: str) -> T:
    """A dataclass whose fields are all text or flags, and all have defaults."""
    defaults = vars(kind())
    refuse_unknown_keys(given, list(defaults), what=f'The "{key}" part of this design')
    return kind(**{name: _part(given, name, type(default), default) for name, default in defaults.items()})


def _items(holder: Mapping[str, Any], key: str, kind: type[T]) -> list[T]:
    return [_part({key: item}, key, kind, item) for item in _part(holder, key, list, [])]


def _part(holder: Mapping[str, Any], key: str, kind: type[T], default: Any) -> T:
    value = holder.get(key, default)
    if not isinstance(value, kind):
        raise _damaged(key, _KIND_NAMES[kind], value)
    if isinstance(value, str) and len(value) > MAX_WORDS:
        raise _damaged(key, f"at most {MAX_WORDS:,} characters", value)
    return value


def _damaged(key: str, wanted: str, value: object) -> DocumentError:
    return DocumentError(
        f'The "{key}" part of this design is damaged: it must be {wanted}, not {brief(value)}. '
        "Copy the link or save the file again."
    )
