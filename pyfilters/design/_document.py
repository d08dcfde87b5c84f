"""What the documents of series and grid designs share: the version, the list of stages, and no unknown keys."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

from .._errors import DesignError, DocumentError, FilterError
from .._limits import MAX_STAGES
from ..stages import BaseStage, brief, from_settings, refuse_unknown_keys

_NEWEST_VERSION = 3
_VERSION_1_EDGES = "predict"  # what a version-1 document means if it does not say

S = TypeVar("S", bound=BaseStage)


def parse_document(text: str | bytes) -> dict[str, Any]:
    """The JSON object in ``text``."""
    try:
        document = json.loads(text.lstrip("\ufeff") if isinstance(text, str) else text)
    except json.JSONDecodeError as error:
        raise DocumentError(f"This design is not valid JSON: {error.msg} at line {error.lineno}.") from None
    except (ValueError, RecursionError):
        raise DocumentError("This is not a design: it cannot be read as JSON text.") from None
    if not isinstance(document, dict):
        raise DocumentError(f"A design is a JSON object with a version and stages, not {brief(document)}.")
    return document


def write_document(stages: Sequence[BaseStage], **settings: Any) -> dict[str, Any]:
    """A document of the oldest version that holds the design, so that older copies of the page open it if they can."""
    version = max((stage.version for stage in stages), default=1)
    if settings.get("edges") == "auto":
        version = max(version, 2)
    if settings.keys() & {"real_time", "full_scale"}:
        version = max(version, 3)
    return {"version": version, **settings, "stages": [stage.to_dict() for stage in stages]}


def read_document(
    document: Any, stage_types: Mapping[str, type[S]], *, required: str, optional: Iterable[str]
) -> tuple[list[S], dict[str, Any]]:
    """A document's stages and its other settings. ``required`` is the key of its sampling, "fs" or "spacing".

    The keys "page" (the open view and test signal) and "work" (the other choices of the user) are passed over.
    """
    if not isinstance(document, Mapping):
        raise DocumentError(f"A design is a JSON object with a version and stages, not {brief(document)}.")
    _check_version(document.get("version"))
    if required not in document:
        if "spacing" in document:
            raise DocumentError("This design is for a grid, not a series.", parameter=required)
        if "fs" in document:
            raise DocumentError("This design is for a series, not a grid.", parameter=required)
        raise DocumentError(f'This design has no "{required}". Add it.', parameter=required)
    keys = [required, *optional]
    refuse_unknown_keys(document, ["version", *keys, "stages", "page", "work"], what="This design")
    settings = {key: document[key] for key in keys if key in document}
    if document["version"] == 1:
        settings.setdefault("edges", _VERSION_1_EDGES)
    return _read_stages(document.get("stages"), stage_types), settings


def checked_stages(stages: Any, kind: type[S]) -> tuple[S, ...]:
    """A design's stages as a tuple, all of ``kind`` and within the limit. One stage alone will do."""
    several = isinstance(stages, Iterable) and not isinstance(stages, str | Mapping)
    chain = tuple(stages) if several else (stages,)
    if len(chain) > MAX_STAGES:
        raise DesignError(_too_many(len(chain)), parameter="stages")
    for index, stage in enumerate(chain):
        if not isinstance(stage, kind):
            problem = f'{brief(stage)}, is not a filter. Build one with its settings: Tanh("lowpass", 40, 5).'
            if isinstance(stage, BaseStage):
                problem = f"{stage.title}, is not a filter for this kind of data. Series and grids each have their own."
            raise DesignError(f"Stage {index + 1}, {problem}", parameter="stages", stage=index)
    return chain


def _too_many(count: int) -> str:
    return f"A design can have {MAX_STAGES} stages, not {count:,}. Remove some."


def _check_version(version: Any) -> None:
    is_number = isinstance(version, int | float) and not isinstance(version, bool)
    if is_number and version > _NEWEST_VERSION:
        raise DocumentError(
            f"This design is of version {brief(version)}, and this pyfilters reads up to version {_NEWEST_VERSION}. "
            "Open it in a newer one.",
            parameter="version",
        )
    if not is_number or version not in range(1, _NEWEST_VERSION + 1):
        raise DocumentError(
            f'A design needs "version": {_NEWEST_VERSION}, and this has {brief(version)}.', parameter="version"
        )


def _read_stages(entries: Any, stage_types: Mapping[str, type[S]]) -> list[S]:
    if not isinstance(entries, list | tuple):
        raise DocumentError(f'A design needs a list of "stages", and this has {brief(entries)}.', parameter="stages")
    if len(entries) > MAX_STAGES:
        raise DocumentError(_too_many(len(entries)), parameter="stages")
    stages = []
    for index, entry in enumerate(entries):
        name = entry.get("type") if isinstance(entry, Mapping) else None
        try:
            if not isinstance(name, str) or name not in stage_types:
                raise DocumentError(
                    f"Stage {index + 1} has the unknown type {brief(name)}. The types are {', '.join(stage_types)}.",
                    parameter="type",
                )
            settings = {key: value for key, value in entry.items() if key != "type"}
            stages.append(from_settings(stage_types[name], settings, what=f"Stage {index + 1} ({name})"))
        except FilterError as error:
            error.stage = index
            raise
    return stages
