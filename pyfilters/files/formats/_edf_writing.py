"""A result as EDF or BDF: put into the file that it came from, or else into a new one."""

import datetime
import decimal
import math
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats
from ..._progress import report_progress
from ..._units import counted, format_number
from ..._warnings import warn
from ...data import Annotation, Series, listed, quoted
from ._edf_companions import annotation_lists, codes_at_rate, prefiltering
from ._edf_records import CALIBRATION, SIGNAL_FIELDS, YEARS, EdfFile, Fields, Signal
from ._fidelity import Losses, cannot_hold, left_behind
from ._large import Spool
from ._results import (
    even_channels,
    in_ascii,
    known_range,
    rate_in_hertz,
    refusal,
    runs,
    same_rate,
    start_date,
    start_seconds,
)
from ._samples import Bytes, to_24_bits

_NUMBER_WIDTH = 8  # letters in a field
_STORED_AT_A_TIME = 2**16  # samples, which then stay in the processor's cache
_MOST_SIGNALS = 9998  # the header counts them in four digits, annotations included
_LONGEST_RECORD = 2**16  # samples of one signal, where there is a choice
_MOST_RECORDS = 2**17  # that are shorter than a second
_SAME_RATE = 1e-12
_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()  # noqa: SIM905
_VERSIONS = {"EDF": b"0", "BDF": b"\xffBIOSEMI"}
_LARGEST_LIMIT = 1e99  # of a signal's range; a greater one may be rounded up to an exponent of three digits


@dataclass(frozen=True)
class EdfSource:
    data: bytes
    began: np.datetime64 | None


def write_recording(results: Iterable[Series], title: str) -> Iterator[bytes]:
    """``results`` each hold some of the channels. A record holds all, so none is written until the last has come."""
    pieces = iter(results)
    result: Series | None = next(pieces)
    assert result is not None
    with closing(Spool(getattr(result.origin.kept, "data", None))) as spool:
        recording = _Recording(result, title, spool)
        while result is not None:
            recording.add(result)
            del result  # before the next is made
            result = next(pieces, None)
        yield from recording.finished().written()


class _Recording:
    """A file on its way. It is the source's own where the result lasts as long; else its records are cut anew."""

    def __init__(self, first: Series, title: str, spool: Spool) -> None:
        self._spool, self._losses = spool, Losses(title)
        self._fs, self._size = rate_in_hertz(first, title), first.to_regular(first.time).size
        self._offset = start_seconds(first)
        self._stored: dict[str, Signal] = {}
        kept = first.origin.kept
        source = EdfFile.parse(kept.data) if isinstance(kept, EdfSource) else None
        if source is not None and not first.channels.keys() <= source.named().keys():
            source = None
        self._source, self._own = source, source.named() if source else {}
        self._old_rate = self._rate_of(self._own[next(iter(first.channels))]) if source else self._fs
        self._annotations = source.annotations() if source else []
        self._is_whole = source is not None and self._lasts_as_long(source)
        if source is not None and self._is_whole:
            self._per_record, self._count = self._fitted(source), source.count
            self._places = source.places(self._per_record)
            self._file = EdfFile(title, source.fields | _variant_fields(source, title), [], source.data)
            return
        self._per_record, duration = _record_shape(self._size, self._fs, title)
        self._count, self._places = -(-self._size // self._per_record), None
        if self._count >= 10**_NUMBER_WIDTH:
            raise refusal(f"{title} cannot count the {self._count:,} records that this would take. Save it as CSV.")
        fields, self._fraction = _start_fields(start_date(first), title, source)
        fields |= {"version": _VERSIONS[title], "duration": duration.encode(), "reserved": _plain_mark(title)}
        self._file = EdfFile(title, fields, [])
        self._invented = np.arange(self._count * self._per_record) >= self._size

    def add(self, result: Series) -> None:
        for done, (name, values) in enumerate(even_channels(result, self._file.title).items()):
            report_progress("Writing", done / len(result.channels))
            old = self._own.get(name)
            fields = dict(old.fields) if old else {}
            unit = result.channel_units.get(name, "")
            if old is None or unit != old.text("unit"):
                fields["unit"] = self._unit_field(unit)
            if result.origin.history or result.origin.resampled:
                fields["prefiltering"] = prefiltering(old.text("prefiltering") if old else "", result, name)
            if not self._is_whole:
                self._invented[: self._size] |= ~np.isfinite(values)
            self._stored[name] = self._signal(name, fields, self._recorded(values))

    def finished(self) -> EdfFile:
        file, source = self._file, self._source
        if source is None:
            if len(self._stored) > _MOST_SIGNALS:
                count = len(self._stored)
                raise refusal(f"{file.title} holds at most {_MOST_SIGNALS:,} channels, not {count:,}. Choose fewer.")
            for label, signal in zip(_labels(list(self._stored)), self._stored.values(), strict=True):
                signal.fields["label"] = label
            file.signals = list(self._stored.values())
        else:
            names = {id(signal): name for name, signal in self._own.items()}
            signals = {id(each): self._following(source, each, names.get(id(each))) for each in source.signals}
            file.signals = [signal for signal in signals.values() if signal is not None]
            lost = [name for key, name in names.items() if signals[key] is None]
            left_behind(lost, "Left out, because they are not at the result's rate")
        self._losses.report()
        if not self._is_whole:
            self._annotate()
        return file

    def _following(self, source: EdfFile, signal: Signal, name: str | None) -> Signal | None:
        """One of the source's signals as the copy holds it; None if it cannot."""
        same_depth = source.title == self._file.title
        if name is None:
            if not self._is_whole:
                return None  # its annotations are listed anew
            return signal if same_depth else _annotation_signal(signal.records[:], self._file)
        if name in self._stored:
            return self._stored[name]
        rate = self._rate_of(signal)
        # Readers take the fastest signal's rate for all, so codes must be at the rate of what they mark.
        follows = signal.holds_codes and same_rate(rate, self._old_rate) and not same_rate(rate, self._fs)
        if self._is_whole and same_depth and not follows:
            return signal
        if not (self._is_whole or follows or same_rate(rate, self._fs)):
            return None
        narrows = source.title == "BDF" and not same_depth
        if narrows and not signal.holds_codes:
            return self._signal(name, dict(signal.fields), self._cut(source.physical(signal), rate))
        digital = self._cut(np.concatenate([source.digital(signal, rows).ravel() for rows in source.parts()]), rate)
        if follows:
            digital, merged = codes_at_rate(digital, self._fs / rate, self._count * self._per_record)
            left_behind([name] * (merged > 0), f"At the new rate, {counted(merged, 'event')} merged with another in")
        fields = dict(signal.fields)
        if narrows:  # BioSemi's triggers are the lower 16 bits
            fields |= dict(zip(CALIBRATION, (b"-32768", b"32767") * 2, strict=True))
        return self._packed(fields, digital)

    def _cut(self, recorded: NDArray[Any], rate: float) -> NDArray[Any]:
        """The part of a source's signal that lies under the result."""
        if self._is_whole:
            return recorded
        assert self._source is not None
        per_record = recorded.size // self._source.count
        first, places = round(self._offset * rate), self._source.places(per_record)
        wanted = first + np.arange(round(self._count * self._per_record * rate / self._fs))
        if places is not None:  # in a pause, the last value stays
            holders = np.maximum(np.searchsorted(places, wanted, side="right") - 1, 0)
            wanted = holders * per_record + np.minimum(wanted - places[holders], per_record - 1)
        return recorded[np.clip(wanted, 0, recorded.size - 1)]

    def _rate_of(self, signal: Signal) -> float:
        assert self._source is not None
        return self._source.samples_per_record(signal) / self._source.duration

    def _lasts_as_long(self, source: EdfFile) -> bool:
        """Whether the result covers the source, at a rate that puts a sample in each of its records."""
        per_record = round(self._old_rate * source.duration)
        places = source.places(per_record)
        count = source.count * per_record if places is None else places[-1] + per_record
        slack = 0.5 / self._fs if same_rate(self._fs, self._old_rate) else 1 / self._old_rate + 1 / self._fs
        covers = not self._offset and abs(count / self._old_rate - self._size / self._fs) <= slack
        return bool(covers and round(self._fs * source.duration, 9) >= 1)

    def _fitted(self, source: EdfFile) -> int:
        fs, duration = self._fs, source.duration
        if not math.isclose(round(fs * duration), fs * duration, rel_tol=1e-9):
            raise refusal(
                f"This file's records last {format_number(duration)} s, and at {format_number(fs)} Hz they would not "
                f"hold whole samples. Resample to a multiple of {format_number(1 / duration)} Hz, or use CSV."
            )
        return round(fs * duration)

    def _recorded(self, values: Floats) -> Floats:
        """The values that the records hold. The last is repeated to fill the last record."""
        places, per_record = self._places, self._per_record
        size = self._count * per_record if places is None else int(places[-1]) + per_record
        values = np.pad(values, (0, size - values.size), mode="edge") if values.size < size else values[:size]
        return values if places is None else values[(places[:, None] + np.arange(per_record)).ravel()]

    def _unit_field(self, unit: str) -> bytes:
        field = in_ascii(unit).encode()
        if len(field) > SIGNAL_FIELDS["unit"]:
            cannot_hold(self._file.title, f"a unit of over {SIGNAL_FIELDS['unit']} letters, such as {quoted(unit)}")
            return b""
        return field

    def _signal(self, name: str, fields: Fields, measured: Floats) -> Signal:
        """Spread the values over the whole digital range, so that none clips and each is as exact as it can be."""
        values = self._losses.bridged(measured)
        low, high = known_range(values)
        if low == high:
            high = low + max(1.0, abs(low))
        if max(-low, high) >= _LARGEST_LIMIT:
            raise refusal(f"The values reach {max(-low, high):.3g}, too large for the header. Save them as CSV.")
        limits = _spelled(low, decimal.ROUND_FLOOR), _spelled(high, decimal.ROUND_CEILING)
        low, high = map(float, limits)
        half = 2 ** (8 * self._file.sample_bytes - 1)
        per_unit = (2 * half - 1) / (high - low)
        old_scale = self._source.scale(self._own[name]) if self._source else None
        if old_scale is None or abs(old_scale[0]) * per_unit < 1:  # it is coarser than the source
            self._losses.round_to(1 / per_unit, name, measured)
        digital = np.empty(values.size, "<i2" if self._file.title == "EDF" else "<i4")
        for first in range(0, values.size, _STORED_AT_A_TIME):
            part = slice(first, first + _STORED_AT_A_TIME)
            digital[part] = np.rint((values[part] - low) * per_unit) - half
        fields |= dict(zip(CALIBRATION, (*limits, b"%d" % -half, b"%d" % (half - 1)), strict=True))
        return self._packed(fields, digital)

    def _packed(self, fields: Fields, digital: NDArray[Any]) -> Signal:
        is_edf = self._file.title == "EDF"
        packed = digital.astype("<i2", copy=False).view(np.uint8) if is_edf else to_24_bits(digital, "<")
        fields["samples"] = b"%d" % (digital.size // self._count)
        return Signal(fields, self._spool.keep(packed.reshape(self._count, -1)))

    def _annotate(self) -> None:
        """List the source's annotations within the result, and each stretch that was not measured."""
        file, offset, length = self._file, self._offset, self._size / self._fs
        if repeats := self._invented.size - self._size:
            warn(f"{file.title} holds whole records, so the last value was repeated {counted(repeats, 'time')}.")
        # MNE-Python leaves out what is marked as BAD.
        stretches = zip(*runs(self._invented), strict=True)
        notes = [Annotation(start / self._fs, stop / self._fs, "BAD no data") for start, stop in stretches]
        notes += [
            Annotation(max(start - offset, 0.0), min(stop - offset, length), text)
            for start, stop, text in self._annotations
            if stop >= offset and start < offset + length
        ]
        if notes or self._fraction:
            file.fields["reserved"] = f"{file.title}+C".encode()
            lists = annotation_lists(sorted(notes), self._count, file.fields["duration"].decode(), self._fraction)
            file.signals.append(_annotation_signal(lists, file))


def _spelled(value: float, rounding: str) -> bytes:
    """The closest number on one side of the value that fits in a field."""
    for digits in range(_NUMBER_WIDTH, 0, -1):
        rounded = decimal.Context(digits, rounding).create_decimal(repr(value)).normalize()
        for text in (f"{rounded:f}", f"{rounded:e}".replace("+", "")):
            if len(text) <= _NUMBER_WIDTH:
                return text.encode()
    raise AssertionError("one digit and an exponent always fit")


def _variant_fields(source: EdfFile, title: str) -> Fields:
    """What changes in the header when EDF becomes BDF, or BDF becomes EDF."""
    if source.title == title:
        return {}
    variant = source.fields["reserved"][3:5]
    mark = title.encode() + variant if variant in (b"+C", b"+D") else _plain_mark(title)
    return {"version": _VERSIONS[title], "reserved": mark}


def _plain_mark(title: str) -> bytes:
    return b"24BIT" if title == "BDF" else b""


def _labels(names: list[str]) -> list[bytes]:
    width = SIGNAL_FIELDS["label"]
    labels = [in_ascii(name)[:width].strip() for name in names]
    for index, label in enumerate(labels):
        if label in labels[:index] or label.endswith("DF Annotations"):
            suffix = f" {index + 1}"
            labels[index] = label[: width - len(suffix)] + suffix
    shortened = [quoted(name) for name in names if len(name) > width]
    if shortened:
        warn(f"The header has room for {width} letters of a name, so these were shortened: {listed(shortened, 3)}.")
    return [label.encode() for label in labels]


def _record_shape(size: int, fs: float, title: str) -> tuple[int, str]:
    """The samples in a record and its seconds as text: with the fewest samples left over, then near a second."""
    shortest = Fraction(fs).limit_denominator(10**6)
    lengths = np.arange(1, min(size, _LONGEST_RECORD) + 1)
    lengths = lengths[lengths >= min(size / _MOST_RECORDS, fs, lengths[-1])]
    exact = np.abs(np.round(lengths / fs, _NUMBER_WIDTH - 2) * fs / lengths - 1) < _SAME_RATE
    lengths = lengths[exact | (size % lengths == 0)]
    best = lengths[np.lexsort([np.abs(np.log(lengths / fs)), -size % lengths])].tolist()
    # No length in eight letters may fit a measured rate exactly. Then the closest has to do.
    for tolerance in (_SAME_RATE, 1e-6):
        for length in (*best, shortest.numerator, max(round(fs), 1)):
            decimals = max(_NUMBER_WIDTH - 1 - len(str(int(length / fs))), 0)
            seconds = np.format_float_positional(length / fs, decimals, trim="-")
            fits = 1 <= length <= max(size, 10 * fs) and len(seconds) <= _NUMBER_WIDTH and length < 10**_NUMBER_WIDTH
            if fits and math.isclose(float(seconds) * fs, length, rel_tol=tolerance):
                return length, seconds
    raise refusal(f"{title} cannot state a rate of {format_number(fs)} Hz. Save this record as CSV or netCDF.")


def _start_fields(start: np.datetime64 | None, title: str, source: EdfFile | None) -> tuple[Fields, decimal.Decimal]:
    """The header's account of the start, and the fraction of a second that it has no room for."""
    moment = None if start is None else start.item()
    if isinstance(moment, datetime.datetime) and moment.year in YEARS:
        day = f"{moment.day:02}-{_MONTHS[moment.month - 1]}-{moment.year}"
    else:
        if moment is not None:
            cannot_hold(title, f"a date outside {YEARS[0]} to {YEARS[-1]}")
        moment, day = datetime.datetime(YEARS[0], 1, 1), "X"
    patient, recording = b"X X X X", b"X X X"
    if source is not None and source.fields["recording"].startswith(b"Startdate "):
        patient, recording = source.fields["patient"], source.fields["recording"].split(b" ", 2)[-1]
    elif source is not None:  # free text, which EDF+ allows after its own subfields
        patient, recording = patient + b" " + source.fields["patient"], recording + b" " + source.fields["recording"]
    fields = {
        "patient": patient,
        "recording": f"Startdate {day} ".encode() + recording,
        "date": f"{moment:%d.%m.%y}".encode(),
        "time": f"{moment:%H.%M.%S}".encode(),
    }
    return fields, decimal.Decimal(moment.microsecond) / 10**6


def _annotation_signal(lists: Bytes, records: EdfFile) -> Signal:
    padded = np.pad(lists, ((0, 0), (0, -lists.shape[1] % records.sample_bytes)))
    half = 2 ** (8 * records.sample_bytes - 1)
    fields = dict(zip(CALIBRATION, (b"-1", b"1", b"%d" % -half, b"%d" % (half - 1)), strict=True))
    fields["label"] = f"{records.title} Annotations".encode()
    fields["samples"] = b"%d" % (padded.shape[1] // records.sample_bytes)
    return Signal(fields, padded)
