"""Everything that the page shows follows from this one object."""

import contextlib
import dataclasses
import math
from dataclasses import dataclass, field
from typing import Any

from ..._errors import FilterError
from ...analysis import Tolerance
from ...data import Series
from ...design import Design, GridDesign
from ..charts._chart import Span
from ._channels import are_alike
from ._defaults import carried_over, first_design, fitted, thinks_in_periods
from ._file_list import FileList
from ._map_look import MapLook
from ._results import Results
from ._source import AnyDesign, Source, Upload

_UNDO_STEPS = 100

MOST_DRAWN = 500  # channels, about one to a row of pixels; a seismic survey has tens of thousands


@dataclass
class Display:
    """Choices that change what is seen, and never the result."""

    view: str = "removed"
    scale: str = "linear"
    axis: str = "linear"
    spectrum_window: str = "hann"
    lesson: str = ""
    channel: str = ""
    stacked: bool = False  # whether all ticked channels are plotted, or only that one
    image_part: str = "after"  # what an image of the channels shows
    map_part: str = "filtered"  # the map that is large
    maps: MapLook = field(default_factory=MapLook)
    purpose: str = ""  # the last one chosen
    as_period: bool = False
    paper_units: bool = False  # see forms/_paper_units.py
    two_pass: bool = True  # in the comparison of families
    profile_at: tuple[float, float] | None = None
    data_format: str = ""
    code_format: str = "python"
    dialog: str = ""
    address: str = ""
    zoom: dict[str, tuple[Span, Span]] = field(default_factory=dict)

    def x_span(self, group: str, whole: Span) -> Span:
        """What a group of charts shows along x: the span that it is zoomed to, or else ``whole``."""
        return self.zoom[group][0] if group in self.zoom else whole


@dataclass
class Draft:
    """What has been typed into one form. It stays as typed, so that a change can pass through invalid values."""

    typed: dict[str, Any] = field(default_factory=dict)
    units: dict[tuple[str, int], str | None] = field(default_factory=dict)  # of the periods in each box
    error: FilterError | None = None


class State:
    def __init__(self, source: Source, design: AnyDesign) -> None:
        self.display = Display()
        self.results = Results()
        self.drafts: dict[str, Draft] = {}
        self.design = design
        self.selected = 0
        self.own_width = False  # until the user chooses a half-width, it follows the cutoff
        self.pinned: AnyDesign | None = None
        self.tolerance: Tolerance | None = None
        self.past: list[AnyDesign] = []
        self.future: list[AnyDesign] = []
        self.chosen_design: AnyDesign | None = None  # the user's own, even while data that it does not fit is on show
        self.proposed: AnyDesign | None = None  # the page's own first design for the data
        self.files = FileList()
        self.own_file: Source | None = None
        self.refused: tuple[Upload | None, FilterError] | None = None
        self.notices: list[tuple[str, str]] = []
        self.gesture: str | None = None  # changes within one drag, or one spell of typing, are one step to undo
        self._recorded_gesture: str | None = None
        self._effects: list[dict[str, Any]] = []
        self._content: bytes | None = None
        self.source = source
        self.channels: list[str] = []
        self._look_at(source)

    @property
    def stage(self) -> Any:
        """The stage being edited, or None in an empty design."""
        return self.design.stages[self.selected] if self.design.stages else None

    @property
    def series_design(self) -> Design:
        assert isinstance(self.design, Design)
        return self.design

    @property
    def grid_design(self) -> GridDesign:
        assert isinstance(self.design, GridDesign)
        return self.design

    @property
    def is_grid(self) -> bool:
        return isinstance(self.design, GridDesign)

    @property
    def is_stacked(self) -> bool:
        return self.display.stacked and len(self.channels) > 1

    @property
    def drawn_channels(self) -> list[str]:
        """The ticked channels, thinned evenly if a plot has no room for them all."""
        step = max(math.ceil(len(self.channels) / MOST_DRAWN), 1)
        return self.channels[::step]

    @property
    def is_idle(self) -> bool:
        """Whether the design is the muted one that clean data opens on. Touching any of its controls switches it on."""
        return self.design == self.proposed and all(stage.muted for stage in self.design.stages)

    @property
    def setting_error(self) -> FilterError | None:
        """The fault in a typed setting, while the plots still show the last good one."""
        return next((draft.error for name, draft in self.drafts.items() if name != "tolerance" and draft.error), None)

    def show_data(self, source: Source, design: AnyDesign | None = None) -> None:
        """Switch to other data with ``design``; else with the user's design if it fits, else with one that suits it."""
        if design is not None:
            design = self.chosen_design = fitted(design, source.data)
        elif self.chosen_design is not None:
            try:
                design = carried_over(self.chosen_design, source.data)
            except FilterError as error:
                if not source.lacks and self._fit(self.chosen_design, self.source) == self.design:
                    self.say(f"Your filter is set aside until you return to data that it fits. {error}", "warning")
        if design is None:
            self.own_width = False
            self.propose(first_design(source.data))
        else:
            self._record(design)
        self.drafts.clear()
        self.pinned = self._fit(self.pinned, source)
        self._look_at(source)

    def propose(self, design: AnyDesign) -> None:
        """Show a design that the page chose. Its last stage is the one to edit."""
        self._record(design)
        self.proposed = design
        self.selected = max(len(design.stages) - 1, 0)

    def altered(self, **changes: Any) -> AnyDesign:
        return dataclasses.replace(self.design, **changes)

    def change_design(self, design: AnyDesign, *, typed: bool = False) -> None:
        self._record(design)
        self.chosen_design = design
        if not typed:
            self.drafts.clear()

    def change_stages(self, stages: list[Any], selected: int, *, typed: bool = False) -> None:
        self.change_design(self.altered(stages=stages), typed=typed)
        self.selected = max(0, min(selected, len(stages) - 1))

    def change_stage(self, stage: Any, *, typed: bool = False) -> None:
        if self.is_idle:
            stage = dataclasses.replace(stage, muted=False)
        stages: list[Any] = list(self.design.stages)
        stages[self.selected : self.selected + 1] = [stage]
        selected = self.selected
        if stage.type == "resample":  # which can only be last
            stages.append(stages.pop(selected))
            selected = len(stages) - 1
        self.change_stages(stages, selected, typed=typed)

    def undo(self) -> None:
        if self.setting_error:
            self.drafts.clear()
        else:
            self._travel(self.past, self.future)

    def redo(self) -> None:
        self._travel(self.future, self.past)

    def say(self, text: str, look: str = "info") -> None:
        if (text, look) not in self.notices:
            self.notices.append((text, look))
            self.ask_page("reveal", selector="[data-region=status]")

    def ask_page(self, name: str, content: bytes | None = None, **details: Any) -> None:
        """Have the page do what Python cannot: save a file, play a sound, scroll."""
        self._effects.append({"name": name, **details})
        self._content = content or self._content

    def take_effects(self) -> tuple[list[dict[str, Any]], bytes | None]:
        taken = self._effects, self._content
        self._effects = []
        self._content = None
        return taken

    def _look_at(self, source: Source) -> None:
        old = self.source
        self.source = source
        self.results.forget()
        self.refused = None
        self.tolerance = None
        self.display.profile_at = None
        display = self.display
        if source.upload:
            self.own_file = source
            if old.upload is None:  # with one's own data, the first question is what the filter took away
                display.view = ""
        display.zoom.clear()
        names = list(source.data.channels) if isinstance(source.data, Series) else []
        same_channels = isinstance(old.data, Series) and list(old.data.channels) == names and self.channels
        if not same_channels:
            self.channels = names
            display.channel = next(iter(names), "")
            display.stacked = isinstance(source.data, Series) and are_alike(source.data)
        if source.signal is None or type(source.signal) is not type(old.signal):
            display.as_period = thinks_in_periods(source)
            display.axis = "period" if display.as_period else "linear"
            display.data_format = ""

    def _record(self, design: AnyDesign) -> None:
        if design == self.design:
            return
        if self.gesture is None or self.gesture != self._recorded_gesture:
            self.past = [*self.past[-_UNDO_STEPS:], self.design]
        self._recorded_gesture = self.gesture
        self.future = []
        self._adopt(design)

    def _travel(self, origin: list[AnyDesign], destination: list[AnyDesign]) -> None:
        """Undo or redo: go to the latest design in ``origin`` that fits the data and differs from the current one."""
        while origin:
            design = self._fit(origin.pop(), self.source)
            if design is not None and design != self.design:
                destination.append(self.design)
                self._adopt(design)
                self.chosen_design = design
                self._recorded_gesture = None
                self.drafts.clear()
                return

    def _adopt(self, design: AnyDesign) -> None:
        self.design = design
        self.selected = max(0, min(self.selected, len(design.stages) - 1))

    @staticmethod
    def _fit(design: AnyDesign | None, source: Source) -> AnyDesign | None:
        with contextlib.suppress(FilterError):
            return design and fitted(design, source.data)
        return None
