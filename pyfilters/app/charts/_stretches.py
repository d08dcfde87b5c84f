"""What is drawn along the signal besides its curves: the selection, the steps that name a place, and notes."""

import contextlib
import dataclasses
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._errors import FilterError
from ...stages import Blank, Keep, Shift
from .._chain import shown_places
from .._places import off_plot, on_plot, record_axis, select
from ..state._channels import in_a_sentence
from ..state._state import State
from ._chart import Chart, Colour, Handle, Mark, Span

_MOST_BANDS = 400  # of one kind in view; more are a wash, and slow to draw
_MOST_WRITTEN = 30  # notes in view; more are read by pointing
_MOST_GRIPPED = 20  # spans of the stage being edited whose ends can be dragged
_LETTERS_ACROSS = 110  # of a plot on a laptop
_LONGEST_NOTE = 40  # characters on the plot

Note = tuple[float, float, str]  # a start and a stop on the series' axis, and some words


def with_stretches(state: State, chart: Chart, findings: Sequence[Note] = ()) -> Chart:
    """The signal's chart with all of these under its curves, and a handle on each end that can be dragged."""
    series = state.source.series
    annotations = [(note.start, note.stop, note.text) for note in series.annotations]
    whose = f" in {in_a_sentence(state.display.channel)}" if state.is_stacked else ""
    marks = [
        *_bands(state, chart, "guide", "Annotations", annotations, written=True),
        *_bands(state, chart, "finding", f"Worth a look{whose}", findings),
        *_step_marks(state, chart),
    ]
    handles = _stage_handles(state)
    if state.display.stretch:
        ends = on_plot(state, state.display.stretch)
        marks += [Mark("bands", "guide", ends[:1], ends[1:]), Mark("rule", "guide", ends, ends)]
        handles = {f"stretch {end}": Handle(ends[end], None, partial(_move_selection, state, end)) for end in (0, 1)}
    if not marks:
        return chart
    return dataclasses.replace(chart, backdrop=marks, handles=handles)


def _bands(
    state: State, chart: Chart, colour: Colour, legend: str, notes: Sequence[Note], *, written: bool = False
) -> list[Mark]:
    if not notes:
        return []
    starts, stops = on_plot(state, np.array([note[:2] for note in notes]).T)
    low, high = chart.x.span
    seen = np.flatnonzero((stops >= low) & (starts <= high))
    seen = seen[:: len(seen) // _MOST_BANDS + 1]
    if not seen.size:
        return []
    texts = [notes[at][2] for at in seen.tolist()]
    marks = [Mark("bands", colour, starts[seen], stops[seen], legend, texts=texts if any(texts) else ())]
    if written and seen.size <= _MOST_WRITTEN:
        marks.append(_words(chart, colour, starts[seen].clip(low).tolist(), texts))
    return marks


def _words(chart: Chart, colour: Colour, places: list[float], texts: list[str]) -> Mark:
    """Each text along the top of the plot, unless the one before it is in the way."""
    low, high = chart.x.span
    written: dict[float, str] = {}
    free_from = low
    for x, text in zip(places, texts, strict=True):
        if x >= free_from:
            written[x] = text[:_LONGEST_NOTE]
            free_from = x + (high - low) * (len(written[x]) + 1) / _LETTERS_ACROSS
    return Mark("words", colour, list(written), [chart.y.span[1]] * len(written), texts=list(written.values()))


def _step_marks(state: State, chart: Chart) -> list[Mark]:
    axis = record_axis(state)
    stages: list[Any] = [state.design.stages[place] for place in shown_places(state)]
    stages = [stage for stage in stages if not stage.muted and not (state.is_stacked and stage.channels)]

    def notes(spans: Iterable[tuple[Any, Any]]) -> list[Note]:
        return [(start, stop, "") for start, stop in (axis.extent(*span).tolist() for span in spans)]

    blanks = [stage for stage in stages if isinstance(stage, Blank)]
    bad = state.results.get("marked", blanks, lambda: notes(span for stage in blanks for span in stage.spans))
    marks = _bands(state, chart, "removed", "Marked bad", bad)
    for start, stop, _ in notes((stage.start, stage.stop) for stage in stages if isinstance(stage, Keep)):
        sides = [(first, last, "") for first, last in ((axis.time[0], start), (stop, axis.time[-1])) if first < last]
        marks += _bands(state, chart, "removed", "Left out", sides)
    jumps = on_plot(state, [axis.number(stage.at) for stage in stages if isinstance(stage, Shift)])
    if jumps.size:
        marks.append(Mark("rule", "removed", jumps, jumps, "Jump removed"))
    return marks


def _stage_handles(state: State) -> dict[str, Handle]:
    """One for each place that the stage being edited names."""
    stage, axis = state.stage, record_axis(state)
    if state.selected not in shown_places(state) or stage.muted:
        return {}

    def handle(position: Any, changes: Callable[[Any], dict[str, Any]], last: bool = False) -> Handle:
        x = float(on_plot(state, axis.number(position, last=last)))
        return Handle(x, None, partial(_move_place, state, stage.type, changes))

    def with_end(index: int, end: int, position: Any) -> dict[str, Any]:
        spans = [list(span) for span in stage.spans]
        spans[index][end] = position
        return {"spans": spans}

    if isinstance(stage, Blank):
        return {
            f"span {index} {end}": handle(span[end], partial(with_end, index, end), end == 1)
            for index, span in enumerate(stage.spans[:_MOST_GRIPPED])
            for end in (0, 1)
        }
    names = [parameter.name for parameter in stage.parameters() if parameter.kind == "position"]
    return {name: handle(getattr(stage, name), partial(_setting, name), name == "stop") for name in names}


def _setting(name: str, value: Any) -> dict[str, Any]:
    return {name: value}


def _move_place(state: State, kind: str, changes: Callable[[Any], dict[str, Any]], x: float, *_: float) -> None:
    stage = state.stage
    if stage is not None and stage.type == kind:
        with contextlib.suppress(FilterError):  # one end stops at the other
            position = record_axis(state).position(float(off_plot(state, x)))
            state.change_stage(dataclasses.replace(stage, **changes(position)))


def _move_selection(state: State, end: int, x: float, *_: float) -> None:
    stretch: Span | None = state.display.stretch
    if stretch:
        ends = list(stretch)
        ends[end] = float(off_plot(state, x))
        state.drafts.pop("stretch", None)
        if ends[0] < ends[1]:
            select(state, *ends)
