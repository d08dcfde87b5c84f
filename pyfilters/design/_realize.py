"""Turn a chain of stages into weights and sections, within limits that keep any link quick to open."""

import math
from collections.abc import Sequence

import numpy as np

from .._errors import DesignError
from .._limits import MAX_ORDER, MAX_WEIGHTS
from .._progress import report_progress
from .._warnings import warn
from ..filtering import Part, Realized, blamed_on
from ..stages import (
    CustomStage,
    Operation,
    Rate,
    Recursion,
    SeriesStage,
    Weights,
    landmarks,
    named_channels,
    places_for,
)
from ._precision import rounded

_MAX_SECTIONS = 4 * MAX_ORDER
_MAX_GAIN = 1e100  # leaves room under overflow for the data's own size


def realize_stages(
    stages: Sequence[SeriesStage], rate: Rate, *, route: str, precision: str | int | None, real_time: bool = False
) -> tuple[Realized, ...]:
    """Each stage that is not muted, with what it is at this rate. An error carries the index of its stage."""
    realized: list[Realized] = []
    effort = 0.0  # as a share of the work that one design may take
    gain = 1.0
    chains = {places_for(stages, name) for name in [None, *named_channels(stages)]}
    for index, stage in enumerate(stages):
        if stage.muted:
            continue
        if realized:
            report_progress("Designing", index / len(stages))
        with blamed_on(index):
            effort += stage.effort(rate.fs)
            if effort > 1:
                raise DesignError(
                    f"This design needs {effort:.3g} times the work that one may take. Use fewer or wider notches, "
                    "or fewer stages that are optimised or use impulse invariance."
                )
            part = realize_stage(stage, rate, route=route, precision=precision, real_time=real_time)
            for earlier in realized:
                shared = any(index in chain and earlier.place in chain for chain in chains)
                _require_order(earlier, Realized(index, stage, part), rate, shared=shared)
            realized.append(Realized(index, stage, part))
            gain *= max(_peak_gain(part), 1)
            _require_room([each.part for each in realized], gain)
    return tuple(realized)


def realize_stage(
    stage: SeriesStage, rate: Rate, *, route: str, precision: str | int | None, real_time: bool = False
) -> Part:
    """What one stage is at a rate, with the design's route and rounding."""
    part = stage.realize(rate)
    if not isinstance(part, Part):
        raise DesignError(f"{stage.title} gives {type(part).__name__}, which is not a kind of filter that can be run.")
    if isinstance(part, Weights) and stage.trailing:
        part = Weights(part.taps, 0)
    elif isinstance(part, Weights) and route != "spectrum":
        part = Weights(part.taps, part.origin)
    if precision is not None and not isinstance(part, Operation):
        part = rounded(part, precision, keep_level=real_time)
    return part


def warn_of_fixed_coefficients(stages: Sequence[SeriesStage], designed: Rate, used: Rate) -> None:
    """Other stages are designed anew for another rate, but the user's own coefficients cannot be."""
    if any(isinstance(stage, CustomStage) and not stage.muted for stage in stages):
        warn(
            f"These coefficients were given for a sampling rate of {designed.text(designed.fs)}, and the data has "
            f"{used.text(used.fs)}. Every frequency of the filter moves in proportion."
        )


def result_rate(realized: Realized, fs: float) -> float:
    """The sampling rate of a stage's result."""
    return realized.part.new_rate(fs) if isinstance(realized.part, Operation) else fs


def _require_order(earlier: Realized, later: Realized, rate: Rate, *, shared: bool) -> None:
    """A stage that comes last has nothing after it in any channel, and gives all channels the same rate."""
    if not earlier.stage.comes_last:
        return
    if shared:
        remedy = "Apply each to its own channels." if later.stage.comes_last else "Move it to the end."
        raise DesignError(f"{earlier.stage.title} must be the last stage, and {later.stage.title} follows it. {remedy}")
    if later.stage.comes_last and not math.isclose(result_rate(earlier, rate.fs), result_rate(later, rate.fs)):
        setting = later.stage.parameters()[0]
        raise DesignError(
            f"Stages {earlier.place + 1} and {later.place + 1} would give the channels different times, and one table "
            f"cannot hold both. Give them the same “{setting.label}”.",
            parameter=setting.name,
        )


def _peak_gain(part: Part) -> float:
    if isinstance(part, Weights):
        return float(np.abs(part.taps).sum())
    if isinstance(part, Recursion) and part.stable:
        return float(np.nan_to_num(np.abs(part.response(landmarks(part.sos))).max(), nan=math.inf))
    return 1.0


def _require_room(parts: Sequence[Part], gain: float) -> None:
    weights = 1 + sum(len(part.taps) - 1 for part in parts if isinstance(part, Weights))
    sections = sum(len(part.sos) for part in parts if isinstance(part, Recursion))
    for count, limit, name in ((weights, MAX_WEIGHTS, "weights"), (sections, _MAX_SECTIONS, "second-order sections")):
        if count > limit:
            raise DesignError(
                f"The stages so far come to {count:,} {name}, and the limit is {limit:,}. Remove or simplify one."
            )
    if gain > _MAX_GAIN:
        raise DesignError(f"The stages so far have a gain of over {_MAX_GAIN:g}. Scale their coefficients down.")
