"""Turn a chain of stages into weights and sections, within the limits of the whole chain."""

from collections.abc import Sequence

from .._errors import DesignError, FilterError
from .._limits import MAX_ORDER, MAX_WEIGHTS
from .._progress import report_progress
from ..stages._base import Stage
from ..stages._rate import Rate
from ..stages._realization import Realization, Recursion, Weights
from ._precision import rounded

_MAX_SECTIONS = 4 * MAX_ORDER


def realize_stages(
    stages: Sequence[Stage], rate: Rate, *, route: str, precision: str | int | None
) -> tuple[Realization, ...]:
    """The realization of each stage that is not muted. An error carries the index of its stage."""
    parts: list[Realization] = []
    for index, stage in enumerate(stages):
        if stage.muted:
            continue
        if parts:
            report_progress("Designing", index / len(stages))
        try:
            part = stage.realize(rate)
            if isinstance(part, Weights) and route != "spectrum":
                part = Weights(part.taps, part.origin)
            parts.append(part if precision is None else rounded(part, precision))
            _require_room(parts)
        except FilterError as error:
            error.stage = index
            raise
    return tuple(parts)


def _require_room(parts: Sequence[Realization]) -> None:
    weights = 1 + sum(len(part.taps) - 1 for part in parts if isinstance(part, Weights))
    sections = sum(len(part.sos) for part in parts if isinstance(part, Recursion))
    for count, limit, name in ((weights, MAX_WEIGHTS, "weights"), (sections, _MAX_SECTIONS, "second-order sections")):
        if count > limit:
            raise DesignError(
                f"The stages so far come to {count:,} {name}, and the limit is {limit:,}. Remove or simplify one."
            )
