"""The work with its data, for someone else: as a link, a work file, a page, or a report to hand in."""

import dataclasses

import numpy as np

from .._errors import DocumentError, FilterError
from ..analysis import plain_method
from ..data import Grid, Series
from ..design import pack_link, with_data, with_work
from .charts._time_axis import TimeAxis
from .state._defaults import fitted
from .state._sharing import link, to_document
from .state._state import State

LONGEST_HANDY_LINK = 30_000  # characters; mail and chat programs cut or refuse longer ones
_MOST_TRIED_VALUES = 500_000  # more could fit in a link only if they were nearly all alike, and are slow to pack


def data_link(state: State, address: str = "", *, in_view: bool = False) -> str:
    """The link with the ticked channels in it: all of them, or their stretch in view."""
    data = _ticked(state)
    window = _window(state) if in_view else None
    if window is not None:
        data = _cut(data, window)
        try:
            fitted(state.work.design, data)
        except FilterError as error:
            raise DocumentError(f"The filter does not fit the stretch in view. {error}") from None
    size = data.values.size if isinstance(data, Grid) else data.time.size * len(data.channels)
    if size > _MOST_TRIED_VALUES:
        raise DocumentError(f"These {size:,} values are too many for a link.")
    inputs = (window, tuple(state.channels), state.work.design.stages)
    packed = state.results.get("packed", inputs, lambda: with_data({"version": 1}, data, state.source.title))
    document = to_document(state, dataclasses.replace(state.work, readings=()))  # these data have been read already
    return pack_link(with_work(document, data=packed["work"]["data"]), address)


def is_zoomed(state: State) -> bool:
    return ("maps" if state.is_grid else "time") in state.display.zoom


def save_work(state: State, *, as_page: bool = False) -> None:
    """Have the page save the source file and the work, as a work file or inside a copy of the app."""
    from ..design._work_file import write_work_file  # zipfile is slow to import

    state.require_valid()
    source, document = state.source, to_document(state)
    file = None
    if source.upload is not None:
        file = source.upload.name, source.upload.content
    elif source.is_own:
        document = with_data(document, source.data, source.title)
    content = write_work_file(document, file)
    if as_page:
        state.ask_page("save-page", content, filename=f"{source.stem}.html")
    else:
        state.ask_page("save", content, filename=f"{source.stem}.pyfilters")
    if len(state.files.names) > 1 and source.key == state.files.key:
        state.ask_page("toast", text=f"Of your {len(state.files.names):,} files, it holds {source.title}.")


def hand_in(state: State) -> None:
    """Have the page make a report of these texts and of its own figures."""
    state.require_valid()
    if state.unfit:
        raise FilterError(f"No report was made, because the filter does not fit these data. {state.unfit}")
    source, words = state.source, state.work.words
    fragment, about = link(state), "This link opens the work as it is shown here."
    if source.is_own:
        about = f"This link holds the work and none of the data. Open it, and choose {source.title}."
    if source.is_own and state.display.include_data:
        try:
            fragment = data_link(state)
            about = "This link opens the work on its data. Anyone who has it has the data."
        except DocumentError as error:
            state.say(f"The report's link holds no data, and the report says so. {error}", "warning")
    method = plain_method(state.running, state.channels)
    texts = vars(words) | {"data": source.title, "method": method, "fragment": fragment, "about": about}
    state.ask_page("hand-in", filename=f"{source.stem}-report.html", texts=texts)


def _ticked(state: State) -> Series | Grid:
    """The data, without the channels that are neither ticked nor named by a stage."""
    data = state.source.data
    if isinstance(data, Grid):
        return data
    wanted = {
        *state.channels,
        *(name for stage in state.design.stages for name in getattr(stage, "channels", None) or ()),
    }
    if not wanted:
        raise DocumentError("No channel is ticked. Tick the ones to send, under Data.")
    return data.with_channels({name: values for name, values in data.channels.items() if name in wanted})


def _window(state: State) -> tuple[slice, ...] | None:
    """The samples in view, or the rows and the columns."""
    if not is_zoomed(state):
        return None
    if not state.is_grid:
        return (TimeAxis.of(state).part,)
    grid = state.source.grid
    x, y = state.display.zoom["maps"]
    return tuple(slice(*np.searchsorted(axis, sorted(span)).tolist()) for axis, span in ((grid.y, y), (grid.x, x)))


def _cut(data: Series | Grid, window: tuple[slice, ...]) -> Series | Grid:
    if isinstance(data, Grid):
        rows, columns = window
        values = data.values[rows, columns]
        if min(values.shape) < 2:
            raise DocumentError("Too little of the map is in view. Zoom out.")
        return dataclasses.replace(data, values=values, x=data.x[columns], y=data.y[rows])
    (part,) = window
    channels = {name: values[part] for name, values in data.channels.items()}
    dates = None if data.dates is None else data.dates[part]
    return dataclasses.replace(data, channels=channels, time=data.time[part], dates=dates)
