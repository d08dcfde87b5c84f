"""The command, run as a user runs it."""

import io
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import pyfilters as pf
from pyfilters import bundle, cli
from pyfilters._commands import _apply, _console

DESIGN = pf.Design([pf.Tanh("lowpass", 10, 4)], 100, "s")
PLAN = pf.GridDesign([pf.TanhRadial("lowpass", 0.01, 0.004)], 1, "km")
FIELD = np.random.default_rng(0).normal(size=(12, 16)).round(3)


def tones(fs, count=600):
    time = np.arange(count) / fs
    return time, np.sin(2 * np.pi * 2 * time), np.sin(2 * np.pi * 40 * time)


def save_series(name, fs):
    time, slow, fast = tones(fs)
    Path(name).parent.mkdir(exist_ok=True)
    np.savetxt(name, np.column_stack([time, slow + fast]), "%.12g", ",", header="time (s),volts", comments="")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("design.json").write_text(json.dumps(DESIGN.to_dict()))
    Path("plan.json").write_text(json.dumps(PLAN.to_dict()))
    save_series("a.csv", 100)
    save_series("b.csv", 250)
    points = "".join(f"{100 + x / 10} {40 + y / 10} {z}\n" for (y, x), z in np.ndenumerate(FIELD))
    Path("map.xyz").write_text(points)
    Path("bad.png").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(50))


@pytest.fixture
def run(capsys):
    def command(line):
        try:
            status = cli.main(shlex.split(line))
        except SystemExit as exit:
            status = exit.code
        out, errors = capsys.readouterr()
        return status, out, errors.splitlines()

    return command


def spawn(line, **options):
    environment = {**os.environ, "PYTHONPATH": str(Path(pf.__file__).parents[1])}
    return subprocess.Popen([sys.executable, "-m", "pyfilters", *shlex.split(line)], env=environment, **options)


@pytest.mark.parametrize("design", ["design.json", DESIGN.to_link("https://example.org/")], ids=["file", "link"])
def test_apply_gives_what_the_library_gives(run, design):
    assert run(f"apply {design} b.csv -o out.csv") == (0, "", [])
    series = pf.read_series("b.csv")
    assert Path("out.csv").read_bytes() == pf.write_series(series, DESIGN.apply_series(series))


def test_several_files_go_to_a_folder_each_at_its_own_rate(run):
    save_series("other/a.csv", 500)
    assert run("apply design.json a.csv b.csv other/a.csv -o out")[0] == 0
    for name, fs in (("a_filtered.csv", 100), ("b_filtered.csv", 250), ("a_filtered_2.csv", 500)):
        assert np.loadtxt(f"out/{name}", delimiter=",", skiprows=1)[:, 2] == pytest.approx(tones(fs)[1], abs=0.02)


def test_a_batch_goes_on_past_bad_files_with_one_line_for_each(run):
    Path("bare.txt").write_text("1\n5\n2\n4\n")
    status, _, errors = run("apply design.json bad.png absent.csv map.xyz bare.txt a.csv -o out")
    assert status == 1
    causes = [("bad.png", "PNG"), ("absent.csv", "No such file"), ("map.xyz", "--kind series"), ("bare.txt", "--fs")]
    for line, (name, cause) in zip(errors, causes, strict=True):
        assert line.startswith(f"pyfilters: {name}: ")
        assert cause in line
    assert [path.name for path in Path("out").iterdir()] == ["a_filtered.csv"]


def test_an_unexpected_fault_costs_only_its_own_file(run, monkeypatch):
    faults = iter([lambda: 1 / 0, lambda: b"fine"])
    monkeypatch.setattr(_apply.Job, "parts", lambda *_, **__: next(faults)())
    status, _, errors = run("apply design.json a.csv b.csv -o out")
    assert (status, len(errors), Path("out/b_filtered.csv").read_text()) == (1, 1, "fine")


@pytest.mark.parametrize("target", ["a.csv", "./other/../a.csv", "link.csv", "twin.csv", "design.json --format csv"])
def test_an_input_is_never_overwritten(run, target):
    Path("other").mkdir()
    Path("link.csv").symlink_to("a.csv")
    os.link("a.csv", "twin.csv")
    before = [Path(name).read_bytes() for name in ("a.csv", "design.json")]
    status, _, [line] = run(f"apply design.json a.csv -o {target}")
    assert (status, "never overwritten" in line) == (1, True)
    assert [Path(name).read_bytes() for name in ("a.csv", "design.json")] == before


def test_one_result_does_not_overwrite_another_input(run):
    save_series("a_filtered.csv", 200)
    before = Path("a_filtered.csv").read_bytes()
    assert run("apply design.json a.csv a_filtered.csv -o .")[0] == 1
    assert Path("a_filtered.csv").read_bytes() == before


def test_a_failed_write_leaves_the_old_file_and_no_litter(run, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    Path("out.csv").write_text("old")
    before = set(Path().iterdir())
    monkeypatch.setattr(os, "fsync", full)
    status, _, [line] = run("apply design.json a.csv -o out.csv")
    assert (status, "No space left" in line, Path("out.csv").read_text()) == (1, True, "old")
    assert set(Path().iterdir()) == before


def test_the_readers_overrides(run):
    rows = (f"{n % 7 + n // 60 % 2 * 9};{n % 3 + n // 60 % 2 * 9},5\n" for n in range(300))
    Path("bare.txt").write_text("".join(rows).replace("4;1,5", "4;-7", 1))
    status, out, [note] = run(
        "apply design.json bare.txt --fs 200 --unit s --channels 2 --missing -7 --separator semicolon"
    )
    header, *rows = out.splitlines()
    assert (status, header.count(";"), rows[4]) == (0, 2, "0,02;;")
    assert "note: " in note
    assert run("apply design.json bare.txt --fs 200 --missing -7 -q")[2] == []


def test_a_choice_is_asked_for_as_flags(run):
    Path("days.csv").write_text("date,level\n01/02/2020,1\n03/05/2020,2\n04/09/2020,4\n07/11/2020,3\n")
    status, _, [line] = run("inspect days.csv")
    assert (status, "--day-first yes or --day-first no" in line) == (1, True)


def test_a_warning_is_one_line_and_no_failure(run):
    Path("short.csv").write_text("time (s),v\n0,1\n0.01,3\n0.02,2\n0.03,5\n")
    status, _, [line] = run("apply design.json short.csv")
    assert (status, line.startswith("pyfilters: short.csv: warning: The ends affect all")) == (0, True)


@pytest.mark.parametrize(
    ("flags", "name", "format"),
    [
        ("-o out.txt", "out.txt", "xyz"),
        ("-o out.grd", "out.grd", "surfer"),
        ("-o out/", "out/map_residual.xyz", "xyz"),
        ("-o out/ --format esri", "out/map_residual.asc", "esri"),
    ],
)
def test_a_grid_is_filtered_in_kilometres_and_saved_as_asked(run, flags, name, format):
    status, _, [note] = run(f"apply plan.json map.xyz --part residual {flags}")
    assert (status, "mid-latitude" in note) == (0, True)
    spacing = 11.119508 * np.array([np.cos(np.radians(40.55)), 1])
    result = pf.read_grid(name)
    assert result.format == format
    assert result.values == pytest.approx(FIELD - pf.GridDesign(PLAN.stages, spacing).apply(FIELD), abs=0.01)
    assert result.values == pytest.approx(FIELD - PLAN.filter(pf.read_grid("map.xyz")).values, abs=1e-6)


def test_a_matrix_needs_its_spacing(run):
    np.savetxt("matrix.txt", FIELD)
    assert "--spacing" in run("apply plan.json matrix.txt")[2][0]
    _, out, _ = run("apply plan.json matrix.txt --spacing 10000,20000 --unit m")
    assert np.loadtxt(io.StringIO(out)) == pytest.approx(pf.GridDesign(PLAN.stages, (10, 20)).apply(FIELD))


@pytest.mark.parametrize(("name", "start"), [("out.xlsx", b"PK"), ("out.wav", b"RIFF")])
def test_the_name_of_the_output_gives_its_format(run, name, start):
    assert run(f"apply design.json a.csv -o {name}")[0] == 0
    assert Path(name).read_bytes().startswith(start)


def test_pipes(run):
    with Path("a.csv").open() as source, spawn("apply design.json -", stdin=source, stdout=subprocess.PIPE) as piped:
        assert piped.stdout.read().decode() == run("apply design.json a.csv")[1]
    with (
        Path("a.csv").open() as source,
        spawn("apply design.json - -o a.csv", stdin=source, stderr=subprocess.PIPE) as loop,
    ):
        assert b"never overwritten" in loop.stderr.read()
    with spawn("apply design.json a.csv", stdout=subprocess.PIPE, stderr=subprocess.PIPE) as closed:
        closed.stdout.close()
        assert closed.stderr.read() == b""
    assert (piped.returncode, loop.returncode, closed.returncode) == (0, 1, 141)


def test_long_work_shows_a_bar_on_a_terminal_and_clears_it(monkeypatch, capsys):
    monkeypatch.setattr(_console, "_PATIENCE", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert cli.main(["apply", "design.json", "a.csv", "b.csv", "-o", "out"]) == 0
    shown = capsys.readouterr().err
    assert "% Reading a.csv (1 of 2)" in shown
    assert shown.endswith("\r\x1b[K")


def test_inspect_says_how_files_are_read(run):
    status, out, [error] = run("inspect b.csv bad.png map.xyz")
    assert (status, "PNG" in error) == (1, True)
    for fact in ("600 samples at 250 Hz", "volts", "--separator", "16 × 12 nodes", "--value-column", "mid-latitude"):
        assert fact in out


def test_a_file_cannot_drive_the_terminal(run):
    Path("odd.csv").write_text("t,\x1b[2Jname\n0,1\n1,3\n2,2\n")
    out = run("inspect odd.csv")[1]
    assert ("name" in out, "\x1b" in out) == (True, False)


def test_a_real_time_design_is_reported_and_exported_as_it_runs(run):
    live = pf.Design([pf.Median(5), pf.Butterworth("lowpass", 10)], 200, "s").causal()
    link = live.to_link("https://example.org/")
    assert run(f"report {link}")[1] == f"{live.report()}\n"
    assert run(f"export {link} --format c")[1] == pf.export_design(live, "c")


def test_report_and_export(run):
    assert run("report design.json")[1] == f"{DESIGN.report()}\n"
    assert "Spacing                 2 km" in run("report plan.json --spacing 2")[1]
    assert run("export design.json --fs 200")[1] == pf.export_design(pf.Design(DESIGN.stages, 200, "s"), "csv")
    assert run("export design.json --format c-fixed --bits 32 --name hum")[1] == pf.export_design(
        DESIGN, "c-fixed", bits=32, name="hum"
    )
    assert run("export design.json -o filter.py")[0] == 0
    assert Path("filter.py").read_text(encoding="utf-8") == pf.export_design(DESIGN, "python")


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("apply design.json", 2, "FILE"),
        ("filter a.csv", 2, "invalid choice"),
        ("apply a.csv design.json", 1, "The design comes first"),
        ("export design.json -o filter.xlsx", 1, "not exported as .xlsx"),
        ("apply design.json a.csv --time-unit day", 1, "The design is in Hz"),
        ("apply absent.json a.csv", 1, "Cannot open the design"),
        (f"report {DESIGN.to_link('https://example.org/')[:-20]}", 1, "cut off"),
        ("apply design.json a.csv b.csv", 1, "need a folder"),
        ("apply design.json a.csv b.csv -o map.xyz", 1, "need a folder"),
        ("apply - -", 1, "only once"),
        ("apply design.json a.csv --fs fast", 1, "--fs"),
        ("apply design.json a.csv --part residual", 1, "for grids"),
        ("apply design.json a.csv --format surfer", 1, "csv, xlsx, wav"),
        ("apply plan.json map.xyz -o out.png", 1, "does not write .png"),
        ("apply design.json a.csv -o b.csv/out.csv", 1, "Cannot write"),
        ("export design.json -o design.json", 1, "never overwritten"),
        ("report design.json --spacing 3", 1, "--fs is for"),
        ("report design.json a.csv --spacing 3", 1, "--spacing is for"),
        ("suggest a.csv --recipes --pick 0 -o -", 1, "starts at 1"),
    ],
)
def test_a_mistake_gets_one_line(run, line, status, cause):
    found, out, [message] = run(line)
    assert (found, out, cause in message) == (status, "", True)


@pytest.mark.parametrize("command", ["", "apply", "inspect", "report", "export", "site"])
def test_help_has_examples_that_parse(run, command):
    status, out, _ = run(f"{command} --help")
    examples = [
        line.split("pyfilters", 1)[1] for line in out.split("examples:")[1].splitlines() if "  pyfilters" in line
    ]
    assert status == 0
    assert examples
    for example in examples:
        assert cli.build_parser().parse_args(shlex.split(example.split("  ")[0].split(">")[0])).run


def test_opening_the_app_and_writing_the_site(run, monkeypatch):
    calls = []
    monkeypatch.setattr(bundle, "cached_site", lambda pyodide: Path("cache"))
    monkeypatch.setattr(bundle, "serve", lambda folder, **options: calls.append((folder, options)))
    monkeypatch.setattr(bundle, "build_site", lambda folder, **options: calls.append((folder, options)))
    assert [run(line)[0] for line in ("", "--port 9 --network --no-browser", "--pyodide here site public")] == [0, 0, 0]
    assert calls == [
        (Path("cache"), {"port": 8000, "network": False, "open_browser": True}),
        (Path("cache"), {"port": 9, "network": True, "open_browser": False}),
        (Path("public"), {"pyodide": "here"}),
    ]


def test_a_unit_that_is_taken_from_the_design_is_told(run):
    np.savetxt("bare.txt", FIELD)
    command = "apply plan.json bare.txt --kind grid -o out.txt --spacing"
    for spacing, status in ((10, 0), (5000, 1)):
        found, _, [line] = run(f"{command} {spacing}")
        assert (found, "taken to be in km. The option is --unit" in line) == (status, True)
    assert run(f"{command} 10000 --unit m") == (0, "", [])
