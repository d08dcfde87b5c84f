"""A stage declares each setting once; checks, JSON, the page's controls and the reference table follow from that."""

import dataclasses
import functools
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Literal, cast

BANDS = ("lowpass", "highpass", "bandpass", "bandstop")

Kind = Literal[
    "choice",  # one of ``choices``
    "flag",  # True or False
    "integer",
    "number",
    "frequency",  # one frequency, in cycles per unit
    "frequencies",  # a tuple of one or more
    "cutoff",  # one frequency, or an ascending pair for a band-pass or band-stop
    "half_width",  # one width for every edge, or a pair with one for each
    "width",  # one span of frequency
    "window",  # "hann" or ("kaiser", 8.6)
    "numbers",  # a tuple of floats
    "rows",  # a tuple of equally long tuples of floats
    "roots",  # a tuple of complex numbers; [real, imaginary] pairs in JSON
    "text",  # a few printable characters, such as a unit
    "duration",  # a length of the axis, in the design's unit
    "position",  # a number on the record's own axis, or an ISO date
    "spans",  # a tuple of (start, stop) positions
    "period",  # of the clock or calendar: "15 min", "day"; ``choices`` holds the usual ones
]
FREQUENCY_KINDS = ("frequency", "frequencies", "cutoff", "half_width", "width")


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """One setting of a stage."""

    name: str = ""
    label: str
    kind: Kind
    help: str
    unit: str = ""  # for numbers that are not frequencies: "dB", "samples"
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    optional: bool = False  # None is allowed, and ``help`` says what it means
    advanced: bool = False  # folded away in the page
    since_version: int = 1  # if later than its stage's, a document leaves it out while it has its default


def setting(label: str, kind: Kind, help: str, **limits: Any) -> dict[str, Parameter]:
    """Metadata for a stage's field: ``order: int = field(default=4, metadata=setting("Order", "integer", "..."))``."""
    return {"parameter": Parameter(label=label, kind=kind, help=help, **limits)}


def declared_parameters(stage_class: type[Any]) -> tuple[Parameter, ...]:
    """The settings of a stage class, positional ones first."""
    return _declared(cast(Hashable, stage_class))  # mypy can take a frozen dataclass's own hash for that of its class


@functools.cache
def _declared(stage_class: Any) -> tuple[Parameter, ...]:
    fields = sorted(dataclasses.fields(stage_class), key=lambda field: bool(field.kw_only))
    return tuple(
        dataclasses.replace(field.metadata["parameter"], name=field.name)
        for field in fields
        if "parameter" in field.metadata
    )
