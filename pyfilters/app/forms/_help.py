"""Links from the page into the manual."""

from ...stages import STEP_TYPES, BaseStage
from ...stages.grid import AlongTime, BaseGridStage
from ._nodes import Node


def manual_address(stage: type[BaseStage]) -> str:
    """Where a kind of stage is explained, from the site's root."""
    page = "filters"
    if issubclass(stage, BaseGridStage) and not issubclass(stage, AlongTime):
        page = "grids"
    elif stage.type in STEP_TYPES:
        page = "cleaning"
    return f"manual/{page}.html#filter-{stage.type}"


def help_link(stage: BaseStage) -> Node:
    properties = {
        "key": "stage-help",
        "label": "About this filter",
        "help": f"{stage.title} in the manual: its formula, its settings, and a picture of what it does",
        "value": manual_address(type(stage)),
    }
    return Node("link", properties)
