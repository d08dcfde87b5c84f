"""``pyfilters suggest``: look at a file, and suggest designs for it."""

import argparse
import dataclasses
import json
import shlex
import textwrap
from collections.abc import Iterator

from .._errors import FilterError
from .._units import counted
from ..data import Grid, Series
from ..suggestions import Examination, Suggestion, examine, recipes, suggest
from ._console import Commands, ProgressBar, printable
from ._input import STANDARD, add_overrides, flag_hints, open_data, overrides, subject_of
from ._output import Output

_EXAMPLES = """examples:
  pyfilters suggest ecg.csv
  pyfilters suggest ecg.csv -o design.json             save the first, for pyfilters apply
  pyfilters suggest gauge.csv --pick 2 -o design.json  save the second
  pyfilters suggest emg.csv --recipes                  list the fields' standard chains instead"""
_WIDTH = 100
_INDENT = "   "


def add_suggest(commands: Commands) -> None:
    parser = commands.add_parser(
        "suggest",
        help="look at a file, and suggest designs for it",
        usage="pyfilters suggest FILE [-o DESIGN] [options]",
        description="Find what is wrong in each channel, and list designs, the best first. The first only cleans.",
        epilog=_EXAMPLES,
    )
    parser.add_argument("file", metavar="FILE", help="a series; - for standard input")
    parser.add_argument("--channel", metavar="NAME", help="only this one: a name, or a number from 1")
    parser.add_argument("--recipes", action="store_true", help="list the standard chains that fit its rate and length")
    parser.add_argument("-o", "--output", metavar="DESIGN", help="save one design as JSON; - for standard output")
    parser.add_argument("--pick", metavar="N", type=int, default=1, help="which design to save (default: 1)")
    add_overrides(parser)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> int:
    keywords = overrides(options)
    with flag_hints(), ProgressBar():
        series = open_data(options.file, keywords)
    subject = subject_of(options.file)
    if isinstance(series, Grid):
        raise FilterError(f"{subject} is a grid, and suggestions are made for series. If it is one, add --kind series.")
    names = list(series.channels)
    found = None if options.recipes else examine(series)
    channel = _channel(options.channel, names)
    offers = recipes(series) if found is None else _offers(series, found, channel, all_too=options.channel is None)
    if options.output:
        document = json.dumps(_picked(offers, options.pick).design.to_dict(), indent=2) + "\n"
        Output([options.file]).write(options.output, document.encode())
    if options.output != STANDARD:
        heading = subject if options.recipes or options.channel is None else f"{subject}, channel {channel}"
        if found is not None and options.channel is not None:
            found = examine(series.with_channels({channel: series.channels[channel]}))
        findings = [] if found is None else [*str(found).splitlines(), ""]
        for line in [heading, "", *findings, *_listing(offers, options)]:
            print(printable(line))
    return 0


def _offers(series: Series, found: Examination, channel: str, *, all_too: bool) -> list[Suggestion]:
    """One channel's suggestions, each for that channel alone. With ``all_too``, the cleaning of all comes first."""
    offers = suggest(series, channel)
    sure = [each.remedy for each in found.findings if each.channel == channel and each.sure and each.remedy]
    repairs = [stage for stage in sure if stage.purposes[0] in ("repair", "despike")]
    for finding in found.findings:
        if finding.channel == channel and finding.kind == "jump" and finding.remedy:
            design = dataclasses.replace(found.design, stages=[*repairs, finding.remedy])
            offers.append(Suggestion("Remove the jump", finding.text, design))
    if len(series.channels) == 1:
        return offers
    offers = [_for_channel(offer, channel) for offer in offers if offer.design.stages]
    if not (all_too and found.design.stages):
        return offers
    return [Suggestion("Clean every channel", "Each gets its own sure remedies, and no other.", found.design), *offers]


def _for_channel(offer: Suggestion, channel: str) -> Suggestion:
    stages = [dataclasses.replace(stage, channels=(channel,)) for stage in offer.design.stages]
    return Suggestion(f"{offer.title}, in {channel}", offer.reason, dataclasses.replace(offer.design, stages=stages))


def _channel(typed: str | None, names: list[str]) -> str:
    if typed is None:
        return names[0]
    if typed not in names and typed.isdecimal() and 1 <= int(typed) <= len(names):
        return names[int(typed) - 1]
    return typed


def _picked(offers: list[Suggestion], number: int) -> Suggestion:
    if not offers:
        raise FilterError("Nothing is suggested for this file, so there is no design to save.")
    if not 1 <= number <= len(offers):
        found = counted(len(offers), "design")
        raise FilterError(
            f"There is no design {number} among {found}. Give --pick a number from the list, which starts at 1."
        )
    return offers[number - 1]


def _listing(offers: list[Suggestion], options: argparse.Namespace) -> Iterator[str]:
    if not offers and options.recipes:
        yield "No recipe fits this sampling rate and length."
    elif not offers:
        yield "No design is suggested. To smooth all the same, choose a cutoff: pyfilters apply --help"
    for number, offer in enumerate(offers, 1):
        yield f"{number}. {offer.title}"
        yield from _wrapped(offer.reason)
        steps = [stage.describe(offer.design.unit) for stage in offer.design.stages]
        if steps and len({stage.channels for stage in offer.design.stages}) == 1:
            yield from _wrapped(f"Applies {', then '.join(steps)}.")
        yield ""
    if options.output:
        command = shlex.join(["pyfilters", "apply", options.output, options.file, "-o", "filtered.csv"])
        yield f"Design {options.pick} is saved. Use it with: {command}"
    elif offers:
        yield "To save one for pyfilters apply, add: --pick N -o design.json"


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent=_INDENT, subsequent_indent=_INDENT)
