"""Look at a record, and suggest designs for it."""

from typing import Any

from ._channel import Channel
from ._cleaning import cleaning, title_for
from ._purposes import purposes
from ._record import as_series, channel_name
from ._suggestion import Suggestion


def suggest(
    series: Any, channel: str | None = None, *, fs: float | None = None, unit: str | None = None
) -> list[Suggestion]:
    """Find what is in a record, and suggest whole designs for it, the best first.

    The first suggestion only cleans: it removes gross faults, spikes, hum and noise, in that order. Later ones take
    out what may be real: doubtful spikes, a baseline, the seasons, the daily cycle, the tides, vibration, drift. If
    only those apply, or the record is clipped, the first has no stages and says so. `examine` does every channel.

    Parameters
    ----------
    series : Series, pandas or xarray object, or array_like
        The record. A Series that states no sampling rate gets designs in cycles per sample.
    channel : str, optional
        The channel to examine. By default the first, which is the likeliest signal.
    fs : float, optional
        Samples per ``unit``. An array needs it.
    unit : str, optional
        Of the axis. With ``fs`` it is "s" unless you give another.

    Returns
    -------
    list of Suggestion
        Empty if nothing is found, or if the channel is constant or has fewer than 32 values.

    Notes
    -----
    The smoother is the one with the least expected squared error, by Stein's unbiased risk estimate.

    References
    ----------
    Stein, C. M. (1981). Estimation of the mean of a multivariate normal distribution. Annals of Statistics, 9(6),
    1135–1151.

    Examples
    --------
    >>> import pyfilters as pf
    >>> from pyfilters import signals
    >>> for suggestion in pf.suggest(signals.Heartbeat().generate()):
    ...     print(suggestion.title)
    Remove hum and noise
    Remove the drift
    """
    series = as_series(series, fs, unit)
    examined = Channel(series, channel_name(series, channel), portable=True)
    if not examined.can_be_judged:
        return []
    examined.remove_hum(examined.hum)
    first, later = cleaning(examined), purposes(examined)
    for finding in (examined.baseline_finding, *examined.placed):
        if finding and finding.remedy and not finding.sure:
            design = examined.record.design([*examined.repair_stages(), finding.remedy])
            later.insert(0, Suggestion(title_for([finding], []), finding.text, design))
    is_clipped = any(finding.kind == "clipping" for finding in examined.placed)
    return [first, *later] if first.design.stages or is_clipped or later else []
