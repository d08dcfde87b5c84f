"""One known signal, written as instruments, agencies and programs lay out their files."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
import pytest

import pyfilters as pf

COUNT = 420
_NOISE = np.random.default_rng(1).normal(size=(2, COUNT))
SIGNAL = np.round(20 + 5 * np.sin(np.arange(COUNT) / 7) + 0.3 * _NOISE[0], 2)
OTHER = np.round(3 * _NOISE[1], 3)
START = datetime(2019, 12, 27, 21, 58)
MINUTE, HOUR, DAY, MONTH = 60, 3600, 86400, "month"


@dataclass
class Layout:
    """``row`` is a format of v and w (values), c (v with a comma), i and n (from 0 and 1), t (seconds), d (date)."""

    head: str
    row: str
    step: float | str | None
    name: str
    foot: str = ""
    channels: int = 1
    unit: str | None = "auto"

    def date(self, index):
        if self.step == MONTH:
            return datetime(1975 + index // 12, index % 12 + 1, 1)
        start = START.replace(hour=0, minute=0) if (self.step or 0) >= DAY else START
        return start.replace(minute=0 if self.step == HOUR else start.minute) + timedelta(
            seconds=index * (self.step or 0)
        )

    def text(self, count):
        lines = []
        for i in range(count):
            d, v = self.date(i), SIGNAL[i]
            t = i * self.step if isinstance(self.step, int | float) else 0
            fields = {"v": v, "w": OTHER[i], "c": str(v).replace(".", ","), "i": i, "n": i + 1, "t": t, "d": d}
            fields |= {
                "ms": round(1000 * t),
                "e": 1577483880 + t,
                "y": d.year + (d.month - 0.5) / 12,
                "bit": i // 9 % 2,
            }
            fields |= {"tc": f"{t:.4f}".replace(".", ","), "wrap": i % 256, "milli": f"{d:%f}"[:3]}
            lines.append(self.row.format(**fields))
        return self.head + "\n".join(lines) + "\n" + self.foot


LAYOUTS = {
    "river gauge with a row of formats": Layout(
        "# Provisional data\n#    TS   parameter     Description\n#  6992   00060     Discharge\n#\n"
        "agency_cd\tsite_no\tdatetime\ttz_cd\t6992_00060\t6992_00060_cd\n5s\t15s\t20d\t6s\t14n\t10s\n",
        "USGS\t01646500\t{d:%Y-%m-%d %H:%M}\tEST\t{v}\tP",
        15 * MINUTE,
        "6992_00060",
    ),
    "buoy with date parts and dead sensors": Layout(
        "#YY  MM DD hh mm WSPD WVHT  PRES  VIS\n#yr  mo dy hr mn m/s     m   hPa  nmi\n",
        "{d:%Y %m %d %H %M} {v:5.2f} 99.00 {w:6.3f} 99.0",
        10 * MINUTE,
        "WSPD",
        channels=2,
    ),
    "sunspots without names": Layout("", "{d:%Y;%m};{y:.3f};{v:6.2f}; -1.0;   -1;1", MONTH, "ch1"),
    "hourly space weather by day of year": Layout("", "{d:%Y %j %H} {v:6.2f} {w:7.3f}", HOUR, "ch1", channels=2),
    "geomagnetic observatory": Layout(
        " Format                 IAGA-2002      |\n Geodetic Latitude      40.137               |\n"
        " Digital Sampling       0.01 second    |\n Data Interval Type     filtered 1-minute    |\n"
        "DATE       TIME         DOY     BOUH      BOUD      BOUF   |\n",
        "{d:%Y-%m-%d %H:%M:%S}.000 {d:%j}  {v:9.2f} {w:9.3f}  88888.00",
        MINUTE,
        "BOUH",
        channels=2,
    ),
    "climate station with quoted cells": Layout(
        '"STATION","NAME","LATITUDE","DATE","TMAX"\n',
        '"USW0001","NEW YORK, NY US","40.77","{d:%Y-%m-%d}","{v}"',
        DAY,
        "TMAX",
    ),
    "weather service with compact hours": Layout(
        "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;eor\n", "        433;{d:%Y%m%d%H};    3;{v:6.2f};eor", HOUR, "TT_TU"
    ),
    "compact days under commented names": Layout(
        "# SOURCE: a weather institute\n# TG : mean temperature\n# STN,YYYYMMDD,   TG\n\n",
        "  260,{d:%Y%m%d},{v:6.2f}",
        DAY,
        "TG",
    ),
    "compact days and an hour column": Layout("STN,YYYYMMDD,HH,T\n", "260,{d:%Y%m%d,%H},{v}", HOUR, "T"),
    "compact months": Layout("Index of the Pacific\nDate,Value\n", "{d:%Y%m},{v}", MONTH, "Value"),
    "reanalysis with a header block": Layout(
        "-BEGIN HEADER-\nDates: 12/27/2019 through 02/01/2021\nValue for missing data: -999\n-END HEADER-\n"
        "YEAR,MO,DY,T2M\n",
        "{d.year},{d.month},{d.day},{v}",
        DAY,
        "T2M",
    ),
    "sea level with decimal years": Layout("", " {y:.4f};{v:7.2f}; 0;000", MONTH, "ch1"),
    "decimal years": Layout("time,anomaly\n", "{y:.2f},{v}", MONTH, "anomaly"),
    "month names": Layout("Year Month Rain\n", "{d:%Y %b} {v}", MONTH, "Rain"),
    "month and short year": Layout("Month,Sales\n", "{d:%b-%y},{v}", MONTH, "Sales"),
    "year and month": Layout(
        '"Month","Passengers"\n', '"{d:%Y-%m}",{v}', MONTH, "Passengers", "\nMonthly totals, 1975 to 2009\n"
    ),
    "statistics office months": Layout("period;index\n", "{d:%YM%m};{c}", MONTH, "index"),
    "labour statistics": Layout("Series,Year,Period,Value\n", "LNS14,{d:%Y,M%m},{v}", MONTH, "Value"),
    "day of the year beside month and day": Layout(" Station\n", " {d:%Y %j %m %d %H %M} {v} 0", MINUTE, "ch1"),
    "hours, minutes and seconds": Layout("hour,minute,second,x\n", "{d:%H,%M,%S},{v}", 30, "x"),
    "six-digit clock": Layout("time,x\n", "{d:%H%M%S},{v}", 2, "x"),
    "six-digit dates": Layout("site date co2\n", "MLO {d:%y%m%d} {v}", DAY, "co2"),
    "intervals": Layout("# Period;GHI\n", "{d:%Y-%m-%dT%H:%M}/{d:%Y-%m-%dT%H:59};{v}", HOUR, "GHI"),
    "ISO stamps to the minute": Layout("Unnamed: 0,time,x\n", "{i},{d:%Y-%m-%dT%H:%M},{v}", HOUR, "x"),
    "economic series": Layout("observation_date,UNRATE\n", "{d:%Y-%m-%d},{v}", MONTH, "UNRATE"),
    "day, month and year in columns": Layout("Day,Month,Year,Flow\n", "{d:%d,%m,%Y},{v}", DAY, "Flow"),
    "day, month and year unnamed": Layout("", "{d:%d %m %Y} {v}", DAY, "ch1"),
    "spelled dates between spaces": Layout("", "{d:%d %b %Y %H:%M} {v}", HOUR, "ch1"),
    "share prices in three header rows": Layout(
        "Price,Close,Open\nTicker,ACME,ACME\nDate,,\n", "{d:%Y-%m-%d},{v},{w}", DAY, "Close", channels=2
    ),
    "prices with currency and percent": Layout(
        '"Date","Price","Change %"\n', '"{d:%b %d, %Y}","${v}","{w}%"', DAY, "Price", channels=2
    ),
    "logger with a 12-hour clock": Layout(
        '"Plot Title: 1044"\n"#","Date Time, GMT-05:00","Temp, °C (LGR S/N: 1044)","Coupler","End"\n',
        "{n},{d:%m/%d/%y %I:%M:%S %p},{v},,",
        30 * MINUTE,
        "Temp, °C (LGR S/N: 1044)",
    ),
    "12-hour clock between spaces": Layout("", "{d:%m/%d/%Y %I:%M %p} {v}", 30 * MINUTE, "ch1"),
    "water logger with a long preamble": Layout(
        "Serial_number:\n1062280\nProject ID:\nWell 4\nLEVEL\nUNIT: m\nOffset: 0.000 m\nDate,Time,ms,LEVEL\n",
        "{d:%Y/%m/%d,%H:%M:%S},0,{v}",
        5 * MINUTE,
        "LEVEL",
    ),
    "logger with four header rows": Layout(
        '"TOA5","Site","CR300"\n"TIMESTAMP","RECORD","Level"\n"TS","RN","mV"\n"","","Avg"\n',
        '"{d}",{n},{v}',
        30,
        "Level",
    ),
    "European spreadsheet": Layout(
        "Messung 3;;\n;;\nDatum;Uhrzeit;Temperatur [°C]\n",
        "{d:%d.%m.%Y;%H:%M};{c}",
        10 * MINUTE,
        "Temperatur [°C]",
        ";;\n;;\n",
    ),
    "dotted clock": Layout("Date;Time;CO\n", "{d:%d/%m/%Y;%H.%M.%S};{c};;", HOUR, "CO"),
    "separator hint": Layout("sep=;\nZeit (s);U (V)\n", "{tc};{c}", 0.01, "U (V)"),
    "decimal commas in quotes": Layout("t,x\n", '"{tc}","{c}"', 0.01, "x"),
    "decimal commas between spaces": Layout("", "{tc} {c}", 0.01, "ch1", unit=None),
    "one column of decimal commas": Layout("Wert\n", "{c}", None, "Wert"),
    "each line quoted whole": Layout('"time;x"\n', '"{tc};{c}"', 0.01, "x"),
    "summary rows below": Layout("time,x\n", "{t:.2f},{v}", 0.01, "x", "\nMean,20.1\nMax,25.9\n"),
    "data frame with its index": Layout(",time,x\n", "{i},{t},{v}", 0.1, "x"),
    "data frame with numbered columns": Layout(",0,1\n", "{i},{v},{w}", None, "0", channels=2),
    "data frame with zoned stamps": Layout("timestamp,x\n", "{d}+01:00,{v}", HOUR, "x"),
    "data frame with time deltas": Layout("elapsed,x\n", "0 days {d:%H:%M:%S},{v}", 2, "x"),
    "R with row names": Layout('"","t","x"\n', '"{n}",{t},{v}', 0.25, "x"),
    "R with one name too few": Layout('"t" "x"\n', '"{n}" {t} {v}', 0.25, "x"),
    "NumPy with commented names": Layout("# time signal\n", "{t:.18e} {v:.18e}", 0.002, "signal"),
    "Fortran": Layout("", "{t:14.6E}{v:14.6E}", 0.002, "ch1", unit=None),
    "plotting directives": Layout(
        '# made today\n@ title "Energy"\n@ xaxis label "Time"\n', "{t:10.4f} {v:10.4f}", 0.5, "ch1", unit=None
    ),
    "columns listed one to a line": Layout("# Column 1: time (s)\n# Column 2: flux\n", "{t} {v}", 0.5, "flux"),
    "Markdown": Layout("| time | x |\n|---|---|\n", "| {t} | {v} |", 0.5, "x"),
    "oscilloscope with a header": Layout(
        "Model,MSO54\nHorizontal Units,s\nSample Interval,4e-09\nRecord Length,420\n,\nTIME,CH1\n",
        "{t:.4e},{v}",
        4e-9,
        "CH1",
    ),
    "oscilloscope with segments": Layout(
        "WR610,1234,Waveform\nSegments,1,SegmentSize,420\n"
        "Segment,TrigTime,TimeSinceSegment1\n#1,27-Dec-2019 21:58:00,0\nTime,Ampl\n",
        "{t:.7g},{v}",
        5e-10,
        "Ampl",
    ),
    "oscilloscope with a sequence": Layout(
        "X,CH1,Start,Increment,\nSequence,Volt,-6.0e-03,1.0e-05\n", "{i},{v:.3e},", 1e-5, "CH1"
    ),
    "oscilloscope in milliseconds": Layout("Time,Channel A\n(ms),(V)\n\n", "{ms}.00000,{v}", 0.002, "Channel A"),
    "sound editor": Layout(
        "sample-data.txt   1 channel (mono)\nSample Rate: 44100 Hz. Sample values on linear scale.\n"
        "Length processed: 420 samples 0.00952 seconds.\n\n\n",
        "{v}",
        1 / 44100,
        "ch1",
    ),
    "rate in kilohertz": Layout("% fs = 2.5 kHz\n", "{v}\t{w}", 1 / 2500, "ch1", channels=2),
    "step in milliseconds": Layout("Sampling interval: 4 ms\nEMG\n", "{v}", 0.004, "EMG"),
    "seismogram as time and sample pairs": Layout(
        "TIMESERIES XX_STA__BHZ_R, 420 samples, 40 sps, 2019-12-27T21:58:00.000000, TSPAIR, FLOAT, Counts\n",
        "{d:%Y-%m-%dT%H:%M:%S.%f}  {v}",
        0.025,
        "ch1",
    ),
    "seismogram as a list": Layout(
        "TIMESERIES XX_STA__BHZ_R, 420 samples, 40 sps, 2019-12-27T21:58:00.000000, SLIST, FLOAT, Counts\n",
        "{v}",
        0.025,
        "ch1",
    ),
    "seismogram with named settings": Layout(
        "# dataset: GeoCSV 2.0\n# sample_count: 420\n# sample_rate_hz: 20\nSample\n", "{v}", 0.05, "Sample"
    ),
    "physiology with a units row": Layout(
        "'Elapsed time','MLII','V5'\n'seconds','mV','mV'\n", "{t:.3f},{v},{w}", 1 / 360, "MLII", channels=2
    ),
    "physiology with sample numbers": Layout("'sample #','MLII'\n", "{i},{v}", None, "MLII"),
    "physiology with bracketed stamps": Layout(
        "'Time and date','II'\n'hh:mm:ss.mmm dd/mm/yyyy','mV'\n",
        "'[{d:%H:%M:%S}.{milli} {d:%d/%m/%Y}]',{v}",
        0.008,
        "II",
    ),
    "brain board with a wrapping counter": Layout(
        "%Raw EEG Data\n%Number of channels = 2\n%Sample Rate = 250 Hz\nSample Index, EXG 0, EXG 1, Marker\n",
        "{wrap}.0, {v}, {w}, {bit}",
        0.004,
        "EXG 0",
        channels=2,
    ),
    "serial monitor": Layout("", "{d:%H:%M:%S}.{milli} -> {v}", 0.1, "ch1"),
    "serial plotter labels": Layout("Starting...\nSensor found\n", "temp:{v},hum:{w}", None, "temp", channels=2),
    "serial log with words": Layout("", "X: {v} Y: {w}", None, "X", channels=2),
    "serial log with units": Layout("", "Temperature = {v} C", None, "Temperature"),
    "microcontroller milliseconds": Layout("millis,A0\n", "{ms},{v}", 0.02, "A0"),
    "epoch seconds": Layout("", "{e},{v}", MINUTE, "ch1"),
    "epoch milliseconds": Layout("timestamp,x\n", "{e}000,{v}", 1, "x"),
    "epoch with a fraction": Layout("ts,x\n", "{e:.3f},{v}", 0.004, "x"),
    "coarse stamps beside fine ones": Layout("clock,elapsed_ms,x\n", "{d:%H:%M:%S},{ms},{v}", 0.05, "x"),
    "time of day past midnight": Layout("Time,x\n", "{d:%H:%M},{v}", 5 * MINUTE, "x"),
    "minutes and seconds from a spreadsheet": Layout("Time,x\n", "{d:%M:%S}.{milli},{v}", 0.5, "x"),
    "log stamps with a comma": Layout("", "{d:%Y-%m-%d %H:%M:%S},{milli};{v}", 0.2, "ch1"),
    "C library stamps": Layout("when,x\n", "{d:%a %b %d %H:%M:%S %Y},{v}", HOUR, "x"),
    "mail stamps": Layout("when\tx\n", "{d:%a, %d %b %Y %H:%M:%S} GMT\t{v}", HOUR, "x"),
    "compact ISO stamps": Layout("time,x\n", "{d:%Y%m%dT%H%M%SZ},{v}", HOUR, "x"),
    "solar stamps": Layout("time,G(i)\n", "{d:%Y%m%d:%H%M},{v}", HOUR, "G(i)"),
    "flux tower": Layout(
        "TIMESTAMP_START,TIMESTAMP_END,TA,TA_QC\n", "{d:%Y%m%d%H%M},{d:%Y%m%d%H%M},{v},{bit}", 30 * MINUTE, "TA"
    ),
    "time in the last column": Layout("x,y,time_s\n", "{v},{w},{t:.2f}", 0.01, "x", channels=2),
    "distance": Layout("Distance (km),Gravity\n", "{t},{v}", 0.5, "Gravity", unit="km"),
    "well log": Layout(
        "~VERSION\n VERS. 2.0 :\n~WELL\n STEP.M 0.125 :\n NULL. -999.25 :\n~A  DEPTH  GR\n",
        "{t:9.3f} {v:8.2f}",
        0.125,
        "GR",
        unit="m",
    ),
}


@pytest.mark.parametrize("count", [COUNT, 40])
@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_layout(layout, count):
    series = pf.read_series(layout.text(count).encode())
    assert (next(iter(series.channels)), len(series.channels)) == (layout.name, layout.channels)
    np.testing.assert_array_equal(series.channels[layout.name], SIGNAL[:count])
    assert series.regular
    if layout.step is None:
        assert series.fs is None
    elif layout.step == MONTH:
        assert (series.fs, series.unit) == (12, "year")
    else:
        usual = "day" if layout.step >= MINUTE else "s"
        assert series.unit == (usual if layout.unit == "auto" else layout.unit)
        assert series.fs == pytest.approx((DAY if series.unit == "day" else 1) / layout.step, rel=1e-9)
    if re.search("%[Yy]|{d}|{e", layout.row) and "+01:00" not in layout.row:
        assert series.dates[-1] == np.datetime64(layout.date(count - 1))


def wrapped(values, per_line, form):
    return "".join(
        "".join(map(form.format, values[at : at + per_line])) + "\n" for at in range(0, len(values), per_line)
    )


@pytest.mark.parametrize(
    ("head", "per_line", "form", "fs"),
    [
        ("NPTS= 418, DT= .0050 SEC\n", 5, "{:15.7E}", 200),
        ("TIMESERIES XX_STA__BHZ_R, 418 samples, 40 sps, SLIST\n", 6, "{}\t", 40),
        ("", 8, "{:8.2f}", None),
        ("418 points of accel data equally spaced at .010 sec\n", 8, "{:6.2f}", 100),
        ("", 418, "{},", None),
    ],
)
def test_samples_wrapped_several_to_a_line(head, per_line, form, fs):
    series = pf.read_series((head + wrapped(-SIGNAL[:418], per_line, form)).encode())
    (values,) = series.channels.values()
    np.testing.assert_array_equal(values, -SIGNAL[:418])
    assert series.fs == fs


def test_similar_channels_are_not_taken_for_wrapped_samples():
    columns = SIGNAL[:, None] + np.random.default_rng(2).normal(size=(COUNT, 4))
    assert len(pf.read_series(wrapped(columns.ravel(), 4, "{:9.3f}").encode()).channels) == 4


@pytest.mark.parametrize("form", ["{},", "{:9.2f}"])
def test_a_long_record_on_one_line(form):
    values = np.tile(SIGNAL, 60)
    np.testing.assert_array_equal(pf.read_series(wrapped(values, values.size, form).encode()).channels["ch1"], values)


def test_channels_in_rows():
    series = pf.read_series(f"left,{wrapped(SIGNAL, COUNT, '{},')}right,{wrapped(OTHER, COUNT, '{},')}".encode())
    np.testing.assert_array_equal([series.channels["left"], series.channels["right"]], [SIGNAL, OTHER])


@pytest.mark.parametrize(
    ("head", "separator", "extra"),
    [
        ("YEAR JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC\n", " ", ""),
        ("Jahr;Jan;Feb;Mär;Apr;Mai;Jun;Jul;Aug;Sep;Okt;Nov;Dez;Jahr\n", ";", ";7.5"),
        ("  1950  1984\n", "  ", ""),
        ("     Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec\n", " ", ""),
        ("year,1,2,3,4,5,6,7,8,9,10,11,12\n", ",", ""),
    ],
)
def test_year_by_month_with_an_unfinished_year(head, separator, extra):
    rows = [separator.join(map(str, [1950 + at // 12, *SIGNAL[:415][at : at + 12]])) for at in range(0, 415, 12)]
    series = pf.read_series((head + f"{extra}\n".join(rows) + "\n").encode())
    np.testing.assert_array_equal(series.channels["value"], [*SIGNAL[:415], *[np.nan] * 5])
    assert (series.fs, series.unit, series.time[13]) == (12, "year", pytest.approx(1951 + 1 / 12))


@pytest.mark.parametrize("count", [COUNT, 12])
def test_settings_in_columns_beside_the_data(count):
    beside = ["Record Length,4.2e+02,Points", "Sample Interval,4.0e-06,s", "Trigger Point,12,", ",,", "Source,CH1,"]
    rows = [f"{(beside[i:] or [',,'])[0]},{4e-6 * i - 1e-4:.9f},{SIGNAL[i]}," for i in range(count)]
    series = pf.read_series("\n".join(rows).encode())
    np.testing.assert_array_equal(list(series.channels.values()), [SIGNAL[:count]])
    assert (series.fs, series.unit) == (250_000, "s")


def test_blank_cells_of_a_fixed_width_table_stay_in_their_column():
    rows = [f"{i / 10:6.1f}{'' if i in (0, 50) else SIGNAL[i]:>8}{OTHER[i]:9.3f}" for i in range(COUNT)]
    series = pf.read_series("\n".join(["  time       a        b", *rows]).encode())
    np.testing.assert_array_equal(series.channels["b"], OTHER)
    assert list(np.flatnonzero(np.isnan(series.channels["a"]))) == [0, 50]


@pytest.mark.parametrize("interleaved", [True, False])
def test_stations_stacked_in_one_table_become_channels(interleaved):
    rows = [(i, name, values[i]) for name, values in (("Oslo", SIGNAL), ("Bern", OTHER)) for i in range(50)]
    lines = [
        f"{np.datetime64('2020-01-01') + i},{name},{value}"
        for i, name, value in (sorted(rows) if interleaved else rows)
    ]
    series = pf.read_series("\n".join(["date,city,rain", *lines]).encode())
    np.testing.assert_array_equal(
        [series.channels["rain Oslo"], series.channels["rain Bern"]], [SIGNAL[:50], OTHER[:50]]
    )
    assert pf.write_series(series, series.channels).count(b"\n") == 51


def test_a_channel_that_starts_late_and_ends_early_costs_no_rows():
    rows = [f"{i / 10} {SIGNAL[i]}" + (f" {OTHER[i]}" if 5 <= i < COUNT - 9 else "") for i in range(COUNT)]
    series = pf.read_series("\n".join(["t a b", *rows]).encode())
    np.testing.assert_array_equal(series.channels["a"], SIGNAL)
    assert np.isnan(series.channels["b"]).sum() == 14


def test_a_header_repeated_among_the_rows_is_skipped_and_reported():
    lines = ["time,x", *(f"{i / 10},{SIGNAL[i]}" for i in range(COUNT))]
    for place in (300, 3):
        lines[place:place] = ["time,x", "# restarted"]
    series = pf.read_series("\n".join(lines).encode())
    np.testing.assert_array_equal(series.channels["x"], SIGNAL)
    assert any("4 lines of text" in note and "line 4" in note for note in series.notes)
