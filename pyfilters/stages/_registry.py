"""Every one-dimensional stage by its key in a document, in the order in which the page offers them."""

from ._averages import Binomial, FirstDifference, RunningMean, SavitzkyGolay, TwoPointMean
from ._base import SeriesStage, Stage
from ._custom import Coefficients, PolesZeros, Sections
from ._exponential import ExponentialAverage
from ._fourier import FourierMethod
from ._gaussian import Gaussian
from ._optimal import Equiripple, LeastSquares
from ._points import ResponsePoints
from ._pole_zero_notch import PoleZeroNotch
from ._recursive import Bessel, Butterworth, Chebyshev1, Chebyshev2, Elliptic
from ._sech import SechNotch
from ._sinc import WindowedSinc
from ._tanh import Tanh
from .steps import (
    Aggregate,
    Baseline,
    Blank,
    Derivative,
    Despike,
    Detrend,
    Envelope,
    Fill,
    HumCanceller,
    Integral,
    Keep,
    Median,
    Reject,
    Resample,
    Scale,
    Shift,
)

_STAGES: tuple[type[Stage], ...] = (
    Tanh,
    SechNotch,
    Butterworth,
    WindowedSinc,
    Gaussian,
    RunningMean,
    ExponentialAverage,
    Binomial,
    SavitzkyGolay,
    TwoPointMean,
    FirstDifference,
    FourierMethod,
    Chebyshev1,
    Chebyshev2,
    Elliptic,
    Bessel,
    Equiripple,
    LeastSquares,
    PoleZeroNotch,
    ResponsePoints,
    Coefficients,
    Sections,
    PolesZeros,
)
STAGE_TYPES: dict[str, type[Stage]] = {stage.type: stage for stage in _STAGES}

_STEPS: tuple[type[SeriesStage], ...] = (
    Despike,
    Median,
    Detrend,
    Baseline,
    HumCanceller,
    Envelope,
    Derivative,
    Integral,
    Scale,
    Resample,
    Aggregate,
    Blank,
    Keep,
    Shift,
    Reject,
    Fill,
)
STEP_TYPES: dict[str, type[SeriesStage]] = {step.type: step for step in _STEPS}

SERIES_TYPES: dict[str, type[SeriesStage]] = {**STAGE_TYPES, **STEP_TYPES}
