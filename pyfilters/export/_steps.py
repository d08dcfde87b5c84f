"""A chain as a Python script that runs its segments in order, each as a function."""

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import TYPE_CHECKING

from .._errors import DesignError
from ..analysis import rate_text
from ..design import Design
from ..filtering import automatic_max_gap
from ..stages import Detrend, Integral, Rate, SeriesStage, Step, named_channels, places_for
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

if TYPE_CHECKING:
    from ._step_code import StepCode

_AROUND_BLANKS = '''
def around_blanks(step, x, longest, bridge=True, fill=False):
    """Run a step on each stretch between gaps of over `longest` samples. A straight line can bridge a shorter one."""
    known = np.flatnonzero(np.isfinite(x))
    y = np.full(len(x), np.nan)
    for places in np.split(known, np.flatnonzero(np.diff(known) > longest + 1) + 1) if len(known) else []:
        stretch = np.arange(places[0], places[-1] + 1)
        y[stretch] = step(np.interp(stretch, places, x[places]) if bridge else x[stretch])
    return y if fill else np.where(np.isfinite(x), y, np.nan)
'''

_TABLE_MAIN = """

if __name__ == "__main__":
    import csv

    if len(sys.argv) != 3:
        sys.exit(f"Usage: python {sys.argv[0]} INPUT OUTPUT (CSV with a header; times or ISO dates come first)")
    with open(sys.argv[1], newline="", encoding="utf-8-sig") as file:
        (time_name, *stamps), *columns = zip(*filter(None, csv.reader(file)), strict=True)
    table = {name: [float(cell.strip() or "nan") for cell in cells] for name, *cells in columns}
    try:
        time, dates = np.array(stamps, dtype=float), None
    except ValueError:
        time, dates = None, stamps
    results = {name: %s for name in table}
    _, time, dates = next(iter(results.values()))
    stamps = time if dates is None else dates if (dates.astype(int) %% 10**6).any() else dates.astype("datetime64[s]")
    with open(sys.argv[2], "w", newline="", encoding="utf-8") as file:
        rows = zip(stamps, *(y for y, _, _ in results.values()), strict=True)
        csv.writer(file).writerows([[time_name, *results], *rows])
"""
_AXIS_ARGUMENTS = "axis=-1, time=None, dates=None, return_times=False"
_AXIS_NOTE = (
    "Missing values are NaN. Give the samples' `time` as numbers or their `dates`; by default the time starts at zero. "
    "With return_times=True the result is (values, time, dates). Unlike pyfilters, this takes directions as "
    "plain numbers, and a channel with a value in only every n-th row as one with gaps."
)
_STEPS_FOR_GAPS = 3  # the version of the document whose steps are made for records with gaps

Numbered = tuple[int, SeriesStage]


def python_script(design: Design, by_channel: bool = False) -> str:
    """A script for any chain. ``by_channel`` gives one that holds each channel's chain, and takes a channel's name."""
    if design.has_response and not by_channel:
        return linear_python_script(design)
    if design.channels_differ and not by_channel:
        try:
            _ = design.realizations
        except DesignError as error:
            error.add_note("For one Python script with every channel's chain, give by_channel=True.")
            raise
    require_stable(design)
    return _Script(design, by_channel).text()


def _segments(chain: Sequence[Numbered]) -> Iterator[list[Numbered]]:
    """Each step alone, and each run of linear filters together."""
    for is_step, group in groupby(chain, key=lambda pair: isinstance(pair[1], Step)):
        alike = list(group)
        yield from ([pair] for pair in alike) if is_step else [alike]


@dataclass
class _Script:
    design: Design
    by_channel: bool
    constants: list[str] = field(default_factory=list)
    helpers: list[str] = field(default_factory=list)
    functions: list[str] = field(default_factory=list)
    scipy: set[str] = field(default_factory=set)
    substitutes: set[str] = field(default_factory=set)  # what stands in for a forecast at the ends
    notes: list[str] = field(default_factory=list)

    @property
    def _rate(self) -> Rate:
        return Rate(self.design.fs, self.design.unit)

    @property
    def _takes_gaps(self) -> bool:
        steps = [stage for stage in self.design.stages if isinstance(stage, Step) and not stage.muted]
        return self.by_channel or any(step.since_version >= _STEPS_FOR_GAPS for step in steps)

    def text(self) -> str:
        design = self.design
        if self._takes_gaps:
            notes, arguments, body, main = self._for_any_record()
        else:
            self.functions.append(python_function("filter_record", "x", [*self._calls(None), "return x"]))
            notes, arguments, main = description(design), "values, axis=-1", PYTHON_MAIN % ", axis=0"
            body = [
                '"""Run the chain on evenly sampled values along an axis."""',
                "x = np.asarray(values, dtype=float)",
                *PYTHON_GAP_CHECK,
                "return np.apply_along_axis(filter_record, axis, x)",
            ]
        if self.substitutes:
            notes.append(forecast_note(design, " or ".join(sorted(self.substitutes))))
        else:
            notes.append("Ends: they are treated as in pyfilters.")
        notes += dict.fromkeys(note for note in self.notes if note)
        definitions = "\n".join(dict.fromkeys([*self.constants, *self.helpers, *self.functions])).rstrip()
        return python_module(notes, [definitions], arguments, body, sorted(self.scipy)) + main

    def _for_any_record(self) -> tuple[list[str], str, list[str], str]:
        """The notes, arguments, body and main of a script that takes missing values and the samples' times."""
        from ._repair_code import AXIS, axis_constants

        design = self.design
        self.constants.append(axis_constants(self._rate))
        self.helpers.append(AXIS)
        chains: dict[tuple[int, ...], str] = {}
        notes, chain_of = [], {}
        for channel in [None, *named_channels(design.stages)]:
            places = places_for(design.stages, channel)
            if places not in chains:
                chains[places] = f"chain_{len(chains)}" if chains else "filter_record"
                self.functions.append(python_function(chains[places], "x, t", [*self._calls(channel), "return x, t"]))
                version, what, *sources = description(self._plain([design.stages[place] for place in places]))
                notes += [version, f"{chains[places]}: {what}" if self.by_channel else what, *sources]
            chain_of[channel] = chains[places]
        chain, arguments, named = "filter_record", f"values, {_AXIS_ARGUMENTS}", ""
        main = _TABLE_MAIN
        if self.by_channel:
            entries = "".join(
                f"    {channel!a}: {name},\n" for channel, name in chain_of.items() if channel is not None
            )
            self.functions.append(f"\nCHAINS = {{  # any other channel gets filter_record\n{entries}}}")
            chain, arguments, named = (
                "CHAINS.get(channel, filter_record)",
                f"values, channel, {_AXIS_ARGUMENTS}",
                "name, ",
            )
            lacking = (
                '    if lacking := CHAINS.keys() - table.keys():\n        sys.exit(f"The table lacks {lacking}.")\n'
            )
            main = main.replace("    try:\n", f"{lacking}    try:\n")
        body = [
            '"""Run the chain on evenly sampled values along an axis."""',
            "x = np.moveaxis(np.asarray(values, dtype=float), axis, -1)",
            "t = axis_of(x.shape[-1], time, dates)",
            f"results = [{chain}(row, t) for row in x.reshape(-1, x.shape[-1])]",
            "y = np.moveaxis(np.reshape([row for row, _ in results], (*x.shape[:-1], -1)), -1, axis)",
            "return (y, *results[0][1]) if return_times else y",
        ]
        call = f"apply_filter(table[name], {named}time=time, dates=dates, return_times=True)"
        return [*dict.fromkeys(notes), _AXIS_NOTE], arguments, body, main % call

    def _plain(self, stages: Sequence[SeriesStage]) -> Design:
        return dataclasses.replace(self.design, stages=[dataclasses.replace(stage, channels=None) for stage in stages])

    def _calls(self, channel: str | None) -> list[str]:
        """Add the functions of a channel's chain, and give the lines that call them."""
        design = self.design
        chain = [(place + 1, design.stages[place]) for place in places_for(design.stages, channel)]
        chain = [pair for pair in chain if not pair[1].muted]
        has_blanks, calls = self._takes_gaps, []
        for segment in _segments(chain):
            number, first = segment[0]
            own = self._plain([stage for _, stage in segment])
            if isinstance(first, Step):
                name, code = f"{first.type}_{number}", self._step(number, first, own.reach)
            else:
                suffix = "".join(f"_{each}" for each, _ in (segment if self.by_channel else segment[:1]))
                name, code = f"filter{suffix}", self._filters(own, suffix)
            moves = code.needs_axis and first.changes_axis
            given = "x, t" if code.needs_axis else "x"
            self.functions.append(python_function(name, given, [*code.lines, "return y, t" if moves else "return y"]))
            if has_blanks and code.takes != "blanks":
                reach = self._plain([stage for _, stage in chain]).reach if first.unit_power > 0 else own.reach
                calls.append(self._around_blanks(name, code, reach))
            else:
                calls.append(f"{given if moves else 'x'} = {name}({given})")
            if first.comes_last and not code.needs_axis:
                calls += self._new_rate(own.output_fs)
            has_blanks = has_blanks or design.edges == "drop" or getattr(first, "blank", False)
        return calls

    def _around_blanks(self, name: str, code: "StepCode", reach: tuple[int, int]) -> str:
        design = self.design
        self.helpers.append(_AROUND_BLANKS)
        options = f"{automatic_max_gap(max(reach)) if design.max_gap is None else design.max_gap}"
        if code.takes == "short gaps":
            options += ", bridge=False"
        else:
            options += ", fill=True" * design.keep_filled
            self.notes.append("Blanks: a short gap is crossed by a straight line, where pyfilters uses a model.")
        return f"x = around_blanks({name}, x, {options})"

    def _new_rate(self, fs: float) -> list[str]:
        """Say what a resampling does to the times, and give the lines that do it."""
        rate = rate_text(Design([], fs, self.design.unit))
        self.notes.append(f"The result is sampled {rate}, from the time of the first sample.")
        if not self._takes_gaps:
            return []
        self.notes.append("Resampling crosses every gap by a straight line, where pyfilters leaves it blank.")
        return [
            f"since = np.arange(len(x)) / {fs!r}",
            "t = t[0][0] + since, None if t[1] is None else t[1][0] + np.rint(since * UNIT.astype(int)).astype(int)",
        ]

    def _filters(self, filters: Design, suffix: str) -> "StepCode":
        from ._step_code import StepCode

        plan = Plan.of(filters)
        constants, lines = python_filters(plan, suffix)
        self.constants += constants
        self.scipy.add("signal")
        self.notes += plan.route_notes()
        if plan.edges not in (self.design.edges, "hold"):
            self.substitutes.add(extension_words(plan.edges))
        return StepCode(lines, takes="no gaps")

    def _step(self, number: int, step: Step, reach: tuple[int, int]) -> "StepCode":
        from ._repair_code import repair_code
        from ._step_code import step_code  # it brings the hum canceller, which the page starts without

        edges = self.design.edges
        code = step_code(step, self._rate, edges) or repair_code(step, self._rate)
        if code is None:
            raise DesignError(f"Stage {number} ({step.title}) has no Python export. Mute it.", stage=number - 1)
        self.helpers += code.helpers
        self.scipy.update(code.scipy)
        self.notes.append(code.note)
        if code.mirrors and edges in ("auto", "predict"):
            self.substitutes.add("mirroring")
        if self.substitutes and isinstance(step, Integral | Detrend):
            self.notes.append(f"Stage {number} ({step.title}) carries that difference through the whole record.")
        if edges == "drop" and any(reach) and not step.changes_axis:
            return dataclasses.replace(code, lines=[*code.lines, python_drop(reach)])
        return code
