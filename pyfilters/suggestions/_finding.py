"""One thing that was found in a channel."""

from dataclasses import dataclass
from typing import Literal

from ..stages import SeriesStage

Kind = Literal[
    "dropout", "impossible", "stuck", "garbage", "spike", "excursion", "jump", "clipping", "hum", "noise", "baseline"
]

# Each kind as a title names it, in the order in which their remedies run.
NOUNS: dict[Kind, str] = {
    "dropout": "dropouts",
    "impossible": "impossible values",
    "stuck": "stuck runs",
    "garbage": "garbage",
    "excursion": "excursions",
    "spike": "spikes",
    "jump": "jumps",
    "clipping": "clipping",
    "hum": "hum",
    "baseline": "the baseline",
    "noise": "noise",
}
LOOKED_FOR = "dropouts, impossible values, stuck runs, garbage, spikes, jumps, clipping, hum and noise"


@dataclass(frozen=True)
class Finding:
    """Something that `examine` found in one channel, with its place and its remedy.

    Attributes
    ----------
    channel : str
        The channel's name.
    kind : str
        "dropout", "impossible", "stuck", "garbage", "spike", "excursion", "jump", "clipping", "hum", "noise" or
        "baseline".
    spans : tuple of (float, float)
        The times of the first and last sample of each place, as in ``series.time``. Empty for what holds everywhere,
        such as hum.
    text : str
        What was found, in the data's own units.
    remedy : stage or None
        The stage that removes it. If the record has other channels, the stage names this one. Clipping has none.
    sure : bool
        False if it could be real, as a flood or a step can. Such a remedy is offered, and never applied unasked.

    Examples
    --------
    >>> import numpy as np
    >>> import pyfilters as pf
    >>> level = 8 + np.sin(np.arange(500) / 20)
    >>> level[100:120] = 0
    >>> [finding] = pf.examine(level, fs=10).findings
    >>> finding.kind, finding.spans, finding.sure
    ('dropout', ((10.0, 11.9),), True)
    """

    channel: str
    kind: Kind
    spans: tuple[tuple[float, float], ...]
    text: str
    remedy: SeriesStage | None
    sure: bool
