"""How each binary format is told from its content. Every file is shown to these, so they are quick and never fail."""

import re
import struct

SAC_HEADER_BYTES = 632
SEGY_HEADER_BYTES = 3600
GEOSOFT_HEADER_BYTES = 512
GEOSOFT_COMPRESSED = 1024  # added to the size of an element
ZIP_END_BYTES = 2**16 + 22  # an archive's last record, with the longest comment

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_SEED_FILLER_BYTES = 2**14  # of blank records that may come first
_SAC_NUMBERS_BYTES = 440  # the part of the header before its texts
_GEOSOFT_OPENING = struct.Struct("<5i")
_MOSTLY_PRINTABLE = 0.9  # of the letters on a page of text
_SEGY_TEXT_BYTES = 3200
_SEGY_HIGHEST_FORMAT = 16
_ZIP64_END_BYTES = 76  # that a large archive has between its list of members and its last record


def _starts(data: bytes, pattern: bytes) -> bool:
    return re.match(pattern, data[:512], re.DOTALL) is not None


def is_edf(data: bytes) -> bool:
    return _starts(data, rb"0 {7}[^\n]{160}([ \d]\d[^\d\n]){2}[ \d]\d([ \d]\d[^\d\n]){2}[ \d]\d")


def is_bdf(data: bytes) -> bool:
    return data.startswith(b"\xffBIOSEMI")


def is_mseed(data: bytes) -> bool:
    """A data record, the volume header of a full SEED file, or a record of version 3."""
    # The last three bytes are the hour, minute and second. Text has no such control characters together.
    record = rb"[\d \0]{6}[DRQM][ \0][^\n]{12}.{4}[\0-\x17][\0-\x3b][\0-\x3c]"
    filler = re.match(rb"([\d ]{6} {122})+", data[:_SEED_FILLER_BYTES])  # blank records
    start = filler.end() if filler else 0
    opening = data[start : start + 64]
    return (_starts(opening, record) and b"\0" in opening[20:]) or _starts(data, rb"\d{6}V 0(05|08|10|11)|MS\x03")


def sac_byte_order(data: bytes) -> str | None:
    """SAC has no signature and does not state its byte order, but its version and its kind of data give both away."""
    if len(data) < _SAC_NUMBERS_BYTES:
        return None
    for order in "<>":
        (version,) = struct.unpack_from(f"{order}i", data, 304)
        (kind,) = struct.unpack_from(f"{order}i", data, 340)
        (even,) = struct.unpack_from(f"{order}i", data, 420)
        if version in (6, 7) and kind in (1, 2, 3, 4, 51, -12345) and even in (0, 1, -12345):
            return order
    return None


def is_alphanumeric_sac(data: bytes) -> bool:
    """Fourteen lines of five floats, then five integers, and the version as the second on the next line."""
    floats = rb"(?:(?> *-?\d*\.\d*(?:[eE][-+]?\d+)?){5}\s*\n){14}"
    return (
        b"-12345" in data[:1200] and re.match(floats + rb"(?> *-?\d+){5}\s*\n *-?\d+ +[67] ", data[:1400]) is not None
    )


def is_sac(data: bytes) -> bool:
    return sac_byte_order(data) is not None or is_alphanumeric_sac(data)


def segy_byte_order(data: bytes) -> str | None:
    """SEG-Y has no signature: it is a page of text, then a mostly empty header that gives the samples' format."""
    binary_header = data[_SEGY_TEXT_BYTES:SEGY_HEADER_BYTES]
    if len(data) < SEGY_HEADER_BYTES or bytes(16) not in binary_header:
        return None
    page = data[:_SEGY_TEXT_BYTES].replace(b"\0", b"")
    printable = max(sum(map(str.isprintable, page.decode(encoding, "ignore"))) for encoding in ("ascii", "cp037"))
    for order in "><":
        samples, _, code = struct.unpack_from(f"{order}HHH", binary_header, 20)
        sizes_fit = samples > 0 and (len(data) - SEGY_HEADER_BYTES) % (240 + 4 * samples) == 0
        if 1 <= code <= _SEGY_HIGHEST_FORMAT and (printable >= _MOSTLY_PRINTABLE * len(page) or sizes_fit):
            return order
    return None


def is_seismic_unix(data: bytes) -> bool:
    """The traces of SEG-Y with no header before them: the length that the first one states fills the file."""
    if bytes(16) not in data[:240] or len(data) <= 240:
        return False
    sampling = (struct.unpack_from(f"{order}HH", data, 114) for order in "<>")
    return any(samples and step and len(data) % (240 + 4 * samples) == 0 for samples, step in sampling)


def is_segy(data: bytes) -> bool:
    in_ebcdic = data[:4] in ("C 1 ".encode("cp037"), "C01 ".encode("cp037"))
    return in_ebcdic or segy_byte_order(data) is not None or is_seismic_unix(data)


def hdf5_offset(data: bytes) -> int | None:
    """Where HDF5 begins, which may be after a block of its writer's own."""
    return next((offset for offset in (0, 512, 1024, 2048, 4096) if data.startswith(_HDF5_SIGNATURE, offset)), None)


def is_netcdf(data: bytes) -> bool:
    return _starts(data, rb"CDF[\x01\x02\x05]") or (hdf5_offset(data) is not None and not is_matlab(data))


def is_tiff(data: bytes) -> bool:
    return _starts(data, rb"II[*+]\0|MM\0[*+]")


def is_surfer6(data: bytes) -> bool:
    return data.startswith(b"DSBB")


def is_surfer7(data: bytes) -> bool:
    return data.startswith(b"DSRB")


def is_geosoft(data: bytes) -> bool:
    """Geosoft grids have no signature, but their first five numbers can take few values."""
    if len(data) < _GEOSOFT_OPENING.size:
        return False
    size, kind, elements, vectors, sense = _GEOSOFT_OPENING.unpack_from(data)
    known_size = size in (1, 2, 4, 8) or size - GEOSOFT_COMPRESSED in (1, 2, 4, 8)
    return known_size and kind in (0, 1, 2, 3) and min(elements, vectors) > 0 and sense in (1, -1)


def is_matlab4(data: bytes) -> bool:
    """Its first variable: a type, two sides, whether it is complex, the length of its name, and the name."""
    little = rb"[\0-\x34]\0\0\0.{8}[\0\1]\0\0\0[\x02-\x40]\0\0\0"
    big = rb"\0\0[\x03\x04].{9}\0\0\0[\0\1]\0\0\0[\x02-\x40]"
    return _starts(data, b"(" + little + b"|" + big + rb")[A-Za-z]\w*\0")


def is_matlab(data: bytes) -> bool:
    if is_matlab4(data):
        return True
    return _starts(data, rb"MATLAB \d\.\d MAT-file") or data[124:128] in (b"\0\x01IM", b"\x01\0MI")


def is_npy(data: bytes) -> bool:
    return data.startswith(b"\x93NUMPY")


def is_npz(data: bytes) -> bool:
    """A zip archive whose first member is an array."""
    name_length = int.from_bytes(data[26:28], "little")
    return data.startswith(b"PK\x03\x04") and data[30 : 30 + name_length].endswith(b".npy")


def is_xls(data: bytes) -> bool:
    """An Office container, or the bare stream of Excel 2 to 4."""
    return _starts(data, rb"\xd0\xcf\x11\xe0|\x09[\0\x02\x04]\x06\0..\x10\0|\x09\0\x04\0..\x10\0")


def is_gzip(data: bytes) -> bool:
    return data.startswith(b"\x1f\x8b")


def is_xlsx(data: bytes) -> bool:
    """By the list of members at the end of the archive, not that of a workbook stored inside it."""
    if not data.startswith(b"PK\x03\x04"):
        return False
    end = data.rfind(b"PK\x05\x06", -ZIP_END_BYTES)
    size = int.from_bytes(data[end + 12 : end + 16], "little") + _ZIP64_END_BYTES
    return end > 0 and data.find(b"xl/workbook.xml", max(end - size, 0), end) >= 0


def is_zip(data: bytes) -> bool:
    """An archive of files, not an OpenDocument file, which is stored as one."""
    return _starts(data, rb"PK(\x03\x04|\x05\x06)") and not _starts(data, rb".{30}mimetypeapplication/")


def is_wav(data: bytes) -> bool:
    return _starts(data, rb"(RIF[FX]|RF64|BW64)....WAVE")
