"""The words for how things are drawn, which the state, the charts and the forms share."""

from typing import Literal

Span = tuple[float, float]
# Each colour has one meaning, which site/theme.css gives.
Colour = Literal["before", "after", "shade", "response", "removed", "finding", "pinned", "guide", "contrast"]

AXES = ("linear", "log", "period")  # of frequency
SCALES = {"linear": "Linear", "db": "dB"}  # of gain
