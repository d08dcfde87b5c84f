import json

import numpy as np
import pytest

import pyfilters as pf
from pyfilters import signals
from pyfilters.cli import main


def recipes(samples, fs, unit):
    return {each.title: each for each in pf.recipes(pf.Series.from_arrays({"a": np.zeros(samples)}, fs, unit))}


@pytest.mark.parametrize(
    ("title", "fs", "unit", "edges"),
    [
        ("ECG, monitoring", 250, "s", (0.67, 40)),
        ("ECG, diagnostic", 1000, "s", (0.05, 150)),
        ("EEG alpha band", 0.256, "ms", (0.008, 0.013)),
        ("Gait markers", 100, "s", (6,)),
        ("ENSO band", 12, "year", (1 / 7, 1 / 2)),
    ],
)
def test_a_band_is_3_db_down_at_its_published_edges(title, fs, unit, edges):
    design = recipes(20_000, fs, unit)[title].design
    assert design.zero_phase
    assert np.abs(design.response(edges)) == pytest.approx(np.sqrt(0.5), abs=1e-3)


def test_godins_filter_takes_the_tides_and_a_years_mean_the_seasons():
    hourly = recipes(40_000, 24, "day")
    assert np.abs(hourly["Remove tides"].design.response([0.9295, 1.0027, 1.9323, 2])).max() < 1e-3
    assert abs(hourly["Remove seasons"].design.response(1 / 365.25)) < 1e-6


def test_the_emg_envelope_follows_the_effort():
    series = signals.Muscle().generate()
    design = next(each.design for each in pf.recipes(series) if each.title == "EMG envelope")
    (envelope,) = design.filter(series).channels.values()
    assert np.corrcoef(envelope, np.sin(np.pi * 5 * np.linspace(0, 1, envelope.size)) ** 4)[0, 1] > 0.95


def test_only_what_the_rate_and_length_allow_is_offered_each_with_a_source():
    assert list(recipes(300, 30, "s")) == ["Gait markers"]
    assert list(recipes(60, 12, "year")) == ["Remove seasons"]
    assert not recipes(1000, 1, "m") and not recipes(1000, None, None) and not recipes(20, 1000, "s")
    assert all(" After " in each.reason for each in recipes(30_000, 1000, "s").values())


@pytest.fixture
def heartbeat(tmp_path):
    (tmp_path / "ecg.csv").write_bytes(pf.write_series(signals.Heartbeat().generate()))
    return str(tmp_path / "ecg.csv")


def test_the_command_lists_and_saves_what_the_library_suggests(heartbeat, tmp_path, capsys):
    wanted = pf.suggest(pf.read_series(heartbeat))
    assert main(["suggest", heartbeat, "--channel", "1", "--pick", "2", "-o", str(tmp_path / "d.json")]) == 0
    printed = capsys.readouterr().out
    assert "1. Remove hum and noise" in printed and wanted[0].reason in printed
    assert pf.load_design(tmp_path / "d.json") == wanted[1].design
    assert main(["suggest", heartbeat, "--recipes", "-o", "-"]) == 0
    assert json.loads(capsys.readouterr().out)["stages"][0]["cutoff"] == [0.67, 40]


def test_the_command_says_when_nothing_is_needed_and_what_is_wrong(heartbeat, tmp_path, capsys):
    (tmp_path / "tones.csv").write_bytes(pf.write_series(signals.Tones().generate()))
    assert main(["suggest", str(tmp_path / "tones.csv")]) == 0
    assert "Looked for dropouts" in capsys.readouterr().out
    for flags, words in [(["--pick", "9", "-o", "-"], "no design 9"), (["--channel", "x"], "Choose from")]:
        assert main(["suggest", heartbeat, *flags]) == 1
        assert words in capsys.readouterr().err
    assert main(["suggest", heartbeat, "-o", heartbeat]) == 1
    assert "never overwritten" in capsys.readouterr().err


def test_the_ground_comes_to_rest_in_centimetres_a_second(shared):
    series = pf.read_series(shared / "corpus" / "peer_lomap.AT2")
    offered = pf.recipes(series)
    assert [each.title for each in offered[:2]] == ["Strong motion", "Strong motion, to velocity"]
    with pytest.warns(pf.FilterWarning, match="ends"):
        result = offered[1].design.filter(series)
    [(name, velocity)] = result.channels.items()
    assert result.channel_units[name] == "cm/s" and abs(velocity[-1000:].mean()) < 0.3 and 50 < abs(velocity).max() < 60
