"""Each stage's form in real time, and for a stage that has none, what can stand in for it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from .._errors import DesignError
from ..filtering import Realized
from ..filtering.live import runs_live
from ..stages import (
    Butterworth,
    Despike,
    Envelope,
    ExponentialAverage,
    FourierMethod,
    HumCanceller,
    PoleZeroNotch,
    Rate,
    Reject,
    Resample,
    SeriesStage,
    Stage,
    Weights,
)

LIVE_ENDS = ("auto", "hold", "zero")

_TREND_SAMPLES = 1000  # the time constant of a high-pass that stands in for a fitted trend; a start, to be tuned
_ANTI_ALIAS = 0.4  # of a new rate
_SKIPPED = "A live filter skips what is missing, so it needs no substitute."
_ADVICE = {
    "aggregate": "The nearest is a running mean, which trails.",
    "fill": _SKIPPED,
    "shift": "The nearest is a Scale with an offset, or a high-pass.",
    "blank": "The nearest is Reject, with limits.",
    "keep": "A live filter takes every sample, so it needs no substitute.",
    "reject": "The nearest is Reject with limits alone.",
}


class Substitute(NamedTuple):
    """What a stage with no real-time form becomes: another ``stage``, or None if it is left out."""

    place: int
    stage: SeriesStage | None
    problem: str
    remedy: str


def causal_stages(
    stages: Sequence[SeriesStage], active: Sequence[Realized], rate: Rate
) -> tuple[list[SeriesStage], list[Substitute]]:
    """The stages as they run in real time, each in its own place, and those for which another stands or none."""
    chain, substitutes = list(stages), []
    for place, stage, part in active:
        live = stage if runs_live(part) else _live_form(stage, rate, has_weights=isinstance(part, Weights))
        if live is None:
            substitutes.append(_substitute(place, stage, rate))
            live = substitutes[-1].stage or replace(stage, muted=True)
        chain[place] = live
    return chain, substitutes


def require_live(active: Sequence[Realized], edges: str, *, keep_filled: bool) -> None:
    """Refuse a design that claims to be a real-time one, and is not."""
    remedy = "Make the design without real_time, and take its causal() form."
    for place, stage, part in active:
        if not runs_live(part):
            raise DesignError(f"Stage {place + 1} ({stage.title}) cannot run in real time. {remedy}", stage=place)
    if edges not in LIVE_ENDS:
        raise DesignError(f'In real time a record cannot start with edges="{edges}". {remedy}', parameter="edges")
    if keep_filled:
        raise DesignError(f"In real time no gap is filled. {remedy}", parameter="keep_filled")


def notch_like(stage: SeriesStage, fs: float, width: float | None = None) -> PoleZeroNotch | None:
    """A recursive notch at the same frequencies, as wide as ``width`` or else as usual."""
    frequencies = stage.band_and_cutoffs(fs)[1]
    if not frequencies:
        return None
    radius = PoleZeroNotch.suggest("bandstop", frequencies[:1], fs).radius
    if width is not None:
        radius = round(math.exp(-math.pi * width / fs), 9)
    return PoleZeroNotch(frequencies, radius, zero_phase=False)


def _live_form(stage: SeriesStage, rate: Rate, *, has_weights: bool) -> SeriesStage | None:
    """A recursive filter makes one pass, and weights and windows trail."""
    changes: dict[str, Any] = {"trailing": True}
    if getattr(stage, "zero_phase", False):
        changes = {"zero_phase": False}
    if getattr(stage, "centered", False):
        changes = {"zero_phase": False, "centered": False}
    live = replace(stage, **changes)
    if has_weights and isinstance(stage, Stage):  # they need not be designed again to be sure
        return live
    return live if runs_live(live.realize(rate)) else None


def _substitute(place: int, stage: SeriesStage, rate: Rate) -> Substitute:
    why = "refers to places in this record" if stage.type in ("keep", "blank", "shift") else "needs later samples"
    if stage.comes_last:
        why = "changes the rate"
    problem = f"Stage {place + 1} ({stage.title}) {why}, so it has no real-time form."
    other = _nearest(stage, rate.fs)
    if other is None:
        return Substitute(place, None, problem, _ADVICE.get(stage.type, "It has no substitute."))
    other = replace(other, channels=stage.channels)
    return Substitute(place, other, problem, f"Its nearest substitute is {other.title}: {other.describe(rate.unit)}.")


def _nearest(stage: SeriesStage, fs: float) -> SeriesStage | None:
    other: SeriesStage | None = None
    match stage:
        case FourierMethod():
            other = Butterworth(stage.band, stage.cutoff, zero_phase=False)
        case HumCanceller():
            other = notch_like(stage, fs)
        case Envelope():
            other = Envelope("rms", stage.length, trailing=True)
        case Resample() if stage.fs < fs:
            other = Butterworth("lowpass", _ANTI_ALIAS * stage.fs, zero_phase=False)
        case Reject() if (stage.below, stage.above) != (None, None):
            other = Reject(stage.below, stage.above)
        case Reject() if stage.leap is not None:
            other = Despike(2 * stage.longest + 1, floor=stage.leap / 2, trailing=True)
        case _ if stage.type in ("detrend", "baseline"):
            other = ExponentialAverage(float(f"{_TREND_SAMPLES / fs:.2g}"), band="highpass")
    return other
