"""The families that can meet a tolerance scheme, side by side."""

import dataclasses
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from .._errors import DesignError, FilterError, FilterWarning
from .._progress import report_progress
from .._units import counted
from ..design import Design
from ..filtering.live import Cascade, Convolution, Program, word_bits
from ..stages import Coefficients, Rate, Sections, Stage
from ._least_length import equiripple_search, kaiser_search, shortest, tanh_search
from ._least_order import RECURSIVE_FAMILIES, recursive_trials, trials_for_rounding
from ._methods import sizes
from ._tolerance import Tolerance, require_below_nyquist
from ._transients import overshoot_and_settling

_SEARCHES = {"Tanh": tanh_search, "Kaiser window": kaiser_search, "Equiripple": equiripple_search}


@dataclass(frozen=True)
class Candidate:
    """The smallest filter of one family that meets a tolerance scheme, with figures measured on it as applied.

    Attributes
    ----------
    title : str
        The family's name.
    stage : Stage or None
        The filter. If the family has none, this and the figures are None.
    size : str
        Its order or its number of weights, in words.
    ripple_db, attenuation_db : float or None
        Over the scheme's pass band and stop band, in dB.
    overshoot : float or None
        Of the step response, as a share of the step.
    delay : float or None
        Of the pass band, in samples.
    lost_samples : int or None
        How many samples the two ends of a record affect together.
    reason : str
        Why the family cannot meet the scheme, if it cannot.

    Examples
    --------
    >>> scheme = pf.Tolerance("lowpass", passband=40, stopband=60, ripple_db=0.5, attenuation_db=60)
    >>> elliptic = pf.compare_families(scheme, fs=500)[-1]
    >>> elliptic.title, elliptic.size
    ('Elliptic', 'order 4')
    """

    title: str
    stage: Stage | None = None
    size: str = ""
    ripple_db: float | None = None
    attenuation_db: float | None = None
    overshoot: float | None = None
    delay: float | None = None
    lost_samples: int | None = None
    reason: str = ""


def compare_families(
    tolerance: Tolerance,
    fs: float,
    unit: str | None = None,
    *,
    zero_phase: bool = True,
    precision: str | int | None = None,
    real_time: bool = False,
) -> list[Candidate]:
    """Find the smallest filter of each family that meets a tolerance scheme.

    Parameters
    ----------
    tolerance : Tolerance
        The scheme, with its edges in cycles per unit.
    fs : float
        The sampling rate, in samples per unit.
    unit : str, optional
        The unit of the axis, such as "s". It only words the messages.
    zero_phase : bool
        Whether recursive filters run forward and backward, so that each pass needs half the decibels. Weights are
        centred.
    precision : "float32" or int, optional
        The rounding, as for ``Design``. Each filter meets the scheme when it is so rounded, and as exported to C.
    real_time : bool
        Whether each filter is measured in its ``causal()`` form. Recursive filters then make one pass.

    Returns
    -------
    list of Candidate
        For tanh, Kaiser, equiripple, Butterworth, Chebyshev I and II, and elliptic filters. The equiripple row needs
        SciPy, and without it says so in its ``reason``.

    Examples
    --------
    >>> scheme = pf.Tolerance("lowpass", passband=40, stopband=60, ripple_db=0.5, attenuation_db=60)
    >>> rows = pf.compare_families(scheme, fs=500, unit="s")
    >>> scheme.is_met_by(pf.Design([rows[0].stage], fs=500))
    True
    """
    judge = _Judge(tolerance, Design([], fs, unit, precision=precision), real_time)
    require_below_nyquist(tolerance, Rate(fs, unit))
    finders: dict[str, Callable[[], Stage]] = {
        title: partial(shortest, search(tolerance, fs), judge.meets) for title, search in _SEARCHES.items()
    }
    for family in RECURSIVE_FAMILIES:
        finders[family.title] = partial(judge.first_to_meet, family, zero_phase and not real_time)
    rows = []
    for index, (title, find) in enumerate(finders.items()):
        judge.progress = index / len(finders)
        try:
            rows.append(judge.measured(title, find()))
        except FilterError as error:
            rows.append(Candidate(title, reason=str(error)))
    return rows


@dataclass
class _Judge:
    """Measures stages against a scheme, at the rate and with the rounding of ``empty``."""

    tolerance: Tolerance
    empty: Design
    real_time: bool
    progress: float = 0.0

    def meets(self, stage: Stage) -> bool:
        report_progress("Comparing filters", self.progress)
        try:
            with warnings.catch_warnings(action="ignore", category=FilterWarning):  # a poor trial is just rejected
                design = self._design(stage)
                rounded = isinstance(design.precision, int)
                return self.tolerance.is_met_by(design) and (not rounded or self.tolerance.is_met_by(_in_words(design)))
        except FilterError as error:
            if isinstance(error.__cause__, ImportError):
                raise
            return False  # an optimiser that fails at one length may converge at another

    def first_to_meet(self, family: type[Stage], zero_phase: bool) -> Stage:
        trials = recursive_trials if self.empty.precision is None else trials_for_rounding
        for stage in trials(family, self.tolerance, self.empty.fs, zero_phase=zero_phase):
            if self.meets(stage):
                return stage
        remedy = "Widen the transition." if self.empty.precision is None else "Keep more bits, or widen the transition."
        raise DesignError(f"Rounding errors keep it from meeting the scheme. {remedy}")

    def measured(self, title: str, stage: Stage) -> Candidate:
        design = self._design(stage)
        weights, poles = sizes(design)
        order = stage.to_dict().get("order")
        if weights:
            size = counted(weights, "weight")
        elif poles == order:
            size = f"order {order}"
        else:
            size = f"order {order} ({poles} poles)"
        ripple_db, attenuation_db = self.tolerance.measure(design)
        overshoot, _ = overshoot_and_settling(design)
        return Candidate(title, stage, size, ripple_db, attenuation_db, overshoot, design.delay, sum(design.reach))

    def _design(self, stage: Stage) -> Design:
        design = dataclasses.replace(self.empty, stages=[stage])
        return design.causal() if self.real_time else design


def _in_words(design: Design) -> Design:
    """The filter that the fixed-point C holds. Its words must leave room for sums, which can cost it a few bits."""
    stages: list[Stage] = []
    for block in Program.of(design.realizations, "zero").in_fixed_point(word_bits(design.precision)).blocks:
        if isinstance(block, Cascade):
            stages.append(Sections(block.values.tolist(), zero_phase=bool(block.two_pass)))
        elif isinstance(block, Convolution):
            stages.append(Coefficients(block.values.tolist()))
    return Design(stages, design.fs, design.unit)
