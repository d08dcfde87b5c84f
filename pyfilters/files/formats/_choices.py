"""A file holds more than one record: which variable, member or group of channels is meant."""

from collections.abc import Iterable, Mapping, Sequence

from ..._errors import ReadError
from ..._units import counted, format_number
from ...data import Guess, listed, quoted
from .._options import Options

_MOST_CHOICES = 1000  # in a menu; any other can still be typed


def choose(keyword: str, noun: str, names: Sequence[str], wanted: object, usual: str) -> tuple[str, tuple[Guess, ...]]:
    """The wanted name, itself or by its number from 1, else the usual one; and a guess if there was a choice."""
    name = usual if wanted is None else _find(names, wanted)
    if name is None:
        message = f"There is no {noun} {quoted(str(wanted))}. Choose from {_quoted_list(names)}."
        raise ReadError(message, parameter=keyword)
    if len(names) == 1:
        return name, ()
    others = _quoted_list([other for other in names if other != name], 4)
    text = f"The {noun} {quoted(name)} is read. The file also has {others}."
    choices = tuple((each, each) for each in dict.fromkeys([*names[:_MOST_CHOICES], name]))
    return name, (Guess(keyword, noun.capitalize(), name, text, choices),)


def choose_rate(rates: Mapping[str, float], options: Options) -> tuple[list[str], tuple[Guess, ...]]:
    """The channels that share one rate in hertz: that of ``group``, or of the channels asked for, or the commonest."""
    groups: dict[str, list[str]] = {}
    for name, rate in sorted(rates.items(), key=lambda item: -item[1]):
        groups.setdefault(f"{format_number(rate, 9)} Hz", []).append(name)
    asked = named_channels(options, rates)
    holding = [label for label, names in groups.items() if set(names) & set(asked)]
    if len(holding) > 1:
        message = f"These channels are sampled at different rates, {listed(holding)}. Filter one rate at a time."
        raise ReadError(message, parameter="channels")

    wanted = options.group
    as_label = f"{str(wanted).removesuffix('.0')} Hz"
    if as_label in groups:
        wanted = as_label
    usual = holding[0] if holding else max(groups, key=lambda label: len(groups[label]))
    label, _ = choose("group", "rate", list(groups), wanted, usual)
    if len(groups) == 1:
        return groups[label], ()
    text = f"The channels differ in rate. Those at {label} are read, {len(groups[label]):,} of {len(rates):,}."
    choices = tuple(
        (f"{each}: {counted(len(names), 'channel')}, {listed(names, 2)}", each) for each, names in groups.items()
    )
    return groups[label], (Guess("group", "Channels sampled at", label, text, choices),)


def named_channels(options: Options, known: Iterable[str]) -> list[str]:
    """Those of the known channels that the ``channels`` keyword gives by name."""
    wanted, names = options.channels, set(known)
    if isinstance(wanted, str):
        wanted = [wanted] if wanted in names else wanted.split(",")
    if not isinstance(wanted, list | tuple):
        return []
    return [name for name in (str(each).strip() for each in wanted) if name in names]


def distinct_names(labels: Iterable[str]) -> list[str]:
    """The labels, with a number after any that is repeated, and a name for any that is empty."""
    names: dict[str, None] = {}
    for number, label in enumerate(labels, 1):
        name = label or f"channel {number}"
        while name in names:
            name = f"{name} ({number})"
        names[name] = None
    return list(names)


def _find(names: Sequence[str], wanted: object) -> str | None:
    text = str(wanted)
    if text in names:
        return text
    if text.isdecimal() and 1 <= int(text) <= len(names):
        return names[int(text) - 1]
    return None


def _quoted_list(names: Sequence[str], limit: int = 8) -> str:
    return listed([quoted(name) for name in names], limit)
