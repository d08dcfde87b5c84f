"""Which of a design's stages each channel gets."""

from collections.abc import Sequence
from typing import Any

from ._base import SeriesStage


def places_for(stages: Sequence[SeriesStage], channel: str | None) -> tuple[int, ...]:
    """The indices of a channel's stages, muted ones included. None stands for a channel that no stage names.

    A chain has one last stage, so one that names the channel replaces one of the same type for all channels.
    """
    own = {index for index, stage in enumerate(stages) if stage.channels is not None and channel in stage.channels}
    replaced = {stages[index].type for index in own if stages[index].comes_last and not stages[index].muted}
    return tuple(
        index
        for index, stage in enumerate(stages)
        if index in own or (stage.channels is None and stage.type not in replaced)
    )


def named_channels(stages: Sequence[Any]) -> list[str]:
    """The channels that stages name, each once. Muted stages do not count."""
    return list(dict.fromkeys(name for stage in stages if not stage.muted for name in stage.channels or ()))
