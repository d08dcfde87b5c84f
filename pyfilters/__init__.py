"""Design digital filters and apply them to series and grids.

The names listed here, and those of ``pyfilters.signals``, are public. Everything else may change.
"""

import importlib as _importlib
import typing as _typing

from . import signals
from ._errors import DesignError, DocumentError, FilterError, FilterWarning, ReadError, UnstableError
from .analysis import (
    Candidate,
    Hum,
    Report,
    Tolerance,
    compare_families,
    find_hum,
    frequency_grid,
    group_delay,
    impulse_response,
    poles_and_zeros,
    spectrogram,
    spectrum,
    step_response,
    window_spectrum,
)
from .analysis.grid import grid_spectrum, radial_spectrum
from .data import ChoiceNeeded, Grid, Guess, Series
from .design import Design, GridDesign, GridReport, Stream, load_design
from .stages import (
    Aggregate,
    Baseline,
    Bessel,
    Binomial,
    Blank,
    Butterworth,
    Chebyshev1,
    Chebyshev2,
    Coefficients,
    Derivative,
    Despike,
    Detrend,
    Elliptic,
    Envelope,
    Equiripple,
    ExponentialAverage,
    Fill,
    FirstDifference,
    FourierMethod,
    Gaussian,
    HumCanceller,
    Integral,
    Keep,
    LeastSquares,
    Median,
    PolesZeros,
    PoleZeroNotch,
    Reject,
    Resample,
    ResponsePoints,
    RunningMean,
    SavitzkyGolay,
    Scale,
    SechNotch,
    Sections,
    Shift,
    Stage,
    Step,
    Tanh,
    TwoPointMean,
    WindowedSinc,
)
from .stages.grid import (
    ButterworthRadial,
    Continuation,
    Fan,
    GaussianRadial,
    GridDerivative,
    GridStage,
    ReduceToPole,
    TanhBox,
    TanhRadial,
    TiltAngle,
    TotalGradient,
    VelocityFan,
)

if _typing.TYPE_CHECKING:
    from .export import export_design
    from .files import read_data, read_grid, read_series, write_grid, write_series
    from .notebook import bandpass, explore, highpass, lowpass, notch
    from .suggestions import Suggestion, recipes, suggest
    from .work import data_from_link

__version__ = "1.0.0"

__all__ = [
    "Aggregate",
    "Baseline",
    "Bessel",
    "Binomial",
    "Blank",
    "Butterworth",
    "ButterworthRadial",
    "Candidate",
    "Chebyshev1",
    "Chebyshev2",
    "ChoiceNeeded",
    "Coefficients",
    "Continuation",
    "Derivative",
    "Design",
    "DesignError",
    "Despike",
    "Detrend",
    "DocumentError",
    "Elliptic",
    "Envelope",
    "Equiripple",
    "ExponentialAverage",
    "Fan",
    "Fill",
    "FilterError",
    "FilterWarning",
    "FirstDifference",
    "FourierMethod",
    "Gaussian",
    "GaussianRadial",
    "Grid",
    "GridDerivative",
    "GridDesign",
    "GridReport",
    "GridStage",
    "Guess",
    "Hum",
    "HumCanceller",
    "Integral",
    "Keep",
    "LeastSquares",
    "Median",
    "PoleZeroNotch",
    "PolesZeros",
    "ReadError",
    "ReduceToPole",
    "Reject",
    "Report",
    "Resample",
    "ResponsePoints",
    "RunningMean",
    "SavitzkyGolay",
    "Scale",
    "SechNotch",
    "Sections",
    "Series",
    "Shift",
    "Stage",
    "Step",
    "Stream",
    "Suggestion",
    "Tanh",
    "TanhBox",
    "TanhRadial",
    "TiltAngle",
    "Tolerance",
    "TotalGradient",
    "TwoPointMean",
    "UnstableError",
    "VelocityFan",
    "WindowedSinc",
    "bandpass",
    "compare_families",
    "data_from_link",
    "explore",
    "export_design",
    "find_hum",
    "frequency_grid",
    "grid_spectrum",
    "group_delay",
    "highpass",
    "impulse_response",
    "load_design",
    "lowpass",
    "notch",
    "poles_and_zeros",
    "radial_spectrum",
    "read_data",
    "read_grid",
    "read_series",
    "recipes",
    "signals",
    "spectrogram",
    "spectrum",
    "step_response",
    "suggest",
    "window_spectrum",
    "write_grid",
    "write_series",
]

# Filtering an array needs none of these, so each is imported from its room when it is first used.
_DEFERRED = {
    "Suggestion": "suggestions",
    "bandpass": "notebook",
    "data_from_link": "work",
    "explore": "notebook",
    "export_design": "export",
    "highpass": "notebook",
    "lowpass": "notebook",
    "notch": "notebook",
    "read_data": "files",
    "read_grid": "files",
    "read_series": "files",
    "recipes": "suggestions",
    "suggest": "suggestions",
    "write_grid": "files",
    "write_series": "files",
}

if not _typing.TYPE_CHECKING:  # a type checker would take any misspelt name for one of them

    def __getattr__(name: str) -> object:
        if name not in _DEFERRED:
            raise AttributeError(f"module 'pyfilters' has no attribute {name!r}")
        return getattr(_importlib.import_module(f".{_DEFERRED[name]}", __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_DEFERRED})
