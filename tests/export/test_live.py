"""Real-time chains as C, as a sketch and as a class. Each is run, and compared with the design's own result."""

import dataclasses
import re
import runpy

import numpy as np
import pytest

import pyfilters as pf

pytestmark = pytest.mark.filterwarnings("ignore::pyfilters.FilterWarning")

FS = 200
FLAGS = "-std=c99 -pedantic -Wall -Wextra -Wconversion -Wno-float-conversion -Werror"
TRAPS = "-fsanitize=undefined -fsanitize-undefined-trap-on-error"
MAIN = """
#include <stdio.h>
%s
static double input[4000];
int main(void) {
    size_t count = 0;
    while (scanf("%%lf", &input[count]) == 1) count++;
    %s
    return 0;
}
"""
RUN = """{
    static NAME_state state;
    NAME_reset(&state);
    printf("%%zu", sizeof state);
    for (size_t n = 0; n < count; n++) printf(" %%.17g", (double)%s);
    puts("");
}"""
FLOATING = "NAME_step(&state, (NAME_sample)input[n])"
FIXED = "NAME_to_value(NAME_step(&state, NAME_from_value(input[n])))"
UNO = (
    "-compile -hardware /usr/share/arduino/hardware -hardware /usr/share/arduino-builder -tools /usr/bin "
    "-fqbn arduino:avr:uno -warnings all -prefs compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__"
)


def random_stage(rng, *, blanks):
    odd, cutoff = 2 * int(rng.integers(0, 8)) + 1, float(rng.uniform(5, 40))
    band = str(rng.choice(["lowpass", "highpass"]))
    stages = [
        pf.Butterworth(band, cutoff, int(rng.integers(1, 6))),
        pf.Elliptic("bandpass", (cutoff, 2 * cutoff), 2),
        pf.PoleZeroNotch([50], 0.9),
        pf.ExponentialAverage(cutoff=cutoff / 10, band=band),
        pf.Tanh(band, cutoff, cutoff / 2),
        pf.RunningMean(int(rng.integers(1, 12))),
        pf.Derivative(),
        pf.Integral(),
        pf.Median(odd),
        pf.Despike(odd + 4, float(rng.uniform(1, 5)), floor=float(rng.choice([0, 0.3])), blank=blanks and odd > 9),
        pf.Envelope("rectify"),
        pf.Envelope("rms", int(rng.integers(1, 20))),
        pf.Scale(float(rng.choice([-1, 1]) * 10 ** rng.uniform(-2, 2)), float(rng.normal())),
        *([pf.Reject(-20, 25)] if blanks else []),
    ]
    return stages[rng.integers(len(stages))]


def random_designs(seed, count, *, blanks=False, **settings):
    rng = np.random.default_rng(seed)
    chains = ([random_stage(rng, blanks=blanks) for _ in range(rng.integers(1, 6))] for _ in range(count))
    ends = ("auto", "auto", "hold", "zero")
    return [pf.Design(chain, FS, "s", edges=str(rng.choice(ends)), **settings).causal() for chain in chains]


def recording(*, gaps=False):
    """An offset, a wave, hum, noise, a step and spikes."""
    rng, time = np.random.default_rng(0), np.arange(700) / FS
    values = 3 + np.sin(7 * time) + 0.3 * np.sin(2 * np.pi * 50 * time) + 0.2 * rng.normal(size=700) + 2 * (time > 2)
    values[rng.integers(0, 700, 12)] += rng.normal(0, 20, 12)
    if gaps:
        values[[0, 90, 91, *range(300, 340)]] = np.nan
    return values


def stated_bytes(text):
    return int(re.search(r"([\d,]+) bytes? of state", " ".join(text.replace("//", "").split()))[1].replace(",", ""))


@pytest.fixture
def run_c(run, tmp_path):
    """Each design's outputs. The size of its state must be the one that its header states, for its own type."""

    def compile_and_run(designs, form, values, *, double=False):
        headers = {f"f{at}": pf.export_design(design, form, name=f"f{at}") for at, design in enumerate(designs)}
        calls = [(RUN % (FIXED if "fixed" in form else FLOATING)).replace("NAME", name) for name in headers]
        (tmp_path / "main.c").write_text(MAIN % ("\n".join(headers.values()), "\n".join(calls)), "ascii")
        wider = [f"-D{name.upper()}_REAL=double" for name in headers if double]
        run("gcc", *FLAGS.split(), *TRAPS.split(), *wider, "main.c", "-o", "main")
        printed = run(tmp_path / "main", stdin=" ".join(map(repr, values.tolist())))
        rows = np.array([line.split() for line in printed.splitlines()], float)
        if not double:
            assert rows[:, 0].tolist() == [stated_bytes(header) for header in headers.values()]
        return rows[:, 1:]

    return compile_and_run


def assert_close(got, design, values, share):
    """Within ``share`` of the largest value that any stage gives, times the gain of those after it."""
    size = np.nanmax(np.abs(values))
    for stage in design.stages:
        size *= {"derivative": FS, "scale": abs(getattr(stage, "gain", 1)), "integral": len(values) / FS}.get(
            stage.type, 1
        )
        size += abs(getattr(stage, "offset", 0))
    np.testing.assert_allclose(got, design.apply(values), rtol=0, atol=share * size, err_msg=repr(design))


@pytest.mark.parametrize(("form", "double", "share"), [("c", True, 1e-10), ("c", False, 2e-6), ("cmsis", False, 2e-6)])
def test_floating_point_c_gives_the_designs_result(run_c, form, double, share):
    designs, values = random_designs(1, 30, blanks=True), recording(gaps=True)
    for design, got in zip(designs, run_c(designs, form, values, double=double), strict=True):
        assert_close(got, design, values, share)


@pytest.mark.parametrize("bits", [16, 32])
@pytest.mark.parametrize("full_scale", [100, 4], ids=["roomy", "saturating"])
def test_fixed_point_c_gives_the_designs_result_bit_for_bit(run_c, bits, full_scale):
    designs, values = random_designs(bits + full_scale, 25, precision=bits, full_scale=full_scale), recording()
    for design, got in zip(designs, run_c(designs, "c-fixed", values), strict=True):
        np.testing.assert_array_equal(got, design.apply(values), err_msg=repr(design))


def test_the_widest_swings_overflow_nothing(run_c):
    values = np.where(np.random.default_rng(0).random(300) < 0.5, -9.0, 9.0).repeat(2)
    designs = [design for bits in (16, 32) for design in random_designs(3, 12, precision=bits, full_scale=1)]
    for design, got in zip(designs, run_c(designs, "c-fixed", values), strict=True):
        np.testing.assert_array_equal(got, design.apply(values), err_msg=repr(design))


def test_fixed_point_is_near_floating_point_while_it_has_room():
    values = recording()
    for design in random_designs(2, 40, precision=32, full_scale=512):
        assert_close(design.apply(values), dataclasses.replace(design, precision=None), values, 1e-5)


def test_one_step_of_rounded_readings_is_no_spike_in_any_arithmetic(run_c):
    values = (102.02 + 0.004 * np.random.default_rng(0).normal(size=500)).round(2)
    values = np.clip(values, 102.01, 102.03)
    values[:11] = 102.02
    design = pf.Design([pf.Despike(11, floor=0.01)], FS, precision=16).causal()
    np.testing.assert_allclose(run_c([design], "c", values)[0], values, atol=1e-4)
    in_words = dataclasses.replace(design, full_scale=128)
    np.testing.assert_allclose(run_c([in_words], "c-fixed", values)[0], values, atol=2**-9)


def test_the_python_class_imports_nothing_and_gives_the_designs_result(tmp_path):
    values = recording(gaps=True)
    for design in random_designs(4, 30, blanks=True):
        text = pf.export_design(design, "micropython")
        assert not re.search(r"^\s*(import|from) ", text, re.M)
        (tmp_path / "live.py").write_text(text, "ascii")
        live = runpy.run_path(str(tmp_path / "live.py"))["Filter"]()
        live.step(99.0)
        live.reset()
        assert_close([live.step(x) for x in values.tolist()], design, values, 1e-10)


EVERY_KIND = [
    pf.Despike(11, floor=0.1),
    pf.Scale(0.01, -2),
    pf.Butterworth("bandpass", (5, 40), 2),
    pf.RunningMean(8),
    pf.Envelope("rectify"),
    pf.Median(5),
    pf.Envelope("rms", 6),
    pf.ExponentialAverage(0.1),
    pf.Integral(),
]


def test_the_sketch_compiles_for_an_uno_and_takes_the_bytes_that_it_states(run, tmp_path):
    for folder in ("filter", "built"):
        (tmp_path / folder).mkdir()
    for settings in ({}, {"precision": 16, "full_scale": 2048}):  # in one test, so that the core is compiled once
        sketch = pf.export_design(pf.Design(EVERY_KIND, FS, "s", **settings).causal(), "arduino")
        (tmp_path / "filter" / "filter.ino").write_text(sketch, "ascii")
        printed = run("arduino-builder", *UNO.split(), "-build-path", tmp_path / "built", "filter/filter.ino")
        symbols = run("avr-nm", "--print-size", "--demangle", "built/filter.ino.elf")
        sizes = {name: int(size, 16) for size, name in re.findall(r"^\w+ (\w+) [bdBD] (filter\w*)", symbols, re.M)}
        others = int(re.search(r"Global variables use (\d+) bytes", printed)[1]) - sum(sizes.values())
        assert 0 < others < 250  # of the 400 bytes that the warning keeps free
        assert sizes.pop("filter") == stated_bytes(sketch)
        tables = int(re.search(r"and (\d+) of coefficients", " ".join(sketch.replace("//", "").split()))[1])
        assert tables - 20 <= sum(sizes.values()) <= tables  # a lone section's row may be folded into the code


@pytest.mark.filterwarnings("error")
def test_a_chain_that_cannot_fit_an_uno_is_warned_of_with_its_size():
    with pytest.warns(pf.FilterWarning, match="needs 2,404 bytes of memory, and an Arduino Uno has about 1,648"):
        assert "WARNING" in pf.export_design(pf.Design([pf.RunningMean(300)], FS, "s").causal(), "arduino")
    assert "WARNING" not in pf.export_design(pf.Design([pf.RunningMean(200)], FS, "s").causal(), "arduino")


@pytest.mark.parametrize("form", ["c", "c-fixed", "arduino", "micropython"])
def test_a_chain_that_looks_ahead_is_pointed_to_real_time(form):
    with pytest.raises(pf.DesignError, match=r"Stage 2 \(Median\).*Real time.*causal\(\)"):
        pf.export_design(pf.Design([pf.ExponentialAverage(1), pf.Median(5)], FS), form)


@pytest.mark.parametrize("form", ["arduino", "micropython"])
def test_live_code_for_another_design_says_that_it_is_the_real_time_form(form):
    text = " ".join(re.sub("//|#", "", pf.export_design(pf.Design([pf.RunningMean(5)], FS, "s"), form)).split())
    assert "trailing running mean" in text and "turn on Real time" in text and "lags by 10 ms" in text


def test_fixed_point_follows_the_designs_rounding():
    design = pf.Design([pf.Butterworth("lowpass", 20)], FS, precision=16)
    header = " ".join(pf.export_design(design, "c-fixed").replace("//", "").split())
    assert "typedef int16_t" in header and "rounds its coefficients to 16 bits" in header
    assert "hold the design's coefficients exactly" in header
    assert "typedef int32_t" in pf.export_design(dataclasses.replace(design, precision=None), "c-fixed")


def test_a_unit_of_a_scale_is_inert_in_code(run_c):
    design = pf.Design([pf.Scale(2, unit='m/s */ "\\ ??/')], FS).causal()
    assert run_c([design], "c", np.array([1.0, 2]))[0].tolist() == [2, 4]
