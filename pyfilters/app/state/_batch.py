"""Filters all the listed files into a zip. The page sends one file, is given its part, and is asked for the next."""

import dataclasses
import warnings
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from ..._errors import FilterError, FilterWarning, ReadError
from ..._units import counted
from ...data import Series
from ...jobs import Job, ZippedResults, format_keys, holds_errors, usual_format
from ._results import Cancelled, collected_warnings
from ._source import Source, Upload, from_upload
from ._state import State
from ._uploads import check_arrival

# These answer what a file does not say, so they never overrule a file that does say it.
_SAMPLING_KEYWORDS = ("fs", "spacing", "unit")
_FAILURES_SHOWN = 3  # the table in the zip has them all


class Batch:
    """Filters each file with the settings of the file on view, its model, as they were when the batch began.

    An empty ``format`` gives each file its usual one.
    """

    def __init__(self, state: State, job: Job, format: str) -> None:
        self._job = job
        self._format = format
        self._zipped = ZippedResults(job)
        self._model_ending = ""
        self._model_options: dict[str, Any] = {}
        upload = state.source.upload
        if upload:
            self._model_ending = _ending(upload.name)
            self._model_options = dict(upload.options)
        self._model_lacks = state.source.lacks
        self._unticked: set[str] = set()
        if not state.is_grid:
            self._unticked = set(state.source.series.channels) - set(state.channels)

    def filter_file(self, state: State, command: dict[str, Any], content: bytes) -> None:
        index, names = command["index"], state.files.names
        part = b""
        try:
            check_arrival(names[index], command["size"], command.get("problem", ""))
            part = self._add(Upload(names[index], content), state.files.options.get(index, {}))
        except Cancelled:
            state.files.batch = None
            raise
        except Exception as error:  # even a fault of ours must not cost the user the other files
            self._zipped.add_failure(names[index], _cause(error))
        if index + 1 < len(names):
            state.ask_page("filter-file", part, index=index + 1)
        else:
            state.files.batch = None
            state.ask_page("save-zip", part + self._zipped.close(), filename="filtered-files.zip")
            self._sum_up(state)

    def _add(self, upload: Upload, own_options: Mapping[str, Any]) -> bytes:
        with collected_warnings() as doubts:
            source = self._read(upload, own_options)
            data = source.data
            format = self._format if self._format in format_keys(data) else usual_format(data, upload.name)
            job = dataclasses.replace(self._job, with_errors=self._job.with_errors and holds_errors(format))
            channels = self._channels(data) if isinstance(data, Series) else None
            content = job.run(data, format, channels)
        return self._zipped.add(upload.name, data, channels or (), format, content, doubts)

    def _read(self, upload: Upload, own_options: Mapping[str, Any]) -> Source:
        """Read a file with its own options. If it has none, it borrows those of a model with the same ending."""
        alike = _ending(upload.name) == self._model_ending
        borrowed = self._model_options if alike else {}
        sampling = {key: value for key, value in borrowed.items() if key in _SAMPLING_KEYWORDS}
        layout = {key: value for key, value in borrowed.items() if key not in _SAMPLING_KEYWORDS}
        options = own_options or layout
        source = from_upload(dataclasses.replace(upload, options=options))
        self._job.check_kind(source.data)
        if source.lacks and sampling:
            source = from_upload(dataclasses.replace(upload, options={**sampling, **options}))
        used = source.upload.options if source.upload else {}
        taken = used.keys() - own_options.keys()
        if taken:
            settings = ", ".join(f"{key} = {used[key]}" for key in sorted(taken))
            warnings.warn(f"Read with what was set for the file on view: {settings}.", FilterWarning, stacklevel=1)
        if source.lacks and not self._model_lacks:
            missing = "sampling rate" if source.lacks == "fs" else "spacing"
            raise ReadError(f"The file does not give its {missing}. View it, give that under Data, and try again.")
        return source

    def _channels(self, series: Series) -> list[str]:
        channels = [name for name in series.channels if name not in self._unticked]
        if not channels:
            raise FilterError("None of its channels is ticked. Tick the ones to filter, under Data.")
        return channels

    def _sum_up(self, state: State) -> None:
        entries = self._zipped.entries
        failures = [entry for entry in entries if entry.outcome == "failed"]
        done = len(entries) - len(failures)
        state.say(
            f"Filtered {done:,} of {counted(len(entries), 'file')}. The zip has a table of what was done to each."
        )
        for entry in failures[:_FAILURES_SHOWN]:
            state.say(f"{entry.file} was left out. {entry.remarks}", "warning")


def _ending(name: str) -> str:
    return PurePath(name).suffix.lower()


def _cause(error: Exception) -> str:
    if isinstance(error, FilterError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The browser ran out of memory. Use the pyfilters command for this file."
    return f"pyfilters met a fault of its own ({type(error).__name__}: {error})."
