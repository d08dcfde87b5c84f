"""The signal as sound, sped up into hearing range if it is slow."""

import numpy as np

from .._arrays import Floats
from .._errors import FilterError
from .._units import SECONDS, format_number
from ..design import Design
from .state._defaults import band_and_cutoffs
from .state._filtered import filter_channel, shown_design, shown_values
from .state._state import State

_LOWEST_RATE, _HIGHEST_RATE = 8000.0, 96000.0  # samples a second that every browser can play
_PITCH = 440.0  # where the cutoff is put, in Hz
_PEAK = 0.7  # leaves room for the overshoot of the browser's resampling
_SAMPLES_PER_CYCLE = 20  # of what is put at that pitch, where there is no cutoff
_SHORTEST, _LONGEST = 2.0, 20.0  # seconds; a shorter sound is repeated, and a longer one cut
_FADE_SAMPLES = 200
_FADE_SHARE = 0.05  # of a sound too short for those


def play(state: State, which: str) -> None:
    series, design, channel = state.source.series, shown_design(state), state.display.channel
    rate = _playing_rate(state)
    before = series.to_regular(shown_values(state))[: int(rate * _LONGEST)]
    sounds = {"before": _centred(before)}
    try:
        sounds["after"] = _centred(_at_same_rate(state, design, before))
    except FilterError:
        if which == "after":
            raise
    # One scale for both, so that what the filter removes is heard to go.
    loudest = max(float(np.abs(sound).max()) for sound in sounds.values()) or 1.0
    repeats = int(np.ceil(rate * _SHORTEST / before.size))
    sound = np.tile(sounds[which] * _fade(before.size) * (_PEAK / loudest), repeats)
    state.ask_page("play", sound.astype("<f4").tobytes(), rate=rate)
    state.ask_page("toast", text=f"Playing {channel} {which} filtering, {_spoken_pace(rate, design)}.")


def _at_same_rate(state: State, design: Design, values: Floats) -> Floats:
    """The result at the data's own rate, even if the design changes it, so that both play at one speed."""
    if not any(stage.changes_axis or stage.tied_to_record for stage in design.stages):
        return design.apply(values)
    series = state.source.series
    result = filter_channel(design, series, state.display.channel)
    assert result.values is not None
    times = series.time[0] + np.arange(values.size) / design.fs
    return np.interp(times, (result.resampled or series).time, result.values, left=np.nan, right=np.nan)


def _spoken_pace(rate: float, design: Design) -> str:
    if design.unit not in SECONDS:
        return f"at {rate:,.0f} samples a second"
    speed = rate / design.fs * SECONDS[design.unit]
    if speed == 1:
        return "in real time"
    return f"at {format_number(speed, 2)} times its speed"


def _playing_rate(state: State) -> float:
    """The data's own rate if that is audible, and otherwise the one that brings the cutoff to ``_PITCH``."""
    design = state.series_design
    if design.unit == "s" and _LOWEST_RATE <= design.fs <= _HIGHEST_RATE:
        return design.fs
    heard = design.fs / _SAMPLES_PER_CYCLE
    if state.stage is not None:
        _, cutoffs = band_and_cutoffs(state.stage, design)
        if cutoffs and cutoffs[0]:
            heard = cutoffs[0]
    return float(np.clip(_PITCH * design.fs / heard, _LOWEST_RATE, _HIGHEST_RATE))


def _centred(values: Floats) -> Floats:
    present = np.isfinite(values)
    if not present.any():
        return np.zeros(values.size)
    return np.where(present, values - values[present].mean(), 0.0)


def _fade(size: int) -> Floats:
    """Soft ends, so that starting and repeating do not click."""
    distance = np.minimum(np.arange(size), np.arange(size)[::-1]) + 1
    return np.minimum(distance / min(_FADE_SAMPLES, _FADE_SHARE * size + 1), 1.0)
