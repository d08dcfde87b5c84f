"""Filters for series in the chain of a gather, where they run along each trace."""

import dataclasses
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, ClassVar, Self

import numpy as np

from ..._arrays import Complexes, Floats
from ..._errors import DesignError
from ..._units import SECONDS
from ...data import Spacing, Units, checked_spacing, checked_units
from .._bands import as_tuple
from .._base import Stage
from .._rate import Rate
from .._realization import Realization
from .._registry import STAGE_TYPES
from ._base import BaseGridStage
from ._multipliers import Gains, Multiplier, PlaneGain

_SETTINGS_IN_HERTZ = ("cutoff", "frequencies")


@dataclass(frozen=True)
class AlongTime(BaseGridStage):
    """Stands for a filter of one ``family`` for series, with the same settings and the same key in a document."""

    family: ClassVar[type[Stage]]
    since_version = 3

    def __post_init__(self) -> None:
        checked = self.on_traces
        vars(self).update({name: getattr(checked, name) for name in self.__dataclass_fields__ if name in vars(self)})

    def __repr__(self) -> str:
        return repr(self.on_traces)

    def __reduce__(self) -> tuple[Any, ...]:
        return along_time, (self.on_traces,)

    @property
    def on_traces(self) -> Stage:
        """The filter as a design for series holds it."""
        return self.family(**{field.name: getattr(self, field.name) for field in dataclasses.fields(self)})

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], spacing: float | Spacing) -> Self:
        return cls(**_settings(cls.family.suggest(band, cutoffs, 1 / checked_spacing(spacing)[1])))

    @classmethod
    def suits(cls, units: Units) -> bool:
        return units[1] in SECONDS and units[0] not in SECONDS

    def band_and_cutoffs(self) -> tuple[str, tuple[float, ...]]:
        cutoffs = next(getattr(self, name) for name in _SETTINGS_IN_HERTZ if hasattr(self, name))
        return getattr(self, "band", "bandstop"), tuple(sorted(as_tuple(cutoffs)))

    def cutoff_points(self) -> list[tuple[float, float]]:
        return [(0.0, cutoff) for cutoff in self.band_and_cutoffs()[1]]

    def edge_lines(self, nyquist: tuple[float, float]) -> list[Complexes]:
        across = np.array([-nyquist[0], nyquist[0]])
        return [across + sign * 1j * cutoff for _, cutoff in self.cutoff_points() for sign in (1, -1)]

    def realize(self, x: Rate, y: Rate) -> Multiplier:
        if not self.suits((x.unit, y.unit)):
            message = f"This filter runs along time, but y is in {y.unit or 'no unit'}. On a map, use one for grids."
            raise DesignError(message, parameter="unit")
        realization = self.on_traces.realize(y)
        return Multiplier(partial(_gain, realization), PlaneGain(float(realization.response(np.zeros(1))[0].real)))

    def formula(self) -> tuple[str, ...]:
        return self.on_traces.formula()

    def describe(self, unit: str | Units | None) -> str:
        return f"{self.on_traces.describe(checked_units(unit)[1])} along each trace"


def along_time(stage: Any) -> Any:
    """A filter for series as a stage for a gather. Anything that cannot be one is given back as it is."""
    family = along_time_types().get(stage.type) if isinstance(stage, Stage) else None
    if family is None or stage.channels or stage.trailing:
        return stage
    return family(**_settings(stage))


@cache
def along_time_types() -> dict[str, type[AlongTime]]:
    """A class for each family that is set in frequencies. They are made when a gather first needs them."""
    types = {}
    for key, family in STAGE_TYPES.items():
        own = [field for field in dataclasses.fields(family) if "parameter" in field.metadata]
        if not any(field.name in _SETTINGS_IN_HERTZ for field in own) or "custom" in family.purposes:
            continue
        fields = [
            (
                each.name,
                each.type,
                dataclasses.field(default=each.default, kw_only=each.kw_only, metadata=each.metadata),
            )
            for each in own
        ]
        words = {"type": key, "title": f"{family.title} (along time)".replace(") (", ", "), "advice": family.advice}
        shared = words | {"family": family, "purposes": family.purposes, "citation": family.citation}
        name = f"{family.__name__}AlongTime"
        types[key] = dataclasses.make_dataclass(
            name, fields, bases=(AlongTime,), namespace=shared, frozen=True, repr=False
        )
    return types


def _settings(stage: Stage) -> dict[str, Any]:
    return {each.name: getattr(stage, each.name) for each in stage.parameters()} | {"muted": stage.muted}


def _gain(realization: Realization, u: Floats, v: Floats) -> Gains:
    return realization.response(v) * np.ones_like(u)
