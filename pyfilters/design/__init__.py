"""Stages plus sampling: designs, their JSON documents and their links."""

from ._grid import GridDesign
from ._load import load_design
from ._series import Design

__all__ = ["Design", "GridDesign", "load_design"]
