"""The data after filtering: the whole of it, or while a control moves on a long record, the part in view."""

from dataclasses import dataclass, replace
from functools import partial

from ..._arrays import Flags, Floats
from ..._errors import FilterError
from ..._progress import report_progress
from ...data import Series
from ...design import Design, Preview
from ...design import with_margin as with_margin
from ...design import works_in_pieces as works_in_pieces
from ...stages import places_for
from ._state import State

LONG_RECORD = 200_000  # samples; beyond this, what is not in view waits until the controls are still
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
    name, own = f"filtered {role}", design.for_channel(channel)
    inputs = (own, channel)
    preview = results.get("preview", channel, partial(Preview, series, channel))
    piece, waits = _quick_piece(state, preview, own, part)
    try:
        if not results.waits(name, inputs, slow=waits):
            return results.get(name, inputs, lambda: (channel, filter_channel(design, series, channel)))[1]
        if piece is not None and not results.abandoned:
            values = results.get(f"preview {role}", (inputs, piece), partial(preview.run, own, piece))
            return Filtered(values, piece.start, whole=len(values) == series.time.size)
    except FilterError as error:
        if role == "current":
            results.complain(error)
    last_channel, last = results.last(name) or (None, Filtered(None))
    return replace(last, stale=True, whole=False) if last_channel == channel else Filtered(None, stale=True)


def _quick_piece(state: State, preview: Preview, design: Design, part: slice | None) -> tuple[slice | None, bool]:
    """What a preview would filter, and whether the exact result waits until the controls are still."""
    series = state.source.series
    size = series.time.size
    if size <= LONG_RECORD:
        piece = preview.piece(design) if state.results.moving else None
        return piece, piece is not None
    if part is None or not works_in_pieces(design, series, [state.display.channel]):
        return None, True
    piece = preview.piece(design, part)
    needed = size if piece is None else piece.stop - piece.start
    # Where most of the record is in view, all of it is done at once, and need not be done again.
    return piece if needed < _LONGEST_LIVE else None, 2 * needed < size or size > _LONGEST_LIVE


def filter_channel(design: Design, series: Series, channel: str) -> Filtered:
    result = design.filter(series, channels=[channel])
    has_own_times = design.for_channel(channel).resamples
    return Filtered(result.channels[channel], whole=True, resampled=result if has_own_times else None)


def filter_together(design: Design, series: Series, channels: list[str]) -> dict[str, Filtered]:
    """What ``filter_channel`` gives for each."""
    if design.resamples or not channels:  # they may then differ in their times
        return {name: filter_channel(design, series, name) for name in channels}
    result = design.filter(series, channels=channels)
    return {name: Filtered(values, whole=True) for name, values in result.channels.items()}


def check_ticked_channels(state: State) -> None:
    """Filter the ticked channels that are out of sight too, so that their warnings show before the download."""
    if state.is_grid or state.unfit or len(state.channels) < 2 or not active_purposes(state.series_design):
        return
    series, design, results = state.source.series, state.series_design, state.results
    inputs = (design, state.channels)
    drawn_anyway = state.is_stacked and not design.channels_differ
    if (
        drawn_anyway
        or len(state.channels) * series.time.size > _LONGEST_LIVE
        or results.waits("ticked", inputs, slow=True)
    ):
        return
    try:
        results.get("ticked", inputs, lambda: design.filter(series, channels=state.channels).time.size)
    except FilterError as error:
        results.complain(error)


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
