"""Changes to models that the page already has, written straight into a patch.

Bokeh's own route, through its watchers and its serializer, takes a fifth of Python's time in each step of a drag.
The models are kept up to date all the same, so the document can still be sent whole.
"""

from typing import Any

from ..._arrays import Floats


class Changes:
    def __init__(self) -> None:
        self.direct = False  # while models come or go, Bokeh must see every change
        self._events: list[dict[str, Any]] = []
        self._buffers: dict[str, bytes] = {}

    def set_texts(self, model: Any, name: str, texts: list[str]) -> None:
        if texts == getattr(model, name):
            return
        if not self.direct:
            setattr(model, name, texts)
            return
        model._property_values[name] = texts
        self._events.append({"kind": "ModelChanged", "model": {"id": model.id}, "attr": name, "new": texts})

    def set_columns(self, source: Any, columns: dict[str, Floats]) -> None:
        """Only the columns that differ are sent: during a drag, most curves keep their x."""
        old = source.data
        changed = {name: new for name, new in columns.items() if not old or old[name].tobytes() != new.tobytes()}
        if not changed:
            return
        if not (self.direct and old):
            source.data = columns
            return
        dict.update(old, changed)
        data = {"type": "map", "entries": [[name, self._array(values)] for name, values in changed.items()]}
        event = {"kind": "ColumnDataChanged", "model": {"id": source.id}, "attr": "data"}
        self._events.append(event | {"data": data, "cols": list(changed)})

    def take(self) -> tuple[list[dict[str, Any]], dict[str, bytes]]:
        """The events since the last call, and the arrays that they name."""
        taken = self._events, self._buffers
        self._events, self._buffers = [], {}
        return taken

    def _array(self, values: Floats) -> dict[str, Any]:
        name = f"column {len(self._buffers)}"
        self._buffers[name] = values.astype("<f8", copy=False).tobytes()
        array = {"type": "bytes", "data": {"id": name}}
        return {"type": "ndarray", "array": array, "shape": [values.size], "dtype": "float64", "order": "little"}
