"""The Bokeh document that the page shows: a Panel component for each form, and a plot for each chart."""

from contextlib import nullcontext
from typing import Any, ClassVar

import param
from bokeh.document import Document
from panel.io.state import state as panel_state
from panel.reactive import ReactiveHTML

from .._screen import Screen
from ..forms._nodes import Node
from ._changes import Changes
from ._plot import Plot, plot_kind, plot_parts


class Form(ReactiveHTML):  # type: ignore[misc]
    """Native, labelled controls, drawn from a list of nodes.

    One component for a whole form starts and updates far faster than a widget for each control. Its elements are
    slotted from the page, so the page's styles, tooltips and screen readers treat them as any others.
    """

    nodes = param.List(item_type=str, doc="Each node as JSON")

    _template = "<slot></slot>"
    _scripts: ClassVar[dict[str, str]] = {
        "render": "self.nodes()",
        "nodes": "pyfilters.renderNodes(view.el, data.nodes.map((text) => JSON.parse(text)))",
    }

    # The page styles its forms. Panel's theme would import most of its widgets, to no end.
    _design = None

    def add_to(self, document: Document) -> None:
        root = self.get_root(document, preprocess=False)
        del panel_state._views[root.ref["id"]]  # or a server would keep each visitor's page for ever
        root.name = self.name
        self._data = root.data
        self._data._callbacks.clear()  # the page sends commands, so there is nothing for Panel to sync back
        document.add_root(root)

    def show(self, texts: list[str], changes: Changes) -> None:
        """Straight to the model: going through Panel's watchers would take a twentieth of each step of a drag."""
        changes.set_texts(self._data, "nodes", texts)

    def _update_design(self, explicit: bool = True) -> None:
        pass

    def _process_param_change(self, params: dict[str, Any]) -> dict[str, Any]:
        # Panel's own stylesheets would come from its CDN.
        return super()._process_param_change({name: value for name, value in params.items() if name != "stylesheets"})


class PageDocument:
    """Each root is named after its place in the page."""

    def __init__(self) -> None:
        self.document = Document()
        self.changes = Changes()
        self._forms: dict[str, Form] = {}
        self._nodes: dict[str, list[Node]] = {}
        self._plots: dict[str, Plot] = {}
        self._parts: dict[str, object] = {}

    def show(self, screen: Screen) -> None:
        # Bokeh walks every model when one comes or goes. Frozen, it walks once, but even if none did.
        parts: dict[str, object] = {slot: plot_parts(chart) for slot, chart in screen.charts.items()}
        self.changes.direct = parts == self._parts
        with nullcontext() if self.changes.direct else self.document.models.freeze():
            self._parts = parts
            self._show_forms(screen)
            self._show_charts(screen)

    def _show_forms(self, screen: Screen) -> None:
        for region, nodes in screen.forms.items():
            if self._nodes.get(region) is nodes:
                continue
            self._nodes[region] = nodes
            texts = [node.text for node in nodes]
            if region in self._forms:
                self._forms[region].show(texts, self.changes)
            elif texts:
                self._forms[region] = Form(nodes=texts, name=region)
                self._forms[region].add_to(self.document)

    def _show_charts(self, screen: Screen) -> None:
        for slot, plot in list(self._plots.items()):
            if slot not in screen.charts or plot_kind(screen.charts[slot]) != plot.kind:
                self.document.remove_root(self._plots.pop(slot).model)
        for slot, chart in screen.charts.items():
            plot = self._plots.get(slot) or Plot(slot, chart, self.changes)
            plot.draw(chart)
            if slot not in self._plots:
                self._plots[slot] = plot
                self.document.add_root(plot.model)
