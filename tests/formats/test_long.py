"""Files that are read and written a piece at a time give the bytes of the whole, and never a part of a file."""

import subprocess
import sys

import numpy as np
import pytest
from formats import programs
from formats.programs import noise

import pyfilters as pf
from pyfilters._commands import _inspect
from pyfilters.cli import main
from pyfilters.files import _pieces
from pyfilters.files.formats import _edf_records, _segy_traces
from pyfilters.jobs import _job

pytestmark = pytest.mark.filterwarnings("ignore::pyfilters.FilterWarning")

ROWS = noise(7, 1500, scale=60)
FILES = {
    "edf": lambda: programs.edf(
        {f"trace {n + 1}": (500, row) for n, row in enumerate(ROWS)}, annotations=[(1, 1, "a")]
    ),
    "bdf": lambda: programs.edf({f"trace {n + 1}": (500, row) for n, row in enumerate(ROWS)}, 2),
    "ibm": lambda: programs.segy(ROWS, 1),
    "integers": lambda: programs.segy(ROWS, 3),
}
CHAINS = {
    "band": [pf.Despike(7), pf.Butterworth("bandpass", [5, 40])],
    "integral": [pf.Integral()],
    "own chains": [pf.Median(5, channels=["trace 2", "trace 7"]), pf.RunningMean(9, channels=["trace 4"])],
    "new rate": [pf.Resample(250)],
    "stretch": [pf.Keep(0.5, 2.0)],
}


@pytest.fixture
def in_pieces(monkeypatch):
    monkeypatch.setattr(_job, "_PIECE_VALUES", 3000)
    monkeypatch.setattr(_pieces, "_HEAD_VALUES", 2000)
    monkeypatch.setattr(_pieces, "_HEAD_CHANNELS", 500)
    for module in (_edf_records, _segy_traces):
        monkeypatch.setattr(module, "PART_BYTES", 8000)


@pytest.mark.parametrize("channels", [None, "trace 7,trace 2,trace 4"])
@pytest.mark.parametrize("chain", CHAINS)
@pytest.mark.parametrize("kind", FILES)
def test_pieces_give_the_numbers_of_the_whole(kind, chain, channels, tmp_path, in_pieces, monkeypatch):
    source, target, design = tmp_path / "in", tmp_path / "out", pf.Design(CHAINS[chain], 500)
    source.write_bytes(FILES[kind]())
    whole = pf.write_series(design.filter(pf.read_series(source, channels=channels)), format="original")
    monkeypatch.delattr(_job.Job, "parts")  # which would take the file whole
    flags = ["--channels", channels] if channels else []
    assert main(["apply", design.to_link(), str(source), "-o", str(target), "--format", "original", *flags]) == 0
    assert target.read_bytes() == whole


def test_inspect_reads_only_the_start_of_a_long_file(tmp_path, capsys, in_pieces, monkeypatch):
    monkeypatch.setattr(_inspect, "_MOST_READ", 5000)
    (tmp_path / "in").write_bytes(FILES["edf"]())
    assert main(["inspect", str(tmp_path / "in")]) == 0
    shown = capsys.readouterr().out
    assert "1,500 samples at 500 Hz, in 7 channels" in shown and "Only its start was read" in shown


def test_a_failure_half_way_leaves_the_old_file(tmp_path, in_pieces):
    rows = np.vstack([ROWS, np.full(1500, 3e38)])
    (tmp_path / "in.sgy").write_bytes(programs.segy(rows))
    (tmp_path / "out.sgy").write_bytes(b"old")
    link = pf.Design([pf.Integral()], 500).to_link()
    assert main(["apply", link, str(tmp_path / "in.sgy"), "-o", str(tmp_path / "out.sgy")]) == 1
    assert {path.name: path.stat().st_size > 3 for path in tmp_path.iterdir()} == {"in.sgy": True, "out.sgy": False}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has files without a name")
def test_a_killed_command_leaves_no_part(tmp_path):
    (tmp_path / "out").write_bytes(b"old")
    script = """
import os, sys
from pyfilters._commands._output import Output
def parts():
    yield bytes(10**6)
    os.kill(os.getpid(), 9)
Output([]).write(sys.argv[1], parts())"""
    assert subprocess.run([sys.executable, "-c", script, tmp_path / "out"], check=False).returncode == -9
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
