"""A design on the objects of pandas and xarray, which become a Series and come back with their labels."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Protocol, Self

from .._units import conversion, format_frequency
from .._warnings import warn
from ..data import Series, at_rate
from ..stages import SeriesStage

if TYPE_CHECKING:
    from ..data.labelled import Labelled

_SAME_RATE = 0.01  # the mean rate of jittered stamps is that far from the nominal one


class _Design(Protocol):
    @property
    def stages(self) -> Sequence[SeriesStage]: ...
    @property
    def fs(self) -> float: ...
    @property
    def unit(self) -> str | None: ...
    def filter(self, data: Any, *, channels: Iterable[str] | None = None) -> Any: ...
    def for_channel(self, name: str) -> Self: ...
    def result_unit(self, unit: str) -> str: ...


def filter_labelled(design: _Design, data: Any, dim: Any = None, channels: Iterable[str] | None = None) -> Any:
    """What ``Design.filter`` returns for an object of pandas or xarray."""
    from ..data.labelled import Outcome  # an array needs none of the reader

    if not all(data.shape if hasattr(type(data), "shape") else data.sizes.values()):
        return data.copy()
    labelled = read_for(design, data, dim, channels)
    series = labelled.series
    # A stage that names a column, or a variable, is for all the channels that it holds.
    named = {name for stage in design.stages for name in stage.channels or ()}
    members: dict[str, list[str]] = {}
    if named - set(series.channels) and named <= set(map(labelled.stem, series.channels)):
        for name in series.channels:
            members.setdefault(labelled.stem(name), []).append(name)
        parts = [design.for_channel(stem).filter(series, channels=names) for stem, names in members.items()]
        values = {name: one for part in parts for name, one in part.channels.items()}
        units = {name: one for part in parts for name, one in part.channel_units.items()}
        result = replace(parts[0], channels=values, channel_units=units)
    else:
        result = design.filter(series)

    def transformed(name: str) -> bool:
        return _transforms(design.for_channel(labelled.stem(name) if members else name))

    return labelled.restore(Outcome(result, transformed))


def read_for(design: _Design, data: Any, dim: Any, channels: Iterable[str] | None) -> "Labelled":
    """The series in an object. Labels that give no rate leave it to the design."""
    from ..data.fields import Overrules
    from ..data.labelled import read_labelled

    names = [channels] if isinstance(channels, str) else list(map(str, channels or ())) or None
    labelled = read_labelled(data, dim, Overrules(channels=names))
    if labelled.only_counts:
        return replace(labelled, series=at_rate(labelled.series, design.fs, design.unit))
    _warn_of_other_rate(design, labelled.series)
    return labelled


def _transforms(chain: _Design) -> bool:
    """Whether a plain chain gives another quantity, as a derivative does."""
    return chain.result_unit("V") != "V"


def _warn_of_other_rate(design: _Design, series: Series) -> None:
    """An object has no notes, so a rate or a unit that is not the design's own is told as a warning."""
    factor = conversion(series.unit, design.unit)
    if factor is None or series.fs is None:
        return  # the design refuses such data
    per_axis = any(one.result_unit("V", "s") != one.result_unit("V", "m") for one in design.stages if not one.muted)
    in_samples = design.unit is None and not per_axis and all(one.rescaled(2) == one for one in design.stages)
    if not in_samples and not math.isclose(series.fs, design.fs * factor, rel_tol=_SAME_RATE):
        warn(
            f"The data are sampled at {format_frequency(series.fs, series.unit)}, and the design was made for "
            f"{format_frequency(design.fs, design.unit)}. It was made anew at the data's rate."
        )
    if per_axis and factor != 1:
        warn(f"The data's axis is in {series.unit}, so the result is in terms of that unit and not of {design.unit}.")
