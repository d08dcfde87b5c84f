"""A form is a list of nodes. The page draws them (site/scripts/forms.js) and sends back a key and a value."""

import json
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

Action = Callable[[Any], object]
Heights = Sequence[float | None]  # a small curve: each from 0 to 1, or None in a gap

MOST_ENTRIES = 12  # in a menu, "More…" included


@dataclass(frozen=True)
class Node:
    kind: str
    properties: dict[str, Any]
    action: Action | None = None
    children: Sequence["Node"] = ()
    rows: Sequence[Sequence["str | Node"]] = field(default=())

    @cached_property
    def text(self) -> str:
        """As JSON. A node that is kept through a drag is not written again."""
        return json.dumps(self.to_json(), allow_nan=False)

    def to_json(self) -> dict[str, Any]:
        described = {"kind": self.kind} | {name: value for name, value in self.properties.items() if value}
        if self.children:
            described["children"] = [child.to_json() for child in self.children]
        if self.rows:
            described["rows"] = [[_cell_to_json(cell) for cell in row] for row in self.rows]
        return described


def _cell_to_json(cell: str | Node) -> str | dict[str, Any]:
    return cell if isinstance(cell, str) else cell.to_json()


def _only_offered(options: Container[str], action: Action) -> Action:
    """The action, made to ignore a value that is not among the options, such as one from an outdated control."""
    return lambda chosen: chosen in options and action(chosen)


def walk(nodes: Iterable[Node]) -> Iterator[Node]:
    for node in nodes:
        yield node
        yield from walk(node.children)
        yield from walk(cell for row in node.rows for cell in row if isinstance(cell, Node))


def note(text: str, look: str = "") -> Node:
    """``look`` is "headline", "muted", "strong", "info", "warning" or "error"."""
    return Node("note", {"label": text, "look": look})


def dimmed(node: Node) -> Node:
    """The node as out of date. What follows a dimmed headline is dimmed with it."""
    look = f"{node.properties.get('look', '')} dimmed"
    return replace(node, properties=node.properties | {"look": look}) if node.kind == "note" else node


def group(key: str, look: str, children: Sequence[Node], label: str = "") -> Node:
    """``look`` is "stack", "row", "line", "columns", "checks", "cards", "gallery" or "lesson"."""
    return Node("group", {"key": key, "look": look, "label": label}, children=children)


def fold(key: str, label: str, help: str, children: Sequence[Node]) -> Node:
    return Node("fold", {"key": key, "label": label, "help": help}, children=children)


def menu(key: str, label: str, help: str, children: Sequence[Node], icon: str = "") -> Node:
    """A button that opens a small panel of controls that are seldom needed. ``icon`` shows in place of the label."""
    return Node("menu", {"key": key, "label": label, "help": help, "icon": icon}, children=children)


def button(key: str, label: str, help: str, action: Callable[[], object], **more: Any) -> Node:
    """``more`` may give ``look``, ``disabled``, or an ``icon`` to show in place of the label."""
    return Node("button", {"key": key, "label": label, "help": help, **more}, lambda _: action())


def flag(key: str, label: str, help: str, value: bool, action: Action) -> Node:
    return Node("flag", {"key": key, "label": label, "help": help, "value": value}, action)


def entry(key: str, label: str, help: str, value: str, action: Action, **more: Any) -> Node:
    """A box to type in.

    ``more`` may give ``unit``, ``error``, ``placeholder``, ``slider``, ``multiline``, ``live`` (read as it is typed),
    or a ``caption`` to show in place of the label.
    """
    return Node("entry", {"key": key, "label": label, "help": help, "value": value, **more}, action)


def select(
    key: str,
    label: str,
    help: str,
    value: str,
    options: Mapping[str, str | tuple[str, str]],
    action: Action,
    *,
    first: Iterable[str] | None = None,
    **more: Any,
) -> Node:
    """``options`` maps each value to its text, or to its text and its group.

    The menu lists the values in ``first``, as far as it has room, and the page offers them all under "More…".
    """
    listed = [[name, text] if isinstance(text, str) else [name, *text] for name, text in options.items()]
    properties = {"key": key, "label": label, "help": help, "value": value, "options": listed, **more}
    return Node("select", properties | {"first": _short_list(options, value, first)}, _only_offered(options, action))


def _short_list(options: Collection[str], value: str, first: Iterable[str] | None) -> list[str]:
    """The values that come before "More…", the chosen one among them. Empty if the menu holds them all."""
    suited = [name for name in dict.fromkeys(options if first is None else first) if name in options]
    if len(suited) == len(options) <= MOST_ENTRIES:
        return []
    listed = suited[: MOST_ENTRIES - 1]
    if value in options and value not in listed:
        listed[MOST_ENTRIES - 2 :] = [value]
    return listed if len(listed) < len(options) else []


def switch(key: str, label: str, help: str, value: str, options: Mapping[str, str], action: Action) -> Node:
    """A choice between a few options, all of which are on show."""
    chooser = select(key, label, help, value, options, action)
    return Node("switch", chooser.properties, chooser.action)


def card(
    key: str,
    title: str,
    reason: str,
    action: Callable[[], object],
    *,
    chosen: bool = False,
    picture: tuple[Heights, Heights] | None = None,
) -> Node:
    """A choice with its reason, and a ``picture`` of the data before and after. It goes in a group of "cards"."""
    properties = {"key": key, "label": title, "help": reason, "chosen": chosen, "picture": picture}
    return Node("card", properties, lambda _: action())


def tabs(key: str, label: str, value: str, options: Mapping[str, tuple[str, str, str]], action: Action) -> Node:
    """``options`` maps each value to its text, its tooltip and its group."""
    listed = [[name, *rest] for name, rest in options.items()]
    return Node("tabs", {"key": key, "label": label, "value": value, "options": listed}, action)


def table(label: str, header: Sequence[str], rows: Iterable[Sequence[str | Node]], *, look: str = "") -> Node:
    return Node("table", {"key": label, "label": label, "look": look}, rows=[header, *rows])


def passage(copy_label: str, text: str, *, prose: bool = False) -> Node:
    return Node("passage", {"label": copy_label, "value": text, "look": "prose" if prose else ""})


def formula(tex: str) -> Node:
    return Node("formula", {"value": tex})


def qr_code(label: str, modules: Iterable[Iterable[int]]) -> Node:
    return Node("qr", {"label": label}, rows=[["1" if dark else "0" for dark in row] for row in modules])
