"""What a design does, measured on its response as applied."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from numpy.typing import ArrayLike

from .._units import counted, format_frequency, format_number, frequency_unit
from ..data import Series
from ..design import Design, lag_text
from ..design import Report as Report
from ..stages import Recursion, Stage
from ._findings import Findings
from ._gain_curve import GainCurve
from ._methods import (
    MOST_LISTED,
    chains_of,
    filters_of,
    gain_text,
    gains_at_cutoffs,
    gains_text,
    methods_paragraph,
    passes_text,
    size_text,
    sizes,
    some,
)
from ._spectra import decibels
from ._transients import overshoot_and_settling
from ._words import capitalised

_MOST_IN_SUMMARY = 3  # gains that fit in its one line
_LEAST_GAIN = 1e-9  # −180 dB; a smaller one is round-off
_LEAST_RIPPLE_DB = 1e-6  # the same for ripple


def build_report(design: Design, data: ArrayLike | Series | Findings | None = None) -> Report:
    """The report on a design. A front end that has measured the data already gives its findings as ``data``."""
    findings = data if isinstance(data, Findings) else Findings.of(design, data)
    if design.channels_differ:
        return _report_by_channel(design, findings)
    design = design.for_channel("")  # a muted stage may still name channels
    filters = filters_of(design)
    curve = GainCurve.of(filters)
    cutoffs, gains = gains_at_cutoffs(filters)
    weights, poles = sizes(filters)
    overshoot, settling = None, None
    if design.stable:
        overshoot, settling = overshoot_and_settling(filters)
    report = Report(
        summary=summary_line(design),
        figures=(),
        methods=methods_paragraph(design, findings.sentences),
        cutoffs=cutoffs,
        gains=gains,
        minus_3_db=tuple(curve.crossings(0.5**0.5).tolist()),
        minus_6_db=tuple(curve.crossings(0.5).tolist()),
        ripple_db=curve.ripple_db(),
        attenuation_db=curve.attenuation_db(),
        slopes_db_per_octave=tuple(curve.slopes_db_per_octave().tolist()),
        weights=weights,
        poles=poles,
        stable=design.stable,
        delay=design.delay,
        overshoot=overshoot,
        settling=settling,
        reach=design.reach,
        replaced=findings.replaced,
    )
    rows: list[tuple[str, str]] = []
    if not design.has_response:
        rows += _step_rows(design)
    rows += findings.rows
    if design.has_response or filters.realizations:
        rows += [*_gain_rows(report, filters, curve.reference), *_time_rows(report, filters)]
    rows += [("Two passes", text) for text in passes_text(design)]
    if design.real_time:
        rows.append(("Lag", lag_text(design)))
    if design.stable and (design.has_response or any(design.reach)):
        rows.append(("Ends affect", _reach_text(design)))
    return replace(report, figures=tuple(rows))


def _report_by_channel(design: Design, findings: Findings) -> Report:
    """Each chain's figures under the names of its channels. The numbers of a response are left empty."""
    rows = []
    for names, chain in chains_of(design, findings.channels).items():
        active = any(not stage.muted for stage in chain.stages)
        figures = build_report(chain).figures if active else [("Stages", "none")]
        rows += [(f"{capitalised(names)}: {label}", text) for label, text in figures]
    return replace(
        build_report(replace(design, stages=[])),
        summary=summary_line(design),
        figures=(*rows, *findings.rows),
        methods=methods_paragraph(design, findings.sentences, findings.channels),
        stable=design.stable,
        reach=design.reach,
        replaced=findings.replaced,
    )


def summary_line(design: Design, *, as_period: bool = False) -> str:
    """The gain at the cutoffs, the length and the samples that the ends affect. Quick enough for a slider."""
    if all(stage.muted for stage in design.stages):
        return "No filter: the data pass unchanged"
    if design.channels_differ:
        chains = chains_of(design, None).items()
        return "; ".join(f"{names}: {summary_line(chain, as_period=as_period)}" for names, chain in chains)
    if not design.stable:
        filters = filters_of(design)
        return f"Unstable, so it is not applied: it has a pole at radius {_pole_radius(filters)} · {size_text(filters)}"
    parts = []
    if design.has_response:
        gains = gains_text(design, most=_MOST_IN_SUMMARY, as_period=as_period)
        if gains:
            parts.append(f"Gain {gains}")
        parts.append(size_text(design))
    else:
        parts.append(" → ".join(stage.title for stage in design.stages if not stage.muted))
    if design.has_response or any(design.reach):
        parts.append(f"ends affect {_reach_text(design)}")
    if design.delay:
        parts.append(f"delay {counted(design.delay, 'sample')}")
    return " · ".join(filter(None, parts))


def _step_rows(design: Design) -> Iterator[tuple[str, str]]:
    """What each stage does, for a chain that has no single response."""
    active = [(index, stage) for index, stage in enumerate(design.stages) if not stage.muted]
    for index, stage in active:
        yield f"Stage {index + 1}", stage.describe(design.unit)
    filters = [str(index + 1) for index, stage in active if isinstance(stage, Stage)]
    if filters:
        which = f"stage {filters[0]} alone" if len(filters) == 1 else f"stages {', '.join(filters)} together"
        yield "Response", f"the chain has no single one; the gains below are of {which}"


def _gain_rows(report: Report, design: Design, reference: float) -> Iterator[tuple[str, str]]:
    for cutoff, gain in list(zip(report.cutoffs, report.gains, strict=True))[: 2 * MOST_LISTED]:
        level = "below −180 dB"
        if abs(gain) >= _LEAST_GAIN:
            level = f"{decibels(gain):.2f} dB".replace("-", "−")
        yield f"Gain at {format_frequency(cutoff, design.unit)}", f"{gain_text(gain)} ({level})"
    if reference != 1:
        yield "Peak gain", f"{gain_text(reference)}; the decibels below are relative to it"
    for label, frequencies in (("−3 dB at", report.minus_3_db), ("−6 dB at", report.minus_6_db)):
        if frequencies:
            yield label, f"{_numbers(frequencies, 6)} {frequency_unit(design.unit)}"
        else:
            yield label, "no frequency"
    if report.ripple_db > _LEAST_RIPPLE_DB:
        yield "Pass-band ripple", f"{format_number(report.ripple_db, 3)} dB peak to peak"
    else:
        yield "Pass-band ripple", "none"
    if report.attenuation_db is not None:
        yield "Stop-band attenuation", f"{report.attenuation_db:.1f} dB at the highest side lobe"
    else:
        yield "Stop-band attenuation", "no side lobes: the gain falls steadily"
    if report.slopes_db_per_octave:
        yield "Slope", f"{_numbers(report.slopes_db_per_octave, 3)} dB per octave, from 20 to 40 dB down"


def _time_rows(report: Report, design: Design) -> Iterator[tuple[str, str]]:
    yield "Size", size_text(design)
    if report.poles:
        verdict = "stable" if report.stable else "unstable, so it cannot be applied"
        yield "Stability", f"{verdict}: the largest pole radius is {_pole_radius(design)}"
    if report.overshoot is not None and report.settling is not None:
        delay = "none (zero phase)" if design.zero_phase else f"{_duration(report.delay, design)} in the pass band"
        yield "Delay", delay
        yield "Overshoot", f"{100 * report.overshoot:.1f} % of a step"
        settling = _duration(report.settling, design)
        yield "Settling", f"{settling} until an impulse's response stays under 5 % of its peak"


def _pole_radius(design: Design) -> str:
    return format_number(max(part.pole_radius for part in design.realizations if isinstance(part, Recursion)), 7)


def _reach_text(design: Design) -> str:
    start, end = design.reach
    if start == end:
        return f"{counted(start, 'sample')} each" if start else "no samples"
    text = f"{counted(start, 'sample')} at the start"
    if end:
        text += f" and {end:,} at the end"
    return text


def _duration(samples: float, design: Design) -> str:
    text = counted(samples, "sample")
    if design.unit:
        text += f" ({format_number(samples / design.fs, 4)} {design.unit})"
    return text


def _numbers(values: Iterable[float], digits: int) -> str:
    return some([format_number(value, digits) for value in values], MOST_LISTED)
