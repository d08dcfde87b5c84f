"""The data after filtering: the whole of it, or while a control moves on a long record, the part in view."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..._arrays import Flags, Floats
from ..._errors import FilterError
from ..._progress import report_progress
from ...data import Series
from ...design import Design
from ...filtering import continued, fitted_span
from ...stages import own_stride, places_for
from ._state import State

LONG_RECORD = 200_000  # samples; beyond this, what is not in view waits until the controls are still
_REACHES_IN_RECORD = 8  # in a shorter record the ends are too much of the picture to be drawn roughly
_LONGEST_LIVE = 2_200_000  # samples; more than this cannot be filtered at the pace of a drag


@dataclass(frozen=True)
class Filtered:
    """``values`` begin at sample ``start``. Stale ones come from an earlier design; there may be none.

    ``resampled`` is the result as a series, if it has times of its own.
    """

    values: Floats | None
    start: int = 0
    stale: bool = False
    whole: bool = False
    resampled: Series | None = None


def shown_values(state: State) -> Floats:
    return state.source.series.channels[state.display.channel]


def shown_design(state: State) -> Design:
    """The chain of the channel on show."""
    return state.series_design.for_channel(state.display.channel)


def filtered(state: State, design: Design, part: slice | None = None) -> Filtered:
    """The channel on show. ``part`` is what must be current at once; without it, a long record waits."""
    series, channel, results = state.source.series, state.display.channel, state.results
    role = "compared" if design is state.pinned and design is not state.series_design else "current"
    whole_design, design = design, design.for_channel(channel)
    name = f"filtered {role}"
    inputs = (design, channel)
    size = series.time.size
    piece = None
    if part is not None and works_in_pieces(design, series, [channel]):
        piece = with_margin(part, design, size)
    needed = size if piece is None else piece.stop - piece.start
    # Where most of the record is in view, all of it is done at once, and need not be done again.
    mostly_in_view = piece is not None and 2 * needed >= size and size <= _LONGEST_LIVE
    try:
        if results.moving and not results.knows(name, inputs) and _can_keep_ends(state, design):
            results.unfinished = True
            return results.get(f"moving {role}", inputs, partial(_with_kept_ends, state, design))
        if not results.waits(name, inputs, slow=size > LONG_RECORD and not mostly_in_view):
            return results.get(name, inputs, lambda: (channel, filter_channel(whole_design, series, channel)))[1]
        if piece is not None and needed < min(size, _LONGEST_LIVE) and not results.abandoned:
            preview = partial(design.apply, shown_values(state)[piece])
            return Filtered(results.get(f"preview {role}", (inputs, piece), preview), piece.start)
    except FilterError as error:
        if role == "current":
            results.complain(error)
    return _last_finished(state, name)


def _last_finished(state: State, name: str) -> Filtered:
    """The result of an earlier design, if it is of the channel on show."""
    channel, last = state.results.last(name) or (None, None)
    if last is None or channel != state.display.channel:
        return Filtered(None, stale=True)
    return Filtered(last.values, stale=True, resampled=last.resampled)


def _can_keep_ends(state: State, design: Design) -> bool:
    """Whether ``_with_kept_ends`` would look like the true result."""
    series, channel = state.source.series, state.display.channel
    if not (design.has_response and design.zero_phase and design.stable and design.edges == "auto"):
        return False
    reach = max(design.reach)
    if reach <= 0 or not _REACHES_IN_RECORD * reach < series.time.size <= LONG_RECORD:
        return False
    complete = state.results.get("complete", channel, lambda: bool(np.isfinite(shown_values(state)).all()))
    return complete and works_in_pieces(design, series, [channel])


def _with_kept_ends(state: State, design: Design) -> Filtered:
    """Predicting the ends takes longer than filtering, so one prediction serves the steps of a drag."""
    values = shown_values(state)
    count = 2 ** math.ceil(math.log2(max(design.reach)))  # in steps, so that it seldom changes

    def extend() -> Floats:
        span = fitted_span(count)
        before, after = continued(np.array([values[:span][::-1], values[-span:]]), count, count)
        return np.concatenate([before[::-1], values, after])

    extended = state.results.get("extended", (state.display.channel, count), extend)
    return Filtered(design.apply(extended, edges="hold")[count:-count], whole=True)


def filter_channel(design: Design, series: Series, channel: str) -> Filtered:
    if design.for_channel(channel).resamples:
        result = design.filter(series, channels=[channel])
        return Filtered(result.channels[channel], whole=True, resampled=result)
    return Filtered(design.filter(series, channels=[channel]).channels[channel], whole=True)


def works_in_pieces(design: Design, series: Series, channels: list[str]) -> bool:
    """Whether a stretch of these channels, filtered with a margin, looks as it does in the whole result."""
    if design.needs_whole_record or design.channels_differ:
        return False
    if any(own_stride(series.channels[name]) > 1 for name in channels):
        return False
    return series.regular and series.angles.keys().isdisjoint(channels)


def with_margin(part: slice, design: Design, size: int) -> slice:
    margin = max(design.reach)
    return slice(max(part.start - margin, 0), min(part.stop + margin, size))


def standard_errors(state: State) -> Floats | None:
    """What ends and gaps add to each sample of the result on show: NaN where the record is too short to tell.

    It is None until the controls are still, and for a result that has no such errors.
    """
    series, design, channel = state.source.series, shown_design(state), state.display.channel
    if not has_errors(state) or state.results.waits("errors", (design, channel), slow=True):
        return None

    measure = partial(design.uncertainty_series, series, channel)
    try:
        return state.results.get("errors", (design, channel), measure, quietly=True)
    except FilterError:
        return None


def has_errors(state: State) -> bool:
    design = shown_design(state)
    return design.stable and bool(active_purposes(design))


def replaced_samples(state: State, channels: list[str]) -> list[Flags] | None:
    """Which samples of each channel were taken for spikes. None if no stage looks for any, or while that waits."""
    series, design = state.source.series, state.series_design
    places = {place for channel in channels for place in places_for(design.stages, channel)}
    despiking = [place for place in sorted(places) if design.stages[place].despikes and not design.stages[place].muted]
    if not despiking:
        return None
    inputs = (design.stages[: despiking[-1] + 1], channels)  # later stages change nothing here
    if state.results.waits("replaced", inputs, slow=len(channels) * series.time.size > LONG_RECORD):
        return None

    def find() -> list[Flags]:
        found: list[Flags] = []
        for channel in channels:
            report_progress("Finding the spikes", len(found) / len(channels))
            found.append(design.replaced_series(series, channel))
        return found

    try:
        return state.results.get("replaced", inputs, find)
    except FilterError:
        return None


def active_purposes(design: Design) -> set[str]:
    return {purpose for stage in design.stages if not stage.muted for purpose in stage.purposes}
