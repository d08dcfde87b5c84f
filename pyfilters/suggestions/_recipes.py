"""The standard chains of several fields, each with its source."""

import contextlib
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from .._errors import FilterError
from .._units import SECONDS
from ..data import Series
from ..design import Design
from ..stages import Butterworth, Detrend, Envelope, Integral, RunningMean, Scale, SeriesStage
from ._record import as_series
from ._suggestion import Suggestion

_HOUR, _DAY, _YEAR = SECONDS["hour"], SECONDS["day"], SECONDS["year"]
_HIGHEST_EDGE = 0.45  # of the sampling rate; the instrument's own filter has taken what lies above
_CM_PER_S2_IN_G = 980.665
_RATE_DOUBT = 0.01  # a rate worked out from time stamps is seldom exact


@dataclass(frozen=True)
class Recipe:
    """``stages`` makes the chain, with frequencies in Hz, for a sampling rate in Hz.

    ``words`` is a pattern for the channels' names and units in data of its field.
    """

    title: str
    settings: str
    source: str
    rates: tuple[float, float]  # Hz: the least and the most at which such data are recorded
    shortest: float  # s
    stages: Callable[[float], list[SeriesStage]]
    words: str

    def fits(self, series: Series) -> bool:
        """Whether the series has the rate and the length that this chain needs."""
        if series.fs is None or series.unit not in SECONDS:
            return False
        hertz = series.fs / SECONDS[series.unit]
        slowest, fastest = self.rates
        in_range = slowest * (1 - _RATE_DOUBT) <= hertz <= fastest * (1 + _RATE_DOUBT)
        return in_range and series.time.size / hertz >= self.shortest

    def suits(self, series: Series) -> bool:
        """Whether the channels' names or units speak of this field."""
        labels = " ".join(f"{name} ({series.channel_units.get(name, '')})" for name in islice(series.channels, 100))
        return bool(re.search(self.words, labels.replace("_", " "), re.IGNORECASE))

    def suggestion(self, series: Series) -> Suggestion:
        """The chain as a design for a series that it fits."""
        assert series.fs is not None and series.unit is not None
        seconds = SECONDS[series.unit]
        stages = [stage.rescaled(seconds) for stage in self.stages(series.fs / seconds)]
        in_g = tuple(name for name in series.channels if series.channel_units.get(name) == "g")
        if in_g and any(isinstance(stage, Integral) for stage in stages):  # nobody gives a velocity in g·s
            scale = Scale(_CM_PER_S2_IN_G, unit="cm/s²", channels=None if len(in_g) == len(series.channels) else in_g)
            stages.insert(0, scale)
        return Suggestion(self.title, f"{self.settings} After {self.source}.", Design(stages, series.fs, series.unit))


def _band(low: float, high: float, order: int, hertz: float) -> list[SeriesStage]:
    """A zero-phase Butterworth band that is 3 dB down at its edges. An edge beyond the rate's reach is left out."""
    if high > _HIGHEST_EDGE * hertz:
        return [Butterworth("highpass", low, order, compensate=True)]
    return [Butterworth("bandpass", (low, high), order, compensate=True)]


def _emg_envelope(hertz: float) -> list[SeriesStage]:
    return [*_band(20, 450, 2, hertz), Envelope("rectify"), *_gait(hertz)]


def _gait(hertz: float) -> list[SeriesStage]:
    return [Butterworth("lowpass", 6, 2, compensate=True)]


def _strong_motion(hertz: float) -> list[SeriesStage]:
    return [Detrend(1), Butterworth("highpass", 0.1, 4)]


def _ground_velocity(hertz: float) -> list[SeriesStage]:
    """Integrating comes before the high-pass, which then also takes out the constant that nobody knows."""
    baseline, high_pass = _strong_motion(hertz)
    return [baseline, Integral(), high_pass]


def _running_means(spans: tuple[float, ...], hertz: float) -> list[SeriesStage]:
    return [RunningMean(round(span * hertz)) for span in spans]


def _eeg(name: str, low: float, high: float) -> Recipe:
    return Recipe(
        f"EEG {name} band",
        f"Keeps {low:g} to {high:g} Hz.",
        "Kane et al. (2017), Clinical Neurophysiology Practice 2, 170",
        rates=(max(100, high / _HIGHEST_EDGE), 20_000),
        shortest=max(2, 5 / low),
        stages=partial(_band, low, high, 4),
        words=r"eeg|\b(fp[12z]|[fcpo]z)\b|\([uµμ]v\)",
    )


_ECG = r"e[ck]g|heart|\b(mlii|av[rlf])\b"
_QUAKE = r"quake|seism|\bhn[enz]\b|\bgal\b|\((g|cm/s\S+)\)"
_WINTER = "Winter (2009), Biomechanics and Motor Control of Human Movement"
_BOORE = "Boore and Bommer (2005), Soil Dynamics and Earthquake Engineering 25, 93"

RECIPES = (
    Recipe(
        "ECG, monitoring",
        "Keeps 0.67 to 40 Hz, for the rhythm.",
        "IEC 60601-2-27",
        rates=(100, 20_000),
        shortest=5,
        stages=partial(_band, 0.67, 40, 4),
        words=_ECG,
    ),
    Recipe(
        "ECG, diagnostic",
        "Keeps 0.05 to 150 Hz, for the shape of each beat.",
        "Kligfield et al. (2007), Circulation 115, 1306",
        rates=(350, 20_000),
        shortest=10,
        stages=partial(_band, 0.05, 150, 2),
        words=_ECG,
    ),
    _eeg("delta", 0.5, 4),
    _eeg("theta", 4, 8),
    _eeg("alpha", 8, 13),
    _eeg("beta", 14, 30),
    _eeg("gamma", 30, 80),
    Recipe(
        "EMG envelope",
        "Keeps 20 to 450 Hz, rectifies, and smooths at 6 Hz.",
        f"De Luca et al. (2010), Journal of Biomechanics 43, 1573, and {_WINTER}",
        rates=(500, 20_000),
        shortest=1,
        stages=_emg_envelope,
        words=r"emg|muscle",
    ),
    Recipe(
        "Gait markers",
        "A second-order Butterworth low-pass at 6 Hz, forward and backward.",
        _WINTER,
        rates=(24, 1000),
        shortest=1,
        stages=_gait,
        words=r"gait|marker|knee|ankle|\b(hip|heel|toe)\b|\b[xyz]\b.{0,8}\([cm]?m\)",
    ),
    Recipe(
        "Strong motion",
        "Removes the baseline and what is below 0.1 Hz. Move that corner to where the record's noise ends.",
        _BOORE,
        rates=(50, 1000),
        shortest=20,
        stages=_strong_motion,
        words=_QUAKE,
    ),
    Recipe(
        "Strong motion, to velocity",
        "Removes the baseline, integrates, and removes what is below 0.1 Hz.",
        _BOORE,
        rates=(50, 1000),
        shortest=20,
        stages=_ground_velocity,
        words=_QUAKE,
    ),
    Recipe(
        "Remove tides",
        "Running means of 24, 24 and 25 hours.",
        "Godin (1972), The Analysis of Tides",
        rates=(1 / _HOUR, 1),
        shortest=7 * _DAY,
        stages=partial(_running_means, (24 * _HOUR, 24 * _HOUR, 25 * _HOUR)),
        words=r"tid(e|al)|level|depth|current|stage",
    ),
    Recipe(
        "Remove seasons",
        "A centred running mean of one year.",
        "Hyndman and Athanasopoulos (2021), Forecasting: Principles and Practice",
        rates=(4 / _YEAR, 6 / _HOUR),
        shortest=3 * _YEAR,
        stages=partial(_running_means, (_YEAR,)),
        words=r".",  # any record of years
    ),
    Recipe(
        "ENSO band",
        "Keeps periods of 2 to 7 years.",
        "Torrence and Webster (1999), Journal of Climate 12, 2679",
        rates=(4 / _YEAR, 1 / _DAY),
        shortest=25 * _YEAR,
        stages=partial(_band, 1 / (7 * _YEAR), 1 / (2 * _YEAR), 4),
        words=r"enso|ni[nñ]o|\bsoi\b|sst|anomal",
    ),
)


def recipes(series: Any) -> list[Suggestion]:
    """List the fields' standard chains that a record's rate and length allow.

    The chains are for ECG, the EEG bands, the EMG envelope, gait markers, strong motion, removing tides or seasons,
    and the ENSO band. Those of the field that the channels' names or units speak of come first.

    Parameters
    ----------
    series : Series, or a pandas or xarray object
        A record along time, with a sampling rate.

    Returns
    -------
    list of Suggestion
        Each reason gives the settings and their source. Each design is an ordinary one.

    Examples
    --------
    >>> import pyfilters as pf
    >>> from pyfilters import signals
    >>> [recipe.title for recipe in pf.recipes(signals.Seasons().generate())]
    ['Remove seasons', 'ENSO band']
    """
    series = as_series(series)
    offered = []
    for recipe in sorted(RECIPES, key=lambda recipe: not recipe.suits(series)):
        with contextlib.suppress(FilterError):  # too many weights at this rate
            if recipe.fits(series):
                offered.append(recipe.suggestion(series))
    return offered
