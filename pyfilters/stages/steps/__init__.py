"""The rest of the cleaning job: spikes, drift, wandering hum, envelopes, calculus and a new rate."""

from ._aggregate import Aggregate, Aggregator
from ._baseline import (
    BASELINE_BEND,
    BASELINE_REFITS,
    BASELINE_STEADY,
    BASELINE_TOLERANCE,
    BASELINE_TRIAL_SAMPLES,
    BASELINE_TRIALS,
    BASELINE_WIDEST,
    Baseline,
    BaselineRemover,
)
from ._calculus import Derivative, Integral, Integrator
from ._detrend import Detrend
from ._envelope import HILBERT_PADDING, Envelope, MovingRms, Rectifier
from ._fill import Fill
from ._hum import HumCanceller, HumRemover
from ._interpolation import SINC_BETA, SINC_CUTOFF, SINC_HALF_WIDTH
from ._medians import MAD_TO_SIGMA
from ._reject import Reject, Rejecter
from ._resample import Resample, Resampler
from ._scale import Scale, Scaler
from ._shift import Shift, jump_in, measured_jump
from ._spikes import FLOOR_SLACK, Despike, Despiker, Median, RunningMedian
from ._stretches import Blank, Keep

__all__ = [
    "BASELINE_BEND",
    "BASELINE_REFITS",
    "BASELINE_STEADY",
    "BASELINE_TOLERANCE",
    "BASELINE_TRIALS",
    "BASELINE_TRIAL_SAMPLES",
    "BASELINE_WIDEST",
    "FLOOR_SLACK",
    "HILBERT_PADDING",
    "MAD_TO_SIGMA",
    "SINC_BETA",
    "SINC_CUTOFF",
    "SINC_HALF_WIDTH",
    "Aggregate",
    "Aggregator",
    "Baseline",
    "BaselineRemover",
    "Blank",
    "Derivative",
    "Despike",
    "Despiker",
    "Detrend",
    "Envelope",
    "Fill",
    "HumCanceller",
    "HumRemover",
    "Integral",
    "Integrator",
    "Keep",
    "Median",
    "MovingRms",
    "Rectifier",
    "Reject",
    "Rejecter",
    "Resample",
    "Resampler",
    "RunningMedian",
    "Scale",
    "Scaler",
    "Shift",
    "jump_in",
    "measured_jump",
]
