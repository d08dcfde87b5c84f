"""Settings as the sources give them: the 1998 smoothness, the notch paper's c, and a Gaussian's sigma."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..._errors import FilterError
from ...stages import (
    SIGMA_TIMES_CUTOFF,
    WIDTH_PER_C,
    ExponentialAverage,
    Gaussian,
    Parameter,
    SechNotch,
    Tanh,
    half_width_from_smoothness,
    smoothness_from_half_width,
)


@dataclass(frozen=True)
class PaperUnit:
    """Another way to give one of a stage's settings."""

    offer: str  # the label of the tick box that turns it on
    parameter: Parameter  # takes the place of the stage's own of that name
    shown: Callable[[Any], Any]  # from the stage to the value in this unit
    stored: Callable[[Any, dict[str, Any], Any], Any]  # from the stage, its typed settings and that value to its own


def _sigma_or_cutoff(value: float) -> float:
    if value <= 0:
        raise FilterError("Sigma must be above zero.", parameter="cutoff")
    return SIGMA_TIMES_CUTOFF / value


_plain = partial(Parameter, unit=" ")  # a blank unit marks a number that is not a frequency

PAPER_UNITS: dict[type, PaperUnit] = {
    Tanh: PaperUnit(
        "Give the width as the 1998 smoothness",
        _plain(
            name="half_width",
            label="Smoothness",
            kind="half_width",
            minimum=0.005,
            maximum=1,
            help="The 1998 paper's a: the half-width is 4a/π times the cutoff, or times a band's width.",
        ),
        lambda stage: smoothness_from_half_width(stage.band, stage.cutoff, stage.half_width),
        lambda stage, typed, a: half_width_from_smoothness(stage.band, typed.get("cutoff", stage.cutoff), a),
    ),
    SechNotch: PaperUnit(
        "Give the width as the paper's c",
        _plain(name="width", label="c", kind="width", help="The paper's c: the width is 0.26687 c."),
        lambda stage: stage.width / WIDTH_PER_C,
        lambda stage, typed, c: c * WIDTH_PER_C,
    ),
    ExponentialAverage: PaperUnit(
        "Give the cutoff instead of the time constant",
        Parameter(name="time_constant", label="Cutoff", kind="frequency", help="Where the gain is about 3 dB down."),
        lambda stage: stage.cutoff,
        lambda stage, typed, cutoff: ExponentialAverage(cutoff=cutoff).time_constant,
    ),
    Gaussian: PaperUnit(
        "Give sigma instead of the cutoff",
        _plain(
            name="cutoff", label="Sigma", kind="number", help="The standard deviation, in the unit of the data's axis."
        ),
        lambda stage: _sigma_or_cutoff(stage.cutoffs[0]),
        lambda stage, typed, sigma: _sigma_or_cutoff(sigma),
    ),
}


def paper_unit(stage: Any) -> PaperUnit | None:
    if isinstance(stage, Gaussian) and len(stage.cutoffs) > 1:
        return None  # a band has two cutoffs, and so no one sigma
    return PAPER_UNITS.get(type(stage))
