"""Everything that is found in one channel. Each fault is taken out before the next is looked for.

What has a place is looked for at once. What takes a spectrum is worked out when it is first asked for.
"""

from functools import cached_property

import numpy as np

from .._units import format_number
from .._warnings import held_back
from ..analysis import Hum
from ..data import Series
from ..stages import Baseline, Median, SeriesStage
from ._cycles import Cycle, find_cycles, peaks_over_noise
from ._drift import Drift, find_drift
from ._faults import Faults
from ._finding import Finding
from ._hum import HumRemoval, hides_spikes, mains_in, plan_hum_removal
from ._noise import noise_floor, plateau_roughness, quiet_roughness, roughness
from ._record import LONGEST, Record
from ._shapes import baseline_under_peaks, has_pulses, has_steps
from ._smoothing import Smoothing, best_smoothing
from ._spectrum import Spectrum

_LEAST_NOISE = 1e-6  # of the variance; a filter's own errors, at the ends and from cutting its weights, are as large
_NEAR_ROUGHNESS = 0.8  # of the roughness: a floor that is lower has been lowered for the edges of steps
_LEAST_SIGNAL = 5.0  # standard errors by which the slow part of a record must exceed its noise
_PLAIN_NOISE = (0.04, 0.3)  # of the RMS: less does not show, and more may be the signal, as it is in a muscle's


class Channel:
    """One channel of a series. Its spectrum is judged on at most ``longest`` samples."""

    def __init__(self, series: Series, name: str, *, longest: int = LONGEST, portable: bool = False) -> None:
        self.name = name
        self._longest = longest
        self._faults = Faults(series, name, portable)
        self._faults.look()
        self._rests_at_zero = self._faults.can_be_judged and self._faults.readings.rests_at_zero
        self._faults.release()
        self.placed = list(self._faults.findings)
        self._with_hum = self._even_record()
        self.can_be_judged = self._with_hum is not None
        self.is_excerpt = self._with_hum is not None and self._with_hum.is_excerpt
        self.hum_findings: list[Finding] = []

    # Hum

    @cached_property
    def mains(self) -> Hum | None:
        return mains_in(self._with_hum) if self._with_hum else None

    @cached_property
    def hum(self) -> HumRemoval | None:
        """The removal that suits this channel alone."""
        return plan_hum_removal(self._record_with_hum, self._spectrum_with_hum, self.mains) if self.mains else None

    def remove_hum(self, removal: HumRemoval | None) -> None:
        """Take this remedy, which may be that of a like channel, and look for the spikes that the hum hid."""
        if removal is None or removal.is_signal or self.mains is None:
            return
        hum = self.mains
        height, harmonic, line = max(zip(hum.heights_db, hum.harmonics, hum.lines, strict=True))
        text = f"Hum {'that wanders around' if hum.wanders else 'at'} {format_number(hum.frequency, 3)} Hz"
        if harmonic > 1:
            text += f": its line at {format_number(line, 3)} Hz"
        text += f" stands {height:.0f} dB above the spectrum beside it."
        self.hum_findings = [Finding(self.name, "hum", (), text, removal.stage(), sure=True)]
        if hides_spikes(self._faults.readings, self.mains) and (
            spikes := self._faults.look_for_spikes(removal.stage())
        ):
            self.hum_findings.append(spikes)
        self._faults.release()

    @property
    def repairs(self) -> list[Finding]:
        """The sure findings but noise, in the order in which their remedies run."""
        return [finding for finding in (*self.placed, *self.hum_findings) if finding.sure]

    # What is left

    @cached_property
    def spectrum(self) -> Spectrum:
        """Without the sure faults and the hum."""
        if len(self.hum_findings) > 1:
            return Spectrum.of(self.record)
        return (
            self.hum.taken_from(self._spectrum_with_hum) if self.hum_findings and self.hum else self._spectrum_with_hum
        )

    @cached_property
    def record(self) -> Record:
        """Without the sure faults and the hum."""
        record = self._record_with_hum
        if len(self.hum_findings) > 1:
            record = self._even_record() or record
        elif self.hum_findings and self.hum:
            record = record.holding(self.spectrum.values())
        return record.after([finding.remedy for finding in self.repairs if finding.kind in ("spike", "hum")])

    @cached_property
    def cycles(self) -> list[Cycle]:
        return find_cycles(self.record, self.spectrum)

    @cached_property
    def steps(self) -> bool:
        return not self.record.is_angle and has_steps(self.record, self._roughness)

    @cached_property
    def pulses(self) -> bool:
        return not self.steps and has_pulses(self.record, self._roughness)

    @cached_property
    def noise(self) -> float:
        """The variance of the white noise: the floor of the spectrum, corrected where steps or pulses distort it."""
        noise = self._floor or 0.0
        if self.steps:  # their edges fill the spectrum, so only the plateaus show the noise
            noise = self._roughness if noise < _NEAR_ROUGHNESS * self._roughness else noise
            noise = min(noise, plateau_roughness(self.record))
        if self.pulses:
            noise = min(noise, quiet_roughness(self.record))
        return 0.0 if self._rests_at_zero else noise

    @cached_property
    def only_noise(self) -> bool:
        """Whether there is no frequency below which the record holds clearly more than its noise."""
        if not self.noise or self.cycles or self.steps or self.pulses:
            return False
        spectrum, bands = self.spectrum, self.spectrum.bands
        expected = self.noise * np.cumsum(bands.shares)
        excess = np.cumsum(bands.variances) + spectrum.line_variance - expected
        # Both the sum and the level of the noise are uncertain. Two values make one bin of a periodogram.
        bins = np.cumsum(bands.shares) * spectrum.count / 2
        errors = expected * np.sqrt(1 / bins + 4 / spectrum.count) + 2 * self.noise / spectrum.count
        return bool(np.all(excess < _LEAST_SIGNAL * errors))

    @cached_property
    def smoothing(self) -> Smoothing | None:
        if self._noise_share <= _LEAST_NOISE or self.only_noise:
            return None
        spared = self.cycles + peaks_over_noise(self.spectrum, self.noise)
        shapes = {"steps": self.steps, "pulses": self.pulses, "white": bool(self._floor)}
        with held_back():  # of the filters that are only tried
            return best_smoothing(self.record, self.spectrum, self.noise, spared, **shapes)

    @cached_property
    def drift(self) -> Drift | None:
        if self.steps or self.pulses or self.record.is_angle:  # those rest on their baseline, and a direction has none
            return None
        record = self.record.after([self.smoothing.stage] if self.smoothing else [])
        return find_drift(record, self.spectrum, self.cycles)

    @cached_property
    def baseline_finding(self) -> Finding | None:
        found = baseline_under_peaks(self._faults.readings) if self.can_be_judged else None
        self._faults.release()
        if found is None or self.record.is_angle:
            return None
        text = f"The peaks stand on a baseline that varies by {self.record.spell_value(found)}."
        return Finding(self.name, "baseline", (), text, Baseline(), sure=False)

    @property
    def may_be_smoothed_unasked(self) -> bool:
        """In a slow record, or one of unknown rate, what changes from sample to sample may be weather or trade."""
        return self._with_hum is not None and not self._with_hum.in_periods

    @cached_property
    def noise_finding(self) -> Finding | None:
        smoothing = self.smoothing if self.can_be_judged else None
        if smoothing is None:
            return None
        record = self.record
        size, cutoff = record.spell_rms(self.noise), record.spell(smoothing.cutoff)
        if isinstance(smoothing.stage, Median):
            span = record.spell_samples(smoothing.stage.length)
            text = f"Steps lie in noise of {size}; a median over {span} keeps them sharp."
        elif self.steps:
            text = f"The level shifts, in noise of {size}; a Gaussian at {cutoff} cannot ring."
        else:
            text = f"{'At periods under' if record.in_periods else 'Above'} {cutoff} there is little but noise."
        is_plain = _PLAIN_NOISE[0] < self._noise_share**0.5 < _PLAIN_NOISE[1]
        # A smoother would smear what is only pointed out, and so decide that it is not real.
        undecided = any(finding.kind == "spike" and not finding.sure for finding in self.placed)
        sure = self.may_be_smoothed_unasked and is_plain and not undecided and not record.is_excerpt
        return Finding(self.name, "noise", (), text, smoothing.stage, sure)

    def repair_stages(self, below: float = np.inf) -> list[SeriesStage]:
        """The remedies of ``repairs``. Hum above ``below`` Hz needs no notch."""
        return [
            self.hum.stage(below) if finding.kind == "hum" and self.hum else finding.remedy
            for finding in self.repairs
            if finding.remedy
        ]

    def _even_record(self) -> Record | None:
        return Record.of(self._faults.series, self.name, self._faults.values, self._longest)

    @property
    def _record_with_hum(self) -> Record:
        assert self._with_hum is not None
        return self._with_hum

    @cached_property
    def _spectrum_with_hum(self) -> Spectrum:
        return Spectrum.of(self._record_with_hum)

    @cached_property
    def _floor(self) -> float | None:
        return noise_floor(self.record, self.spectrum)

    @cached_property
    def _roughness(self) -> float:
        return roughness(self.record, self.spectrum)

    @property
    def _noise_share(self) -> float:
        return self.noise / (self.spectrum.variance + self.spectrum.line_variance)
