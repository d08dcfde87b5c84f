"""Draws charts on a Bokeh plot, changing only what differs from the last one. The page sets colours and ranges."""

import dataclasses
import json
import math
import re
from collections import Counter
from typing import Any

import numpy as np
from bokeh import models, palettes

from ..._arrays import Floats
from ..charts._chart import Axis, Chart, Image, Mark
from ..charts._envelope import COLUMNS
from ._changes import Changes

_GLYPHS: dict[str, tuple[str, dict[str, Any]]] = {
    "line": ("Line", {"x": "x", "y": "y", "line_join": "bevel"}),
    "bold": ("Line", {"x": "x", "y": "y", "line_width": 1.75, "line_join": "bevel"}),
    "dashed": ("Line", {"x": "x", "y": "y", "line_width": 1.75, "line_dash": [7, 4]}),
    "dots": ("Scatter", {"x": "x", "y": "y", "size": 5}),
    "specks": ("Scatter", {"x": "x", "y": "y", "size": 2, "line_alpha": 0}),
    "stems": ("Segment", {"x0": "x", "x1": "x", "y0": 0, "y1": "y"}),
    "crosses": ("Scatter", {"x": "x", "y": "y", "marker": "x", "size": 12, "line_width": 2.5}),
    "rings": ("Scatter", {"x": "x", "y": "y", "size": 9, "line_width": 1.5, "fill_alpha": 0}),
    "grips": ("Scatter", {"x": "x", "y": "y", "size": 13, "marker": "diamond"}),
    "rule": ("VSpan", {"x": "x", "line_width": 1.5, "line_dash": [5, 4]}),
    "faint-rule": ("VSpan", {"x": "x", "line_dash": [2, 3], "line_alpha": 0.8}),
    "bands": ("VStrip", {"x0": "x", "x1": "y", "fill_alpha": 0.14, "line_alpha": 0.3}),
    "words": ("Text", {"x": "x", "y": "y", "text": "text", "text_baseline": "top", "x_offset": 3, "y_offset": 3}),
    "boxes": ("Quad", {"left": "x", "right": "x2", "bottom": "y", "top": "y2", "fill_alpha": 0.25, "line_alpha": 0.7}),
    "ribbon": ("VArea", {"x": "x", "y1": "y", "y2": "y2", "fill_alpha": 0.6}),
}
_BACKDROPS = ("rule", "faint-rule", "bands", "boxes")
_MOST_BOLD_LANES = 12
_LONGEST_LABEL = 200  # characters; the page wraps a label, and shortens one that still does not fit
_SEQUENTIAL = palettes.Viridis256
_DIVERGING = palettes.interp_palette(palettes.RdBu11, 255)
_DEEPEST_SHADE = 150  # opacity, of 255
_SHADES = [
    ("#000000" if opacity < 0 else "#ffffff") + f"{abs(opacity):02x}"
    for opacity in range(-_DEEPEST_SHADE, _DEEPEST_SHADE + 1, 3)
]
# Bokeh's own formatter writes 2.000e+8 and 0.000e+0. Seconds and hertz take a prefix, as on an oscilloscope: 200M.
_PREFIXED_UNITS = ("(s)", "(Hz)")
_SPELL_TICK = """
const largest = Math.max(...ticks.map(Math.abs));
const value = Math.abs(tick) < 1e-9 * largest ? 0 : Number(tick.toPrecision(13));
const power = 3 * Math.floor(Math.log10(largest) / 3);
const prefix = prefixed && { "-12": "p", "-9": "n", "-6": "µ", 6: "M", 9: "G" }[power];
if (prefix && value !== 0) return `${Number((value / 10 ** power).toPrecision(13))}${prefix}`.replace("-", "−");
const plain = value === 0 || (largest >= 1e-4 && largest < 1e8);
return (plain ? String(value) : value.toExponential()).replace("e+", "e").replaceAll("-", "−");
"""
_CLEAR = "rgba(0,0,0,0)"


def plot_kind(chart: Chart) -> tuple[object, ...]:
    """What a plot cannot change once it is made."""
    absent = [part is None for part in (chart.right, chart.image, chart.aspect, chart.lanes)]
    return chart.x.scale, chart.y.scale, *absent


def plot_parts(chart: Chart) -> tuple[object, ...]:
    """What decides which models a plot holds."""
    shaded = chart.image is not None and chart.image.shade is not None
    return plot_kind(chart), shaded, [(mark.shape, mark.colour, mark.on_right) for mark in chart.all_marks]


class Plot:
    def __init__(self, slot: str, chart: Chart, changes: Changes | None = None) -> None:
        self._changes = changes or Changes()
        self.kind = plot_kind(chart)
        self.model = models.Plot(
            name=slot,
            sizing_mode="stretch_both",
            toolbar_location=None,
            title=None,
            x_range=models.Range1d(),
            y_range=models.Range1d(),
            x_scale=_scale(chart.x),
            y_scale=_scale(chart.y),
            min_border_top=7,
            min_border_left=50 if chart.aspect else 72,
            min_border_right=62 if chart.right else 16,
        )
        self._axes = {"below": _axis(chart.x), "left": _lane_axis() if chart.lanes else _axis(chart.y)}
        if chart.right:
            self.model.extra_y_ranges = {"right": models.Range1d()}
            self._axes["right"] = _axis(chart.right, y_range_name="right")
            if chart.right.lane:
                self._axes["right"].ticker.desired_num_ticks = 3
                self._axes["left"].ticker.desired_num_ticks = 4
        for side, axis in self._axes.items():
            self.model.add_layout(axis, side)
        self._renderers: dict[tuple[object, ...], Any] = {}
        self._chart: Chart | None = None
        self._image: Image | None = None
        self._shading: Any = None
        self._has_image = chart.image is not None
        if chart.image:
            self._furnish_for_image()
        else:
            self._add_grid()
        self._hover = None if _has_readout(chart) else self._tooltip(chart)
        self._add_navigation(chart)

    def draw(self, chart: Chart) -> None:
        if chart is self._chart:
            return
        self._chart = chart
        if self._axes["below"].axis_label != _plain(chart.x.label):
            self._axes["below"].axis_label = _plain(chart.x.label)
            if chart.x.scale == "linear":
                self._axes["below"].formatter.args = {"prefixed": chart.x.label.endswith(_PREFIXED_UNITS)}
        repeats: Counter[object] = Counter()
        lanes = len(chart.lanes.names) if chart.lanes else 1
        drawn = []
        for mark in chart.all_marks:
            style = (mark.shape, mark.colour, mark.on_right)
            repeats[style] += 1
            drawn.append(self._draw_mark((*style, repeats[style]), mark, lanes))
        if chart.image:
            drawn[:0] = self._draw_image(chart.image)
        self._show(drawn)
        self._changes.set_texts(self.model, "tags", [json.dumps(_description(chart), allow_nan=False)])

    def _add_grid(self) -> None:
        for dimension, side in enumerate(("below", "left")):
            self.model.add_layout(models.Grid(dimension=dimension, axis=self._axes[side], level="image"))

    def _furnish_for_image(self) -> None:
        self._colours = models.LinearColorMapper(palette=_SEQUENTIAL, nan_color=_CLEAR)
        self._picture = _picture(self._colours)
        bar = models.ColorBar(color_mapper=self._colours, padding=4, width=10, formatter=_numbers())
        bar.ticker = models.BasicTicker(desired_num_ticks=4)
        self.model.add_layout(bar, "right")

    def _tooltip(self, chart: Chart) -> Any:
        if chart.image is None:
            rows = [("x", "$snap_x{%.7g}"), ("y", "$snap_y{%.7g}")]
            return models.HoverTool(tooltips=rows, formatters={"$snap_x": "printf", "$snap_y": "printf"}, limit=1)
        rows = [("x", "$x{%.7g}"), ("y", "$y{%.7g}"), ("value", "@image{%.9g}")]
        formatters = {"$x": "printf", "$y": "printf", "@image": "printf"}
        if chart.x.scale == "datetime":
            rows[0], formatters["$x"] = ("x", "$x{%F %T}"), "datetime"
        return models.HoverTool(tooltips=rows, formatters=formatters, renderers=[self._picture])

    def _add_navigation(self, chart: Chart) -> None:
        # The wheel alone must scroll the page.
        wheel = models.WheelZoomTool(dimensions="both" if chart.aspect else "width", modifiers={"ctrl": True})
        wheel.zoom_on_axis = False
        drag = models.PanTool() if chart.aspect else models.BoxZoomTool(dimensions="width")
        tools = [tool for tool in (wheel, drag, self._hover) if tool]
        self.model.toolbar.update(tools=tools, active_scroll=wheel, active_drag=drag)

    def _draw_mark(self, key: tuple[object, ...], mark: Mark, lanes: int) -> Any:
        if key not in self._renderers:
            glyph, properties = _GLYPHS[mark.shape]
            if glyph == "VSpan" and mark.on_right:  # only through the upper lane
                glyph, properties = "Ray", properties | {"y": "y", "angle": math.pi / 2, "length": 0}
            self._renderers[key] = models.GlyphRenderer(
                name=mark.colour,
                data_source=models.ColumnDataSource(),
                glyph=getattr(models, glyph)(**properties),
                level="underlay" if mark.shape in _BACKDROPS and not self._has_image else "glyph",
                y_range_name="right" if mark.on_right else "default",
            )
        columns = _columns(mark)
        # A dense curve is a band already, and without a graphics card only hairlines are quick to draw.
        dense = columns["x"].size > lanes * COLUMNS or lanes > _MOST_BOLD_LANES
        width = 1 if dense or mark.colour == "before" else 2 if mark.colour == "after" else 1.5
        if mark.shape == "line" and self._renderers[key].glyph.line_width != width:
            self._renderers[key].glyph.line_width = width
        source = self._renderers[key].data_source
        if mark.shape == "words":
            source.data = {**columns, "text": list(mark.texts)}
        else:
            self._changes.set_columns(source, columns)
        return self._renderers[key]

    def _draw_image(self, image: Image) -> list[Any]:
        """Returns the renderers that show it."""
        old, self._image = self._image, image
        self._colours.update(low=image.span[0], high=image.span[1])
        if old is None or _palette(old) != _palette(image):
            self._colours.palette = _palette(image)
        _fill(self._picture, image, image.values)
        if image.shade is None:
            self._shading = None
            return [self._picture]
        if self._shading is None:
            self._shading = _picture(models.LinearColorMapper(palette=_SHADES, low=-1, high=1, nan_color=_CLEAR))
        _fill(self._shading, image, image.shade)
        return [self._picture, self._shading]

    def _show(self, renderers: list[Any]) -> None:
        if renderers != self.model.renderers:
            self.model.renderers = renderers
            if self._hover and self._image is None:
                self._hover.renderers = [each for each in renderers if "y" in each.glyph.properties()]
            # Bokeh forgets what leaves the document, so a renderer that returns would be sent whole anyway.
            self._renderers = {key: each for key, each in self._renderers.items() if each in renderers}


def _has_readout(chart: Chart) -> bool:
    """Whether the page reads values off the chart (site/scripts/readout.js). Otherwise Bokeh's tooltip does."""
    return chart.lanes is not None or (chart.image is None and chart.aspect is None)


def _description(chart: Chart) -> dict[str, Any]:
    """What the page needs to know of a chart, beside the marks themselves."""
    labels = {
        "below": chart.x.label,
        "left": _plain(chart.y.label),
        "right": chart.right and _plain(chart.right.label),
    }
    legend = [[mark.legend, mark.colour, mark.shape] for mark in chart.all_marks if mark.legend]
    if chart.image:
        legend.insert(0, [chart.image.label, "guide", "colours"])
    lanes = chart.lanes
    return {
        "title": chart.title,
        "group": chart.group,
        "x": chart.x.span,
        "y": chart.y.span,
        "y2": chart.right and chart.right.span,
        "numbered": [chart.y.lane, chart.right and chart.right.lane],
        "reversed": chart.y.reversed,
        "dated": chart.x.scale == "datetime",
        "labels": labels,
        "aspect": chart.aspect,
        "stretch": chart.stretch,
        "shape": chart.shape,
        "legend": legend,
        "marks": [[mark.legend, mark.shape] for mark in chart.all_marks],
        "notes": [
            [float(start), float(stop), text]
            for mark in chart.backdrop
            if mark.shape == "bands" and mark.texts
            for start, stop, text in zip(np.asarray(mark.x), np.asarray(mark.y), mark.texts, strict=True)
        ],
        "lanes": lanes and dataclasses.asdict(lanes),
        "readout": _has_readout(chart),
        "stale": chart.stale,
        "handles": [[name, handle.x, handle.y] for name, handle in chart.handles.items()],
    }


def _columns(mark: Mark) -> dict[str, Floats]:
    x = np.asarray(mark.x, dtype=np.float64)
    y = np.asarray(mark.y, dtype=np.float64)
    if mark.shape == "boxes":
        return {"x": x[::2], "y": y[::2], "x2": x[1::2], "y2": y[1::2]}
    if mark.shape == "ribbon":
        return {"x": x[::2], "y": y[::2], "y2": y[1::2]}
    return {"x": x, "y": y}


def _picture(colours: Any) -> Any:
    glyph = models.Image(image="image", x="x", y="y", dw="dw", dh="dh", color_mapper=colours)
    return models.GlyphRenderer(data_source=models.ColumnDataSource(), glyph=glyph)


def _fill(picture: Any, image: Image, values: Any) -> None:
    """Put ``values`` in the image's rectangle, unless they are there already."""
    (x, right), (y, top) = image.x, image.y
    place = {"x": [x], "y": [y], "dw": [right - x], "dh": [top - y]}
    old = picture.data_source.data
    in_place = all(old.get(name) == value for name, value in place.items())
    if not (in_place and np.array_equal(old["image"][0], values, equal_nan=True)):
        picture.data_source.data = {"image": [np.ascontiguousarray(values)], **place}


def _palette(image: Image) -> Any:
    return image.palette or (_DIVERGING if image.diverging else _SEQUENTIAL)


def _lane_axis() -> Any:
    """The page chooses the ticks and names them (site/scripts/labels.js)."""
    formatter = models.CustomJSTickFormatter(args={"labels": []}, code='return labels[0 - tick] ?? ""')
    return models.LinearAxis(ticker=models.FixedTicker(), formatter=formatter, major_tick_in=0, major_tick_out=3)


def _scale(axis: Axis) -> Any:
    return models.LogScale() if axis.scale == "log" else models.LinearScale()


def _axis(axis: Axis, **more: str) -> Any:
    look = {"minor_tick_line_color": None, "major_tick_in": 0, "axis_label_standoff": 3, **more}
    look["major_label_policy"] = models.NoOverlap(min_distance=6)
    if axis.scale == "datetime":
        return models.DatetimeAxis(**look)
    if axis.scale == "log":
        ticker = models.CustomJSTicker(major_code="return pyfilters.logTicks(cb_data.start, cb_data.end)")
        return models.LogAxis(ticker=ticker, formatter=models.PrintfTickFormatter(format="%.8g"), **look)
    return models.LinearAxis(formatter=_numbers(), **look)


def _numbers() -> Any:
    return models.CustomJSTickFormatter(args={"prefixed": False}, code=_SPELL_TICK)


def _plain(text: str) -> str:
    """Bokeh typesets what stands between TeX delimiters, and a channel's name must stay as it was written."""
    return re.sub(r"(?<=\$)(?=\$)|(?<=\\)(?=[\[(])", "\u200b", text[:_LONGEST_LABEL])
