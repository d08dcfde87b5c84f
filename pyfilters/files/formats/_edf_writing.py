"""A result as EDF or BDF: put into the file that it came from, or else into a new one."""

import datetime
import decimal
import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Flags, Floats, Indices
from ..._progress import report_progress
from ..._units import counted, format_number
from ...data import Series, listed, quoted
from ._edf_records import CALIBRATION, SIGNAL_FIELDS, Fields, Records, Signal
from ._results import GapBridge, even_channels, in_ascii, known_range, rate_in_hertz, refusal, runs, start_date, warn
from ._samples import Bytes, from_24_bits, to_24_bits

_NUMBER_WIDTH = 8  # letters in a field
_EDF_SAMPLE = np.dtype("<i2")
_MOST_SIGNALS = 9998  # the header counts them in four digits, annotations included
_LONGEST_RECORD = 2**16  # samples of one signal, where there is a choice
_YEARS = range(1985, 2085)  # that the header's two digits can mean
_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()  # noqa: SIM905
_VERSIONS = {"EDF": b"0", "BDF": b"\xffBIOSEMI"}
_LARGEST_LIMIT = 1e99  # of a signal's range; a greater one may be rounded up to an exponent of three digits


@dataclass(frozen=True)
class EdfSource:
    data: bytes


def write_recording(series: Series, title: str) -> bytes:
    fs = rate_in_hertz(series, title)
    channels = even_channels(series, title)
    source = series.origin.kept
    records = Records.parse(source.data) if isinstance(source, EdfSource) else None
    if records is not None and _came_from(records, channels, fs):
        _change_depth(records, title)
        _replace_signals(records, channels, series.channel_units, fs)
    else:
        records = _new_file(title, channels, series.channel_units, fs, start_date(series))
    return records.to_bytes()


def _came_from(records: Records, channels: dict[str, Floats], fs: float) -> bool:
    """Whether the channels are the file's own and last as long, at any rate."""
    signals = records.named()
    if not channels.keys() <= signals.keys():
        return False
    name, values = next(iter(channels.items()))
    per_record = records.samples_per_record(signals[name])
    places = records.places(per_record)
    count = records.count * per_record if places is None else places[-1] + per_record
    step = records.duration / per_record
    return bool(abs(count * step - values.size / fs) <= step + 1 / fs)


def _replace_signals(records: Records, channels: dict[str, Floats], units: dict[str, str], fs: float) -> None:
    per_record = round(fs * records.duration)
    if not math.isclose(per_record, fs * records.duration, rel_tol=1e-9):
        raise refusal(
            f"This file's records last {format_number(records.duration)} s, and at {format_number(fs)} Hz they would "
            f"not hold whole samples. Resample to a multiple of {format_number(1 / records.duration)} Hz, or use CSV."
        )
    places = records.places(per_record)
    size = records.count * per_record
    recorded: slice | Indices = slice(None)
    if places is not None:
        size = int(places[-1]) + per_record
        recorded = (places[:, None] + np.arange(per_record)).ravel()

    signals, bridge = records.named(), GapBridge(records.title)
    for done, (name, values) in enumerate(channels.items()):
        report_progress("Writing", done / len(channels))
        signal = signals[name]
        _store(signal, bridge(_lengthened(values, size)[recorded]), records.count, records.sample_bytes)
        if units.get(name, "") != signal.text("unit"):
            signal.fields["unit"] = _unit_field(units.get(name, ""))
    bridge.report()


def _lengthened(values: Floats, size: int) -> Floats:
    """Exactly ``size`` values. The last is repeated to fill the last record."""
    return np.pad(values, (0, size - values.size), mode="edge") if values.size < size else values[:size]


def _unit_field(unit: str) -> bytes:
    field = in_ascii(unit).encode()
    if len(field) > SIGNAL_FIELDS["unit"]:
        warn(f"The header has room for {SIGNAL_FIELDS['unit']} letters of a unit, so {quoted(unit)} was left out.")
        return b""
    return field


def _store(signal: Signal, values: Floats, record_count: int, sample_bytes: int) -> None:
    """Spread the values over the whole digital range, so that none clips and each is as exact as it can be."""
    low, high = known_range(values)
    if low == high:
        high = low + max(1.0, abs(low))
    if max(-low, high) >= _LARGEST_LIMIT:
        raise refusal(f"The values reach {max(-low, high):.3g}, which is too large for the header. Save them as CSV.")
    limits = _spelled(low, decimal.ROUND_FLOOR), _spelled(high, decimal.ROUND_CEILING)
    low, high = map(float, limits)
    half = 2 ** (8 * sample_bytes - 1)
    digital = np.rint((values - low) * ((2 * half - 1) / (high - low))).astype(np.int32) - half
    signal.fields |= dict(zip(CALIBRATION, (*limits, b"%d" % -half, b"%d" % (half - 1)), strict=True))
    _set_digital(signal, digital, record_count, sample_bytes)


def _spelled(value: float, rounding: str) -> bytes:
    """The closest number on one side of the value that fits in a field."""
    for digits in range(_NUMBER_WIDTH, 0, -1):
        rounded = decimal.Context(digits, rounding).create_decimal(repr(value)).normalize()
        for text in (f"{rounded:f}", f"{rounded:e}".replace("+", "")):
            if len(text) <= _NUMBER_WIDTH:
                return text.encode()
    raise AssertionError("one digit and an exponent always fit")


def _set_digital(signal: Signal, digital: NDArray[np.int32], record_count: int, sample_bytes: int) -> None:
    if sample_bytes == _EDF_SAMPLE.itemsize:
        packed = digital.astype(_EDF_SAMPLE).view(np.uint8)
    else:
        packed = to_24_bits(digital, "<")
    signal.records = packed.reshape(record_count, -1)
    signal.fields["samples"] = b"%d" % (digital.size // record_count)


def _digital(signal: Signal, sample_bytes: int) -> NDArray[np.int32]:
    packed = signal.records.ravel()
    if sample_bytes == _EDF_SAMPLE.itemsize:
        return packed.view(_EDF_SAMPLE).astype(np.int32)
    return from_24_bits(packed, "<")


def _change_depth(records: Records, title: str) -> None:
    """Turn EDF into BDF, or BDF into EDF, with every signal and annotation."""
    if records.title == title:
        return
    old_bytes = records.sample_bytes
    records.title = title
    variant = records.fields["reserved"][3:5]
    records.fields["version"] = _VERSIONS[title]
    is_plus = variant in (b"+C", b"+D")
    records.fields["reserved"] = title.encode() + variant if is_plus else _plain_mark(title)
    for index, signal in enumerate(records.signals):
        if signal.is_annotations:
            records.signals[index] = _annotation_signal(signal.records, records)
            continue
        digital = _digital(signal, old_bytes)
        if title == "BDF":
            _set_digital(signal, digital, records.count, records.sample_bytes)
        elif signal.holds_codes:  # BioSemi's triggers are the lower 16 bits
            signal.fields |= dict(zip(CALIBRATION, (b"-32768", b"32767") * 2, strict=True))
            _set_digital(signal, digital, records.count, records.sample_bytes)
        else:
            low, high, digital_low, digital_high = (records.number(signal.fields, name) for name in CALIBRATION)
            digital_span = (digital_high - digital_low) or 1
            gain = (high - low) / digital_span or 1  # a signal with no scale keeps its counts
            _store(signal, low + (digital - digital_low) * gain, records.count, records.sample_bytes)


def _plain_mark(title: str) -> bytes:
    return b"24BIT" if title == "BDF" else b""


def _new_file(
    title: str, channels: dict[str, Floats], units: dict[str, str], fs: float, start: np.datetime64 | None
) -> Records:
    if len(channels) > _MOST_SIGNALS:
        raise refusal(f"{title} holds at most {_MOST_SIGNALS:,} channels, not {len(channels):,}. Choose fewer.")
    size = len(next(iter(channels.values())))
    per_record, duration = _record_shape(size, fs, title)
    count = -(-size // per_record)
    if count >= 10**_NUMBER_WIDTH:
        raise refusal(f"{title} cannot count the {count:,} records that this would take. Save it as CSV.")
    fields, fraction = _start_fields(start, title)
    fields |= {"version": _VERSIONS[title], "duration": duration.encode(), "reserved": _plain_mark(title)}
    records = Records(title, fields, [])

    bridge = GapBridge(title)
    invented = np.arange(count * per_record) >= size
    for label, (name, values) in zip(_labels(list(channels)), channels.items(), strict=True):
        report_progress("Writing", len(records.signals) / len(channels))
        signal = Signal({"label": label, "unit": _unit_field(units.get(name, ""))}, np.empty(0, np.uint8))
        _store(signal, _lengthened(bridge(values), invented.size), count, records.sample_bytes)
        records.signals.append(signal)
        invented[:size] |= ~np.isfinite(values)
    bridge.report()
    if invented.size > size:
        warn(f"{title} holds whole records, so the last value was repeated {counted(invented.size - size, 'time')}.")
    if invented.any() or fraction:
        fields["reserved"] = f"{title}+C".encode()
        lists = _annotation_lists(invented, per_record, decimal.Decimal(duration), fraction)
        records.signals.append(_annotation_signal(lists, records))
    return records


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
    """The samples in a record and its seconds as text: near a second, and if possible leaving no sample over."""
    shortest = Fraction(fs).limit_denominator(10**6)
    lengths = np.arange(1, min(size, _LONGEST_RECORD) + 1)
    dividing = sorted(lengths[size % lengths == 0].tolist(), key=lambda length: abs(math.log(length / fs)))
    # No length in eight letters may fit a measured rate exactly. Then the closest has to do.
    for tolerance in (1e-12, 1e-6):
        for length in (*dividing, shortest.numerator, max(round(fs), 1)):
            decimals = max(_NUMBER_WIDTH - 1 - len(str(int(length / fs))), 0)
            seconds = np.format_float_positional(length / fs, decimals, trim="-")
            fits = 1 <= length <= max(size, 10 * fs) and len(seconds) <= _NUMBER_WIDTH and length < 10**_NUMBER_WIDTH
            if fits and math.isclose(float(seconds) * fs, length, rel_tol=tolerance):
                return length, seconds
    raise refusal(f"{title} cannot state a rate of {format_number(fs)} Hz. Save this record as CSV or netCDF.")


def _start_fields(start: np.datetime64 | None, title: str) -> tuple[Fields, decimal.Decimal]:
    """The header's account of the start, and the fraction of a second that it has no room for."""
    moment = None if start is None else start.item()
    if isinstance(moment, datetime.datetime) and moment.year in _YEARS:
        day = f"{moment.day:02}-{_MONTHS[moment.month - 1]}-{moment.year}"
    else:
        if moment is not None:
            warn(f"{title} holds dates from {_YEARS[0]} to {_YEARS[-1]}, so the start date was left out.")
        moment, day = datetime.datetime(_YEARS[0], 1, 1), "X"
    texts = {
        "patient": "X X X X",
        "recording": f"Startdate {day} X X X",
        "date": f"{moment:%d.%m.%y}",
        "time": f"{moment:%H.%M.%S}",
    }
    return {name: text.encode() for name, text in texts.items()}, decimal.Decimal(moment.microsecond) / 10**6


def _annotation_lists(invented: Flags, per_record: int, duration: decimal.Decimal, fraction: decimal.Decimal) -> Bytes:
    """For each record its time, and a note of each stretch that begins in it and was not measured."""
    lists = [f"+{fraction + index * duration:f}\x14\x14\0" for index in range(invented.size // per_record)]
    step = float(duration) / per_record
    for start, stop in zip(*runs(invented), strict=True):
        onset, length = float(fraction) + start * step, (stop - start) * step
        # MNE-Python leaves out what is marked as BAD.
        lists[start // per_record] += f"+{onset:.7f}\x15{length:.7f}\x14BAD no data\x14\0"
    return np.array(lists, "S").view(np.uint8).reshape(len(lists), -1)


def _annotation_signal(lists: Bytes, records: Records) -> Signal:
    padded = np.pad(lists, ((0, 0), (0, -lists.shape[1] % records.sample_bytes)))
    half = 2 ** (8 * records.sample_bytes - 1)
    fields = dict(zip(CALIBRATION, (b"-1", b"1", b"%d" % -half, b"%d" % (half - 1)), strict=True))
    fields["label"] = f"{records.title} Annotations".encode()
    fields["samples"] = b"%d" % (padded.shape[1] // records.sample_bytes)
    return Signal(fields, padded)
