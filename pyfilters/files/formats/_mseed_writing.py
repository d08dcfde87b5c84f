"""A result as miniSEED records of floats, which keep the fractions that a filter gives."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats, Indices
from ..._calendar import EPOCH_YEAR, MINUTES_IN_AN_HOUR, SECONDS_IN_A_MINUTE
from ..._warnings import warn
from ...data import Series, listed, quoted
from ._fidelity import PRECISION, single_step, usual_range
from ._mseed_records import CORRECTION_APPLIED, FLOAT32, FLOAT64, HEADER, TICK, TITLE, YEARS, find_records
from ._mseed_traces import MseedSource, Trace, packed_codes, seed_codes
from ._results import even_channels, known_range, rate_in_hertz, refusal, runs, same_rate, start_date, start_seconds

_RECORD_POWER = 12  # 4096 bytes
_DATA_OFFSET = 128  # bytes, past the header and the blockettes
_EXACT_IN_SINGLE = 2**24  # beyond this, float32 cannot even hold whole counts
_TINIEST_SINGLE = 1e-30  # below such a peak, the smaller values would underflow in float32
_ROUND_OFF = 1e-6  # of a sample
_LARGEST_FACTOR = 32767  # of the two 16-bit numbers that give the rate
# Blockette 1000 gives the encoding, 1001 the microseconds, and 100 a rate that is no simple fraction.
_BLOCKETTES = np.dtype(
    [
        ("1000", ">u2", 2),
        ("form", "u1", 4),
        ("1001", ">u2", 2),
        ("timing quality", "u1"),
        ("microseconds", "i1"),
        ("spare", "u1", 2),
        ("100", ">u2", 2),
        ("rate", ">f4"),
    ]
)


def write_series(series: Series) -> bytes:
    fs = rate_in_hertz(series, TITLE)
    channels = even_channels(series, TITLE)
    source = series.origin.kept
    if isinstance(source, MseedSource) and channels.keys() <= source.firsts.keys():
        return _into_source(source, channels, fs, start_seconds(series), resampled=series.origin.resampled)

    start = start_date(series)
    if start is None:
        warn(f"The record has no date, so its {TITLE} copy starts at the beginning of 1970.")
    microseconds = 0 if start is None else int(start.astype(np.int64))
    parts = []
    for number, (name, values) in enumerate(channels.items(), 1):
        header = np.zeros((), HEADER)
        header["quality"], header["codes"] = b"D", packed_codes(seed_codes(name, number))
        parts.append(_evenly_timed(values, fs, microseconds, header))
    _tell_of_new_names(list(channels))
    return _joined(parts)


def _tell_of_new_names(names: list[str]) -> None:
    codes = {name: ".".join(seed_codes(name, number).values()) for number, name in enumerate(names, 1)}
    renamed = [f"{quoted(name)} is {code}" for name, code in codes.items() if code != name]
    if renamed:
        warn(f"{TITLE} names a channel by four short codes: {listed(renamed, 3)}.")


def _joined(parts: list[bytes]) -> bytes:
    if not any(parts):
        raise refusal(f"Every sample is missing, and {TITLE} holds only those that are there. Save it as CSV.")
    return b"".join(parts)


def _into_source(
    source: MseedSource, channels: dict[str, Floats], fs: float, start: float, *, resampled: bool
) -> bytes:
    """New records for the channels that ``start`` so many seconds into the source. All others are copied."""
    records = find_records(source.data)
    records = records[records.offset + records.length <= len(source.data)]
    parts = {}
    copied = np.ones(records.offset.size, bool)
    for name, values in channels.items():
        trace, first = source.traces[name], source.firsts[name]
        copied[np.searchsorted(records.offset, trace.records.offset)] = False
        if resampled or same_rate(fs, source.fs):
            new = _timed_as_before(values, trace, start * source.fs - first, source.fs / fs)
        else:  # the user gave another rate than the file's
            new = _evenly_timed(values, fs, trace.start - round(first * 1e6 / source.fs), trace.records.header[0])
        parts[int(trace.records.offset.min())] = new
    for offset, length in zip(records.offset[copied].tolist(), records.length[copied].tolist(), strict=True):
        parts[offset] = source.data[offset : offset + length]
    return _joined([parts[offset] for offset in sorted(parts)])


def _timed_as_before(values: Floats, trace: Trace, first: float, step: float) -> bytes:
    """Each new record takes its time and flags from the old one that held its first sample, drift and all.

    The values begin at the trace's sample ``first``, and lie ``step`` of its samples apart.
    """
    old = trace.records
    encoding = _encoding(values, old.encoding[0] == FLOAT64)
    segment_starts = np.ceil((np.array([place for place, _ in trace.segments()]) - first) / step - _ROUND_OFF)
    starts, counts = _cut(values, segment_starts.astype(np.intp), encoding)
    places = first + starts * step
    holders = np.maximum(np.searchsorted(trace.places, places + _ROUND_OFF, side="right") - 1, 0)
    following = np.minimum(holders + 1, trace.places.size - 1)
    just_before = (places >= (trace.places + old.count)[holders]) & (trace.places[following] - places < step)
    holders = np.where(just_before, following, holders)
    times = old.start[holders] + np.rint((places - trace.places[holders]) * 1e6 / trace.rate).astype(np.int64)
    headers = _headers(old.header[holders], times, trace.rate / step, encoding, old.timing_quality[holders])
    return _records(values, starts, counts, headers)


def _evenly_timed(values: Floats, fs: float, start: int, header: NDArray[np.void]) -> bytes:
    encoding = _encoding(values, False)
    starts, counts = _cut(values, np.empty(0, np.intp), encoding)
    times = start + np.rint(starts * (1e6 / fs)).astype(np.int64)
    return _records(
        values,
        starts,
        counts,
        _headers(np.full(starts.size, header, HEADER), times, fs, encoding, np.full(starts.size, -1)),
    )


def _encoding(values: Floats, was_double: bool) -> int:
    low, high = known_range(values)
    peak = max(-low, high)
    needs_double = (
        peak > _EXACT_IN_SINGLE
        or 0 < peak < _TINIEST_SINGLE
        or single_step(values) / 2 > PRECISION * usual_range(values) > 0
    )
    return FLOAT64 if was_double or needs_double else FLOAT32


def _sample_type(encoding: int) -> np.dtype[np.floating]:
    return np.dtype(">f8" if encoding == FLOAT64 else ">f4")


def _capacity(encoding: int) -> int:
    """The samples in a full record."""
    return (2**_RECORD_POWER - _DATA_OFFSET) // _sample_type(encoding).itemsize


def _cut(values: Floats, breaks: Indices, encoding: int) -> tuple[Indices, Indices]:
    """Where each record starts, and its length. None reaches across a gap or one of the breaks."""
    capacity = _capacity(encoding)
    present = np.isfinite(values)
    run_starts, run_stops = runs(present)
    breaks = breaks[(breaks >= 0) & (breaks < values.size)]
    firsts = np.union1d(run_starts, breaks[present[breaks]])
    stops = np.minimum(np.append(firsts[1:], values.size), run_stops[np.searchsorted(run_stops, firsts, side="right")])
    pieces = -((firsts - stops) // capacity)
    numbers = np.arange(pieces.sum()) - np.repeat(np.cumsum(pieces) - pieces, pieces)
    starts = np.repeat(firsts, pieces) + capacity * numbers
    return starts, np.minimum(np.repeat(stops, pieces) - starts, capacity)


def _headers(
    headers: NDArray[np.void], times: NDArray[np.int64], fs: float, encoding: int, quality: Indices
) -> NDArray[np.void]:
    """Whole records without their samples. ``headers`` bring the codes and the flags."""
    layout = {
        "names": ["header", "blockettes", "samples"],
        "formats": [HEADER, _BLOCKETTES, (_sample_type(encoding), _capacity(encoding))],
        "offsets": [0, HEADER.itemsize, _DATA_OFFSET],
    }
    record_type: np.dtype[np.void] = np.dtype(layout)  # type: ignore[call-overload]
    records = np.zeros(times.size, record_type)
    records["header"] = headers
    header, blockettes = records["header"], records["blockettes"]
    header["sequence"] = [b"%06d" % (number % 999_999 + 1) for number in range(times.size)]
    header["reserved"], header["correction"] = b" ", 0
    header["activity flags"] &= 0xFF ^ CORRECTION_APPLIED
    header["data offset"], header["blockette offset"] = _DATA_OFFSET, HEADER.itemsize
    blockettes["microseconds"] = _set_times(header, times)

    header["rate factor"], header["rate multiplier"], exact = _rate_factors(fs)
    # A blockette begins with its type and the place of the next, which is 0 after the last.
    blockettes["1000"] = (1000, HEADER.itemsize + 8)
    blockettes["form"] = (encoding, 1, _RECORD_POWER, 0)  # 1 for big-endian
    if exact:
        header["blockettes"] = 2
        blockettes["1001"] = (1001, 0)
    else:
        header["blockettes"] = 3
        blockettes["1001"] = (1001, HEADER.itemsize + 16)
        blockettes["100"] = (100, 0)
        blockettes["rate"] = fs
    # A timing quality of 0 marks a clock as bad. Where none is known, the blockette is left out if it can be.
    blockettes["timing quality"] = np.maximum(quality, 0)
    needless = (quality < 0) & (blockettes["microseconds"] == 0)
    blockettes["1000"][needless, 1] = blockettes["1001"][needless, 1]
    blockettes["1001"][needless] = 0
    header["blockettes"][needless] -= 1
    return records


def _set_times(header: NDArray[np.void], times: NDArray[np.int64]) -> NDArray[np.int64]:
    """Put in the times to the nearest tick, and return the microseconds that are left over."""
    ticks = (times + TICK // 2) // TICK
    moments = (ticks * TICK).view("datetime64[us]")
    years, days = moments.astype("datetime64[Y]"), moments.astype("datetime64[D]")
    numbers = years.astype(np.int64) + EPOCH_YEAR
    if ((numbers < YEARS[0]) | (numbers > YEARS[1])).any():
        raise refusal(f"{TITLE} is for dates from {YEARS[0]} to {YEARS[1]}. Save this record as CSV or netCDF.")
    header["year"], header["day"] = numbers, (days - years).astype(np.int64) + 1
    seconds, header["ticks"] = np.divmod((moments - days).astype(np.int64) // TICK, 10**6 // TICK)
    minutes, header["second"] = np.divmod(seconds, SECONDS_IN_A_MINUTE)
    header["hour"], header["minute"] = np.divmod(minutes, MINUTES_IN_AN_HOUR)
    return times - ticks * TICK


def _rate_factors(fs: float) -> tuple[int, int, bool]:
    """The rate as two 16-bit numbers, of which a negative one divides; and whether they give it exactly."""
    larger, sign = (fs, 1) if fs >= 1 else (1 / fs, -1)
    if larger > _LARGEST_FACTOR**2 / 2:
        raise refusal(f"{TITLE} cannot state a rate of {fs:g} Hz. Save this record as CSV or netCDF.")
    if larger > _LARGEST_FACTOR:
        least = math.ceil(larger / _LARGEST_FACTOR)
        multiplier = next((each for each in range(least, _LARGEST_FACTOR) if round(larger) % each == 0), least)
        factor = round(larger / multiplier)
        return sign * factor, sign * multiplier, same_rate(factor * multiplier, larger)
    ratio = Fraction(larger).limit_denominator(int(_LARGEST_FACTOR // larger))
    multiplier = 1 if ratio.denominator == 1 else -sign * ratio.denominator
    return sign * ratio.numerator, multiplier, same_rate(float(ratio), larger)


def _records(values: Floats, starts: Indices, counts: Indices, records: NDArray[np.void]) -> bytes:
    records["header"]["count"] = counts
    samples = records["samples"]
    for row, (start, count) in enumerate(zip(starts.tolist(), counts.tolist(), strict=True)):
        samples[row, :count] = values[start : start + count]
    return records.tobytes()
