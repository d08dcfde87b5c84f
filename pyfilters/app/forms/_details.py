"""The tabs that show text: the report, the formula and exported code."""

from functools import partial
from typing import Any

import numpy as np

from ..._errors import FilterError
from ...analysis import Findings, build_report
from ...export import FORMATS, export_design
from ..state._filtered import replaced_samples, shown_design, shown_values, standard_errors
from ..state._state import State
from . import _nodes as nodes
from ._nodes import Node

_LONGEST_SHOWN = 40_000  # characters of exported code


def report_form(state: State) -> list[Node]:
    if state.is_grid:
        report: Any = state.results.get("report", state.design, state.design.report)
    else:
        findings = _findings(state)
        report = state.results.get(
            "report", (state.design, findings), partial(build_report, state.series_design, findings)
        )
    methods = nodes.passage("Copy the paragraph", report.methods, prose=True)
    return [
        nodes.table("Measured figures", ("Measured", "Value"), report.figures),
        nodes.group("methods", "stack", [methods], "For a methods section"),
    ]


def _findings(state: State) -> Findings:
    """What the plots have measured in the channel on show."""
    series, channel = state.source.series, state.display.channel
    named = channel if len(series.channels) > 1 else ""
    replaced = replaced_samples(state, [channel])
    errors = standard_errors(state)
    findings = Findings()
    if replaced is not None:
        known = int(np.isfinite(shown_values(state)).sum())
        findings.add_spikes(int(replaced[0].sum()), known, named)
    findings.add_angles(series)
    if errors is not None:
        unit = state.series_design.result_unit(series.channel_units.get(channel, ""))
        findings.add_errors(errors, unit, named)
    return findings


def formula_form(state: State) -> list[Node]:
    def formulas(index: int, stage: Any) -> Node:
        words = nodes.note(f"This is {stage.describe(state.design.unit)}.", "muted")
        return nodes.group(f"formula-{index}", "stack", [words, *map(nodes.formula, stage.formula())], stage.title)

    active = [formulas(index, stage) for index, stage in enumerate(state.design.stages) if not stage.muted]
    return active or [nodes.formula("H = 1")]


def code_form(state: State) -> list[Node]:
    formats = {key: form.label for key, form in FORMATS.items() if form.grid or not state.is_grid}
    chosen = state.display.code_format
    if chosen not in formats:
        chosen = "python"
    help = "Coefficients, the response, or code that runs the filter"
    choose = partial(setattr, state.display, "code_format")
    chooser = nodes.select("code-format", "Export as", help, chosen, formats, choose)
    design, options, remarks = state.design, {}, []
    if not state.is_grid and state.series_design.channels_differ:
        if chosen == "python":
            options["by_channel"] = True
        else:
            design = shown_design(state)
            remarks.append(nodes.note(f"This is the chain of “{state.display.channel}” alone.", "muted"))
    try:
        text = state.results.get("code", (design, chosen), lambda: export_design(design, chosen, **options))
    except FilterError as error:
        return [nodes.group("code-tools", "row", [chooser]), nodes.note(str(error), "error")]
    filename = FORMATS[chosen].filename
    save = partial(state.ask_page, "save", text.encode(), filename=filename)
    saver = nodes.button("save-code", f"Save {filename}", "Download this as a file", save)
    form = [nodes.group("code-tools", "row", [chooser, saver]), *remarks]
    form += [nodes.note(doubt, "warning") for doubt in state.results.take_warnings("code")]
    if len(text) <= _LONGEST_SHOWN:
        form.append(nodes.passage("Copy the text", text))
    else:
        form.append(nodes.note(f"At {len(text):,} characters, this is too long to show. Save it.", "muted"))
    return form
