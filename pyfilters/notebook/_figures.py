"""The app's own charts as plain Bokeh plots. In the page, its scripts give them their colours, ranges and legends."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from bokeh import models

from .._errors import FilterError
from .._warnings import warn
from ..app._grid_views import grid_charts
from ..app._session import Session
from ..app.browser._changes import Changes
from ..app.browser._plot import Plot, _plain
from ..app.charts._chart import Axis, Chart
from ..app.charts._envelope import envelope
from ..app.charts._response import frequency_charts
from ..app.charts._time_axis import TimeAxis
from ..app.charts._wavenumbers import response_chart
from ..app.state._filtered import filtered, shown_values
from ..app.state._source import stand_in
from ..app.state._state import State
from ..bundle import theme_sheet
from ..design import Design
from ..work import AnyDesign
from ._given import source_of
from ._line import ONE_AT_A_TIME

_HEIGHT, _MAP_HEIGHT = 280, 420  # pixels
_LANE_HEIGHT = 45
_ZOOMABLE_COLUMNS = 25_000  # no Python redraws these plots, so the signal holds more than the screen can show


def figures(design: AnyDesign, data: Any, fs: float | None) -> Any:
    with ONE_AT_A_TIME:
        charts = _response(design) if data is None else _charts(design, data, fs)
    plots = [_figure(slot, chart) for slot, chart in charts.items()]
    column = models.Column(children=plots, sizing_mode="stretch_width")
    column._repr_mimebundle_ = partial(_in_notebook, column)
    return column


def _response(design: AnyDesign) -> dict[str, Chart]:
    if isinstance(design, Design) and not design.has_response:
        raise FilterError(
            "This design has no frequency response, since a step is not a linear filter or its channels differ. "
            "Give some data, to see what it does to them."
        )
    state = Session(stand_in(design), design).state
    state.results.begin(hurried=False, abandoned=False)
    charts = [response_chart(state)] if state.is_grid else frequency_charts(state)
    return dict(zip(("response", "phase", "delay"), charts, strict=False))


def _charts(design: AnyDesign, data: Any, fs: float | None) -> dict[str, Chart]:
    session = Session(source_of(data, fs, design), design)
    session.obey({"name": "finish"})
    session.refresh()
    state = session.state
    errors = [*state.results.errors, *(text for text, look in state.notices if look == "error")]
    if errors:
        raise FilterError(errors[0])
    for text in state.results.warnings:
        warn(text)
    charts = session.screen.charts
    if state.is_grid:
        return grid_charts(state) | {"spectrum": charts["spectrum"]}
    signal = charts["signal"] if state.is_stacked else _in_detail(state, charts["signal"])
    if not state.is_stacked and len(state.channels) > 1:
        signal = replace(signal, title=f"{signal.title}: the first of {len(state.channels):,} channels")
    return {"signal": signal} | {slot: chart for slot, chart in charts.items() if slot == "spectrum"}


def _in_detail(state: State, chart: Chart) -> Chart:
    time = TimeAxis.of(state)
    curves = {"before": (time.x, shown_values(state)), "after": time.in_view(filtered(state, state.series_design))}
    marks = list(chart.marks)
    for place, mark in enumerate(marks):
        if mark.shape == "line" and mark.colour in curves:
            x, y = envelope(*curves[mark.colour], columns=_ZOOMABLE_COLUMNS)
            marks[place] = replace(mark, x=x, y=y)
    return replace(chart, marks=marks)


def _figure(slot: str, chart: Chart) -> Any:
    marks = [mark for mark in chart.all_marks if np.size(mark.x) and mark.shape != "grips"]
    chart = replace(chart, marks=marks, backdrop=())
    drawn = Plot(slot, chart, Changes())
    drawn.draw(chart)
    plot = drawn.model
    plot.update(title=chart.title, tags=[], sizing_mode="stretch_width", height=_HEIGHT, toolbar_location="right")
    plot.toolbar.logo = None
    plot.add_tools(models.ResetTool(), models.SaveTool())
    if chart.aspect and not chart.stretch:
        shape = min(max(chart.shape, 0.1), 3)
        height = round(min(_MAP_HEIGHT, 1.6 * _MAP_HEIGHT * shape))
        plot.update(sizing_mode=None, frame_height=height, frame_width=round(height / shape))

    _set_axis(plot.below[0], plot.x_range, chart.x)
    _set_axis(plot.left[0], plot.y_range, chart.y)
    if chart.right:
        _set_axis(plot.right[0], plot.extra_y_ranges["right"], chart.right)
    if chart.lanes:
        names = chart.lanes.names
        shown = range(0, len(names), 1 + len(names) // 20)
        plot.left[0].ticker.ticks = [-lane for lane in shown]
        plot.left[0].formatter.args = {"labels": list(names)}
        plot.height = max(_HEIGHT, _LANE_HEIGHT * len(shown))

    colours = dict(reversed(re.findall(r"--plot-([\w-]+): (#\w+)", theme_sheet())))  # the light ones come first
    legend = []
    for mark, renderer in zip(marks, plot.renderers[len(plot.renderers) - len(marks) :], strict=True):
        glyph = renderer.glyph
        glyph.update(
            **{name: colours[mark.colour] for name in ("line_color", "fill_color") if name in glyph.properties()}
        )
        if (mark.shape, mark.colour) == ("line", "after") and not chart.lanes:
            glyph.line_width = 2  # the page thins a dense curve only to keep up with a drag
        if mark.legend:
            legend.append(
                models.LegendItem(label={"value": mark.legend.removesuffix(": drag it")}, renderers=[renderer])
            )
    for grid in plot.select(models.Grid):
        grid.grid_line_color = colours["grid"]
    for bar in plot.select(models.ColorBar):
        bar.title = chart.image and chart.image.label
    if legend:
        look = {"orientation": "horizontal", "border_line_color": None, "padding": 0, "margin": 2, "spacing": 12}
        plot.add_layout(models.Legend(items=legend, click_policy="hide", location="top_left", **look), "above")
    return plot


def _set_axis(model: Any, extent: Any, axis: Axis) -> None:
    extent.start, extent.end = axis.span[::-1] if axis.reversed else axis.span
    model.axis_label = model.axis_label or _plain(axis.label)
    model.axis_label_text_font_style = "normal"
    if axis.lane:
        model.bounds = axis.lane
    if axis.scale == "log":
        model.ticker = models.LogTicker()  # the page's own ticker calls one of its scripts


def _in_notebook(column: Any, include: Any = None, exclude: Any = None) -> Any:
    import panel

    from ._extension import load_extension

    load_extension()
    return panel.pane.Bokeh(column, sizing_mode="stretch_width")._repr_mimebundle_(include, exclude)
