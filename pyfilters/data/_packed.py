"""A series or a grid as part of a document, so that a link can carry it."""

import base64
import contextlib
import datetime
import io
import math
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._arrays import Floats
from .._errors import DocumentError, FilterError
from .._limits import MAX_CARRIED_VALUES, MAX_WORDS
from ..settings import checked_unit
from ._exact import Coded, code_floats, code_integers, read_floats, read_integers
from ._grid import Grid, check_shape
from ._origin import Origin
from ._series import Series, check_rate
from ._spacing import checked_spacing, checked_units

_MOST_BYTES_A_VALUE = 17  # a table of levels, a rank and a gap's mark
_DATE_UNITS = ("Y", "M", "W", "D", "h", "m", "s", "ms", "us", "ns")
_DAMAGED = "The data in this link or file are damaged. Ask for it again, or copy the whole link."


def count_values(data: Series | Grid) -> int:
    """How many numbers it takes to carry the data, their axes included."""
    if isinstance(data, Grid):
        return data.values.size + data.x.size + data.y.size
    return data.time.size * (len(data.channels) + 2)


def pack_data(data: Series | Grid, title: str = "") -> dict[str, Any]:
    """Plain JSON values. They hold the numbers, names, units and axis, and nothing else of the data's file."""
    _check_count(count_values(data))
    if isinstance(data, Grid):
        described: dict[str, Any] = {"shape": list(data.values.shape), "spacing": data.spacing, "units": data.units}
        described |= {"name": data.name, "value_unit": data.value_unit}
        arrays = [code_floats(array.ravel()) for array in (data.x, data.y, data.values)]
    else:
        described, arrays = _series_parts(data)
    body = zlib.compress(b"".join(body for _, body in arrays), 9)
    codes = {"codes": [coding for coding, _ in arrays], "bytes": base64.b64encode(body).decode()}
    return {"title": title, **described, **codes}


def unpack_data(packed: Any) -> tuple[Series | Grid, str]:
    """The data that ``pack_data`` packed, and their title. They come from strangers, so every part is checked."""
    try:
        data = _grid(packed) if "shape" in packed else _series(packed)
        return data, _text(packed["title"])
    except DocumentError:
        raise
    except (FilterError, ValueError, TypeError, LookupError, AttributeError, OverflowError, zlib.error):
        raise DocumentError(_DAMAGED) from None


def _series_parts(series: Series) -> tuple[dict[str, Any], list[Coded]]:
    start = float(series.time[0])
    described: dict[str, Any] = {
        "samples": series.time.size,
        "fs": series.fs,
        "unit": series.unit,
        "start": start,
        "time_name": series.time_name,
        "regular": series.regular,
        "channels": [[name, series.channel_units.get(name, "")] for name in series.channels],
        "angles": series.angles,
    }
    if series.regular:  # each time is then within a few bits of where the rate puts it
        time = np.ascontiguousarray(series.time, np.float64)
        arrays = [code_integers(time.view(np.int64) - _even(start, series.fs, time.size).view(np.int64))]
    else:
        arrays = [code_floats(series.time)]
    if series.dates is not None:
        described["dates"] = np.datetime_data(series.dates.dtype)[0]
        described |= _clock(series)
        arrays.append(code_integers(series.dates.astype(np.int64)))
    return described, arrays + [code_floats(values) for values in series.channels.values()]


def _clock(series: Series) -> dict[str, Any]:
    """The source's own clock, by which days and months are counted: its first offset in seconds, and its zone."""
    zone = series.origin.zone
    offset = getattr(series.origin.time_style, "offset", 0)
    if zone is not None and series.dates is not None:
        first = series.dates[0].astype("datetime64[s]").item().replace(tzinfo=datetime.UTC)
        offset = first.astimezone(zone).utcoffset().total_seconds()
    clock = {"offset": round(offset), "zone": getattr(zone, "key", None)}
    return {key: value for key, value in clock.items() if value}


def _zone(packed: Mapping[str, Any]) -> datetime.tzinfo | None:
    if "zone" in packed:
        with contextlib.suppress(ImportError, LookupError, OSError):  # the page has no table of zones
            import zoneinfo

            return zoneinfo.ZoneInfo(_text(packed["zone"]))
    return datetime.timezone(datetime.timedelta(seconds=packed["offset"])) if "offset" in packed else None


def _series(packed: Mapping[str, Any]) -> Series:
    count, fs = _size(packed["samples"]), packed["fs"]
    units = {_text(name): _text(unit) for name, unit in packed["channels"]}
    check_rate(fs)
    stream = _stream(packed, count * (len(units) + 2))
    codes = list(packed["codes"])
    if packed["regular"]:
        even = _even(float(packed["start"]), fs, count)
        time = (even.view(np.int64) + read_integers(codes.pop(0), count, stream)).view(np.float64)
    else:
        time = read_floats(codes.pop(0), count, stream)
    dates = None
    if "dates" in packed:
        unit = _DATE_UNITS[_DATE_UNITS.index(packed["dates"])]
        dates = read_integers(codes.pop(0), count, stream).view(f"datetime64[{unit}]")
    channels = {name: read_floats(code, count, stream) for name, code in zip(units, codes, strict=True)}
    angles = {name: float(turn) for name, turn in packed["angles"].items()}
    _require(bool(channels) and _ascends(time) and (dates is None or not np.isnat(dates).any()))
    _require(all(name in channels and 0 < turn < math.inf for name, turn in angles.items()))
    if not packed["regular"]:  # it is filtered at even steps, of which there must not be too many
        _check_count(float(time[-1] - time[0]) * (fs or 1.0))
    return Series(
        channels,
        time,
        None if fs is None else float(fs),
        checked_unit(packed["unit"]),
        dates=dates,
        time_name=_text(packed["time_name"]),
        channel_units=units,
        regular=bool(packed["regular"]),
        angles=angles,
        origin=Origin(zone=_zone(packed)),
    )


def _grid(packed: Mapping[str, Any]) -> Grid:
    rows, columns = map(_size, packed["shape"])
    stream = _stream(packed, rows * columns + rows + columns)
    check_shape(rows, columns)
    counts = (columns, rows, rows * columns)
    x, y, values = (read_floats(code, count, stream) for code, count in zip(packed["codes"], counts, strict=True))
    _require(_ascends(x) and _ascends(y))
    spacing = None if packed["spacing"] is None else checked_spacing(packed["spacing"])
    names = _text(packed["name"]), _text(packed["value_unit"])
    return Grid(values.reshape(rows, columns), x, y, spacing, checked_units(packed["units"]), *names)


def _stream(packed: Mapping[str, Any], values: int) -> io.BytesIO:
    """The unpacked bytes, of which there may be no more than so many values can need."""
    _check_count(values)
    unpacker = zlib.decompressobj()
    body = unpacker.decompress(base64.b64decode(packed["bytes"], validate=True), _MOST_BYTES_A_VALUE * values + 1)
    _require(unpacker.eof)
    return io.BytesIO(body)


def _even(start: float, fs: float | None, count: int) -> Floats:
    return start + np.arange(count) / (fs or 1.0)


def _ascends(axis: Floats) -> bool:
    return bool(np.isfinite(axis).all() and (axis[1:] >= axis[:-1]).all())


def _check_count(values: float) -> None:
    if values > MAX_CARRIED_VALUES:
        raise DocumentError(
            f"These data take {values:,.0f} numbers, and a link or a design can carry {MAX_CARRIED_VALUES:,}. "
            "Send a stretch of them, or their file."
        )


def _size(number: Any) -> int:
    _require(isinstance(number, int) and number > 0)
    return int(number)


def _text(text: Any) -> str:
    _require(isinstance(text, str) and len(text) <= MAX_WORDS)
    return str(text.encode(errors="replace").decode())


def _require(holds: bool) -> None:
    if not holds:
        raise DocumentError(_DAMAGED)
