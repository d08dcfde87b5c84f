"""The two checks that every writer shares.

What is written must read back as the result. ``check_held`` compares a result with what its format declares, and
``Losses`` watches the values as they are stored. Each loss is a warning that names a format without it.

What accompanies the samples must follow the chain, or go, or be named by ``left_behind``.
"""

from collections.abc import Container, Iterable

import numpy as np

from ..._arrays import Floats
from ..._units import counted, format_number
from ..._warnings import warn
from ...data import Grid, Series, listed, quoted
from .._loaded import Stack
from ._contract import Format, Holds
from ._results import start_date

PRECISION = 0.01  # of a channel's usual range, its central 80 %: coarser rounding is a loss

_BARE = ("", "counts")  # numbers that need no unit beside them
_PROBED = 2000  # values that show the usual range
_SCATTERED = np.arange(_PROBED) * (5**0.5 - 1) / 2 % 1  # by the golden ratio
_KEEPERS = {"series": "netCDF and CSV keep", "grid": "netCDF and GeoTIFF keep"}


def check_held(format: Format, result: Series | Grid) -> None:
    """Warn of the times, places and units that the format has no place for."""
    kept, is_own = result.origin.kept, format.key == result.origin.format
    needs: dict[Holds, str] = {}
    if isinstance(result, Grid):
        units = {result.value_unit}
        is_framed = format.key == "matrix" and result.layout.framed
        if result.spacing is not None and not is_framed and not is_own:
            needs[Holds.STEPS] = "the coordinates"
        if getattr(kept, "has_projection", False) and not is_own:
            warn(f"The projection is not carried over to {format.title}. A copy like the original keeps it.")
    else:
        units = set(result.channel_units.values())
        if result.fs is not None and (not is_own or result.origin.resampled):
            needs[Holds.STEPS] = "the sampling rate"
        if start_date(result) is not None:
            needs[Holds.DATES] = "the date"
            if Holds.DATES in format.holds and _follows_the_calendar(result):
                needs[Holds.CALENDAR] = "the true lengths of months and years"
        elif result.time[0]:
            needs[Holds.START] = f"the start at {format_number(float(result.time[0]))} {result.unit or ''}".rstrip()
    if named := sorted(units.difference(_BARE)):
        needs[Holds.UNITS] = f"the unit ({listed(named, 3)})"
    cannot_hold(format.title, *(what for need, what in needs.items() if need not in format.holds))


def _follows_the_calendar(series: Series) -> bool:
    """Whether samples that count as even lie whole days more or less apart."""
    if series.dates is None or not series.regular or series.dates.size < 2:
        return False
    return bool(np.ptp(np.diff(series.dates[:_PROBED])) >= np.timedelta64(1, "D"))


def cannot_hold(title: str, *things: str) -> None:
    """Warn that a format has no place for some things, such as "the date"."""
    if things:
        warn(f"{title} has no place for {' or '.join(things)}. netCDF keeps {'them' if things[1:] else 'it'}.")


def left_behind(names: Iterable[str], fate: str) -> None:
    """Name what accompanies the samples and could not follow the chain. ``fate`` says what became of it."""
    if shown := list(map(quoted, names)):
        warn(f"{fate}: {listed(shown, 4)}.")


def name_unfiltered(stack: Stack | None, filtered: Container[str]) -> None:
    """Name the maps that a copy holds beside the results, since they would pass for results too."""
    if stack is not None:
        left_behind((name for name in stack.layers if name not in filtered), "Not filtered, and copied as they were")


def history(data: Series | Grid, channel: str | None = None) -> str:
    """What was done to a channel, or to any, in one line for the format's own place; empty if nothing is known."""
    stages = []
    for stage in data.origin.history_of(channel):
        only = "" if channel or stage.channels is None else f" on {listed(list(stage.channels), 4)}"
        stages.append(stage.text + only)
    return f"pyfilters: {', then '.join(stages)}" if stages else ""


class Losses:
    """What storing costs the values of one file. ``report`` says it once for all channels."""

    def __init__(self, title: str, kind: str = "series") -> None:
        self._title, self._keepers = title, _KEEPERS[kind]
        self._missing, self._filling = 0, ""
        self._coarse: dict[str, tuple[float, float]] = {}

    def bridged(self, values: Floats) -> Floats:
        """The values with straight lines across their gaps."""
        present = np.isfinite(values)
        if present.all():
            return values
        self._count(values.size - np.count_nonzero(present), "became straight lines")
        if not present.any():
            return np.zeros_like(values)
        return np.interp(np.arange(values.size), np.flatnonzero(present), values[present])

    def silenced(self, values: Floats, called: str) -> Floats:
        """The values with zeros in their gaps, which the field knows as ``called``."""
        present = np.isfinite(values)
        if present.all():
            return values
        self._count(values.size - np.count_nonzero(present), f"became {called}")
        return np.where(present, values, 0.0)

    def round_to(self, step: float, name: str, values: Floats) -> None:
        """Note that a channel is stored in steps of this size."""
        usual = usual_range(values)
        if step / 2 > PRECISION * usual > 0:
            self._coarse[name] = step, usual

    def round_to_single(self, name: str, values: Floats) -> None:
        """Note that a channel is stored in 32-bit floats, whose steps are coarse on a large offset."""
        self.round_to(single_step(values), name, values)

    def report(self) -> None:
        if self._missing:
            samples = counted(self._missing, "missing sample")
            warn(f"{self._title} cannot mark gaps, so {samples} {self._filling}. {self._keepers} gaps.")
        if self._coarse:
            step, usual = (format_number(size, 2) for size in next(iter(self._coarse.values())))
            warn(
                f"{self._title} rounds {listed(list(map(quoted, self._coarse)), 3)} coarsely: to steps of {step}, "
                f"where most values lie within {usual} of each other. {self._keepers} every digit."
            )

    def _count(self, missing: int | np.integer, filling: str) -> None:
        self._missing += int(missing)
        self._filling = filling


def usual_range(values: Floats) -> float:
    """The width of the central 80 % of the values, which a few wild ones do not stretch."""
    known = _probe(values)
    return float(known[-1 - known.size // 10] - known[known.size // 10]) if known.size else 0.0


def single_step(values: Floats) -> float:
    """The distance between neighbouring 32-bit floats at the middle value."""
    known = _probe(values)
    return float(np.finfo(np.float32).eps * abs(known[known.size // 2])) if known.size else 0.0


def _probe(values: Floats) -> Floats:
    """Some of the known values, sorted. An even stride could meet a cycle at the same phase every time."""
    probe = values.ravel() if values.size <= _PROBED else values.flat[(_SCATTERED * values.size).astype(np.intp)]
    return np.sort(probe[np.isfinite(probe)])
