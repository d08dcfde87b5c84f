"""What the page and the exports ask of a design that is to run in real time."""

from dataclasses import replace

from .._units import counted, spell_span
from ..filtering import Realized
from ..stages import Butterworth, Gaussian, Rate, SechNotch, SeriesStage, Tanh
from ._causal import Substitute, causal_stages, notch_like
from ._series import Design, realized_stages, runner_of

_GENTLE_ORDER = 2  # of a Butterworth: the least that still has a corner, and it hardly overshoots


def substitutes(design: Design) -> list[Substitute]:
    """The stages that have no real-time form, and what ``causal(substitute=True)`` does with each."""
    return causal_stages(design.stages, realized_stages(design), Rate(design.fs, design.unit))[1]


def for_real_time(design: Design) -> Design:
    """A design with the same purpose and little lag, for a suggestion. Its ``causal()`` form needs no substitute."""
    stages = [with_less_lag(stage, design.fs) or stage for stage in design.stages]
    replaced = {each.place: each.stage for each in substitutes(design)}
    chain = (replaced.get(place, stage) for place, stage in enumerate(stages))
    return replace(design, stages=[stage for stage in chain if stage is not None])


def with_less_lag(stage: SeriesStage, fs: float) -> SeriesStage | None:
    """A recursive filter in place of long weights, which lag by half their length. None for any other stage."""
    other: SeriesStage | None = None
    if isinstance(stage, SechNotch):
        other = notch_like(stage, fs, stage.width)
    elif isinstance(stage, Tanh | Gaussian):
        other = Butterworth(stage.band, stage.cutoff, _GENTLE_ORDER, zero_phase=False)
    return other and replace(other, channels=stage.channels, muted=stage.muted)


def active_parts(design: Design) -> tuple[Realized, ...]:
    """The stages that are not muted, each with what it is at the design's rate. All channels must share them."""
    return runner_of(design).chain


def sample_bits(design: Design) -> int | None:
    """The bits of the samples that a design runs on: 16 or 32, or None in floating point."""
    words = runner_of(design, "").treatment.words  # every channel has the same
    return words[0] if words else None


def lag_text(design: Design) -> str:
    """How late the pass band comes out, such as "12 ms" or "2.5 days"; in samples if the axis names no unit."""
    if design.unit is None:
        return counted(design.delay, "sample")
    return spell_span(design.delay / design.fs, design.unit, 3)
