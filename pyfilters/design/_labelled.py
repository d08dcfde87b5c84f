"""A design on the objects of pandas and xarray, which become a Series and come back with their labels."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Protocol

from .._units import conversion, format_frequency
from .._warnings import warn
from ..data import Series, at_rate
from ..stages import SeriesStage

_SAME_RATE = 0.01  # the mean rate of jittered stamps is that far from the nominal one


class _Design(Protocol):
    @property
    def stages(self) -> Sequence[SeriesStage]: ...
    @property
    def fs(self) -> float: ...
    @property
    def unit(self) -> str | None: ...
    def filter(self, data: Series) -> Any: ...
    def result_unit(self, unit: str) -> str: ...


def filter_labelled(design: Any, data: Any, dim: Any = None, channels: Iterable[str] | None = None) -> Any:
    """What ``Design.filter`` returns for an object of pandas or xarray."""
    from ..data.labelled import Outcome, read_labelled  # an array needs none of the reader

    if not data.size if hasattr(data, "size") else not all(data.sizes.values()):
        return data.copy()
    names = [channels] if isinstance(channels, str) else list(channels or ()) or None
    labelled = read_labelled(data, dim, channels=names)
    if labelled.only_counts:
        labelled = replace(labelled, series=at_rate(labelled.series, design.fs, design.unit))
    result = design.filter(labelled.series)
    transforms = {name for name in result.channels if design.for_channel(name).result_unit("V") != "V"}
    _warn_of_other_rate(design, labelled.series, transforms=bool(transforms))
    return labelled.restore(Outcome(result, transforms.__contains__))


def _warn_of_other_rate(design: _Design, series: Series, *, transforms: bool) -> None:
    """An object has no notes, so a rate or a unit that is not the design's own is told as a warning."""
    assert series.fs is not None
    factor = conversion(series.unit, design.unit) or 1.0
    in_samples = design.unit is None and not transforms and all(one.rescaled(2) == one for one in design.stages)
    if not in_samples and not math.isclose(series.fs, design.fs * factor, rel_tol=_SAME_RATE):
        warn(
            f"The data are sampled at {format_frequency(series.fs, series.unit)}, and the design was made for "
            f"{format_frequency(design.fs, design.unit)}. It was made anew at the data's rate."
        )
    if transforms and factor != 1:
        warn(f"The data's axis is in {series.unit}, so the result is in terms of that unit and not of {design.unit}.")
