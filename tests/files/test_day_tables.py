"""Daily values laid out as months by days."""

import calendar
from datetime import date, timedelta

import numpy as np
import pytest

import pyfilters as pf

DATES = [date(1999, 1, 1) + timedelta(days) for days in range(731)]
VALUES = np.round(100 + 60 * np.sin(np.arange(731) / 58) + 9 * np.random.default_rng(3).normal(size=731))
BY_DATE = {(day.year, day.month, day.day): int(value) for day, value in zip(DATES, VALUES, strict=True)}
MONTHS = [(year, month) for year in (1999, 2000) for month in range(1, 13)]
DAYS = range(1, 32)


def months_down(head, lead, separator, blank, months=MONTHS):
    rows = ([lead.format(y=y, m=m), *(str(BY_DATE.get((y, m, d), blank)) for d in DAYS)] for y, m in months)
    return head + "".join(separator.join(row).rstrip() + "\n" for row in rows)


def days_down(head, lead, separator, blank, years=(1999, 2000)):
    cells = {(y, d): [str(BY_DATE.get((y, m, d), blank)) for m in range(1, 13)] for y in years for d in DAYS}
    return head + "".join(separator.join([lead.format(y=y, d=d), *row]) + "\n" for (y, d), row in cells.items())


def ghcn(elements):
    def line(year, month, element, sign):
        cells = (sign * BY_DATE[key] if (key := (year, month, day)) in BY_DATE else -9999 for day in DAYS)
        return f"USC00011084{year}{month:02}{element}" + "".join(f"{cell:5}T 7" for cell in cells) + "\n"

    return "".join(line(*month, *element) for month in MONTHS for element in elements.items())


NAMED_MONTHS = ",".join(calendar.month_abbr[1:])
TABLES = {
    "numbered days": months_down("Year,Month," + ",".join(map(str, DAYS)) + "\n", "{y},{m}", ",", ""),
    "named days, newest first": months_down(
        "Estacao;Data;Total;" + ";".join(f"Chuva{d:02}" for d in DAYS) + "\n",
        "77;{y}-{m:02}-01;5",
        ";",
        "",
        MONTHS[::-1],
    ),
    "bare, with a code": months_down("", "{y} {m}", " ", -999),
    "bare, with zeros": months_down("", "{y}{m:02}", "\t", 0),
    "days down, bare": days_down("", "{y} {d}", "  ", -999),
    "days down, named": days_down(f"Year,Day,{NAMED_MONTHS}\n", "{y},{d}", ",", ""),
    "GHCN-Daily": ghcn({"TMAX": 1}),
}


@pytest.mark.parametrize("name", TABLES)
def test_each_table_gives_one_daily_channel(name):
    series = pf.read_data(TABLES[name].encode())
    (values,) = series.channels.values()
    np.testing.assert_array_equal(values, VALUES)
    assert (series.fs, series.unit) == (1, "day")
    assert series.dates.astype("datetime64[D]").tolist() == DATES


@pytest.mark.parametrize(("year", "part"), [(1999, slice(365)), (2000, slice(365, None))])
def test_one_year_that_is_not_named_is_counted_in_days(year, part):
    series = pf.read_data(days_down(f"Day,{NAMED_MONTHS}\n", "{d}", ",", "", [year]).encode())
    np.testing.assert_array_equal(series.channels["value"], VALUES[part])
    assert (series.fs, series.unit, series.dates) == (1, "day", None)


def test_an_absent_month_is_a_gap_and_a_repeated_one_is_refused():
    values = pf.read_series(months_down("", "{y} {m}", " ", -999, MONTHS[:1] + MONTHS[2:]).encode()).channels["value"]
    assert np.flatnonzero(np.isnan(values)).tolist() == [*range(31, 59)]
    with pytest.raises(pf.ReadError, match="Lines 24 and 25 are for the same days"):
        pf.read_series(months_down("", "{y} {m}", " ", -999, MONTHS + MONTHS[-1:]).encode())


def test_monthly_values_of_31_stations_stay_channels_unless_told_otherwise():
    values = np.random.default_rng(0).normal(size=(24, 31)).round(3)
    rows = (f"{y}-{m:02}," + ",".join(map(str, row)) + "\n" for (y, m), row in zip(MONTHS, values, strict=True))
    content = ("date," + ",".join(f"S{n}" for n in DAYS) + "\n" + "".join(rows)).encode()
    assert len(pf.read_series(content).channels) == 31
    assert "Left out 13 values on dates that do not exist." in pf.read_series(content, layout="month_by_day").notes


def test_each_element_of_a_ghcn_file_is_a_channel():
    series = pf.read_series(ghcn({"TMAX": 1, "TMIN": -1}).encode())
    np.testing.assert_array_equal([series.channels["TMAX"], series.channels["TMIN"]], [VALUES, -VALUES])
    with pytest.raises(pf.ReadError, match="2 stations"):
        pf.read_series((ghcn({"TMAX": 1}) + ghcn({"TMAX": 1}).replace("USC", "USW")).encode())
