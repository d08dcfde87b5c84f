"""The third step: the filtered data as a file, or all the listed files as a zip."""

import dataclasses
from functools import partial

from ..._errors import FilterError
from ...files import FORMATS, ORIGINAL, original_format
from ...jobs import Job, extension_of, format_keys, holds_errors, usual_format
from ...work import Download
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


def export_form(state: State) -> list[Node]:
    offers = _offers(state)
    choices = {_key(offer, state): offer for offer in offers}
    titles = {key: offers[offer] for key, offer in choices.items()}
    chosen = _key(_chosen(state), state)

    def choose(key: str) -> None:
        state.change_work(download=choices[key])

    suited = _suited_formats(state)
    first = [key for key, offer in choices.items() if offer.format in suited]
    menu = nodes.select("data-format", "Format", "The kind of file to download", chosen, titles, choose, first=first)
    if state.is_grid:
        menu = nodes.group("grid-format", "own-line", [menu])  # a grid's choices are longer
    form = [menu]
    count = len(state.files.names)
    if count > 1 and state.source.key == state.files.key:
        help = f"Give all {count:,} files this filter, and save them as a zip with a table of what was done to each"
        form.append(nodes.button("filter-all", "Filter all files", help, partial(_filter_all, state)))
    return form


def _suited_formats(state: State) -> set[str]:
    """The formats that people who have such data ask for. The others are under "More…"."""
    data = state.source.data
    suited = {ORIGINAL, usual_format(data, state.source.title)}
    if state.is_grid:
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
    channels = None if state.is_grid else state.channels
    content = job.run(source.data, format, channels)
    state.ask_page(
        "save", content, filename=f"{source.stem}-{job.part}{extension_of(format, source.data, source.title)}"
    )


def job_of(state: State) -> Job:
    """The work as a job. The design is the one that was made, so that it serves files of any rate."""
    state.require_valid()
    if not state.is_grid and not state.channels:
        raise FilterError("No channel is ticked. Tick the ones to download, under Data.")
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
