"""The hum helper: finds mains hum in the data, and puts its notch in the design."""

import contextlib

from ..._errors import FilterError
from ..._progress import report_progress
from ...analysis import Hum, find_hum
from ._state import State


def notch_hum(state: State) -> None:
    shown = state.display.channel
    others = [name for name in state.channels if name != shown]
    found = _hum_by_channel(state, [shown]) or _hum_by_channel(state, others)
    if not found:
        where = "any ticked channel" if others else shown
        state.say(f"No mains hum stands out of the noise in {where}, so the filter is left as it was.")
        return
    channel, hum = max(found.items(), key=lambda item: max(item[1].heights_db))
    # It takes the place of other notches, and of a filter that was only the page's suggestion.
    kept = [stage for stage in state.design.stages if stage.purposes[0] != "hum"] if state.chosen_design else []
    state.change_stages([*kept, hum.notch()], len(kept))
    state.display.channel = channel
    elsewhere = f"{shown} has no hum, so {channel}, which has most, is shown. " if channel != shown else ""
    state.say(f"{elsewhere}{hum} Each line now has a notch.")


def _hum_by_channel(state: State, names: list[str]) -> dict[str, Hum]:
    series, found = state.source.series, {}
    for done, name in enumerate(names):
        report_progress("Looking for hum", done / len(names))
        with contextlib.suppress(FilterError):  # a channel with next to no values
            if hum := find_hum(series.to_regular(series.channels[name]), state.series_design.fs):
                found[name] = hum
    return found
