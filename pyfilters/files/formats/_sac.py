"""SAC, of the Seismic Analysis Code: one channel behind a header of 70 floats, 40 integers and some short texts."""

import datetime
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats
from ..._calendar import CENTURY, LEAP_YEAR_DAYS, whole_seconds
from ...data import Series, listed, quoted
from .._loaded import Signals
from .._options import Options
from ._faults import check_length, damaged, unsupported
from ._fidelity import Losses, cannot_hold
from ._mseed_traces import seed_codes
from ._results import (
    check_single_precision,
    even_channels,
    rate_in_hertz,
    refusal,
    same_rate,
    start_date,
    start_seconds,
)
from ._samples import as_floats
from ._signatures import SAC_HEADER_BYTES, is_alphanumeric_sac, sac_byte_order

_TITLE = "SAC"
_UNDEFINED = -12345
# The fields that matter here, by SAC's own names: the type and the byte of each.
_FIELDS = {
    "delta": ("f4", 0),
    "depmin": ("f4", 4),
    "depmax": ("f4", 8),
    "b": ("f4", 20),
    "e": ("f4", 24),
    "depmen": ("f4", 224),
    "reference": ("(6,)i4", 280),  # year, day of the year, hour, minute, second, millisecond
    "nvhdr": ("i4", 304),
    "npts": ("i4", 316),
    "iftype": ("i4", 340),
    "idep": ("i4", 344),
    "leven": ("i4", 420),
    "other switches": ("(3,)i4", 424),
    "station": ("S8", 440),
    "location": ("S8", 464),
    "channel": ("S8", 600),
    "network": ("S8", 608),
}
_CODES = ("network", "station", "location", "channel")
_TIME_SERIES, _X_Y = 1, 4
_UNKNOWN_QUANTITY = 5
_UNITS = {6: "nm", 7: "nm/s", 8: "nm/s²", 50: "V"}
_PLAIN_VERSION, _FOOTER_VERSION = 6, 7
_FOOTER_BYTES = 22 * 8  # it repeats 22 fields in double precision, first delta, b and e
_SINGLE_ROUND_OFF, _DOUBLE_ROUND_OFF = 2e-7, 1e-14  # of a step, as it is stored
_ROUNDED_STEP = 1e-5  # a step this close to whole microseconds is taken for them, as ObsPy takes it
# Header values beyond these are unset or damaged.
_FARTHEST_BEGIN = 1e10  # seconds from the reference time: three centuries
_SHORTEST_STEP, _LONGEST_STEP = 1e-20, 1e20
_START_SLACK = 0.01  # of a sample, by which rounding may move the start unsaid
_END_YEAR = 3000
_LARGEST_CLOCK_PART = 1000  # loose, since a part that is rounded up, such as 60 seconds, still gives a time


@dataclass(frozen=True)
class SacSource:
    header: bytes
    footer: bytes
    fs: float | None
    unit: str
    times: bytes  # of an unevenly sampled file


def read(data: bytes, options: Options) -> Signals:
    if is_alphanumeric_sac(data):
        raise unsupported(_TITLE, "is alphanumeric", "Convert it to binary SAC: convert from alpha IN to sac OUT.")
    check_length(_TITLE, data, SAC_HEADER_BYTES)
    order = sac_byte_order(data) or "<"
    header = _view(bytearray(data[:SAC_HEADER_BYTES]), order)
    if header["iftype"] not in (_TIME_SERIES, _X_Y, _UNDEFINED):
        raise unsupported(_TITLE, "holds a spectrum or a surface", "Open the time series that it was made from.")
    count, even = int(header["npts"]), header["leven"] != 0
    if count < 1:
        raise damaged(_TITLE, f"its header counts {count:,} samples")
    samples_end = SAC_HEADER_BYTES + 4 * count
    end = samples_end if even else samples_end + 4 * count  # uneven samples are followed by their times
    footer_bytes = _FOOTER_BYTES if header["nvhdr"] == _FOOTER_VERSION else 0
    check_length(_TITLE, data, end + footer_bytes)
    if data[end + footer_bytes :].strip(b"\0"):
        raise damaged(_TITLE, f"its header calls for {end + footer_bytes:,} bytes, and it has {len(data):,}")

    footer = data[end : end + footer_bytes]
    step, begin = float(header["delta"]), float(header["b"])
    if footer:
        step, begin = np.frombuffer(footer, f"{order}f8", 2).tolist()
    if begin == _UNDEFINED or not abs(begin) < _FARTHEST_BEGIN:
        begin = 0.0
    fs = _rate(step, exact=bool(footer)) if even else None
    times = data[samples_end:end]
    name = _name(header)
    unit = _UNITS.get(int(header["idep"]), "counts")
    date = _start(header, begin)
    return Signals(
        {name: as_floats(np.frombuffer(data, f"{order}f4", count, SAC_HEADER_BYTES))},
        {name: unit},
        fs,
        source="the SAC header",
        guess_angles=False,
        start=begin if date is None else 0.0,
        start_date=date,
        times=None if even else as_floats(np.frombuffer(times, f"{order}f4")),
        kept=SacSource(data[:SAC_HEADER_BYTES], footer, fs, unit, times),
    )


def _view(header: bytearray, order: str) -> NDArray[np.void]:
    """The fields by name. Setting one changes the bytes."""
    layout = {name: (order + kind, offset) for name, (kind, offset) in _FIELDS.items()}
    return np.ndarray((), np.dtype(layout), header)  # type: ignore[call-overload]


def _rate(step: float, *, exact: bool) -> float:
    """The rate that was meant, before its step was rounded to single precision."""
    if not _SHORTEST_STEP < step < _LONGEST_STEP:
        raise damaged(_TITLE, f"its sampling interval is {step:g} s")
    round_off = _DOUBLE_ROUND_OFF if exact else _SINGLE_ROUND_OFF
    if abs(round(1 / step) * step - 1) < round_off:
        return float(round(1 / step))
    if not exact and abs(round(step, 6) / step - 1) < _ROUNDED_STEP:
        return 1 / round(step, 6)
    return 1 / step


def _name(header: NDArray[np.void]) -> str:
    codes = [header[code].item().partition(b"\0")[0].decode("latin-1").strip() for code in _CODES]
    codes = ["" if code == str(_UNDEFINED) else code for code in codes]
    return ".".join(codes) if any(codes) else "value"


def _start(header: NDArray[np.void], begin: float) -> np.datetime64 | None:
    year, day, hour, minute, second, millisecond = header["reference"].tolist()
    clock = (hour, minute, second, millisecond)
    if not (0 <= year < _END_YEAR and 1 <= day <= LEAP_YEAR_DAYS):
        return None
    if min(clock) < 0 or max(clock) > _LARGEST_CLOCK_PART:
        return None
    if year < CENTURY:
        year += 1900
    microseconds = whole_seconds(day - 1, hour, minute, second) * 10**6 + millisecond * 1000 + round(begin * 1e6)
    return np.datetime64(f"{year:04}", "us") + np.timedelta64(microseconds, "us")


def write_series(series: Series) -> bytes:
    if len(series.channels) > 1:
        names = listed(list(map(quoted, series.channels)), 4)
        raise refusal(f"A SAC file holds one channel. Choose one of {names}, or save them all as miniSEED.")
    fs = rate_in_hertz(series, _TITLE)
    source = series.origin.kept
    if not isinstance(source, SacSource):
        source = _blank_source(series)
    keeps_times = len(source.times) == 4 * series.time.size and not series.origin.resampled
    channels = series.channels if keeps_times else even_channels(series, _TITLE)
    ((name, values),) = channels.items()
    check_single_precision(values, name, _TITLE)
    losses = Losses(_TITLE)
    values = losses.bridged(values)
    if not isinstance(series.origin.kept, SacSource):
        losses.round_to_single(name, values)
    losses.report()

    order = sac_byte_order(source.header) or "<"
    raw = bytearray(source.header)
    footer = np.frombuffer(bytearray(source.footer), f"{order}f8")
    header = _view(raw, order)
    header["depmin"], header["depmax"], header["depmen"] = values.min(), values.max(), values.mean()
    unit = series.channel_units.get(name, "")
    if unit != source.unit:
        header["idep"] = next((code for code, known in _UNITS.items() if known == unit), _UNKNOWN_QUANTITY)
        if unit not in ("", "counts", *_UNITS.values()):
            cannot_hold(_TITLE, f"the unit {unit}")
    same_sampling = source.fs and same_rate(fs, source.fs) and values.size == header["npts"]
    if not keeps_times and not same_sampling:
        begin = float(footer[1] if footer.size else header["b"])
        if series.origin.resampled and source is series.origin.kept:  # it may start later than the source
            date, reference = start_date(series), _start(header, 0.0)
            dated = date is not None and reference is not None
            begin = float((date - reference) / np.timedelta64(1, "s")) if dated else start_seconds(series)  # type: ignore[operator]
        _set_sampling(header, footer, fs, values.size, begin)
        if not footer.size and abs(float(header["b"]) - begin) * fs > _START_SLACK:
            cannot_hold(_TITLE, f"the start to better than {abs(float(header['b']) - begin):.2g} s")
    times = source.times if keeps_times else b""
    return b"".join([raw, values.astype(f"{order}f4").data, times, footer.data])


def _set_sampling(header: NDArray[np.void], footer: Floats, fs: float, count: int, begin: float) -> None:
    end = begin + (count - 1) / fs
    header["npts"] = count
    header["delta"] = 1 / fs
    header["b"], header["e"] = begin, end
    header["leven"] = True
    if footer.size:
        footer[:3] = 1 / fs, begin, end


def _blank_source(series: Series) -> SacSource:
    """A header with the series' name and start, and all else undefined."""
    texts = f"{_UNDEFINED:<8}{_UNDEFINED:<16}" + f"{_UNDEFINED:<8}" * 21
    floats, integers = np.full(70, _UNDEFINED, "<f4"), np.full(40, _UNDEFINED, "<i4")
    raw = bytearray(floats.tobytes() + integers.tobytes() + texts.encode())
    header = _view(raw, "<")
    header["nvhdr"] = _PLAIN_VERSION
    header["iftype"] = _TIME_SERIES
    header["idep"] = _UNKNOWN_QUANTITY
    header["leven"] = True
    header["other switches"] = (0, 1, 0)  # it may be overwritten
    for code, text in seed_codes(next(iter(series.channels)), 1).items():
        if text:
            header[code] = text.encode().ljust(8)
    start = start_date(series)
    moment = None if start is None else start.item()
    if isinstance(moment, datetime.datetime):
        millisecond, microsecond = divmod(moment.microsecond, 1000)
        day = moment.timetuple().tm_yday
        header["reference"] = (moment.year, day, moment.hour, moment.minute, moment.second, millisecond)
        header["b"] = microsecond * 1e-6
    else:
        header["b"] = series.time[0] * (series.fs or 1.0) / rate_in_hertz(series, _TITLE)
    return SacSource(bytes(raw), b"", None, "", b"")
