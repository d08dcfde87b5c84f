"""Every figure in the headline is worked out again from the result, by code that shares nothing with it."""

import dataclasses
import io
import re

import numpy as np
import pandas as pd
import pytest
from app_driver import Driver
from headline_check import Record
from scipy import signal

import pyfilters as pf
from pyfilters.analysis import describe_effect
from pyfilters.app.lessons import LESSONS
from pyfilters.signals import SIGNAL_TYPES, SURFACE_TYPES
from pyfilters.stages import SERIES_TYPES
from pyfilters.stages.grid import GRID_STAGE_TYPES

pytestmark = pytest.mark.filterwarnings("ignore::pyfilters.FilterWarning")


def lag_of(design):
    """The nearest group delay in the pass band, in samples, from the phase of the response to an impulse."""
    if not design.delay or not design.has_response:
        return design.delay
    offsets, values = pf.impulse_response(design)
    frequencies, response = signal.freqz(values[offsets >= 0], worN=2**13, fs=1)
    delays = -np.gradient(np.unwrap(np.angle(response)), 2 * np.pi * frequencies)
    passed = delays[np.abs(response) > 0.5 * np.abs(response).max()]
    return passed[np.argmin(np.abs(passed - design.delay))]


def record_of(series, channel, time, after, design):
    step = np.median(np.diff(time)) if len(time) > 1 else None
    kept = None
    if any(stage.type == "keep" for stage in design.stages):
        kept = slice(*np.searchsorted(series.time, [time[0] - step / 2, time[-1] + step / 2]))
    return Record(series.channels[channel], after, series.fs, series.unit, step, kept, lag_of(design))


def headline(app):
    return next(node.properties["label"] for node in app.nodes() if node.properties.get("look") == "headline")


def check_against_download(app):
    """The headline on show, once its figures have been found in the downloaded file."""
    said = headline(app)
    app.send("download")
    if app.state.is_grid:
        Record(app.state.source.grid.values.ravel(), pf.read_grid(app.content).values.ravel()).check(said)
        return said
    series, channel = app.state.source.series, app.state.display.channel
    table = pd.read_csv(io.BytesIO(app.content))
    column = next(name for name in (f"{channel} (filtered)", channel) if name in table)
    time = table.iloc[:, 0]
    if time.dtype.kind not in "fi":
        time = series.time[0] + (pd.to_datetime(time) - series.dates[0]) / pd.Timedelta(
            1, series.unit[0].replace("d", "D")
        )
    design = app.state.series_design.for_channel(channel)
    record_of(series, channel, time.to_numpy(), table[column].to_numpy(float), design).check(
        said.removeprefix(f"In {channel}: ")
    )
    return said


def stages_of(kind, fs):
    """The type in each band that it has, and in one pass if it has two."""
    stages = {kind.suggest(band, cutoffs, fs) for band, cutoffs in bands(fs)}
    return [*stages, *(dataclasses.replace(each, zero_phase=False) for each in stages if hasattr(each, "zero_phase"))]


def bands(fs):
    return [("lowpass", (fs / 12,)), ("highpass", (fs / 12,)), ("bandstop", (0.04 * fs, 0.06 * fs))]


@pytest.mark.parametrize("source", SIGNAL_TYPES.values(), ids=SIGNAL_TYPES)
def test_every_filter_type_on_every_test_signal(source):
    series = dataclasses.replace(source(), samples=min(source().samples, 1500)).generate()
    ((channel, values),) = series.channels.items()
    hum = pf.find_hum(values, series.fs) if series.unit == "s" else None
    checked = set()
    for kind in SERIES_TYPES.values():
        for stage in stages_of(kind, series.fs):
            if isinstance(stage, pf.Aggregate):
                stage = pf.Aggregate(series.unit, "sum")
            design = pf.Design([stage], series.fs, series.unit, edges="mirror")
            if stage.tied_to_record and series.time[0]:  # its places count from zero
                series = pf.Series.from_arrays(series.channels, series.fs, series.unit)
            result = design.filter(series)
            after = result.channels[channel]
            said = describe_effect(design, series, channel, after, hum=hum, as_period=series.unit != "s")
            record_of(series, channel, result.time, after, design).check(said)
            checked.add(kind.type)
    assert checked == set(SERIES_TYPES)


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.key)
def test_every_lesson(lesson):
    app = Driver()
    app.send("dialog", dialog="lessons")
    app.set(lesson.title)
    assert check_against_download(app)


@pytest.mark.parametrize("source", SURFACE_TYPES)
def test_every_grid_filter_on_every_test_surface(source):
    app = Driver()
    app.set("Source", source)
    grid, checked = app.state.source.grid, 0
    for kind in GRID_STAGE_TYPES.values():
        if kind.suits(grid.units):
            stage = kind.suggest("lowpass", (0.1 / grid.spacing[0],), grid.spacing)
            app.state.change_stages([stage], 0)
            app.send("finish")
            after = app.state.design.apply(grid.values)
            Record(grid.values.ravel(), after.ravel()).check(headline(app))
            checked += 1
    assert checked >= 2


def opened(path, stages, channel=None, **options):
    app = Driver()
    app.upload(path.read_bytes(), path.name)
    if options:
        series = pf.read_series(path, **options)
        name = next(iter(series.channels))
        table = pd.DataFrame({"time (s)": series.time, name: series.channels[name]})
        app.upload(table.to_csv(index=False), "rated.csv")
    app.state.display.channel = channel or app.state.display.channel
    app.state.change_stages(stages, len(stages) // 2)
    app.send("finish")
    return app


def test_a_notch_beside_the_hum_says_that_the_hum_remains(shared):
    app = opened(shared / "data" / "openbci_sdcard_60hz.txt", [pf.SechNotch([50], 2)], fs=250)
    said = check_against_download(app)
    assert said.startswith("Nothing stood out at 50 Hz.") and said.endswith(
        ("at 59.9 Hz remains.", "at 60 Hz remains.")
    )


def test_real_hum_is_given_in_the_datas_unit(shared):
    app = opened(shared / "data" / "ecg_biosppy_50hz.txt", [pf.SechNotch([50, 100, 150, 200], 2)])
    assert " at 50 Hz removed" in check_against_download(app)


def test_a_band_pass_on_seismic_traces(shared):
    series = pf.read_series(shared / "binary" / "shot_gather_ieee.sgy")
    design = pf.Design([pf.Tanh("bandpass", (10, 60), 4)], series.fs, "s")
    for name in list(series.channels)[::12]:
        after = design.apply(series.channels[name])
        said = describe_effect(design, series, name, after)
        assert said.startswith("A band-pass from 10 Hz to 60 Hz removed")
        Record(series.channels[name], after).check(said)


def test_each_channel_of_a_logger_is_told_its_own_chain(shared):
    path = shared / "failing" / "river_logger.csv"
    level, *_, rain = names = list(pf.read_series(path).channels)
    repairs = [pf.Blank([("2024-05-10", "2024-05-18")]), pf.Despike(11, floor=0.3), pf.Shift("2024-08-01", 0.35)]
    app = opened(path, [dataclasses.replace(stage, channels=[level]) for stage in repairs], level)
    said = check_against_download(app)
    assert said.startswith(f"In {level}: ") and "spikes, 1 bad stretch and a jump of 0.35 m removed." in said
    spikes = said.partition(": ")[2].split()[0]
    assert app.mark("signal", f"{spikes} spikes")
    app.state.display.view = "report"
    app.send("finish")
    assert f"Despiking replaced {spikes} " in str([node.to_json() for node in app.nodes()])

    app = opened(path, [pf.Median(3, channels=[level])], names[1])
    assert headline(app) == f"No stage applies to {names[1]}, so it is unchanged."
    app = opened(path, [pf.Aggregate("day"), pf.Aggregate("day", "sum", channels=[rain])], rain)
    assert "366 sums, one per day, which total 847" in check_against_download(app)


@pytest.mark.parametrize(("per_day", "words"), [(24, "1 hour"), (1, "1 day"), (48, "30 min")])
def test_a_new_rate_is_given_as_it_was_asked_for(shared, per_day, words):
    app = opened(shared / "failing" / "river_logger.csv", [])
    app.state.change_stages([pf.Resample(app.state.design.fs * per_day / 96)], 0)
    app.send("finish")
    assert f"one every {words}." in check_against_download(app)


def test_a_channel_that_is_not_ticked_is_not_said_to_be_filtered(shared):
    app = opened(shared / "failing" / "river_logger.csv", [pf.RunningMean(9)])
    first, *others = app.state.source.series.channels
    app.state.tick(others)
    app.state.display.channel = first
    app.send("finish")
    assert headline(app) == f"Only a preview: {first} is not ticked, so it is not filtered in the download."


def test_in_real_time_the_lag_is_that_of_the_result():
    time = np.arange(4000) / 1000
    slow = np.sin(2 * np.pi * time)
    series = pf.Series.from_arrays({"a": slow}, 1000)
    design = pf.Design([pf.Median(11), pf.Butterworth("lowpass", 20)], 1000, "s").causal()
    after = design.apply(slow)
    lag = min(range(100), key=lambda late: np.abs(after[1000:] - slow[1000 - late : 4000 - late]).max())
    said = describe_effect(design, series, "a", after)
    assert " Lag " in said and f"lag of {said.partition(' Lag ')[2]}" in design.report().methods
    Record(slow, after, 1000, "s", lag=lag).check(said)


@pytest.mark.parametrize(("start", "lag", "rows"), [("WVHT", "2 hours", 12), ("WDIR", "20 min", 2)])
def test_a_channel_with_its_own_rate_and_directions(shared, start, lag, rows):
    path = shared / "corpus" / "ndbc_46097.txt"
    series = pf.read_series(path)
    name = next(name for name in series.channels if name.startswith(start))
    app = opened(path, [pf.Coefficients([0, 0, 1])], name)
    before, after = series.channels[name], app.state.design.filter(series, channels=[name]).channels[name]
    assert np.nanmedian(np.abs(after[rows:] - before[:-rows])) < 1e-9
    assert headline(app).endswith(f" Lag {lag}.")
    Record(before, after, series.fs, series.unit, lag=rows).check(headline(app).removeprefix(f"In {name}: "))


def test_an_exercise_without_suggestions_is_not_told_where_the_hum_is():
    app = Driver()
    app.state.change_stages([pf.SechNotch([60], 2)], 0)
    app.send("finish")
    assert headline(app).endswith("at 50 Hz remains.")
    app.state.change_work(suggestions=False)
    app.send("finish")
    assert "50" not in check_against_download(app)


@pytest.mark.parametrize(
    ("file", "start"), [("failing/river_logger.csv", "EC"), ("loggers/BlackSmithFork2015.csv", "temp")]
)
def test_the_card_the_headline_and_the_download_have_one_count(shared, file, start):
    app = Driver()
    app.upload((shared / file).read_bytes())
    app.state.display.channel = next(name for name in app.state.source.series.channels if name.startswith(start))
    app.send("finish")
    counts = re.compile(r"\d+ (?:spike|bad stretch)")
    said = counts.findall(check_against_download(app))
    card = next(node.properties for node in app.nodes() if node.kind == "card" and node.properties["chosen"])
    assert said and sorted(said) == sorted(counts.findall(card["help"]))
