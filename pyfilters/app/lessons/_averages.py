"""Lessons on weighted averages, windows, and what filtering does to noise."""

from ._form import Lesson, Settings, document, tones

_TOPIC = "Averages and windows"


def _sinc(window: str) -> Settings:
    return {
        "type": "windowed_sinc",
        "band": "lowpass",
        "cutoff": 25,
        "numtaps": 19,
        "window": window,
        "normalize": False,
    }


AVERAGE_LESSONS = (
    Lesson(
        "gibbs",
        "Gibbs ripple, and Lanczos's cure",
        _TOPIC,
        "The ideal low-pass needs endless weights. Cut off at 19, its gain overshoots by 9 % beside the cutoff and "
        "ripples on both sides. Lanczos's window (pinned) fades the weights out instead. That lowers the overshoot to "
        "1.3 %, at the price of an edge that is 2 times as wide.",
        "Raise “Weights” to 49, then 99. The ripples crowd towards the cutoff, but the tallest stays at 9 %.",
        document(
            {"type": "sweep", "fs": 100, "samples": 2000, "start": 0, "stop": 50},
            _sinc("rectangular"),
            "magnitude",
            pinned=[_sinc("lanczos")],
        ),
    ),
    Lesson(
        "running-mean",
        "Why the running mean is a poor filter",
        _TOPIC,
        "A mean over 12 months does one thing perfectly: it removes the annual cycle and its harmonics. Between those "
        "nulls it leaks, and with the wrong sign. This record has a cycle of 0.7 years, which comes out at a gain of "
        "−0.21, so that its peaks become troughs. The pinned Gaussian has the same cutoff and leaves 0.02 of that "
        "cycle, the right way up, but also 0.15 of the annual one.",
        "Set “Annual cycle” to 0, and compare the peaks before and after.",
        document(
            {"type": "seasons", "fs": 12, "samples": 180, "period": 0.7, "trend": 0.1, "noise": 0},
            {"type": "running_mean", "length": 12},
            "magnitude",
            pinned=[{"type": "gaussian", "band": "lowpass", "cutoff": 0.6}],
        ),
    ),
    Lesson(
        "leakage",
        "Windows and leakage",
        _TOPIC,
        "There are two tones here: a strong one at 50.25 Hz, and one 54 dB weaker at 58 Hz. The record ends in "
        "mid-cycle, so the strong tone leaks across the spectrum and buries the other. A window fades the ends. The "
        "highest side lobe is 13 dB down with none, 31 dB with Hann's and 58 dB with Blackman's, while the main lobe "
        "grows 2 and 3 times as wide. A window does the same for a filter's weights.",
        "Set the spectrum's “Taper” to Hann, and the weak tone appears. Then try each “Window” on the filter.",
        document(
            tones(500, 1000, {50.25: 1, 58: 0.002}),
            {"type": "windowed_sinc", "band": "lowpass", "cutoff": 100, "numtaps": 101, "window": "rectangular"},
            "window",
            scale="db",
            spectrum_window="rectangular",
        ),
    ),
    Lesson(
        "filtered-noise",
        "Band-passed noise looks periodic",
        _TOPIC,
        "The input is white noise, with no rhythm at all. Keep only 4.5 to 5.5 Hz and it becomes a convincing "
        "oscillation: its correlation with itself one period later rises from 0.02 to 0.94. The rhythm is the "
        "filter's own, and holds just 2 % of the variance. Before believing a cycle, look for a peak in the spectrum "
        "of the data as it came.",
        "Move the two values of “Cutoff” to any other narrow band. The noise obliges with whatever period you ask for.",
        document(
            {"type": "noise", "fs": 100, "samples": 2000, "seed": 1},
            {"type": "tanh", "band": "bandpass", "cutoff": [4.5, 5.5], "half_width": 0.25},
            "spectrogram",
        ),
    ),
)
