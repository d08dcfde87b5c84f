"""Stages that name places in one record, such as a bad stretch. In another record those places mean nothing."""

import dataclasses
from typing import Any

from ...work import AnyDesign


def names_places(stage: Any) -> bool:
    return any(parameter.kind in ("position", "spans") for parameter in stage.parameters())


def without_places(design: AnyDesign) -> AnyDesign:
    stages: list[Any] = [stage for stage in design.stages if not names_places(stage)]
    return design if len(stages) == len(design.stages) else dataclasses.replace(design, stages=tuple(stages))


def places_warning(design: AnyDesign) -> str:
    """What to say when one design serves several files. Empty if it names no place."""
    titles = dict.fromkeys(f"“{stage.title}”" for stage in design.stages if names_places(stage) and not stage.muted)
    if not titles:
        return ""
    return f"The places of {' and '.join(titles)} were chosen in one file, and apply at the same times in all of them."
