"""The first suggestion: it removes the sure faults, hum and noise, and keeps everything else."""

import math

from ..stages import SeriesStage
from ._channel import Channel
from ._finding import LOOKED_FOR, NOUNS, Finding
from ._suggestion import Suggestion


def cleaning_stages(channel: Channel) -> list[SeriesStage]:
    smoothing = channel.smoothing
    if smoothing is None:
        return channel.repair_stages()
    return [*channel.repair_stages(below=smoothing.stop * (channel.record.hertz or math.inf)), smoothing.stage]


def cleaning(channel: Channel) -> Suggestion:
    """With no fault to remove, its design has no stages, and it says what was looked for."""
    record = channel.record
    removed = [finding for finding in (*channel.repairs, channel.noise_finding) if finding]
    left = [finding for finding in channel.placed if not finding.sure]
    sentences = [_sentence(finding, channel) for finding in (*removed, *left)] or [nothing_found(channel)]
    if record.is_excerpt:
        sentences.append(f"Hum and noise were judged on {record.spell_samples(record.size)} of the record.")
    return Suggestion(title_for(removed, left), " ".join(sentences), record.design(cleaning_stages(channel)))


def _sentence(finding: Finding, channel: Channel) -> str:
    """The finding's own, but hum is told by its size, which is known once its removal is planned for this channel."""
    if finding.kind != "hum" or channel.hum is None:
        return finding.text
    hum = channel.hum.hum
    size = channel.record.spell_rms(channel.hum.variance * channel.spectrum.measured_share)
    if hum.wanders:
        return f"Hum of {size} wanders around {hum.frequency:.3g} Hz."
    return f"Hum at {hum.frequency:.3g} Hz is {size}."


def title_for(removed: list[Finding], left: list[Finding]) -> str:
    """Such as "Remove spikes and hum"."""
    if removed:
        *others, last = dict.fromkeys(NOUNS[finding.kind] for finding in removed)
        return f"Remove {', '.join(others)} and {last}" if others else f"Remove {last}"
    if any(finding.kind == "clipping" for finding in left):
        return "Clipped: no filter mends that"
    return "Leave it as it is" if left else "No fault found"


def nothing_found(channel: Channel) -> str:
    """What was looked for."""
    if not channel.can_be_judged:
        return "It is too short or too even to judge."
    if channel.record.is_angle:
        return "It is a direction, so only hum and noise were looked for."
    if channel.only_noise:
        return f"Looked for {LOOKED_FOR}. No value tells anything of the next, so smoothing would bring nothing out."
    if channel.hum and channel.hum.is_signal:
        return f"Looked for {LOOKED_FOR}. The {channel.hum.hum.frequency:.3g} Hz wave is all there is, so it is signal."
    return f"Looked for {LOOKED_FOR}."
