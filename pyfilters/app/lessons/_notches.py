"""Lessons on the sech notch of Pekşen and Sevim (2016), and on the pole-zero notch."""

from typing import Any

from ._form import Lesson, Settings, document, tones

_TOPIC = "Notches"
_TWO_TONES = tones(100, 1001, {0.5: 1.5, 5: 2.5})
_THREE_TONES = tones(100, 1001, {2.5: 2.5, 5: 1.5, 15: 1})


def _paper_notch(*frequencies: float, **changes: Any) -> Settings:
    """The paper's c = 6.7 and 101 weights, with its weights as printed (but for their overall scale)."""
    settings = {"frequencies": list(frequencies), "width": 1.78805, "numtaps": 101, "normalize": False}
    return {"type": "sech_notch", **settings, **changes}


def _pole_zero(radius: float) -> Settings:
    return {"type": "pole_zero_notch", "frequencies": [60], "radius": radius, "zero_phase": False}


NOTCH_LESSONS = (
    Lesson(
        "notch",
        "Removing one tone",
        _TOPIC,
        "This is the first example of Pekşen and Sevim (2016): tones at 0.5 and 5 Hz, and a sech notch of 101 weights "
        "on the second. The formula's gain at the notch is nil, but its weights go on for ever. Cut to this length "
        "they let 4.2 % of the tone through, which shows as a small ripple on the slow wave.",
        "Turn on “Exact zeros”. The notch is deepened just enough to make up for the cut, and the ripple is gone.",
        document(_TWO_TONES, _paper_notch(5), "magnitude", scale="db"),
    ),
    Lesson(
        "cascaded-notch",
        "Several notches in one filter",
        _TOPIC,
        "Each further notch adds a cosine to the weights, and no length: these 101 weights remove both 5 and 15 Hz "
        "(the second example of Pekşen and Sevim 2016). The notch has wide skirts, though, and the 2.5 Hz tone that "
        "should stay loses 6 % of its height. Where skirts overlap, the printed formula subtracts too much.",
        "Turn off “Exact zeros” and set “Frequencies” to 5, 6 Hz. The gain at the first is now −0.41: the tone "
        "comes back upside down.",
        document(_THREE_TONES, _paper_notch(5, 15, normalize=True), "magnitude"),
    ),
    Lesson(
        "notch-or-band-stop",
        "A notch against a band-stop",
        _TOPIC,
        "Pekşen and Sevim (2016) compare their notch with a band-stop from 4.9 to 5.1 Hz, pinned here. With 101 "
        "weights each, the notch leaves 4 % of the 5 Hz tone and the band-stop 80 %. But the contest is uneven: the "
        "notch is 9 times as wide, and no filter this short can resolve so narrow a band. A band-stop from 4.5 to 5.5 "
        "Hz leaves 11 %, and costs the 2.5 Hz tone the same 6 % as the notch does.",
        "Set the notch's “Width” to 0.2 Hz, that of the band-stop. It then leaves 76 %, and is hardly any better.",
        document(
            _THREE_TONES,
            _paper_notch(5),
            "magnitude",
            pinned=[{"type": "tanh", "band": "bandstop", "cutoff": [4.9, 5.1], "half_width": 0, "numtaps": 101}],
        ),
    ),
    Lesson(
        "notch-windows",
        "Windows on a notch",
        _TOPIC,
        "The sech weights already taper, and a window tapers them again, which makes the notch shallower. Without one "
        "(pinned), 4 % of the 5 Hz tone is left. A Tukey window leaves 11 %, Bartlett 33 %, Kaiser (shape 8.6) 36 % "
        "and Parzen 40 %. So Tukey does least harm, as Pekşen and Sevim (2016) found. Their good result for Kaiser "
        "needs a shape so small that it barely tapers, and no window beats having none.",
        "Try each “Window”, then turn on “Exact zeros”. Every notch now reaches nil, and the windows differ in width.",
        document(_TWO_TONES, _paper_notch(5, window=["tukey", 0.5]), "magnitude", pinned=[_paper_notch(5)]),
    ),
    Lesson(
        "pole-radius",
        "How close to put the poles",
        _TOPIC,
        "Two zeros on the unit circle remove 60 Hz, but alone (pinned) they also cut the 50 Hz tone to 0.26. Poles "
        "just inside them undo that everywhere except close by. At radius 0.95 the notch is 4.1 Hz wide between its "
        "half-power points and the start of the record affects 124 samples; at 0.99, 0.8 Hz and 631 samples.",
        "Set “Pole radius” to 0.9999. The notch is only 0.008 Hz wide, yet as deep as ever: a coarse plot would miss "
        "it.",
        document(tones(250, 1000, {50: 1, 60: 1}), _pole_zero(0.95), "poles", pinned=[_pole_zero(0)], scale="db"),
    ),
)
