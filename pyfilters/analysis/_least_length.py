"""The shortest weights of a family that meet a tolerance scheme.

Formulas for the length are only estimates, so they give the search its start. A family has several recipes, each of
which turns a length into a stage; they differ in how they spend the tolerances. Every length is judged by measurement.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from .._errors import DesignError
from ..stages import MAX_OPTIMAL_WEIGHTS, Equiripple, Stage, Tanh, WindowedSinc, as_tuple
from ._tolerance import Tolerance

Recipe = Callable[[int], Stage]

_RESOLUTION = 1 / 1000  # of the length: beyond 2,000 weights, the last few are not worth the wait
_LONGEST = 200_001  # weights; a search among longer ones takes too long
_ERRATIC = 200  # under this half-length, one filter may work where the next longer fails; such are cheap to try
_FIRST_STEPS = 50  # in the length: the size of a search's first step
_BEYOND_ESTIMATE, _BEYOND_SHORT = 1.3, 16  # the furthest half-length tried: times the estimated length, plus this
_WORTH_A_SEARCH = 5  # times the resolution: another recipe must shorten a long filter by this much
_KAISER_RECTANGLE_DB, _KAISER_LINEAR_DB = 21, 50  # Kaiser's β is 0 under the first, and linear above the second

# A tanh recipe: the share of the smaller tolerance that is left to the cut, and of the pass band's left to one edge.
# A narrow band feels the tails of both its edges, which the last two allow for.
_TANH_PLANS = [(share, 0.999) for share in (0.6, 0.8, 0.9, 0.7, 0.45, 0.3, 0.15)] + [(0.6, 0.75), (0.7, 0.45)]
# A Kaiser recipe: decibels beyond what is needed, and the cutoff's distance from the stricter band in half
# transitions; 0 puts it midway. Kaiser's formulas are good to a few per cent.
_KAISER_PLANS = [(extra, clearance) for clearance in (1.02, 0.995, 1.06, 0.96, 0) for extra in (1, 0.3, 0, 2, 4, 7, 12)]
_FURTHEST_CUTOFF = 0.75  # of the way across the transition
_WIDER_TRANSITIONS = (1.3, 2)  # times the narrowest: the limits that equiripple recipes put on the other
_STOP_BIASES = (1, 1.015)  # of the stop band's weight: the optimiser's grid misses the top of its narrowest lobes


@dataclass(frozen=True)
class Search:
    """A family's recipes, the likeliest first; the length to start from; and the longest that is worth trying."""

    recipes: list[Recipe]
    estimate: float
    limit: int


def shortest(search: Search, meets: Callable[[Stage], bool]) -> Stage:
    """The shortest stage, of an odd length so that it shifts nothing, of which ``meets`` is true."""
    if search.estimate > search.limit:
        raise DesignError(f"It would need about {search.estimate:,.0f} weights; the search stops at {search.limit:,}.")
    best: Recipe | None = None
    half_length = 0
    for recipe in search.recipes:
        works = partial(_works, recipe, meets)
        start = _first_success(works, search) if best is None else _shorter_success(works, half_length)
        if start is not None:
            best = recipe
            half_length = _descend(works, start)
    if best is None:
        raise DesignError(f"No length up to {2 * _furthest(search) + 1:,} weights meets the scheme.")
    return best(2 * half_length + 1)


def tanh_search(tolerance: Tolerance, fs: float) -> Search:
    """A tanh edge has the gain 1 / (1 + exp(4 (f − fc) / r)), and cutting the weights short adds ripple to that.

    Each recipe leaves a share of the smaller tolerance to the cut, and takes the widest edge that fits the rest.
    """
    droop, leak = _deviations(tolerance)

    def recipe(share: float, balance: float, numtaps: int) -> Stage:
        cut = share * min(droop / 2, leak)
        # How far each band's edge lies from the cutoff, in quarters of the half-width.
        kept = math.log(1 / (balance * (droop - 2 * cut)) - 1)
        stopped = math.log(1 / (leak - cut) - 1)
        edges = _transitions(tolerance)
        cutoffs = [_rounded(keep + (stop - keep) * kept / (kept + stopped), stop - keep) for keep, stop in edges]
        widths = [_rounded(4 * abs(stop - keep) / (kept + stopped), stop - keep) for keep, stop in edges]
        return Tanh(tolerance.band, cutoffs, widths, numtaps=numtaps)

    half_width = 4 * _narrowest(tolerance) / fs / math.log(4 / (droop * leak))
    estimate = 4 / (math.pi**2 * half_width) * math.log(2 / min(droop / 2, leak))
    return Search([partial(recipe, *plan) for plan in _TANH_PLANS], estimate, _LONGEST)


def kaiser_search(tolerance: Tolerance, fs: float) -> Search:
    """Kaiser's formulas give β and the transition's width. The cutoff sits just clear of the stricter band."""
    droop, leak = _deviations(tolerance)
    needed_db = -20 * math.log10(min(droop / 2, leak))

    def recipe(extra_db: float, clearance: float, numtaps: int) -> Stage:
        half_transition = clearance * fs * _kaiser_width(needed_db + extra_db) / (numtaps - 1) / 2
        cutoffs = []
        for keep, stop in _transitions(tolerance):
            share = min(half_transition / abs(stop - keep), _FURTHEST_CUTOFF) if clearance else 0.5
            if droop / 2 >= leak:  # the stop band is the stricter
                share = 1 - share
            cutoffs.append(_rounded(keep + (stop - keep) * share, stop - keep))
        window = ("kaiser", round(_kaiser_beta(needed_db + extra_db), 3))
        return WindowedSinc(tolerance.band, cutoffs, numtaps=numtaps, window=window)

    estimate = fs * _kaiser_width(needed_db) / _narrowest(tolerance)
    return Search([partial(recipe, *plan) for plan in _KAISER_PLANS], estimate, _LONGEST)


def equiripple_search(tolerance: Tolerance, fs: float) -> Search:
    """The weights of the two bands are in the inverse ratio of their tolerances."""
    droop, leak = _deviations(tolerance)
    edges = _transitions(tolerance)

    def recipe(widest: float, bias: float, numtaps: int) -> Stage:
        widths = [min(abs(stop - keep), widest) for keep, stop in edges]
        cutoffs = [keep + math.copysign(w / 2, stop - keep) for (keep, stop), w in zip(edges, widths, strict=True)]
        return Equiripple(
            tolerance.band,
            [float(f"{cutoff:.13g}") for cutoff in cutoffs],
            half_width=[float(f"{width / 2:.13g}") for width in widths],
            numtaps=numtaps,
            stop_weight=float(f"{bias * droop / (2 - droop) / leak:.5g}"),
        )

    # The gain bulges inside a transition that is much wider than the other, so the first recipe narrows it.
    narrowest = _narrowest(tolerance)
    limits = {narrowest}
    for keep, stop in edges:
        limits |= {min(factor * narrowest, abs(stop - keep)) for factor in _WIDER_TRANSITIONS}
    # Kaiser's estimate of an equiripple filter's length.
    estimate = fs * max(-10 * math.log10(droop / 2 * leak) - 13, 4) / (14.6 * narrowest)
    recipes: list[Recipe] = [partial(recipe, limit, bias) for limit in sorted(limits) for bias in _STOP_BIASES]
    return Search(recipes, estimate, MAX_OPTIMAL_WEIGHTS)


def _works(recipe: Recipe, meets: Callable[[Stage], bool], half_length: int) -> bool:
    return meets(recipe(2 * half_length + 1))


def _furthest(search: Search) -> int:
    return int(min(_BEYOND_ESTIMATE * search.estimate + _BEYOND_SHORT, search.limit // 2))


def _first_success(works: Callable[[int], bool], search: Search) -> int | None:
    """A half-length that works, sought upwards from the estimate in steps that double."""
    half_length = max(1, int(search.estimate / 2))
    step = 1 + int(search.estimate / _FIRST_STEPS)
    while half_length <= _furthest(search):
        if works(half_length):
            return half_length
        half_length += step
        step *= 2
    return None


def _shorter_success(works: Callable[[int], bool], half_length: int) -> int | None:
    """A half-length a little under this one that works, if there is one."""
    steps = [1, 2]
    if half_length >= _ERRATIC:
        steps = [math.ceil(half_length * _WORTH_A_SEARCH * _RESOLUTION)]
    for step in steps:
        if step < half_length and works(half_length - step):
            return half_length - step
    return None


def _descend(works: Callable[[int], bool], half_length: int) -> int:
    """From a half-length that works, down in steps that double while it still does and halve when it does not."""
    step = 1 + half_length // _FIRST_STEPS
    growing = True
    while step >= max(1, half_length * _RESOLUTION):
        if step < half_length and works(half_length - step):
            half_length -= step
            if growing:
                step *= 2
        else:
            step //= 2
            growing = False
    if half_length < _ERRATIC:
        for shorter in (half_length - 2, half_length - 3):
            if shorter > 0 and works(shorter):
                return _descend(works, shorter)
    return half_length


def _deviations(tolerance: Tolerance) -> tuple[float, float]:
    """How far the gain may fall below 1 in the pass band, and rise above 0 in the stop band."""
    return 1 - 10 ** (-tolerance.ripple_db / 20), 10 ** (-tolerance.attenuation_db / 20)


def _transitions(tolerance: Tolerance) -> list[tuple[float, float]]:
    """The pass-band edge and the stop-band edge of each transition."""
    return list(zip(as_tuple(tolerance.passband), as_tuple(tolerance.stopband), strict=True))


def _narrowest(tolerance: Tolerance) -> float:
    return min(abs(stop - keep) for keep, stop in _transitions(tolerance))


def _rounded(frequency: float, transition: float) -> float:
    """Few enough digits to read in a control, and enough to place it within the transition."""
    return round(frequency, 4 - math.floor(math.log10(abs(transition))))


def _kaiser_beta(attenuation_db: float) -> float:
    """Kaiser's empirical formula for the shape of his window."""
    if attenuation_db > _KAISER_LINEAR_DB:
        return 0.1102 * (attenuation_db - 8.7)
    excess = max(attenuation_db - _KAISER_RECTANGLE_DB, 0)
    return 0.5842 * excess**0.4 + 0.07886 * excess


def _kaiser_width(attenuation_db: float) -> float:
    """Kaiser's empirical formula for the transition's width in cycles per sample, times the length."""
    return (max(attenuation_db, _KAISER_RECTANGLE_DB) - 7.95) / 14.36
