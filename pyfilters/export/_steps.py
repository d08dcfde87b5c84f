"""A chain as a Python script that runs its segments in order, each as a function."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from .._errors import DesignError
from ..analysis import rate_text
from ..design import Design
from ..stages import Despike, Detrend, HumCanceller, Integral, Rate, Resample, SeriesStage, Step
from ._code import PYTHON_MAIN, python_function, python_module
from ._plan import Plan, require_stable
from ._scripts import (
    PYTHON_GAP_CHECK,
    extension_words,
    forecast_note,
    linear_python_script,
    python_drop,
    python_filters,
)
from ._text import description

_AROUND_BLANKS = '''
def around_blanks(step, x):
    """Run a step between a record's first value and its last, across straight lines in its blanks. They stay blank."""
    known = np.flatnonzero(np.isfinite(x))
    y = np.full(len(x), np.nan)
    if len(known):
        y[known] = step(np.interp(np.arange(known[0], known[-1] + 1), known, x[known]))[known - known[0]]
    return y
'''


def python_script(design: Design) -> str:
    """A script for any chain."""
    if design.has_response:
        return linear_python_script(design)
    if design.channels_differ:
        _ = design.realizations  # which refuses, and says why
    require_stable(design)
    script = _Script(design)
    for number, stages in _segments(design):
        script.add(number, stages)
    return script.text()


def _segments(design: Design) -> Iterator[tuple[int, list[SeriesStage]]]:
    """Each step alone and each run of linear filters together, with the number of its first stage."""
    active = [(number, stage) for number, stage in enumerate(design.stages, 1) if not stage.muted]
    for is_step, group in groupby(active, key=lambda pair: isinstance(pair[1], Step)):
        numbered = list(group)
        if is_step:
            yield from ((number, [step]) for number, step in numbered)
        else:
            first_number, _ = numbered[0]
            yield first_number, [stage for _, stage in numbered]


@dataclass
class _Script:
    design: Design
    constants: list[str] = field(default_factory=list)
    helpers: list[str] = field(default_factory=list)
    functions: list[str] = field(default_factory=list)
    calls: list[str] = field(default_factory=list)
    scipy: set[str] = field(default_factory=set)
    substitutes: set[str] = field(default_factory=set)  # what stands in for a forecast at the ends
    notes: list[str] = field(default_factory=list)
    has_blanks: bool = False

    def add(self, number: int, stages: list[SeriesStage]) -> None:
        """Add a segment's function, and the call that runs it."""
        first = stages[0]
        if isinstance(first, Step):
            name = f"{first.type}_{number}"
            lines = self._step(number, first)
        else:
            name = f"filter_{number}"
            lines = self._filters(number, stages)
        self.functions.append(python_function(name, "x", [*lines, "return y"]))
        handles_blanks = isinstance(first, Resample | HumCanceller)
        if self.has_blanks and not handles_blanks:
            self.helpers.append(_AROUND_BLANKS)
            self.calls.append(f"x = around_blanks({name}, x)")
        else:
            self.calls.append(f"x = {name}(x)")
        if isinstance(first, Despike) and first.blank:
            self.notes.append(
                "Blanks: later stages cross them by straight lines, where pyfilters bridges them as gaps."
            )
            self.has_blanks = True
        if self.design.edges == "drop":
            self.has_blanks = True

    def text(self) -> str:
        chain = python_function("filter_record", "x", [*self.calls, "return x"])
        body = [
            '"""Run the chain on evenly sampled values along an axis."""',
            "x = np.asarray(values, dtype=float)",
            *PYTHON_GAP_CHECK,
            "return np.apply_along_axis(filter_record, axis, x)",
        ]
        definitions = "\n".join([*self.constants, *dict.fromkeys(self.helpers), *self.functions, chain]).rstrip()
        notes = [*description(self.design), self._ends_note(), *dict.fromkeys(self.notes)]
        if self.design.resamples:
            rate = rate_text(Design([], self.design.output_fs, self.design.unit))
            notes.append(f"The result is sampled {rate}, from the time of the first sample.")
        module = python_module(notes, [definitions], "values, axis=-1", body, sorted(self.scipy))
        return module + PYTHON_MAIN % ", axis=0"

    def _filters(self, number: int, stages: list[SeriesStage]) -> list[str]:
        plan = Plan.of(dataclasses.replace(self.design, stages=stages))
        constants, lines = python_filters(plan, f"_{number}")
        self.constants += constants
        self.scipy.add("signal")
        self.notes += plan.route_notes()
        if plan.edges not in (self.design.edges, "hold"):
            self.substitutes.add(extension_words(plan.edges))
        return lines

    def _step(self, number: int, step: Step) -> list[str]:
        from ._step_code import step_code  # it brings the hum canceller, which the page starts without

        edges = self.design.edges
        code = step_code(step, self.design.fs, edges)
        if code is None:
            raise DesignError(f"Stage {number} ({step.title}) has no Python export. Mute it.", stage=number - 1)
        self.helpers.append(code.helper)
        self.scipy.update(code.scipy)
        if code.mirrors and edges in ("auto", "predict"):
            self.substitutes.add("mirroring")
        if self.substitutes and isinstance(step, Integral | Detrend):
            self.notes.append(f"Stage {number} ({step.title}) carries that difference through the whole record.")
        if edges == "drop" and not isinstance(step, Resample):
            return [*code.lines, python_drop(step.realize(Rate(self.design.fs)).reach)]
        return code.lines

    def _ends_note(self) -> str:
        if self.substitutes:
            return forecast_note(self.design, " or ".join(sorted(self.substitutes)))
        return "Ends: they are treated as in pyfilters."
