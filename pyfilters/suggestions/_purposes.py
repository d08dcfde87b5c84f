"""The later suggestions. Each takes out something real, which only the user can know to be unwanted."""

import contextlib
import math
from collections.abc import Iterator

import numpy as np

from .._errors import FilterError
from ..stages import RunningMean, SechNotch, SeriesStage, Tanh
from ._channel import Channel
from ._cleaning import cleaning_stages
from ._cycles import PERIODS, Cycle, frequencies_of, spares
from ._drift import find_vibration
from ._record import two_digits
from ._suggestion import Suggestion

_NOTCH_WIDTH = 0.3  # of the cycle's frequency: wide enough for a cycle that differs from one turn to the next
_CYCLES_FOR_NOTCH = 18  # such a notch reaches over eight cycles from each end
_TIDE_CUTOFF, _TIDE_HALF_WIDTH = 0.6, 0.2  # cycles a day: the usual 40-hour low-pass, under 0.002 at the slowest tide
_MOSTLY_TREND = 0.9  # of the variance of the slow changes, that a straight line explains
_TITLES = {"year": "Take out the seasons", "day": "Take out the daily cycle", "tide": "Take out the tides"}
_CYCLE_NAMES = {"year": "A yearly cycle", "day": "A daily cycle", "tide": "The tide of 12.4 hours"}


def purposes(channel: Channel) -> list[Suggestion]:
    """Cycles, the strongest first, then vibration and drift. Each design begins with the repairs."""
    named = [cycle for cycle in channel.cycles if cycle.name]
    if any(cycle.name == "tide" for cycle in named):
        named = [cycle for cycle in named if cycle.name != "day"]  # the tides' filter takes that too
    offers = [_without_cycle(channel, cycle) for cycle in named]
    return [offer for offer in (*offers, _without_vibration(channel), _without_drift(channel)) if offer]


def own_stage(suggestion: Suggestion, channel: Channel) -> SeriesStage:
    """The stage that one of the ``purposes`` adds to the cleaning."""
    cleaning = (*channel.repair_stages(), *cleaning_stages(channel))
    return next((stage for stage in suggestion.design.stages if stage not in cleaning), suggestion.design.stages[-1])


def _without_cycle(channel: Channel, cycle: Cycle) -> Suggestion | None:
    record = channel.record
    swing = record.spell_value(math.sqrt(2 * cycle.variance * channel.spectrum.measured_share))
    for stage, how in _removers(channel, cycle):
        with contextlib.suppress(FilterError):  # too many weights at this rate
            gains = record.design([stage]).response(frequencies_of(channel.cycles) * record.fs)
            if spares(np.abs(gains)):
                reason = f"{_CYCLE_NAMES[cycle.name]} swings by ±{swing}. {how}"
                return Suggestion(_TITLES[cycle.name], reason, record.design([*channel.repair_stages(), stage]))
    return None


def _removers(channel: Channel, cycle: Cycle) -> Iterator[tuple[SeriesStage, str]]:
    """Stages that remove the cycle, the best first, each with a sentence on what it keeps."""
    record = channel.record
    frequency = record.physical(cycle.frequency)
    if cycle.name == "tide":
        daily = frequency * PERIODS["tide"] / PERIODS["day"]
        cutoff, half_width = (float(f"{daily * share:.9g}") for share in (_TIDE_CUTOFF, _TIDE_HALF_WIDTH))
        yield Tanh("lowpass", cutoff, half_width), "Changes slower than 40 hours stay."
        return
    lines = [frequency * harmonic for harmonic in cycle.harmonics]
    notch = SechNotch(lines, two_digits(_NOTCH_WIDTH * frequency)), "Slower and faster changes stay."
    mean = RunningMean(round(1 / cycle.frequency)), f"A running mean of one {cycle.name} removes it."
    if cycle.frequency * record.size >= _CYCLES_FOR_NOTCH:
        yield from (notch, mean)
    else:
        yield from (mean, notch)


def _without_vibration(channel: Channel) -> Suggestion | None:
    if not channel.steps or channel.smoothing:
        return None
    record = channel.record
    vibration = find_vibration(record, channel.spectrum, channel.cycles, channel.noise)
    if vibration is None or vibration.cutoff is None:
        return None
    size, cutoff = record.spell_rms(vibration.size**2), record.spell(vibration.cutoff)
    reason = f"Quick changes of {size} hide the levels; a Gaussian at {cutoff} cannot ring."
    return Suggestion("Keep only the slow changes", reason, record.design([*channel.repair_stages(), vibration.stage]))


def _without_drift(channel: Channel) -> Suggestion | None:
    record, drift = channel.record, channel.drift
    if drift is None:
        return None
    stages = cleaning_stages(channel)
    smoothing = channel.smoothing
    if smoothing and drift.cutoff and smoothing.cutoff < 2 * drift.cutoff:
        stages = channel.repair_stages()  # the two would leave less than an octave
    stages.insert(len(channel.repair_stages()), drift.stage)
    rise = channel.spectrum.line[1]
    moves = "rises" if rise > 0 else "falls"
    trend = f"The record {moves} by {record.spell_value(abs(rise))} in {record.spell_samples(record.size)}"
    if drift.cutoff is None:
        return Suggestion("Remove the trend", f"{trend}.", record.design(stages))
    where = "at periods over" if record.in_periods else "below"
    if channel.spectrum.line_variance > _MOSTLY_TREND * drift.size**2:
        reason = f"{trend}, but not in a straight line. All changes {where} {record.spell(drift.cutoff)} go."
        return Suggestion("Remove the trend", reason, record.design(stages))
    reason = f"Slow changes, {where} {record.spell(drift.cutoff)}, are {record.spell_rms(drift.size**2)}."
    return Suggestion("Remove the drift", reason, record.design(stages))
