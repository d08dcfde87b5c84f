"""Designs as coefficients, responses and code."""

from ._arduino import uno_doubt
from ._c import live_cost
from ._formats import FORMATS, export_design

__all__ = ["FORMATS", "export_design", "live_cost", "uno_doubt"]
