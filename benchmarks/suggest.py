"""What pf.suggest advises for records whose truth is known. Each row is the worst of its cases.

``python -m benchmarks.suggest`` prints every case. The real records need the folder ``shared`` beside the checkout.
"""

import math
import runpy
import warnings
from collections.abc import Callable, Iterator

import numpy as np

import pyfilters as pf
from pyfilters._arrays import Floats

from . import faults
from .faults import Truth
from .harness import Row

Case = tuple[str, float]

_NOISE_SHARES = (0.1, 0.3, 1.0)  # of the record's RMS
_WIDTH_RATIOS = (0.1, 0.25, 0.5, 1.0)  # of half-width to cutoff
_SHORTLIST = 12
_SAMPLES_DRAWN = 4000  # a shorter record gets its noise several times over, since one draw says little
# These are no truth for a fault's removal, since they are what the fault looks like: one has hum, one is a wave of
# 50 Hz, and oil cost less than nothing for one day.
_FAULTY = ("ecg_biosppy_50hz.txt", "ltspice_transient.txt", "eia_wti.xlsx")
_LOGGERS = {"first two": ("BlackSmithFork2015", "MainStreet2019"), "other two": ("FranklinBasin2014", "TonyGrove2019")}


def first_design(truth: Truth, values: Floats) -> pf.Design:
    suggestions = pf.suggest(truth.series(values))
    return suggestions[0].design if suggestions else pf.Design([], truth.fs)


def least_tanh_error(truth: Truth, values: Floats) -> float:
    """With the truth in hand, over cutoffs and half-widths. They are ranked on the mirrored record, then applied."""
    wanted, given = (np.fft.rfft(np.concatenate([each, each[::-1]])) for each in (truth.values, values))
    frequencies = np.fft.rfftfreq(2 * values.size)

    def rough_error(edge: tuple[float, float]) -> float:
        cutoff, width = edge
        gains = np.tanh(2 * (frequencies + cutoff) / width) - np.tanh(2 * (frequencies - cutoff) / width)
        return float(np.sum(np.abs(gains / gains[0] * given - wanted) ** 2))

    def error(edge: tuple[float, float]) -> float:
        with warnings.catch_warnings(action="ignore"):  # of filters longer than the record
            return truth.error(pf.Design([pf.Tanh("lowpass", *edge)], 1).apply(values))

    edges = [(cutoff, ratio * cutoff) for cutoff in np.geomspace(0.002, 0.49, 110) for ratio in _WIDTH_RATIOS]
    return min(map(error, sorted(edges, key=rough_error)[:_SHORTLIST]))


def in_white_noise() -> Iterator[Case]:
    """The error, over that of the best tanh low-pass."""
    for seed, truth in enumerate(faults.smooth_records()):
        for share in _NOISE_SHARES:
            draws = range(math.ceil(_SAMPLES_DRAWN / truth.values.size))
            records = [truth.values + truth.noise(share, 100 * (draw + 1) + seed) for draw in draws]
            errors = [truth.error(first_design(truth, values).apply(values)) for values in records]
            least = [least_tanh_error(truth, values) for values in records]
            yield f"{truth.name}, noise {share}", math.hypot(*errors) / math.hypot(*least)


def when_clean() -> Iterator[Case]:
    """The change, in per cent of the RMS about the mean."""
    for truth in faults.clean_records():
        yield truth.name, 100 * truth.error(first_design(truth, truth.values).apply(truth.values)) / truth.rms


def _stepped() -> Iterator[tuple[str, Truth, Floats, pf.Design]]:
    for truth in faults.stepped_records():
        for share in (0.03, *_NOISE_SHARES):
            values = truth.values + truth.noise(share)
            yield f"{truth.name}, noise {share}", truth, values, first_design(truth, values)


def overshoots() -> Iterator[Case]:
    """How far the design takes the noise-free record outside its range, in per cent of that range."""
    for name, truth, _, design in _stepped():
        result = design.apply(truth.values)
        beyond = max(result.max() - truth.values.max(), truth.values.min() - result.min(), 0)
        yield name, 100 * beyond / np.ptp(truth.values)


def on_steps() -> Iterator[Case]:
    """The error, over that of the input."""
    for name, truth, values, design in _stepped():
        yield name, truth.error(design.apply(values)) / truth.error(values)


def events_despiked() -> Iterator[Case]:
    """1 if the design despikes a record whose sharp events are signal."""
    for truth in faults.event_records():
        for share in (0, 0.02, 0.2, 0.5):
            design = first_design(truth, truth.values + truth.noise(share))
            yield f"{truth.name}, noise {share}", any(isinstance(stage, pf.Despike) for stage in design.stages)


def cycles_cut() -> Iterator[Case]:
    """How far the gain at a strong cycle is from both 0 and 1, for every suggestion."""
    for truth, frequencies in faults.cyclic_records():
        for share in (0, *_NOISE_SHARES):
            for suggestion in pf.suggest(truth.series(truth.values + truth.noise(share))):
                waves = np.cos(2 * np.pi * np.outer(frequencies, truth.time))
                middle = slice(waves.shape[1] // 3, -waves.shape[1] // 3)
                gains = suggestion.design.apply(waves)[:, middle].std(axis=1) / waves[:, middle].std(axis=1)
                yield f"{truth.name}, noise {share}: {suggestion.title}", np.minimum(gains, np.abs(1 - gains)).max()


def with_any_fault() -> Iterator[Case]:
    """The error, over that of doing nothing."""
    records = [*faults.smooth_records(), *faults.clean_records(), *faults.stepped_records(), *faults.event_records()]
    for truth in {truth.name: truth for truth in records if truth.name not in _FAULTY}.values():
        added = {
            "noise": truth.noise(0.2),
            "spikes": truth.spikes(8) + truth.noise(0.05),
            "wide spikes": truth.spikes(6, width=3) + truth.noise(0.05),
        }
        if truth.unit == "s" and 100 < truth.fs < 5000 and truth.values.size > 2 * truth.fs:
            added["faint hum"] = truth.hum(0.05) + truth.noise(0.05)
            added["wandering hum"] = truth.hum(1, wander=0.2) + truth.noise(0.05)
            added["all three"] = truth.spikes() + truth.hum(0.5) + truth.noise(0.2)
        for name, fault in added.items():
            values = truth.values + fault
            yield f"{truth.name}, {name}", truth.error(first_design(truth, values).apply(values)) / truth.error(values)


# What is measured, its cases, the name of the baseline, the unit and the target.
_CHECKS: tuple[tuple[str, Callable[[], Iterator[Case]], str, str, float], ...] = (
    ("Error in white noise", in_white_noise, "the best tanh low-pass", "×", 1.15),
    ("Change to a clean record", when_clean, "of its RMS", "%", 2),
    ("Overshoot on steps and pulses", overshoots, "of their height", "%", 2),
    ("Error on steps and pulses", on_steps, "the input", "×", 0.99),
    ("Sharp events taken for spikes", events_despiked, "of each record", "case", 0),
    ("Gain at a strong cycle, from 0 or 1", cycles_cut, "full gain", "×", 0.1),
    ("Error with any fault", with_any_fault, "doing nothing", "×", 1),
)


def on_river_loggers() -> Iterator[Row]:
    """``pf.examine`` against the corrections of the Logan River Observatory's technicians."""
    folder = faults.SHARED / "loggers"
    if not folder.exists():
        return
    score = runpy.run_path(str(folder / "score.py"))["score"]
    for group, names in _LOGGERS.items():
        result = score([folder / f"{name}.csv" for name in names])
        what, events = f"River loggers, {group}", result["events"]
        yield Row(f"{what}: gross faults left", events - result["removed"], "all", events, 5 / 25, "events")
        yield Row(f"{what}: not pointed out", events - result["pointed out"], "all", events, 1 / 25, "events")
        yield Row(f"{what}: good samples harmed", result["good samples harmed, %"], "one in a hundred", 1, 0.2, "%")
        yield Row(
            f"{what}: good samples pointed at", result["good samples pointed at, %"], "one in a hundred", 1, 2, "%"
        )


def measure() -> Iterator[Row]:
    for what, cases, baseline, unit, target in _CHECKS:
        values = [float(value) for _, value in cases()]
        yield Row(f"Suggestions: {what.lower()}, worst of {len(values)}", max(values), baseline, 1, target, unit)
    yield from on_river_loggers()


def main() -> None:
    for what, cases, _, unit, target in _CHECKS:
        print(f"\n{what} ({unit}; at most {target:g})")
        for name, value in cases():
            print(f"{value:8.3f}  {name}{'   MISSED' * bool(value > target)}", flush=True)
    print()
    for row in on_river_loggers():
        print(f"{row.value:8.3f}  {row.what} ({row.unit}){'   MISSED' * (row.ratio > row.target)}")


if __name__ == "__main__":
    main()
