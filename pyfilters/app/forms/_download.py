"""The third step: the filtered data as a file, or all the listed files as a zip."""

import dataclasses
from collections.abc import Callable, Iterator
from functools import partial

from ..._errors import FilterError
from ..._units import counted
from ...data import Series
from ...files import FORMATS, ORIGINAL, holds_maps, joined, map_variables, original_format, stack_of
from ...jobs import Job, extension_of, format_keys, holds_errors, usual_format
from ...work import Download
from ..state._results import collected_warnings
from ..state._state import State
from . import _nodes as nodes
from ._nodes import Node

# Where the menu has less room than a format's full title needs.
_SHORT_TITLES = {
    ORIGINAL: "Like the original",
    "csv": "CSV",
    "xlsx": "Excel (xlsx)",
    "wav": "WAV",
    "xyz": "XYZ",
    "stations": "At the stations",
}
_LOWEST_SOUND_RATE = 4000  # Hz
_LARGEST_TRIED = 2**19  # values; a larger file is not written until it is asked for
_LARGEST_WORKBOOK_TRIED = 2**14


def export_form(state: State) -> list[Node]:
    offers = _offers(state)
    choices = {_key(offer, state): offer for offer in offers}
    titles = {key: offers[offer] for key, offer in choices.items()}
    chosen = _key(_chosen(state), state)

    def choose(key: str) -> None:
        state.change_work(download=choices[key])
        state.display.input_is_large = False

    suited = _suited_formats(state)
    first = [key for key, offer in choices.items() if offer.format in suited]
    menu = nodes.select("data-format", "Format", "The kind of file to download", chosen, titles, choose, first=first)
    if state.is_grid:
        menu = nodes.group("grid-format", "own-line", [menu])  # a grid's choices are longer
    form = [menu, *_contents(state), *(nodes.note(text, "warning") for text in _cautions(state))]
    count = len(state.files.names)
    if count > 1 and state.source.key == state.files.key:
        what = "its own sure remedies" if state.files.each_has_its_own(state.work) else "this filter"
        help = f"Give each of the {count:,} files {what}, and save them as a zip with a table of what was done"
        form.append(nodes.button("filter-all", "Filter all files", help, partial(_filter_all, state)))
    return form


def _suited_formats(state: State) -> set[str]:
    """The formats that people who have such data ask for. The others are under "More…"."""
    data = state.source.data
    suited = {ORIGINAL, usual_format(data, state.source.title)}
    if not isinstance(data, Series):
        return suited | {"stations", "xyz", "geotiff", "netcdf"}
    is_sound = state.series_design.unit == "s" and state.series_design.fs >= _LOWEST_SOUND_RATE
    return suited | {"csv", "xlsx"} | ({"wav"} if is_sound else set())


def download(state: State) -> None:
    source = state.source
    job = job_of(state)
    format = _chosen(state).format
    if state.unfit:
        raise FilterError(f"Nothing was downloaded, because the filter does not fit these data. {state.unfit}")
    if format == "wav" and source.lacks:
        raise FilterError("A WAV file needs a sampling rate. Give it under Data.")
    content, cautions = _written(job.writer(source.data, format, _ticked(state)))
    if cautions and not _is_tried(state) and not state.results.knows("cautioned", state.work):
        state.results.get("cautioned", state.work, lambda: True)
        state.say(f"{' '.join(cautions)} Press Download again to save it so, or choose another format.", "warning")
        return
    for text in cautions:
        state.say(text, "warning")
    state.ask_page(
        "save", content, filename=f"{source.stem}-{job.part}{extension_of(format, source.data, source.title)}"
    )


def _ticked(state: State) -> list[str]:
    """The channels of a series, or the variables of a grid's file, that are filtered."""
    return state.work.ticked(map_variables(state.source.grid)) if state.is_grid else state.channels


def _contents(state: State) -> list[Node]:
    """For a file of several maps, how many of them the download filters."""
    stack = stack_of(state.source.grid) if state.is_grid else None
    if stack is None or not holds_maps(_chosen(state).format, state.source.grid):
        return []
    count = sum(len(stack.layers[name]) for name in _ticked(state))
    share = f"All {count:,} maps are" if count == stack.count else f"{counted(count, 'map')} of {stack.count:,} will be"
    return [nodes.note(f"{share} filtered.", "muted")]


def _is_tried(state: State) -> bool:
    """Whether the file is small enough to be written ahead, to see what it would lose."""
    data, format = state.source.data, _chosen(state).format
    if isinstance(data, Series):
        size = data.time.size * len(data.channels)
    else:
        stack = stack_of(data)
        size = data.values.size * (stack.count if stack and holds_maps(format, data) else 1)
    written_as = original_format(data) if format == ORIGINAL else FORMATS[format]
    return size <= (_LARGEST_WORKBOOK_TRIED if written_as and written_as.key == "xlsx" else _LARGEST_TRIED)


def _cautions(state: State) -> list[str]:
    """What the chosen format would lose, or why it refuses. This waits until the controls are still."""
    data, format, results = state.source.data, _chosen(state).format, state.results
    holds_all = holds_errors(format) and (isinstance(data, Series) or stack_of(data) is None)  # it is a plain table
    if holds_all or state.unfit or state.setting_error or not _is_tried(state):
        return []

    def trial() -> list[str]:
        try:
            with collected_warnings():  # those of the filter stand above the plots
                write = job_of(state).writer(data, format, _ticked(state))
        except FilterError:
            return []
        try:
            return _written(write)[1]
        except FilterError as error:
            return [str(error)]

    # What a map's file loses depends on its unit and not on the cutoff, so it is not written again for each.
    design = state.grid_design.result_unit("") if state.is_grid else state.design
    inputs = design, state.work.download, state.work.unticked
    return [] if results.waits("cautions", inputs, slow=True) else results.get("cautions", inputs, trial)


def _written(write: Callable[[], Iterator[bytes]]) -> tuple[bytes, list[str]]:
    with collected_warnings() as cautions:
        content = joined(write())
    return content, list(dict.fromkeys(cautions))


def job_of(state: State) -> Job:
    """The work as a job. The design is the one that was made, so that it serves files of any rate."""
    state.require_valid()
    if not state.is_grid and not state.channels:
        raise FilterError("No channel is ticked. Tick the ones to download, under Data.")
    if state.is_grid and map_variables(state.source.grid) and not _ticked(state):
        raise FilterError("No variable is ticked. Tick the ones to filter, above the maps.")
    chosen = _chosen(state)
    design = state.work.running(state.work.design) if state.unfit else state.running
    return Job(design, chosen.part, with_errors=chosen.errors)


def _filter_all(state: State) -> None:
    job_of(state)  # which refuses before any file is fetched
    state.ask_page("filter-file", index=0)


def _offers(state: State) -> dict[Download, str]:
    """What can be downloaded, with its title in the menu."""
    data = state.source.data
    own = original_format(data)
    keys = format_keys(data)
    if state.source.upload is None:
        keys = [key for key in keys if key != ORIGINAL]
    elif own is not None and own.in_place and own.key != "stations":
        keys.remove(own.key)  # it is the same as "Like the original"
    titles = {key: _SHORT_TITLES.get(key) or FORMATS[key].title for key in keys}
    if not state.is_grid:
        plain = {Download(key): title for key, title in titles.items()}
        tables = {Download(key): title for key, title in titles.items() if key == ORIGINAL or holds_errors(key)}
        with_errors = {}
        if not state.series_design.resamples:
            with_errors = {
                Download(key, errors=True): f"{titles[key]} with error band" for key in titles if holds_errors(key)
            }
        return tables | with_errors | plain  # the tables come first
    titles["xlsx"] = "Excel"
    parts = ["filtered"]
    if state.grid_design.keeps_quantity:
        parts.append("residual")
    return {Download(key, part): f"{title}, {part}" for part in parts for key, title in titles.items()}


def _chosen(state: State) -> Download:
    """The work's choice, or the nearest that these data and this design allow. The choice itself is kept."""
    wanted = state.work.download
    usual = usual_format(state.source.data, state.source.title)
    format = wanted.format or usual
    offers = _offers(state)
    nearest = (dataclasses.replace(wanted, format=format), Download(format), dataclasses.replace(wanted, format=usual))
    return next((choice for choice in nearest if choice in offers), Download(usual))


def _key(choice: Download, state: State) -> str:
    """A choice's value in the menu."""
    if state.is_grid:
        return f"{choice.format} {choice.part}"
    return f"{choice.format} errors" if choice.errors else choice.format
