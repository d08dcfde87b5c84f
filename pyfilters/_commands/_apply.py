"""``pyfilters apply``: filter files with a design."""

import argparse
import contextlib
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from .._errors import FilterError
from ..data import Grid, Series
from ..design import Design
from ..files import FORMATS, ORIGINAL, Recording, map_variables, open_recording, original_format, read_data
from ..jobs import Job, holds_errors, is_specialised, kind_of
from ..work import Saved
from ._console import Commands, ProgressBar, attempt, tell
from ._input import STANDARD, add_design, add_overrides, flag_hints, overrides, subject_of
from ._output import Output
from ._targets import FORMAT_CHOICES, Targets
from ._work import open_work, read_for_work

_EXAMPLES = """examples:
  pyfilters apply design.json ecg.csv -o filtered.csv
  pyfilters apply 'LINK' day1.csv day2.csv -o filtered
  pyfilters apply design.json eeg.txt --fs 250 --channels 2,3 -o eeg.xlsx
  pyfilters apply design.json night.edf -o clean.edf
  pyfilters apply design.json logger.txt --format original -o clean.txt
  pyfilters apply regional.json gravity.xyz --part residual -o residual.grd
  pyfilters apply ecg.pyfilters -o filtered.csv
  pyfilters apply smooth.json winds.nc --channels u,v -o smooth.nc
  cat ecg.csv | pyfilters apply design.json - > filtered.csv"""


def add_apply(commands: Commands) -> None:
    parser = commands.add_parser(
        "apply",
        help="filter series or grids with a design",
        usage="pyfilters apply DESIGN [FILE...] [-o OUT] [options]",
        description="Filter each file at its own sampling, with the same result as the app.",
        epilog=_EXAMPLES,
    )
    add_design(parser)
    help = "series or grids; - for standard input (default: the data in a work file or a link)"
    # With nargs="*", argparse would refuse a file that follows an option.
    parser.add_argument("files", metavar="FILE", nargs="+", default=[], help=help).required = False
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        default=STANDARD,
        help="a file for one input, a folder for several (default: standard output)",
    )
    parser.add_argument(
        "--format",
        choices=FORMAT_CHOICES,
        metavar="FORMAT",
        help=f"what to write: {', '.join(FORMAT_CHOICES)} (default: what OUT's name or the input suggests)",
    )
    parser.add_argument("--part", choices=("filtered", "residual", "both"), help="which result of a grid to write")
    parser.add_argument(
        "--errors", action="store_true", help="add the standard error from ends and gaps to a series' table"
    )
    parser.add_argument(
        "-q", "--quiet", action="store_true", help="show no notes or progress, only warnings and errors"
    )
    add_overrides(parser)
    parser.set_defaults(run=_run, refuse_usage=parser.error)


def _run(options: argparse.Namespace) -> int:
    inputs = [options.design, *options.files]
    if inputs.count(STANDARD) > 1:
        raise FilterError('Standard input can be read only once. Give "-" for the design or for one file.')
    saved = open_work(options.design)
    design, download = saved.work.running(saved.work.design), saved.work.download
    if options.files:
        saved = Saved(saved.work, saved.document)
    elif saved.data is None and saved.content is None:
        options.refuse_usage("this design holds no data, so a FILE to filter is required")
    files = options.files or [Path(saved.title.replace("\\", "/")).name or "data"]
    part = options.part or download.part
    if isinstance(design, Design) and part != "filtered":
        raise FilterError("--part is for grids. The file of a series holds each channel beside its filtered values.")
    if options.errors and not isinstance(design, Design):
        raise FilterError("--errors is for series. Leave it out for a grid.")
    job = Job(design, part, with_errors=options.errors)
    count = len(files)
    targets = Targets(options.output, count, options.format, part, download.format)
    output = Output(inputs)
    if targets.only_file is not None:
        output.check(targets.only_file)
    statuses = []
    with ProgressBar(quiet=options.quiet) as bar:
        batch = _Batch(saved, job, overrides(options), targets, output, options.quiet, bar)
        for number, name in enumerate(files, 1):
            bar.subject = subject_of(name)
            if count > 1:
                bar.subject += f" ({number} of {count})"
            statuses.append(attempt(subject_of(name), partial(batch.filter, name)))
    return max(statuses)


@dataclass(frozen=True)
class _Batch:
    saved: Saved
    job: Job
    keywords: dict[str, Any]
    targets: Targets
    output: Output
    quiet: bool
    bar: ProgressBar

    def filter(self, name: str) -> None:
        with flag_hints():
            data, recording = self._opened(name)
        self._check_kind(data)
        target, format = self.targets.choose(name, data)
        if target == STANDARD and _is_binary(format, data) and sys.stdout.isatty():
            raise FilterError(f"{format} is not text, so it cannot go to the terminal. Name a file with -o.")
        self.bar.show("Filtering", 0)
        job = replace(self.job, one_layer="group" in self.keywords)
        if self.saved.work.download.errors and holds_errors(format) and isinstance(job.design, Design):
            job = replace(job, with_errors=job.with_errors or not job.design.resamples)
        notes: list[str] = []
        with flag_hints():
            if recording is not None and job.takes_pieces(recording, format):
                self.output.write(target, job.recording_parts(recording, self._ticked(recording.names), notes))
            else:
                if recording is not None:
                    data = self._read(name)
                channels = self._channels(data)
                self.output.write(target, job.parts(data, format, channels))
                notes = [] if self.quiet else job.notes(data, channels, format)
        self.bar.clear()
        if not self.quiet:
            for note in notes:
                tell(subject_of(name), f"note: {note}")

    def _channels(self, data: Series | Grid) -> list[str] | None:
        """The channels of a series, or the variables of a grid's file, that are to be filtered."""
        if isinstance(data, Series):
            return self._ticked(list(data.channels))
        variables = map_variables(data)
        if variables and (named := self.keywords.get("channels")):
            words = [word.strip() for word in named.split(",")] if isinstance(named, str) else list(map(str, named))
            numbered = {str(number): name for number, name in enumerate(variables, 1)}
            return [word if word in variables else numbered.get(word, word) for word in words]
        if variables and "variable" in self.keywords:
            return [data.name]
        return self._ticked(variables) if variables else None

    def _ticked(self, names: list[str]) -> list[str]:
        """Those that were ticked, unless --channels has chosen."""
        ticked = names if self.keywords.get("channels") else self.saved.work.ticked(names)
        if not ticked:
            raise FilterError("None of its channels is ticked in this link. Choose some with --channels.")
        return ticked

    def _opened(self, name: str) -> tuple[Series | Grid, Recording | None]:
        """The data. Of a recording that can be filtered in pieces, only the start is read."""
        if self.job.kind == "grid":
            return self._read(name), None
        recordings: list[Recording | None] = [None]

        def start_or_all(source: Path | bytes, **keywords: Any) -> Series | Grid:
            recording = open_recording(source, keywords) if isinstance(source, Path) else None
            recordings.append(recording)
            return recording.head if recording else read_data(source, **keywords)

        return self._read(name, start_or_all), recordings[-1]

    def _read(self, name: str, read: Callable[..., Series | Grid] = read_data) -> Series | Grid:
        """Read a file. One that may be either kind, such as a seismic file, is read as the kind the design filters."""
        data = read_for_work(self.saved, name, self.keywords, read)
        may_read_again = "kind" not in self.keywords and name != STANDARD
        if may_read_again and kind_of(data) != self.job.kind and is_specialised(data):
            with contextlib.suppress(FilterError):
                return read_for_work(self.saved, name, {**self.keywords, "kind": self.job.kind}, read)
        return data

    def _check_kind(self, data: Series | Grid) -> None:
        try:
            self.job.check_kind(data)
        except FilterError as error:
            error.add_note(f"If the file is a {self.job.kind}, add --kind {self.job.kind}.")
            raise


def _is_binary(format: str, data: Series | Grid) -> bool:
    written = original_format(data) if format == ORIGINAL else FORMATS[format]
    return written is not None and written.binary
