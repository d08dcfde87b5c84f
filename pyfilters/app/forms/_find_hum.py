"""The hum helper: finds mains hum in the data, and puts a notch or the canceller in the design."""

import contextlib
from typing import Any

from ..._errors import FilterError
from ..._progress import report_progress
from ...analysis import Hum, find_hum
from ...stages import Envelope, HumCanceller, SeriesStage
from ..state._state import State


def notch_hum(state: State) -> None:
    shown = state.display.channel
    others = [name for name in state.channels if name != shown]
    found = _hum_by_channel(state, [shown]) or _hum_by_channel(state, others)
    if not found:
        where = "any ticked channel" if others else shown
        state.say(f"No mains hum stands out of the noise in {where}, so the filter is left as it was.")
        return
    channel, hum = max(found.items(), key=lambda item: max(item[1].heights_db))
    kept = _stages_to_keep(state)
    place = _place_for_hum(kept)
    stage: SeriesStage
    if hum.wanders:
        stage = HumCanceller(hum.frequency, hum.harmonics)
        remedy = "The canceller follows it, as a fixed notch could not."
    else:
        stage = hum.notch()
        remedy = "Each line now has a notch."
    state.change_stages([*kept[:place], stage, *kept[place:]], place)
    state.display.channel = channel
    message = f"{hum} {remedy}"
    if channel != shown:
        message = f"{shown} has no hum, so {channel}, which has most, is shown. {message}"
    state.say(message)


def _stages_to_keep(state: State) -> list[Any]:
    """All the stages but the hum filters. Of a design that the page proposed, only the repairs are kept."""
    stages = [stage for stage in state.design.stages if stage.purposes[0] != "hum"]
    if state.work.proposed:
        return [stage for stage in stages if stage.purposes[0] in ("repair", "despike") and not stage.muted]
    return stages


def _place_for_hum(stages: list[Any]) -> int:
    """The hum filter goes last, but before any envelope or resampling, after which hum is no longer the same tone."""
    too_late = (index for index, stage in enumerate(stages) if isinstance(stage, Envelope) or stage.comes_last)
    return next(too_late, len(stages))


def _hum_by_channel(state: State, names: list[str]) -> dict[str, Hum]:
    series = state.source.series
    found = {}
    for done, name in enumerate(names):
        report_progress("Looking for hum", done / len(names))
        with contextlib.suppress(FilterError):  # a channel with next to no values
            if hum := find_hum(series.to_regular(series.channels[name]), state.series_design.fs):
                found[name] = hum
    return found
