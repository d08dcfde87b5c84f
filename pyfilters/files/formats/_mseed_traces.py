"""miniSEED records sorted into channels, and laid out in time."""

import re
from dataclasses import dataclass

import numpy as np

from ..._arrays import Indices
from ._choices import distinct_names
from ._faults import check_gaps
from ._mseed_records import TITLE, Records
from ._results import in_ascii

_SAME_RATE = 1e-4  # records of one channel may state measured rates that differ by this share
_LEAP_SECONDS = {0x10: 1, 0x20: -1}  # by their activity flags
_CODE_WIDTHS = {"station": 5, "location": 2, "channel": 3, "network": 2}  # in the header's order
_NAME_ORDER = ("network", "station", "location", "channel")


@dataclass(frozen=True, eq=False)
class Trace:
    """One channel's records in order of time, and the sample at which each begins."""

    name: str
    records: Records
    places: Indices

    @property
    def rate(self) -> float:
        return float(self.records.rate[0])

    @property
    def start(self) -> int:
        """Microseconds since 1970."""
        return int(self.records.start[0])

    @property
    def size(self) -> int:
        return int((self.places + self.records.count).max())

    def samples_after(self, moment: int) -> float:
        """How long after a moment the trace begins."""
        return (self.start - moment) * 1e-6 * self.rate

    @property
    def has_leap_second(self) -> bool:
        return bool((self.records.header["activity flags"] & sum(_LEAP_SECONDS)).any())

    def breaks(self) -> Indices:
        """The samples missing before each record but the first; negative where it overlaps."""
        return self.places[1:] - np.maximum.accumulate(self.places + self.records.count)[:-1]

    def segments(self) -> list[tuple[int, int]]:
        """The first sample and the length of each run of records that follow straight on."""
        counts = self.records.count
        firsts = np.flatnonzero(np.append(True, np.diff(self.places) != counts[:-1]))
        return list(zip(self.places[firsts].tolist(), np.add.reduceat(counts, firsts).tolist(), strict=True))


@dataclass(frozen=True)
class MseedSource:
    """The file, the axis that it was read onto, its traces, and the sample of that axis at which each begins."""

    data: bytes
    fs: float
    size: int
    traces: dict[str, Trace]
    firsts: dict[str, int]


def find_traces(records: Records) -> dict[str, Trace]:
    """By names such as "BW.BGLD..EHE", in the file's order. A channel gives a trace for each rate that it has."""
    codes, firsts, channel_of = np.unique(records.header["codes"], return_index=True, return_inverse=True)
    groups = []
    for channel in np.argsort(firsts).tolist():
        own = records[channel_of == channel]
        while own.offset.size:
            alike = np.abs(own.rate / own.rate[0] - 1) < _SAME_RATE
            groups.append((_name_of(codes[channel]), own[alike]))
            own = own[~alike]
    names = distinct_names(name for name, _ in groups)
    return {name: _laid_out(name, own) for name, (_, own) in zip(names, groups, strict=True)}


def _laid_out(name: str, records: Records) -> Trace:
    """A record within half a sample of where the last one ended follows on, so a drifting clock opens no gaps."""
    records = records[np.argsort(records.start, kind="stable")]
    counts = records.count
    pauses = np.rint(np.diff(records.start) * 1e-6 * records.rate[:-1] - counts[:-1])
    # Stamps skip a leap second, so the next record seems a second early, or late. Recorders flag either record.
    flags = records.header["activity flags"]
    for flag, seconds in _LEAP_SECONDS.items():
        mended = pauses + np.rint(seconds * records.rate[:-1])
        pauses = np.where(((flags[:-1] | flags[1:]) & flag > 0) & (np.abs(mended) < np.abs(pauses)), mended, pauses)
    steps = np.maximum(pauses + counts[:-1], 0)
    check_gaps(TITLE, steps.sum(), int(counts.sum()))
    return Trace(name, records, np.append(0, np.cumsum(steps)).astype(np.intp))


def _name_of(codes: bytes) -> str:
    text = codes.decode("latin-1")
    parts = {}
    for part, width in _CODE_WIDTHS.items():
        parts[part] = text[:width].strip("\0 ")
        text = text[width:]
    return ".".join(parts[part] for part in _NAME_ORDER)


def seed_codes(name: str, number: int) -> dict[str, str]:
    """The four codes in a name such as "BW.BGLD..EHE". Any other is the station, and its number the channel."""
    parts = in_ascii(re.sub(r" \(\d+\)$", "", name)).split(".")
    if len(parts) == len(_NAME_ORDER):
        return dict(zip(_NAME_ORDER, parts, strict=True))
    station = re.sub(r"[^A-Z0-9]", "", in_ascii(name).upper())[: _CODE_WIDTHS["station"]]
    location, channel = divmod(number, 1000)
    return {"network": "XX", "station": station, "location": f"{location or ''}", "channel": f"{channel:03}"}


def packed_codes(codes: dict[str, str]) -> bytes:
    return "".join(codes[part][:width].ljust(width) for part, width in _CODE_WIDTHS.items()).encode()
