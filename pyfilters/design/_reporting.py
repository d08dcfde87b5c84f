"""A design's report. Reports are measured in ``analysis``, which builds on this package."""

from collections.abc import Sequence
from dataclasses import dataclass

from .._shown import Shown


@dataclass(frozen=True)
class Report(Shown):
    """Measured figures of a design, and a paragraph for a methods section. ``Design.report`` makes it.

    Everything describes the filter as applied: two passes square the gain. Decibels are relative to a gain of 1, or to
    the peak if that is outside 0.8 to 1.5. In a chain with other steps, the figures of the response are those of its
    linear filters together.

    Attributes
    ----------
    summary : str
        One line.
    figures : tuple of (str, str)
        Rows of a label and its text.
    methods : str
        The paragraph, which ends with its citations.
    cutoffs : tuple of float
        Every filter's cutoffs or notches, in cycles per unit.
    gains : tuple of float
        The gain at each cutoff.
    minus_3_db, minus_6_db : tuple of float
        The frequencies at which the gain is 1/√2, and 1/2.
    ripple_db : float
        Peak to peak, between the turning points of the pass band.
    attenuation_db : float or None
        Of the highest side lobe; None if there is none.
    slopes_db_per_octave : tuple of float
        Of each edge, between 20 and 40 dB down.
    weights : int
        Of the stages that are not recursive, as one filter; 0 if there are none.
    poles : int
        Of one pass. A band-pass of order 4 has 8.
    stable : bool
        Whether the design can be applied.
    delay : float
        Of the pass band, in samples.
    overshoot : float or None
        Of the step response, as a share of the step; None if unstable.
    settling : int or None
        The sample from which the impulse response stays under 5 % of its peak; None if unstable.
    reach : tuple of int
        The samples affected by the start and by the end of a record.
    replaced : int or None
        The samples that despiking replaced, in all channels; None without data or without a ``Despike`` step.

    Examples
    --------
    >>> report = pf.Design([pf.Butterworth("lowpass", 40)], fs=250, unit="s").report()
    >>> round(report.minus_6_db[0], 3), report.poles
    (40.0, 4)
    """

    summary: str
    figures: tuple[tuple[str, str], ...]
    methods: str
    cutoffs: tuple[float, ...]
    gains: tuple[float, ...]
    minus_3_db: tuple[float, ...]
    minus_6_db: tuple[float, ...]
    ripple_db: float
    attenuation_db: float | None
    slopes_db_per_octave: tuple[float, ...]
    weights: int
    poles: int
    stable: bool
    delay: float
    overshoot: float | None
    settling: int | None
    reach: tuple[int, int]
    replaced: int | None = None

    def __str__(self) -> str:
        return _report_text(self.figures, self.methods)


@dataclass(frozen=True)
class GridReport(Shown):
    """What a grid design does, measured. ``GridDesign.report`` makes it, and printing it gives all but the summary.

    Parameters
    ----------
    summary : str
        One line.
    figures : tuple of (str, str)
        Each figure's label and its text.
    methods : str
        A paragraph for a methods section, with its citations.

    Examples
    --------
    >>> report = pf.GridDesign([pf.Continuation(-2)], spacing=0.5, unit="km").report()
    >>> dict(report.figures)["Greatest gain"]
    '54.86, at a wavelength of 2.88 km'
    """

    summary: str
    figures: tuple[tuple[str, str], ...]
    methods: str

    def __str__(self) -> str:
        return _report_text(self.figures, self.methods)


def _report_text(figures: Sequence[tuple[str, str]], methods: str) -> str:
    """A report as plain text: the figures in two columns, then the paragraph."""
    width = max(len(label) for label, _ in figures)
    return "\n".join([*(f"{label:{width}}  {text}" for label, text in figures), "", methods])
