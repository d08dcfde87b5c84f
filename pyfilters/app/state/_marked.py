"""Stages that name places in one record, such as a bad stretch. In another record those places mean nothing."""

import dataclasses
from typing import Any

from ...design import Design
from ...work import AnyDesign, Work


def names_places(stage: Any) -> bool:
    return any(parameter.kind in ("position", "spans") for parameter in stage.parameters())


def is_for_one_file(work: Work) -> bool:
    """Whether the design is a proposal of repairs. Its limits come from one file's values, and could harm another."""
    if not work.proposed or not isinstance(work.design, Design):
        return False
    return any(stage.cleans or stage.channels or names_places(stage) for stage in work.design.stages)


def without_places(design: AnyDesign) -> AnyDesign:
    stages: Any = [stage for stage in design.stages if not names_places(stage)]
    return design if len(stages) == len(design.stages) else dataclasses.replace(design, stages=stages)


def places_warning(design: AnyDesign) -> str:
    """What to say when one design serves several files. Empty if it names no place."""
    titles = dict.fromkeys(f"“{stage.title}”" for stage in design.stages if names_places(stage) and not stage.muted)
    if not titles:
        return ""
    return f"The places of {' and '.join(titles)} were chosen in one file, and apply at the same times in all of them."
