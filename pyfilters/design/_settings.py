"""The settings of a design that belong to no stage."""

from typing import Any

from .. import filtering
from .._errors import DesignError
from ..stages import Parameter, brief, checked, setting

FS = setting("Sampling rate", "frequency", "Give the number of samples per unit of time or distance.")
EDGES = setting("Ends", "choice", "What is assumed beyond the ends of the record.", choices=filtering.EDGES)
ROUTE = setting(
    "Route",
    "choice",
    "Convolve with the weights, or multiply the spectrum by the exact response.",
    choices=("convolution", "spectrum"),
)
MAX_GAP = setting(
    "Longest gap bridged",
    "integer",
    "Longer gaps split the record. Left empty, an eighth of the filter's reach, and at least 4.",
    unit="samples",
    minimum=0,
    maximum=filtering.MAX_GAP,
    optional=True,
)
KEEP_FILLED = setting("Keep filled values", "flag", "Return filtered values in bridged gaps instead of blanks.")

_BITS = Parameter(name="precision", label="Precision", kind="integer", help="", unit="bits", minimum=2, maximum=53)


REAL_TIME = Parameter(name="real_time", label="Real time", kind="flag", help="Give true or false.")
FULL_SCALE = Parameter(
    name="full_scale",
    label="Full scale",
    kind="number",
    help="The largest value, in the data's unit, that fixed point holds. Beyond it, samples saturate.",
    minimum=1e-30,
    maximum=1e30,
    optional=True,
)


def checked_precision(precision: Any) -> str | int | None:
    if precision is None:
        return None
    if not isinstance(precision, str):
        return checked(_BITS, precision)
    if precision != "float32":
        raise DesignError(f'Precision is "float32" or a number of bits, not {brief(precision)}.', parameter="precision")
    return precision
