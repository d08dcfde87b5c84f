"""The data on show, and where it came from."""

import dataclasses
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._errors import FilterWarning
from ..._units import SECONDS
from ...data import Grid, Series
from ...design import Design, GridDesign
from ...files import read_data
from ._examples import EXAMPLES

AnyDesign = Design | GridDesign

# The size of the noise that stands in for data: enough to show the filter beyond its ends, and quick to filter.
_NOISE_SHAPE = (160, 160)
_NOISE_REACHES = 12
_FEWEST_NOISE_SAMPLES, _MOST_NOISE_SAMPLES = 2000, 100_000


@dataclass(frozen=True, eq=False)
class Upload:
    """A user's file, kept so that it can be read again with other options."""

    name: str
    content: bytes
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Source:
    title: str
    data: Series | Grid
    remark: str = ""
    upload: Upload | None = None
    signal: Any = None  # the test signal or surface that made it
    example: str = ""
    lacks: str = ""  # "fs" or "spacing", if the file does not give it; the data is then counted in samples or nodes

    @property
    def series(self) -> Series:
        assert isinstance(self.data, Series)
        return self.data

    @property
    def grid(self) -> Grid:
        assert isinstance(self.data, Grid)
        return self.data


def is_gather(grid: Grid) -> bool:
    """Whether the columns are traces, with time along y."""
    return grid.units[1] in SECONDS and grid.units[0] not in SECONDS


def from_upload(upload: Upload) -> Source:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FilterWarning)  # the data keep their warnings, which the form shows
        data = read_data(upload.content, **upload.options)
    if isinstance(data, Series) and data.fs is None:
        return Source(upload.name, dataclasses.replace(data, fs=1.0, unit="sample"), upload=upload, lacks="fs")
    if isinstance(data, Grid) and data.spacing is None:
        counted = dataclasses.replace(data, spacing=(1.0, 1.0), units=("node", "node"))
        return Source(upload.name, counted, upload=upload, lacks="spacing")
    return Source(upload.name, data, upload=upload)


def from_signal(signal: Any) -> Source:
    return Source(signal.title, signal.generate(), signal=signal)


def from_example(key: str) -> Source:
    example = EXAMPLES[key]
    data = read_data(example.content())
    if isinstance(data, Grid):
        data = dataclasses.replace(data, name=example.channel, value_unit=example.value_unit)
    else:
        (values,) = data.channels.values()
        units = {example.channel: example.value_unit}
        data = dataclasses.replace(data, channels={example.channel: values}, channel_units=units)
    return Source(example.title, data, example.credit, example=key)


def stand_in(design: AnyDesign) -> Source:
    """Noise at the design's own sampling, for a link that brings a design but no data."""
    noise = np.random.RandomState(0).standard_normal
    remark = "The design came without data, so it is shown on noise. Choose your own file to apply it."
    if isinstance(design, GridDesign):
        return Source("Noise", Grid.from_array(noise(_NOISE_SHAPE), design.spacing, design.unit, name="Noise"), remark)
    samples = min(max(_NOISE_REACHES * max(design.reach), _FEWEST_NOISE_SAMPLES), _MOST_NOISE_SAMPLES)
    return Source("Noise", Series.from_arrays({"Noise": noise(samples)}, design.fs, design.unit), remark)
