"""A chain as the blocks that a processor runs for each sample, and running them in fixed point."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from ..._arrays import Floats
from ..._errors import DesignError
from ..._units import format_number
from ..._warnings import Remedy, warn_of_channel
from ...stages import (
    MAD_TO_SIGMA,
    Despiker,
    Integrator,
    MovingRms,
    Operation,
    Realization,
    Rectifier,
    Recursion,
    Rejecter,
    RunningMedian,
    Scaler,
    Weights,
    sections_are_stable,
)
from .._chain import joined
from ._blocks import (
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
    Word,
)
from ._words import Q15, Arithmetic, balanced, full_scale_for


@dataclass(frozen=True)
class Program:
    """``blocks`` in order. Their memory starts at rest if ``edges`` is "zero", and else from the first sample.

    In fixed point a sample has so many ``bits``. ``steps`` has a count's value before each block, and at the end.
    """

    blocks: tuple[Block, ...]
    edges: str
    bits: int = 0
    steps: tuple[float, ...] = ()

    @classmethod
    def of(cls, parts: Sequence[Realization | Operation], edges: str) -> "Program":
        """In floating point. Each part must be weights or sections, or else one that ``runs_live``."""
        blocks: list[Block | None] = []
        for is_step, group in groupby(parts, key=lambda part: isinstance(part, Operation)):
            alike = list(group)
            blocks += map(_step_block, alike) if is_step else _filter_blocks(alike)
        return cls(tuple(filter(None, blocks)), edges)

    def in_fixed_point(self, bits: int, full_scale: float | None = None, *, shared_shift: bool = False) -> "Program":
        """With words in place of real numbers. With no ``full_scale``, the input and the output are whole counts."""
        step = 1.0 if full_scale is None else math.ldexp(full_scale, 1 - bits)
        word = Word(bits, step, floats=full_scale is not None, shared_shift=shared_shift)
        blocks, steps = [], [step]
        for exact in self.blocks:
            block, word = exact.in_words(word)
            if isinstance(block, Cascade) and not sections_are_stable(block.values):
                raise DesignError(
                    f"Rounded to {bits} bits, this filter is unstable. {more_bits(bits)}", parameter="bits"
                )
            blocks.append(block)
            steps.append(word.step)
        return replace(self, blocks=tuple(blocks), bits=bits, steps=tuple(steps))

    @property
    def multiplications(self) -> int:
        """For each sample."""
        return sum(block.multiplications for block in self.blocks)


class FixedPoint:
    """A fixed-point program at work on one channel, which it is given in chunks of any size that have no gap."""

    def __init__(self, program: Program) -> None:
        self._steps = program.steps
        self._arithmetic = Arithmetic(program.bits)
        self._processes = [block.start(self._arithmetic, program.edges) for block in program.blocks]

    def __call__(self, values: Floats) -> Floats:
        arithmetic = self._arithmetic
        arithmetic.saturated = False
        samples = arithmetic.held(np.floor(values / self._steps[0] + 0.5))
        for process in self._processes:
            samples = process(samples)
        if arithmetic.saturated:
            full_scale = self._steps[0] * (arithmetic.top + 1)
            wider = max(2 * full_scale, full_scale_for(float(np.abs(values).max())))
            warn_of_channel(
                f"Q{arithmetic.bits - 1} saturates at a full scale of {format_number(full_scale)}, so the result is "
                "clipped.",
                Remedy("Raise the full scale", f"Raise it to {format_number(wider, 9)} or more.", "full_scale", wider),
            )
        return samples.astype(np.float64) * self._steps[-1]


def runs_live(part: Realization | Operation) -> bool:
    """Whether a processor can run it on each sample as that arrives."""
    if isinstance(part, Operation):
        return part.causal and _step_block(part) is not None
    return isinstance(part, Weights | Recursion) and not part.reach[1] and not _runs_twice(part)


def more_bits(bits: int) -> str:
    """The remedy for a word that is too short."""
    return "Use 32 bits." if bits == Q15 else "Use floating point, or a lower sampling rate."


def _runs_twice(part: Realization | Operation) -> bool:
    return isinstance(part, Recursion) and part.zero_phase


def _filter_blocks(parts: Sequence[Realization | Operation]) -> Iterator[Block]:
    """Linear filters commute, so neighbours become one cascade and one set of weights."""
    recursions = sorted((part for part in parts if isinstance(part, Recursion)), key=_runs_twice, reverse=True)
    if recursions:
        two_pass = sum(len(part.sos) for part in recursions if part.zero_phase)
        sos = np.concatenate([part.sos for part in recursions])
        yield Cascade(balanced(sos, two_pass, keep_digits=True), two_pass)
    weights = [part for part in parts if isinstance(part, Weights)]
    if weights:
        together = joined(weights)
        yield Convolution(together.taps, together.origin)


def _step_block(part: Realization | Operation) -> Block | None:
    length = part.reach[0] + 1
    block: Block | None = None
    match part:
        case RunningMedian():
            block = WindowMedian(length)
        case Despiker():
            block = Hampel(length, part.threshold * MAD_TO_SIGMA, part.floor, part.blank)
        case MovingRms():
            block = WindowRms(length)
        case Rectifier():
            block = Absolute()
        case Rejecter():
            block = Limits(part.rules.below, part.rules.above)
        case Scaler():
            block = Affine(part.gain, part.offset)
        case Integrator():
            block = Trapezoid(part.interval / 2)
    return block
