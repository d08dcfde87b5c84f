"""What a report can say only with the data in hand."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._units import counted, format_number
from ..data import Series
from ..design import Design, as_floats, describe_uncertainty
from ..stages import Despike

_MOST_CHANNELS = 4  # whose errors are stated: each takes dozens of trials, and a sentence


@dataclass
class Findings:
    """Rows for the table of figures, and sentences for the methods paragraph."""

    rows: list[tuple[str, str]] = field(default_factory=list)
    sentences: list[str] = field(default_factory=list)
    replaced: int | None = None

    @classmethod
    def of(cls, design: Design, data: ArrayLike | Series | None) -> "Findings":
        findings = cls()
        if data is None or not design.stable:
            return findings
        if any(isinstance(stage, Despike) and not stage.muted for stage in design.stages):
            findings._count_spikes(design, data)
        if isinstance(data, Series):
            findings.add_angles(data)
        findings._state_errors(design, data)
        return findings

    def _state_errors(self, design: Design, data: ArrayLike | Series) -> None:
        if isinstance(data, Series):
            for name in list(data.channels)[:_MOST_CHANNELS]:
                unit = design.for_series(data).result_unit(data.channel_units.get(name, ""))
                channel = name if len(data.channels) > 1 else ""
                self.add_errors(design.uncertainty_series(data, name), unit, channel)
        elif not design.resamples:
            self.add_errors(design.uncertainty(data), "")

    def add_errors(self, errors: Floats, unit: str, channel: str = "") -> None:
        """State a record's standard errors, under the name of its channel if that is given."""
        known = errors[np.isfinite(errors)]
        if known.size:
            largest = f"up to {format_number(known.max(), 2)} {unit}".strip()
        else:
            largest = "too short a record to tell"
        prefix = f"{channel}: " if channel else ""
        self.rows.append((f"{prefix}Standard error from ends and gaps", largest))
        self.sentences.append(prefix + describe_uncertainty(errors, unit))

    def _count_spikes(self, design: Design, data: ArrayLike | Series) -> None:
        if isinstance(data, Series):
            replaced = sum(int(design.replaced_series(data, name).sum()) for name in data.channels)
            present = sum(int(np.isfinite(values).sum()) for values in data.channels.values())
        else:
            replaced = int(design.replaced(data).sum())
            present = int(np.isfinite(as_floats(data, "data")).sum())
        self.add_spikes(replaced, present)

    def add_spikes(self, replaced: int, present: int, channel: str = "") -> None:
        """State how many of the samples that are ``present`` were despiked, in one channel if that is named."""
        self.replaced = replaced
        share = format_number(100 * replaced / max(present, 1), 2)
        text = f"{replaced:,} of {counted(present, 'sample')} ({share} %)"
        if channel:
            text += f" in {channel}"
        self.rows.append(("Spikes replaced", text))
        self.sentences.append(f"Despiking replaced {text}.")

    def add_angles(self, series: Series) -> None:
        """Name the channels that are filtered on the circle."""
        names = ", ".join(name for name in series.channels if name in series.angles)
        if names:
            self.rows.append(("Filtered on the circle", names))
            self.sentences.append(f"Angles ({names}) were filtered on the circle.")
