"""The signal as sound, sped up into hearing range if it is slow."""

import numpy as np

from ..._arrays import Floats
from ..._errors import FilterError
from ..._units import SECONDS, format_number
from ._defaults import band_and_cutoffs
from ._filtered import shown_values
from ._state import State

_RATES = (8000.0, 96000.0)  # samples a second that every browser can play
_PITCH = 440.0  # where the cutoff is put, in Hz
_PEAK = 0.7  # leaves room for the overshoot of the browser's resampling
_SECONDS = (2.0, 20.0)


def play(state: State, which: str) -> None:
    series, design, channel = state.source.series, state.series_design, state.display.channel
    cutoffs = band_and_cutoffs(state.stage, design)[1] if state.stage else ()
    if design.unit == "s" and _RATES[0] <= design.fs <= _RATES[1]:
        rate = design.fs
    else:
        rate = float(np.clip(_PITCH * design.fs / (cutoffs[0] if cutoffs and cutoffs[0] else design.fs / 20), *_RATES))
    before = series.to_regular(shown_values(state))[: int(rate * _SECONDS[1])]
    sounds = {"before": _centred(before)}
    try:
        sounds["after"] = _centred(design.apply(before))
    except FilterError:
        if which == "after":
            raise
    # One scale for both, so that what the filter removes is heard to go.
    loudest = max(float(np.abs(sound).max()) for sound in sounds.values()) or 1.0
    sound = np.tile(sounds[which] * _fade(before.size), int(np.ceil(rate * _SECONDS[0] / before.size))) * (
        _PEAK / loudest
    )
    state.ask_page("play", sound.astype("<f4").tobytes(), rate=rate)
    speed = rate / design.fs * SECONDS[design.unit] if design.unit in SECONDS else None
    pace = (
        f"at {rate:,.0f} samples a second"
        if speed is None
        else "in real time"
        if speed == 1
        else f"at {format_number(speed, 2)} times its speed"
    )
    state.ask_page("toast", text=f"Playing {channel} {which} filtering, {pace}.")


def _centred(values: Floats) -> Floats:
    present = np.isfinite(values)
    return np.where(present, values - values[present].mean(), 0.0) if present.any() else np.zeros(values.size)


def _fade(size: int) -> Floats:
    """Soft ends, so that starting and repeating do not click."""
    distance = np.minimum(np.arange(size), np.arange(size)[::-1]) + 1
    return np.minimum(distance / min(200, size / 20 + 1), 1.0)
