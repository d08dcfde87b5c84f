"""The results of several files as one zip, with a table of what was done to each."""

from collections.abc import Sequence

from ..data import Grid, Series
from ._archive import Archive
from ._formats import extension_of
from ._job import Job
from ._log import Entry, failure, log_table, success
from ._names import ResultNames

_LOG_NAME = "what-was-done.csv"


class ZippedResults:
    """The pieces that ``add`` and ``close`` return, joined in order, are the zip. Nothing of a file is kept."""

    def __init__(self, job: Job) -> None:
        self.entries: list[Entry] = []
        self._job = job
        self._names = ResultNames(job.part)
        self._archive = Archive()

    def add(
        self,
        name: str,
        data: Series | Grid,
        channels: Sequence[str],
        format: str,
        content: bytes,
        doubts: list[str],
        job: Job | None = None,
    ) -> bytes:
        """``job`` is what was done to this file, if that differs from the rest."""
        job = job or self._job
        member = self._names.take(name, extension_of(format, data, name))
        remarks = list(dict.fromkeys([*doubts, *job.notes(data, channels, format)]))
        self.entries.append(success(name, member, data, channels, job.design, remarks))
        return self._archive.add(member, content)

    def add_failure(self, name: str, cause: str) -> None:
        self.entries.append(failure(name, cause))

    def close(self) -> bytes:
        return self._archive.add(_LOG_NAME, log_table(self.entries)) + self._archive.close()
