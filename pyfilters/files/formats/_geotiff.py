"""GeoTIFF (OGC 19-008): a TIFF image of numbers, with tags that put it on the map. GDAL's give blanks and units."""

import html
import io
import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from types import ModuleType
from typing import Any, Literal

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from ..._units import format_number
from ..._warnings import warn
from ...data import Grid, check_shape, doubt, mean_step
from .._loaded import Raster, Stack
from .._options import Options
from ._choices import choose, distinct_names
from ._faults import cut_off, damaged, library_faults, library_needed, unsupported
from ._fidelity import history, name_unfiltered
from ._results import described, fits_single_precision, in_file_order, known_range, stack_of
from ._samples import node_positions
from ._tiff_pixels import TITLE, read_band

_SCALE, _TIE_POINTS, _TRANSFORM, _KEYS, _METADATA, _NO_DATA = 33550, 33922, 34264, 34735, 42112, 42113
# The tags that a copy keeps, with their types: those that place the image, then the date, author and copyright.
_KEPT_TAGS = {_SCALE: "d", _TIE_POINTS: "d", _TRANSFORM: "d", _KEYS: "H", 34736: "d", 34737: "s", 50844: "d"}
_KEPT_TAGS |= {306: "s", 315: "s", 33432: "s"}
_DESCRIPTION, _CITATIONS = 270, 34737
_MODEL_KEY, _RASTER_KEY, _DATUM_KEY, _SYSTEM_KEY, _UNIT_KEY = 1024, 1025, 2048, 3072, 3076
_PROJECTED, _GEOGRAPHIC, _USER_DEFINED = 1, 2, 32767
_PIXEL_IS_AREA, _PIXEL_IS_POINT = 1, 2
_WGS84 = 4326
_UNITS = {9001: "m", 9002: "ft", 9003: "ft", 9036: "km"}
_UTM_SYSTEMS = range(32601, 32761)
_RGB, _COLOUR_BITS = (2, 6), 8  # the photometric codes of an image in colour, and the size of its samples
_MASK = 4  # the type of a page that marks blanks
_ALPHA = (1, 2)  # the kinds of extra sample that do so
_NEARLY_LARGEST = 0.99999  # of the largest 32-bit float: a code that was rounded to six digits
_ITEM = re.compile(r"<Item ([^<>]*)>([^<]*)</Item>")
_LARGEST_SINGLE = float(np.finfo(np.float32).max)
_MOST_PAGES = 32  # a mask comes after the overviews, each of which halves the image
_DESCRIBES = re.compile(r'(?i)name="[^"]*(unit|long_name|standard_name|description)')
_STRIP_BYTES = 2**18


@dataclass(frozen=True)
class TiffSource:
    tags: dict[int, Any]
    items: list[str] = field(default_factory=list)  # of GDAL's metadata, which a filter leaves true
    no_data: float | None = None
    double: bool = True
    stack: Stack | None = None

    @property
    def has_projection(self) -> bool:
        keys = _keys(self.tags)
        return keys.get(_MODEL_KEY) == _PROJECTED or keys.get(_DATUM_KEY, _WGS84) != _WGS84


def _tifffile() -> ModuleType:
    with library_needed(TITLE, "tifffile"):
        import tifffile
    return tifffile


@contextmanager
def _library() -> Iterator[ModuleType]:
    tifffile = _tifffile()
    logger = tifffile.logger()
    was_disabled = logger.disabled
    logger.disabled = True  # it logs what the errors here say
    try:
        with library_faults(TITLE):
            yield tifffile
    finally:
        logger.disabled = was_disabled


def read(data: bytes, options: Options) -> Raster:
    with _library() as tifffile:
        return _raster(data, tifffile, options)


def _raster(data: bytes, tifffile: ModuleType, options: Options) -> Raster:
    file = tifffile.TiffFile(io.BytesIO(data))
    if not file.pages:
        raise cut_off(TITLE, "the directory of its image is absent")
    page = file.pages.first
    used = (*_KEPT_TAGS, _DESCRIPTION, _METADATA, _NO_DATA)
    tags = {tag.code: tag.value for tag in page.tags.values() if tag.code in used}
    _check_image(data, page, tags)
    for code, value in tags.items():
        if not _is_of_type(value, _KEPT_TAGS.get(code, "s")):
            raise damaged(TITLE, f"its tag {code} is of the wrong type")
    items = list(_ITEM.finditer(str(tags.get(_METADATA, ""))))
    has_alpha = page.samplesperpixel > 1 and any(kind in _ALPHA for kind in page.extrasamples[-1:])
    count = page.samplesperpixel - has_alpha
    names = distinct_names(_role(items, "description", band) or f"band {band + 1}" for band in range(count))
    name, guesses = choose("variable", "band", names, options.variable, names[0])
    band = names.index(name)

    no_data = float(tags[_NO_DATA].replace(",", ".")) if tags.get(_NO_DATA, "").strip() else None
    left_out = 0.0 if no_data is None else np.nan  # the value of blocks that the file omits
    values = read_band(data, page, band, tifffile.TIFF.DECOMPRESSORS, left_out)
    if no_data is not None:
        values[values == _as_stored(no_data, page.dtype)] = np.nan
        if page.dtype == np.float32 and abs(no_data) > _NEARLY_LARGEST * _LARGEST_SINGLE:
            # The tag and the pixels may each be rounded in their own way.
            values[math.copysign(1, no_data) * values > _NEARLY_LARGEST * _LARGEST_SINGLE] = np.nan
    if has_alpha:
        values[read_band(data, page, count, tifffile.TIFF.DECOMPRESSORS, 0.0) == 0] = np.nan
    for other in file.pages[1:_MOST_PAGES]:
        if other.subfiletype == _MASK and other.shape == values.shape:
            values[other.asarray(maxworkers=1) == 0] = np.nan
    scale = float(_role(items, "scale", band) or 1)
    offset = float(_role(items, "offset", band) or 0)
    if (scale, offset) != (1, 0):
        values *= scale
        values += offset

    x, y, placing = _nodes(tags, *values.shape)
    unit, assumed = _unit(tags) if x is not None else ("", ())
    whole_file = [item.group() for item in items if "sample=" not in item[1]]
    layers = dict.fromkeys(names, ("",))
    stack = Stack(layers, lambda other, _: read(data, replace(options, variable=other)), options, name)
    needs_double = not np.can_cast(page.dtype, np.float32)
    return Raster(
        values,
        x,
        y,
        units=(unit, unit),
        name="value" if names == ["band 1"] else name,
        value_unit=_role(items, "unittype", band),
        guess_missing=no_data is None,
        guesses=guesses,
        notes=assumed,
        warnings=placing,
        kept=TiffSource(tags, whole_file, no_data, needs_double, stack),
    )


def _check_image(data: bytes, page: Any, tags: dict[int, Any]) -> None:
    # tifffile passes over a tag whose value lies beyond the end, and the grid would lose its place or its blanks.
    order: Literal["little", "big"] = "little" if data.startswith(b"I") else "big"
    listed = int.from_bytes(data[page.offset : page.offset + page.parent.tiff.tagnosize], order)
    if len(page.tags) < listed:
        raise cut_off(TITLE, f"{listed - len(page.tags)} of its {listed} tags cannot be read")
    if page.photometric in _RGB and page.bitspersample == _COLOUR_BITS:
        message = "This file is a TIFF image in colour, not a grid of numbers. Open the grid that it was drawn from."
        raise ReadError(message, parameter="source")
    if page.dtype is None or page.dtype.kind not in "iuf" or page.bitspersample != 8 * page.dtype.itemsize:
        raise unsupported(TITLE, "has complex numbers or an odd number of bits", "Save it with 32-bit floats.")
    check_shape(page.imagewidth, page.imagelength)


def _is_of_type(value: Any, type_: str) -> bool:
    if isinstance(value, str | bytes) or type_ == "s":
        return isinstance(value, str | bytes) and type_ == "s"
    return bool(np.array_equal(np.asarray(value).astype(type_), value, equal_nan=True))


def _as_stored(no_data: float, kind: np.dtype[Any]) -> float:
    """The code for blanks as the pixels hold it. Its text is often rounded, even past the largest 32-bit float."""
    if kind != np.float32:
        return no_data
    return float(np.float32(np.clip(no_data, -_LARGEST_SINGLE, _LARGEST_SINGLE)))


def _role(items: list[re.Match[str]], role: str, band: int) -> str:
    found = (item[2] for item in items if f'role="{role}"' in item[1] and f'sample="{band}"' in item[1])
    return html.unescape(html.unescape(next(found, ""))).strip()  # GDAL escapes twice


def _keys(tags: dict[int, Any]) -> dict[int, int]:
    """The keys whose values are codes. Each is four numbers: its own, where its value lies, a count, the value."""
    numbers = tags.get(_KEYS, ())
    return {numbers[at]: numbers[at + 3] for at in range(4, len(numbers) - 3, 4) if numbers[at + 1] == 0}


def _nodes(tags: dict[int, Any], rows: int, columns: int) -> tuple[Floats | None, Floats | None, tuple[str, ...]]:
    """The centres of the pixels along x and y, and any doubt about them."""
    if _TRANSFORM in tags:
        (dx, x_per_row, _, left), (y_per_column, dy, _, top) = np.reshape(tags[_TRANSFORM], (4, 4))[:2].tolist()
    elif _SCALE in tags and _TIE_POINTS in tags:
        column, row, _, x, y = tags[_TIE_POINTS][:5]
        dx, dy = tags[_SCALE][0], -tags[_SCALE][1]
        x_per_row = y_per_column = 0.0
        left, top = x - column * dx, y - row * dy
    else:
        return None, None, ()
    doubts = []
    if x_per_row or y_per_column:
        angle = format_number(math.degrees(math.atan2(y_per_column, dx)), 4)
        doubts.append(
            f"This grid is turned by {angle}°. x and y run along its own axes; a GeoTIFF copy keeps the turn."
        )
        handedness = dx * dy - x_per_row * y_per_column
        dx = math.hypot(dx, y_per_column)
        dy = math.copysign(math.hypot(x_per_row, dy), handedness)
    half = 0.0 if _keys(tags).get(_RASTER_KEY) == _PIXEL_IS_POINT else 0.5
    x_nodes = node_positions(left + half * dx, dx, columns, TITLE)
    return x_nodes, node_positions(top + half * dy, dy, rows, TITLE), tuple(doubts)


def _unit(tags: dict[int, Any]) -> tuple[str, tuple[str, ...]]:
    """The unit of x and y, and a note or a warning if it is assumed."""
    keys = _keys(tags)
    if keys.get(_MODEL_KEY) == _GEOGRAPHIC:
        return "degree", ()
    if _UNIT_KEY in keys:
        return _UNITS.get(keys[_UNIT_KEY], ""), ()
    if keys.get(_MODEL_KEY) != _PROJECTED:
        return "", ()
    if keys.get(_SYSTEM_KEY) in _UTM_SYSTEMS:
        return "m", ()
    # EPSG names a system in feet so, but for those of NAD27. What follows a plus is the system of heights.
    name = re.split(r"\||\s\+\s", str(tags.get(_CITATIONS, "")))[0]
    if re.search(r"(?i)\((ft\w*|us ft)\)|f(ee|oo)t\b", name.replace("_", " ")):
        return "ft", ()
    assumed = "The file names its projection but not that projection's unit, which is taken to be metres."
    if "UTM" in name or (name and not name.startswith("NAD27")):
        return "m", (assumed,)
    return "m", (doubt(assumed, ("Feet", {"unit": "ft"})),)


def write_maps(grids: Iterable[Grid]) -> bytes:
    """A band for each. Those of the source that were not filtered keep their places."""
    maps = list(grids)
    grid, source = maps[0], maps[0].origin.kept
    bands = [(described(each.name, each), each.value_unit, in_file_order(each)) for each in maps]
    if not isinstance(source, TiffSource):
        source = TiffSource(_new_tags(grid))
        if grid.spacing is not None:
            bands = [(name, unit, each.values[::-1]) for (name, unit, _), each in zip(bands, maps, strict=True)]
    elif stack := stack_of(grid):
        filtered = {each.origin.kept.stack.variable: band for each, band in zip(maps, bands, strict=True)}
        name_unfiltered(stack, filtered)
        others = {name: stack.raster(name, 0) for name in stack.layers if name not in filtered}
        filtered |= {name: (name, other.value_unit, other.values) for name, other in others.items()}
        bands = [filtered[name] for name in stack.layers]
    is_changed = any(stage.new_name for stage in grid.origin.history)
    values = np.stack([band[2] for band in bands])
    kind = np.float64 if source.double or not fits_single_precision(values) else np.float32
    stored = values.astype(kind, copy=False)
    tags = [(code, type_, *_counted(source.tags[code])) for code, type_ in _KEPT_TAGS.items() if code in source.tags]

    no_data = None if source.no_data is None else _as_stored(source.no_data, stored.dtype)
    low, high = known_range(stored)
    lacks_code = no_data is None and np.isnan(stored).any()
    code_is_a_value = no_data is not None and low <= no_data <= high
    if lacks_code or code_is_a_value:
        no_data = math.nan
    if no_data is not None:
        stored[np.isnan(stored)] = no_data
        tags.append((_NO_DATA, "s", *_counted(f"{no_data:.17g}")))
    if metadata := _metadata(
        bands, [item for item in source.items if not (is_changed and _DESCRIBES.search(item))], history(grid)
    ):
        tags.append((_METADATA, "s", *_counted(metadata)))

    stream = io.BytesIO()
    _tifffile().imwrite(
        stream,
        stored if len(bands) > 1 else stored[0],
        planarconfig="separate" if len(bands) > 1 else None,
        photometric="minisblack",
        compression="zlib",
        compressionargs={"level": 1},  # the digits of a filtered grid hardly compress
        rowsperstrip=max(_STRIP_BYTES // stored[0, 0].nbytes, 1),
        description=None if is_changed else _counted(source.tags.get(_DESCRIPTION, ""))[1] or None,
        software="pyfilters",
        metadata=None,
        extratags=tags,
        maxworkers=1,  # the browser has no threads
    )
    return stream.getvalue()


def _counted(value: Any) -> tuple[int, Any]:
    """A tag's count and value as tifffile takes them. Text is counted for us."""
    if isinstance(value, str):
        value = value.encode()
    if isinstance(value, bytes):
        return 0, value
    numbers = np.ravel(value).tolist()
    return len(numbers), numbers


def _metadata(bands: list[tuple[str, str, Floats]], kept: list[str], done: str) -> str:
    def escaped(text: str) -> str:
        return html.escape(html.escape(text, quote=False), quote=False)

    items = list(kept)
    if done:
        earlier = sum('name="PYFILTERS_HISTORY' in item for item in kept)
        items.append(f'<Item name="PYFILTERS_HISTORY_{earlier + 1}">{escaped(done)}</Item>')
    for band, (name, unit, _) in enumerate(bands):
        roles = {"description": "" if name in ("value", f"band {band + 1}") else name, "unittype": unit}
        items += [
            f'<Item name="{role.upper()}" sample="{band}" role="{role}">{escaped(text)}</Item>'
            for role, text in roles.items()
            if text
        ]
    return "\n".join(["<GDALMetadata>", *items, "</GDALMetadata>"]) if items else ""


def _new_tags(grid: Grid) -> dict[int, Any]:
    """The grid's place and unit. Its projection is not known."""
    if grid.spacing is None:
        return {}
    dx, dy = mean_step(grid.x), mean_step(grid.y)
    keys = {_MODEL_KEY: _USER_DEFINED, _RASTER_KEY: _PIXEL_IS_AREA}
    unit_code = next((code for code, unit in _UNITS.items() if (unit, unit) == grid.units), None)
    if grid.geographic:
        warn("The datum of these longitudes and latitudes is not known. The GeoTIFF names WGS 84.")
        keys |= {_MODEL_KEY: _GEOGRAPHIC, _DATUM_KEY: _WGS84}
    elif unit_code is not None:
        keys[_UNIT_KEY] = unit_code
    directory = [1, 1, 0, len(keys), *(number for key, value in keys.items() for number in (key, 0, 1, value))]
    corner = (0, 0, 0, grid.x[0] - dx / 2, grid.y[-1] + dy / 2, 0)
    return {_SCALE: (dx, dy, 0), _TIE_POINTS: corner, _KEYS: directory}
