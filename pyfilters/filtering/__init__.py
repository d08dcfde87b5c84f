"""Running a chain over data: segments, ends, gaps, angles, channels and the error band."""

from ._angles import Circle
from ._bounds import resting_bounds
from ._chain import Chain, full_reach, joined
from ._channels import circle_of, filter_series, replaced_in_channel
from ._continuation import continued
from ._ends import EDGES, forecasts
from ._gaps import MAX_GAP, automatic_max_gap, bridge, bridge_from_past, bridge_span, segments
from ._harm import HARMS
from ._linear import LinearSegment, Treatment
from ._prediction import fitted_span, predict
from ._records import context, filter_records, near_ends
from ._running import Runner, blamed_on, needs_whole_record, overflow_refused
from ._runs import Runs
from ._samples import along_last_axis
from ._segments import Part, Realized, Segment, StepSegment
from ._spacing import keeps_own_rate, warn_if_sparse
from ._stream import Stream
from ._stretches import bridged, extended_stretches
from ._uncertainty import describe_uncertainty, standard_errors

__all__ = [
    "EDGES",
    "HARMS",
    "MAX_GAP",
    "Chain",
    "Circle",
    "LinearSegment",
    "Part",
    "Realized",
    "Runner",
    "Runs",
    "Segment",
    "StepSegment",
    "Stream",
    "Treatment",
    "along_last_axis",
    "automatic_max_gap",
    "blamed_on",
    "bridge",
    "bridge_from_past",
    "bridge_span",
    "bridged",
    "circle_of",
    "context",
    "continued",
    "describe_uncertainty",
    "extended_stretches",
    "filter_records",
    "filter_series",
    "fitted_span",
    "forecasts",
    "full_reach",
    "joined",
    "keeps_own_rate",
    "near_ends",
    "needs_whole_record",
    "overflow_refused",
    "predict",
    "replaced_in_channel",
    "resting_bounds",
    "segments",
    "standard_errors",
    "warn_if_sparse",
]
