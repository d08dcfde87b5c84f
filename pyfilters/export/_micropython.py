"""A real-time design as a Python class that imports nothing, and so also runs in MicroPython."""

import numpy as np

from ..design import Design
from ..filtering.live import (
    Absolute,
    Affine,
    Block,
    Cascade,
    Convolution,
    Hampel,
    Limits,
    Trapezoid,
    WindowMedian,
    WindowRms,
)
from ._c import live_form, live_notes, program_of, rounding_notes
from ._text import comment, description, rows_of
from ._words import real_type

_NUMBERS_PER_ROW = 4

_FILTER = '''\
class Filter:
    """One for each channel: live = Filter(), and then y = live.step(x) for each sample."""

    def __init__(self):
        self.reset()

    def reset(self):
        """Forget the samples so far."""
        self._stages = [
%s        ]

    def step(self, x):
        """The result for the next sample."""
        for stage in self._stages:
            if x - x != 0:  # a missing sample leaves the state as it is
                return float("nan")
            x = stage(x)
        return x
'''
# Each function makes a stage: a function of one sample, which keeps its own state.
_SECTIONS = '''\
def sections(rows, from_rest):
    """Second-order sections in direct form I. Each row is b0, b1, b2, a1, a2."""
    pasts = [[0.0] * 4 for _ in rows] if from_rest else []

    def stage(x):
        if not pasts:  # as if this sample had always been there
            y = x
            for b0, b1, b2, a1, a2 in rows:
                steady = y * (b0 + b1 + b2) / (1 + a1 + a2)
                pasts.append([y, y, steady, steady])
                y = steady
        for (b0, b1, b2, a1, a2), past in zip(rows, pasts):
            x1, x2, y1, y2 = past
            y = b0 * x + b1 * x1 + b2 * x2 - a1 * y1 - a2 * y2
            past[0], past[1], past[2], past[3] = x, x1, y, y1
            x = y
        return x

    return stage
'''
_WINDOW = '''\
def window(length, start, statistic):
    """A statistic of the latest samples, newest first. They start as "zero", "hold" the first, or "grow"."""
    latest = []

    def stage(x):
        if not latest and start != "grow":
            latest.extend([x if start == "hold" else 0.0] * length)
        if len(latest) == length:
            latest.pop()
        latest.insert(0, x)
        return statistic(latest)

    return stage
'''
_WEIGHTED = """\
def weighted(taps):
    return lambda latest: sum(tap * x for tap, x in zip(taps, latest))
"""
_MEDIAN = """\
def median(values):
    ordered = sorted(values)
    return (ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2
"""
_HAMPEL = '''\
def hampel(limit, floor, blank):
    """The newest sample is a spike if its deviation is over `limit` times the median one, and over `floor`."""
    single = 1.0 + 1e-9 == 1.0  # whether floats have 32 bits, as on many boards

    def statistic(latest):
        middle = median(latest)
        off = abs(latest[0] - middle)
        slack = abs(middle) / 4194304 if single else floor * 1e-9  # so that one step of rounded readings is no more
        if off <= limit * median([abs(x - middle) for x in latest]) or (floor and off <= floor + slack):
            return latest[0]
        return float("nan") if blank else middle

    return statistic
'''
_RMS = """\
def rms(values):
    return (sum(x * x for x in values) / len(values)) ** 0.5
"""
_INTEGRAL = '''\
def integral(weight):
    """The trapezoidal rule, from zero at the first sample."""
    total, last = 0.0, None

    def stage(x):
        nonlocal total, last
        if last is not None:
            total += weight * (x + last)
        last = x
        return total

    return stage
'''


def python_class(given: Design) -> str:
    """A module whose class ``Filter`` takes one sample at a time, in floating point."""
    design = live_form(given)
    program = program_of(design)
    notes = [*description(design), *live_notes(given, "Filter.step()"), *rounding_notes(design)]
    if real_type(program)[0] == "double":
        notes.append("WARNING. This filter needs 64-bit floats, and MicroPython has 32-bit ones on many boards.")
    tables: list[str] = []
    stages = [_stage(block, program.edges, tables) for block in program.blocks]
    functions = dict.fromkeys(function for _, needed in stages for function in needed)
    listed = "".join(f"            {stage},\n" for stage, _ in stages)
    return "\n".join([comment("#", notes), *tables]) + "".join(f"\n\n{part}" for part in [_FILTER % listed, *functions])


def _stage(block: Block, edges: str, tables: list[str]) -> tuple[str, list[str]]:
    """The expression that makes a block's stage, and the functions that it needs. Its numbers go in ``tables``."""
    start = "grow" if edges == "auto" else edges
    name = f"COEFFICIENTS_{len(tables) + 1}"
    match block:
        case Cascade():
            rows = "".join(f"    ({row}),\n" for row in rows_of(np.delete(block.sos, 3, axis=1), 5))
            tables.append(f"{name} = (\n{rows})\n")
            made = f"sections({name}, from_rest={edges == 'zero'})", [_SECTIONS]
        case Convolution():
            rows = "".join(f"    {row},\n" for row in rows_of(block.taps, _NUMBERS_PER_ROW))
            tables.append(f"{name} = (\n{rows})\n")
            start = "zero" if edges == "zero" else "hold"
            made = f'window({len(block.taps)}, "{start}", weighted({name}))', [_WINDOW, _WEIGHTED]
        case WindowMedian():
            made = f'window({block.length}, "{start}", median)', [_WINDOW, _MEDIAN]
        case Hampel():
            rule = f"hampel({block.limit!r}, floor={block.floor!r}, blank={block.blank})"
            made = f'window({block.length}, "grow", {rule})', [_WINDOW, _MEDIAN, _HAMPEL]
        case WindowRms():
            made = f'window({block.length}, "{start}", rms)', [_WINDOW, _RMS]
        case Absolute():
            made = "abs", []
        case Limits():
            tests = [f"x {sign} {at!r}" for sign, at in (("<", block.below), (">", block.above)) if at is not None]
            made = f'lambda x: float("nan") if {" or ".join(tests) or False} else x', []
        case Affine():
            made = f"lambda x: {block.gain!r} * x + {block.offset!r}", []
        case Trapezoid():
            made = f"integral({block.weight!r})", [_INTEGRAL]
        case _:
            raise NotImplementedError(type(block))
    return made
