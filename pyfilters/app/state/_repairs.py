"""What the chain repaired in the channel on show, counted once for the headline and the report."""

from functools import partial

from ..._errors import FilterError
from ...analysis import Findings, Repairs
from ._filtered import LONG_RECORD, replaced_samples, shown_design, shown_values, standard_errors
from ._state import State


def shown_repairs(state: State) -> Repairs | None:
    """None while the work waits, or if the chain cannot run."""
    design, channel = shown_design(state), state.display.channel
    replaced = replaced_samples(state, [channel])
    stages = [stage for stage in design.stages if not stage.muted]
    last = max((place for place, stage in enumerate(stages) if stage.cleans or stage.fills), default=-1)
    # Later stages change nothing here, so a drag on one of them costs no new count.
    inputs = (stages[: last + 1], design.fs, design.edges, design.real_time, channel)
    if not design.stable or state.results.waits("repairs", inputs, slow=shown_values(state).size > LONG_RECORD):
        return None
    count = partial(Repairs.of, design, state.source.series, channel, replaced[0] if replaced else None)
    try:
        return state.results.get("repairs", inputs, count, quietly=True)
    except FilterError:
        return None


def shown_findings(state: State) -> Findings:
    """What the plots have measured in the channel on show, for the report."""
    series, design, channel = state.source.series, shown_design(state), state.display.channel
    named = len(series.channels) > 1
    findings = Findings(channels=list(state.channels))
    if channel not in state.channels:
        return findings
    if repairs := shown_repairs(state):
        findings.add_repairs(design, {channel: repairs}, named=named)
    findings.add_angles(series)
    if any(design.reach) and (errors := standard_errors(state)) is not None:
        findings.add_errors(errors, design.result_unit(series.channel_units.get(channel, "")), channel if named else "")
    return findings
