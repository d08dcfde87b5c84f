"""Everything that is found in one channel. Each fault is taken out before the next is looked for."""

from dataclasses import dataclass

import numpy as np

from ..data import Series
from ._cycles import Cycle, find_cycles, peaks_over_noise
from ._drift import Drift, find_drift
from ._hum import HumRemoval, plan_hum_removal
from ._noise import noise_floor, plateau_roughness, quiet_roughness, roughness
from ._record import Record
from ._shapes import Clipping, find_clipping, has_pulses, has_steps
from ._smoothing import Smoothing, best_smoothing
from ._spectrum import Spectrum
from ._spikes import Spikes, find_spikes

_LEAST_NOISE = 1e-6  # of the variance; a filter's own errors, at the ends and from cutting its weights, are as large
_NEAR_ROUGHNESS = 0.8  # of the roughness: a floor that is lower has been lowered for the edges of steps
_HIDING_HUM = 0.1  # of the variance of the rest
_WORTH_A_STAGE = 2.0  # times the RMS; what is left of hum at the ends can look like a smaller spike
_WORTH_ANOTHER_STAGE = 0.3  # of the largest spike that the first stage takes
_LEAST_SIGNAL = 5.0  # standard errors by which the slow part of a record must exceed its noise


@dataclass(frozen=True, eq=False)
class Findings:
    """``record`` and ``spectrum`` are without the spikes and the hum. ``noise`` is a variance."""

    record: Record
    spectrum: Spectrum
    spikes: Spikes | None
    hum: HumRemoval | None
    hidden_spikes: Spikes | None  # those that show only once the hum is gone
    clipping: Clipping | None
    cycles: list[Cycle]
    noise: float
    steps: bool
    pulses: bool
    only_noise: bool
    smoothing: Smoothing | None
    drift: Drift | None


def examine(series: Series, channel: str | None = None) -> Findings | None:
    """What is in the named channel, or the first. None if it is constant or too short to tell."""
    record = Record.of(series, channel)
    if record is None:
        return None
    spikes = find_spikes(record)
    if spikes:
        record = record.after(spikes.stage, spikes.cleaned)
    clipping = find_clipping(record)
    spectrum = Spectrum.of(record)
    hum = plan_hum_removal(record, spectrum)
    hidden_spikes = None
    if hum and not hum.is_signal:
        spectrum = hum.taken_from(spectrum)
        record = record.after(hum.stage(), spectrum.values())
        hidden_spikes = _spikes_under_hum(record, spikes, hum)
    if hidden_spikes:
        record = record.after(hidden_spikes.stage, hidden_spikes.cleaned)
        spectrum = Spectrum.of(record)
    cycles = find_cycles(record, spectrum)

    floor = noise_floor(record, spectrum)
    rough = roughness(record, spectrum)
    steps = not record.is_angle and has_steps(record, rough)
    pulses = not steps and has_pulses(record, rough)
    noise = _noise_variance(record, floor or 0.0, rough, steps=steps, pulses=pulses)
    has_features = bool(cycles) or steps or pulses
    only_noise = noise > 0 and not has_features and _is_only_noise(spectrum, noise)
    smoothing = None
    if noise > _LEAST_NOISE * (spectrum.variance + spectrum.line_variance) and not only_noise:
        spared = cycles + peaks_over_noise(spectrum, noise)
        smoothing = best_smoothing(record, spectrum, noise, spared, steps=steps, pulses=pulses, white=bool(floor))
    drift = None
    if not (steps or pulses or record.is_angle):  # those rest on their baseline, and a direction has none
        smoothed = record.after(smoothing.stage) if smoothing else record
        drift = find_drift(smoothed, spectrum, cycles)
    return Findings(
        record,
        spectrum,
        spikes,
        hum,
        hidden_spikes,
        clipping,
        cycles,
        noise,
        steps,
        pulses,
        only_noise,
        smoothing,
        drift,
    )


def _noise_variance(record: Record, floor: float, rough: float, *, steps: bool, pulses: bool) -> float:
    """The floor of the spectrum, corrected where steps or pulses distort it."""
    noise = floor
    if steps and noise < _NEAR_ROUGHNESS * rough:  # their edges fill the spectrum, so only the plateaus show the noise
        noise = rough
    if steps:
        noise = min(noise, plateau_roughness(record))
    if pulses:
        noise = min(noise, quiet_roughness(record))
    if record.rests_at_zero:
        noise = 0.0
    return noise


def _spikes_under_hum(record: Record, first: Spikes | None, hum: HumRemoval) -> Spikes | None:
    """Strong hum hides spikes from Hampel's rule. A notch hardly spreads them, so they can be taken after it."""
    if hum.variance < _HIDING_HUM * record.values.var():
        return None
    spikes = find_spikes(record)
    least = _WORTH_A_STAGE * float(record.values.std())
    if first:
        least = max(least, _WORTH_ANOTHER_STAGE * first.largest)
    return spikes if spikes and spikes.largest > least else None


def _is_only_noise(spectrum: Spectrum, noise: float) -> bool:
    """Whether there is no frequency below which the record holds clearly more than its noise."""
    bands = spectrum.bands
    expected = noise * np.cumsum(bands.shares)
    excess = np.cumsum(bands.variances) + spectrum.line_variance - expected
    # Both the sum and the level of the noise are uncertain. Two values make one bin of a periodogram.
    bins = np.cumsum(bands.shares) * spectrum.count / 2
    errors = expected * np.sqrt(1 / bins + 4 / spectrum.count) + 2 * noise / spectrum.count
    return bool(np.all(excess < _LEAST_SIGNAL * errors))
