"""The Python export of repairs, places and each channel's chain is run, and compared with the library."""

import sys

import numpy as np
import pandas as pd
import pytest

import pyfilters as pf


def logger():
    """Rounded readings with a jump, spikes, a stuck run and gaps, and rain."""
    random, n = np.random.default_rng(0), np.arange(1500)
    level = (np.sin(n / 70) + random.normal(0, 0.05, n.size) + 3 * (n >= 900)).round(2)
    level[[100, 400, 401, 402]] += 8
    level[600:620] = level[600]
    level[[0, 50, 51, -1]] = level[1200:1260] = np.nan
    rain = (random.exponential(2, n.size) * (random.random(n.size) < 0.1)).round(1)
    table = pd.DataFrame({"level (m)": level, 'rain "µ"\\': rain})
    return table.set_index(pd.date_range("2024-02-20 06:15", periods=n.size, freq="15min", name="time"))


TABLE = logger()
SERIES = pf.read_series(TABLE.to_csv().encode())
LEVEL, RAIN = TABLE.columns
STEPS = [
    pf.Keep("2024-02-22 12:00", "2024-03-01"),
    pf.Keep(1, 2.5),
    pf.Blank([(1, 2), ("2024-02-29", "2024-02-29")]),
    pf.Shift("2024-02-29 15:15"),
    pf.Shift(3, -1.5),
    pf.Reject(-0.9, 5, 10, 2),
    pf.Reject(leap=2, longest=5),
    pf.Fill("line", 5),
    pf.Fill("hold", 100),
    pf.Scale(2.5, -1, "mV"),
    pf.Baseline(),
    pf.Baseline(1e11, "down"),
    pf.Despike(7, 2, floor=0.05),
    pf.Despike(9, 3, trailing=True),
    pf.Median(5, trailing=True),
    pf.Envelope("rms", 6, trailing=True),
    pf.Envelope("rms", 6),
    pf.Detrend(2),
    *(pf.Aggregate(per, "sum") for per in ("hour", "7 hours", "week", "month", "year")),
    *(pf.Aggregate("day", statistic, 0.9) for statistic in ("mean", "min", "max")),
]
pytestmark = pytest.mark.filterwarnings("ignore::pyfilters.FilterWarning")


def exported(design, **options):
    namespace = {"__name__": "exported"}
    exec(pf.export_design(design, "python", **options).encode("ascii"), namespace)
    return namespace["apply_filter"]


@pytest.mark.parametrize("step", STEPS, ids=repr)
def test_each_step_equals_the_library_on_a_dated_record_with_gaps(step):
    design = pf.Design([pf.Blank([(5, 5.02)]), step], SERIES.fs, SERIES.unit)
    expected = design.filter(SERIES, channels=[LEVEL])
    values, time, dates = exported(design)(TABLE[LEVEL], dates=TABLE.index, return_times=True)
    np.testing.assert_allclose(values, expected.channels[LEVEL], atol=1e-8)
    np.testing.assert_allclose(time, expected.time, atol=1e-9)
    np.testing.assert_array_equal(dates, expected.dates)


@pytest.mark.parametrize(
    "last", [pf.Aggregate("2 s", "max"), pf.Resample(4), pf.RunningMean(4, trailing=True)], ids=repr
)
def test_a_plain_array_starts_at_time_zero(last):
    design = pf.Design([pf.Keep(3, 80), pf.Shift(40, 2), pf.Binomial(), last], 10, "s", edges="mirror")
    values = np.random.default_rng(0).normal(size=(1000, 2))
    np.testing.assert_allclose(exported(design)(values, axis=0), design.filter(values, 0), atol=1e-6)


def test_a_date_needs_the_records_dates():
    with pytest.raises(ValueError, match="Give the samples' dates"):
        exported(pf.Design([pf.Keep("2024-01-01", "2024-02-01")], 1, "day"))(np.zeros(9))


def test_one_script_runs_each_channels_chain_on_a_file(run, tmp_path):
    stages = [
        pf.Despike(11, 6, channels=[LEVEL]),
        pf.Fill("line", channels=[LEVEL]),
        pf.Shift("2024-02-29 15:15", channels=[LEVEL]),
        pf.Binomial(),
        pf.RunningMean(5, channels=[LEVEL]),
        pf.Aggregate("day"),
        pf.Aggregate("day", "sum", channels=[RAIN]),
    ]
    design = pf.Design(stages, SERIES.fs, SERIES.unit, edges="mirror", max_gap=0)
    (tmp_path / "script.py").write_text(pf.export_design(design, "python", by_channel=True), "ascii")
    (tmp_path / "pyfilters.py").write_text("raise ImportError")
    TABLE.to_csv(tmp_path / "in.csv")
    run(sys.executable, "script.py", "in.csv", "out.csv")
    result, expected = pd.read_csv(tmp_path / "out.csv", index_col=0, parse_dates=True), design.filter(SERIES)
    np.testing.assert_array_equal(result.index, expected.dates)
    for name in TABLE:
        np.testing.assert_allclose(result[name], expected.channels[name], atol=1e-9)
