"""Write the manual's tables of settings from the stages' own declarations: python -m docs.filter_tables"""

import dataclasses
import re
from collections import Counter
from pathlib import Path

from pyfilters.stages import SERIES_TYPES, STAGE_TYPES, WINDOWS, BaseStage, Parameter
from pyfilters.stages.grid import GRID_STAGE_TYPES

PAGES = [Path(__file__).with_name(name) for name in ("filters.md", "cleaning.md", "grids.md")]
FAMILIES: dict[str, type[BaseStage]] = {**SERIES_TYPES, **GRID_STAGE_TYPES}

_KINDS = {
    "flag": "true or false",
    "frequencies": "frequencies",
    "cutoff": "one or two frequencies",
    "half_width": "one or two widths",
    "width": "a width",
    "frequency": "a frequency",
    "window": f"one of the {len(WINDOWS)} [windows](filters.md#windows)",
    "rows": "rows of numbers",
    "roots": "complex numbers",
    "duration": "a time, in the design's unit",
    "position": "a [position](#positions)",
    "spans": "pairs of [positions](#positions)",
    "period": "a period",
}
_SHARED_BY = 3  # filters; a setting that so many have is explained once


def updated(page: str) -> str:
    """The page with the text between each pair of markers written afresh."""
    return re.sub(r"<!-- (\w+) -->\n.*?<!-- end -->", _block, page, flags=re.DOTALL)


def _block(match: re.Match[str]) -> str:
    tables = {"overview": _overview, "shared": _shared_table}
    lines = tables[match[1]]() if match[1] in tables else _family(FAMILIES[match[1]])
    # Markdown needs a blank line between a comment and a table.
    return "\n".join([f"<!-- {match[1]} -->", "", *lines, "", "<!-- end -->"])


def _overview() -> list[str]:
    rows = [f"| `{stage.__name__}` | `{name}` | {stage.advice} |" for name, stage in STAGE_TYPES.items()]
    return ["| Class | `type` in a document | When to use it |", "| --- | --- | --- |", *rows]


def _shared() -> list[Parameter]:
    """The commonest form of each setting that several linear filters have."""
    counts = Counter(each for stage in STAGE_TYPES.values() for each in stage.parameters())
    commonest = {each.name: each for each, count in reversed(counts.most_common()) if count >= _SHARED_BY}
    return sorted(commonest.values(), key=lambda each: each.name)


def _shared_table() -> list[str]:
    rows = [f"| `{each.name}` | {_values(each)} | {each.help} |" for each in _shared()]
    return ["| Setting | Values | Meaning |", "| --- | --- | --- |", *rows]


def _family(stage: type[BaseStage]) -> list[str]:
    lines = [f"![{stage.title}: what it does](pictures/{stage.type}.png)", ""]
    if not stage.parameters():
        return [*lines, f"`{stage.__name__}` has no settings."]
    defaults = {field.name: field.default for field in dataclasses.fields(stage)}
    shared = _shared() if stage.type in STAGE_TYPES else []
    names = {each: _with_default(each, defaults[each.name]) for each in stage.parameters()}
    rows = [f"| {name} | {_values(each)} | {each.help} |" for each, name in names.items() if each not in shared]
    if common := [name for each, name in names.items() if each in shared]:
        lines += [f"`{stage.__name__}` has the [shared settings](#shared-settings) {', '.join(common)}.", ""]
    if rows:
        lines += [f"| `{stage.__name__}` | Values | Meaning |", "| --- | --- | --- |", *rows, ""]
    return lines[:-1]


def _values(parameter: Parameter) -> str:
    if parameter.kind == "choice":
        return ", ".join(f"`{choice}`" for choice in parameter.choices)
    if parameter.kind in ("integer", "number") and None not in (parameter.minimum, parameter.maximum):
        return f"{parameter.minimum:,.9g} to {parameter.maximum:,.10g} {parameter.unit}".strip()
    return _KINDS.get(parameter.kind, parameter.kind)


def _with_default(parameter: Parameter, default: object) -> str:
    """As in a signature: the name alone if the setting must be given."""
    required = default in (dataclasses.MISSING, None, ()) and not parameter.optional
    return f"`{parameter.name}`" if required else f"`{parameter.name}={default!r}`".replace("'", '"')


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(updated(page.read_text(encoding="utf-8")), encoding="utf-8")
