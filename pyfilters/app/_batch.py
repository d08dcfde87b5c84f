"""Filters all the listed files into a zip. The page sends one file, is given its part, and is asked for the next."""

import dataclasses
from typing import Any

from .._errors import FilterError, ReadError
from .._units import counted
from .._warnings import warn
from ..data import Series
from ..files import map_variables
from ..jobs import Job, ZippedResults, format_keys, holds_errors, usual_format
from ..work import AnyDesign
from .state._defaults import proposal
from .state._marked import places_warning
from .state._results import Cancelled, collected_warnings
from .state._source import Source, Upload, from_upload
from .state._state import State
from .state._uploads import check_arrival

_FAILURES_SHOWN = 3  # the table in the zip has them all


class Batch:
    """Gives each file the work as it was when the batch began."""

    def __init__(self, state: State, job: Job) -> None:
        self._work = state.work
        self._job = job
        self._zipped = ZippedResults(job)
        self._counts_samples = bool(state.source.lacks)
        self.is_done = False
        self._proposals: dict[Any, AnyDesign] | None = None  # if each file gets its own
        if state.files.each_has_its_own(state.work):
            self._proposals = {**state.files.proposals, state.files.loaded: state.work.design}

    def filter_file(self, state: State, command: dict[str, Any], content: bytes) -> None:
        index, names = command["index"], state.files.names
        part = b""
        try:
            check_arrival(names[index], command["size"], command.get("problem", ""))
            part = self._add(index, Upload(names[index], content))
        except Cancelled:
            self.is_done = True
            raise
        except Exception as error:  # even a fault of ours must not cost the user the other files
            self._zipped.add_failure(names[index], _cause(error))
        if index + 1 < len(names):
            state.ask_page("filter-file", part, index=index + 1)
        else:
            self.is_done = True
            state.ask_page("save-zip", part + self._zipped.close(), filename="filtered-files.zip")
            self._sum_up(state)

    def _add(self, index: int, upload: Upload) -> bytes:
        with collected_warnings() as doubts:
            data = self._read(upload).data
            format = self._work.download.format
            if format not in format_keys(data):
                format = usual_format(data, upload.name)
            job = dataclasses.replace(self._job, with_errors=self._job.with_errors and holds_errors(format))
            if self._proposals is not None and isinstance(data, Series):
                own = self._proposals.get(index) or proposal(data, real_time=self._work.real_time)
                job = dataclasses.replace(job, design=self._work.running(own))
            channels = self._channels(list(data.channels) if isinstance(data, Series) else map_variables(data))
            content = job.run(data, format, channels)
        return self._zipped.add(upload.name, data, channels or (), format, content, doubts, job)

    def _read(self, upload: Upload) -> Source:
        source = from_upload(upload, self._work.readings)
        self._job.check_kind(source.data)
        if source.remark:
            warn(source.remark)
        if self._proposals is None and (places := places_warning(self._work.design)):
            warn(places)
        if source.lacks and not self._counts_samples:
            missing = "sampling rate" if source.lacks == "fs" else "spacing"
            raise ReadError(f"The file does not give its {missing}. View it, give that under Data, and try again.")
        return source

    def _channels(self, names: list[str]) -> list[str]:
        channels = self._work.ticked(names)
        if names and not channels:
            raise FilterError("None of its channels is ticked. Tick the ones to filter, under Data.")
        return channels

    def _sum_up(self, state: State) -> None:
        entries = self._zipped.entries
        failures = [entry for entry in entries if entry.outcome == "failed"]
        done = len(entries) - len(failures)
        state.say(
            f"Filtered {done:,} of {counted(len(entries), 'file')}. The zip has a table of what was done to each."
        )
        if self._proposals is not None:
            state.say("You had chosen no filter, so each file was cleaned by what was found in it.")
        elif places := places_warning(self._work.design):
            state.say(places, "warning")
        for entry in failures[:_FAILURES_SHOWN]:
            state.say(f"{entry.file} was left out. {entry.remarks}", "warning")


def _cause(error: Exception) -> str:
    if isinstance(error, FilterError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The browser ran out of memory. Use the pyfilters command for this file."
    return f"pyfilters met a fault of its own ({type(error).__name__}: {error})."
