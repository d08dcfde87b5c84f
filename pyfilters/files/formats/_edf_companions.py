"""What accompanies the samples of an EDF or BDF file, made to follow the chain: filter fields, codes, annotations."""

import decimal
import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ..._units import SECONDS, format_number
from ...data import Annotation, Series
from ._edf_records import SIGNAL_FIELDS
from ._results import in_ascii, rate_in_hertz
from ._samples import Bytes

_EDGE = r"(?i)\b{}\s*:\s*(?:(\d+\.?\d*)\s*(k?)(?:Hz|(?=[;,\s]|$))|DC|NaN|off|\S+)(?:\s*Hz)?[;,]?"


def prefiltering(old: str, result: Series, channel: str) -> bytes:
    """A signal's filters as "HP:0.1Hz LP:75Hz N:50Hz". Of an old and a new cutoff, the narrower holds."""
    stages = result.origin.history_of(channel)
    edges: dict[str, list[float]] = {"HP": [], "LP": [], "N": []}
    others = []
    for stage in stages:
        hertz = [cutoff / SECONDS[result.unit or "s"] for cutoff in stage.cutoffs]
        if not hertz or stage.band == "bandstop":
            others.append(stage.text)
        elif stage.band == "notch":
            edges["N"] += hertz
        else:
            edges["HP"] += hertz[:1] * (stage.band != "lowpass")
            edges["LP"] += hertz[-1:] * (stage.band != "highpass")
    nyquist = rate_in_hertz(result, "EDF") / 2
    words = []
    for key, narrower in (("HP", max), ("LP", min)):
        stated = re.search(_EDGE.format(key), old)
        known = [float(stated[1]) * (1000 if stated[2] else 1)] if stated and stated[1] else []
        if key == "LP" and result.origin.resampled and any(cutoff > nyquist for cutoff in known):
            edges[key].append(nyquist)
        if edges[key]:
            words.append(f"{key}:{format_number(narrower(edges[key] + known), 5)}Hz")
            old = re.sub(_EDGE.format(key), "", old)
    words += [*old.split(), *(f"N:{format_number(notch, 5)}Hz" for notch in edges["N"])]
    if stages:
        words.append(f"pyfilters: {', '.join(others)}" if others else "pyfilters")
    text, width = in_ascii(" ".join(words)), SIGNAL_FIELDS["prefiltering"]
    return (text if len(text) <= width else text[: width - 3] + "...").encode()


def codes_at_rate(codes: NDArray[np.integer], ratio: float, size: int) -> tuple[NDArray[np.integer], int]:
    """Trigger codes at ``ratio`` times their rate, and how many events that merges with another.

    Each event moves to the nearest new sample, so that even a pulse shorter than the new step is kept.
    """
    nearest = np.minimum(np.rint(np.arange(size) / ratio).astype(np.intp), codes.size - 1)
    resampled = codes[nearest]
    changes = np.flatnonzero(np.diff(codes)) + 1
    rest = np.median(codes)
    onsets = changes[codes[changes] != rest]
    places = np.minimum(np.rint(onsets * ratio).astype(np.intp), size - 1)
    resampled[places[::-1]] = codes[onsets[::-1]]  # of two on one sample, the first stays
    kept = np.count_nonzero((resampled[1:] != resampled[:-1]) & (resampled[1:] != rest))
    return resampled, max(onsets.size - int(kept), 0)


def annotation_lists(annotations: Iterable[Annotation], count: int, duration: str, fraction: decimal.Decimal) -> Bytes:
    """For each record its time, and the annotations that begin in it. The first sample is ``fraction`` s late."""
    seconds = decimal.Decimal(duration)
    lists = [f"+{fraction + index * seconds:f}\x14\x14\0".encode() for index in range(count)]
    for start, stop, text in annotations:
        lasting = f"\x15{stop - start:.7f}" if stop > start else ""
        record = min(int(start / float(seconds)), count - 1)
        lists[record] += f"+{float(fraction) + start:.7f}{lasting}\x14{text}\x14\0".encode()
    width = max(map(len, lists))
    return np.array(lists, f"S{width}").view(np.uint8).reshape(count, width)
