"""The findings that have a place in a channel, from the gross to the fine, each with its remedy."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from .._arrays import Flags, Floats, Indices
from .._units import counted
from .._warnings import held_back
from ..analysis import spell_span
from ..data import Series
from ..design import Design
from ..filtering import Runs
from ..stages import Axis, Blank, Reject, Rejecter, SeriesStage, Shift, measured_jump
from ._finding import NOUNS, Finding, Kind
from ._gross import find_gross, find_jumps, kinds_of
from ._quantities import is_switched
from ._readings import FLANK, Readings, marking, over_each, runs_of
from ._record import FEWEST_VALUES, hertz_of, sampling_of, spell_value, varies
from ._shapes import find_clipping
from ._spikes import find_spikes


@dataclass(eq=False)
class Faults:
    """Looks at one channel. ``values`` is what the sure remedies so far leave of it, so that no fault hides another.

    With ``portable``, a remedy must do the same to the bare values as to the series, so it can name no date.
    """

    series: Series
    name: str
    portable: bool = False
    findings: list[Finding] = field(default_factory=list)
    values: Floats = field(init=False)

    def __post_init__(self) -> None:
        self.values = self.series.channels[self.name]

    @cached_property
    def readings(self) -> Readings:
        return Readings.of(self.values, hertz_of(*sampling_of(self.series)))

    def release(self) -> None:
        """Free the working arrays, which for all the channels of a long record would be several times its size."""
        vars(self).pop("readings", None)

    @property
    def can_be_judged(self) -> bool:
        return self.readings.size >= FEWEST_VALUES and varies(self.readings.values)

    def look(self) -> None:
        """A direction has no extremes and may swing at once, so it is not looked at."""
        if self.name in self.series.angles or not self.can_be_judged:
            return
        doubtful = self._look_for_gross()
        if not self.can_be_judged:
            return
        spikes = self.look_for_spikes()
        self._point_out(doubtful, spikes)
        self._look_for_jumps()
        self._look_for_clipping()

    def _look_for_gross(self) -> list[tuple[Kind, Runs]]:
        """Returns the stretches that could be real, by their places in the channel."""
        readings = self.readings
        bad, doubtful = find_gross(readings, switched=self._is_switched)
        removed = np.zeros(readings.size, bool)
        for kind, runs in _by_kind(readings, bad, "garbage"):
            remedy = self._rule_for(runs) or self._blank(readings.places[runs.starts], readings.places[runs.stops - 1])
            text = f"{_stretches(runs.starts.size)}: {self._held(kind, runs)}, {self._lasting(runs)}."
            self._add(kind, runs, text, remedy, sure=remedy is not None)
            removed |= marking(runs, readings.size) & (remedy is not None)
        if removed.any():
            values = self.values.copy()
            values[readings.places[removed]] = np.nan
            self._take(values)
        return _by_kind(self.readings, doubtful[~removed], "excursion")

    def _point_out(self, doubtful: list[tuple[Kind, Runs]], spikes: Finding | None) -> None:
        spike_times = np.array([first for first, _ in spikes.spans] if spikes else [])
        for kind, found in doubtful:
            first, last = self.series.time[self.readings.places[[found.starts, found.stops - 1]]]
            has_spike = np.searchsorted(spike_times, first) < np.searchsorted(spike_times, last, "right")
            runs = found[~(has_spike & (found.lengths <= FLANK))]
            if not runs.starts.size:
                continue
            if kind == "stuck":
                text = f"{counted(runs.starts.size, 'run')} of one value, {self._lasting(runs)}."
                text += " It may be stuck, or at rest."
            else:
                values = self.readings.values[runs.positions()]
                furthest = self._spell(values[np.argmax(np.abs(values - self.readings.level))], 3)
                text = f"{counted(runs.starts.size, 'excursion')}, as far as {furthest}. {_may_be_real(runs)}"
            places = self.readings.places
            self._add(kind, runs, text, self._blank(places[runs.starts], places[runs.stops - 1]), sure=False)

    def look_for_spikes(self, after: SeriesStage | None = None) -> Finding | None:
        """The spikes are what their remedy changes, so that their count is the same wherever it is told.

        ``after`` is a stage to run first, if there is hum that hides them.
        """
        values = self.values if after is None else self._applied(after, self.values)
        readings = self.readings if after is None else Readings.of(values, self.readings.hertz)
        spikes = find_spikes(readings)
        if spikes is None:
            return None
        if self._is_switched and readings.is_slow:  # a kettle may boil within one reading
            spikes = replace(spikes, sure=False)
        mended = self._applied(spikes.stage, values)
        changes = np.abs(mended - values)[readings.places]
        runs = runs_of(changes > 0)
        if after is not None and runs.starts.size:  # under hum, a spike that was replaced can still stand out
            replaced = (self.values != self.series.channels[self.name])[readings.places[runs.positions()]]
            runs = runs[~over_each(runs, np.logical_or, replaced)]
        count = runs.starts.size
        if not count or (after is not None and not spikes.sure):
            return None
        text = f"{counted(count, 'spike')} of {'up to ' * (count > 1)}{self._spell(changes.max())}"
        text += " under the hum." if after is not None else "." if spikes.sure else f". {_may_be_real(runs)}"
        self._add("spike", runs, text, spikes.stage, sure=spikes.sure)
        if spikes.sure:
            self._take(mended)
        return self.findings[-1]

    def _look_for_jumps(self) -> None:
        pointed_out = [span for finding in self.findings if not finding.sure for span in finding.spans]
        for at in find_jumps(self.readings).tolist():
            before, after = self.series.time[self.readings.places[at - 1 : at + 1]]
            if any((start == after or stop == before) and start < stop for start, stop in pointed_out):
                continue  # it is only the edge of an excursion
            position = self._axis.position(self.series.time[self.readings.places[at]])
            where = (
                f"on {position.partition('T')[0]}"
                if isinstance(position, str)
                else f"at {position:g} {self.series.unit or ''}".strip()
            )
            size = measured_jump(self.readings.values, at)  # as the remedy measures it
            text = f"A jump of {self._spell(size)} {where}. It may be real, or the sensor may have moved."
            remedy = None if self.portable else Shift(position)
            self._add("jump", Runs(np.array([at]), np.array([at + 1])), text, remedy, sure=False)

    def _look_for_clipping(self) -> None:
        if levels := find_clipping(self.readings.values):
            clipped = np.isin(self.readings.values, levels)
            at = " and ".join(self._spell(level, 4) for level in levels)
            text = f"{counted(np.count_nonzero(clipped), 'sample')} are clipped at {at}."
            self._add("clipping", runs_of(clipped), text, None, sure=False)

    def _rule_for(self, runs: Runs) -> Reject | None:
        """The simplest rule that rejects just these samples. Unlike their places, it holds for the next file too."""
        readings = self.readings
        marked = marking(runs, readings.size)
        bad, good = readings.values[marked], readings.values[~marked]
        low, high = bad[bad < readings.level], bad[bad > readings.level]
        rules = []
        if low.max(initial=-np.inf) < good.min() and high.min(initial=np.inf) > good.max():
            below = _round_between(low.max(), good.min()) if low.size else None
            rules.append(Reject(below, _round_between(high.min(), good.max()) if high.size else None))
        if runs.lengths.min() > 1:
            rules.append(Reject(stuck=int(runs.lengths.min())))
        for rule in rules:
            if np.array_equal(Rejecter(rule).failing(readings.values), marked):
                return rule
        return None

    def _blank(self, firsts: Indices, lasts: Indices) -> Blank | None:
        time = self.series.time
        spans = zip(time[firsts].tolist(), time[lasts].tolist(), strict=True)
        if not self.portable:
            return Blank(tuple((self._axis.position(first), self._axis.position(last)) for first, last in spans))
        return Blank(tuple(spans)) if self.series.regular and time[0] == 0 else None

    def _held(self, kind: Kind, runs: Runs) -> str:
        values = self.readings.values[runs.positions()]
        low, high = (self._spell(value, 5 if kind == "impossible" else 3) for value in (values.min(), values.max()))
        if low != high:
            return f"values from {low} to {high}"
        return {"dropout": "dropouts to", "impossible": "the impossible value"}.get(kind, "stuck at") + f" {low}"

    def _lasting(self, runs: Runs) -> str:
        places = self.readings.places
        fs, unit = sampling_of(self.series)
        longest = float(np.max(places[runs.stops - 1] - places[runs.starts]) + 1) / fs
        return f"for {'up to ' * (runs.starts.size > 1)}{spell_span(longest, unit)}"

    def _add(self, kind: Kind, runs: Runs, text: str, remedy: SeriesStage | None, *, sure: bool) -> None:
        ends = self.series.time[self.readings.places[np.stack([runs.starts, runs.stops - 1], axis=1)]]
        spans = tuple((first, last) for first, last in ends.tolist())
        self.findings.append(Finding(self.name, kind, spans, text, remedy, sure))

    def _take(self, values: Floats) -> None:
        self.values = values
        self.release()

    def _applied(self, stage: SeriesStage, values: Floats) -> Floats:
        fs, unit = sampling_of(self.series)
        series = replace(self.series, channels={self.name: values}, fs=fs, unit=unit)
        with held_back():  # the user hears of any doubt when the remedy is applied
            return Design([stage], fs, unit).apply_series(series)[self.name]

    def _spell(self, value: float, digits: int = 2) -> str:
        return spell_value(float(value), self.series.channel_units.get(self.name, ""), digits)

    @property
    def _is_switched(self) -> bool:
        return is_switched(self.name, self.series.channel_units.get(self.name, ""))

    @cached_property
    def _axis(self) -> Axis:
        return Axis(self.series)


def _by_kind(readings: Readings, marked: Flags, otherwise: Kind) -> list[tuple[Kind, Runs]]:
    runs = runs_of(marked)
    if not runs.starts.size:
        return []
    kinds = np.array(kinds_of(readings, runs, otherwise))
    return [(kind, runs[kinds == kind]) for kind in NOUNS if kind in kinds]


def _stretches(count: int) -> str:
    return "1 bad stretch" if count == 1 else f"{count:,} bad stretches"


def _may_be_real(runs: Runs) -> str:
    return "It may be real." if runs.starts.size == 1 else "They may be real."


def _round_between(bad: float, good: float) -> float:
    """The number with fewest digits that is about midway."""
    middle = (bad + good) / 2
    rounded = (float(f"{middle:.{digits}g}") for digits in range(1, 18))
    return next(number for number in rounded if abs(number - middle) <= abs(good - bad) / 4)
