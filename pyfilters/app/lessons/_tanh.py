"""Lessons on Başokur's tanh filters (1998, 2011), for series and grids."""

from ._form import Lesson, Settings, document, tones

_SERIES, _GRIDS = "Tanh filters", "Two dimensions"
_RINGS = {"type": "rings", "frequency_1": 5, "frequency_2": 17, "decay": 1, "size": 201, "spacing": 0.01}


def _tanh(band: str, cutoff: float | list[float], half_width: float | list[float]) -> Settings:
    return {"type": "tanh", "band": band, "cutoff": cutoff, "half_width": half_width}


def _box(band: str, cutoff: float | list[float], half_width: float | list[float]) -> Settings:
    along_x = {"cutoff_x": cutoff, "half_width_x": half_width}
    return {"type": "tanh_box", "band": band, **along_x, "cutoff_y": cutoff, "half_width_y": half_width}


TANH_LESSONS = (
    Lesson(
        "half-width",
        "A sharp edge needs a long filter",
        _SERIES,
        "Both of these low-pass filters cut at 50 Hz, as in figure 1 of Başokur (2011). With a half-width of 10 Hz the "
        "filter has 177 weights, and keeps 0.98 of the 40 Hz tone and 0.02 of the 60 Hz one. The pinned filter's edge "
        "is 4 times as sharp, and it needs 713 weights. A longer filter also spoils more of each end of the record.",
        "Set “Half-width” to 30 Hz. “Details” now gives 63 weights, but 0.21 of the upper tone now gets through.",
        document(
            tones(500, 1000, {40: 1, 60: 1}), _tanh("lowpass", 50, 10), "weights", pinned=[_tanh("lowpass", 50, 2.5)]
        ),
    ),
    Lesson(
        "band-pass",
        "A band-pass is one low-pass less another",
        _SERIES,
        "Take the pinned low-pass at 80 Hz and subtract one at 20 Hz: what is left is the band between them (Başokur "
        "2011, figure 2). Each edge keeps the half-width of the low-pass that made it, here 5 Hz below and 20 Hz "
        "above. The sweep climbs through the band, so the output's outline is the response itself: abrupt, then "
        "gradual.",
        "Make the lower “Half-width” 20 Hz as well. The outline evens out, and in “Details” 361 weights fall to 91.",
        document(
            {"type": "sweep", "fs": 500, "samples": 4000, "start": 0, "stop": 120},
            _tanh("bandpass", [20, 80], [5, 20]),
            "magnitude",
            pinned=[_tanh("lowpass", 80, 20)],
        ),
    ),
    Lesson(
        "high-pass",
        "A high-pass is the data less its low-pass",
        _SERIES,
        "The gains of this high-pass and of the pinned low-pass add up to 1 at every frequency, and meet at 0.5 at "
        "the 20 Hz cutoff (Başokur 2011, figure 3). Their weights likewise add up to a single spike: the centre "
        "weights are 0.6 and 0.4, and all the others are equal and opposite. The high-pass weights sum to 0, so no "
        "offset survives.",
        "Switch “Band” to low-pass. The slow 2 Hz tone that was being removed is now all that is kept.",
        document(tones(100, 400, {2: 2, 35: 1}), _tanh("highpass", 20, 5), "weights", pinned=[_tanh("lowpass", 20, 5)]),
    ),
    Lesson(
        "smoothness",
        "The smoothness of the first paper",
        _SERIES,
        "Başokur (1998) set the edge by a smoothness, a number without units. It is the same filter: the half-width is "
        "the smoothness times the cutoff times 4/π. At this 20 Hz cutoff, the paper's series 0.01, 0.05, 0.3 and 0.5 "
        "takes 2785, 557, 95 and 57 weights. The third is shown and the second is pinned. Smoothing shortens the "
        "ringing after a step far more than it lowers the first overshoot, which only goes from 8.6 % to 7.2 %.",
        "Set “Half-width” to 12.7 Hz, the last of the series. The overshoot is still 5.2 %.",
        document(
            {"type": "step", "fs": 200, "samples": 800},
            _tanh("lowpass", 20, 7.6394),
            "step",
            pinned=[_tanh("lowpass", 20, 1.2732)],
        ),
    ),
    Lesson(
        "box-responses",
        "Four bands in a box",
        _GRIDS,
        "A box filter is a filter along x times a filter along y. This band-pass is the box at 35 cycles per unit less "
        "the box at 13 (Başokur 2011, figure 5, left). A box reaches 1.41 times as far into its corners, so it treats "
        "directions differently: a wave of 17 cycles per unit keeps 1.00 of its height along an axis and 0.23 along a "
        "diagonal. The rings show it by fading in four places.",
        "Choose each “Band” in turn to see all four responses: a square, a frame, and the complement of each.",
        document(_RINGS, _box("bandpass", [13, 35], [2, 3]), "response"),
    ),
    Lesson(
        "radial-responses",
        "Four bands in a circle",
        _GRIDS,
        "A radial filter looks only at the wavelength, whatever the direction (Başokur 2011, figure 5, right). With "
        "edges at 13 and 35 cycles per unit, it keeps 1.00 of the rings at 17 along an axis and 1.00 along a diagonal, "
        "and removes those at 5. That is why it is the usual choice for gravity and magnetic maps.",
        "Choose each “Band” in turn to see all four responses: a disc, a ring, and the complement of each.",
        document(
            _RINGS,
            {"type": "tanh_radial", "band": "bandpass", "cutoff": [13, 35], "half_width": [2, 3]},
            "response",
        ),
    ),
    Lesson(
        "crossed-waves",
        "Separating two crossed waves",
        _GRIDS,
        "This surface has a wave of 5 cycles per unit along x and one of 15 along y, fading from the centre (Başokur "
        "2011, figure 7). A box low-pass at 7 removes the short wave, which reappears in the residual. The long wave "
        "lies just one half-width inside the cutoff, so it is kept at a gain of 0.982, and not quite whole.",
        "Set “Rotation” to 45 degrees. The long wave now lies deeper inside the box, and its gain rises to 0.998.",
        document(
            {"type": "crossed", "frequency_1": 5, "frequency_2": 15, "decay": 1, "size": 201, "spacing": 0.01},
            _box("lowpass", 7, 2),
            "spectrum2d",
        ),
    ),
)
