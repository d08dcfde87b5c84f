"""The names, units and roles that the user gives to columns."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from ..._errors import ReadError
from ..._vocabulary import unit_in_name
from .._guess import quoted
from ._fields import Fields, Kind
from ._overrules import Overrules

_Table = TypeVar("_Table", bound=Fields)
_Overrules = TypeVar("_Overrules", bound=Overrules)

# The keyword that holds the column of each role. Any number of columns may be signals, or left alone.
ROLE_KEYWORDS = {
    "time": "time_column",
    "group": "group_column",
    "x": "x_column",
    "y": "y_column",
    "value": "value_column",
}
_ROLES = ("time", "signal", "group", "other", "x", "y", "value")
_LONGEST = 200  # letters of a name or a unit


def as_given(table: _Table, options: _Overrules) -> tuple[_Table, _Overrules]:
    """The table with the user's names, units and roles; and the options, with the columns that have a role."""
    for keyword in ("hold", "drop_impossible"):
        if getattr(options, keyword) not in (None, True, False):
            message = f"The {keyword.replace('_', ' ')} setting is {quoted(str(getattr(options, keyword)))}."
            raise ReadError(f"{message} Give yes or no.", parameter=keyword)
    if not options.gives("roles", "column_names", "column_units"):
        return table, options
    roles, names, units = (_by_index(table, options, keyword) for keyword in ("roles", "column_names", "column_units"))
    columns = []
    for column in table.fields:
        role, name = roles.get(column.index, ""), names.get(column.index)
        if role and role not in _ROLES:
            raise ReadError(f"There is no role {quoted(role)}. Choose from {', '.join(_ROLES)}.", parameter="roles")
        if role == "signal" and column.kind is not Kind.NUMBER:
            message = f"{quoted(column.name)} holds no numbers, so it cannot be a signal."
            raise ReadError(f"{message} Check the separator and the first row.", parameter="roles")
        if name:
            column = replace(
                column, name=name, title=name, old_name=column.name, unit=unit_in_name(name) or column.unit
            )
        columns.append(replace(column, role=role, unit=units.get(column.index, column.unit)))
    if twice := [name for name, count in Counter(column.name for column in columns).items() if count > 1]:
        raise ReadError(f"Two columns would be called {quoted(twice[0])}. Give another name.", parameter="column_names")
    taken: dict[str, Any] = {}
    for role, keyword in ROLE_KEYWORDS.items():
        numbers = [column.index + 1 for column in columns if column.role == role]
        if len(numbers) > 1 and role != "time":
            raise ReadError(f'Only one column can have the role "{role}". Choose one.', parameter="roles")
        if numbers and hasattr(options, keyword) and not options.gives(keyword):
            taken[keyword] = numbers if len(numbers) > 1 else numbers[0]
    return replace(table, fields=tuple(columns)), replace(options, **taken)


def _by_index(table: Fields, options: Overrules, keyword: str) -> dict[int, str]:
    given = getattr(options, keyword) or {}
    if not isinstance(given, Mapping) or not all(isinstance(text, str) for text in given.values()):
        message = f"Give the {keyword.replace('_', ' ')} as a mapping from each column's name or number to a text."
        raise ReadError(message, parameter=keyword)
    texts = {key: " ".join(text.split()) for key, text in given.items()}
    if odd := [text for text in texts.values() if len(text) > _LONGEST or not text.isprintable()]:
        message = f"{quoted(odd[0])} is too long, or not plain text. Give up to {_LONGEST} letters."
        raise ReadError(message, parameter=keyword)
    return {column.index: text for key, text in texts.items() for column in table.find(key, keyword)}
