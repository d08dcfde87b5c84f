"""Python for each step that is not a linear filter. It works on one record ``x``, and leaves its result in ``y``."""

import re
from dataclasses import dataclass
from importlib import resources
from typing import Literal

from ..stages import (
    FLOOR_SLACK,
    HILBERT_PADDING,
    MAD_TO_SIGMA,
    SINC_BETA,
    SINC_CUTOFF,
    SINC_HALF_WIDTH,
    Despike,
    Detrend,
    Envelope,
    HumCanceller,
    Integral,
    Median,
    Rate,
    Resample,
    Step,
)
from ..stages.steps import mains
from ._code import NUMPY_PADDING

_SAME_RATE = 1e-12  # a ratio of rates this near 1 changes nothing

WINDOWED = '''
def windowed(x, reach, statistic):
    """A statistic of the samples so far back and ahead of each one. A window holds only the samples that exist."""
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(x, reach, constant_values=np.nan), sum(reach) + 1)
    rows = 2**20 // (sum(reach) + 1) + 1
    y = np.full(len(x), np.nan)
    for part in np.array_split(np.flatnonzero(~np.isnan(x)), len(x) // rows + 1):
        y[part] = statistic(windows[part])
    return y


def median(windows):
    return (np.nanmedian if np.isnan(windows).any() else np.median)(windows, axis=1)
'''

_RESAMPLED = f'''
def resampled(x, step, drop, **padding):
    """Values that are `step` old samples apart, by a Kaiser-windowed sinc. Blanks at the ends stay blank."""
    scale = max(step, 1)
    reach = int(np.ceil({SINC_HALF_WIDTH} * scale)) + 1
    known = np.flatnonzero(np.isfinite(x))
    places = step * np.arange(int((len(x) - 1 + 1e-6) / step) + 1)
    y = np.full(len(places), np.nan)
    if not len(known):
        return y
    first, last = known[0], known[-1]
    padded = np.pad(np.interp(np.arange(first, last + 1), known, x[known]), reach, **padding)
    windows = np.lib.stride_tricks.sliding_window_view(padded, 2 * reach + 1)
    nearest, places = np.rint(places) - first, places - first
    inside = np.flatnonzero((places > -1e-6) & (places < last - first + 1e-6))
    for part in np.array_split(inside, len(inside) * reach // 2**20 + 1):
        samples = (places[part] + 1e-6).astype(int)
        phases, which = np.unique((places[part] - samples).round(9), return_inverse=True)
        lags = (np.arange(-reach, reach + 1) - phases[:, None]) / scale
        weights = special.i0({SINC_BETA} * np.sqrt(np.maximum(1 - (lags / {SINC_HALF_WIDTH}) ** 2, 0))) - 1
        weights *= np.sinc({SINC_CUTOFF} * lags)
        y[part] = np.einsum("ij,ij->i", windows[samples], (weights / weights.sum(axis=1, keepdims=True))[which])
    if drop:
        y[(nearest < reach) | (nearest > last - first - reach)] = np.nan
    return y
'''


@dataclass(frozen=True)
class StepCode:
    """A step's lines, and the functions and SciPy modules that they need."""

    lines: list[str]
    helpers: tuple[str, ...] = ()
    scipy: tuple[str, ...] = ()
    mirrors: bool = False  # where pyfilters would forecast
    # What the lines take: a record with blanks, one whose blanks are short gaps, or only one with none.
    takes: Literal["blanks", "short gaps", "no gaps"] = "blanks"
    needs_axis: bool = False  # whether they use ``t``, the times and dates. Those that change the axis set it
    note: str = ""


def step_code(step: Step, rate: Rate, edges: str) -> StepCode | None:
    """The code of one step of a design with that rate and those ends; None for any other step."""
    fs, reach = rate.fs, step.realize(rate).reach
    match step:
        case Median():
            return _on_windows(reach, edges, f"windowed(x, {reach}, median)")
        case Despike():
            return _despike(step, reach)
        case Detrend():
            lines = [
                "n = np.flatnonzero(~np.isnan(x))",
                "if not len(n):",
                "    return x",
                f"fit = np.polynomial.Legendre.fit(n, x[n], min({step.degree}, len(n) - 1), domain=[n[0], n[-1] + 1])",
                "y = x - fit(np.arange(len(x)))",
            ]
            return StepCode(lines)
        case HumCanceller():
            bandwidth = step.bandwidth and step.bandwidth / fs
            call = f"cancel_hum(x, {step.frequency / fs!r}, {tuple(step.harmonics)}, {bandwidth!r})"
            return StepCode([f"y = {call}  # frequencies in cycles per sample"], (_hum_canceller(),))
        case Envelope():
            return _envelope(step, reach, edges)
        case Integral():
            lines = [f"y = integrate.cumulative_trapezoid(x, dx={1 / fs!r}, initial=0)"]
            return StepCode(lines, scipy=("integrate",), takes="no gaps")
        case Resample():
            return _resample(fs / step.fs, edges)
    return None


def _on_windows(reach: tuple[int, int], edges: str, expression: str) -> StepCode:
    """Windows reach past the ends only into a copy of the record that the user asked for."""
    if edges in ("auto", "predict", "drop"):
        return StepCode([f"y = {expression}"], (WINDOWED,), takes="short gaps")
    lines = [f"x = np.pad(x, {reach}, {NUMPY_PADDING[edges]})", f"y = {expression}[{reach[0]} : len(x) - {reach[1]}]"]
    return StepCode(lines, (WINDOWED,), takes="no gaps")


def _despike(step: Despike, reach: tuple[int, int]) -> StepCode:
    replacement = "np.nan" if step.blank else "middle"
    limit = f"{step.threshold!r} * {MAD_TO_SIGMA} * spread"
    if step.floor:
        limit = f"np.maximum({limit}, {step.floor * FLOOR_SLACK!r})"
    lines = [
        f"middle = windowed(x, {reach}, median)",
        f"spread = windowed(x, {reach}, lambda windows: median(np.abs(windows - median(windows)[:, None])))",
        f"y = np.where(np.abs(x - middle) > {limit}, {replacement}, x)",
    ]
    return StepCode(lines, (WINDOWED,), takes="short gaps")


def _envelope(step: Envelope, reach: tuple[int, int], edges: str) -> StepCode:
    if step.method == "rectify":
        return StepCode(["y = np.abs(x)"])
    if step.method == "rms":
        power = "np.nanmean(w, axis=1)"
        if sum(reach) == step.length:  # an even length: the mean of the two windows that are half a sample off centre
            power = "(np.nanmean(w[:, 1:], axis=1) + np.nanmean(w[:, :-1], axis=1)) / 2"
        return _on_windows(reach, edges, f"np.sqrt(windowed(x**2, {reach}, lambda w: {power}))")
    if edges == "periodic":
        return StepCode(["y = np.abs(signal.hilbert(x))"], scipy=("signal",), takes="no gaps")
    lines = [
        f"added = min({HILBERT_PADDING}, len(x))  # samples at each end, which fade out",
        "fade = np.sin(np.pi / 2 * np.arange(added) / added) ** 2",
        f"padded = np.pad(x, added, {NUMPY_PADDING[edges]}) - x.mean()",
        "padded *= np.concatenate([fade, np.ones(len(x)), fade[::-1]])",
        "size = min(odd << max(1, ((len(padded) - 1) // odd).bit_length()) for odd in (1, 3, 5, 9, 15, 25))",
        "y = np.hypot(x, signal.hilbert(padded, size).imag[added : added + len(x)])",
    ]
    return StepCode(lines, scipy=("signal",), mirrors=True, takes="no gaps")


def _resample(step: float, edges: str) -> StepCode:
    if abs(step - 1) < _SAME_RATE:
        return StepCode(["y = x"])
    lines = [f"y = resampled(x, {step!r}, drop={edges == 'drop'}, {NUMPY_PADDING[edges]})"]
    return StepCode(lines, (_RESAMPLED,), ("special",), mirrors=True)


def _hum_canceller() -> str:
    """The very modules that pyfilters runs, without their imports."""
    texts = [resources.files(mains).joinpath(name).read_text(encoding="utf-8") for name in mains.MODULES]
    return "\n\n".join(
        re.sub(r"^(from \.\S+ import|import numpy) .*\n+", "", text, flags=re.MULTILINE) for text in texts
    )
