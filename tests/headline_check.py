"""Works out each figure of a headline again, from the data and the download, with NumPy and SciPy alone.

A sentence that is not known here fails, so the headline cannot gain a claim that nothing checks.
"""

import re
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import ndimage, signal

_SECONDS = {
    "µs": 1e-6,
    "ms": 1e-3,
    "s": 1,
    "min": 60,
    "hour": 3600,
    "day": 86400,
    "month": 2_629_800,
    "year": 31_557_600,
}
_NUMBER = r"−?\d[\d,]*(?:\.\d+)?(?:e[+−]\d+)?"
_SHORT = {
    "N": f"({_NUMBER})",
    "U": r"(?: (?!\(?RMS)(?:per )?[^\s,]+)?",
    "P": rf"((?:at|with a period of) {_NUMBER} [^\s,]+)",
}
_CHECKS = []


def claim(pattern):
    """In the pattern, <N> is a number, <U> a unit if there is one, and <P> a frequency or period."""

    def register(check):
        _CHECKS.append((re.compile(re.sub("<(.)>", lambda name: _SHORT[name[1]], pattern)), check))
        return check

    return register


def number(text):
    return float(text.replace("−", "-").replace(",", ""))


def agrees(text, measured, slack=0.0):
    """To half a unit of the last digit shown, and to two digits at least."""
    digits, _, power = text.replace("−", "-").partition("e")
    last = 10.0 ** (int(power or 0) - len(digits.partition(".")[2]))
    within = min(last / 2, 0.05 * abs(measured)) + slack + 1e-8 * abs(measured)
    assert abs(number(text) - measured) <= within + 1e-12, f"{text} is really {measured}"


@dataclass
class Record:
    """``fs`` is in samples per ``unit``. ``kept`` is where the download lies in the data, if it is a part of them."""

    before: np.ndarray
    after: np.ndarray
    fs: float = 1.0
    unit: str | None = None
    step: float | None = None  # of the download's own times
    kept: slice | None = None
    lag: float | None = None  # in samples, measured by the caller

    def __post_init__(self):
        self.size = self.before.size
        self.before = self.before[self.kept or slice(None)]

    def check(self, headline):
        self.headline = headline
        for sentence in re.split(r"(?<=\.) (?=[A-Z\d])", headline):
            known = [(check, match) for pattern, check in _CHECKS if (match := pattern.fullmatch(sentence[:-1]))]
            assert known, f"Nothing checks {sentence!r}"
            try:
                known[0][0](self, *known[0][1].groups())
            except AssertionError as error:
                raise AssertionError(f"{headline!r}: {error}") from None

    def both(self):
        known = np.isfinite(self.before) & np.isfinite(self.after)
        return self.before[known], self.after[known]

    def span(self, size, name):
        name = name if name in _SECONDS else name.removesuffix("s")
        return number(size) * (_SECONDS[name] / _SECONDS[self.unit] if name in _SECONDS else 1)

    def frequency(self, place):
        *_, size, name = place.split()
        return 1 / self.span(size, name) if "period" in place else number(size) * (1000 if name == "kHz" else 1)

    def line(self, values, place):
        """A line's amplitude, its height over the floor, and the amplitude that the floor alone would give."""
        values = np.interp(np.arange(len(values)), np.flatnonzero(np.isfinite(values)), values[np.isfinite(values)])
        frequencies, power = signal.welch(values, self.fs, nperseg=min(len(values), 2048), detrend="linear")
        distance = np.abs(frequencies - self.frequency(place)) / frequencies[1]
        half = max(3.5, 0.008 * self.frequency(place) / frequencies[1])
        own, floor = distance <= half, np.median(power[(distance > half) & (distance <= 4 * half)])
        size = np.sqrt(2 * frequencies[1] * max(np.sum(power[own] - floor), 0))
        return size, power[distance <= 1.5].max() / floor, np.sqrt(2 * frequencies[1] * floor * own.sum())

    def has_amplitude(self, text, values, place):
        """Two estimates of a spectrum differ by their segments, and by the floor that they take off."""
        size, _, noise = self.line(values, place)
        agrees(text, size, 0.1 * size + 0.5 * noise)

    def stood_out(self, place):
        assert self.line(self.before, place)[1] > 2, f"there was no line {place}"


def runs(flags):
    return ndimage.label(flags)[1]


@claim("The data are unchanged|.* changed nothing")
def _unchanged(record):
    np.testing.assert_allclose(record.after, record.before, rtol=0, atol=1e-8 * np.nanmax(np.abs(record.before)))


@claim("No values are left")
def _empty(record):
    assert np.isnan(record.after).all()


@claim("<N> of <N> samples kept")
def _kept(record, kept, size):
    assert (number(kept), number(size)) == (record.before.size, record.size)


@claim(r"(?=[\dA])(?:<N> spikes?)?(?:,| and)? ?(?:<N> bad stretch(?:es)?)?(?: and )?(?:[Aa] jump of <N><U>)? removed")
def _repaired(record, spikes, stretches, jump):
    """Only for a chain that does nothing else: a filter changes every sample."""
    present = np.isfinite(record.before)
    change = (record.before - record.after)[present]
    if jump:
        last = np.nanmedian(change[-len(change) // 50 :])
        agrees(jump, last)
        change = np.where(np.abs(change - last) < 1e-7, 0, change)
    assert runs(np.isnan(change)) == number(stretches or "0")
    assert runs(np.abs(change) > 1e-8 * np.abs(record.before[present]) + 1e-9) == number(spikes or "0")


@claim("<N> gaps? filled")
def _filled(record, gaps):
    assert runs(np.isnan(record.before) & np.isfinite(record.after)) == number(gaps)


@claim("<N> samples? near ends or gaps left blank")
def _dropped(record, count):
    assert np.count_nonzero(np.isfinite(record.before) & np.isnan(record.after)) == number(count)


@claim(r"(?:Hum|A cycle) of (?:amplitude )?<N><U> <P> removed(?:, and \d+ weaker lines?)?")
def _line_removed(record, size, place):
    record.stood_out(place)
    record.has_amplitude(size, record.before, place)
    assert record.line(record.after, place)[0] <= 0.4 * number(size)


@claim(r"(?:Hum|The cycle) <P> (fell|rose) from <N> to <N><U>")
def _line_changed(record, place, way, size, left):
    record.stood_out(place)
    record.has_amplitude(size, record.before, place)
    record.has_amplitude(left, record.after, place)
    assert (number(left) < number(size)) == (way == "fell")


@claim(r"(?:Hum|A cycle) of (?:amplitude )?<N><U> <P> remains")
def _line_remains(record, size, place):
    record.stood_out(place)
    record.has_amplitude(size, record.after, place)


@claim(r"Nothing stood out at (.*)")
def _no_line(record, places):
    for place in [] if "notches" in places else places.split(" or "):
        place = ("at " if "Hz" in place or "/" in place else "with a period of ") + place
        size, height, _ = record.line(record.before, place)
        assert not height > 50 or size < 1e-3 * np.nanstd(record.before)


@claim(r".* removed (?:variations of )?<N><U> \(?RMS\)?")
def _removed(record, size):
    before, after = record.both()
    agrees(size, np.sqrt(np.mean((before - after) ** 2)), 1e-9 * np.abs(before).max())
    assert after.std() <= 1.06 * before.std()


@claim(r".* turned the directions by <N><U> RMS")
def _turned(record, size):
    before, after = record.both()
    agrees(size, np.sqrt(np.mean(np.angle(np.exp(1j * np.radians(before - after)), deg=True) ** 2)))


@claim(r".* removed an offset of <N><U>(?:, and (?:variations of )?<N><U> \(?RMS\)? about it)?")
def _offset(record, offset, size):
    before, after = record.both()
    agrees(offset, np.mean(before - after), 1e-9 * np.abs(before).max())
    agrees(size or "0", np.std(before - after), 1e-9 * np.abs(before).max())


@claim(r".* (?:took the standard deviation from <N> to|left the standard deviation at) <N><U>")
def _spread(record, first, second):
    before, after = record.both()
    agrees(first or second, before.std())
    agrees(second, after.std())


@claim(r"A (?:baseline|trend) removed, which runs from <N> to <N><U>")
def _slow_part(record, low, high):
    before, after = record.both()
    agrees(low, np.min(before - after), 1e-9 * np.abs(before).max())
    agrees(high, np.max(before - after), 1e-9 * np.abs(before).max())


@claim(r"(?:The result is the \w+, which|Scaled, the result|.*: the result) runs from <N> to <N><U>")
def _range(record, low, high):
    agrees(low, np.nanmin(record.after))
    agrees(high, np.nanmax(record.after))


@claim(r"<N> samples became <N>, one every <N> (\S+)")
def _resampled(record, size, count, step, unit):
    assert (number(size), number(count)) == (record.before.size, record.after.size)
    assert record.span(step, unit) == pytest.approx(record.step, rel=1e-3)


@claim(r"<N> samples became <N> [a-z ]+, one per (?:<N> )?(\w+)(?:, which total <N><U>)?")
def _aggregated(record, size, count, step, unit, total):
    assert (number(size), number(count)) == (record.before.size, record.after.size)
    assert record.span(step or "1", unit) == pytest.approx(record.step, rel=0.03)
    if total:
        agrees(total, np.nansum(record.after), 1e-9)


@claim(r"Lag <N> (\S+)")
def _lag(record, size, unit):
    assert record.span(size, unit) * record.fs == pytest.approx(record.lag, rel=0.02)
