"""The bar under the signal: the ends of the selected stretch, and what can be done with it."""

from functools import partial
from typing import Any

from ..._errors import FilterError
from ..._units import counted
from ...stages import Blank, Keep, Shift
from .._chain import add_repair, channels_in_view
from .._places import ends_of, jump_within, middle_of_view, off_plot, on_plot, select
from .._spelling import read_position, spell_position
from ..charts._chart import Span
from ..state._state import Draft, State
from . import _nodes as nodes
from ._nodes import Node

_ENDS = {"start": "Stretch from", "stop": "Stretch to"}
_CAPTIONS = {"start": "From", "stop": "to"}


def select_button(state: State) -> Node:
    """Pressed, it selects the middle of the view. A drag across the plot sends it its two ends instead."""

    def take(dragged: Any) -> None:
        state.drafts.pop("stretch", None)
        select(
            state, *(sorted(off_plot(state, dragged).tolist()) if isinstance(dragged, list) else middle_of_view(state))
        )

    help = "Select a stretch, to zoom to it, keep it, mark it bad or remove a jump. Or drag across the plot."
    return Node("button", {"key": "select-stretch", "label": "Select", "help": help, "look": "quiet"}, take)


def stretch_form(state: State) -> list[Node]:
    stretch = state.display.stretch
    if stretch is None:
        return _bad_annotations(state)
    # What is typed here is no setting, so a fault in it holds back no download.
    typed = state.drafts.get("stretch", Draft()).typed
    fault: FilterError | None = typed.get("fault")
    unit = state.source.series.unit
    texts = {
        name: typed.get(name, spell_position(end)) for name, end in zip(_ENDS, ends_of(state, stretch), strict=True)
    }

    def retype(name: str, text: str) -> None:
        draft = state.drafts["stretch"] = Draft(texts | {name: text})
        try:
            select(state, *(read_position(draft.typed[end], unit) for end in _ENDS))
            del state.drafts["stretch"]
        except FilterError as error:
            draft.typed["fault"] = error

    help = "A number on the record's own axis, or a date such as 2024-03-01 12:00"
    shown_unit = unit if state.source.series.dates is None else ""
    boxes = [
        nodes.entry(
            f"stretch.{name}", label, help, texts[name], partial(retype, name), caption=_CAPTIONS[name], unit=shown_unit
        )
        for name, label in _ENDS.items()
    ]
    close = nodes.button(
        "stretch.close", "Clear the selection", "Clear the selection (Esc)", partial(_clear, state), icon="×"
    )
    form = [*boxes, *_actions(state, stretch, disabled=fault is not None), close]
    if fault:
        form.append(nodes.note(str(fault), "error"))
    return [nodes.group("stretch", "row stretch", form)]


def _actions(state: State, stretch: Span, *, disabled: bool) -> list[Node]:
    display, channels, ends = state.display, channels_in_view(state), ends_of(state, stretch)
    whose = f"of {channels[0]}" if channels else "of every channel"

    def zoom() -> None:
        display.zoom_to("time", on_plot(state, stretch).tolist(), (0, 1))
        if not display.stretch_spectrum:
            _clear(state)

    def repair(stage: Any) -> None:
        add_repair(state, stage)
        _clear(state)

    def remove_jump() -> None:
        repair(Shift(jump_within(state, stretch), channels=channels))

    def button(key: str, label: str, help: str, action: Any) -> Node:
        return nodes.button(f"stretch.{key}", label, help, action, disabled=disabled)

    help = "Draw the spectrum of this stretch alone"
    spectrum = partial(setattr, display, "stretch_spectrum")
    return [
        button("zoom", "Zoom to it", "Fill the plot with this stretch. A double click shows all again.", zoom),
        nodes.flag("stretch.spectrum", "Its spectrum", help, display.stretch_spectrum, spectrum),
        button("keep", "Keep only this", "Leave out the rest of every channel", lambda: repair(Keep(*ends))),
        button(
            "blank",
            "Mark it bad",
            f"Make these samples {whose} missing",
            lambda: repair(Blank([ends], channels=channels)),
        ),
        button(
            "shift",
            "Remove the jump",
            f"Find the jump {whose} here, and subtract it from all that follows",
            remove_jump,
        ),
    ]


def _clear(state: State) -> None:
    state.display.stretch = None
    state.display.stretch_spectrum = False
    state.drafts.pop("stretch", None)


def _bad_annotations(state: State) -> list[Node]:
    """One button for the stretches that the file itself calls bad, until they are marked."""
    series = state.source.series
    bad = [note for note in series.annotations if note.text.upper().startswith("BAD")]
    inside = [note for note in bad if note.stop >= series.time[0] and note.start <= series.time[-1]]
    marked = {span for stage in state.design.stages if isinstance(stage, Blank) for span in stage.spans}
    spans = state.results.get("bad spans", None, lambda: [ends_of(state, (note.start, note.stop)) for note in inside])
    spans = [span for span in spans if span not in marked]
    if not spans:
        return []
    label = f"Mark the file's {counted(len(spans), 'BAD annotation')} as bad"
    help = "Make the samples of every channel missing in each stretch whose annotation begins with BAD"
    return [nodes.button("mark-annotated", label, help, lambda: add_repair(state, Blank(spans)), look="link")]
