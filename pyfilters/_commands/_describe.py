"""``pyfilters report`` and ``pyfilters export``: a design as words, numbers or code."""

import argparse
import dataclasses
from pathlib import Path
from typing import Any

from .._errors import FilterError
from ..data import Series, parse_option
from ..design import Design, GridDesign
from ..export import FORMATS, export_design
from ..files import given_spacing
from ._console import Commands
from ._input import STANDARD, add_design, flag_hints, open_data
from ._output import Output
from ._targets import NOT_TEXT
from ._work import open_work

_REPORT_EXAMPLES = """examples:
  pyfilters report design.json
  pyfilters report design.json logger.csv
  pyfilters report 'LINK' --fs 500"""
_EXPORT_EXAMPLES = """examples:
  pyfilters export design.json -o apply_filter.py
  pyfilters export 'LINK' --format response --points 2001 > response.csv
  pyfilters export design.json --format cmsis-fixed --bits 16 --name hum -o hum.h"""


def add_report(commands: Commands) -> None:
    parser = commands.add_parser(
        "report",
        help="print a design's measured figures and a methods paragraph",
        description="Print what a design does, measured, and a paragraph for a methods section.",
        epilog=_REPORT_EXAMPLES,
    )
    _add_shared(parser)
    parser.add_argument("file", metavar="FILE", nargs="?", help="a series, to count its spikes and state its errors")
    parser.set_defaults(run=_report)


def add_export(commands: Commands) -> None:
    lines = []
    for key, form in FORMATS.items():
        remark = ", also for grids" if form.grid else ""
        lines.append(f"  {key:12} {form.label}{remark}")
    formats = "\n".join(lines)
    parser = commands.add_parser(
        "export",
        help="write a design as coefficients or code",
        description="Write a design's coefficients, its response, or code that runs it.",
        epilog=f"formats:\n{formats}\n\n{_EXPORT_EXAMPLES}",
    )
    _add_shared(parser)
    parser.add_argument(
        "--format",
        choices=list(FORMATS),
        metavar="FORMAT",
        help="see below (default: what OUT's name suggests, else csv)",
    )
    parser.add_argument("--name", help="the prefix of every identifier in C")
    parser.add_argument("--bits", type=int, metavar="N", help="16 or 32, for fixed point")
    parser.add_argument("--points", type=int, metavar="N", help="how many frequencies the response has")
    parser.add_argument("--channel", metavar="NAME", help="export this channel's chain alone")
    parser.set_defaults(run=_export)


def _add_shared(parser: argparse.ArgumentParser) -> None:
    add_design(parser)
    parser.add_argument("-o", "--output", metavar="OUT", default=STANDARD, help="a file (default: standard output)")
    parser.add_argument("--fs", metavar="RATE", help="another sampling rate than the design's, in its unit")
    parser.add_argument("--spacing", metavar="DX[,DY]", help="another spacing than a grid design's, in its unit")


def _running(options: argparse.Namespace) -> Design | GridDesign:
    """The design that gives the page's download: in real time, its causal form."""
    work = open_work(options.design).work
    return work.running(work.design)


def _design(options: argparse.Namespace) -> Design | GridDesign:
    """The design, at the sampling that the options give."""
    design = _running(options)
    if options.fs is None and options.spacing is None:
        return design
    if isinstance(design, Design) and options.spacing is None:
        return dataclasses.replace(design, fs=parse_option("fs", options.fs))
    if isinstance(design, GridDesign) and options.fs is None:
        return dataclasses.replace(design, spacing=given_spacing(options.spacing))
    raise FilterError("--fs is for the design of a series, and --spacing for that of a grid. Give the other one.")


def _report(options: argparse.Namespace) -> None:
    if options.file is None:
        Output([options.design]).write(options.output, f"{_design(options).report()}\n".encode())
        return
    design = _running(options)
    if not isinstance(design, Design):
        raise FilterError("The report of a grid's design does not depend on the data. Leave the file out.")
    if options.spacing is not None:
        raise FilterError("--spacing is for the design of a grid. For a series, give --fs.")
    keywords: dict[str, Any] = {"kind": "series"}
    if options.fs is not None:
        keywords["fs"] = parse_option("fs", options.fs)
    with flag_hints():
        series = open_data(options.file, keywords)
        assert isinstance(series, Series)
        report = design.for_series(series).report(series)
    Output([options.design, options.file]).write(options.output, f"{report}\n".encode())


def _export(options: argparse.Namespace) -> None:
    settings = {"name": options.name, "bits": options.bits, "points": options.points}
    given = {name: value for name, value in settings.items() if value is not None}
    design, format = _design(options), options.format or _format_for(options.output)
    if isinstance(design, Design) and options.channel is not None:
        design = design.for_channel(options.channel)
    elif isinstance(design, Design) and design.channels_differ:
        if format != "python":
            raise FilterError("The channels have different chains. Give --channel NAME, or export them all as Python.")
        given["by_channel"] = True
    text = export_design(design, format, **given)
    Output([options.design]).write(options.output, text.encode())


def _format_for(output: str) -> str:
    suffix = Path(output).suffix.lower()
    if suffix == ".c":
        suffix = ".h"  # C is exported as a header
    for key, form in FORMATS.items():
        if Path(form.filename).suffix == suffix:
            return key
    if suffix in NOT_TEXT:
        raise FilterError(f"A design is not exported as {suffix}. End the name in .csv, .json, .py, .m, .h or .ino.")
    return "csv"
