"""Sentences about a reading, each with a kind that programs can test."""

from collections.abc import Iterable
from enum import Enum
from typing import Any, Self

from ._guess import Guess

# Another way to read a file: a label for its button, and the reader's keywords that choose it.
Alternative = tuple[str, dict[str, Any]]


class NoteKind(Enum):
    GUESS = "guess"  # how the file was understood
    REPAIR = "repair"  # what was left out, filled in or reordered
    JITTER = "jitter"  # the samples are uneven; this does not hold once the user gives a rate
    LINE_ABOVE = "line above"  # numbers just above the rows were passed over; a layout may yet use them
    ASSUMPTION = "assumption"  # something that the file does not say, such as a unit, was taken to be as usual
    WARNING = "warning"  # the reading may be wrong


class Note(str):
    """A sentence that has a ``kind``. A warning also has ``alternatives``: other ways to read the file."""

    kind: NoteKind
    alternatives: tuple[Alternative, ...]

    def __new__(cls, text: str, kind: NoteKind = NoteKind.REPAIR, alternatives: Iterable[Alternative] = ()) -> Self:
        note = super().__new__(cls, text)
        note.kind = kind
        note.alternatives = tuple(alternatives)
        return note


def doubt(text: str, *alternatives: Alternative) -> Note:
    """A warning that the reading may be wrong, with the other readings."""
    return Note(text, NoteKind.WARNING, alternatives)


def as_notes(texts: Iterable[str], kind: NoteKind = NoteKind.REPAIR) -> tuple[Note, ...]:
    """Sentences as notes of one kind. Those that have a kind already keep it."""
    return tuple(text if isinstance(text, Note) else Note(text, kind) for text in texts)


def of_kind(notes: Iterable[str], kind: NoteKind) -> tuple[Note, ...]:
    """The notes of one kind."""
    return tuple(note for note in as_notes(notes) if note.kind is kind)


def all_notes(guesses: Iterable[Guess], notes: Iterable[str]) -> tuple[Note, ...]:
    """The notes of a finished reading: one for each guess, and then the others."""
    return (*as_notes((guess.text for guess in guesses), NoteKind.GUESS), *as_notes(notes))


def repair_notes(notes: Iterable[str], guesses: Iterable[Guess]) -> list[str]:
    """The notes on what was done to the data, without the warnings and those on how the text was understood."""
    altering = {guess.text for guess in guesses if guess.keyword in ("missing", "angles") and guess.value}
    repairs = (NoteKind.REPAIR, NoteKind.JITTER, NoteKind.LINE_ABOVE, NoteKind.ASSUMPTION)
    return [str(note) for note in as_notes(notes) if note.kind in repairs or note in altering]
