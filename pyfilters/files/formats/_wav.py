"""WAV sound files: whole-number samples of 8 to 32 bits, floats, and the A-law and µ-law of telephony."""

import struct
from dataclasses import dataclass

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from ..._units import SECONDS
from ..._warnings import warn
from ...data import Series
from .._loaded import Signals
from .._options import Options
from ._fidelity import Losses, history, left_behind
from ._results import even_channels, in_ascii, refusal
from ._samples import Bytes, as_floats

_PCM, _FLOAT, _A_LAW, _MU_LAW = 1, 3, 6, 7
_EXTENSIBLE = 0xFFFE
_BITS = {_PCM: (8, 16, 24, 32), _FLOAT: (32, 64), _A_LAW: (8,), _MU_LAW: (8,)}
_LAWS = {_A_LAW: "An A-law", _MU_LAW: "A µ-law"}
_DECODED = {b"FLAC": "FLAC", b"Ogg ": "Ogg", b"M4A ": "M4A", b"MP3 ": "MP3"}  # by the chunk that the page adds
_NO_SIZE = (0, 0xFFFFFFFF)  # left so by a recorder that could not go back, and by RF64, which has it elsewhere
_FORMAT_BYTES = 16  # of the plain "fmt " chunk
_SUBFORMAT = slice(24, 28)  # where an extensible one has its true code
_STEREO = ["left", "right"]
_MOST_CHUNKS = 100  # real files have a handful
_REMEDY = "Export it again as 16-bit or 24-bit PCM WAV."


@dataclass(frozen=True)
class WavSource:
    data: bytes
    code: int
    bits: int
    names: list[str]


def read(data: bytes, options: Options) -> Signals:
    """Full scale is ±1."""
    order = ">" if data.startswith(b"RIFX") else "<"
    chunks, notes = _chunks(data, order)
    form = chunks.get(b"fmt ", b"")
    if len(form) < _FORMAT_BYTES or b"data" not in chunks:
        message = f"This WAV file is damaged: its format or its samples are absent. {_REMEDY}"
        raise ReadError(message, parameter="source")
    code, count, rate, _, frame, _ = struct.unpack_from(f"{order}HHIIHH", form)
    if code == _EXTENSIBLE and len(form) >= _SUBFORMAT.stop:
        (code,) = struct.unpack(f"{order}I", form[_SUBFORMAT])
    bits = 8 * frame // max(count, 1)
    if bits not in _BITS.get(code, ()) or not rate or frame * 8 != bits * count:
        message = f"This WAV file is compressed or damaged (format {code}, {bits} bits). {_REMEDY}"
        raise ReadError(message, parameter="source")
    frames = len(chunks[b"data"]) // frame
    if not frames:
        raise ReadError("This WAV file holds no samples. Choose another.", parameter="source")

    raw = np.frombuffer(chunks[b"data"], np.uint8, frames * frame).reshape(frames, count, bits // 8)
    names = _STEREO if count == len(_STEREO) else [f"ch{index + 1}" for index in range(count)]
    channels = {name: _decode(raw[:, index], code, order) for index, name in enumerate(names)}
    kind = _LAWS.get(code, f"A {bits}-bit") + " WAV recording, read"
    stated_by = "the WAV header"
    if decoded_from := _DECODED.get(bytes(chunks.get(b"from", b"")[:4])):
        kind = f"Decoded from {decoded_from} by the browser,"
        stated_by = f"the {decoded_from} header"
    notes = [f"{kind} with full scale at ±1.", *notes]
    kept = WavSource(data, _PCM, 16, names) if code in _LAWS else WavSource(data, code, bits, names)
    return Signals(channels, fs=rate, source=stated_by, guess_angles=False, notes=tuple(notes), kept=kept)


def _chunks(data: bytes, order: str) -> tuple[dict[bytes, memoryview], list[str]]:
    chunks: dict[bytes, memoryview] = {}
    notes = []
    offset = 12  # past "RIFF", the size and "WAVE"
    while offset + 8 <= len(data) and len(chunks) < _MOST_CHUNKS:
        name, size = struct.unpack_from(f"{order}4sI", data, offset)
        rest = len(data) - offset - 8
        if name == b"data" and size in _NO_SIZE:
            size = int.from_bytes(chunks.get(b"ds64", b"")[8:16], "little") or rest
        if name == b"data" and size > rest:
            notes.append("The file is shorter than its header says; the samples that are there were read.")
        if name in chunks and not size:
            break
        chunks.setdefault(name, memoryview(data)[offset + 8 : offset + 8 + min(size, rest)])
        offset += 8 + size + size % 2
    return chunks, notes


def _decode(raw: Bytes, code: int, order: str) -> Floats:
    """One channel, from a row of bytes for each sample."""
    width = raw.shape[1]
    if code in _LAWS:
        return _expanded(code)[raw[:, 0]]
    if code == _FLOAT:
        return as_floats(raw.view(f"{order}f{width}")[:, 0])
    # Any width becomes the top bytes of a 32-bit number. Only 8-bit samples are unsigned.
    wide = np.zeros((len(raw), 4), np.uint8)
    wide[:, 4 - width :] = raw if order == "<" else raw[:, ::-1]
    if width == 1:
        wide[:, 3] ^= 0x80
    return wide.view("<i4").ravel() / 2.0**31


def _expanded(law: int) -> Floats:
    """The value of each byte by ITU-T G.711: a sign, three bits of exponent and four of mantissa, partly inverted."""
    inverted = 0xFF if law == _MU_LAW else 0xD5
    plain = np.arange(256) ^ inverted
    negative, exponent, mantissa = plain >> 7, (plain >> 4) & 7, plain & 15
    if law == _MU_LAW:
        size = ((8 * mantissa + 132) << exponent) - 132
    else:
        size = np.where(exponent == 0, 16 * mantissa + 8, (8 * mantissa + 132) << exponent)
    return np.where(negative, -size, size) / 2.0**15


def write_series(series: Series) -> bytes:
    """Missing samples become silence, and whole-number samples are scaled down rather than clipped."""
    if series.fs is None or (series.unit or "s") not in SECONDS:
        raise refusal("WAV needs a sampling rate in time. Give the rate, or save as CSV.")
    rate = series.fs / SECONDS[series.unit or "s"]
    results, source, losses = even_channels(series, "WAV"), series.origin.kept, Losses("WAV")
    code, bits = _PCM, 24
    if isinstance(source, WavSource):
        code, bits = source.code, source.bits
        results = _among_the_others(results, source, resampled=series.origin.resampled)
    channels = [losses.silenced(values, "silence") for values in results.values()]
    frame = len(channels) * bits // 8
    # The header has 32 bits for the bytes in a second and in the file, and 16 for those in a frame.
    if not 1 <= rate < 2**32 / frame or frame * channels[0].size > 2**32 - 64 or frame >= 2**16:
        raise refusal(f"WAV cannot hold this record, sampled at {rate:g} Hz. Save it as CSV.")
    if abs(rate - round(rate)) > 1e-9 * rate:
        warn(f"WAV holds whole rates only: {rate:g} Hz was written as {round(rate)} Hz. netCDF holds any.")

    samples = np.column_stack(channels)
    if code == _FLOAT:
        body = samples.astype(f"<f{bits // 8}").tobytes()
    else:
        if not isinstance(source, WavSource):
            step = max(samples.max(), -samples.min(), 1.0) / 2.0 ** (bits - 1)
            for name, values in results.items():
                losses.round_to(step, name, values)
        body = _as_whole_numbers(samples, bits)
    losses.report()
    hertz = round(rate)
    form = _chunk(b"fmt ", struct.pack("<HHIIHH", code, len(channels), hertz, hertz * frame, frame, bits))
    remark = in_ascii(history(series)).encode()
    tail = bytes(len(body) % 2) + (_chunk(b"LIST", b"INFO" + _chunk(b"ICMT", remark + b"\0")) if remark else b"")
    head = struct.pack("<4sI4s", b"RIFF", 12 + len(form) + len(body) + len(tail), b"WAVE")
    return b"".join((head, form, struct.pack("<4sI", b"data", len(body)), body, tail))


def _chunk(name: bytes, content: bytes) -> bytes:
    return struct.pack("<4sI", name, len(content)) + content + bytes(len(content) % 2)


def _among_the_others(results: dict[str, Floats], source: WavSource, *, resampled: bool) -> dict[str, Floats]:
    """The results in their own places among the source's channels."""
    if not results.keys() < set(source.names):
        return results
    if resampled:
        left_behind((name for name in source.names if name not in results), "Left out, because they were not filtered")
        return results
    return read(source.data, Options()).channels | results


def _as_whole_numbers(samples: Floats, bits: int) -> bytes:
    """This overwrites the samples."""
    peak = max(samples.max(), -samples.min())
    if peak > 1:
        warn(f"The values reach {peak:.6g}, beyond WAV's full scale of 1, and were divided by that. netCDF keeps them.")
        samples /= peak
    full = 2.0 ** (bits - 1)
    samples *= full
    np.rint(samples, out=samples)
    whole = np.minimum(samples, full - 1, out=samples).astype("<i4")
    width = bits // 8
    low_bytes = whole.view(np.uint8).reshape(-1, 4)[:, :width]
    if width == 1:  # only these are unsigned
        low_bytes ^= 0x80
    return low_bytes.tobytes()
