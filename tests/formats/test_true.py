"""Over formats and steps: the field's own program reads back the result, or the writer has said why it cannot."""

import io
import itertools
import re
import warnings
import zipfile
from functools import cache
from typing import NamedTuple

import netCDF4
import numpy as np
import openpyxl
import pandas as pd
import pyedflib
import pytest
import rasterio
import scipy.io.wavfile
from formats import programs
from formats.programs import START, noise
from obspy.io.mseed.util import get_flags

import pyfilters as pf
from pyfilters.data import format_numbers, shortest_letters

pytestmark = pytest.mark.filterwarnings("ignore")

FS, SIZE = 100, 600
WAVE = np.sin(np.arange(SIZE) / 9) * 90 + noise(SIZE)
SECONDS = np.arange(SIZE) / FS
BEGAN = np.datetime64(START, "us")


def told(write, *arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", pf.FilterWarning)
        content = write(*arguments, **keywords)
    return content, " ".join(str(each.message) for each in caught if each.category is pf.FilterWarning)


def table(values):
    return (
        "t (s),x (V)\n" + "".join(f"{time},{value:.3f}\n" for time, value in zip(SECONDS, values, strict=True))
    ).encode()


def wav():
    scipy.io.wavfile.write(output := io.BytesIO(), FS, (100 * WAVE).astype("i2"))
    return output.getvalue()


SOURCES = {
    "table": lambda: table(np.where(np.arange(SIZE) // 40 == 9, np.nan, WAVE)),
    "table on an offset": lambda: table(WAVE / 100 + 9.8e6),
    "table with a wild stretch": lambda: table(np.where(np.arange(SIZE) // 10 == 30, 1e8, WAVE)),
    "edf": lambda: programs.edf({"Cz": (FS, WAVE)}),
    "mseed": lambda: programs.seismic([programs.trace(WAVE[:150], FS), programs.trace(WAVE[200:], FS, after=2)]),
    "sac": lambda: programs.seismic([programs.trace(WAVE.astype("f4"), FS)], "SAC"),
    "segy": lambda: programs.segy(WAVE[None], 1, interval=10_000),
    "wav": wav,
    "netcdf": lambda: programs.netcdf(
        {"time": (("time",), SECONDS, {"units": f"seconds since {START}"}), "x": (("time",), WAVE, {"units": "m"})}
    ),
    "matlab": lambda: programs.matlab({"x": WAVE, "t": SECONDS}),
}
DATED = ("edf", "mseed", "sac", "netcdf")
STEPS = [
    pf.Butterworth("lowpass", 10),
    pf.Integral(),
    pf.Median(5),
    pf.Blank([(2.5, 3.0)]),
    pf.Shift(3.0, 40.0),
    pf.Baseline(),
    pf.Scale(0.001, unit="kV/furlong"),
    pf.Reject(below=-80),
    pf.Fill("line", 100),
    pf.ExponentialAverage(0.05),
]
LAST_STEPS = [None, pf.Resample(40), pf.Resample(250), pf.Keep(1.23, 4.56), pf.Aggregate("1 s", "mean")]


class Reading(NamedTuple):
    """What a program finds. ``seconds`` count from ``START`` in a file with dates. None is what it lacks."""

    values: np.ndarray
    seconds: np.ndarray | None
    unit: str | None = None
    history: str | None = None


def by_pyedflib(data):
    signals, header = programs.by_pyedflib(data)
    (signal,) = signals.values()
    with programs.on_disk(data) as path, pyedflib.EdfReader(path) as file:
        whole = header["startdate"].replace(microsecond=0)
        start = (whole - START).total_seconds() * (whole.year > 1985) + file.starttime_subsecond * 1e-7
    seconds = start + np.arange(signal["values"].size) / signal["sample_frequency"]
    return Reading(signal["values"], seconds, signal["dimension"], signal["prefilter"])


def by_obspy(data):
    traces = programs.by_obspy(data)
    zero = programs.obspy.UTCDateTime(START if traces[0].stats.starttime.year > 1970 else 0)
    seconds = np.concatenate([one.times() + (one.stats.starttime - zero) for one in traces])
    return Reading(np.concatenate([one.data for one in traces]), seconds)


def by_segyio(data):
    rows, milliseconds, _ = programs.by_segyio(data)
    return Reading(rows[0], milliseconds / 1000, history=data[:3200].decode("cp037"))


def by_netcdf4(data):
    file = programs.by_netcdf4(data)
    (variable,) = (each for name, each in file.variables.items() if name != "time")
    seconds = file["time"][:]
    if "since" in file["time"].units:
        dates = netCDF4.num2date(seconds, file["time"].units, only_use_cftime_datetimes=False)
        seconds = (np.array(dates, "datetime64[us]") - BEGAN) / np.timedelta64(1, "s")
    return Reading(programs.unmasked(variable), seconds, getattr(variable, "units", ""), file.history)


def by_scipy(data):
    found = programs.by_scipy(data) if data.startswith(b"MATLAB") else dict(np.load(io.BytesIO(data)))
    (values,) = (value for name, value in found.items() if name not in ("t", "Fs") and not name.startswith("__"))
    return Reading(values, found["t"])


def by_wavfile(data):
    rate, samples = scipy.io.wavfile.read(io.BytesIO(data))
    return Reading(
        samples / -np.iinfo(samples.dtype).min, np.arange(samples.size) / rate, history=data[-400:].decode("latin-1")
    )


def by_pandas(data):
    frame = pd.read_excel(io.BytesIO(data)) if data.startswith(b"PK") else pd.read_csv(io.BytesIO(data))
    times = frame.iloc[:, 0]
    if times.dtype.kind not in "if":
        times = (pd.to_datetime(times, format="ISO8601") - START).dt.total_seconds()
    return Reading(frame.iloc[:, -1].to_numpy(float), times.to_numpy())


PROGRAMS = {
    "csv": by_pandas,
    "xlsx": by_pandas,
    "wav": by_wavfile,
    "edf": by_pyedflib,
    "bdf": by_pyedflib,
    "mseed": by_obspy,
    "sac": by_obspy,
    "segy": by_segyio,
    "netcdf": by_netcdf4,
    "matlab": by_scipy,
    "npz": by_scipy,
    "npy": lambda data: Reading(np.load(io.BytesIO(data)), None),
}


@cache
def source(name):
    return pf.read_series(SOURCES[name]())


@pytest.mark.parametrize("format", [*PROGRAMS, "original"])
@pytest.mark.parametrize("name", SOURCES)
def test_what_is_written_reads_back_or_is_warned_of(name, format):
    """Each pair of formats meets every last step, and other first steps than its neighbours do."""
    skipped = list(SOURCES).index(name) + 3 * [*PROGRAMS, "original"].index(format)
    for step, last in zip(itertools.islice(itertools.cycle(STEPS), skipped, None), LAST_STEPS, strict=False):
        check_copy(name, format, step, last)


def check_copy(name, format, step, last):
    series = source(name)
    result = pf.Design([step, last] if last else [step], FS, "s", edges="mirror").filter(series)
    (values,), (unit,) = result.channels.values(), result.channel_units.values()
    try:
        content, said = told(pf.write_series, series, result, format=format)
    except pf.FilterError as error:
        assert error.parameter == "format" and re.search("CSV|netCDF", str(error))
        return
    format = series.origin.format if format == "original" else format
    if re.search("Most programs misread", said):
        return
    found = PROGRAMS[format](content)
    has_start = not re.search("no place for .*(date|start|first sample)", said)
    assert has_start or "netCDF keeps" in said

    # Times. A format that has no dates still counts from the source's start, if it can.
    seconds = result.time if result.dates is None else (result.dates - BEGAN) / np.timedelta64(1, "s")
    if found.seconds is None:
        assert "no place for the sampling rate" in said
        places = np.arange(found.values.size)
    else:
        known = np.isfinite(values) | (format != "mseed")
        is_dated = name in DATED or format != "mseed"
        shift = 0 if has_start and is_dated else found.seconds[0] - seconds[known][0]
        assert has_start or not is_dated or format not in ("csv", "xlsx", "netcdf")
        exact = (found.seconds - shift - seconds[0]) * result.fs
        places = np.rint(exact).astype(int)
        np.testing.assert_allclose(exact, places, atol=1e-3)
    back = np.full(values.size, np.nan)
    back[places[places < values.size]] = found.values[places < values.size]
    assert places.min() >= 0 and (places.max() < values.size or format in ("edf", "bdf"))

    # Gaps, and values to a hundredth of their usual range.
    present = np.isfinite(values)
    assert np.isfinite(back[present]).all()
    assert np.isnan(back[~present]).all() or "cannot mark gaps" in said
    usual = np.diff(np.percentile(values[present], [10, 90]))[0]
    error = (np.abs(back - values) - 1e-6 * np.abs(values - np.nanmedian(values)))[present].max()  # floats are relative
    assert (
        error <= 0.0101 * usual
        or re.search("coarsely|were divided by", said)
        or (name == format == "wav" and error <= 2**-16)
    )

    # Units, and history where the format has a place for it.
    if found.unit is not None:
        assert found.unit in (unit, unit.replace("·", "*")) or "no place for a unit" in said
    elif unit not in ("", "counts") and format not in ("csv", "xlsx", "sac"):
        assert re.search("no place for .*unit", said)
    assert found.history is None or "pyfilters" in found.history


RELIEF = np.where(np.eye(40, 50), np.nan, np.outer(WAVE[:40], WAVE[100:150]) / 90)
MAPS = {
    "geotiff": lambda: programs.raster(RELIEF, adjust=lambda file: file.set_band_unit(1, "nT")),
    "surfer6": lambda: programs.raster(np.nan_to_num(RELIEF).astype("f4"), "GSBG", crs=None),
}


@pytest.mark.parametrize("format", ["original", "geotiff", "netcdf", "surfer", "surfer7", "esri", "gxf"])
@pytest.mark.parametrize("stage", [pf.GaussianRadial("lowpass", 0.004), pf.GridDerivative("z"), pf.TiltAngle()])
@pytest.mark.parametrize("name", MAPS)
def test_gdal_reads_back_a_map_or_the_writer_has_warned(name, stage, format, tmp_path):
    grid = pf.read_grid(MAPS[name](), unit="m")
    result = pf.GridDesign([stage], grid.spacing, "m").filter(grid)
    content, said = told(pf.write_grid, grid, result, format=format)
    path = tmp_path / f"copy.{'nc' if format == 'netcdf' else format}"
    path.write_bytes(content)
    with rasterio.open(path) as file:
        values = file.read(1, masked=True).astype(float).filled(np.nan)[::-1]
        np.testing.assert_allclose(values, result.values, atol=1e-6 * np.nanmax(np.abs(result.values)))
        np.testing.assert_allclose(file.xy(0, 0), (grid.x[0], grid.y[-1]))
        assert (file.units[0] or "") == result.value_unit or "no place for the unit" in said
        assert name != "geotiff" or file.crs == "EPSG:32633" or "projection is not carried" in said
        assert file.driver not in ("GTiff", "netCDF") or stage.describe("m") in str(file.tags())


def recording(kind=pyedflib.FILETYPE_BDFPLUS):
    status = np.zeros(SIZE)
    status[[101, 102, 333, 450]] = 1, 1, 2, 3
    signals = {"Cz": (FS, WAVE), "Pz": (FS, -WAVE), "Status": (FS, status), "Breath": (10, WAVE[::10])}
    data = programs.edf(signals, kind, [(0.5, 1.0, "early"), (3.0, -1, "blink"), (5.5, -1, "late")])
    return data, programs.by_pyedflib(data)[0]


def test_codes_and_filter_fields_follow_a_new_rate():
    data, before = recording()
    first = pf.Design([pf.Butterworth("bandpass", [0.1, 45]), pf.SechNotch([30], 5)], FS).filter(pf.read_series(data))
    series = pf.read_series(pf.write_series(first, format="original"))
    result = pf.Design([pf.Butterworth("highpass", 1), pf.Resample(20)], FS).filter(series)
    after, _ = programs.by_pyedflib(pf.write_series(result, format="original"))
    assert after["Cz"]["prefilter"].startswith("HP:1Hz LP:10Hz N:30Hz")
    codes = after["Status"]["digital"]
    assert (after["Status"]["sample_frequency"], np.flatnonzero(codes != codes[0]).tolist()) == (20, [20, 67, 90])
    assert codes[67] == before["Status"]["digital"][333]


def test_a_stretch_of_a_recording_takes_its_companions_along():
    data, before = recording(pyedflib.FILETYPE_EDFPLUS)
    result = pf.Design([pf.Keep(1.0, 4.99)], FS).filter(pf.read_series(data), channels=["Cz"])
    copy, said = told(pf.write_series, result, format="original")
    after, header = programs.by_pyedflib(copy)
    assert 'not at the result\'s rate: "Breath"' in said and list(after) == ["Cz", "Pz", "Status"]
    np.testing.assert_array_equal(after["Status"]["digital"], before["Status"]["digital"][100:500])
    assert header["annotations"] == [(0, 0.5, "early"), (2, -1, "blink")]
    assert (header["patientcode"], (header["startdate"] - START).total_seconds()) == ("P17", 1)


def test_a_segment_off_the_lattice_keeps_its_times_and_its_clock_quality():
    def truth(seconds):
        return 1000 * np.sin(10 * np.pi * seconds)

    traces = [programs.trace(truth(start + np.arange(1000) / 50), after=start) for start in (0, 30.0093)]
    for one in traces:
        one.stats.mseed = {"blkt1001": {"timing_quality": 90}}
    result = pf.Design([pf.Resample(25)], 50).filter(pf.read_series(programs.seismic(traces)))
    copy = pf.write_series(result, format="original")
    for one in programs.by_obspy(copy):
        seconds = one.times() + (one.stats.starttime - traces[0].stats.starttime)
        assert np.abs(one.data - truth(seconds))[100:-100].max() < 5
    assert get_flags(io.BytesIO(copy))["timing_quality"]["min"] == 90


def test_the_counts_of_a_matlab_file_follow_and_the_rest_is_named():
    record = {"data": noise(3, SIZE), "srate": 100.0, "pnts": float(SIZE), "event": {"latency": 251.0}}
    result = pf.Design([pf.Resample(20)], FS).filter(pf.read_series(programs.matlab({"EEG": record})))
    copy, said = told(pf.write_series, result, format="original")
    assert programs.by_scipy(copy)["EEG"]["pnts"] == result.time.size and '"EEG.event.latency"' in said


def test_the_other_channel_of_a_sound_stays():
    scipy.io.wavfile.write(output := io.BytesIO(), 8000, sound := (3000 * noise(400, 2)).astype("i2"))
    series = pf.read_series(output.getvalue(), channels="right")
    copy = pf.write_series(series, {"right": -series.channels["right"]}, format="original")
    np.testing.assert_array_equal(scipy.io.wavfile.read(io.BytesIO(copy))[1], sound * [1, -1])


def test_a_workbook_keeps_the_values_of_its_formulas():
    book = openpyxl.Workbook()
    book.active.append(["time (s)", "force (N)", "twice"])
    for row in range(50):
        book.active.append([f"=A{row + 1}+1" if row else 0, None if row == 9 else WAVE[row], None])
    book.create_sheet("Sums")["A1"] = "=SUM(Sheet!B:B)"
    book.save(bare := io.BytesIO())
    with zipfile.ZipFile(bare) as old, zipfile.ZipFile(data := io.BytesIO(), "w") as new:
        for name in old.namelist():  # store the values, as Excel does
            stored = re.sub(
                rb"A(\d+)\+1</f><v ?/?>(</v>)?",
                lambda at: b"A%s+1</f><v>%d</v>" % (at[1], int(at[1]) - 1),
                old.read(name),
            )
            new.writestr(name, stored)
    copy, said = told(pf.write_series, pf.read_series(data.getvalue()), {"force (N)": -WAVE[:50]}, format="original")
    np.testing.assert_array_equal(pd.read_excel(io.BytesIO(copy)).iloc[:, :2], np.column_stack([range(50), -WAVE[:50]]))
    assert openpyxl.load_workbook(io.BytesIO(copy)).active["A5"].value == "=A4+1"
    assert 'works them out again, on: "Sums"' in said


def test_a_table_keeps_the_order_of_its_columns_and_tells_of_a_code_among_the_values():
    rows = "".join(f"{n},{-200 if n // 9 == 4 else 900 + 4 * x:.0f},{x:.2f}\n" for n, x in enumerate(WAVE))
    series = pf.read_series(f"time (s),Open,Close\n{rows}".encode(), missing=-200)
    result = pf.Design([pf.Detrend(0)], 1).filter(series)
    assert pf.write_series(series, result).startswith(b"time (s),Open,Open (filtered),Close,Close (filtered)")
    assert "marks gaps with -200" in told(pf.write_series, result, format="original")[1]


def test_names_that_stand_over_their_columns_move_with_them():
    rows = "".join(f"{n:4}{x:12.2f}{-x:12.2f}{2 * x:12.2f}\n" for n, x in enumerate(WAVE))
    series = pf.read_series(f"#       measured    expected      fitted\n{rows}".encode(), fs=1)
    copy = pf.write_series(pf.Design([pf.RunningMean(5)], 1).filter(series), format="original")
    header, first = copy.decode().split("\n")[:2]
    ends = [[word.end() for word in re.finditer(r"\S+", line)][-3:] for line in (header, first)]
    assert ends[0] == ends[1] and list(pf.read_series(copy).channels) == list(series.channels)


def test_a_logger_file_at_new_times_keeps_its_form():
    head = '"TOA5","site","CR1000"\n"TIMESTAMP","RECORD","Air","Rain"\n"TS","RN","Deg C","mm"\n"","","Smp","Smp"\n'
    rows = "".join(
        f'"2016-12-01 {n // 6:02}:{n % 6}0:00",{700 + n},{x:.2f},{n % 4 / 5}\n' for n, x in enumerate(WAVE[:36])
    )
    series = pf.read_series((head + rows).encode())
    steps = [pf.Aggregate("hour", "mean"), pf.Aggregate("hour", "sum", channels=[list(series.channels)[1]])]
    lines = (
        pf.write_series(pf.Design(steps, series.fs, series.unit).filter(series), format="original").decode().split("\n")
    )
    assert lines[:4] == [*head.split("\n")[:3], '"","","Avg","Tot"']
    assert lines[5].startswith('"2016-12-01 01:00:00",701,')


def test_numbers_are_spelled_as_repr_spells_them():
    rng = np.random.default_rng(0)
    spread = rng.normal(size=20_000) * 10.0 ** rng.integers(-6, 18, 20_000)
    rounded = [np.round(spread[:2000] % 1000, digits) for digits in range(8)]
    powers = np.concatenate([10.0 ** np.arange(-6, 18), 2.0 ** np.arange(-20, 60)])
    edges = [
        np.nextafter(powers, 0),
        powers,
        np.nextafter(powers, np.inf),
        [0, -0.0, np.nan, np.inf, 5e-324, 0.3, 999.9999999999999],
    ]
    values = np.concatenate([spread, *rounded, *edges])
    spelled = [row.tobytes().replace(b"\0", b"").decode() for row in shortest_letters(values, ",")]
    assert spelled == format_numbers(values, ",")


def test_a_stretch_of_a_table_keeps_its_other_cells_and_its_alignment():
    rows = [f"{n:4}{x:12.2f}{'ab'[n % 3 > 0]:>8}\n" for n, x in enumerate(WAVE)]
    series = pf.read_series("".join(["#          level    kind\n", *rows]).encode(), time_column=1, time_unit="s")
    copy = pf.write_series(pf.Design([pf.Keep(98, 102)], series.fs, series.unit).filter(series), format="original")
    header, *lines = copy.decode().splitlines()
    assert [line.split()[::2] for line in lines] == [row.split()[::2] for row in rows[98:103]]
    assert {len(line) for line in lines} == {len(header)}


def test_months_are_not_taken_for_even_steps_in_silence():
    series = pf.read_series(("month,rain\n" + "".join(f"2024-{n:02},{n * n % 7}.5\n" for n in range(1, 13))).encode())
    assert "true lengths of months" in told(pf.write_series, series, format="edf")[1]
    assert not told(pf.write_series, series, format="netcdf")[1]
