"""What a design did to one channel, measured and said in the data's own units.

The design gives only the names. Every figure comes from the values before and after, so a download can confirm it.
"""

from dataclasses import dataclass, replace

import numpy as np

from .._arrays import Floats
from .._errors import FilterError
from .._units import counted, spell_span
from ..data import Series
from ..design import Design, lag_text
from ..stages import Aggregate, HumCanceller, Scale, SeriesStage, own_samples
from ._hum import Hum, folded
from ._lines import Line, Spectra
from ._repairs import Repairs
from ._spectra import spectrum
from ._words import amount, amounts, band_phrase, capitalised, joined, spell_frequency

UNCHANGED = "The data are unchanged."

_NEW_QUANTITIES = ("envelope", "derivative", "integral")
_SLOW_PARTS = {"baseline": "baseline", "detrend": "trend"}
_STATISTICS = {"mean": "mean", "sum": "sum", "min": "least value", "max": "greatest value"}
_ROUND_OFF = 1e-12  # of the largest value
_GROWTH = 1.05  # a filter whose result, or whose residual, is this much larger than the data did more than remove
_LEAST_LAG = 0.5  # samples
_MOST_NAMED = 2
_FEWEST_FOR_LINES = 64  # samples; in fewer, a spectrum has no floor for a line to stand out of


def describe_effect(
    design: Design,
    series: Series,
    channel: str,
    after: Floats,
    *,
    hum: Hum | None = None,
    as_period: bool = False,
    repairs: Repairs | None = None,
    spectra: Spectra | None = None,
) -> str:
    """Say what happened to a channel: "12 spikes and 2 bad stretches removed. Hum of 0.11 mV at 50 Hz removed."

    ``design`` is the channel's own chain at its own rate, and ``after`` its result. ``hum`` is what was found in
    the channel before; no other line is called hum. ``repairs`` and ``spectra`` save measuring those again.
    """
    stages = [stage for stage in design.stages if not stage.muted]
    if not np.isfinite(after).any():
        return "No values are left."
    repairs = repairs or Repairs.of(design, series, channel)
    source_unit = series.channel_units.get(channel, "")
    unit = design.result_unit(source_unit)
    sentences = _repair_sentences(repairs, stages, source_unit, len(series.time))
    quantities = [stage.type for stage in stages if stage.type in _NEW_QUANTITIES]
    if stages[-1].comes_last:
        sentences.append(_new_times(design, stages[-1], repairs.values.size, after, unit))
    elif quantities:
        sentences.append(f"The result is the {quantities[-1]}, which runs from {_range(after, unit)}.")
    else:
        before = repairs.values
        for scale in (stage for stage in stages if isinstance(stage, Scale)):
            before, spectra = before * scale.gain + scale.offset, None
        change = _Change(design, before, after, unit, as_period, series.angles.get(channel))
        filters = [stage for stage in stages if not _repairs(stage) and not isinstance(stage, Scale)]
        if change.turn is None and (hum or any(change.tones(stage) for stage in filters)):
            stride = round((series.fs or design.fs) / design.fs)
            if spectra is None or design.resamples or stride > 1:
                spectra = _spectra(series, repairs.kept, before, after, stride)
            lines = change.lines(filters, hum, spectra)
            faulty = repairs.bad | repairs.replaced
            missed = any(map(change.tones, filters)) and not any(line.aimed_at for line in lines)
            if missed and faulty.any():  # the faults may have hidden what the notch aims at
                spectra = _spectra(series, repairs.kept, np.where(faulty, after, before), after, stride)
                lines = change.lines(filters, hum, spectra)
        else:
            lines = []
        sentences += change.sentences(filters, lines, alone=not (repairs.spikes or repairs.jumps))
        if dropped := np.count_nonzero(np.isfinite(before) & np.isnan(after) & ~repairs.bad & ~repairs.replaced):
            sentences.append(f"{counted(dropped, 'sample')} near ends or gaps left blank.")
        if before is not repairs.values:
            sentences.append(f"Scaled, the result runs from {_range(after, unit)}.")
    if design.delay >= _LEAST_LAG or design.real_time:
        sentences.append(f"Lag {lag_text(design)}.")
    return " ".join(sentences) or UNCHANGED


def _repairs(stage: SeriesStage) -> bool:
    """Whether a stage leaves good samples as they are, or only moves them all alike."""
    return stage.despikes or stage.purposes[0] == "repair"


def _repair_sentences(repairs: Repairs, stages: list[SeriesStage], unit: str, size: int) -> list[str]:
    sentences = []
    if repairs.values.size < size:
        sentences.append(f"{repairs.values.size:,} of {size:,} samples kept.")
    counts = {"spike": repairs.spikes, "bad stretch": repairs.bad_stretches}
    removed = [counted(count, noun) for noun, count in counts.items() if count]
    if len(repairs.jumps) > 1 or (repairs.jumps and any(isinstance(stage, Scale) for stage in stages)):
        removed.append(counted(len(repairs.jumps), "jump"))
    elif repairs.jumps:
        removed.append(f"a jump of {amount(repairs.jumps[0], unit)}")
    if removed:
        sentences.append(f"{capitalised(joined(removed))} removed.")
    if repairs.filled_gaps:
        sentences.append(f"{counted(repairs.filled_gaps, 'gap')} filled.")
    return sentences


def _new_times(design: Design, stage: SeriesStage, size: int, after: Floats, unit: str) -> str:
    if not isinstance(stage, Aggregate):
        step = spell_span(1 / design.output_fs, design.unit, 4)
        return f"{counted(size, 'sample')} became {after.size:,}, one every {step}."
    text = f"{counted(size, 'sample')} became {counted(after.size, _STATISTICS[stage.statistic])}, one per {stage.per}"
    return f"{text}, which total {amount(np.nansum(after), unit, 4)}." if stage.statistic == "sum" else f"{text}."


def _range(values: Floats, unit: str) -> str:
    return amounts(np.nanmin(values), np.nanmax(values), unit, 3)


def _spectra(series: Series, kept: slice, before: Floats, after: Floats, stride: int) -> Spectra | None:
    """None if there are too few values."""

    def measured(values: Floats) -> tuple[Floats, Floats]:
        if not series.regular:
            values = series.to_regular(
                np.pad(values, (kept.start, len(series.time) - kept.stop), constant_values=np.nan)
            )
        return spectrum(own_samples(values, stride), (series.fs or 1.0) / stride)

    try:
        return *measured(before), measured(after)[1]
    except FilterError:
        return None


def removal(before: Floats, after: Floats, unit: str, *, shifted: bool = False, turn: float | None = None) -> str:
    """What a filter did, after its name: "removed 0.12 mV RMS". ``turn`` is a whole circle, if the values are angles.

    Where the result is ``shifted`` in time, or has grown, its difference from the data is not something removed.
    """
    both = np.isfinite(before) & np.isfinite(after)
    if not both.all():
        before, after = before[both], after[both]
    if not before.size:
        return "left none of the samples"
    residual = before - after
    if turn:
        residual = (residual + turn / 2) % turn - turn / 2
        return f"turned the directions by {amount(np.sqrt(np.mean(residual**2)), unit)} RMS"
    offset, varying = float(residual.mean()), float(residual.std())
    round_off = _ROUND_OFF * max(before.max(), -before.min())
    if max(abs(offset), varying) <= round_off:
        return "changed nothing"
    if varying <= round_off:
        return f"removed an offset of {amount(offset, unit)}"
    spread, left = float(before.std()), float(after.std())
    if shifted or max(left, varying) > _GROWTH * spread:
        if amount(spread, unit) == amount(left, unit):
            return f"left the standard deviation at {amount(left, unit)}"
        return f"took the standard deviation from {amounts(spread, left, unit)}"
    if abs(offset) > varying:
        return f"removed an offset of {amount(offset, unit)}, and {_rms(varying, unit)} about it"
    return f"removed {_rms(np.hypot(offset, varying), unit)}"


def _rms(size: float, unit: str) -> str:
    return f"{amount(size, unit)} RMS" if unit else f"variations of {amount(size, unit)} (RMS)"


@dataclass(frozen=True, eq=False)
class _Change:
    """A channel before and after, at the same times and in the same unit."""

    design: Design
    before: Floats
    after: Floats
    unit: str
    as_period: bool
    turn: float | None

    def tones(self, stage: SeriesStage) -> tuple[float, ...]:
        """The frequencies that a notch or a canceller aims at."""
        if isinstance(stage, HumCanceller):
            return tuple(folded(stage.frequency * harmonic, self.design.fs) for harmonic in stage.harmonics)
        return stage.band_and_cutoffs(self.design.fs)[1] if stage.purposes == ("hum",) else ()

    def lines(self, filters: list[SeriesStage], hum: Hum | None, spectra: Spectra | None) -> list[Line]:
        """The lines that stood out before, strongest first: the hum's, and those at the notches."""
        if spectra is None or not np.isfinite(spectra[2]).all():
            return []
        aimed = [Line.near(tone, spectra) for stage in filters for tone in self.tones(stage)]
        found = {line.peak: line for line in aimed if line.stood_out}
        for line in (Line.near(frequency, spectra, is_hum=True) for frequency in (hum.lines if hum else ())):
            if line.stood_out:
                found[line.peak] = replace(line, aimed_at=any(other.peak == line.peak for other in aimed))
        return sorted(found.values(), key=lambda line: -line.before)

    def sentences(self, filters: list[SeriesStage], lines: list[Line], *, alone: bool) -> list[str]:
        """``alone`` is whether the filters made all of the difference between before and after."""
        sentences = []
        changed = [line for line in lines if line.changed] if filters else []
        notches = [stage for stage in filters if self.tones(stage)]
        if changed:
            sentences.append(self._fate(changed[0], sum(line.gone for line in changed[1:])))
        elif notches and not self.turn:
            aims = [tone for stage in notches for tone in self.tones(stage)]
            if not any(line.aimed_at for line in lines) and np.isfinite(self.before).sum() >= _FEWEST_FOR_LINES:
                sentences.append(f"Nothing stood out at {self._places(aims)}.")
        if filters and not (changed and notches == filters):
            sentences.append(self._in_all(filters, alone=alone, counts_lines=bool(changed)))
        left = [line for line in lines if not line.gone and line not in changed[:1]]
        if left := [line for line in left if (line.stands_out or not line.changed) and line.matters_beside(lines[0])]:
            strongest = max(left, key=lambda line: line.after)
            sentences.append(f"{self._line(strongest, strongest.after)} remains.")
        return sentences

    def _fate(self, line: Line, others_gone: int) -> str:
        if line.gone:
            others = f", and {counted(others_gone, 'weaker line')}" if others_gone else ""
            return f"{self._line(line, line.before)} removed{others}."
        way = "fell" if line.after < line.before else "rose"
        size = amounts(line.before, line.after, self.unit)
        return f"{'Hum' if line.is_hum else 'The cycle'} {self._at(line)} {way} from {size}."

    def _line(self, line: Line, amplitude: float) -> str:
        size = amount(amplitude, self.unit) if self.unit else f"amplitude {amount(amplitude, '')}"
        return f"{'Hum' if line.is_hum else 'A cycle'} of {size} {self._at(line)}"

    def _at(self, line: Line) -> str:
        return f"{'with a period of' if self.as_period else 'at'} {self._spell(line.frequency)}"

    def _in_all(self, filters: list[SeriesStage], *, alone: bool, counts_lines: bool) -> str:
        if alone and len(filters) == 1 and filters[0].type in _SLOW_PARTS and not self.turn:
            residual = self.before - self.after
            if np.nanmax(residual) - np.nanmin(residual) > _ROUND_OFF * np.nanmax(np.abs(self.before)):
                return f"A {_SLOW_PARTS[filters[0].type]} removed, which runs from {_range(residual, self.unit)}."
        names = list(dict.fromkeys(map(self._name, filters)))
        name = joined(names) if len(names) <= _MOST_NAMED else f"{len(filters)} filters"
        shifted = not self.design.zero_phase or any(stage.trailing for stage in filters)
        did = removal(self.before, self.after, self.unit, shifted=shifted, turn=self.turn)
        if not alone:
            return f"With {name}, the chain {did}."
        return f"In all, {name} {did}." if counts_lines else f"{capitalised(name)} {did}."

    def _name(self, stage: SeriesStage) -> str:
        if tones := self.tones(stage):
            return "the notch" if len(tones) == 1 else "the notches"
        if stage.type in _SLOW_PARTS:
            return f"the {_SLOW_PARTS[stage.type]} fit"
        band, cutoffs = stage.band_and_cutoffs(self.design.fs)
        if hasattr(stage, "cutoff") and cutoffs:
            return f"a {band_phrase(band, [self._spell(cutoff) for cutoff in cutoffs], self.as_period)}"
        return "smoothing" if band == "lowpass" and "smooth" in stage.purposes else "the filter"

    def _places(self, frequencies: list[float]) -> str:
        if len(frequencies) > _MOST_NAMED:
            return f"any of the {len(frequencies)} notches"
        return " or ".join(map(self._spell, frequencies))

    def _spell(self, frequency: float) -> str:
        return spell_frequency(frequency, self.design.unit, 3, self.as_period)
