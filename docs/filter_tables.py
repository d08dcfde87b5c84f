"""Write the settings tables of filters.md from the stages' own declarations: python docs/filter_tables.py"""

import dataclasses
import json
import re
from pathlib import Path

from pyfilters import Stage
from pyfilters.stages._parameters import Parameter
from pyfilters.stages._registry import STAGE_TYPES
from pyfilters.stages._windows import WINDOWS

PAGE = Path(__file__).with_name("filters.md")

_KINDS = {
    "flag": "true or false",
    "frequencies": "frequencies",
    "cutoff": "one or two frequencies",
    "half_width": "one or two widths",
    "width": "a width",
    "window": f"one of the {len(WINDOWS)} [windows](#windows)",
    "rows": "rows of numbers",
    "roots": "complex numbers",
}


def updated(page: str) -> str:
    """The page with the text between each pair of markers written afresh."""
    return re.sub(r"<!-- (\w+) -->\n.*?<!-- end -->", _block, page, flags=re.DOTALL)


def _block(match: re.Match[str]) -> str:
    table = _overview() if match[1] == "overview" else _settings(STAGE_TYPES[match[1]])
    return "\n".join([f"<!-- {match[1]} -->", *table, "<!-- end -->"])


def _overview() -> list[str]:
    rows = [f"| `{stage.__name__}` | `{name}` | {stage.advice} |" for name, stage in STAGE_TYPES.items()]
    return ["| Class | `type` in a document | When to use it |", "| --- | --- | --- |", *rows]


def _settings(stage: type[Stage]) -> list[str]:
    defaults = {field.name: field.default for field in dataclasses.fields(stage)}
    rows = [
        f"| `{each.name}` | {_values(each)} | {_default(each, defaults[each.name])} | {each.help} |"
        for each in stage.parameters()
    ]
    return [f"| `{stage.__name__}` | Values | Default | Meaning |", "| --- | --- | --- | --- |", *rows]


def _values(parameter: Parameter) -> str:
    if parameter.choices:
        return ", ".join(f"`{choice}`" for choice in parameter.choices)
    if parameter.kind in ("integer", "number") and parameter.maximum is not None:
        return f"{parameter.minimum:,.9g} to {parameter.maximum:,.10g} {parameter.unit}".strip()
    return _KINDS.get(parameter.kind, parameter.kind)


def _default(parameter: Parameter, default: object) -> str:
    if default is None and parameter.optional:
        return "automatic"
    return "required" if default in (dataclasses.MISSING, None, ()) else f"`{json.dumps(default)}`"


if __name__ == "__main__":
    PAGE.write_text(updated(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
