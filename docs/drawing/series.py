"""For each filter and step of a series: its response, and what it does to a signal."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

import pyfilters as pf

from .style import AFTER, BEFORE, RESPONSE, legend_above, panels, save

_FS = 200.0  # Hz
_TIME = np.arange(800) / _FS
_SHOWN = (1.0, 3.0)  # seconds; the ends have their own pictures
_NOISE = np.random.default_rng(1).normal(size=_TIME.size)
_WAVE = np.sin(2 * np.pi * 1.5 * _TIME)
_PULSE = 1.0 * (np.abs(_TIME - 2) < 0.4)

_NOISY_PULSE = _PULSE + 0.1 * _NOISE
_HUMMING = _WAVE + 0.4 * np.sin(2 * np.pi * 50 * _TIME + 1)
_SPIKY = _WAVE + 0.05 * _NOISE + 3 * (np.arange(_TIME.size) % 97 == 0) * np.sign(_NOISE)
_WANDERING = _WAVE + (0.4 + 0.1 * np.sin(_TIME)) * np.sin(2 * np.pi * 50 * _TIME + np.sin(1.5 * _TIME))
_BURSTS = np.sin(np.pi * _TIME) ** 2 * np.sin(2 * np.pi * 17 * _TIME)

_SMOOTHERS: list[Any] = [
    pf.Tanh("lowpass", 10, 5),
    pf.WindowedSinc.suggest("lowpass", (10,), _FS),
    pf.Gaussian.suggest("lowpass", (10,), _FS),
    pf.RunningMean(9),
    pf.Binomial.suggest("lowpass", (10,), _FS),
    pf.SavitzkyGolay.suggest("lowpass", (10,), _FS),
    pf.TwoPointMean(),
    pf.ExponentialAverage(0.03),
    pf.FirstDifference(),
    pf.FourierMethod.suggest("lowpass", (10,), _FS),
    pf.Butterworth.suggest("lowpass", (10,), _FS),
    pf.Chebyshev1.suggest("lowpass", (10,), _FS),
    pf.Chebyshev2.suggest("lowpass", (10,), _FS),
    pf.Elliptic.suggest("lowpass", (10,), _FS),
    pf.Bessel.suggest("lowpass", (10,), _FS),
    pf.Equiripple.suggest("lowpass", (10,), _FS),
    pf.LeastSquares.suggest("lowpass", (10,), _FS),
    pf.ResponsePoints.suggest("lowpass", (10,), _FS),
    pf.Coefficients.suggest("lowpass", (10,), _FS),
    pf.Sections.suggest("lowpass", (10,), _FS),
    pf.PolesZeros.suggest("lowpass", (10,), _FS),
]
_CASES: list[tuple[Any, str, Any]] = [
    *((stage, "A noisy pulse", _NOISY_PULSE) for stage in _SMOOTHERS),
    (pf.SechNotch([50], width=6), "A wave with 50 Hz hum", _HUMMING),
    (pf.PoleZeroNotch.suggest("bandstop", (47, 53), _FS), "A wave with 50 Hz hum", _HUMMING),
    (pf.Median(11), "A noisy pulse", _NOISY_PULSE),
    (pf.Despike(11, 4), "A wave with spikes", _SPIKY),
    (pf.Detrend(1), "A wave on a slope", _WAVE + 1.5 * _TIME),
    (pf.HumCanceller(50), "A wave with wandering hum", _WANDERING),
    (pf.Envelope("hilbert"), "Bursts of a tone", _BURSTS),
    (pf.Derivative(), "A slow wave", np.sin(2 * np.pi * 0.5 * _TIME)),
    (pf.Integral(), "A pulse", _PULSE),
    (pf.Resample(20), "A wave with 50 Hz hum, brought to 20 Hz", _HUMMING),
    (pf.Aggregate("250 ms"), "A noisy pulse, as means per quarter second", _NOISY_PULSE),
    (pf.Keep(1.5, 2.5), "A wave, kept from 1.5 to 2.5 s", _WAVE),
    (pf.Blank([(1.6, 2.4)]), "A wave with a bad stretch", _WAVE + 0.7 * _PULSE * _NOISE),
    (pf.Shift(2), "A wave with a jump", _WAVE + 0.02 * _NOISE + 2 * (_TIME >= 2)),
    (pf.Reject(above=2, stuck=10), "A wave with spikes and a stuck run", np.where(_PULSE, 0.5, np.fmax(_SPIKY, _WAVE))),
    (pf.Fill("line", 20), "A wave with gaps", np.where(np.arange(_TIME.size) % 90 < 15, np.nan, _WAVE)),
    (pf.Scale(0.5, 1), "A wave, halved and raised by 1", _WAVE),
    (pf.Baseline(), "Peaks on a curved floor", np.cos(1.6 * np.pi * _TIME) ** 200 + np.sin(_TIME) + 0.02 * _NOISE),
]


def draw() -> None:
    for stage, title, values in _CASES:
        design = pf.Design([stage], _FS, "s")
        if design.has_response:
            figure, (gain, effect) = panels(1, 2, 2.1, width_ratios=[2, 3])
            _draw_response(gain, design)
        else:
            figure, (effect,) = panels(1, 1, 1.9)
        _draw_effect(effect, design, title, values)
        save(figure, stage.type)


def _draw_response(axes: Axes, design: pf.Design) -> None:
    frequencies = np.linspace(0, _FS / 2, 1001)
    axes.plot(frequencies, np.abs(design.response(frequencies)), color=RESPONSE)
    axes.set(title="Response", xlabel="Frequency (Hz)", ylabel="Gain")


def _draw_effect(axes: Axes, design: pf.Design, title: str, values: Any) -> None:
    result = design.filter(pf.Series.from_arrays({"value": values}, _FS, "s"))
    axes.plot(_TIME, values, color=BEFORE, linewidth=2.5 if design.stages[0].fills else 0.8, label="Before")
    style = ".-" if design.output_fs < _FS else "-"
    axes.plot(result.time, result.channels["value"], style, color=AFTER, label="After")
    axes.set(title=title, xlabel="Time (s)", xlim=_SHOWN)
    legend_above(axes)
