"""The data after filtering: the whole of it, or while a control moves on a long record, the part in view."""

from dataclasses import dataclass
from functools import partial

from ..._arrays import Floats
from ..._errors import FilterError
from ...design import Design, GridDesign
from ._state import State

LONG_RECORD = 200_000  # samples; beyond this, what is not in view waits until the controls are still
_LONGEST_LIVE = 2_200_000


@dataclass(frozen=True)
class Filtered:
    """``values`` begin at sample ``start``. Stale ones come from an earlier design; there may be none."""

    values: Floats | None
    start: int = 0
    stale: bool = False
    whole: bool = False

    def within(self, part: slice) -> Floats | None:
        return None if self.values is None else self.values[part.start - self.start : part.stop - self.start]


def shown_values(state: State) -> Floats:
    return state.source.series.channels[state.display.channel]


def filtered(state: State, design: Design, part: slice | None = None) -> Filtered:
    """``part`` is what must be current at once. Without it, a long record waits."""
    series, channel, results = state.source.series, state.display.channel, state.results
    role = "current" if design is state.design else "compared"
    name, inputs, size = f"filtered {role}", (design, channel), series.time.size
    if part is not None:
        margin = max(design.reach)
        part = slice(max(part.start - margin, 0), min(part.stop + margin, size))
    needed = size if part is None or not series.regular else part.stop - part.start
    slow = size > LONG_RECORD and (part is None or 2 * needed < size or size > _LONGEST_LIVE)
    try:
        if not results.waits(name, inputs, slow=slow):
            return Filtered(results.get(name, inputs, lambda: _whole(state, design))[1], whole=True)
        if part is not None and needed < min(size, _LONGEST_LIVE) and not results.abandoned:
            piece = shown_values(state)[part]
            return Filtered(results.get(f"preview {role}", (inputs, part), lambda: design.apply(piece)), part.start)
    except FilterError as error:
        if role == "current":
            results.complain(error)
    last_channel, last = results.last(name) or (None, None)
    return Filtered(last if last_channel == channel else None, stale=True)


def _whole(state: State, design: Design) -> tuple[str, Floats]:
    channel = state.display.channel
    return channel, design.apply_series(state.source.series, [channel])[channel]


def filtered_grid(state: State, design: GridDesign) -> Filtered:
    """The data's transform is made once, and serves every cutoff."""
    values, results = state.source.grid.values, state.results
    name = "filtered grid" if design is state.design else "compared grid"
    if not results.waits(name, design, slow=values.size > _LONGEST_LIVE):
        try:
            transform = partial(results.get, "transform", design.edges, partial(design.prepare, values))
            return Filtered(results.get(name, design, lambda: design.apply(transform())), whole=True)
        except FilterError as error:
            results.complain(error)
    return Filtered(results.last(name), stale=True)
