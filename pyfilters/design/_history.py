"""A result remembers the stages that made it, so that its file can say so."""

from collections.abc import Iterable
from dataclasses import replace

from .._units import conversion
from ..data import Applied, Grid, Series, Units
from ..stages import SeriesStage, Stage
from ..stages.grid import AlongTime, BaseGridStage


def with_history(result: Series, stages: Iterable[SeriesStage], fs: float, unit: str | None) -> Series:
    """The result of these stages, which ran at ``fs`` samples per ``unit``."""
    history = tuple(_applied(stage, fs, unit, result) for stage in stages if not stage.muted)
    return replace(result, origin=replace(result.origin, history=result.origin.history + history))


def _applied(stage: SeriesStage, fs: float, unit: str | None, result: Series) -> Applied:
    text, channels = stage.describe(unit), getattr(stage, "channels", None)
    if not isinstance(stage, Stage) or stage.unit_power:
        return Applied(text, channels=channels, statistic=getattr(stage, "statistic", ""))
    band, cutoffs = stage.band_and_cutoffs(fs)
    scale = conversion(result.unit, unit) or 1.0
    is_notch = hasattr(stage, "frequencies") and band == "bandstop"
    return Applied(text, "notch" if is_notch else band, tuple(scale * cutoff for cutoff in cutoffs), channels)


def grid_with_history(result: Grid, stages: Iterable[BaseGridStage], units: Units) -> Grid:
    """The result of these stages, whose settings are in ``units``."""
    history = list(result.origin.history)
    for stage in stages:
        text = stage.describe(units[0] if units[0] == units[1] else units)
        if isinstance(stage, AlongTime) and hasattr(stage, "band"):
            band, cutoffs = stage.band_and_cutoffs()
            scale = conversion(result.units[1], units[1]) or 1.0
            history.append(Applied(text, band, tuple(scale * cutoff for cutoff in cutoffs)))
        else:
            history.append(Applied(text, new_name="" if stage.result_unit("", units) is None else stage.title))
    return replace(result, origin=replace(result.origin, history=tuple(history)))
