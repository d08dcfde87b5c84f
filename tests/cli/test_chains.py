"""A design whose channels differ, through the command."""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pyfilters as pf
from pyfilters import cli

RANDOM = np.random.default_rng(0)
TABLE = pd.DataFrame(
    {
        "level": (np.sin(np.arange(960) / 50) + RANDOM.normal(0, 0.02, 960)).round(3),
        "rain": (RANDOM.exponential(2, 960) * (RANDOM.random(960) < 0.05)).round(1),
    },
    pd.date_range("2024-03-01", periods=960, freq="15min", name="time"),
)
DAILY = [
    pf.Blank([("2024-03-04", "2024-03-05")], channels="level"),
    pf.Keep("2024-03-02", "2024-03-09"),
    pf.Aggregate("day"),
    pf.Aggregate("day", "sum", channels="rain"),
]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    TABLE.to_csv("river.csv")

    def command(line, stages):
        Path("design.json").write_text(json.dumps(pf.Design(stages, 96, "day").to_dict()))
        return cli.main(shlex.split(line)), *capsys.readouterr()

    return command


def test_apply_gives_the_daily_table(run):
    assert run("apply design.json river.csv -o daily.csv", DAILY)[0] == 0
    expected = TABLE["2024-03-02":"2024-03-09"].resample("D").agg({"level": "mean", "rain": "sum"})
    expected.loc["2024-03-04":"2024-03-05", "level"] = np.nan
    saved = pd.read_csv("daily.csv", index_col=0, parse_dates=True)
    pd.testing.assert_frame_equal(saved, expected, check_freq=False, check_index_type=False)


def test_harm_and_a_missing_channel_are_told(run):
    status, _, said = run("apply design.json river.csv -o out.csv", [pf.Median(9)])
    assert status == 0 and said.count("“rain”: The chain wipes this out") == 1
    status, _, said = run("apply design.json river.csv -o none.csv", [pf.Median(9, channels="flow")])
    assert status == 1 and '"flow", which this data does not have' in said and not Path("none.csv").exists()


@pytest.mark.parametrize("data", ["", "river.csv"])
def test_the_report_gives_each_channels_steps(run, data):
    status, report, _ = run(f"report design.json {data}", DAILY)
    report = " ".join(report.split())
    assert status == 0 and all(words in report for words in ("level", "rain", "sum per day", "from 2024-03-04"))


def test_export_writes_all_chains_as_python_and_one_in_other_formats(run):
    stages = [pf.Binomial(channels="level"), pf.RunningMean(5, channels="rain")]
    assert run("export design.json -o chains.py", stages)[0] == 0 and "CHAINS" in Path("chains.py").read_text()
    status, _, said = run("export design.json -o weights.csv", stages)
    assert status == 1 and "--channel" in said
    assert run("export design.json --channel level", stages)[1].splitlines()[-3:] == ["-1,0.25", "0,0.5", "1,0.25"]
