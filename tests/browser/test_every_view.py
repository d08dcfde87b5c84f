import itertools

import pytest

import pyfilters as pf
from pyfilters.app._views import GRID_VIEWS, SERIES_VIEWS
from pyfilters.app.lessons import LESSONS
from pyfilters.app.state._examples import EXAMPLES
from pyfilters.signals import SIGNAL_TYPES, SURFACE_TYPES
from pyfilters.stages import SERIES_TYPES
from pyfilters.stages.grid._registry import GRID_STAGE_TYPES


def shows_something(visitor):
    views = visitor.page.locator("#views")
    return views.locator("canvas, table, pre, .formula, .note").count() > 0 and not visitor.alerts()


@pytest.mark.parametrize(
    ("source", "families", "views"),
    [(SIGNAL_TYPES["tones"], SERIES_TYPES, SERIES_VIEWS), (SURFACE_TYPES["crossed"], GRID_STAGE_TYPES, GRID_VIEWS)],
    ids=["series", "grid"],
)
def test_every_stage_type_and_every_view(visitor, source, families, views):
    """Three families meet every view, and the others take the views in turn. tests/app tries all the pairs."""
    visitor.choose("Source", source.title)
    visitor.choose("Purpose", "Smooth")
    turns = itertools.cycle(views.values())
    for key, family in families.items():
        visitor.choose("Filter type", family.title)
        assert visitor.design().stages[0].type == key
        for view in views.values() if key in ("tanh", "elliptic", "tanh_box") else [next(turns)]:
            visitor.press(view.title, "tab")
            assert shows_something(visitor), (family.title, view.title)


def test_every_source(visitor):
    for source in (*SIGNAL_TYPES.values(), *SURFACE_TYPES.values(), *EXAMPLES.values()):
        visitor.choose("Source", source.title)
        assert shows_something(visitor), source.title
        assert getattr(source, "credit", "") in visitor.text()
    assert visitor.plot("map-input", "view.model.renderers[0].data_source.data.image[0].length") > 10_000


def test_every_lesson(visitor):
    for lesson in LESSONS:
        visitor.press("Lessons")
        visitor.press(lesson.title)
        assert lesson.task in visitor.text()
        assert visitor.design() == pf.load_design(lesson.document)
        tab = visitor.page.get_by_role("tab", selected=True)
        key = tab.get_attribute("value")
        assert lesson.document["page"]["view"] in (key, *(SERIES_VIEWS | GRID_VIEWS)[key].parts)
        assert "fault" not in visitor.alerts()
