"""Designs as coefficients, responses and code."""

from ._formats import export_design

__all__ = ["export_design"]
