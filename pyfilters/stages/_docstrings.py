"""A stage's docstring gets its parameters and its source from the stage's own declarations."""

import dataclasses
import inspect
import re
import textwrap
from typing import Any

from ..settings import FREQUENCY_KINDS, Parameter, declared_parameters
from ._alternatives import Alternative

_WIDTH = 100
_TYPES = {
    "flag": "bool",
    "integer": "int",
    "number": "float",
    "frequency": "float",
    "frequencies": "sequence of float",
    "cutoff": "float or (float, float)",
    "half_width": "float or (float, float)",
    "width": "float",
    "window": "str or (str, float)",
    "numbers": "sequence of float",
    "rows": "sequence of sequences of float",
    "roots": "sequence of complex",
    "text": "str",
    "duration": "float",
    "position": "float or str",
    "spans": "sequence of (start, stop)",
    "period": "str",
}
_COMMON = {
    "channels": "sequence of str, optional\n    The channels that it applies to. By default, all.",
    "trailing": "bool, default False\n    Whether a window ends at each sample instead of being centred on it.",
    "muted": "bool, default False\n    Keeps the stage in the design, but out of the result.",
}


class Docstring:
    """Stands as a class's ``__doc__``. It is completed when it is read, as the class has no fields yet when made."""

    def __init__(self, written: str) -> None:
        self._written = inspect.cleandoc(written)

    def __get__(self, stage: object, owner: Any) -> str:
        if inspect.isabstract(owner) or "\nParameters\n" in self._written:
            return self._written
        opening, *sections = re.split(r"\n\n(?=[A-Z][\w ]+\n-{4,}\n)", self._written)
        sections.insert(0, "Parameters\n----------\n" + "\n".join(_entries(owner)))
        if getattr(owner, "citation", "") and "\nReferences\n" not in self._written:
            before_examples = len(sections) - sections[-1].startswith("Examples")
            sections.insert(before_examples, "References\n----------\n" + textwrap.fill(owner.citation, _WIDTH))
        return "\n\n".join([opening, *sections])


def _entries(owner: Any) -> list[str]:
    defaults = {field.name: field.default for field in dataclasses.fields(owner)}
    entries = [_entry(each, defaults[each.name]) for each in declared_parameters(owner)]
    for base in owner.__mro__:
        alternatives = [each.parameter for each in vars(base).values() if isinstance(each, Alternative)]
        entries += [_entry(each, None) for each in alternatives]
    return entries + [f"{name} : {text}" for name, text in _COMMON.items() if name in defaults]


def _entry(parameter: Parameter, default: object) -> str:
    kind = _TYPES.get(parameter.kind) or "{" + ", ".join(f'"{choice}"' for choice in parameter.choices) + "}"
    if parameter.optional:
        kind += ", optional"
    elif default not in (dataclasses.MISSING, None, ()):
        kind += f", default {default!r}"
    sentences = [parameter.help]
    unit = parameter.unit.strip()
    if unit or parameter.kind in FREQUENCY_KINDS:
        sentences.append(f"In {unit or 'cycles per unit'}.")
    if parameter.minimum is not None and parameter.maximum is not None:
        sentences.append(f"From {parameter.minimum:,.10g} to {parameter.maximum:,.10g}.")
    return f"{parameter.name} : {kind}\n" + textwrap.indent(textwrap.fill(" ".join(sentences), _WIDTH), "    ")
