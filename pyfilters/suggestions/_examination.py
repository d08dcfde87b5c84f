"""Looking at every channel of a record."""

import dataclasses
import html
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from .._units import counted
from ..data import Series
from ..design import Design
from ..stages import Axis
from ._finding import LOOKED_FOR, Finding
from ._record import as_series, sampling_of
from ._survey import Survey

_MOST_LISTED = 4  # names or places


class Examination:
    """What `examine` found in a record.

    Attributes
    ----------
    findings : tuple of Finding
        Channel by channel, from the gross to the fine.
    design : Design
        The sure remedies, each for its own channel. ``design.filter(data)`` gives the cleaned record.
    series : Series
        The record as it was read. The spans are on its ``time``, and it names the columns of a bare table.

    Examples
    --------
    >>> import numpy as np
    >>> import pyfilters as pf
    >>> level = 8 + np.sin(np.arange(500) / 20)
    >>> level[100:120] = 0
    >>> print(pf.examine(level, fs=10))
    ch1
      1 bad stretch: dropouts to 0, for 2 s. [sure]
    """

    def __init__(self, series: Series) -> None:
        self.series = series
        self._survey = Survey(series)
        self._channels = self._survey.channels

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """All that was found."""
        found = [finding for name in self._channels for finding in self._survey.findings_in(name)]
        return tuple(found if len(self._channels) == 1 else map(_naming_its_channel, found))

    @property
    def design(self) -> Design:
        """The sure remedies."""
        return self._survey.design

    def _rows(self) -> list[tuple[str, list[Finding]]]:
        by_channel: dict[str, list[Finding]] = {}
        for finding in self.findings:
            by_channel.setdefault(finding.channel, []).append(finding)
        return list(by_channel.items())

    def _closing(self) -> list[str]:
        """What was looked for where nothing was found, and where nothing could be."""
        found = {finding.channel for finding in self.findings}
        quiet = [name for name in self._channels if name not in found]
        unjudged = [name for name in quiet if not self._channels[name].can_be_judged]
        judged = [name for name in quiet if name not in unjudged]
        lines = [f"Nothing found in {_named(judged)}. Looked for {LOOKED_FOR}."] if judged else []
        if any(channel.is_excerpt for channel in self._channels.values()):
            lines.append("Hum and noise were judged on a part of the record.")
        return lines + ([f"Too short or too even to judge: {_named(unjudged)}."] if unjudged else [])

    def __repr__(self) -> str:
        lines = []
        for name, findings in self._rows():
            lines += [name, *(f"  {finding.text} [{_fate(finding)}]" for finding in findings)]
        return "\n".join([*lines, *self._closing()])

    def _repr_html_(self) -> str:
        def row(cells: Iterable[str], tag: str) -> str:
            tags = (f'<{tag} style="text-align: left">{html.escape(cell)}</{tag}>' for cell in cells)
            return f"<tr>{''.join(tags)}</tr>"

        rows = [row((each.channel, each.text, self._where(each), _fate(each)), "td") for each in self.findings]
        heading = row(("Channel", "Found", "Where", "Remedy"), "th")
        table = f"<table><thead>{heading}</thead><tbody>{''.join(rows)}</tbody></table>" if rows else ""
        return table + "".join(f"<p>{html.escape(line)}</p>" for line in self._closing())

    def _where(self, finding: Finding) -> str:
        axis = Axis(self.series)
        unit = "" if self.series.dates is not None else f" {sampling_of(self.series)[1] or ''}".rstrip()
        places = [
            " to ".join(f"{axis.position(end)}{unit}".replace("T", " ", not unit) for end in dict.fromkeys(span))
            for span in finding.spans[:_MOST_LISTED]
        ]
        more = len(finding.spans) - len(places)
        return ", ".join(places) + (f" and {more:,} more" if more else "") or "everywhere"


def examine(data: Any, fs: float | None = None, unit: str | None = None) -> Examination:
    """Look at every channel of a record, and say what is wrong with it, where, and what would mend it.

    It looks for dropouts, impossible values, stuck runs, garbage, spikes, excursions, jumps, clipping, hum, noise and a
    baseline under peaks. Gross faults are set aside before finer ones are looked for.

    Parameters
    ----------
    data : Series, pandas or xarray object, or array_like
        The record. In a 2-D array, time runs along the longer axis.
    fs : float, optional
        Samples per ``unit``. An array needs it.
    unit : str, optional
        Of the axis. With ``fs`` it is "s" unless you give another.

    Returns
    -------
    Examination
        Its ``findings`` each have a place and a remedy. Its ``design`` holds the remedies that are sure.

    References
    ----------
    Fox, A. J. (1972). Outliers in time series. Journal of the Royal Statistical Society B, 34(3), 350–363.

    Examples
    --------
    >>> import numpy as np
    >>> import pyfilters as pf
    >>> wave = np.sin(np.arange(1000) / 30)
    >>> table = {"good": wave, "bad": np.where(np.arange(1000) == 400, 50, wave)}
    >>> found = pf.examine(table, fs=10)
    >>> [(finding.channel, finding.kind, finding.spans) for finding in found.findings]
    [('bad', 'spike', ((40.0, 40.0),))]
    """
    return Examination(as_series(data, fs, unit))


def _naming_its_channel(finding: Finding) -> Finding:
    remedy = finding.remedy and dataclasses.replace(finding.remedy, channels=(finding.channel,))
    return dataclasses.replace(finding, remedy=remedy)


def _fate(finding: Finding) -> str:
    return "sure" if finding.sure else "no remedy" if finding.remedy is None else "your choice"


def _named(names: list[str]) -> str:
    return ", ".join(names) if len(names) <= _MOST_LISTED else counted(len(names), "channel")
