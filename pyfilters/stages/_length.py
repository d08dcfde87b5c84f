"""The number of weights: declared, checked, and chosen when the user leaves it open."""

import math
from collections.abc import Callable

import numpy as np

from .._arrays import Floats
from .._errors import DesignError
from .._limits import MAX_WEIGHTS
from ..settings import Parameter, Window, setting, window_weights
from ._transforms import fast_length

_TOLERANCE = 0.998e-4  # between the responses of the cut and the uncut weights: 1e-4, less the error of measuring it
_CLEARLY_FAILING = 1.02e-4  # no finer measurement could bring this within the tolerance
_LONGEST_SCANNED = 200  # the error does not fall quite steadily, so up to this half-length shorter ones are tried too
_LONGEST_SEARCHED = 20_000  # half-lengths beyond this use a bound on the error, which adds a few per cent
# Weights that fall off exponentially, measured in e-foldings.
_FEWEST_FOLDINGS = 6  # no filter is within the tolerance sooner
_USUAL_FOLDINGS = 8
_UNCUT_FOLDINGS = 18  # what lies beyond is lost beside the tolerance
_MOST_GUESSES = 8  # after which the search halves its bracket instead
_NEAR_PEAK = 0.85  # of the largest error on the grid: a lower ripple cannot peak above it between the grid's points
LONGEST_SUGGESTED = 100_001  # weights
_TOO_NARROW = "Widen it, state the number of weights, or use a recursive filter."
EVEN_IS_LATE = "An even number delays by half a sample."
_STATED = f"More give a sharper response. {EVEN_IS_LATE}"

WINDOW = setting("Window", "window", "Tapers the weights: less ripple, a wider transition.")
OPTIONAL_WINDOW = setting("Window", "window", "Tapers the weights, which helps if they are cut short.", advanced=True)


def length_setting(help: str = _STATED, *, maximum: int = MAX_WEIGHTS, **options: bool) -> dict[str, Parameter]:
    return setting("Weights", "integer", help, minimum=3, maximum=maximum, **options)


def automatic_length_setting(parity: str) -> dict[str, Parameter]:
    help = f"Left empty, the fewest whose response is within 0.0001 of the exact one. {parity}"
    return length_setting(help, optional=True, advanced=True)


def require_odd(length: int | None, reason: str, parameter: str = "numtaps") -> None:
    if length is not None and length % 2 == 0:
        raise DesignError(f"{reason} Use an odd number: {length - 1} or {length + 1}.", parameter=parameter)


def require_odd_to_pass_nyquist(length: int | None, band: str) -> None:
    """Symmetric weights of even length cancel in pairs on the alternating signal."""
    if band in ("highpass", "bandstop"):
        require_odd(length, "An even number of weights removes the Nyquist frequency, which this filter must pass.")


def odd_length(wanted: float, maximum: int = MAX_WEIGHTS) -> int:
    """The odd number nearest ``wanted``, from 3 to ``maximum``."""
    return min(max(int(wanted // 2) * 2 + 1, 3), maximum)


def half_window(window: Window, length: int) -> Floats:
    """The right half of a window, with its centre if ``length`` is odd."""
    return window_weights(window, length)[length // 2 :]


def too_long(half_length: float, parameter: str, remedy: str) -> DesignError:
    return DesignError(
        f"This filter needs about {float(f'{2 * half_length + 1:.3g}'):,.0f} weights, and the limit is "
        f"{MAX_WEIGHTS:,}. {remedy}",
        parameter=parameter,
    )


def uncut_half_length(decay: float, parameter: str) -> int:
    """How many weights beside the centre stand for all of them, if they fall off as exp(−decay · n)."""
    if _FEWEST_FOLDINGS / decay > MAX_WEIGHTS // 2:
        raise too_long(_USUAL_FOLDINGS / decay, parameter, _TOO_NARROW)
    return math.ceil(_UNCUT_FOLDINGS / decay) + 4


def shortest_half_length(build: Callable[[int], Floats], decay: float, parameter: str) -> int:
    """The fewest weights beside the centre that bring the response within _TOLERANCE of the uncut filter's.

    ``build(n)`` gives the centre and right half of the weights cut at n, and they fall off as exp(−decay · n).
    """
    longest = uncut_half_length(decay, parameter)
    uncut = build(longest)
    failing, passing = 0, longest
    guess, slope = math.ceil(_USUAL_FOLDINGS / decay), decay
    tried: list[tuple[int, float]] = []
    while passing - failing > _close_enough(passing):
        guess = min(max(guess, failing + 1), passing - 1)
        excess = math.log(max(_largest_error(build(guess), uncut), 1e-300) / _TOLERANCE)
        if excess <= 0:
            passing = guess
        else:
            failing = guess
        # The error's logarithm falls almost in a straight line, which points to the answer. Halving is the safety net.
        if tried:
            slope = max((tried[-1][1] - excess) / (guess - tried[-1][0]), decay / 4)
        tried.append((guess, excess))
        guess = math.ceil(guess + excess / slope)
        if len(tried) >= _MOST_GUESSES:
            guess = (failing + passing) // 2
    if passing <= _LONGEST_SCANNED:
        shorter = range(max(passing - math.ceil(1 / decay) - 2, 1), failing)
        return _first_passing([build(half_length) for half_length in shorter], uncut) or passing
    if passing > MAX_WEIGHTS // 2:
        raise too_long(passing, parameter, _TOO_NARROW)
    return passing


def _close_enough(half_length: int) -> int:
    """How near the search must come to the very shortest. For a long filter, half a per cent will do."""
    if half_length <= _LONGEST_SEARCHED:
        return 1
    return half_length // 200


def _first_passing(cuts: list[Floats], uncut: Floats) -> int | None:
    """The half-length of the first that is within the tolerance. One coarse look at them all rules out most."""
    if not cuts:
        return None
    differences = np.array([_difference(cut, uncut) for cut in cuts])
    coarse = np.abs(np.fft.rfft(differences, fast_length(2 * len(uncut))).real).max(axis=1)
    for cut, error in zip(cuts, coarse.tolist(), strict=True):
        if error < _CLEARLY_FAILING and _largest_error(cut, uncut) <= _TOLERANCE:
            return len(cut) - 1
    return None


def _difference(cut: Floats, uncut: Floats) -> Floats:
    """The cosine coefficients of the difference between the responses of two halves of symmetric weights."""
    difference = 2 * uncut
    difference[: len(cut)] -= 2 * cut
    difference[0] /= 2
    return difference


def _largest_error(cut: Floats, uncut: Floats) -> float:
    """The largest difference between the responses of two sets of symmetric weights, given by halves."""
    difference = _difference(cut, uncut)
    if len(cut) > _LONGEST_SEARCHED:
        return float(np.abs(difference).sum())
    errors = np.fft.rfft(difference, fast_length(max(8 * len(cut), len(uncut), 512))).real
    sizes = np.abs(errors)
    coarse = float(sizes.max())
    near = np.flatnonzero(sizes[1:-1] > _NEAR_PEAK * coarse)
    left, middle, right = errors[near], errors[near + 1], errors[near + 2]
    # A ripple peaks between grid points, at the amplitude of the cosine through the nearest three.
    curved = (np.abs(middle) > np.abs(left)) & (np.abs(middle) > np.abs(right))
    left, middle, right = left[curved], middle[curved], right[curved]
    peaks = middle**2 * (1 + (right - left) ** 2 / (4 * middle**2 - (left + right) ** 2 + 1e-300))
    return max(coarse, math.sqrt(peaks.max(initial=0)))
