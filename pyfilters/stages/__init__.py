"""One-dimensional filters. Each is a frozen description in physical units, which knows no sampling rate."""

from ._averages import Binomial, FirstDifference, RunningMean, SavitzkyGolay, TwoPointMean
from ._base import Stage
from ._custom import Coefficients, PolesZeros, Sections
from ._fourier import FourierMethod
from ._gaussian import Gaussian
from ._optimal import Equiripple, LeastSquares
from ._points import ResponsePoints
from ._pole_zero_notch import PoleZeroNotch
from ._recursive import Bessel, Butterworth, Chebyshev1, Chebyshev2, Elliptic
from ._sech import SechNotch
from ._sinc import WindowedSinc
from ._tanh import Tanh

__all__ = [
    "Bessel",
    "Binomial",
    "Butterworth",
    "Chebyshev1",
    "Chebyshev2",
    "Coefficients",
    "Elliptic",
    "Equiripple",
    "FirstDifference",
    "FourierMethod",
    "Gaussian",
    "LeastSquares",
    "PoleZeroNotch",
    "PolesZeros",
    "ResponsePoints",
    "RunningMean",
    "SavitzkyGolay",
    "SechNotch",
    "Sections",
    "Stage",
    "Tanh",
    "TwoPointMean",
    "WindowedSinc",
]
