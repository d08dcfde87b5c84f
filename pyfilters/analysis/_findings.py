"""What a report can say only with the data in hand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._units import counted, format_number
from ..data import Series
from ..design import Design, as_floats, describe_uncertainty
from ._repairs import Repairs
from ._words import amount, joined

_MOST_REPAIRED = 8  # channels whose repairs are stated one by one
_MOST_CHANNELS = 4  # whose errors are stated: each takes dozens of trials, and a sentence


@dataclass
class Findings:
    """Rows for the table of figures, and sentences for the methods paragraph."""

    rows: list[tuple[str, str]] = field(default_factory=list)
    sentences: list[str] = field(default_factory=list)
    replaced: int | None = None
    channels: list[str] | None = None  # all that the data have

    @classmethod
    def of(cls, design: Design, data: ArrayLike | Series | None) -> "Findings":
        findings = cls(channels=list(data.channels) if isinstance(data, Series) else None)
        if data is None or not design.stable:
            return findings
        if isinstance(data, Series):
            design = design.for_series(data)
            repairs = {name: Repairs.of(design.for_channel(name), data, name) for name in data.channels}
            findings.add_repairs(design, repairs, named=len(repairs) > 1)
            findings.add_angles(data)
        elif any(stage.despikes and not stage.muted for stage in design.stages):
            values = as_floats(data, "data")
            rows = (np.reshape(array, (-1, values.shape[-1])) for array in (values, design.replaced(values)))
            findings._add_spikes([Repairs.of_spikes(*pair) for pair in zip(*rows, strict=True)], "")
        findings._state_errors(design, data)
        return findings

    def _state_errors(self, design: Design, data: ArrayLike | Series) -> None:
        if isinstance(data, Series):
            for name in [name for name in data.channels if any(design.for_channel(name).reach)][:_MOST_CHANNELS]:
                unit = design.for_channel(name).result_unit(data.channel_units.get(name, ""))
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

    def add_repairs(self, design: Design, repairs: Mapping[str, Repairs], *, named: bool) -> None:
        """State what was repaired in each channel, by its name if ``named``; or, for many channels, in all."""
        groups = {f" in {name}" if named else "": [name] for name in repairs}
        if len(repairs) > _MOST_REPAIRED:
            groups = {f" in {len(repairs):,} channels": list(repairs)}
        for where, names in groups.items():
            stages = [stage for name in names for stage in design.for_channel(name).stages if not stage.muted]
            own = [repairs[name] for name in names]
            if any(stage.despikes for stage in stages):
                self._add_spikes(own, where)
            if bad := sum(each.bad_stretches for each in own):
                text = f"{counted(bad, 'bad stretch')}{where}, with {_share(own, sum(each.bad.sum() for each in own))}"
                self._add("Removed", text, f"The rules and marks removed {text}.")
            if jumps := [amount(size, "", 3) for each in own for size in each.jumps]:
                sizes = f", of {joined(jumps)}" if len(jumps) <= _MOST_REPAIRED else ""
                text = f"{counted(len(jumps), 'jump')}{where}{sizes}"
                self._add("Removed", text, f"Shifting removed {text}.")
            if gaps := sum(each.filled_gaps for each in own):
                text = (
                    f"{counted(gaps, 'gap')}{where}, with {counted(sum(each.filled.sum() for each in own), 'sample')}"
                )
                self._add("Filled", text, f"Filling closed {text}.")

    def _add_spikes(self, repairs: Sequence[Repairs], where: str) -> None:
        replaced, spikes = sum(int(each.replaced.sum()) for each in repairs), sum(each.spikes for each in repairs)
        self.replaced = (self.replaced or 0) + replaced
        text = _share(repairs, replaced) + where
        if spikes != replaced:
            text = f"{counted(spikes, 'spike')}{where}, with {_share(repairs, replaced)}"
        self._add("Spikes replaced", text, f"Despiking replaced {text}.")

    def _add(self, label: str, text: str, sentence: str) -> None:
        self.rows.append((label, text))
        self.sentences.append(sentence)

    def add_angles(self, series: Series) -> None:
        """Name the channels that are filtered on the circle."""
        names = ", ".join(name for name in series.channels if name in series.angles)
        if names:
            self.rows.append(("Filtered on the circle", names))
            self.sentences.append(f"Angles ({names}) were filtered on the circle.")


def _share(repairs: Sequence[Repairs], count: int) -> str:
    present = sum(int(np.isfinite(each.values).sum()) for each in repairs)
    return f"{count:,} of {counted(present, 'sample')} ({format_number(100 * count / max(present, 1), 2)} %)"
