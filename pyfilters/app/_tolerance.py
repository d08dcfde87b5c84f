"""Design from a tolerance scheme: the mask, and a table of the families that meet it."""

import dataclasses
from functools import partial
from typing import Any

import numpy as np

from .._errors import FilterError
from .._units import format_number
from ..analysis import Candidate, Tolerance, compare_families
from ..design import Design
from ..stages import suggested_cutoffs, suggested_half_width
from .charts._chart import Axis, Chart, Mark
from .charts._frequency_axis import FrequencyAxis
from .charts._response import gain_marks
from .forms import _nodes as nodes
from .forms._editor import Editor, choice_names, settings_of
from .forms._nodes import Node
from .state._defaults import band_and_cutoffs
from .state._filtered import shown_design
from .state._state import State

_ROOM_BELOW_DB, _ROOM_ABOVE_DB = 30, 8  # shown beyond the scheme's limits
_COLUMNS = (
    "Family",
    "Least size",
    "Ripple (dB)",
    "Attenuation (dB)",
    "Overshoot",
    "Delay (samples)",
    "Samples lost at the ends",
    "Use",
)


def tolerance_chart(state: State) -> Chart:
    scheme = _scheme(state)
    design = shown_design(state)
    axis = FrequencyAxis.of(state, "response")
    boxes = np.array(scheme.mask(design.fs))
    corners = axis.place(np.clip(boxes[:, :2], axis.low, axis.high).ravel()), boxes[:, 2:].ravel()
    marks, _ = gain_marks(state, axis, "db")
    try:
        verdict = state.results.get("verdict", (scheme, design), partial(_verdict, scheme, design))
    except FilterError:
        verdict = "cannot be measured against the scheme"
    gain = Axis("Gain (dB)", (-scheme.attenuation_db - _ROOM_BELOW_DB, scheme.ripple_db + _ROOM_ABOVE_DB))
    return Chart(
        f"The current design {verdict}",
        axis.group,
        axis.axis,
        gain,
        [Mark("boxes", "guide", *corners, "Forbidden"), *marks],
    )


def _verdict(scheme: Tolerance, design: Design) -> str:
    """Whether the design meets the scheme, and by how much."""
    if not design.stable:
        return "does not meet the scheme: it is unstable"
    ripple_db, attenuation_db = scheme.measure(design)
    spare = {"ripple": scheme.ripple_db - ripple_db, "attenuation": attenuation_db - scheme.attenuation_db}
    if scheme.is_met_by(design):
        margins = (f"{format_number(max(round(db, 6), 0), 2)} dB of {name}" for name, db in spare.items())
        return f"meets the scheme, with {' and '.join(margins)} to spare"
    misses = (f"the {name} by {format_number(-db, 2)} dB" for name, db in spare.items() if db < 0)
    return f"does not meet the scheme: it misses {' and '.join(misses)}"


def tolerance_form(state: State) -> list[Node]:
    scheme = _scheme(state)
    band, *parameters = scheme.parameters()

    def apply(changes: dict[str, Any]) -> None:
        state.change_work(tolerance=dataclasses.replace(scheme, **changes))

    def change_band(choice: str) -> None:
        middles = tuple(np.reshape(scheme.edges, (-1, 2)).mean(axis=1).tolist())
        around = _around(state, choice, middles)
        changed = dataclasses.replace(around, ripple_db=scheme.ripple_db, attenuation_db=scheme.attenuation_db)
        state.change_work(tolerance=changed)
        state.drafts.pop("tolerance", None)

    chooser = nodes.select("scheme-band", "Scheme", band.help, scheme.band, choice_names(band.choices), change_band)
    fields = Editor(state, "tolerance", parameters, settings_of(scheme), apply).fields()
    help = "On: recursive filters run forward and backward. Off: forward only, as in real time."
    two_pass = nodes.flag(
        "scheme-zero-phase",
        "No delay (two passes)",
        help,
        state.display.two_pass,
        partial(setattr, state.display, "two_pass"),
    )
    controls = [chooser, *fields] if state.work.real_time else [chooser, *fields, two_pass]
    return [nodes.group("scheme", "columns", controls), _comparison(state, scheme)]


def _scheme(state: State) -> Tolerance:
    scheme = state.tolerance
    if scheme is None:
        scheme = state.display.first_scheme = _first_scheme(state)
    return scheme


def _first_scheme(state: State) -> Tolerance:
    if state.stage is None:
        return _around(state, "lowpass", ())
    band, cutoffs = band_and_cutoffs(state.stage, state.design)
    if "hum" in state.stage.purposes:  # a scheme has one stop band, so the harmonics are left out
        cutoffs = cutoffs[:1]
    return _around(state, band, cutoffs)


def _around(state: State, band: str, cutoffs: tuple[float, ...]) -> Tolerance:
    """A scheme with a transition about each cutoff."""
    fs = state.series_design.fs
    edges = np.array(suggested_cutoffs(band, cutoffs, fs))
    towards_stop = {"lowpass": [1], "highpass": [-1], "bandpass": [-1, 1], "bandstop": [1, -1]}[band]
    step = suggested_half_width(edges.tolist(), fs) * np.array(towards_stop)
    return Tolerance(band, (edges - step).tolist(), (edges + step).tolist())


def _comparison(state: State, scheme: Tolerance) -> Node:
    design, two_pass, results = state.series_design, state.display.two_pass, state.results
    inputs = (scheme, design.fs, two_pass, design.precision, design.real_time)
    compare = partial(compare_families, zero_phase=two_pass, precision=design.precision, real_time=design.real_time)
    if results.waits("families", inputs, slow=True):
        text = "The comparison was cancelled." if results.abandoned else "Comparing the families…"
        return nodes.note(text, "muted")
    try:
        rows = results.get("families", inputs, partial(compare, scheme, design.fs, design.unit))
    except FilterError as error:
        return nodes.note(str(error), "error")
    title = "The smallest filter of each family that meets the scheme"
    if design.precision is not None:
        title += f", rounded to {'32-bit floats' if design.precision == 'float32' else f'{design.precision} bits'}"
    return nodes.table(title, _COLUMNS, [_row(state, row) for row in rows])


def _row(state: State, row: Candidate) -> list[str | Node]:
    if row.stage is None:
        cells: list[str | Node] = [row.title, row.reason]
        return cells + [""] * (len(_COLUMNS) - len(cells))
    ripple, attenuation, delay = (
        format_number(value or 0, 3) for value in (row.ripple_db, row.attenuation_db, row.delay)
    )
    adopt = nodes.button(
        f"adopt.{row.title}",
        f"Adopt {row.title}",
        "Make this the stage being edited",
        partial(state.change_stage, row.stage),
        icon="Adopt",
    )
    return [
        row.title,
        row.size,
        ripple,
        attenuation,
        f"{row.overshoot or 0:.1%}",
        delay,
        f"{row.lost_samples:,}",
        adopt,
    ]
