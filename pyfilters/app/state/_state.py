"""Everything that the page shows follows from this one object: a source, its work, and how they are displayed."""

import contextlib
import copy
import dataclasses
import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any

from ..._errors import FilterError
from ...analysis import Tolerance
from ...data import Series, are_alike
from ...design import Design, GridDesign
from ...work import AnyDesign, Work
from ._advice import known_opening
from ._defaults import carried_over, empty_design, first_design, fitted, thinks_in_periods
from ._display import Display
from ._file_list import FileList
from ._history import History
from ._marked import without_places
from ._results import Results
from ._source import Source, Upload, as_worked

MOST_DRAWN = 500  # channels, about one to a row of pixels; a seismic survey has tens of thousands


@dataclass
class Draft:
    """What has been typed into one form. It stays as typed, so that a change can pass through invalid values."""

    typed: dict[str, Any] = field(default_factory=dict)
    units: dict[tuple[str, int], str | None] = field(default_factory=dict)  # of the periods in each box
    error: FilterError | None = None


class State:
    """Only ``work`` holds choices. ``source``, the designs, ``channels`` and ``unfit`` follow from it."""

    def __init__(self, source: Source, work: Work) -> None:
        self.results = Results()
        self.drafts: dict[str, Draft] = {}
        self.own_width = False  # until the user chooses a half-width, it follows the cutoff
        self.files = FileList()
        # The user's latest file, and the latest data that a link brought. Both stay in the Source menu.
        self.own_sources: dict[str, Source] = {}
        self.sent_sources: dict[str, Source] = {}  # all that links brought, so that Back can return to them
        self.refused: tuple[Upload | None, FilterError] | None = None
        self.notices: list[tuple[str, str]] = []
        self.gesture: str | None = None  # changes within one drag, or one spell of typing, are one step to undo
        self._effects: list[dict[str, Any]] = []
        self._content: bytes | None = None
        self.history = History(work, Display())
        self._histories: dict[Hashable, History] = {source.key: self.history}  # the latest to be changed is last
        self.source = source
        self._suit_display(self.display, None, source)
        self._follow_work(source)

    @property
    def work(self) -> Work:
        return self.history.work

    @property
    def display(self) -> Display:
        return self.history.display

    @property
    def selected(self) -> int:
        """The place of the stage being edited."""
        return max(0, min(self.history.selected, len(self.design.stages) - 1))

    @selected.setter
    def selected(self, place: int) -> None:
        self.history.selected = place

    @property
    def tolerance(self) -> Tolerance | None:
        return self.work.tolerance or self.display.first_scheme

    @property
    def stage(self) -> Any:
        """The stage being edited, or None in an empty design."""
        return self.design.stages[self.selected] if self.design.stages else None

    @property
    def series_design(self) -> Design:
        """The design that runs. In real time it is the causal form of ``design``, which is the one being edited."""
        assert isinstance(self.running, Design)
        return self.running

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
        stages = self.design.stages
        is_placeholder = self.work.proposed or (not self.work.suggestions and len(stages) == 1)
        return is_placeholder and bool(stages) and all(stage.muted for stage in stages)

    @property
    def setting_error(self) -> FilterError | None:
        """The fault in a typed setting, while the plots still show the last good one."""
        if self.refused and self.refused[0] and self.refused[0].is_of(self.source):
            return self.refused[1]
        return next((draft.error for name, draft in self.drafts.items() if name != "tolerance" and draft.error), None)

    def require_valid(self) -> None:
        """Refuse to save anything while the controls say one thing and the result is another."""
        if self.setting_error:
            raise FilterError(f"Nothing was downloaded, because a setting is not valid. {self.setting_error}")

    def work_of(self, key: Hashable) -> Work | None:
        """The work on a source that has been on show."""
        history = self._histories.get(key)
        return history.work if history else None

    def show_data(self, source: Source, design: AnyDesign | None = None) -> None:
        """Switch to other data, and to the work that they had. New data start from ``design``, if one is given."""
        work = self.work_of(source.key) or self.first_work(source, design)
        if design is not None:
            work = dataclasses.replace(work, design=fitted(design, source.data), proposed=False)
        self.show_work(source, work)

    def first_work(self, source: Source, design: AnyDesign | None = None) -> Work:
        """The user's latest own design if it fits these data, else a proposal; with the latest pin and scheme."""
        empty = empty_design(source.data)
        earlier = [
            history.work
            for history in reversed(self._histories.values())
            if type(history.work.design) is type(empty) and not history.display.lesson
        ]
        own = next((work.design for work in earlier if not work.proposed), None)
        if design is None and own is not None:
            try:
                design = carried_over(without_places(own), source.data)
            except FilterError as error:
                if not source.lacks and own is self.work.design:
                    self.say(f"Your filter is set aside until you return to data that it fits. {error}", "warning")
            else:
                if len(design.stages) < len(own.stages):
                    self.say("Your filter came along, without the stretches and jumps that you marked in other data.")
                    design = design if design.stages else None
        work = Work(design or first_design(source.data), design is None, source.readings, signal=source.signal)
        if not earlier:
            return work
        latest = earlier[0]
        work = dataclasses.replace(work, pinned=latest.pinned, real_time=latest.real_time)
        if latest.design.unit == work.design.unit:
            work = dataclasses.replace(work, tolerance=latest.tolerance)
        if _channel_names(source) == _channel_names(self.source):
            work = dataclasses.replace(work, unticked=self.work.unticked)
        return work

    def show_work(self, source: Source, work: Work) -> None:
        """Show ``work`` on ``source``. If that had other work, this is a step that can be undone."""
        source = as_worked(source, work)
        old = self.source
        history = self._histories.get(source.key)
        if history is None:
            history = History(work, copy.deepcopy(self.display), max(len(work.design.stages) - 1, 0))
            self._histories[source.key] = history
            self._suit_display(history.display, old, source)
            self.own_width = self.own_width and not work.proposed
        history.display.dialog = self.display.dialog
        history.display.address = self.display.address
        self.history = history
        self._record(work)
        self.drafts.clear()
        self.refused = None
        self._follow_work(source)

    def change_work(self, **changes: Any) -> None:
        """Change some of the work's fields, as a step that can be undone."""
        work = dataclasses.replace(self.work, **changes)
        source = as_worked(self.source, work)
        self._record(work)
        self._follow_work(source)

    def tick(self, chosen: Iterable[str]) -> None:
        """Filter and download these channels of the source, and no others."""
        names = set(_channel_names(self.source))
        self.change_work(unticked=(self.work.unticked - names) | (names - set(chosen)))
        if self.channels and self.display.channel not in self.channels:
            self.display.channel = self.channels[0]

    def propose(self, design: AnyDesign) -> None:
        """Show a design that the page chose. Its last stage is the one to edit."""
        self.change_work(design=design, proposed=True)
        self.selected = max(len(design.stages) - 1, 0)

    def amend_work(self, key: Hashable, work: Work) -> None:
        """Put other work in the place of a source's, with no step to undo. It is about to be shown."""
        self._histories[key].work = work

    def amend_proposal(self, design: AnyDesign) -> None:
        """Put another proposal in the place of this one, with no step to undo."""
        self.history.work = dataclasses.replace(self.work, design=design)
        self._follow_work(self.source)
        self.selected = max(len(design.stages) - 1, 0)

    def look_at_opening_channel(self) -> None:
        """Show the channel in which most was found, if the data have been examined and it is ticked."""
        data = self.source.data
        opening = known_opening(data) if isinstance(data, Series) and self.work.suggestions else None
        if opening and opening.channel in self.channels:
            self.display.channel = opening.channel

    def altered(self, **changes: Any) -> AnyDesign:
        return dataclasses.replace(self.design, **changes)

    def change_design(self, design: AnyDesign, *, typed: bool = False) -> None:
        self.change_work(design=design, proposed=False)
        if not typed:
            self.drafts.clear()

    def change_stages(self, stages: list[Any], selected: int, *, typed: bool = False) -> None:
        """Refuses stages that name a channel or a place which these data lack."""
        self.change_design(fitted(self.altered(stages=stages), self.source.data), typed=typed)
        self.selected = max(0, min(selected, len(stages) - 1))

    def change_stage(self, stage: Any, *, typed: bool = False) -> None:
        """Replace the stage being edited. The new one keeps its channels, unless it gives them all other times."""
        if self.is_idle:
            stage = dataclasses.replace(stage, muted=False)
        if not self.is_grid and self.stage and (type(stage) is type(self.stage) or not stage.changes_axis):
            stage = dataclasses.replace(stage, channels=self.stage.channels)
        stages: list[Any] = list(self.design.stages)
        stages[self.selected : self.selected + 1] = [stage]
        selected = self.selected
        if not self.is_grid and stage.comes_last:
            stages.append(stages.pop(selected))
            selected = len(stages) - 1
        self.change_stages(stages, selected, typed=typed)

    def undo(self) -> None:
        if self.setting_error:
            self.drafts.clear()
            self.refused = None
        else:
            self._travel(self.history.past, self.history.future)

    def redo(self) -> None:
        self._travel(self.history.future, self.history.past)

    def say(self, text: str, look: str = "info") -> None:
        if (text, look) not in self.notices:
            self.notices.append((text, look))
            self.ask_page("reveal", selector="[data-region=status]")

    def ask_page(self, name: str, content: bytes | None = None, **details: Any) -> None:
        """Have the page do what Python cannot: save a file, play a sound, scroll."""
        if name == "save":
            self.require_valid()
        self._effects.append({"name": name, **details})
        self._content = content or self._content

    def take_effects(self) -> tuple[list[dict[str, Any]], bytes | None]:
        taken = self._effects, self._content
        self._effects = []
        self._content = None
        return taken

    def _record(self, work: Work) -> None:
        if work != self.work:
            self.history.record(work, self.gesture)
            key = next(key for key, history in self._histories.items() if history is self.history)
            self._histories[key] = self._histories.pop(key)

    def _travel(self, origin: list[Work], destination: list[Work]) -> None:
        if origin:
            source = as_worked(self.source, origin[-1])
            self.history.travel(origin, destination)
            self.drafts.clear()
            self.refused = None
            self._follow_work(source)

    def _follow_work(self, source: Source) -> None:
        """Work out all that follows from the work and the data."""
        old, work = self.source, self.work
        if source is not old:
            self.source = source
            self.results.forget()
            self.display.profile_at = None
            if source.key == old.key:
                self._suit_display(self.display, old, source)
        if source.is_own:
            self.own_sources[source.menu_key] = source
        self.unfit: FilterError | None = None  # why the design cannot run on these data, which then pass unchanged
        try:
            self.design: AnyDesign = fitted(work.design, source.data)
            self.running = work.running(self.design)
        except FilterError as error:
            self.design = self.running = empty_design(source.data)
            self.unfit = error.with_traceback(None)
        self.pinned: AnyDesign | None = None
        if work.pinned is not None:
            with contextlib.suppress(FilterError):  # it comes back with data that it fits
                self.pinned = work.running(fitted(work.pinned, source.data))
        names = _channel_names(source)
        self.channels = work.ticked(names)
        if self.display.channel not in names:
            self.display.channel = next(iter(self.channels or names), "")
            self.look_at_opening_channel()

    @staticmethod
    def _suit_display(display: Display, old: Source | None, source: Source) -> None:
        """Alter what suited the ``old`` data so that it suits these."""
        is_new = old is None or old.key != source.key
        if is_new:
            display.lesson = display.figures = ""
            display.include_data = display.only_in_view = False
        if old is None or is_new or old.axes != source.axes:
            display.zoom.clear()
            display.first_scheme = display.stretch = display.other_band = None
            if old is None or source.signal is None or type(source.signal) is not type(old.signal):
                display.as_period = thinks_in_periods(source)
                display.axis = "period" if display.as_period else ""
        if source.is_own and not (old and old.is_own):
            display.view = ""  # with one's own data, the first question is what the filter took away
        if old is None or _channel_names(old) != _channel_names(source):
            display.channel = ""
            display.stacked = isinstance(source.data, Series) and are_alike(source.data)


def _channel_names(source: Source) -> list[str]:
    return list(source.data.channels) if isinstance(source.data, Series) else []
