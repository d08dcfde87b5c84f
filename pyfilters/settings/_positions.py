"""How a place on an axis, and a length of the clock or calendar, are written."""

import datetime
import functools
import re

import numpy as np

from .._units import unit_named

Position = float | str  # a number on the record's own axis, or an ISO date

_ISO_DATE = re.compile(r"\d{4}-\d\d(-\d\d([T ]\d\d(:\d\d(:\d\d(\.\d{1,9})?)?)?(?P<zone> ?(Z|[+-]\d\d(:?\d\d)?))?)?)?")
_PERIOD = re.compile(r"(?P<count>\d{1,9}(\.\d{1,9})?)?\s*(?P<unit>[^\W\d]+)")


def iso_date(value: object) -> str | None:
    """A date in the form that a document holds, in UTC if it names a zone. None if ``value`` is no date."""
    if isinstance(value, np.datetime64):
        value = str(value)
    elif isinstance(value, datetime.date):
        value = value.isoformat()
    found = _ISO_DATE.fullmatch(value.strip()) if isinstance(value, str) else None
    if found is None:
        return None
    text = found[0].replace(" ", "T", found[0][10:11] == " ")
    try:
        if found["zone"]:
            in_utc = datetime.datetime.fromisoformat(text.replace(" ", "")).astimezone(datetime.UTC)
            return in_utc.replace(tzinfo=None).isoformat()
        np.datetime64(text, "us")
    except (ValueError, OverflowError):
        return None
    return text


@functools.lru_cache(maxsize=2**14)  # every channel asks for the same spans
def date_limits(date: str) -> tuple[np.datetime64, np.datetime64]:
    """The first and the last microsecond that a date names. With no time of day, it is the whole day or month."""
    first = np.datetime64(date, "us")
    if "T" in date:
        return first, first
    return first, (np.datetime64(date) + 1).astype("datetime64[us]") - 1


def parse_period(text: str) -> tuple[float, str] | None:
    """The count and the unit of "15 min" or "day"; None if it is no such thing."""
    found = _PERIOD.fullmatch(text.strip())
    if found is None:
        return None
    count, unit = float(found["count"] or 1), unit_named(found["unit"])
    return (count, unit) if count and unit else None
