"""What the reader guessed, in words, and how to overrule it."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .._errors import ReadError

Choices = tuple[tuple[str, Any], ...]


@dataclass(frozen=True)
class Guess:
    """One decision of the reader, and how to overrule it.

    Parameters
    ----------
    keyword : str
        The keyword of the reader that overrules it.
    label : str
        Its name in a form.
    value : object
        What was used.
    text : str
        The decision in a sentence.
    choices : tuple of (str, object)
        A label for each value that the keyword accepts; empty where the value is typed freely.

    Examples
    --------
    >>> import pyfilters as pf
    >>> series = pf.read_series(b"t;x\\n0;1,5\\n1;2,5\\n")
    >>> next(guess.text for guess in series.guesses if guess.keyword == "decimal")
    'The decimal mark is a comma.'
    """

    keyword: str
    label: str
    value: Any
    text: str
    choices: Choices = ()


class ChoiceNeeded(ReadError):
    """The file can be read in more than one way, and nothing in it tells which is right.

    Parameters
    ----------
    guess : Guess
        The keyword to give, and its choices. It is kept as ``guess``.

    Examples
    --------
    >>> import pyfilters as pf
    >>> try:
    ...     pf.read_series(b"date,x\\n01/03/2020,5.5\\n02/03/2020,6.5\\n03/03/2020,4.5\\n")
    ... except pf.ChoiceNeeded as error:
    ...     print(error.guess.keyword, error.guess.choices)
    day_first (('Day first', True), ('Month first', False))
    """

    def __init__(self, guess: Guess) -> None:
        super().__init__(guess.text, parameter=guess.keyword)
        self.guess = guess

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.guess,)


def quoted(text: str, limit: int = 60) -> str:
    """A piece of the user's file, fit to stand in a sentence."""
    shown = text.strip()[: limit + 1]
    if not shown.isprintable():
        shown = "".join(letter if letter.isprintable() else " " for letter in shown)
    return f'"{shown[:limit]}…"' if len(shown) > limit else f'"{shown}"'


def listed(names: list[str], limit: int = 8) -> str:
    """The first few of some names, joined by commas."""
    rest = f" and {len(names) - limit:,} more" if len(names) > limit else ""
    return ", ".join(names[:limit]) + rest


def parse_option(keyword: str, text: str) -> Any:
    """The value of a reader keyword that was typed as ``text``. Nothing, or "auto", leaves it to be guessed."""
    if keyword == "separator" and text in (" ", "\t"):
        return text
    text = text.strip()
    if text.lower() in ("", "auto"):
        return None
    parse, expected = _PARSERS.get(keyword, (str, "text"))
    try:
        return parse(text)
    except (ValueError, KeyError, ZeroDivisionError):
        message = f"{quoted(text)} is not a valid {keyword.replace('_', ' ')} setting. Give {expected}."
        raise ReadError(message, parameter=keyword) from None


def _yes_or_no(text: str) -> bool:
    return {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}[text.lower()]


def _number(text: str) -> float:
    value = float(text.replace("−", "-"))
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def _rate(text: str) -> float:
    samples, _, span = text.lower().removesuffix("hz").partition("/")
    return _number(samples) / _number(span or "1")


def _codes(text: str) -> tuple[float, ...]:
    if text.lower() == "none":
        return ()
    # "-99,9" could be one number or two, so a comma separates only before a space or a sign.
    return tuple(map(_number, text.replace(", ", " ").replace(",-", " -").replace(";", " ").split()))


def _mark(text: str) -> str:
    names = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " ", "spaces": " ", "bar": "|"}
    return (names | {"point": ".", "dot": "."}).get(text.lower(), text)


def _marks(text: str) -> str | list[str]:
    """One separator, or several as in "space+comma"."""
    marks = [_mark(part.strip()) for part in text.split("+")]
    return marks if len(marks) > 1 else marks[0]


def marks_as_typed(separator: object) -> str:
    """One separator or several, as ``parse_option`` takes them."""
    marks = separator if isinstance(separator, list | tuple) else [separator]
    return "+".join({" ": "space", "\t": "tab"}.get(str(mark), str(mark)) for mark in marks)


def _by_column(text: str) -> dict[str, str]:
    """Pairs such as "2=depth; t=time", or the same as a JSON object."""
    if text.startswith("{"):
        return dict(json.loads(text))
    pairs = (
        item.rsplit("=", 1) for item in text.split(";" if ";" in text or text.count("=") == 1 else ",") if item.strip()
    )
    return {column.strip(): value.strip() for column, value in pairs}


_PARSERS: dict[str, tuple[Callable[[str], Any], str]] = {
    "separator": (_marks, "comma, semicolon, tab, space or one character; or several, as in space+comma"),
    "names_line": (int, "the number of a line, or 0 for none"),
    "first_line": (int, "the number of a line"),
    "hold": (_yes_or_no, "yes or no"),
    "drop_impossible": (_yes_or_no, "yes or no"),
    "roles": (_by_column, 'pairs such as "id=group; 3=other"'),
    "column_names": (_by_column, 'pairs such as "1=time; 2=level"'),
    "column_units": (_by_column, 'pairs such as "time=ms; 2=m"'),
    "decimal": (_mark, "point or comma"),
    "skip_lines": (int, "a whole number of lines"),
    "header": (_yes_or_no, "yes or no"),
    "partial": (_yes_or_no, "yes or no"),
    "even": (_yes_or_no, "yes or no"),
    "flagged": (_yes_or_no, "yes or no"),
    "day_first": (lambda text: "year" if text.lower() == "year" else _yes_or_no(text), "yes, no or year"),
    "max_distance": (_number, "a distance, in the unit of the coordinates"),
    "fs": (_rate, "a number of samples per unit, such as 250, 0.5 or 1/30"),
    "missing": (_codes, 'numbers with a decimal point, such as "-99.9; -9999", or "none"'),
}
