"""Looking at many channels together, and giving each its own chain."""

import dataclasses
from collections.abc import Iterable
from functools import cached_property

from .._progress import report_progress
from ..data import Series, are_alike
from ..design import Design
from ..stages import SeriesStage
from ._channel import Channel
from ._finding import Finding
from ._record import LONGEST, hertz_of, sampling_of

_SHORTEST_EXCERPT, _EXCERPT_SECONDS = 2**14, 16  # samples; and the time that the narrowest notch for hum needs
_LEADERS_TRIED = 3  # channels, of those with most hum, on which the removal for all is planned
_ARRAY = 4  # alike channels; no more are the axes of one sensor, or the traces of an oscilloscope


class Survey:
    """The named channels of a series, or all. The remedies of its findings name no channel."""

    def __init__(self, series: Series, names: Iterable[str] | None = None) -> None:
        self.series = series
        chosen = list(series.channels if names is None else names)
        # An array of like sensors must stay comparable, so none of them gets a filter of its own.
        self._is_array = len(series.channels) > _ARRAY and are_alike(series)
        share = LONGEST // len(chosen) // (2 if self._is_array else 1)
        hertz = hertz_of(*sampling_of(series)) or 0
        longest = max(share, _SHORTEST_EXCERPT, min(round(_EXCERPT_SECONDS * hertz), LONGEST))
        self.channels: dict[str, Channel] = {}
        for done, name in enumerate(chosen):
            if done:
                report_progress("Looking at the data", done / len(chosen))
            self.channels[name] = Channel(series, name, longest=longest)
        humming = [channel for channel in self.channels.values() if channel.mains]
        humming.sort(key=lambda channel: -max(channel.mains.heights_db) if channel.mains else 0)
        shared = next((each.hum for each in humming[:_LEADERS_TRIED] if each.hum), None) if self._is_array else None
        for channel in humming:
            if not self._is_array:
                channel.remove_hum(channel.hum)
            elif shared and channel.mains and abs(channel.mains.frequency - shared.hum.frequency) < shared.width / 2:
                channel.remove_hum(shared)

    def sure_in(self, name: str) -> list[Finding]:
        """In the order in which their remedies run. Noise is not looked for where it could not be sure."""
        channel = self.channels[name]
        noise = channel.noise_finding if channel.may_be_smoothed_unasked and not self._is_array else None
        return [*channel.repairs, *([noise] if noise and noise.sure else [])]

    def findings_in(self, name: str) -> list[Finding]:
        channel = self.channels[name]
        noise = channel.noise_finding
        if noise and self._is_array:
            noise = dataclasses.replace(noise, sure=False)
        return [each for each in (*channel.placed, *channel.hum_findings, channel.baseline_finding, noise) if each]

    @cached_property
    def design(self) -> Design:
        """The sure remedies."""
        chains = {name: [each.remedy for each in self.sure_in(name) if each.remedy] for name in self.channels}
        return Design(_joined(chains, len(self.series.channels)), *sampling_of(self.series))

    @property
    def most_to_show(self) -> str:
        """The first of the channels with most kinds of repair. One that is changed comes before one that is not."""

        def amount(name: str) -> tuple[int, bool, bool]:
            channel = self.channels[name]
            doubts = not self._is_array and any(not finding.sure and finding.remedy for finding in channel.placed)
            return len({finding.kind for finding in channel.repairs}), bool(self.sure_in(name)), doubts

        return max(self.channels, key=amount)


def _joined(chains: dict[str, list[SeriesStage]], count: int) -> list[SeriesStage]:
    """One list of stages that gives each of ``count`` channels its chain. A shared stage is listed once."""
    joined: list[tuple[SeriesStage, list[str]]] = []
    for name, chain in chains.items():
        place = 0
        for index, stage in enumerate(chain):
            stages = [each for each, _ in joined]
            if stage in stages[place:]:
                place = stages.index(stage, place)
            else:  # before the next of its stages that is there already
                place = next((stages.index(s, place) for s in chain[index:] if s in stages[place:]), len(stages))
                joined.insert(place, (stage, []))
            joined[place][1].append(name)
            place += 1
    return [
        dataclasses.replace(stage, channels=None if len(users) == count else tuple(users)) for stage, users in joined
    ]
