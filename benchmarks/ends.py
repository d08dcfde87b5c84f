"""How well each treatment of the ends does: a piece cut from a long record, against that piece of the filtered whole.

``python -m benchmarks.ends`` prints the table in docs/ends-and-gaps.md. The rows on real data need the folder
shared/data beside the checkout.
"""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import pyfilters as pf
from pyfilters._arrays import Floats

from .harness import Row

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
MODES = ("predict", "odd", "hold", "zero", "periodic")


@dataclass(frozen=True)
class Trial:
    """``target`` is the largest error of prediction, as a multiple of that of mirroring, that meets the goal."""

    name: str
    values: Floats
    design: pf.Design
    piece: int
    target: float

    def error(self, edges: str, pieces: int = 100) -> float:
        """The RMS error over pieces cut at seeded places, clear of the whole record's own ends."""
        margin = max(self.design.reach)
        starts = np.random.default_rng(1).integers(margin, len(self.values) - self.piece - margin, pieces)
        cuts = starts[:, None] + np.arange(self.piece)
        with warnings.catch_warnings(action="ignore"):  # of records shorter than the filter
            errors = self.design.apply(self.values[cuts], edges=edges) - self.design.apply(self.values)[cuts]
        return float(np.sqrt(np.mean(errors**2)))


def real_trials(folder: Path) -> Iterator[Trial]:
    co2 = np.loadtxt(folder / "co2_mauna_loa_monthly.txt")[:, 4]
    ecg = np.loadtxt(folder / "ecg_biosppy_50hz.txt")
    yield Trial("Mauna Loa CO₂, 24-month tanh low-pass", co2, pf.Design([pf.Tanh("lowpass", 0.5, 0.2)], 12), 300, 0.5)
    yield Trial("Mauna Loa CO₂, 24-month Butterworth", co2, pf.Design([pf.Butterworth("lowpass", 0.5)], 12), 120, 0.5)
    yield Trial("ECG, 50 Hz sech notch", ecg, pf.Design([pf.SechNotch([50], 2)], 1000), 5007, 0.5)
    yield Trial("ECG, 50 Hz pole-zero notch", ecg, pf.Design([pf.PoleZeroNotch([50], 0.99)], 1000), 3007, 0.5)
    yield Trial("ECG, 40 Hz tanh low-pass", ecg, pf.Design([pf.Tanh("lowpass", 40, 5)], 1000), 3007, 1.2)


def made_trials() -> Iterator[Trial]:
    generator = np.random.default_rng(0)
    time = np.arange(60_000) / 1000
    noise = generator.normal(size=len(time))
    walk = np.cumsum(generator.normal(size=len(time)))
    steps = np.repeat(generator.normal(size=200), 300)
    tones = np.sin(2 * np.pi * 7.3 * time) + np.sin(2 * np.pi * 50 * time + 1)
    lowpass = pf.Design([pf.Tanh("lowpass", 20, 10)], 1000)
    yield Trial("Two tones, sech notch on one", tones, pf.Design([pf.SechNotch([50], 2)], 1000), 5007, 0.5)
    swell = np.sin(2 * np.pi * 1.1 * time) + 0.3 * noise
    yield Trial("Slow tone in noise, low-pass", swell, pf.Design([pf.Tanh("lowpass", 3, 2)], 1000), 8000, 1.2)
    yield Trial("White noise, low-pass", noise, lowpass, 2000, 1.2)
    yield Trial("Random walk, low-pass", walk, lowpass, 2000, 1.2)
    yield Trial("Steps, low-pass", steps, lowpass, 2000, 1.2)
    yield Trial("Steps in noise, low-pass", steps + 0.05 * noise, lowpass, 2000, 1.2)
    yield Trial("10 samples of noise, low-pass", noise, lowpass, 10, 1.2)
    yield Trial("30 samples of a random walk, low-pass", walk, lowpass, 30, 1.2)
    yield Trial("10 samples of two tones, low-pass", tones, lowpass, 10, 1.2)


def _trials() -> list[Trial]:
    return [*(real_trials(DATA) if DATA.is_dir() else ()), *made_trials()]


def measure() -> Iterator[Row]:
    for trial in _trials():
        if trial.target < 1:
            errors = trial.error("predict"), trial.error("mirror")
            yield Row(f"Error at the ends: {trial.name}", errors[0], "mirroring", errors[1], trial.target, "RMS")


if __name__ == "__main__":
    print("| Record and filter | Piece | " + " | ".join(f"`{mode}`" for mode in MODES) + " |")
    print("| --- |" + " ---: |" * (len(MODES) + 1))
    for each in _trials():
        mirror = each.error("mirror")
        ratios = [each.error(mode) / mirror for mode in MODES]
        print(f"| {each.name} | {each.piece:,} | " + " | ".join(f"{r:.{2 * (r < 10)}f}" for r in ratios) + " |")
