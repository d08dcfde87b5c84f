"""An EDF or BDF file as its header's fields and its records' bytes, so that a part can change and the rest stay.

The layout is that of Kemp and others (1992), and for EDF+ that of Kemp and Olivan (2003). BDF has 3 bytes to a sample.
"""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats, Indices
from ..._progress import report_progress
from ...data import Annotation
from ._choices import distinct_names
from ._faults import check_gaps, check_length, damaged
from ._large import PART_BYTES, SpooledRows, release
from ._samples import Bytes, from_24_bits

Fields = dict[str, bytes]

FILE_FIELDS = {
    "version": 8,
    "patient": 80,
    "recording": 80,
    "date": 8,
    "time": 8,
    "header bytes": 8,
    "reserved": 44,
    "records": 8,
    "duration": 8,
    "signals": 4,
}
SIGNAL_FIELDS = {
    "label": 16,
    "transducer": 80,
    "unit": 8,
    "physical minimum": 8,
    "physical maximum": 8,
    "digital minimum": 8,
    "digital maximum": 8,
    "prefiltering": 80,
    "samples": 8,
    "reserved": 32,
}
CALIBRATION = ("physical minimum", "physical maximum", "digital minimum", "digital maximum")
YEARS = range(1985, 2085)  # that the header's two digits can mean
_CODES = re.compile(r"(?i)(status|trig(ger)?s?|sti ?\d+|events?( ?markers?)?|markers?|mkr\W*)$")
_BLOCK_BYTES = 256  # of the header, for the file and for each signal
_ONSET = re.compile(rb"[+-]\d{1,12}(\.\d*)?(?=[\x14\x15])")
# An onset, perhaps a duration, and texts that each end in byte 20. The first list of a record has no text.
_ANNOTATION_LIST = re.compile(rb"([+-]\d{1,12}(?:\.\d*)?)(?:\x15(\d{1,12}(?:\.\d*)?)?)?\x14+([^\x14\0][^\0]*)")
_MOST_SAMPLES = 1e8  # in a record: more than its field's eight digits can count
_LARGEST_FIELD = 1e100  # products of header numbers below this cannot overflow


@dataclass
class Signal:
    """A signal's fields, and its bytes with a row for each record."""

    fields: Fields
    records: Bytes | SpooledRows

    @property
    def is_annotations(self) -> bool:
        return self.fields["label"].strip() in (b"EDF Annotations", b"BDF Annotations")

    @property
    def holds_codes(self) -> bool:
        """Whether its samples are trigger bits or event numbers, which a filter would destroy."""
        return _CODES.match(self.text("label")) is not None

    def text(self, name: str) -> str:
        """The standard asks for ASCII, but "µV" is found in both of these encodings."""
        try:
            return self.fields[name].decode().strip("\0 ")
        except UnicodeDecodeError:
            return self.fields[name].decode("latin-1").strip("\0 ")


@dataclass
class EdfFile:
    """A whole file. ``title`` is "EDF" or "BDF"."""

    title: str
    fields: Fields
    signals: list[Signal]
    data: bytes = b""  # that it was read from

    @classmethod
    def parse(cls, data: bytes) -> Self:
        """The records that are whole, up to the number that the header states. No samples are copied."""
        title = "BDF" if data.startswith(b"\xff") else "EDF"
        check_length(title, data, _BLOCK_BYTES)
        (fields,) = _split_fields(data, 0, FILE_FIELDS, 1)
        records = cls(title, fields, [], data)
        count = records.number(fields, "signals")
        header_bytes = _BLOCK_BYTES * (int(count) + 1)
        if count < 1 or records.number(fields, "header bytes") != header_bytes:
            raise damaged(title, f"its header's size does not fit its {count:g} signals")
        check_length(title, data, header_bytes)

        headers = _split_fields(data, _BLOCK_BYTES, SIGNAL_FIELDS, int(count))
        samples = [records.number(header, "samples") for header in headers]
        if not all(1 <= each < _MOST_SAMPLES and each.is_integer() for each in samples):
            raise damaged(title, "a signal's number of samples in a record is not a positive whole number")
        widths = [int(each) * records.sample_bytes for each in samples]
        whole = (len(data) - header_bytes) // sum(widths)
        if records.stated_count > 0:
            whole = min(whole, records.stated_count)
        if not whole:
            check_length(title, data, header_bytes + sum(widths))

        body = np.frombuffer(data, np.uint8, whole * sum(widths), header_bytes).reshape(whole, -1)
        records.signals = list(map(Signal, headers, np.split(body, np.cumsum(widths)[:-1], axis=1)))
        return records

    @property
    def sample_bytes(self) -> int:
        return 3 if self.title == "BDF" else 2

    @property
    def stated_count(self) -> int:
        """The number of records by the header, which says -1 while a recording is under way."""
        return int(self.number(self.fields, "records"))

    @property
    def count(self) -> int:
        return self.signals[0].records.shape[0]

    @property
    def duration(self) -> float:
        """Of a record, in seconds."""
        return self.number(self.fields, "duration")

    def named(self) -> dict[str, Signal]:
        """The signals other than annotations, by the names of their channels."""
        ordinary = [signal for signal in self.signals if not signal.is_annotations]
        return dict(zip(distinct_names(signal.text("label") for signal in ordinary), ordinary, strict=True))

    def samples_per_record(self, signal: Signal) -> int:
        return signal.records.shape[1] // self.sample_bytes

    def number(self, fields: Fields, name: str) -> float:
        try:
            value = float(fields[name].replace(b"\0", b" ").replace(b",", b"."))
        except ValueError:
            value = np.nan
        if not abs(value) < _LARGEST_FIELD:
            raise damaged(self.title, f"the field for the {name} holds {fields[name].decode('latin-1').strip()!r}")
        return value

    def parts(self, count: int | None = None) -> Iterator[slice]:
        """Some records at a time, up to ``count``. A mapped file's pages are let go after each part."""
        count = self.count if count is None else min(count, self.count)
        step = max(PART_BYTES // sum(signal.records.shape[1] for signal in self.signals), 1)
        for first in range(0, count, step):
            yield slice(first, min(first + step, count))
            release(self.data)

    def digital(self, signal: Signal, rows: slice) -> NDArray[np.integer]:
        """A signal's numbers as they are stored, with a row for each of some records."""
        packed = signal.records[rows]
        return from_24_bits(packed, "<") if self.title == "BDF" else packed.view("<i2")

    def scale(self, signal: Signal) -> tuple[float, float] | None:
        """The gain and the offset: a value is (digital + offset) × gain. None if the header gives no scale."""
        low, high, digital_low, digital_high = (self.number(signal.fields, name) for name in CALIBRATION)
        gain = (high - low) / (digital_high - digital_low) if digital_low != digital_high else 0.0
        return (gain, high / gain - digital_high) if gain else None

    def physical(self, signal: Signal, count: int | None = None) -> Floats:
        """A signal's values in its first ``count`` records, or in all."""
        gain, offset = self.scale(signal) or (1.0, 0.0)
        values = np.empty((min(count or self.count, self.count), self.samples_per_record(signal)))
        for rows in self.parts(count):
            np.add(self.digital(signal, rows), offset, out=values[rows])
            values[rows] *= gain
        return values.ravel()

    def began(self) -> np.datetime64 | None:
        """The date of the first sample; None if it is withheld or not valid."""
        numbers = re.findall(rb"\d+", self.fields["date"] + b" " + self.fields["time"])
        try:
            day, month, year, hour, minute, second = map(int, numbers)
            moment = datetime.datetime(YEARS[0] + (year - YEARS[0]) % 100, month, day, hour, minute, second)
        except ValueError:
            return None
        if self.fields["recording"].startswith(b"Startdate X"):
            return None
        return np.datetime64(moment, "us") + np.timedelta64(round(1e6 * self._first_onset()), "us")

    def places(self, per_record: int) -> Indices | None:
        """The sample at which each record begins; None if each follows straight on from the one before."""
        onsets = self._onsets()
        if onsets is None:
            return None
        pauses = np.rint((np.diff(onsets) / self.duration - 1) * per_record)
        if (pauses < 0).any():
            raise damaged(self.title, f"record {int(np.argmax(pauses < 0)) + 2:,} begins before the last one ends")
        if not pauses.any():
            return None
        check_gaps(self.title, pauses.sum() + self.count * per_record, self.count * per_record)
        return np.append(0, np.cumsum(pauses + per_record)).astype(np.intp)

    def _onsets(self) -> Floats | None:
        """The seconds from the first record to each, if the file says that they may not follow on (EDF+D)."""
        if self.fields["reserved"][3:5] != b"+D":
            return None
        clock = next((signal for signal in self.signals if signal.is_annotations), None)
        stamps = [] if clock is None else [_ONSET.match(row.tobytes()) for row in self._whole(clock)[:, :64]]
        seconds = np.array([float(stamp[0]) for stamp in stamps if stamp])
        if seconds.size < self.count:
            raise damaged(self.title, "it has gaps, and does not give the time of every record")
        return seconds - seconds[0]

    def annotations(self) -> list[Annotation]:
        """In seconds from the first sample, in order of time."""
        lists = [self._whole(signal).tobytes() for signal in self.signals if signal.is_annotations]
        zero = self._first_onset()
        found = []
        for onset, duration, texts in _ANNOTATION_LIST.findall(b"\0".join(lists)):
            start = float(onset) - zero
            stop = start + float(duration or 0)
            found += [Annotation(start, stop, text) for text in texts.decode(errors="replace").split("\x14") if text]
        return sorted(found)

    def _whole(self, signal: Signal) -> Bytes:
        return np.concatenate([signal.records[rows].copy() for rows in self.parts()])

    def _first_onset(self) -> float:
        """The seconds from the header's start to the first sample."""
        clock = next((signal for signal in self.signals if signal.is_annotations), None)
        first = None if clock is None else _ONSET.match(clock.records[:1].tobytes())
        return float(first[0]) if first else 0.0

    def written(self) -> Iterator[bytes]:
        """The file, in parts."""
        sizes = {"header bytes": _BLOCK_BYTES * (len(self.signals) + 1), "signals": len(self.signals)}
        sizes["records"] = self.count
        fields = dict(self.fields)
        for name, size in sizes.items():
            if fields.get(name, b"").strip() != b"%d" % size:
                fields[name] = b"%d" % size
        yield _join_fields([fields], FILE_FIELDS) + _join_fields([each.fields for each in self.signals], SIGNAL_FIELDS)
        for rows in self.parts():
            report_progress("Writing", rows.start / self.count)
            yield np.concatenate([signal.records[rows] for signal in self.signals], axis=1).tobytes()


def _split_fields(data: bytes, offset: int, widths: dict[str, int], count: int) -> list[Fields]:
    """The header lists one field for every signal, then the next field."""
    headers: list[Fields] = [{} for _ in range(count)]
    for name, width in widths.items():
        for header in headers:
            header[name] = data[offset : offset + width]
            offset += width
    return headers


def _join_fields(headers: list[Fields], widths: dict[str, int]) -> bytes:
    return b"".join(header.get(name, b"")[:width].ljust(width) for name, width in widths.items() for header in headers)
