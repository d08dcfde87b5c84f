"""Whatever is clicked, typed or dragged, in any order, the app never faults and its plots stay drawable."""

import random

import numpy as np
import pytest

TYPED = [
    "",
    "0",
    "-1",
    "1",
    "2",
    "3",
    "7.5",
    "0,2",
    "0.01",
    "1e-7",
    "1e9",
    "101",
    "abc",
    "1, 2",
    "3 years",
    "1+2j",
    "nan",
]
# Real examples exist only in the built site, and the comparison of families is slow.
PASSED_OVER = {"co2", "elnino", "jacksboro", "tolerance"}


def act(app, chance):
    handles = [(slot, name) for slot, chart in app.session.screen.charts.items() for name in chart.handles]
    roll = chance.random()
    if roll < 0.2:
        slot, name = (
            chance.choice(handles) if handles and roll < 0.12 else (chance.choice([*app.session.screen.charts]), "")
        )
        chart = app.chart(slot)
        x, y = (sorted(chance.uniform(*axis.span) for _ in range(2)) for axis in (chart.x, chart.y))
        if name:
            return app.drag(slot, name, x[0], y[0], (x[1] - x[0]) / 300)
        return app.send("zoom", group=chart.group, x=x, y=y)
    controls = [node for node in app.nodes() if node.action]
    main = [node for node in controls if node.properties["key"] in ("source", "family", "band", "view")]
    node = chance.choice(main if roll < 0.5 else controls)
    options = [option[0] for option in node.properties.get("options", ()) if option[0] not in PASSED_OVER]
    value = chance.choice(options or (TYPED if node.kind == "entry" else [True, False]))
    return app.send("control", key=node.properties["key"], value=value)


@pytest.mark.parametrize("seed", range(6))
def test_random_use(app, seed):
    chance = random.Random(seed)
    for _ in range(80):
        act(app, chance)
        for chart in app.session.screen.charts.values():
            for axis in filter(None, (chart.x, chart.y, chart.right)):
                assert np.isfinite(axis.span).all() and axis.span[0] < axis.span[1], (chart.title, axis)
                assert axis.scale != "log" or axis.span[0] > 0
            assert all(np.shape(mark.x) == np.shape(mark.y) for mark in chart.marks)
