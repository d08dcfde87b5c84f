"""Lessons on recursive filters."""

from typing import Any

from ._form import Lesson, Settings, document

_TOPIC = "Recursive filters"
_ELLIPTIC = {
    "type": "elliptic",
    "band": "lowpass",
    "cutoff": 20,
    "order": 6,
    "ripple_db": 0.5,
    "attenuation_db": 60,
    "zero_phase": False,
}


def _butterworth(cutoff: float, **changes: Any) -> Settings:
    return {"type": "butterworth", "band": "lowpass", "cutoff": cutoff, "order": 4, "zero_phase": False, **changes}


RECURSIVE_LESSONS = (
    Lesson(
        "zero-phase",
        "Causal against zero-phase",
        _TOPIC,
        "A filter that runs live can only use the past, so its output is late: this one delays slow waves by 21 ms, "
        "and quicker ones by more, which also changes the shape of each beat. Running it forward and then backward "
        "(pinned) cancels the delay. That needs the whole record, and lets the output move before the beat arrives.",
        "Turn on “Zero phase”. The peaks line up, and the gain at the cutoff falls from 0.71 to 0.50, because the "
        "filter acts twice.",
        document(
            {"type": "heartbeat", "fs": 1000, "samples": 2000},
            _butterworth(20),
            "delay",
            pinned=[_butterworth(20, zero_phase=True)],
        ),
    ),
    Lesson(
        "order",
        "A higher order rings for longer",
        _TOPIC,
        "These Butterworth filters both cut at 25 Hz. At 30 Hz, order 4 (pinned) is 11 dB down and order 9 is 25 dB "
        "down. The sharper filter pays in time: its response to an impulse stays under 5 % of its peak only after 20 "
        "samples, against 9. Every sudden change in the data, and the start of the record, rings for that long.",
        "Raise “Order” to 20. The ringing now lasts 37 samples.",
        document(
            {"type": "impulse", "fs": 100, "samples": 200, "position": 0.25},
            _butterworth(25, order=9),
            "impulse",
            pinned=[_butterworth(25)],
        ),
    ),
    Lesson(
        "mappings",
        "Four ways from analog to digital",
        _TOPIC,
        "The analog filter has a gain of 0.707 at its 15 Hz cutoff. The bilinear transform (pinned) keeps that "
        "exactly, and reaches nil at Nyquist. Impulse invariance gives 0.706, but aliasing leaves 0.012 at Nyquist. "
        "The backward difference, shown here, pulls the poles inward and gives only 0.23. The forward difference "
        "pushes them out to radius 1.08, where the filter is unstable.",
        "Try each “Mapping”, then lower “Cutoff” to 1 Hz. Far below the sampling rate all four are stable, and their "
        "gains at the cutoff lie between 0.63 and 0.80.",
        document(
            {"type": "sweep", "fs": 100, "samples": 2000, "start": 0, "stop": 50},
            _butterworth(15, mapping="backward"),
            "poles",
            pinned=[_butterworth(15)],
        ),
    ),
    Lesson(
        "rounding",
        "Rounded coefficients",
        _TOPIC,
        "A small processor holds each coefficient in a few bits, so poles can only sit on a grid, and the grid is "
        "coarsest near zero frequency, where this filter needs them. As designed (pinned), its pass band varies by "
        "0.5 dB. With 12 bits it varies by 1.9 dB, and with the 10 bits shown here by 4.5 dB.",
        "Lower “Bits” to 8. A pole lands on the unit circle, and the filter is no longer stable.",
        document(
            {"type": "sweep", "fs": 1000, "samples": 20000, "start": 0, "stop": 30},
            _ELLIPTIC,
            "poles",
            precision=10,
            pinned=[_ELLIPTIC],
            pinned_settings={"precision": None},
        ),
    ),
)
