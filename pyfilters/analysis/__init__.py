"""Responses, measured figures, spectra, hum, and design from a tolerance scheme."""

from .._units import fitting_unit, spell_span
from ._effect import UNCHANGED, describe_effect, removal
from ._families import Candidate, compare_families
from ._findings import Findings
from ._frequencies import frequency_grid
from ._hum import MAINS, Hum, distinct_lines, find_hum, folded
from ._methods import ENDS, citations, passes_text, plain_method, rate_text
from ._repairs import Repairs, count_runs
from ._report import Report, build_report, summary_line
from ._roots import group_delay, poles_and_zeros
from ._spectra import decibels, spectrogram, spectrum, window_spectrum
from ._tolerance import Tolerance
from ._transients import impulse_response, step_response
from ._words import amounts, band_phrase, speaks_in_periods, spell_frequency

__all__ = [
    "ENDS",
    "MAINS",
    "UNCHANGED",
    "Candidate",
    "Findings",
    "Hum",
    "Repairs",
    "Report",
    "Tolerance",
    "amounts",
    "band_phrase",
    "build_report",
    "citations",
    "compare_families",
    "count_runs",
    "decibels",
    "describe_effect",
    "distinct_lines",
    "find_hum",
    "fitting_unit",
    "folded",
    "frequency_grid",
    "group_delay",
    "impulse_response",
    "passes_text",
    "plain_method",
    "poles_and_zeros",
    "rate_text",
    "removal",
    "speaks_in_periods",
    "spectrogram",
    "spectrum",
    "spell_frequency",
    "spell_span",
    "step_response",
    "summary_line",
    "window_spectrum",
]
