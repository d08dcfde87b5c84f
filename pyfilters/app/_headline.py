"""The line above the plots of a series: what happened to the data. The filter's own figures are folded behind it."""

import contextlib

from .._errors import FilterError
from ..analysis import UNCHANGED, Hum, describe_effect, find_hum, passes_text, summary_line
from ..signals import Heartbeat, MainsHum
from .forms import _nodes as nodes
from .forms._grid_headline import figures_fold
from .forms._nodes import Node
from .state._channels import in_a_sentence
from .state._filtered import LONG_RECORD, active_purposes, filtered, shown_design, shown_values
from .state._repairs import shown_repairs
from .state._responses import at_own_rate
from .state._spectra import spectrum_after, spectrum_before
from .state._state import State


def series_headline(state: State) -> list[Node]:
    name = in_a_sentence(state.display.channel)
    if not active_purposes(state.series_design):
        return [nodes.note("No filter is on, so the data are unchanged.", "headline")]
    design = at_own_rate(state, shown_design(state))
    if not active_purposes(design):
        return [nodes.note(f"No stage applies to {name}, so it is unchanged.", "headline")]
    if not state.series_design.stable:
        headline = "A filter is unstable, so the data were not filtered."
    elif state.display.channel not in state.channels:
        headline = f"Only a preview: {name} is not ticked, so it is not filtered in the download."
    else:
        headline = _effect(state)
        others_may_change = headline == UNCHANGED and len(state.channels) > 1
        if state.is_stacked or state.series_design.channels_differ or others_may_change:
            headline = f"In {name}: {headline}"
    figures = [summary_line(design, as_period=state.display.as_period)]
    if not state.results.moving:
        figures += state.results.get("passes", design, lambda: passes_text(design))
    return [nodes.note(headline, "headline"), figures_fold(figures)]


def _effect(state: State) -> str:
    design, display, results = at_own_rate(state, shown_design(state)), state.display, state.results
    inputs = (design, display.channel, display.as_period, state.work.suggestions, results.moving)
    if results.waits("effect", inputs, slow=shown_values(state).size > LONG_RECORD):
        if results.abandoned:
            return "The filtering was cancelled."
        return (results.moving and results.last("effect")) or "Measuring what the filter does…"
    result, repairs = filtered(state, state.series_design), shown_repairs(state)
    after = result.values
    if after is None or not result.whole or repairs is None:
        return "The filter could not be applied."

    def measure() -> str:
        spectra = None
        if display.spectrum_window == "hann" and not design.resamples:
            with contextlib.suppress(FilterError):  # too few values
                spectra = (*spectrum_before(state), spectrum_after(state)[1])
        series, channel, hum = state.source.series, display.channel, _hum(state)
        return describe_effect(
            design, series, channel, after, hum=hum, as_period=display.as_period, repairs=repairs, spectra=spectra
        )

    return results.get("effect", inputs, measure, quietly=True)


def _hum(state: State) -> Hum | None:
    """The mains hum in the channel on show. A tone of a test signal is none, wherever it lies."""
    if not state.work.suggestions:  # in an exercise, finding it is the student's job
        return None
    series, signal = state.source.series, state.source.signal
    if series.unit != "s" or not (signal is None or isinstance(signal, Heartbeat | MainsHum)):
        return None

    def find() -> Hum | None:
        return find_hum(series.to_regular(shown_values(state)), series.fs or 1.0)

    try:
        return state.results.get("hum before", state.display.channel, find, quietly=True)
    except FilterError:  # too few values
        return None
