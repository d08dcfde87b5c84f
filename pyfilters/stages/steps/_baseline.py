"""Removing the baseline under the peaks of a spectrum or chromatogram."""

import math
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from ..._arrays import Floats
from ..._units import format_number
from ...settings import setting
from .._base import Step
from .._operation import Operation, Record
from .._rate import Rate

# The search for a stiffness: this many powers of ten, down from the λ at which the curve bends over a twentieth of
# the record, each tried on at most so many evenly spaced samples.
BASELINE_TRIALS, BASELINE_BEND, BASELINE_TRIAL_SAMPLES = 7, 1 / 20, 2000
BASELINE_WIDEST = 0.2  # of the record; a curve that stays under the data for longer has fallen away from the floor
BASELINE_STEADY = 3  # times the least change between two trials
# The weights have settled when they change by less than this share. Both are also the defaults of pybaselines.
BASELINE_TOLERANCE, BASELINE_REFITS = 1e-3, 50


@dataclass(frozen=True)
class Baseline(Step):
    """Subtract the smooth floor on which peaks stand, found by asymmetrically reweighted least squares (arPLS).

    A stiff curve is fitted again and again, with less weight each time on the samples that lie well above it. It ends
    in the middle of the noise between the peaks. Gaps take no part in the fit, and stay gaps.

    With no ``stiffness``, seven powers of ten are tried. Too stiff a curve falls away from the floor, and too limp a
    one climbs into the peaks. The stiffest is taken that keeps to the floor and differs little from the next.

    Examples
    --------
    >>> x = np.arange(400)
    >>> spectrum = 50 + x / 10 + 8 * np.exp(-(((x - 200) / 5) ** 2)) + (-1.0) ** x / 100
    >>> flat = pf.Design([pf.Baseline()], fs=1).apply(spectrum)
    >>> abs(flat[[0, 200, 399]]).round(1)
    array([0., 8., 0.])
    """

    type = "baseline"
    title = "Baseline under peaks"
    advice = "For spectra and chromatograms: flattens the floor, and keeps the height of the peaks on it."
    purposes = ("baseline", "detrend")
    since_version = 3
    takes_uneven = True
    cleans = True
    tied_to_record = True
    citation = (
        "Baek, S.-J., Park, A., Ahn, Y.-J., and Choo, J. (2015). Baseline correction using asymmetrically reweighted "
        "penalized least squares smoothing. Analyst, 140, 250–257."
    )

    stiffness: float | None = field(
        default=None,
        metadata=setting(
            "Stiffness",
            "number",
            "λ of arPLS. Raise it if the baseline climbs into the peaks; lower it if it misses the floor's bends. "
            "Left empty, it is chosen from the record.",
            minimum=1,
            maximum=1e30,
            optional=True,
        ),
    )
    peaks: str = field(
        default="up",
        metadata=setting(
            "Peaks point", "choice", "Down for dips, as in a transmission spectrum.", choices=("up", "down")
        ),
    )

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        return cls()

    def band_and_cutoffs(self, fs: float) -> tuple[str, tuple[float, ...]]:
        return "highpass", ()

    def realize(self, rate: Rate) -> Operation:
        return BaselineRemover(self.stiffness, self.peaks == "down")

    def formula(self) -> tuple[str, ...]:
        stiffness = "" if self.stiffness is None else rf", \quad \lambda = {self.stiffness:g}"
        height = "x_n - z_n" if self.peaks == "up" else "z_n - x_n"
        return (
            rf"z = \arg\min_z \sum_n w_n (x_n - z_n)^2 + \lambda \sum_n (\Delta^2 z_n)^2{stiffness}",
            rf"w_n = 1 / (1 + e^{{2 (d_n - 2 s + m) / s}}), \quad d_n = {height}",
            r"m, s = \text{mean and standard deviation of the negative } d_n",
            r"y_n = x_n - z_n",
        )

    def describe(self, unit: str | None) -> str:
        stiffness = "chosen from the record" if self.stiffness is None else f"= {format_number(self.stiffness)}"
        where = "under the peaks" if self.peaks == "up" else "over the dips"
        return f"the removal of the baseline {where} (arPLS, λ {stiffness})"


@dataclass(frozen=True)
class BaselineRemover(Operation):
    """The record less its arPLS baseline."""

    whole_record = True

    stiffness: float | None
    downward: bool

    def stiffness_for(self, values: Floats) -> float:
        """λ for this record: the stage's own, or the one that is chosen."""
        return self.stiffness or _steadiest_stiffness(self._upright(values)[0])

    def run(self, record: Record) -> Floats:
        heights, scale = self._upright(record.values)
        if scale:
            _subtract_baseline(heights, self.stiffness or _steadiest_stiffness(heights))
        result = record.values.copy()
        result[_occupied(result)] = heights * scale
        return result

    def _upright(self, values: Floats) -> tuple[Floats, float]:
        """The record with its peaks up, centred and scaled so that no offset or unit costs digits; and that scale."""
        values = values[_occupied(values)]
        if not len(values):
            return values, 0.0
        centred = values - np.nanmedian(values)
        scale = float(np.nanmax(np.abs(centred))) * (-1 if self.downward else 1)
        return centred / (scale or 1), scale


def _occupied(values: Floats) -> slice:
    """From the first sample that is present to the last."""
    present = ~np.isnan(values)
    return slice(int(present.argmax()), len(values) - int(present[::-1].argmax())) if present.any() else slice(0)


def _steadiest_stiffness(values: Floats) -> float:
    """The largest power of ten at which the baseline keeps to the floor, and hardly depends on the stiffness."""
    length = max(1, len(values))
    stride = math.ceil(length / BASELINE_TRIAL_SAMPLES)
    stiffest = max(1, round(4 * math.log10(BASELINE_BEND * length)))
    stiffnesses = 10.0 ** np.arange(stiffest, -1, -1)[:BASELINE_TRIALS]
    trials = np.tile(values[::stride], (len(stiffnesses), 1))
    for trial, stiffness in zip(trials, stiffnesses, strict=True):
        _subtract_baseline(trial, stiffness / stride**4)
    trials = trials[:, ~np.isnan(trials[0])]
    changes = np.abs(np.diff(trials, axis=0)).sum(axis=1)
    on_floor = np.array([_widest_peak(trial) < BASELINE_WIDEST * len(trial) for trial in trials[:-1]])
    if not on_floor.any():
        return float(stiffnesses[-1])
    return float(stiffnesses[np.argmax(on_floor & (changes <= BASELINE_STEADY * changes[on_floor].min()))])


def _widest_peak(heights: Floats) -> float:
    """The most samples in a row above the baseline. A run at an end is half of a peak, and counts double."""
    touches = np.flatnonzero(heights <= 0)
    if not len(touches):
        return math.inf
    return float(np.diff(touches, prepend=-touches[0], append=2 * (len(heights) - 1) - touches[-1]).max())


def _subtract_baseline(values: Floats, stiffness: float) -> None:
    """arPLS for peaks that point up, in place."""
    from ._whittaker import Whittaker

    missing = np.isnan(values)
    if np.count_nonzero(~missing) < 3:  # a line passes through them
        values *= 0
        return
    values[missing] = 0
    smoother = Whittaker(len(values), stiffness)
    weights = 1.0 - missing
    for refits in range(BASELINE_REFITS + 1):
        heights = values - smoother.fit(values, weights)
        heights[missing] = np.nan
        below = heights[heights < 0]
        if refits == BASELINE_REFITS or len(below) < 2 or not (noise := below.std(ddof=1)):
            break
        revised = 0.5 - 0.5 * np.tanh((heights + below.mean()) / noise - 2)  # the paper's logistic, with no overflow
        revised[missing] = 0
        if np.linalg.norm(revised - weights) < BASELINE_TOLERANCE * np.linalg.norm(weights):
            break
        weights = revised
    values[:] = heights
