"""A design fitted to a processor's words, and what that does to the response."""

import math

import numpy as np

from .._arrays import Complexes, Floats
from .._errors import DesignError
from .._warnings import warn
from ..design import Design
from ..filtering.live import Q15, Q31, Affine, Block, Cascade, Convolution, Program, more_bits, telling_frequencies
from ..stages import brief, sections_are_stable, sections_response

_GOOD_ENOUGH_IN_FLOAT = 1e-3  # of the peak gain
_DOUBTFUL_IN_FIXED = 1e-2  # of the same: brings a warning
_RUINED = 0.5  # of the same: is refused
_LARGEST_FLOAT = float(np.finfo(np.float32).max)


def real_type(program: Program) -> tuple[str, str]:
    """The floating-point type and a note on it. It is ``float`` only where that is accurate enough."""
    error = max(map(_error_in_float, program.blocks), default=0.0)
    if error <= _GOOD_ENOUGH_IN_FLOAT:
        note = f"Precision: rounding the coefficients to float changes the gain by up to {error:.1e} of its peak."
        return "float", f"{note} Define the REAL macro below as double to avoid that."
    effect = "make it unstable" if math.isinf(error) else f"change its gain by {error:.1e} of the peak"
    return "double", f"Precision: this filter needs double. Rounding to float would {effect}."


def in_words(exact: Program, design: Design, bits: int, *, cmsis: bool) -> tuple[Program, str]:
    """The program in Q15 or Q31, and a note. A filter that this ruins is refused, and one it distorts warned of."""
    if isinstance(bits, bool) or bits not in (Q15, Q31):
        raise DesignError(f"Fixed point has 16 or 32 bits, not {brief(bits)}.", parameter="bits")
    bits = int(bits)
    program = exact.in_fixed_point(bits, design.full_scale, shared_shift=cmsis)
    growths = np.divide(program.steps[1:], program.steps[:-1])
    errors = (
        _error(wanted, block.values, growth)
        for wanted, block, growth in zip(exact.blocks, program.blocks, growths, strict=True)
        if isinstance(wanted, Cascade | Convolution) and isinstance(block, Cascade | Convolution)
    )
    error = max(errors, default=0.0)
    if error > _RUINED:
        raise DesignError(
            f"Rounded to {bits} bits, this filter has a gain that is wrong by {error:.0%} of its peak. "
            f"{more_bits(bits)}",
            parameter="bits",
        )
    effect = f"Rounding the coefficients to {bits} bits changes the gain by up to {error:.1e} of its peak."
    if error > _DOUBTFUL_IN_FIXED:
        warn(f"{effect} {more_bits(bits)}")
        effect = f"WARNING. {effect} {more_bits(bits)}"
    if not error:
        effect = "The words hold the design's coefficients exactly."
    note = (
        f"Precision: Q{bits - 1} samples and 64-bit sums. {effect} No section's output exceeds the input's amplitude "
        "for a steady tone, unless the whole filter's does. A step can overshoot, and results saturate, so keep the "
        "input under a quarter of full scale. A right shift of a negative number is taken to keep its sign."
    )
    return program, note


def _error_in_float(block: Block) -> float:
    if isinstance(block, Affine):
        return 0.0 if max(abs(block.gain), abs(block.offset)) < _LARGEST_FLOAT else math.inf
    if not isinstance(block, Cascade | Convolution):
        return 0.0
    with np.errstate(over="ignore"):
        return _error(block, block.values.astype(np.float32).astype(float))


def _error(exact: Cascade | Convolution, rounded: Floats, growth: float = 1.0) -> float:
    """The largest change of a block's response, as a share of its peak gain; infinite if it is now unstable.

    The ``rounded`` coefficients give an output whose counts are worth ``growth`` times those of the input.
    """
    if not np.isfinite(rounded).all() or (isinstance(exact, Cascade) and not sections_are_stable(rounded)):
        return math.inf

    def response(values: Floats) -> Complexes:
        if isinstance(exact, Convolution):
            return np.fft.rfft(values, max(4 * len(values), 512))
        cycles = telling_frequencies(exact.sos)
        return sections_response(values, cycles) * sections_response(values[: exact.two_pass], cycles).conj()

    wanted = response(exact.values)
    error = float(np.abs(growth * response(rounded) - wanted).max() / (np.abs(wanted).max() or 1.0))
    return error if error > 1e-13 else 0.0  # less is the round-off of the comparison
