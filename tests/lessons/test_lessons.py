"""Every number in a lesson is measured from the lesson's own document.

The function named after a lesson yields its numbers in the order in which its text and its task give them, and
asserts what they claim in words.
"""

import json
import re
import warnings
from dataclasses import replace

import numpy as np
import pytest
from app_driver import Driver
from scipy import signal

import pyfilters as pf
from pyfilters.app.lessons import LESSONS
from pyfilters.signals import signal_from_dict

NUMBER = re.compile(r"−?\d+(?:\.\d+)?")
REFERENCE = re.compile(r"\b(1998|2011|2016|figure \d)\b")
SERIES_VIEWS = "weights magnitude phase delay impulse step poles window spectrogram removed report formula"
GRID_VIEWS = "spectrum2d response kernel profile report formula"


class Setup:
    """What a lesson puts on the page."""

    def __init__(self, lesson):
        document = json.loads(json.dumps(lesson.document))
        self.page = document["page"]
        self.design = pf.load_design(document)
        self.stage = self.design.stages[0]
        self.source = signal_from_dict(self.page["source"])
        pinned = {**document, **self.page.get("pinned_settings", {}), "stages": self.page.get("pinned", [])}
        self.pinned = pf.load_design(pinned)

    def changed(self, **settings):
        return replace(self.design, stages=[replace(self.stage, **settings)])

    def values(self, **settings):
        return next(iter(replace(self.source, **settings).generate().channels.values()))

    def kept(self, frequency, design=None):
        """The signed share of one of the test signal's tones that comes out, measured on the filtered samples."""
        assert frequency in self.source.frequencies
        before = self.values()
        after = (design or self.design).apply(before)
        return tone(after, frequency, self.design.fs) / tone(before, frequency, self.design.fs)


def tone(values, frequency, fs):
    taper = signal.windows.blackmanharris(len(values))
    return np.sum(taper * values * np.cos(2 * np.pi * frequency * np.arange(len(values)) / fs))


def gain(design, frequency):
    return np.abs(design.response(frequency))


def centre(design):
    return design.taps[len(design.taps) // 2]


def lag(s):
    def noise_left(design):
        return np.linalg.norm(design.apply(np.eye(1, 4000)[0], edges="zero"))

    slower = s.changed(time_constant=0.2)
    yield from (1000 * s.stage.time_constant, noise_left(s.design), 1000 * s.design.delay / s.design.fs)
    yield from (len(s.pinned.taps), noise_left(s.pinned), 1000 * s.pinned.delay / s.design.fs)
    yield from (0.2, noise_left(slower), slower.delay / s.design.delay)
    assert pf.Design([replace(s.pinned.stages[0], trailing=False)], s.design.fs).delay == 0


def half_width(s):
    sharp, gentle = s.pinned.stages[0], s.changed(half_width=30)
    assert sharp.cutoff == s.stage.cutoff
    yield from (s.stage.cutoff, s.stage.half_width, len(s.design.taps), s.kept(40), 40, s.kept(60), 60)
    yield from (s.stage.half_width / sharp.half_width, len(s.pinned.taps))
    yield from (30, len(gentle.taps), s.kept(60, gentle))


def band_pass(s):
    lower = s.changed(band="lowpass", cutoff=s.stage.cutoff[0], half_width=s.stage.half_width[0])
    f = np.linspace(0, 250, 501)
    np.testing.assert_allclose(s.design.response(f), s.pinned.response(f) - lower.response(f), atol=2e-4)
    yield from (s.pinned.stages[0].cutoff, s.stage.cutoff[0], *s.stage.half_width)
    even = s.changed(half_width=20)
    np.testing.assert_allclose(even.response(50 + f[:60]), even.response(50 - f[:60]), atol=0.02)
    yield from (20, len(s.design.taps), len(even.taps))


def high_pass(s):
    both = s.design.taps + s.pinned.taps
    np.testing.assert_allclose(both, signal.unit_impulse(len(both), "mid"), atol=1e-15)
    lowpass = s.changed(band="lowpass")
    assert [s.kept(2), s.kept(35), s.kept(2, lowpass), s.kept(35, lowpass)] == pytest.approx([0, 1, 1, 0], abs=1e-3)
    yield from (both.sum(), gain(s.design, 20), s.stage.cutoff, centre(s.design), centre(s.pinned))
    yield from (s.design.taps.sum(), 2)


def smoothness(s):
    series = (0.01, 0.05, 0.3, 0.5)
    designs = [replace(s.design, stages=[pf.Tanh("lowpass", s.stage.cutoff, smoothness=a)]) for a in series]
    widths = [design.stages[0].half_width for design in designs]
    assert [s.pinned.stages[0].half_width, s.stage.half_width] == pytest.approx(widths[1:3], abs=1e-4)
    yield from (s.stage.half_width / (0.3 * s.stage.cutoff) * np.pi, s.stage.cutoff, *series)
    yield from (len(design.taps) for design in designs)
    yield from (100 * (design.apply(s.values()).max() - 1) for design in (s.pinned, s.design))
    yield from (widths[3], 100 * (s.changed(half_width=12.7).apply(s.values()).max() - 1))


def diagonal(design, wavenumber):
    return design.response(wavenumber / 2**0.5, wavenumber / 2**0.5)


def four_bands(s, cutoffs, widths):
    """Inside the lower edge, between the edges, and outside the upper one."""
    patterns = {"bandpass": [0, 1, 0], "bandstop": [1, 0, 1], "lowpass": [1, 0, 0], "highpass": [0, 1, 1]}
    for band, pattern in patterns.items():
        single = dict.fromkeys(cutoffs, 13) | dict.fromkeys(widths, 2)
        design = s.changed(band=band, **({} if band.startswith("band") else single))
        assert design.response([2, 24, 46], 0) == pytest.approx(pattern, abs=1e-3)


def box_responses(s):
    four_bands(s, ("cutoff_x", "cutoff_y"), ("half_width_x", "half_width_y"))
    k, rings = np.linspace(25, 60, 3501), s.source.frequency_2
    yield from (*s.stage.cutoff_x[::-1], k[np.argmax(diagonal(s.design, k) < 0.25)] / 35)
    yield from (rings, s.design.response(rings, 0), diagonal(s.design, rings))


def radial_responses(s):
    four_bands(s, ("cutoff",), ("half_width",))
    rings = s.source.frequency_2
    assert s.design.response(s.source.frequency_1, 0) < 1e-6
    yield from (*s.stage.cutoff, s.design.response(rings, 0), rings, diagonal(s.design, rings), s.source.frequency_1)


def crossed_waves(s):
    def kept(**settings):
        before = replace(s.source, decay=0, **settings).generate().values
        inner = np.s_[60:-60, 60:-60]
        return s.design.apply(before)[inner].std() / before[inner].std()

    assert kept(amplitude_1=0) < 1e-3
    assert s.stage.cutoff_x - s.stage.half_width_x == s.source.frequency_1
    yield from (s.source.frequency_1, s.source.frequency_2, s.stage.cutoff_x, kept(amplitude_2=0))
    yield from (45, kept(amplitude_2=0, rotation=45))


def notch(s):
    assert s.stage.width == pytest.approx(pf.SechNotch([5], c=6.7).width, rel=1e-4)
    assert s.kept(5, s.changed(normalize=True)) == pytest.approx(0, abs=1e-5)
    yield from (*s.source.frequencies, len(s.design.taps), 100 * s.kept(5))


def cascaded_notch(s):
    assert [s.kept(5), s.kept(15)] == pytest.approx([0, 0], abs=1e-4)
    yield from (len(s.design.taps), *s.stage.frequencies, 2.5, 100 * (1 - s.kept(2.5)))
    yield from (5, 6, s.kept(5, s.changed(frequencies=[5, 6], normalize=False)))


def notch_or_band_stop(s):
    stop = s.pinned.stages[0]
    wide = replace(s.pinned, stages=[replace(stop, cutoff=(4.5, 5.5))])
    assert len(s.pinned.taps) == len(s.design.taps)
    assert round(s.kept(2.5), 2) == round(s.kept(2.5, wide), 2)
    yield from (*stop.cutoff, len(s.design.taps), 100 * s.kept(5), 5, 100 * s.kept(5, s.pinned))
    yield from (s.stage.width / np.ptp(stop.cutoff), 4.5, 5.5, 100 * s.kept(5, wide), 2.5, 100 - 100 * s.kept(2.5))
    yield from (np.ptp(stop.cutoff), 100 * s.kept(5, s.changed(width=0.2)))


def notch_windows(s):
    def left(window, **others):
        return 100 * s.kept(5, s.changed(window=window, **others))

    windows = ("bartlett", "hann", "hamming", "blackman", "kaiser", "parzen", "tukey", "lanczos")
    assert left("rectangular") < left(("kaiser", 1)) < left("tukey") == min(map(left, windows))
    assert max(abs(left(window, normalize=True)) for window in windows) < 1e-2
    yield from (100 * s.kept(5, s.pinned), 5, 100 * s.kept(5), left("bartlett"), 8.6, left(("kaiser", 8.6)))
    yield left("parzen")


def pole_radius(s):
    def width(design):
        return np.ptp(design.report().minus_3_db)

    closer, closest = s.changed(radius=0.99), s.changed(radius=0.9999)
    assert gain(closest, pf.frequency_grid(closest)).min() < 1e-9
    yield from (*s.stage.frequencies, s.source.frequencies[0], gain(s.pinned, 50))
    yield from (s.stage.radius, width(s.design), s.design.reach[0], 0.99, width(closer), closer.reach[0])
    yield from (0.9999, width(closest))


def gibbs(s):
    f = np.linspace(0, 50, 20001)

    def overshoot(design):
        return 100 * (design.response(f).max() - 1)

    def edge(design):
        return np.argmax(design.response(f) < 0.1) - np.argmax(design.response(f) < 0.9)

    assert round(overshoot(s.changed(numtaps=49))) == round(overshoot(s.changed(numtaps=99)))
    yield from (len(s.design.taps), overshoot(s.design), overshoot(s.pinned), edge(s.pinned) / edge(s.design))
    yield from (49, 99, overshoot(s.changed(numtaps=99)))


def running_mean(s):
    assert gain(s.design, [1, 2, 3, 4, 5, 6]).max() < 1e-14
    assert s.design.report().minus_6_db == pytest.approx([s.pinned.stages[0].cutoff], abs=0.005)
    cycle = s.values(annual=0, trend=0)[20:-20]
    filtered = s.design.apply(s.values(annual=0, trend=0))[20:-20]
    yield from (s.stage.length, s.source.period, filtered @ cycle / (cycle @ cycle))
    yield from (s.pinned.response(1 / s.source.period), s.pinned.response(1), 0)


def leakage(s):
    def stands_out(window):
        f, power = pf.spectrum(s.values(), s.design.fs, window=window)
        return power[f == 58][0] > 10 * power[(f == 56) | (f == 60)].max()

    def lobes(window):
        bins, db = pf.window_spectrum(window, 1001)
        null = np.argmax(np.diff(db) > 0)
        return bins[null], -db[null:].max()

    assert stands_out("hann") and not stands_out(s.page["spectrum_window"])
    widths, heights = zip(*map(lobes, ("rectangular", "hann", "blackman")), strict=True)
    (strong, weak), amplitudes = s.source.frequencies, s.source.amplitudes
    yield from (strong, 20 * np.log10(amplitudes[0] / amplitudes[1]), weak, *heights)
    yield from (widths[1] / widths[0], widths[2] / widths[0])


def filtered_noise(s):
    before = s.values()
    after, lag = s.design.apply(before), round(s.design.fs / np.mean(s.stage.cutoff))
    yield from (*s.stage.cutoff, *(np.corrcoef(x[lag:], x[:-lag])[0, 1] for x in (before, after)))
    yield 100 * after.var() / before.var()


def zero_phase(s):
    beat = s.values(hum=0, noise=0)[:900]
    delays = signal.group_delay(signal.sos2tf(s.design.sos), [0.5, 15], fs=s.design.fs)[1]
    assert delays[1] > delays[0]
    assert s.changed(zero_phase=True) == s.pinned
    assert abs(s.pinned.apply(beat).argmax() - beat.argmax()) <= 1 < s.design.apply(beat).argmax() - beat.argmax()
    yield from (1000 * delays[0] / s.design.fs, gain(s.design, s.stage.cutoff), gain(s.pinned, s.stage.cutoff))


def order(s):
    def settling(design):
        ringing = np.abs(signal.sosfilt(design.sos, signal.unit_impulse(300)))
        return np.flatnonzero(ringing > 0.05 * ringing.max())[-1] + 1

    yield from (s.stage.cutoff, 30)
    for design in (s.pinned, s.design):
        yield from (design.stages[0].order, -20 * np.log10(gain(design, 30)))
    yield from (5, settling(s.design), settling(s.pinned), 20, settling(s.changed(order=20)))


def mappings(s):
    cutoff, impulse, forward = s.stage.cutoff, s.changed(mapping="impulse"), s.changed(mapping="forward")
    low = [s.changed(mapping=name, cutoff=1) for name in ("bilinear", "impulse", "backward", "forward")]
    assert gain(s.pinned, 50) < 1e-12 and not forward.stable and all(design.stable for design in low)
    assert np.abs(pf.poles_and_zeros(s.design)[0]).max() < np.abs(pf.poles_and_zeros(s.pinned)[0]).max()
    yield from (gain(s.pinned, cutoff), cutoff, gain(impulse, cutoff), gain(impulse, 50), gain(s.design, cutoff))
    yield from (np.abs(pf.poles_and_zeros(forward)[0]).max(), 1)
    yield from (pick(gain(design, 1) for design in low) for pick in (min, max))


def rounding(s):
    def swing(design):
        return np.ptp(20 * np.log10(gain(design, np.linspace(0, s.stage.cutoff, 2001))))

    coarse = replace(s.design, precision=8)
    assert not coarse.stable and np.abs(pf.poles_and_zeros(coarse)[0]).max() == pytest.approx(1)
    yield from (swing(s.pinned), 12, swing(replace(s.design, precision=12)), s.design.precision, swing(s.design), 8)


def depth(s):
    def kept(design, **without):
        values = replace(s.source, **without).generate().values
        return design.apply(values).flat[values.argmax()] / values.max()

    lower = s.changed(height=2)
    yield from (s.source.deep, s.source.shallow, s.stage.height)
    yield from (kept(s.design, shallow_anomaly=0), kept(s.design, deep_anomaly=0))
    yield from (2, kept(lower, shallow_anomaly=0), kept(lower, deep_anomaly=0))


def ground_roll(s):
    reflections = replace(s.source, ground_roll=0).generate().values
    roll = s.source.generate().values - reflections
    left = s.design.apply(roll)
    yield from (s.source.velocity, roll.max() / reflections.max(), s.stage.velocity, left.std() / roll.std())
    yield s.design.apply(reflections).std() / reflections.std()
    yield from (3000, s.changed(velocity=3000).apply(reflections).std() / reflections.std())


each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.key)


@each_lesson
def test_every_number_is_what_the_document_gives(lesson):
    stated = NUMBER.findall(REFERENCE.sub("", f"{lesson.text} {lesson.task}"))
    measured = list(globals()[lesson.key.replace("-", "_")](Setup(lesson)))
    shown = [
        f"{round(float(value), places) + 0.0:.{places}f}".replace("-", "−")
        for value, text in zip(measured, stated, strict=True)
        for places in [len(text.partition(".")[2])]
    ]
    assert shown == stated


@each_lesson
def test_a_lesson_opens_on_its_own_signal_without_a_warning(lesson):
    setup = Setup(lesson)
    data = setup.source.generate()
    with warnings.catch_warnings(action="error"):
        if isinstance(setup.design, pf.GridDesign):
            assert setup.design.for_grid(data).spacing == pytest.approx(setup.design.spacing)
            result, views = setup.design.apply(data.values), GRID_VIEWS
        else:
            assert (setup.design.fs, setup.design.unit) == (data.fs, data.unit)
            result, views = setup.design.apply(setup.values()), SERIES_VIEWS
            setup.pinned.apply(setup.values())
    assert np.isfinite(result).all()
    assert setup.page["view"] in views.split()


def opened(lesson):
    app = Driver()
    app.send("dialog", dialog="lessons")
    app.set(lesson.title)
    return app


@each_lesson
def test_a_task_names_controls_that_the_page_shows(lesson):
    labels = {node.properties.get("label", "").partition(", ")[0] for node in opened(lesson).nodes()}
    named = set(re.findall("“(.+?)”", lesson.task))
    assert named and named <= labels


# What a task says to type, word for word, and the settings on which its numbers were measured.
TASKS = {
    "half-width": ({"Half-width": "30 Hz"}, {"half_width": 30}),
    "band-pass": ({"Half-width, lower": "20 Hz"}, {"half_width": (20, 20)}),
    "high-pass": ({"Band": "lowpass"}, {"band": "lowpass"}),
    "smoothness": ({"Half-width": "12.7 Hz"}, {"half_width": 12.7}),
    "depth": ({"Height": "2 km"}, {"height": 2}),
    "ground-roll": ({"Velocity": "3000 m/s"}, {"velocity": 3000}),
    "notch": ({"Exact zeros": True}, {"normalize": True}),
    "cascaded-notch": (
        {"Exact zeros": False, "Frequencies": "5, 6 Hz"},
        {"normalize": False, "frequencies": (5, 6)},
    ),
    "notch-or-band-stop": ({"Width": "0.2 Hz"}, {"width": 0.2}),
    "pole-radius": ({"Pole radius": "0.9999"}, {"radius": 0.9999}),
    "gibbs": ({"Weights": "99"}, {"numtaps": 99}),
    "zero-phase": ({"Zero phase": True}, {"zero_phase": True}),
    "order": ({"Order": "20"}, {"order": 20}),
    "mappings": ({"Mapping": "forward", "Cutoff": "1 Hz"}, {"mapping": "forward", "cutoff": 1}),
}
BY_KEY = {lesson.key: lesson for lesson in LESSONS}


@pytest.mark.parametrize("key", TASKS)
def test_doing_a_task_gives_the_design_that_it_describes(key):
    typed, settings = TASKS[key]
    app = opened(BY_KEY[key])
    for label, value in typed.items():
        app.set(label, value)
    expected = replace(Setup(BY_KEY[key]).stage, **settings)
    assert [stage.to_dict() for stage in app.state.design.stages] in (
        [expected.to_dict()],
        [{**expected.to_dict(), "half_width": 20}],  # two equal widths are kept as one
    )


def test_too_few_bits_make_the_headline_say_that_nothing_was_filtered():
    app = opened(BY_KEY["rounding"])
    app.set("Bits", "8")
    assert "A filter is unstable, so the data were not filtered." in app.text()


@pytest.mark.parametrize("key", ["box-responses", "radial-responses"])
@pytest.mark.parametrize("bands", [("lowpass", "highpass", "bandstop"), ("bandstop", "highpass", "lowpass")])
def test_going_through_the_four_bands_brings_the_first_back(key, bands):
    app = opened(BY_KEY[key])
    for band in (*bands, "bandpass"):
        app.set("Band", band)
        assert app.state.stage.band == band
    assert app.state.design == Setup(BY_KEY[key]).design


def test_keys_are_distinct_and_topics_stay_together():
    assert len({lesson.key for lesson in LESSONS}) == len(LESSONS)
    topics = [lesson.topic for lesson in LESSONS]
    assert topics == sorted(topics, key=topics.index)
