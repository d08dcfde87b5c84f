"""Responses, measured figures, spectra, hum, and design from a tolerance scheme."""

from ._families import Candidate, compare_families
from ._frequencies import frequency_grid
from ._hum import Hum, find_hum
from ._report import Report
from ._roots import group_delay, poles_and_zeros
from ._spectra import spectrogram, spectrum, window_spectrum
from ._tolerance import Tolerance
from ._transients import impulse_response, step_response

__all__ = [
    "Candidate",
    "Hum",
    "Report",
    "Tolerance",
    "compare_families",
    "find_hum",
    "frequency_grid",
    "group_delay",
    "impulse_response",
    "poles_and_zeros",
    "spectrogram",
    "spectrum",
    "step_response",
    "window_spectrum",
]
