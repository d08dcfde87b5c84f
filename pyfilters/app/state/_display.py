"""Choices that change what is seen, and never the result."""

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ...analysis import Tolerance
from .._looks import Span
from ._map_look import MapLook


@dataclass
class Display:
    view: str = "removed"
    scale: str = "linear"
    axis: str = ""  # of frequency; if none is chosen, the one that suits the cutoffs
    spectrum_window: str = "hann"
    lesson: str = ""
    channel: str = ""
    stacked: bool = False  # whether all ticked channels are plotted, or only that one
    stretch: Span | None = None  # selected on the signal, on the series' own axis
    stretch_spectrum: bool = False  # whether the spectrum is that of the stretch alone
    several_channels: bool = False  # whether "Applies to" shows a tick box for each
    image_part: str = "after"  # what an image of the channels shows
    input_is_large: bool = False  # of the maps; else it is the part to download
    maps: MapLook = field(default_factory=MapLook)
    purpose: str = ""  # the last one chosen
    other_band: Any = None  # the stage as it was before its band took another number of edges
    as_period: bool = False
    paper_units: bool = False  # see forms/_paper_units.py
    first_scheme: Tolerance | None = None  # drawn round the design, until the user types one
    two_pass: bool = True  # in the comparison of families
    profile_at: tuple[float, float] | None = None
    table_line: int = 0  # the first of the file's lines on show; 0 for the start of its table
    table_column: int = 0
    code_format: str = "python"
    include_data: bool = False  # in the share dialog's link, and in a report's
    only_in_view: bool = False  # whether that is only the stretch in view
    figures: str = ""  # edited titles, labels, ranges and hidden curves; see site/scripts/figure-edits.js
    dialog: str = ""
    address: str = ""
    zoom: dict[str, tuple[Span, Span]] = field(default_factory=dict)

    def x_span(self, group: str, whole: Span) -> Span:
        """What a group of charts shows along x: the span that it is zoomed to, or else ``whole``."""
        return self.zoom[group][0] if group in self.zoom else whole

    def zoom_to(self, group: str, x: Any, y: Any) -> None:
        """Zoom a group of charts to the spans ``x`` and ``y``. With no usable spans, it shows everything again."""
        self.zoom.pop(group, None)
        if _is_span(x) and _is_span(y) and x[0] < x[1]:
            self.zoom[group] = ((x[0], x[1]), (y[0], y[1]))

    def take_view(self, shown: "Display") -> None:
        """Look as a link did, now that the file it was waiting for has come."""
        for name in ("view", "axis", "as_period", "zoom", "figures"):
            setattr(self, name, copy.copy(getattr(shown, name)))

    def zoom_as_saved(self, saved: Any) -> None:
        """Take the zoom in a link. What is damaged shows everything."""
        self.zoom = {}
        if isinstance(saved, Mapping):
            for group, spans in saved.items():
                if isinstance(spans, list | tuple) and len(spans) == 2:
                    self.zoom_to(group, *spans)


def _is_span(ends: Any) -> bool:
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        return False
    return all(isinstance(end, int | float) and abs(end) < math.inf for end in ends)
