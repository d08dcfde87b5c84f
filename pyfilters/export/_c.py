"""A design as one C99 header, in floating or fixed point, and what it costs a processor."""

import re
from dataclasses import dataclass

from .._errors import DesignError
from .._units import counted, format_number
from ..design import Design, active_parts, lag_text, sample_bits
from ..filtering.live import Program, runs_live, word_bits
from ..stages import Operation, brief
from ._c_source import Source
from ._cmsis import cmsis_notes, require_countable
from ._plan import Plan, require_stable
from ._text import comment, description
from ._words import in_words, real_type

_STARTS = {
    "auto": "filters start as if the first sample had always been there, and windows grow from it.",
    "hold": "it starts as if the first sample had always been there.",
    "zero": "it starts from rest, so subtract any large offset first.",
}


@dataclass(frozen=True)
class Cost:
    """What the exported C takes for one channel."""

    multiplications: int  # for each sample
    state_bytes: int
    table_bytes: int  # of coefficients, which channels can share

    def __str__(self) -> str:
        tables = f", and {self.table_bytes:,} of coefficients" if self.table_bytes else ""
        return (
            f"{counted(self.multiplications, 'multiplication')} for each sample; "
            f"{counted(self.state_bytes, 'byte')} of state{tables}"
        )


def float_header(cmsis: bool, design: Design, *, name: str = "filter") -> str:
    """The header in floating point. With ``cmsis``, its arrays are laid out for ARM's library."""
    design = _as_exported(design)
    return _header(design, *source_of(design, None, cmsis=cmsis), name)


def fixed_header(cmsis: bool, design: Design, *, name: str = "filter", bits: int | None = None) -> str:
    """The header in Q15 or Q31: by default, the shorter that holds the design's rounding."""
    design = _as_exported(design)
    if bits is None:
        bits = word_bits(design.precision)
    return _header(design, *source_of(design, bits, cmsis=cmsis), name)


def live_cost(design: Design) -> Cost:
    """What a real-time design takes, in its own arithmetic."""
    return cost_of(source_of(design, sample_bits(design))[0])


def cost_of(source: Source) -> Cost:
    return Cost(source.program.multiplications, source.state_bytes, source.table_bytes)


def program_of(design: Design) -> Program:
    """A design that is not a real-time one starts from rest, whatever its ends."""
    require_stable(design)
    return Program.of([part for _, _, part in active_parts(design)], design.edges if design.real_time else "zero")


def source_of(design: Design, bits: int | None, *, cmsis: bool = False) -> tuple[Source, str]:
    """The C in fixed point of so many bits, or with None in floating point; and a note on its precision."""
    program = program_of(design)
    if bits is None:
        real, note = real_type(program)
        return Source(program, real, cmsis, skips_missing=design.real_time), note
    program, note = in_words(program, design, bits, cmsis=cmsis)
    return Source(program, cmsis=cmsis), note


def live_notes(given: Design, step: str, *, bits: int | None = None, cmsis: bool = False) -> list[str]:
    """How code for a design's real-time form behaves. ``step`` names its function, which runs in so many ``bits``."""
    design = given.causal()
    agreement = f"Its output is that of pyfilters, {'bit for bit' if bits else 'to the precision of the type'}."
    if not given.real_time:
        agreement = "This is the design's real-time form. To see its result in pyfilters, turn on Real time."
    elif bits != sample_bits(design):
        agreement = (
            f"In pyfilters this design runs in {_arithmetic(sample_bits(design))}, so the results differ a little."
        )
    elif bits and cmsis:
        agreement = "This layout rounds the coefficients again, so the result differs a little from that of pyfilters."
    gaps = "Leave out a missing sample." if bits else "A missing sample (NaN) is skipped, and gives NaN."
    return [
        f"Call {step} once for each sample. {agreement}",
        f"Delay: the result lags by {lag_text(design)}.",
        f"Ends: {_STARTS[design.edges]} {gaps}",
    ]


def rounding_notes(design: Design) -> list[str]:
    if design.precision is None:
        return []
    rounding = "32-bit floats" if design.precision == "float32" else f"{design.precision} bits"
    return [f"The design itself rounds its coefficients to {rounding}, and its response in pyfilters shows that."]


def scale_notes(design: Design, source: Source, name: str) -> list[str]:
    if not source.program.bits or design.full_scale is None:
        return []
    return [
        f"Full scale is {format_number(design.full_scale, 9)} in the data's unit. {name}_from_value() turns a value "
        f"into a sample, and {name}_to_value() turns a result back."
    ]


def _arithmetic(bits: int | None) -> str:
    return f"Q{bits - 1}" if bits else "floating point"


def _as_exported(design: Design) -> Design:
    """Linear filters can also be run on a whole record. A chain with other steps runs live."""
    if design.has_response and not design.real_time:
        Plan.of(design).require_coefficients()
        return design
    return live_form(design)


def live_form(design: Design) -> Design:
    """The real-time form. Linear filters keep their shape in it, but other steps would not, so they must be live."""
    chain = active_parts(design)
    if not design.has_response and not all(runs_live(each.part) for each in chain):
        place, stage, _ = next(each for each in chain if isinstance(each.part, Operation))
        raise DesignError(
            f"Stage {place + 1} ({stage.title}) is not a fixed linear filter, so this code must run the chain on each "
            "sample as it arrives, and as it stands it needs later ones. Turn on Real time (in the library, "
            "design.causal()), or export the chain as Python.",
            stage=place,
        )
    return design.causal()


def _header(design: Design, source: Source, precision_note: str, name: str) -> str:
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z]\w{0,30}", name, re.ASCII):
        raise DesignError(
            f"The name {brief(name)} cannot start a C identifier. Use a letter and up to 30 more letters, digits or "
            "underscores.",
            parameter="name",
        )
    program = source.program
    notes = description(design)
    if not design.real_time:
        notes += _record_notes(Plan.of(design), name)
    else:
        notes += live_notes(design, f"{name}_step()", bits=program.bits or None, cmsis=source.cmsis)
    notes += [f"Cost: {cost_of(source)}.", *rounding_notes(design), precision_note, *scale_notes(design, source, name)]
    if source.cmsis:
        require_countable(program)
        notes += cmsis_notes(program, source.real, name, source.suffixes)
    return comment("//", notes) + "\n" + source.text(name)


def _record_notes(plan: Plan, name: str) -> list[str]:
    start, end = plan.design.reach
    if plan.two_pass:
        step = (
            f"{name}_step() cannot run backward, so it makes one pass only: the two-pass sections give the square root "
            "of their gain, and a delay that depends on frequency"
        )
        if plan.origin:
            step += f", on top of {plan.origin:,} samples for the weights"
        step += "."
        backward = " The backward pass also starts from rest, at the last sample."
    else:
        step = f"{name}_step() delays the pass band by {counted(plan.design.delay + plan.origin, 'sample')} in all."
        backward = ""
    return [
        f"{plan.delay_note()} That is for {name}_record(). {step}",
        f"Ends: the signal is taken to be zero beyond them, so subtract any large offset first.{backward} This affects "
        f"the first {start:,} samples and the last {end:,}, and the difference from pyfilters dies away beyond. "
        "Gaps are not handled.",
        *plan.route_notes(),
    ]
