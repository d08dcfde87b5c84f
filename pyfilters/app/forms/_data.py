"""The first step: which data, which of its channels, and the settings of a test signal."""

import dataclasses
import re
from functools import partial
from typing import Any

import numpy as np

from ..._errors import FilterError
from ..._units import MEGAHERTZ, METRES, SECONDS, counted, format_number
from ...analysis import speaks_in_periods, spell_frequency, spell_span
from ...data import Grid, NoteKind, repair_notes
from ...files import original_format
from ...signals import GENERATORS, SIGNAL_TYPES, SURFACE_TYPES
from .._dial import Dial
from ..state._defaults import fitted
from ..state._examples import EXAMPLES, has_examples
from ..state._source import Source, Upload, from_example, from_signal
from ..state._state import MOST_DRAWN, State
from ..state._uploads import overrule
from . import _nodes as nodes
from ._editor import Editor, settings_of
from ._files import choose_file, file_options
from ._nodes import Node
from ._reading import guess_control, refusal_form, warnings_form

_QUESTIONS = {
    "fs": "The file does not say how fast it was sampled. Give the sampling rate; until then, time is in samples.",
    "spacing": "The file does not say how far apart its nodes are. Give the spacing; until then, it is in nodes.",
}
_DOUBTS = (NoteKind.WARNING, NoteKind.ASSUMPTION)  # these come with their own buttons
_HOURS_IN_DAY = 24  # more samples a day than this are told by their spacing
_MOST_REPAIRS = 2
_FIRST_SOURCES = ("heartbeat", "earthquake", "tones", "buried_masses")  # beside the real examples


def data_form(state: State) -> list[Node]:
    source = state.source
    form = [*refusal_form(state), _source_menu(state)]
    if source.remark:
        look = "muted" if source.example else "info"
        form.append(nodes.note(source.remark, look))
    if source.example:
        form += _repairs(source)
    if source.signal is not None:
        editor = Editor(
            state,
            "signal",
            source.signal.parameters(),
            settings_of(source.signal),
            partial(_regenerate, state),
            periods=False,
        )
        form.append(nodes.fold("signal", "Signal settings", "Change the test signal", editor.fields()))
    if source.upload is not None:
        form.append(_file_summary(state))
    if not state.is_grid and len(source.series.channels) > 1:
        form.append(_channel_chooser(state))
    if source.upload is not None:
        form += _questions(state, source.upload)
        form.append(nodes.group("warnings", "warnings", [*warnings_form(state), *_repairs(source)]))
    return form


def _source_menu(state: State) -> Node:
    source = state.source
    options = file_options(state)
    if source.is_own:
        current = source.menu_key
    elif source.example:
        current = source.example
    elif source.signal:
        current = source.signal.type
    else:
        current = "stand-in"
        options[current] = (source.title, "From the link")
    options |= {key: (example.title, "Real data") for key, example in EXAMPLES.items() if has_examples()}
    for types, heading in ((SIGNAL_TYPES, "Test signals"), (SURFACE_TYPES, "Test surfaces")):
        options |= {key: (generator.title, heading) for key, generator in types.items()}

    def choose(key: str) -> None:
        if key == current:
            return
        if key.startswith("file"):
            choose_file(state, key)
        elif key in EXAMPLES:
            state.show_data(from_example(key))
        else:
            state.show_data(from_signal(GENERATORS[key]()))

    first = [key for key in options if key not in GENERATORS or key in _FIRST_SOURCES]
    help = "Your file, a real example, or a test signal"
    return nodes.select("source", "Source", help, current, options, choose, first=first)


def _regenerate(state: State, changes: dict[str, Any]) -> None:
    source = from_signal(dataclasses.replace(state.source.signal, **changes))
    work = dataclasses.replace(state.work, signal=source.signal, design=fitted(state.work.design, source.data))
    state.show_work(dataclasses.replace(source, name=state.source.name), work)


def _file_summary(state: State) -> Node:
    def show_reading() -> None:
        state.display.view = "file"
        state.ask_page("reveal", selector="#views")

    summary = state.results.get("data-summary", None, lambda: _describe(state.source, Dial.of(state)))
    help = "A preview of the table, all that was noted or repaired, and each guess with a control to overrule it"
    check = nodes.button("check-reading", "Check how the file was read", help, show_reading, look="link")
    files = state.files
    if len(files.names) > 1 and files.loaded is not None:
        summary = f"File {files.loaded + 1:,} of {len(files.names):,}. {summary}"
    return nodes.group("summary", "summary", [nodes.note(summary, "muted"), check, *_gather_switch(state)])


def _gather_switch(state: State) -> list[Node]:
    """Seismic traces are filtered one by one as channels, or together as a gather."""
    source = state.source
    own = original_format(source.data)
    if source.upload is None or own is None or own.key != "segy":
        return []
    if state.is_grid:
        label, help = "Show as traces", "Filter each trace by itself, in time"
        kind = "series"
    elif len(source.series.channels) > 1:
        label, help = "Show as a gather", "Draw time downward, and filter by apparent velocity"
        kind = "grid"
    else:
        return []
    return [nodes.button("gather", label, help, partial(overrule, state, source.upload, "kind", kind), look="link")]


def _questions(state: State, upload: Upload) -> list[Node]:
    """What the file does not say. Once given, the answer stays at hand to be corrected."""
    source = state.source
    form = []
    if source.lacks:
        form.append(nodes.note(_QUESTIONS[source.lacks], "warning"))
        keywords = [*_QUESTIONS]
    elif state.is_grid and source.grid.stations is not None:
        keywords = ["spacing"]
    elif _QUESTIONS.keys() & upload.options.keys():
        keywords = [*_QUESTIONS, "unit"]
    else:
        return []
    asked = [guess for guess in source.data.guesses if guess.keyword in keywords]
    return form + [guess_control(state, upload, guess, "ask") for guess in asked]


def _repairs(source: Source) -> list[Node]:
    """The first few things that were done to the data. The sheet on how the file was read has them all."""
    notes = [note for note in source.data.notes if getattr(note, "kind", None) not in _DOUBTS]
    return [nodes.note(text, "info") for text in repair_notes(notes, source.data.guesses)[:_MOST_REPAIRS]]


def _describe(source: Source, dial: Dial) -> str:
    data = source.data
    if isinstance(data, Grid):
        size = f"A grid of {data.x.size:,} × {data.y.size:,} nodes"
        blank = int(np.isnan(data.values).sum())
        return f"{size}, {blank:,} of them blank." if blank else f"{size}."
    rate = 2 * dial.nyquist
    many_a_day = data.unit == "day" and rate > _HOURS_IN_DAY
    if source.lacks:
        sampling = ""
    elif data.unit and data.unit not in (*SECONDS, *METRES):
        sampling = f", one every {format_number(1 / rate, 4)} {data.unit}"
    elif data.unit != "s" and not many_a_day:
        sampling = f", {format_number(rate, 7)} per {data.unit or 'unit'}"
    elif speaks_in_periods(data.fs, data.unit):
        sampling = f", one every {spell_span(0.5 / dial.nyquist, data.unit, 4)}"
    elif rate >= MEGAHERTZ:
        sampling = f" at {spell_frequency(rate, data.unit, 7)}"
    else:
        sampling = f" at {format_number(rate, 7)} Hz"
    return f"{counted(data.time.size, 'sample')}{sampling}, in {counted(len(data.channels), 'channel')}."


def _channel_range(state: State, names: list[str]) -> Node:
    """Thousands of traces are chosen by their numbers, not ticked."""

    def take(text: str) -> None:
        typed = re.findall(r"\d{1,9}", text.replace(",", ""))
        numbers = [int(number) for number in typed] or [1, len(names)]
        first, last = numbers[0], numbers[-1]
        if len(numbers) > 2 or not 1 <= first <= last <= len(names):
            raise FilterError(f"Give the first and the last channel to filter, such as 1-{len(names)}.")
        state.tick(names[first - 1 : last])

    span = "-".join(str(names.index(name) + 1) for name in state.channels[:1] + state.channels[-1:])
    return nodes.entry("channels", "Channels", "The first and the last of those to filter and download", span, take)


def _channel_chooser(state: State) -> Node:
    names = list(state.source.series.channels)

    def toggle(name: str, on: bool) -> None:
        if on:
            state.tick(set(state.channels) | {name})
        else:
            state.tick(set(state.channels) - {name})

    def toggle_all(on: bool) -> None:
        state.tick(names if on else ())

    help = "Ticked channels are filtered, stacked in the plot and downloaded"
    if len(names) > MOST_DRAWN:
        return _channel_range(state, names)
    boxes = [
        nodes.flag(f"channel.{at}", name, help, name in state.channels, partial(toggle, name))
        for at, name in enumerate(names)
    ]
    every = nodes.flag("all-channels", "All", help, state.channels == names, toggle_all)
    label = f"Channels: {len(state.channels)} of {len(names)} ticked"
    return nodes.fold("channels", label, help, [nodes.group("boxes", "checks", [every, *boxes])])
