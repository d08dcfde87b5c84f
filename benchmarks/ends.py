"""How well the ends are treated: pieces cut from a long record, against the same pieces of the filtered whole.

``python -m benchmarks.ends`` prints the tables in docs/ends-and-gaps.md. The constants of ``auto`` and of the error
band were chosen on the records in shared/data beside the checkout, so those are not scored. It scores the first channel
of every series in shared/corpus and shared/binary, and names each file that it leaves out. No figure depends on the
hardware.
"""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

import pyfilters as pf
from pyfilters._arrays import Floats, Indices

from .harness import Row

SHARED = Path(__file__).resolve().parents[2] / "shared"
TUNED_ON, HELD_OUT = SHARED / "data", (SHARED / "corpus", SHARED / "binary")
MODES = ("auto", "predict", "odd", "hold", "zero", "periodic")
CUTS, HELD_OUT_CUTS = 40, 80
# In cycles per sample, so that they fit every record. They reach 93, 72 and 125 samples.
FILTERS = {
    "low-pass": pf.Tanh("lowpass", 0.05, 0.02),
    "high-pass": pf.Butterworth("highpass", 0.02, 2),
    "notch": pf.PoleZeroNotch([0.2], 0.95),
}
_LONGEST_PIECE = 1000  # samples, or half of a shorter record
_SHORTEST_RECORD = 600  # samples; half of it, and the longest reach to each side, leave room to place the cuts
_OPENING = 200  # samples by which two records are known to be the same
_TARGET_MEAN, _TARGET_WORST = 0.41, 1.25
_TARGET_OUTSIDE, _TARGET_MOST_OUTSIDE = 10, 30  # per cent
_TARGET_WIDTH = 1.5


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


@dataclass(frozen=True, eq=False)
class Pair:
    """A record and a filter, with pieces cut at seeded places clear of the record's own ends."""

    record: str
    filter: str
    values: Floats
    design: pf.Design
    piece: int
    cuts: int = CUTS

    def errors(self, edges: str) -> Floats:
        """One row for each piece."""
        with warnings.catch_warnings(action="ignore"):  # of records shorter than the filter
            return self.design.apply(self.values[self._cells], edges=edges) - self._truth

    def ratio(self, edges: str) -> float:
        """The RMS error, as a multiple of that of mirroring."""
        return _rms(self.errors(edges)) / _rms(self.errors("mirror"))

    def band(self) -> tuple[float, float]:
        """In the outer quarter of the reach: the share of errors within two standard errors, and their ratio of RMS."""
        quarter = max(self.design.reach) // 4
        outer = np.r_[:quarter, -quarter:0]
        errors = self.errors("auto")[:, outer]
        standard = self.design.uncertainty(self.values[self._cells])[:, outer]
        return float(np.mean(np.abs(errors) <= 2 * standard)), _rms(standard) / _rms(errors)

    @cached_property
    def _cells(self) -> Indices:
        margin = max(self.design.reach)
        starts = np.random.default_rng(1).integers(margin, len(self.values) - self.piece - margin, self.cuts)
        return starts[:, None] + np.arange(self.piece)

    @cached_property
    def _truth(self) -> Floats:
        return self.design.apply(self.values)[self._cells]


def real_pairs(folder: Path, cuts: int = CUTS) -> Iterator[Pair]:
    """Each series in the folder with each filter."""
    for path in _files(folder):
        if (values := _first_channel(path)) is not None:
            yield from _pairs(path.name, values, cuts)


def held_out_pairs() -> tuple[list[Pair], dict[str, str]]:
    """The pairs that no constant was tuned on, and for each file that is left out, why."""
    seen = {pair.values[:_OPENING].tobytes(): f"data/{pair.record}" for pair in real_pairs(TUNED_ON)}
    pairs: list[Pair] = []
    left_out = {}
    for path in (path for folder in HELD_OUT for path in _files(folder)):
        try:
            values = _first_channel(path)
        except pf.FilterError:
            left_out[path.name] = "not read outside the page"
            continue
        if values is None:
            left_out[path.name] = "a grid"
        elif len(values) < _SHORTEST_RECORD:
            left_out[path.name] = f"under {_SHORTEST_RECORD} samples"
        elif not np.ptp(values):
            left_out[path.name] = "constant"
        elif (twin := seen.setdefault(values[:_OPENING].tobytes(), path.name)) != path.name:
            left_out[path.name] = f"the same record as {twin}"
        else:
            pairs += _pairs(path.name, values, HELD_OUT_CUTS)
    return pairs, left_out


def _files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.suffix != ".json")


def _first_channel(path: Path) -> Floats | None:
    """None for a grid. Gaps get straight lines, so that the truth is known throughout."""
    with warnings.catch_warnings(action="ignore"):
        series = pf.read_data(path)
    if not isinstance(series, pf.Series):
        return None
    values = series.to_regular(next(iter(series.channels.values())))
    known = np.flatnonzero(np.isfinite(values))
    return np.interp(np.arange(known[0], known[-1] + 1), known, values[known])


def _pairs(record: str, values: Floats, cuts: int) -> Iterator[Pair]:
    for name, stage in FILTERS.items():
        yield Pair(record, name, values, pf.Design([stage], 1), min(len(values) // 2, _LONGEST_PIECE), cuts)


def made_pairs(cuts: int = CUTS) -> Iterator[Pair]:
    """Kinds of record that the folder lacks, and records shorter than the filter."""
    generator = np.random.default_rng(0)
    time = np.arange(60_000) / 1000
    noise = generator.normal(size=len(time))
    walk = np.cumsum(generator.normal(size=len(time)))
    steps = np.repeat(generator.normal(size=200), 300)
    tones = np.sin(2 * np.pi * 7.3 * time) + np.sin(2 * np.pi * 50 * time + 1)
    swell = np.sin(2 * np.pi * 1.1 * time) + 0.3 * noise
    yield Pair("Two tones", "notch", tones, pf.Design([pf.SechNotch([50], 2)], 1000), 5007, cuts)
    yield Pair("Slow tone in noise", "low-pass", swell, pf.Design([pf.Tanh("lowpass", 3, 2)], 1000), 8000, cuts)
    for name, values, piece in [
        ("White noise", noise, 2000),
        ("Random walk", walk, 2000),
        ("Steps", steps, 2000),
        ("Steps in noise", steps + 0.05 * noise, 2000),
        ("10 samples of noise", noise, 10),
        ("30 samples of a random walk", walk, 30),
        ("10 samples of two tones", tones, 10),
    ]:
        yield Pair(name, "low-pass", values, pf.Design([pf.Tanh("lowpass", 20, 10)], 1000), piece, cuts)


def geometric_mean(ratios: Sequence[float]) -> float:
    """The mean that suits ratios: a halving and a doubling cancel."""
    return float(np.exp(np.mean(np.log(ratios))))


def measure() -> Iterator[Row]:
    if not SHARED.is_dir():
        return
    pairs, _ = held_out_pairs()
    ratios = [pair.ratio("auto") for pair in pairs]
    held, widths = np.transpose([pair.band() for pair in pairs])
    over = f"over {len(pairs)} held-out pairs"
    yield Row(f"Error at the ends, mean {over}", geometric_mean(ratios), "mirroring", 1, _TARGET_MEAN, "RMS")
    yield Row("Error at the ends, worst pair", max(ratios), "mirroring", 1, _TARGET_WORST, "RMS")
    outside = 100 * (1 - held)
    yield Row(f"Errors outside the band, {over}", outside.mean(), "allowed", _TARGET_OUTSIDE, 1, "%")
    yield Row("Errors outside the band, worst pair", outside.max(), "allowed", _TARGET_MOST_OUTSIDE, 1, "%")
    yield Row("Standard error, median pair", float(np.median(widths)), "the true error", 1, _TARGET_WIDTH, "RMS")


def _print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |")


def _print_tables() -> None:
    pairs, left_out = held_out_pairs()
    ratios = {mode: [pair.ratio(mode) for pair in pairs] for mode in MODES}
    _print_row(f"{len(pairs)} pairs", *(f"`{mode}`" for mode in MODES))
    _print_row("---", *["---:"] * len(MODES))
    for name, summary in (("Geometric mean", geometric_mean), ("Worst pair", np.max)):
        _print_row(name, *(f"{summary(ratios[mode]):.3g}" for mode in MODES))
    print(f"\nOn the median pair, `auto` gives {np.median(ratios['auto']):.2f}.\n")
    _print_row("Record", "Filter", "`auto`", "`predict`", "Held by the band", "Its width")
    _print_row("---", "---", *["---:"] * 4)
    bands = [pair.band() for pair in pairs]
    for pair, auto, predict, (held, width) in zip(pairs, ratios["auto"], ratios["predict"], bands, strict=True):
        _print_row(pair.record, pair.filter, f"{auto:.2f}", f"{predict:.2f}", f"{held:.0%}", f"{width:.2f}")
    held, widths = np.transpose(bands)
    print(
        f"\nThe band holds {held.mean():.1%}, at least {held.min():.1%}; its median width is {np.median(widths):.2f}."
    )
    print("\nLeft out:")
    for reason in dict.fromkeys(left_out.values()):
        print(f"- {reason}: {', '.join(name for name, why in left_out.items() if why == reason)}")


if __name__ == "__main__":
    _print_tables()
