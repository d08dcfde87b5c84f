"""What every stage has: declared settings, a place in the document, and a description of itself."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, Self

import numpy as np

from ..settings import (
    FREQUENCY_KINDS,
    Parameter,
    check_settings,
    checked,
    checked_channels,
    declared_parameters,
    settings_to_dict,
)
from ._docstrings import Docstring
from ._operation import Operation
from ._rate import Rate
from ._realization import Realization
from ._result_unit import times_axis

_MUTED = Parameter(name="muted", label="Muted", kind="flag", help="Give true or false.")
_TRAILING = dataclasses.replace(_MUTED, name="trailing", label="Trailing")
_CHANNELS_VERSION = 3  # of the document; trailing windows came with it too

# How a step is given directions: near the record's mean one, or each window's; each near the one before; as the two
# parts of a unit vector; or as they were read.
AngleView = Literal["about_mean", "in_window", "unwrapped", "vectors", "as_read"]


@dataclass(frozen=True)
class BaseStage(ABC):
    """One filter of a chain, for a series or a grid, in physical units. A muted stage is kept but not applied."""

    type: ClassVar[str]  # its key in a document
    title: ClassVar[str]
    advice: ClassVar[str]  # one line on when to use it
    purposes: ClassVar[tuple[str, ...]]  # the groups of the page's chooser that list it, its own first
    citation: ClassVar[str] = ""
    since_version: ClassVar[int] = 1  # the first version of the document that has this type

    muted: bool = field(default=False, kw_only=True, repr=False)

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__doc__:
            cls.__doc__ = Docstring(cls.__doc__)  # type: ignore[assignment]

    def __post_init__(self) -> None:
        object.__setattr__(self, "muted", checked(_MUTED, self.muted))
        check_settings(self)

    @classmethod
    def parameters(cls) -> tuple[Parameter, ...]:
        """The declaration of each setting.

        Returns
        -------
        tuple of Parameter
            Each has a ``name``, a ``label``, a ``help`` and its limits.

        Examples
        --------
        >>> [setting.name for setting in pf.RunningMean.parameters()]
        ['length', 'band']
        """
        return declared_parameters(cls)

    def to_dict(self) -> dict[str, Any]:
        """The stage as it stands in a document, with every setting spelled out.

        Returns
        -------
        dict

        Examples
        --------
        >>> pf.RunningMean(5).to_dict()
        {'type': 'running_mean', 'length': 5, 'band': 'lowpass'}
        """
        entry = {"type": self.type, **settings_to_dict(self)}
        for parameter in self.parameters():
            if parameter.since_version > self.since_version and self._has_default(parameter):
                del entry[parameter.name]
        if self.muted:
            entry["muted"] = True
        return entry

    @property
    def version(self) -> int:
        """The oldest version of the document that holds this stage."""
        used = [parameter.since_version for parameter in self.parameters() if not self._has_default(parameter)]
        return max([self.since_version, *used])

    def _has_default(self, parameter: Parameter) -> bool:
        return bool(getattr(self, parameter.name) == self.__dataclass_fields__[parameter.name].default)

    def rescaled(self, factor: float) -> Self:
        """The same stage in another unit.

        Parameters
        ----------
        factor : float
            Multiplies every frequency: 24 from cycles per hour to cycles per day.

        Returns
        -------
        The new stage.

        Examples
        --------
        >>> pf.Butterworth("lowpass", 2).rescaled(60).cutoff  # per second to per minute
        120.0
        """
        changes: dict[str, Any] = {}
        for parameter in self.parameters():
            value = getattr(self, parameter.name)
            if parameter.kind in FREQUENCY_KINDS and value is not None:
                changes[parameter.name] = np.multiply(factor, value).tolist()
            elif parameter.kind == "duration" and value is not None:
                changes[parameter.name] = value / factor
        return dataclasses.replace(self, **changes)

    @abstractmethod
    def formula(self) -> tuple[str, ...]:
        """Lines of TeX that define this stage.

        Returns
        -------
        tuple of str

        Examples
        --------
        >>> "tanh" in " ".join(pf.Tanh("lowpass", 10, 2).formula())
        True
        """

    @abstractmethod
    def describe(self, unit: str | None) -> str:
        """The stage in words, for a methods paragraph.

        Parameters
        ----------
        unit : str or None
            The unit of the axis.

        Returns
        -------
        str
            Such as "a tanh low-pass filter (cutoff 40 Hz, half-width 5 Hz)".

        Examples
        --------
        >>> print(pf.RunningMean(5).describe("s"))
        a centred running mean of 5 samples
        """


@dataclass(frozen=True)
class SeriesStage(BaseStage):
    """Anything in the chain of a ``Design``: a linear filter (``Stage``), or another ``Step``."""

    # Its traits. Code outside this package asks for these, and never for a stage's type.
    changes_axis: ClassVar[bool] = False  # the result has other times
    comes_last: ClassVar[bool] = False  # no stage may follow it
    takes_uneven: ClassVar[bool] = False  # it runs on a record's own samples, however they are spaced
    cleans: ClassVar[bool] = False  # it assumes nothing beyond an end, so the error band starts after it
    tied_to_record: ClassVar[bool] = False  # it names places or is fitted slowly, so it cannot be tried on pieces
    despikes: ClassVar[bool] = False  # ``Design.replaced`` counts the samples that it changes
    fills: ClassVar[bool] = False  # its result may have values where the record has none
    keeps_angles: ClassVar[bool] = False  # a step that turns directions into directions; a filter's gain tells
    sees_angles: ClassVar[AngleView] = "about_mean"

    channels: Sequence[str] | None = field(default=None, kw_only=True, repr=False)
    trailing: bool = field(default=False, kw_only=True, repr=False)

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "__repr__" not in vars(cls):  # or else the dataclass would write its own
            cls.__repr__ = SeriesStage.__repr__  # type: ignore[method-assign]

    def __post_init__(self) -> None:
        object.__setattr__(self, "channels", checked_channels(self.channels))
        object.__setattr__(self, "trailing", checked(_TRAILING, self.trailing))
        super().__post_init__()

    def __repr__(self) -> str:
        names = [each.name for each in dataclasses.fields(self) if each.repr]
        names += [name for name in ("channels", "trailing") if getattr(self, name)]
        return f"{type(self).__qualname__}({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    def to_dict(self) -> dict[str, Any]:
        entry = super().to_dict()
        if self.channels is not None:
            entry["channels"] = list(self.channels)
        if self.trailing:
            entry["trailing"] = True
        return entry

    @property
    def version(self) -> int:
        """The oldest version of the document that holds this stage."""
        return max(super().version, _CHANNELS_VERSION if self.channels or self.trailing else 1)

    @property
    def unit_power(self) -> int:
        """The result is in the data's unit times this power of the axis's unit: 1 for an integral."""
        return 0

    def result_unit(self, unit: str, axis_unit: str | None) -> str:
        """The unit of this stage's result.

        Parameters
        ----------
        unit : str
            The unit of what it is given, or "" if that is not known.
        axis_unit : str or None
            The unit of the axis.

        Returns
        -------
        str

        Examples
        --------
        >>> pf.Derivative().result_unit("m", "s")
        'm/s'
        """
        return times_axis(unit, axis_unit, self.unit_power)

    @classmethod
    @abstractmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        """A stage of this family that is as near as it can be to a band.

        Parameters
        ----------
        band : str
            "lowpass", "highpass", "bandpass" or "bandstop".
        cutoffs : tuple of float
            The band's edges in cycles per unit. There may be none.
        fs : float
            The sampling rate at which the stage must be valid, in samples per unit.

        Returns
        -------
        The new stage.

        Examples
        --------
        >>> pf.Butterworth.suggest("highpass", (5.0,), fs=100).band
        'highpass'
        """

    @abstractmethod
    def band_and_cutoffs(self, fs: float) -> tuple[str, tuple[float, ...]]:
        """What ``suggest`` needs to make the nearest stage of another family.

        Parameters
        ----------
        fs : float
            The sampling rate, in samples per unit.

        Returns
        -------
        band : str
            "lowpass", "highpass", "bandpass" or "bandstop".
        cutoffs : tuple of float
            Its edges or notches in cycles per unit, if it has any.

        Examples
        --------
        >>> pf.Tanh("bandpass", (8, 12), half_width=1).band_and_cutoffs(fs=100)
        ('bandpass', (8.0, 12.0))
        """

    @abstractmethod
    def realize(self, rate: Rate) -> Realization | Operation:
        """What this stage becomes at a sampling rate.

        Parameters
        ----------
        rate : Rate
            The sampling rate and its unit.

        Returns
        -------
        The weights, sections or mask of a linear filter, or the operation of another step.

        Examples
        --------
        >>> pf.Design([pf.RunningMean(3)], fs=1).taps.round(3).tolist()  # a design realizes its stages
        [0.333, 0.333, 0.333]
        """

    def as_filter(self, fs: float) -> "Stage | None":
        """The linear filter whose response stands for this stage.

        Parameters
        ----------
        fs : float
            The sampling rate, in samples per unit.

        Returns
        -------
        Stage or None
            A linear filter is its own. None if there is none.

        Examples
        --------
        >>> pf.Median(5).as_filter(fs=100) is None
        True
        """
        return self if isinstance(self, Stage) else None

    def effort(self, fs: float) -> float:
        """How long designing this stage may take. Most take no time.

        Parameters
        ----------
        fs : float
            The sampling rate, in samples per unit.

        Returns
        -------
        float
            A share of a whole chain's allowance, which is a few seconds.

        Examples
        --------
        >>> pf.RunningMean(5).effort(fs=100)
        0.0
        """
        return 0.0

    def stability_remedy(self) -> str:
        """A sentence on what to do if this stage turns out unstable.

        Returns
        -------
        str

        Examples
        --------
        >>> print(pf.PoleZeroNotch([50], radius=0.99).stability_remedy())
        Give a pole radius under 1.
        """
        return "Move its poles inside the circle."


@dataclass(frozen=True)
class Stage(SeriesStage):
    """The base class of linear filters for series, which have a frequency response.

    A stage's frequencies are in cycles per unit, and it knows no sampling rate until a ``Design`` gives it one.

    Examples
    --------
    >>> isinstance(pf.Butterworth("lowpass", 40), pf.Stage)
    True
    """

    @abstractmethod
    def realize(self, rate: Rate) -> Realization: ...


@dataclass(frozen=True)
class Step(SeriesStage):
    """The base class of steps that are not linear filters, such as a median. Their place in a chain matters.

    Examples
    --------
    >>> isinstance(pf.Median(5), pf.Step)
    True
    """

    since_version = 2

    def band_and_cutoffs(self, fs: float) -> tuple[str, tuple[float, ...]]:
        return "lowpass", ()

    @abstractmethod
    def realize(self, rate: Rate) -> Operation: ...
