"""What is suggested for each channel. It is worked out once, and kept for as long as its data are."""

from dataclasses import dataclass
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from ...data import Series
from ...stages import SeriesStage

if TYPE_CHECKING:
    from ...suggestions import Suggestion

_PURPOSES = ("smooth", "detrend", "band", "hum", "despike")


@dataclass(frozen=True)
class Advice:
    """What the data of one channel suggest."""

    suggestions: list["Suggestion"]  # the first is the cleaning, even if it has nothing to do
    starts: dict[str, SeriesStage]  # the stage with which to start each purpose


_known: WeakKeyDictionary[Series, dict[str, Advice]] = WeakKeyDictionary()


def advice_for(series: Series, channel: str) -> Advice:
    """Empty for a channel that is constant or too short to tell anything."""
    channels = _known.setdefault(series, {})
    if channel not in channels:
        channels[channel] = _worked_out(series, channel)
    return channels[channel]


def remember_advice(series: Series, channel: str, advice: Advice) -> None:
    """Take ``advice`` as known. The opening signal's is worked out when the site is built."""
    _known.setdefault(series, {})[channel] = advice


def has_advice(series: Series, channel: str) -> bool:
    """Whether ``advice_for`` will answer at once."""
    return channel in _known.get(series, {})


def _worked_out(series: Series, channel: str) -> Advice:
    from ...suggestions import examine, starting_stage, suggestions_from  # the opening plots do not need it

    findings = examine(series, channel)
    if findings is None:
        return Advice([], {})
    starts = {}
    for purpose in _PURPOSES:
        stage = starting_stage(findings, purpose)
        if stage is not None:
            starts[purpose] = stage
    return Advice(suggestions_from(findings), starts)
