"""The tabs that show text: the report, the formula and exported code."""

from functools import partial
from typing import Any

from ..._errors import FilterError
from ...analysis import build_report
from ...design import sample_bits
from ...filtering.live import Q15, word_bits
from ...stages import Stage
from ..state._channels import in_a_sentence
from ..state._filtered import shown_design
from ..state._repairs import shown_findings
from ..state._state import State
from . import _nodes as nodes
from ._nodes import Node
from ._real_time import switch_real_time, use_words

_LONGEST_SHOWN = 40_000  # characters of exported code
_LIVE_FORMATS = ("c", "c-fixed", "cmsis", "cmsis-fixed", "arduino", "micropython")


def report_form(state: State) -> list[Node]:
    if state.is_grid:
        report: Any = state.results.get("report", state.design, state.design.report)
    else:
        findings = shown_findings(state)
        design = state.series_design
        report = state.results.get("report", (design, findings), partial(build_report, design, findings))
    methods = nodes.passage("Copy the paragraph", report.methods, prose=True)
    return [
        nodes.table("Measured figures", ("Measured", "Value"), report.figures),
        nodes.group("methods", "stack", [methods], "For a methods section"),
    ]


def formula_form(state: State) -> list[Node]:
    def formulas(index: int, stage: Any) -> Node:
        words = f"This is {stage.describe(state.design.unit)}."
        if isinstance(stage, Stage) and stage.trailing:
            words += " In real time its weights end at the newest sample, which delays the result given here."
        lines = [nodes.note(words, "muted"), *map(nodes.formula, stage.formula())]
        return nodes.group(f"formula-{index}", "stack", lines, stage.title)

    active = [formulas(index, stage) for index, stage in enumerate(state.running.stages) if not stage.muted]
    return active or [nodes.formula("H = 1")]


def code_form(state: State) -> list[Node]:
    from ...export import FORMATS, export_design  # the page starts without it

    design = state.running if state.is_grid else shown_design(state)
    formats = {key: form.label for key, form in FORMATS.items() if form.grid or not state.is_grid}
    chosen = state.display.code_format
    if chosen not in formats:
        chosen = "python"
    help = "Coefficients, the response, or code that runs the filter"
    choose = partial(setattr, state.display, "code_format")
    chooser = nodes.select("code-format", "Export as", help, chosen, formats, choose)
    remarks = [] if state.is_grid else _code_remarks(state, chosen)
    options = {}
    if chosen == "python" and not state.is_grid and state.series_design.channels_differ:
        design, options = state.series_design, {"by_channel": True}
    try:
        text = state.results.get("code", (design, chosen), lambda: export_design(design, chosen, **options))
    except FilterError as error:
        return [nodes.group("code-tools", "row", [chooser]), nodes.note(str(error), "error"), *remarks]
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


def _code_remarks(state: State, format: str) -> list[Node]:
    """Where the code would not give what the plots show, and a button that makes the two agree."""
    design = state.series_design
    remarks = []
    if design.channels_differ and format != "python":  # that script holds every channel's
        remarks.append(nodes.note(f"This is the chain of {in_a_sentence(state.display.channel)}.", "muted"))
    bits = sample_bits(design)
    if format not in _LIVE_FORMATS and not (bits and format in ("python", "matlab")):
        return remarks
    in_words = format.endswith("fixed") or (format == "arduino" and bits is not None)
    if not design.real_time:
        text, label = "Run live, this code will not give what the plots show.", "Turn on Real time"
        action = partial(switch_real_time, state, True)
    elif in_words and bits is None:
        bits = Q15 if design.precision is None else word_bits(design.precision)
        text, label = "The plots and the download are in floating point.", f"Use Q{bits - 1} for all of them"
        action = partial(use_words, state, bits)
    elif bits is not None and not in_words:
        text, label = f"The plots and the download are in Q{bits - 1}.", "Use floating point for all of them"
        action = partial(use_words, state, 0)
    else:
        return remarks
    agree = nodes.button(
        "agree", label, "Make the plots and the download show what this code does", action, look="link"
    )
    return [*remarks, nodes.group("code-remark", "line", [nodes.note(text, "info"), agree])]
