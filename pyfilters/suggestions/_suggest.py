"""Look at a record, and suggest designs for it."""

from ..data import Series
from ._cleaning import cleaning
from ._findings import Findings, examine
from ._purposes import purposes
from ._suggestion import Suggestion


def suggest(series: Series, channel: str | None = None) -> list[Suggestion]:
    """Find what is in a record, and suggest whole designs for it, the best first.

    The first suggestion only cleans: it removes spikes, hum and noise, in that order. Later ones take out what is
    real but may be unwanted: the seasons, the daily cycle, the tides, vibration, drift. If only those apply, or the
    record is clipped, the first has no stages and says so.

    Parameters
    ----------
    series : Series
        The record. One that states no sampling rate gets designs in cycles per sample.
    channel : str, optional
        The channel to examine. By default the first, which is the likeliest signal.

    Returns
    -------
    list of Suggestion
        Empty if nothing is needed, or if the channel is constant or has fewer than 32 values.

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
    findings = examine(series, channel)
    if findings is None:
        return []
    first, *later = suggestions_from(findings)
    if first.design.stages or findings.clipping or later:
        return [first, *later]
    return []


def suggestions_from(findings: Findings) -> list[Suggestion]:
    """The cleaning, even if it has nothing to do, and then the purposes."""
    return [cleaning(findings), *purposes(findings)]
