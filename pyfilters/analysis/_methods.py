"""A design in words, for the methods section of a paper."""

import dataclasses
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .._units import counted, format_frequency, format_number, frequency_unit
from ..data import listed, quoted
from ..design import Design, GridDesign, lag_text, sample_bits
from ..stages import (
    BAND_NAMES,
    Aggregate,
    BaseStage,
    Mask,
    Recursion,
    Resample,
    Stage,
    Weights,
    named_channels,
    places_for,
    section_poles,
)
from ._gain_curve import GainCurve
from ._words import capitalised, joined, spell_frequency

MOST_LISTED = 8
ENDS = {
    "auto": "continued past its ends by a forecast from the record itself",
    "predict": "extended at its ends by linear prediction",
    "mirror": "extended at its ends by mirroring",
    "odd": "extended at its ends by point reflection",
    "hold": "extended at its ends with its first and last values",
    "zero": "taken to be zero beyond its ends",
    "periodic": "taken to repeat beyond its ends",
    "drop": "left blank where the filter reaches past its ends",
}
_AT_ORIGIN = 1e-300  # a pole there only pads its section, and is not counted


def methods_paragraph(design: Design, findings: Sequence[str] = (), channels: Sequence[str] | None = None) -> str:
    """The paragraph and, after a blank line each, its citations.

    ``findings`` are sentences on what was measured in the data, and ``channels`` are all of the data's.
    """
    from .. import __version__

    stages = _active(design)
    if not stages:
        return "The data were not filtered."
    if not design.stable:
        return f"{_not_filtered(design)} It was designed with pyfilters {__version__}."
    if design.channels_differ:
        sentences = [f"The data were sampled {rate_text(design)}."]
        for names, chain in chains_of(design, channels).items():
            sentences.append(f"{capitalised(names)}: {_treatment(chain)}.")
            sentences += _details(chain) if _active(chain) else []
    else:
        sentences = [f"The data, sampled {rate_text(design)}, were {_treatment(design)}.", *_details(design)]
    if design.precision is not None:
        rounding = "single precision" if design.precision == "float32" else f"{design.precision} bits"
        sentences.append(f"The coefficients were rounded to {rounding}.")
    if bits := sample_bits(design):
        sentences.append(f"The samples were held in Q{bits - 1}, at a full scale of {design.full_scale:g}.")
    sentences += [*findings, f"Filtering was done with pyfilters {__version__}."]
    return "\n\n".join([" ".join(filter(None, sentences)), *citations(stages)])


def plain_method(design: Design | GridDesign, channels: Sequence[str] | None = None) -> str:
    """The method in one or two sentences, for a student's report. ``channels`` are all of a series'."""
    if not _active(design):
        return "The data were not filtered."
    if isinstance(design, GridDesign):
        return f"The grid was filtered with {_chain(design)}."
    if not design.stable:
        return _not_filtered(design)
    if design.channels_differ:
        each = "; ".join(f"{names} {_treatment(chain)}" for names, chain in chains_of(design, channels).items())
        return f"The data were sampled {rate_text(design)}. Each channel had its own chain: {each}."
    return f"The data, sampled {rate_text(design)}, were {_treatment(design)}. {_timing(design)}".rstrip()


def chains_of(design: Design, channels: Sequence[str] | None) -> dict[str, Design]:
    """Each distinct chain, under the names of its channels. With no ``channels``, that of all others comes last."""
    groups: dict[tuple[int, ...], list[str]] = {}
    for name in named_channels(design.stages) if channels is None else channels:
        places = tuple(place for place in places_for(design.stages, name) if not design.stages[place].muted)
        groups.setdefault(places, []).append(name)
    chains = {listed(list(map(quoted, names))): design.for_channel(names[0]) for names in groups.values()}
    if channels is None:
        chains["any other channel"] = dataclasses.replace(design, stages=[s for s in design.stages if not s.channels])
    return chains


def passes_text(design: Design) -> list[str]:
    """For each filter that makes up for its two passes, where one pass really cuts."""
    texts = []
    for stage in _active(design):
        if getattr(stage, "compensate", False) and stage.zero_phase:
            alone = dataclasses.replace(design, stages=[dataclasses.replace(stage, channels=None)])
            edges = [f"{format_number(edge, 4)}" for edge in GainCurve.of(alone).crossings(0.5)[:2]]
            if edges:
                band = BAND_NAMES[stage.band]
                place = f"{joined(edges)} {frequency_unit(design.unit)}"
                texts.append(f"To make up for its two passes, each pass of the {band} is 3 dB down at {place}.")
    return texts


def gains_at_cutoffs(design: Design) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Every stage's cutoffs or notches, and the whole chain's gain there."""
    cutoffs = sorted({cutoff for stage in _active(design) for cutoff in stage.band_and_cutoffs(design.fs)[1]})
    response = design.response(cutoffs)
    gains = response.real if design.zero_phase else np.abs(response)
    return tuple(cutoffs), tuple(gains.tolist())


def gains_text(design: Design, most: int = MOST_LISTED, *, as_period: bool = False) -> str:
    def place(cutoff: float) -> str:
        if as_period:
            return spell_frequency(cutoff, design.unit, 3, as_period=True)
        return format_frequency(cutoff, design.unit, 5)

    pairs = zip(*gains_at_cutoffs(design), strict=True)
    return some([f"{gain_text(gain)} at {place(cutoff)}" for cutoff, gain in pairs], most)


def gain_text(gain: float) -> str:
    if not np.isfinite(gain):
        return "infinite"
    rounded = round(gain, 9)
    size = format_number(abs(rounded), 4)
    return f"−{size}" if rounded < 0 else size


def some(texts: Sequence[str], most: int) -> str:
    text = ", ".join(texts[:most])
    if len(texts) > most:
        text += f" (and {len(texts) - most:,} more)"
    return text


def _active(design: Design | GridDesign) -> list[Any]:
    return [stage for stage in design.stages if not stage.muted]


def _chain(design: Design | GridDesign) -> str:
    return ", then ".join(stage.describe(design.unit) for stage in _active(design))


def _treatment(design: Design) -> str:
    """What follows "The data were"."""
    if not _active(design):
        return "left unchanged"
    route = ", applied by multiplying the spectrum" if design.route == "spectrum" else ""
    return f"{'filtered with' if design.has_response else 'processed by'} {_chain(design)}{route}"


def _not_filtered(design: Design) -> str:
    return f"The data were not filtered: the design, {_chain(design)}, is unstable."


def _details(design: Design) -> list[str]:
    """What a reader needs to repeat one chain, beyond its stages."""
    sentences = passes_text(design)
    if design.has_response:
        if weights := sizes(design)[0]:  # a recursive stage gives its own order
            sentences.append(f"This took {counted(weights, 'weight')}.")
        if gains := gains_text(design):
            sentences.append(f"As applied, the filter's gain is {gains}.")
    return [*sentences, _timing(design), _ends(design)]


def filters_of(design: Design) -> Design:
    """The design with only its linear filters, whose response can be measured."""
    if design.has_response:
        return design
    return dataclasses.replace(design, stages=[stage for stage in design.stages if isinstance(stage, Stage)])


def rate_text(design: Design) -> str:
    """The sampling rate after a verb: "at 250 Hz", "12 times per year"."""
    rate = format_number(design.fs, 9)
    if design.unit == "s":
        return f"at {rate} Hz"
    often = "once" if rate == "1" else f"{rate} times"
    return f"{often} per {design.unit or 'unit'}"


def sizes(design: Design) -> tuple[int, int]:
    """The number of weights, with all stages that have them as one filter, and the number of poles of one pass."""
    lengths = [len(part.taps) for part in design.realizations if isinstance(part, Weights)]
    poles = sum(_pole_count(part) for part in design.realizations if isinstance(part, Recursion))
    weights = sum(lengths) - len(lengths) + 1 if lengths else 0
    return weights, poles


def size_text(design: Design) -> str:
    """Such as "121 weights", or "8 poles, run forward and backward"."""
    weights, poles = sizes(design)
    parts = []
    if weights:
        parts.append(counted(weights, "weight"))
    both_ways = [part.zero_phase for part in design.realizations if isinstance(part, Recursion)]
    if both_ways:
        if all(both_ways):
            how = "run forward and backward"
        elif any(both_ways):
            how = "some run forward and backward"
        else:
            how = "run forward only"
        parts.append(f"{counted(poles, 'pole')}, {how}")
    if any(isinstance(part, Mask) for part in design.realizations):
        parts.append("a mask on the record's harmonics")
    return " and ".join(parts) or "no stages"


def citations(stages: Iterable[BaseStage]) -> list[str]:
    """The stages' sources, once each."""
    return list(dict.fromkeys(stage.citation for stage in stages if stage.citation))


def _pole_count(part: Recursion) -> int:
    return int(np.count_nonzero(np.abs(section_poles(part.sos)) > _AT_ORIGIN))


def _timing(design: Design) -> str:
    if design.real_time:
        return f"It ran in real time, using no later sample, with a lag of {lag_text(design)}."
    if design.delay:
        return f"The pass band is delayed by {counted(design.delay, 'sample')}, which was not corrected."
    if not filters_of(design).realizations:
        return ""
    return "The phase is zero, so nothing is shifted in time." if design.zero_phase else "Nothing is delayed."


def _ends(design: Design) -> str:
    start, end = design.reach
    affected = f"the first {counted(start, 'sample')}"
    if end:
        affected += f" and the last {end:,}"
    filters = filters_of(design).realizations
    if design.real_time:
        return "Samples were taken as they came, and a missing one was skipped."
    stages = _active(design)
    short_gaps = "Any other short gaps" if any(stage.fills for stage in stages) else "Any short gaps"
    fate = "filled in" if design.keep_filled else "left blank in the result"
    if isinstance(stages[-1], Aggregate) and not design.keep_filled:
        fate = "left out of each period"
    if not (filters or isinstance(stages[-1], Resample) or (design.edges == "drop" and start)):
        return f"The ends affect {affected}. {short_gaps} were {fate}." if start else ""
    treatment = ENDS[design.edges]
    if filters and design.edges != "drop" and all(isinstance(part, Mask) for part in filters):
        treatment = ENDS["periodic"]
    elif design.edges == "auto" and not end:
        treatment = "taken to have rested at its first value"
    if not design.keep_filled:
        fate = f"bridged for the filtering and {fate}"
    return f"The record was {treatment}, which affects {affected}. {short_gaps} were {fate}."
