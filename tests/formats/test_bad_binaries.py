"""Files that are cut off, absurd, unsupported or mangled get a message, never wrong numbers or a long wait."""

import contextlib
import functools
import gzip
import io
import json
import random
import resource
import signal
import subprocess
import sys
import warnings
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pyedflib
import pytest
from formats import programs
from formats.programs import noise, patched

import pyfilters as pf
from pyfilters.files import FORMATS

VALUES = np.cumsum(noise(12, 20, scale=20), axis=1)
COUNTS = np.cumsum(noise(900, scale=200)).astype("i4")
FUZZ_CASES = 60  # for each kind of file
MEMORY_CAP = 600 * 2**20  # the largest grid or stretch of gaps that any file may ask for, a few times over
CPU_CAP = 10  # seconds; a case takes a few milliseconds

TIME = (("time",), np.arange(20.0), {"units": "days since 2001-01-01"})
VARIABLES = {"time": TIME, "x": (("time",), VALUES[0], {"scale_factor": 2.0})}
MAKERS = {
    "edf": lambda: programs.edf({"a": (20, VALUES[0:3].ravel() / 2)}).replace(b"EDF+C", b"EDF+D"),
    "bdf": lambda: programs.edf({"a": (20, VALUES[0:3].ravel() / 2)}, pyedflib.FILETYPE_BDF),
    "steim 1": lambda: programs.seismic([programs.trace(COUNTS)], encoding="STEIM1", reclen=256, byteorder="<"),
    "steim 2": lambda: programs.seismic([programs.trace(COUNTS, 99.99371)], encoding="STEIM2", reclen=256),
    "mseed floats": lambda: programs.seismic([programs.trace(VALUES.ravel())], reclen=512),
    "sac": lambda: programs.seismic([programs.trace(VALUES[0].astype("f4"))], "SAC", byteorder="<"),
    "segy": lambda: programs.segy(VALUES, 1),
    "segy integers": lambda: programs.segy(VALUES, 3),
    "netcdf 3": lambda: programs.netcdf(VARIABLES, "NETCDF3_CLASSIC", unlimited="time"),
    "netcdf 4": lambda: programs.netcdf(VARIABLES, compression="zlib"),
    "geotiff": lambda: programs.raster(VALUES, nodata=-1e4),
    "lzw": lambda: programs.raster(VALUES.astype("f4"), compress="lzw", predictor=3),
    "surfer 6": lambda: programs.raster(VALUES.astype("f4"), "GSBG", crs=None),
    "surfer 7": lambda: programs.raster(VALUES, "GS7BG", crs=None),
    "geosoft": lambda: programs.geosoft(VALUES.astype("i2")),
    "geosoft compressed": lambda: programs.geosoft(VALUES, compressed=True),
    "matlab": lambda: programs.matlab({"s": {"Fs": 5, "x": VALUES[:2], "t": np.arange(20) / 5}}),
    "matlab compressed": lambda: programs.matlab({"x": VALUES}, do_compression=True),
    "matlab 7.3": lambda: programs.hdf5({"x": VALUES}, matlab=True),
    "npy": lambda: programs.saved(np.save, VALUES),
    "npz": lambda: programs.saved(np.savez, z=VALUES, dx=2),
    "xls": lambda: programs.xls({"Data": [["t", "x"], *enumerate(VALUES.ravel())]}),
    "gzip": lambda: gzip.compress(b"x\n" + "\n".join(map(str, VALUES.ravel())).encode(), mtime=0),
}


@functools.cache
def sample(kind):
    return MAKERS[kind]()


def numbers(data):
    return data.values if isinstance(data, pf.Grid) else np.array(list(data.channels.values()))


@pytest.mark.parametrize("kind", MAKERS)
@pytest.mark.parametrize("share", [0.55, 0.9])
def test_a_file_that_is_cut_off_is_refused_as_such(kind, share):
    data = sample(kind)
    size = int(share * len(data)) | 1
    size = max(size, {"segy": 3701, "sac": 441}.get(kind.split()[0], 0))  # less cannot be told from other files
    with pytest.raises(pf.ReadError, match=r"cut[ -]off"):
        pf.read_data(data[:size])


@pytest.mark.parametrize("kind", ["edf", "bdf", "steim 2", "segy"])
def test_the_whole_part_of_a_recording_can_be_read_on_request(kind):
    whole = numbers(pf.read_series(sample(kind)))
    with pytest.raises(pf.ChoiceNeeded) as question:
        pf.read_series(sample(kind)[:-17])
    series = pf.read_series(sample(kind)[:-17], **{question.value.guess.keyword: True})
    part = numbers(series)
    assert whole.size / 2 < part.size < whole.size
    np.testing.assert_array_equal(part, whole[: part.shape[0], : part.shape[1]])
    np.testing.assert_allclose(numbers(pf.read_series(pf.write_series(series, format="original"))), part, atol=0.01)


def tiff_tag(data, code, value):
    """The file with one tag of its first image set to a 32-bit number."""
    directory = int.from_bytes(data[4:8], "little") + 2
    entry = next(at for at in range(directory, len(data), 12) if data[at : at + 2] == code.to_bytes(2, "little"))
    return patched(data, entry + 2, "<HII", 4, 1, value)


def zip_bomb():
    """Its member claims 2 GB."""
    with zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", b"1\n2\n")
    data = output.getvalue()
    return patched(data, data.index(b"PK\1\2") + 24, "<I", 2**31)


def matlab_bomb():
    packer = zlib.compressobj(1)
    megabyte = packer.compress(bytes(2**20)) + packer.flush(zlib.Z_FULL_FLUSH)
    packed = megabyte + megabyte[2:] * 2000
    return sample("matlab")[:128] + (15).to_bytes(4, "little") + len(packed).to_bytes(4, "little") + packed


REFUSED = {
    "header counts 99,999,999 records": lambda: patched(sample("edf"), 236, "8s", b"99999999"),
    "does not fit its 9999 signals": lambda: patched(sample("bdf"), 252, "4s", b"9999"),
    "calls for 300,000,509 bytes": lambda: patched(sample("bdf"), 472, "8s", b"99999999"),
    "field for the physical minimum holds 'low'": lambda: patched(sample("bdf"), 360, "8s", b"low     "),
    "a record claims 65,535 samples": lambda: patched(sample("steim 2"), 30, ">H", 65535),
    "encoded as CDSN": lambda: patched(sample("mseed floats"), 52, "B", 16),
    "is of version 3": lambda: b"MS\x03" + bytes(200),
    "calls for 8,000,000,632 bytes": lambda: patched(sample("sac"), 316, "<i", 2 * 10**9),
    "holds a spectrum": lambda: patched(sample("sac"), 340, "<i", 2),
    "fixed-point numbers with a gain": lambda: patched(sample("segy"), 3224, ">H", 4),
    "unknown format 99": lambda: patched(sample("segy"), 3224, ">H", 99),
    "calls for 265,980 bytes": lambda: patched(patched(sample("segy"), 3220, ">H", 65535), 3714, ">H", 65535),
    "header calls for 32,000,000,": lambda: patched(sample("netcdf 3"), 4, ">i", 2 * 10**9),
    "CDF-5": lambda: programs.netcdf(VARIABLES, "NETCDF3_64BIT_DATA"),
    "compressed with szip": lambda: programs.hdf5({"x": VALUES}, compression="szip"),
    "HDF5 1.10 or later": lambda: programs.hdf5({"x": VALUES}, libver="latest", chunks=(4, 4)),
    "2,000,000,000 × 12 nodes": lambda: tiff_tag(sample("geotiff"), 256, 2 * 10**9),
    "compressed with LERC": lambda: programs.raster(VALUES, compress="lerc"),
    "image in colour": lambda: programs.raster(np.ones((3, 4, 4), "u1"), photometric="rgb"),
    "complex numbers": lambda: programs.raster(VALUES.astype("c8")),
    "calls for 4,294,705,212 bytes": lambda: patched(sample("surfer 6"), 4, "<2h", 32767, 32767),
    "counts 20 × -12 nodes": lambda: patched(sample("surfer 7"), 20, "<i", -12),
    "1,000,000 × 1,000,000 nodes": lambda: patched(sample("geosoft compressed"), 8, "<2i", 10**6, 10**6),
    "holds colours": lambda: patched(sample("geosoft"), 4, "<i", 3),
    "claims 24,000,000,000 values": lambda: patched(programs.matlab({"x": VALUES}), 164, "<i", 2 * 10**9),
    "calls for 320,000,000,022": lambda: patched(programs.matlab({"x": VALUES}, format="4"), 4, "<i", 2 * 10**9),
    "Seismic Unix": lambda: programs.seismic([programs.trace(VALUES[0].astype("f4"))], "SU"),
    "is alphanumeric": lambda: programs.seismic([programs.trace(VALUES[0].astype("f4"))], "SACXY"),
    "dataless SEED": lambda: b"000001V 0100018 2.412".ljust(4096),
    "no array of real numbers": lambda: programs.matlab({"x": VALUES * 1j, "name": "text"}),
    "MATLAB file unpacks to more than 256 MB": matlab_bomb,
    "calls for 960,000,000,128 bytes": lambda: sample("npy").replace(b"20), }" + b" " * 9, b"10000000000), }"),
    "archive unpacks to more than 256 MB": lambda: gzip.compress(bytes(2**22), 1) * 500,
    "unpacks to more than 256 MB, which is the limit. Unpack": zip_bomb,
    "archives within archives": lambda: functools.reduce(lambda data, _: gzip.compress(data), range(9), b"1\n2\n"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_an_absurd_or_unsupported_file_is_refused_with_its_cause(cause):
    with pytest.raises(pf.ReadError, match=cause):
        pf.read_data(REFUSED[cause]())


@pytest.mark.parametrize(
    ("kind", "module"),
    [("netcdf 3", "scipy.io"), ("netcdf 4", "pyfive"), ("geotiff", "tifffile"), ("xls", "xlrd")],
)
def test_a_missing_library_gives_the_line_that_installs_it(kind, module, monkeypatch):
    data = sample(kind)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(pf.ReadError, match=r'pip install "pyfilters\[formats\]"'):
        pf.read_data(data)


def test_no_format_is_loaded_until_a_file_needs_it():
    script = "import json, sys, pyfilters as pf; pf.read_series(b'1\\n2\\n3\\n'); print(json.dumps(list(sys.modules)))"
    loaded = json.loads(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout)
    binary = [format for format in FORMATS.values() if format.binary]
    unwanted = {f"pyfilters.files.formats.{format.module}" for format in binary}
    assert not unwanted.union(*(format.packages for format in binary)) & set(loaded)


def mangled(data, chance):
    """Bytes flipped, fields set to extremes, or a piece dropped; most often where the bytes are not zeros or spaces."""
    data = bytearray(data)
    telling = np.flatnonzero(~np.isin(np.frombuffer(bytes(data), np.uint8), (0, 0x20, 0x40)))
    for _ in range(chance.choice([1, 1, 2, 5])):
        place = chance.choice([telling[int(chance.random() ** 3 * telling.size)], chance.randrange(len(data))])
        place = max(min(place + chance.randint(-3, 1), len(data) - 1), 0)
        extreme = chance.choice([b"\0", b"\xff", b"\x7f", b"\x80", b"9", b"-"]) * chance.choice([1, 2, 4, 8])
        new = chance.choice([extreme, extreme, chance.randbytes(1), bytes([data[place] ^ 1 << chance.randrange(8)])])
        data[place : place + len(new)] = new if chance.random() < 0.97 else b""
    return bytes(data)


def read_and_write_back(data, kind=None):
    """True if the file was read. Any error but ours escapes."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pf.FilterWarning)
        try:
            found = pf.read_data(data, kind=kind, partial=True)
            assert not np.isinf(numbers(found)).any()
            if numbers(found).size < 10**5 and not data.startswith(b"\xd0\xcf"):
                (pf.write_grid if isinstance(found, pf.Grid) else pf.write_series)(found, format="original")
        except pf.FilterError as error:
            by_pyfive = b"\x89HDF" in data  # it asks for whatever an attribute claims, and fails at once
            assert by_pyfive or not isinstance(error.__cause__, MemoryError)
            return False
    return True


@contextlib.contextmanager
def capped():
    """Past the cap on memory, an allocation fails. Past that on time, the test does."""

    def stop(*_):
        pytest.fail(f"this took over {CPU_CAP} s of the processor")  # no `except Exception` catches that

    limits = resource.getrlimit(resource.RLIMIT_AS)
    in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    handler = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, CPU_CAP)
    resource.setrlimit(resource.RLIMIT_AS, (in_use + MEMORY_CAP, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, limits)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, handler)


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are set in the way of Linux")
@pytest.mark.parametrize("kind", MAKERS)
def test_a_mangled_file_is_read_or_refused_within_bounds(kind):
    assert read_and_write_back(sample(kind))
    chance = random.Random(kind)
    for _ in range(FUZZ_CASES):
        with capped():
            read_and_write_back(mangled(sample(kind), chance), chance.choice([None] * 5 + ["grid"]))
