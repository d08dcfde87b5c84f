"""The data on show, and where it came from."""

import dataclasses
import re
import warnings
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._errors import FilterWarning
from ..._units import SECONDS
from ...data import Grid, Series
from ...design import GridDesign
from ...files import read_data
from ...work import AnyDesign as AnyDesign
from ...work import Reading, Work, fingerprint, lacking, read_as
from ._examples import EXAMPLES

STAND_IN = "stand-in"
_LONGEST_STEM = 80  # letters; well within every disk's limit on a name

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

    @property
    def fingerprint(self) -> str:
        return fingerprint(self.content, len(self.content))

    def is_of(self, source: "Source") -> bool:
        """Whether this is the source's file, however it is read."""
        return source.upload is not None and source.upload.content is self.content


@dataclass(frozen=True, eq=False)
class Source:
    title: str
    data: Series | Grid
    remark: str = ""
    upload: Upload | None = None
    signal: Any = None  # the test signal or surface that made it
    example: str = ""
    lacks: str = ""  # "fs" or "spacing", if the file does not give it; the data is then counted in samples or nodes
    readings: tuple[Reading, ...] = ()  # of the work by which the file was read
    was_sent: bool = False  # the data came inside a link or a design
    awaits: str = ""  # the name of the file that noise stands in for, if it is known
    name: Hashable = None  # sources with one name share one work: files that were chosen together, say

    @property
    def key(self) -> Hashable:
        """What its work is kept under."""
        if self.name is not None:
            return self.name
        if self.signal is not None:
            return self.signal.type
        return self.example or ("data", self.title)

    @property
    def is_own(self) -> bool:
        """Whether these are the user's data, and not the page's."""
        return self.signal is None and not self.example and self.name != STAND_IN

    @property
    def menu_key(self) -> str:
        """Its entry in the Source menu, if it is the user's own."""
        return "file-sent" if self.was_sent else "file"

    @property
    def stem(self) -> str:
        """What the names of its downloads begin with."""
        stem = re.sub(r"\.\w{1,5}$", "", self.title)
        return re.sub(r"[^\w-]+", "-", stem).strip("-")[:_LONGEST_STEM] or "data"

    @property
    def axes(self) -> Hashable:
        """Equal for two sources if a zoom means the same on both."""
        if isinstance(self.data, Grid):
            return self.data.values.shape, self.data.spacing, self.data.units
        return self.data.time.size, self.data.fs, self.data.unit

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


def from_upload(upload: Upload, readings: tuple[Reading, ...] = (), name: Hashable = None) -> Source:
    """Read a file as ``readings`` say."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FilterWarning)  # the data keep their warnings, which the form shows
        data, options, remark = read_as(
            readings, upload.name, upload.fingerprint, lambda keywords: read_data(upload.content, **keywords)
        )
    upload = dataclasses.replace(upload, options=options)
    return from_data(upload.name, data, remark=remark, upload=upload, readings=readings, name=name)


def from_data(title: str, data: Series | Grid, **more: Any) -> Source:
    """The user's data. If they do not give their sampling, they are counted in samples or nodes."""
    lacks = lacking(data)
    if lacks and isinstance(data, Series):
        data = dataclasses.replace(data, fs=1.0, unit="sample")
    elif lacks and isinstance(data, Grid):
        data = dataclasses.replace(data, spacing=(1.0, 1.0), units=("node", "node"))
    return Source(title, data, lacks=lacks, **more)


def as_worked(source: Source, work: Work) -> Source:
    """The source with the work's readings, or with its settings of a test signal."""
    if source.upload is not None and source.readings != work.readings:
        return from_upload(source.upload, work.readings, source.name)
    if source.signal is not None and work.signal not in (None, source.signal):
        return dataclasses.replace(from_signal(work.signal), name=source.name)
    return source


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


def stand_in(design: AnyDesign, awaits: str = "") -> Source:
    """Noise at the design's own sampling, for a link that brings a design but no data."""
    noise = np.random.RandomState(0).standard_normal
    remark = "The design came without data, so it is shown on noise. Choose your own file to apply it."
    if awaits:
        remark = f"Choose {awaits} again, and all your work on it comes back. Until then, it is shown on noise."
    data: Series | Grid
    if isinstance(design, GridDesign):
        data = Grid.from_array(noise(_NOISE_SHAPE), design.spacing, design.unit, name="Noise")
    else:
        named = list(dict.fromkeys(name for stage in design.stages for name in stage.channels or ())) or ["Noise"]
        reach = max(design.for_channel(named[0]).reach)
        samples = max(min(_NOISE_REACHES * reach, _MOST_NOISE_SAMPLES // len(named)), _FEWEST_NOISE_SAMPLES)
        data = Series.from_arrays({name: noise(samples) for name in named}, design.fs, design.unit)
    return Source("Noise", data, remark, awaits=awaits, name=STAND_IN)
