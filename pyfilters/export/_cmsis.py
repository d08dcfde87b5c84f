"""What ARM's CMSIS-DSP library can run, and how its arithmetic differs from that of the exported functions."""

from collections.abc import Sequence

from .._errors import DesignError
from .._warnings import warn
from ..filtering.live import Q15, Q31, Cascade, Convolution, Program

_MOST_TAPS = 2**16 - 1  # numTaps is a uint16_t
_MOST_SECTIONS, _MOST_Q15_SECTIONS = 255, 127  # numStages is a uint8_t, which the Q15 instance keeps in an int8_t
_FEWEST_Q15_TAPS = 4
_NOTICEABLE_OFFSET = 1e-3  # of full scale


def tap_count(block: Convolution, bits: int) -> int:
    """How many weights CMSIS is given. Its Q15 kernel wants an even number, and at least four."""
    count = len(block.taps)
    return max(count + count % 2, _FEWEST_Q15_TAPS) if bits == Q15 else count


def require_countable(program: Program) -> None:
    """Refuse more weights or sections than the library's counters hold, as they would wrap round in silence."""
    own_format = "c-fixed" if program.bits else "c"
    for block in program.blocks:
        if isinstance(block, Convolution):
            count, most = tap_count(block, program.bits), _MOST_TAPS
            what, remedy = "weights", "Use a wider transition, a recursive filter, or a lower rate"
        elif isinstance(block, Cascade):
            count, most = len(block.sos), _MOST_Q15_SECTIONS if program.bits == Q15 else _MOST_SECTIONS
            what, remedy = "sections", "Use a lower order, or fewer stages"
        else:
            continue
        if count > most:
            raise DesignError(
                f"This filter has {count:,} {what}, and CMSIS-DSP can count only {most:,}. {remedy}; or export it "
                f'as "{own_format}", which has no such limit.',
                parameter="format",
            )


def cmsis_notes(program: Program, real: str, name: str, suffixes: Sequence[str]) -> list[str]:
    """How to hand the arrays to the library, and what it will make of them. ``suffixes`` end each block's names."""
    kind = f"q{program.bits - 1}" if program.bits else {"float": "f32", "double": "f64"}[real]
    macro = name.upper()
    notes = ["The arrays are in CMSIS-DSP's order and signs. The functions below need no CMSIS, but it can run them."]
    for block, n in zip(program.blocks, suffixes, strict=True):
        if isinstance(block, Cascade):
            form = "df2T" if kind == "f64" else "df1"
            shift = f", {macro}_SECTION_SHIFT{n}" if program.bits else ""
            notes.append(
                f"arm_biquad_cascade_{form}_init_{kind}(&s, {macro}_SECTIONS{n}, {name}_sections{n}, state{shift});"
            )
        elif isinstance(block, Convolution):
            gain = _left_to_multiply(block, program.bits)
            scale = f" Then multiply its output by {gain}." if gain > 1 else ""
            notes.append(f"arm_fir_init_{kind}(&s, {macro}_TAPS{n}, {name}_taps{n}, state, block_size);{scale}")
    if program.bits:
        notes.append(_truncation_note(program, name))
    return notes


def _left_to_multiply(block: Convolution, bits: int) -> int:
    """The library's fixed-point weights have no shift of their own."""
    return 1 << bits - 1 - block.fraction if bits else 1


def _truncation_note(program: Program, name: str) -> str:
    steps = _truncation_offset(program)
    share = steps / 2 ** (program.bits - 1)
    note = (
        f"CMSIS-DSP truncates each sum, where {name}_step() rounds. That gives its output an offset of about "
        f"{share:.2g} of full scale ({steps:.3g} counts) in one pass, and up to twice that while the input is still."
    )
    if abs(share) > _NOTICEABLE_OFFSET:
        remedy = "Use 32 bits" if program.bits == Q15 else "Use floating point"
        note += f" {remedy}, or the header's own functions, which have no offset."
        warn(note)
        note = f"WARNING. {note}"
    if program.bits == Q31:
        note += " Its Q31 kernels wrap round on overflow, and do not saturate."
    return note


def _truncation_offset(program: Program) -> float:
    """The mean error of the library's output, in counts. Steps between the filters are taken to pass it on.

    Truncation loses half a count on average. A section's feedback multiplies that loss by 1 / (1 + a1 + a2), and all
    that follows multiplies it by its own gain for a constant.
    """
    offset = 0.0
    for block in program.blocks:
        if isinstance(block, Cascade):
            one = 2**block.fraction
            for b0, b1, b2, _, a1, a2 in block.sos.tolist():
                offset = (offset * (b0 + b1 + b2) - one / 2) / (one + a1 + a2)
        elif isinstance(block, Convolution):
            offset = offset * float(block.values.sum()) - _left_to_multiply(block, program.bits) / 2
    return offset
