"""Design: a chain of one-dimensional stages at a sampling rate."""

import dataclasses
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Flags, Floats
from .._errors import DesignError, FilterError, UnstableError
from .._shown import Plotted
from .._units import conversion, format_number, frequency_unit
from .._warnings import warn
from ..data import Series, as_floats, is_labelled, listed, quoted
from ..filtering import (
    Realized,
    Runner,
    Runs,
    Stream,
    Treatment,
    along_last_axis,
    circle_of,
    filter_series,
    joined,
    near_ends,
    needs_whole_record,
    replaced_in_channel,
    standard_errors,
    warn_if_sparse,
)
from ..filtering.live import word_bits
from ..stages import (
    SERIES_TYPES,
    Axis,
    Mask,
    Operation,
    Rate,
    Realization,
    Recursion,
    Response,
    SeriesStage,
    Weights,
    brief,
    chain_response,
    check_settings,
    checked,
    checked_unit,
    named_channels,
    places_for,
    settings_to_dict,
)
from ._causal import LIVE_ENDS, causal_stages, require_live
from ._chunked import is_chunked
from ._delay import chain_delay
from ._document import checked_stages, read_document, write_document
from ._history import with_history
from ._labelled import filter_labelled
from ._link import Linkable
from ._realize import realize_stage, realize_stages, result_rate, warn_of_fixed_coefficients
from ._reporting import Report
from ._settings import EDGES, FS, FULL_SCALE, KEEP_FILLED, MAX_GAP, REAL_TIME, ROUTE, checked_precision

_EDGES_ARGUMENT = dataclasses.replace(EDGES["parameter"], name="edges")
_SAME_RATE = 1e-6  # rates that differ by a smaller share are one rate, written with fewer digits


@dataclass(frozen=True)
class Design(Linkable, Plotted):
    """A chain of filters and other steps, applied in order to a series.

    Parameters
    ----------
    stages : sequence of Stage or Step
        The chain, such as ``[pf.Despike(11, 4), pf.Tanh("lowpass", 40, 5)]``. One stage alone will do.
        A stage with ``channels`` applies to those alone: see ``for_channel``.
    fs : float
        The sampling rate, in samples per ``unit``. Every frequency of the stages is in cycles per ``unit``.
    unit : str, optional
        The unit of the axis, such as "s", "day" or "km".
    edges : str
        What lies beyond the ends of a record: "auto" or "predict" (a forecast from the record), "mirror", "odd",
        "hold", "zero", "periodic", or "drop" to leave blank what the ends affect.
    route : str
        "convolution" with the weights, or multiplication of the "spectrum" by the exact response.
    max_gap : int, optional
        The longest gap, in samples, that is bridged. Longer ones split the record. By default it is an eighth of the
        filter's reach, and at least 4.
    keep_filled : bool
        Whether the result has values in the bridged gaps, instead of NaN.
    precision : "float32" or int, optional
        Rounds the coefficients to that type, or to so many bits of fixed point.
    real_time : bool
        Whether samples are taken as they come, as by a processor: see ``causal``, which sets it.
    full_scale : float, optional
        In real time, with a ``precision`` in bits, this puts the samples in fixed point too: Q15 for up to 16 bits, and
        else Q31. Values beyond it saturate. The result is that of the exported C, bit for bit.

    Examples
    --------
    >>> design = pf.Design([pf.Tanh("lowpass", 40, 5)], fs=250, unit="s")
    >>> t = np.arange(1000) / 250
    >>> clean = design.apply(np.sin(2 * np.pi * t) + np.sin(2 * np.pi * 100 * t))
    >>> bool(np.abs(clean - np.sin(2 * np.pi * t)).max() < 0.001)
    True
    """

    stages: Sequence[SeriesStage]
    fs: float = field(metadata=FS)
    unit: str | None = None
    _: KW_ONLY
    edges: str = field(default="auto", metadata=EDGES)
    route: str = field(default="convolution", metadata=ROUTE)
    max_gap: int | None = field(default=None, metadata=MAX_GAP)
    keep_filled: bool = field(default=False, metadata=KEEP_FILLED)
    precision: str | int | None = None
    real_time: bool = False
    full_scale: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "stages", checked_stages(self.stages, SeriesStage))
        object.__setattr__(self, "unit", checked_unit(self.unit))
        object.__setattr__(self, "precision", checked_precision(self.precision))
        object.__setattr__(self, "real_time", checked(REAL_TIME, self.real_time))
        object.__setattr__(self, "full_scale", checked(FULL_SCALE, self.full_scale))
        check_settings(self)
        _ = self._active  # a stage that does not fit the rate is refused here, and not at first use
        if self.real_time:
            require_live(self._active, self.edges, keep_filled=self.keep_filled)

    # Applying it

    def apply(self, values: ArrayLike, axis: int = -1, edges: str | None = None) -> Floats:
        """Filter an array of evenly spaced samples.

        Parameters
        ----------
        values : array_like
            Real numbers, of any shape. NaN marks a missing sample.
        axis : int
            The axis along which the samples follow one another.
        edges : str, optional
            Overrides the design's own. With "zero", a causal filter starts from rest, as in SciPy's ``sosfilt``.

        Returns
        -------
        ndarray
            Of the same shape, as float64. NaN stays NaN, at those samples only.

        Raises
        ------
        DesignError
            If the design changes the times, or its channels differ. Use ``filter``, which knows both.

        Examples
        --------
        >>> design = pf.Design([pf.RunningMean(3)], fs=1)
        >>> design.apply([3, 3, 3, 3], edges="zero").round(6).tolist()
        [2.0, 3.0, 3.0, 2.0]
        """
        self._require_one_chain()
        self._require_same_times()
        return self._run(values, axis, edges=edges)

    def filter(self, data: Any, dim: Any = None, *, channels: Iterable[str] | None = None) -> Any:
        """Filter labelled data, and return the same kind of thing. Its times and units follow the steps.

        Parameters
        ----------
        data : Series, pandas Series or DataFrame, or xarray DataArray or Dataset
            The design is moved to the data's own sampling rate. A Series' angles are filtered on the circle.
        dim : str, optional
            The dimension along which to filter, or the column of a DataFrame that holds the time. By default, the time.
        channels : iterable of str, optional
            The channels, columns or variables to filter and return. By default, all.

        Returns
        -------
        The same kind as ``data``.

        Examples
        --------
        >>> series = pf.Series.from_arrays({"speed": np.ones(5)}, fs=1)
        >>> pf.Design([pf.Integral()], fs=1, unit="s").filter(series).channels["speed"]
        array([0., 1., 2., 3., 4.])
        """
        if isinstance(data, Series):
            design = self.for_series(data)
            runners = design._runners(_channel_names(data, channels))
            used = {each.place for runner in runners.values() for each in runner.chain}
            stages = [design.stages[place] for place in sorted(used)]
            return with_history(filter_series(runners, data), stages, design.fs, design.unit)
        if is_chunked(data):
            from ._lazy import filter_series_lazily

            return filter_series_lazily(self, data, dim, channels)
        if is_labelled(data):
            return filter_labelled(self, data, dim, channels)
        if hasattr(data, "spacing"):
            raise FilterError("This design is for a series, not a grid. Use a GridDesign.", parameter="data")
        if channels is not None:
            raise FilterError("A plain array has no named channels. Select from it first.", parameter="channels")
        return self._run(data, -1 if dim is None else dim)

    def apply_series(self, series: Series, channels: Iterable[str] | None = None) -> dict[str, Floats]:
        """Filter a series at its own rate, and return plain arrays.

        Parameters
        ----------
        series : Series
            Its angles are filtered on the circle.
        channels : iterable of str, optional
            The channels to filter. By default, all.

        Returns
        -------
        dict of str to ndarray
            Each channel's result at the series' own times.

        Examples
        --------
        >>> series = pf.Series.from_arrays({"level": [0, 0, 0, 3, 0, 0, 0]}, fs=1, unit="s")
        >>> design = pf.Design([pf.RunningMean(3)], fs=1, unit="s")
        >>> design.apply_series(series)["level"][2:5].round(6).tolist()
        [1.0, 1.0, 1.0]
        """
        names = _channel_names(series, channels)
        self._require_same_times()
        return filter_series(self.for_series(series)._runners(names), series).channels

    def stream(self, axis: int = -1) -> Stream:
        """Start filtering a record that arrives in chunks. The design must be causal.

        Parameters
        ----------
        axis : int
            The axis of each chunk along which the samples follow one another.

        Returns
        -------
        Stream
            Its ``process(chunk)`` gives what ``apply`` gives for those samples of the whole record.

        Raises
        ------
        DesignError
            If a stage looks ahead. The message says what to use instead.

        Examples
        --------
        >>> live = pf.Design([pf.Coefficients(b=[1], a=[1, -0.5])], fs=1, edges="zero").stream()
        >>> live.process([8, 0]).round(6).tolist(), live.process([0]).round(6).tolist()
        ([8.0, 4.0], [2.0])
        """
        self._require_one_chain()
        self._require_stable()
        return Stream(self._runner(), axis)

    def causal(self, *, substitute: bool = False) -> Self:
        """The nearest design that uses no later sample, and so can be streamed, or exported for a processor.

        Recursive filters make one pass, and weights and windows trail. Samples are taken as they come: uneven ones are
        not put on even times, and a missing one is skipped.

        Parameters
        ----------
        substitute : bool
            Whether a stage that has no such form gives way to its nearest substitute, or is muted if there is none.

        Returns
        -------
        Design
            With each stage in its own place. Its ``delay`` is the lag, in samples.

        Raises
        ------
        DesignError
            Otherwise, if a stage has no such form. The message names the substitute.

        Examples
        --------
        >>> live = pf.Design([pf.Median(3)], fs=1).causal()
        >>> live.apply([1, 1, 9, 1, 5, 5, 5]).tolist(), live.delay
        ([1.0, 1.0, 1.0, 1.0, 5.0, 5.0, 5.0], 1.0)
        """
        if self.real_time:
            return self
        stages, substitutes = causal_stages(self.stages, self._active, Rate(self.fs, self.unit))
        if substitutes and not substitute:
            raise DesignError(f"{substitutes[0].problem} {substitutes[0].remedy}", stage=substitutes[0].place)
        edges = self.edges if self.edges in LIVE_ENDS else "auto"
        return dataclasses.replace(
            self, stages=stages, edges=edges, route="convolution", max_gap=None, keep_filled=False, real_time=True
        )

    def for_channel(self, name: str) -> Self:
        """One channel's own chain, as a design whose stages name no channel.

        Parameters
        ----------
        name : str
            The channel. One that no stage names gets the stages that apply to all.

        Returns
        -------
        Design

        Examples
        --------
        >>> design = pf.Design([pf.Median(3, channels=["level"]), pf.RunningMean(5)], fs=1)
        >>> design.for_channel("rain") == pf.Design([pf.RunningMean(5)], fs=1)
        True
        """
        if all(stage.channels is None for stage in self.stages):
            return self
        places = places_for(self.stages, name)
        if places not in self._plain_chains:
            stages = [dataclasses.replace(self.stages[place], channels=None) for place in places]
            self._plain_chains[places] = dataclasses.replace(self, stages=stages)
        return self._plain_chains[places]

    @property
    def channels_differ(self) -> bool:
        """Whether a stage that is not muted applies to some channels only."""
        return any(each.stage.channels is not None for each in self._active)

    def for_series(self, series: Series) -> Self:
        """The same design at the sampling rate of a series.

        Parameters
        ----------
        series : Series
            Its unit must measure what the design's does: hours will do for days, but not metres. It must have
            the channels and the places that the stages name.

        Returns
        -------
        Design
            With its frequencies in the series' unit.

        Examples
        --------
        >>> series = pf.Series.from_arrays({"level": np.zeros(100)}, fs=250, unit="s")
        >>> pf.Design([pf.Butterworth("lowpass", 10)], fs=100, unit="s").for_series(series).fs
        250.0
        """
        if series.fs is None:
            raise DesignError("The data does not say how fast it was sampled. Give the sampling rate.", parameter="fs")
        factor = conversion(series.unit, self.unit)
        if factor is None:
            raise DesignError(
                f"This design is in cycles per {self.unit}, but the data's axis is in {series.unit}. "
                f"Give the data's sampling rate and unit, or make a design whose unit is {series.unit}.",
                parameter="unit",
            )
        self._require_channels(series)
        design = self._at_rate(series.fs, series.unit or self.unit, factor)
        axis = Axis(series)
        for runner in design._all_runners:
            runner.check(axis)
        return design

    def _at_rate(self, fs: float, unit: str | None, factor: float) -> Self:
        """At another rate, in a unit that is ``factor`` of the design's."""
        if (fs, unit) == (self.fs, self.unit):
            return self
        if not math.isclose(fs, self.fs * factor, rel_tol=_SAME_RATE):
            warn_of_fixed_coefficients(self.stages, Rate(self.fs, self.unit), Rate(fs, unit))
        if factor != 1 and any(_names_numbers(each.stage) for each in self._active):
            warn(f"The design is in {self.unit}, but its positions are numbers on the record's own axis, in {unit}.")
        stages = self.stages if factor == 1 else [stage.rescaled(factor) for stage in self.stages]
        try:
            return dataclasses.replace(self, stages=stages, fs=fs, unit=unit)
        except FilterError as error:
            if factor != 1:
                error.add_note(f"The design is in {frequency_unit(self.unit)}, converted here to the data's unit.")
            raise

    # What it does to a record

    def affected(self, values: ArrayLike, axis: int = -1) -> Flags:
        """Which samples are missing, or within the chain's reach of a gap or an end.

        Parameters
        ----------
        values : array_like
            As for ``apply``.
        axis : int
            The axis along which the samples follow one another.

        Returns
        -------
        ndarray of bool
            Of the same shape.

        Examples
        --------
        >>> design = pf.Design([pf.RunningMean(3)], fs=1)
        >>> design.affected([1, 2, 3, 4]).tolist()
        [True, False, False, True]
        """
        array = along_last_axis(values, axis)
        rows = -1 if array.size else 0  # NumPy cannot infer the rows of an empty array
        runs = Runs.of(np.isfinite(array).reshape(rows, array.shape[-1]))
        return np.moveaxis(near_ends(runs, self._runner().reach, array.size).reshape(array.shape), -1, axis)

    def uncertainty(self, values: ArrayLike, axis: int = -1) -> Floats:
        """The standard error that ends and gaps add to each sample of ``apply``.

        It is found by cutting the record itself where the truth is known. Two of them hold over 9 in 10 errors.

        Parameters
        ----------
        values : array_like
            The samples, as for ``apply``.
        axis : int, default -1
            The axis along which time runs.

        Returns
        -------
        ndarray
            Of the same shape, in the result's unit: 0 beyond the reach of ends and gaps, and NaN where the result is.
            A record that is too short to tell gives NaN throughout, with a ``FilterWarning``.

        Examples
        --------
        >>> noise = np.random.default_rng(0).normal(size=500)
        >>> errors = pf.Design([pf.RunningMean(5)], fs=1).uncertainty(noise)
        >>> np.flatnonzero(errors).tolist()
        [0, 1, 498, 499]
        """
        self._require_same_times()
        self._require_stable()
        return np.moveaxis(standard_errors(self._runner(), along_last_axis(values, axis)), -1, axis)

    def uncertainty_series(self, series: Series, channel: str) -> Floats:
        """The ``uncertainty`` of one channel of ``filter(series)``.

        Parameters
        ----------
        series : Series
            It may be unevenly sampled, and the channel may be an angle.
        channel : str
            The channel's name.

        Returns
        -------
        ndarray
            One standard error for each of the result's times, which are new ones if the design resamples.

        Examples
        --------
        >>> series = pf.Series.from_arrays({"noise": np.random.default_rng(0).normal(size=2000)}, fs=100)
        >>> pf.Design([pf.Resample(20)], fs=100, unit="s").uncertainty_series(series, "noise").shape
        (400,)
        """
        return standard_errors(*self._on_channel(series, channel))

    def replaced(self, values: ArrayLike, axis: int = -1) -> Flags:
        """Which samples the chain's ``Despike`` steps replace or leave blank.

        Parameters
        ----------
        values : array_like
            As for ``apply``.
        axis : int
            The axis along which the samples follow one another.

        Returns
        -------
        ndarray of bool
            Of the same shape.

        Examples
        --------
        >>> pf.Design([pf.Despike(5, 3)], fs=1).replaced([1, 2, 3, 40, 5, 6, 7]).nonzero()
        (array([3]),)
        """
        array = along_last_axis(values, axis)
        self._require_stable()
        runner = self._runner()
        replaced = np.zeros(array.shape, bool)
        if array.size:
            replaced = runner.replaced(array.reshape(-1, array.shape[-1])).reshape(array.shape)
        return np.moveaxis(replaced, -1, axis)

    def replaced_series(self, series: Series, channel: str) -> Flags:
        """Which samples of a series' channel the chain's ``Despike`` steps replace or leave blank.

        Parameters
        ----------
        series : Series
            It may be unevenly sampled, and the channel may be an angle.
        channel : str
            The channel's name.

        Returns
        -------
        ndarray of bool
            One for each of the series' times.

        Examples
        --------
        >>> series = pf.Series.from_arrays({"level": [1, 2, 1, 2, 90, 2, 1, 2, 1]}, fs=1, unit="s")
        >>> design = pf.Design([pf.Despike(7, threshold=3)], fs=1, unit="s")
        >>> bool(design.replaced_series(series, "level")[4])
        True
        """
        return replaced_in_channel(*self._on_channel(series, channel))

    def report(self, data: ArrayLike | Series | None = None) -> Report:
        """Measure the design, and describe it for a methods section.

        Parameters
        ----------
        data : array_like or Series, optional
            If given, the report also states the error of ends and gaps, and counts the samples that despiking replaces.

        Returns
        -------
        Report

        Examples
        --------
        >>> pf.Design([pf.Butterworth("bandpass", (20, 80), order=4)], fs=1000, unit="s").report().poles
        8
        """
        from ..analysis import build_report  # it measures designs, so it builds on this package

        return build_report(self, data)

    def result_unit(self, unit: str) -> str:
        """The unit of the result, which a derivative, an integral or a scaling changes.

        Parameters
        ----------
        unit : str
            The unit of the data, or "" if it is not known.

        Returns
        -------
        str

        Examples
        --------
        >>> pf.Design([pf.Integral()], fs=100, unit="s").result_unit("m/s²")
        'm/s'
        """
        return self._runner().result_unit(unit)

    @property
    def resamples(self) -> bool:
        """Whether the result has other times than the data, as after ``Resample``, ``Aggregate`` or ``Keep``."""
        return any(each.stage.changes_axis for each in self._active)

    @property
    def output_fs(self) -> float:
        """The sampling rate of the result, in samples per unit."""
        return next((result_rate(each, self.fs) for each in self._active if each.stage.comes_last), self.fs)

    @cached_property
    def reach(self) -> tuple[int, int]:
        """How many samples at the start of a record, and at its end, depend on what is assumed beyond it."""
        before, after = zip(*(runner.reach for runner in self._all_runners), strict=True)
        return max(before), max(after)

    @property
    def needs_whole_record(self) -> bool:
        """Whether a part of a record cannot be filtered by itself, whatever overlap it is given."""
        return self.real_time or any(runner.needs_whole_record for runner in self._all_runners)

    @cached_property
    def overlap(self) -> int:
        """Samples to add on each side of a chunk so that filtering chunk by chunk equals filtering the whole."""
        self._require_stable()
        problem = "the whole record at once, so no overlap lets it be filtered in chunks."
        if self.real_time:
            raise DesignError("A real-time design keeps its state across any gap. Give the chunks to design.stream().")
        if self.edges == "periodic":
            raise DesignError(f"Periodic ends need {problem}")
        for index, stage, part in self._active:
            if needs_whole_record(part):
                raise DesignError(f"Stage {index + 1} ({stage.title}) needs {problem}", stage=index)
        return sum(segment.overlap for segment in self._runner().segments)

    # Its response

    @property
    def has_response(self) -> bool:
        """Whether the chain is all linear filters for all channels, and so has one frequency response."""
        return not self.channels_differ and len(self._filters) == len(self._active)

    def response(self, frequencies: ArrayLike) -> Response:
        """What ``apply`` does to a sinusoid of each frequency.

        Parameters
        ----------
        frequencies : array_like
            In cycles per unit.

        Returns
        -------
        ndarray
            The gains: real for a zero-phase design, and otherwise complex.

        Raises
        ------
        DesignError
            If a step is not a linear filter. See ``response_of``.

        Examples
        --------
        >>> design = pf.Design([pf.Gaussian("lowpass", cutoff=10)], fs=200, unit="s")
        >>> abs(design.response([0, 10])).round(2).tolist()
        [1.0, 0.5]
        """
        cycles = as_floats(frequencies, "frequencies") / self.fs
        if not np.isfinite(cycles).all():
            raise FilterError("The frequencies must all be finite.", parameter="frequencies")
        return chain_response(self.realizations, cycles)[()]

    def response_of(self, index: int) -> "Design | None":
        """One stage alone, as a design that has a response.

        Parameters
        ----------
        index : int
            The stage's place in ``stages``, from 0.

        Returns
        -------
        Design or None
            For ``Resample``, its anti-alias filter. None for a step that has no response, such as a median.

        Examples
        --------
        >>> design = pf.Design([pf.Median(5), pf.RunningMean(3)], fs=1)
        >>> design.response_of(0), design.response_of(1).taps.size
        (None, 3)
        """
        stage = self.stages[index].as_filter(self.fs)
        if stage is None:
            return None
        return dataclasses.replace(self, stages=[dataclasses.replace(stage, channels=None)])

    @cached_property
    def realizations(self) -> tuple[Realization, ...]:
        """The weights, sections or mask of each stage that is not muted, if all are linear filters."""
        self._require_one_chain()
        for index, stage, part in self._active:
            if isinstance(part, Operation):
                raise DesignError(
                    f"Stage {index + 1} ({stage.title}) is not a fixed linear filter, so this chain has no single "
                    "response and no coefficients. Mute or remove it to see the rest, or export the chain as Python.",
                    stage=index,
                )
        return self._filters

    @property
    def taps(self) -> Floats:
        """The weights of the whole chain, if no stage is recursive. They are centred if the design is zero-phase."""
        return joined(self._all(Weights, "weights")).taps.copy()

    @property
    def sos(self) -> Floats:
        """One pass of an all-recursive chain as second-order sections, in SciPy's layout."""
        parts = self._all(Recursion, "second-order sections")
        return np.concatenate([part.sos for part in parts] or [[[1.0, 0, 0, 1, 0, 0]]])

    @property
    def stable(self) -> bool:
        """Whether every pole lies inside the unit circle. Only a stable design can be applied."""
        return all(part.stable for part in self._filters if isinstance(part, Recursion))

    @property
    def zero_phase(self) -> bool:
        """Whether the filters of the chain have a real response and no window trails, so that nothing is shifted."""
        return all(each.part.zero_phase for each in self._active)

    @cached_property
    def delay(self) -> float:
        """Samples by which the pass band comes out late."""
        if self.zero_phase:
            return 0.0
        return chain_delay(self._runner().chain, self.fs)

    # Its document

    def to_dict(self) -> dict[str, Any]:
        """The document, with every setting spelled out, so that no later change of default can alter it.

        Returns
        -------
        dict
            Plain values that ``json.dumps`` takes.

        Examples
        --------
        >>> design = pf.Design([pf.RunningMean(3)], fs=1)
        >>> pf.Design.from_dict(design.to_dict()) == design
        True
        """
        unit = {} if self.unit is None else {"unit": self.unit}
        settings = {"fs": self.fs, **unit, **settings_to_dict(self), "precision": self.precision}
        settings |= {name: getattr(self, name) for name in ("real_time", "full_scale") if getattr(self, name)}
        return write_document(self.stages, **settings)

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Self:
        optional = [field.name for field in dataclasses.fields(cls) if field.name not in ("stages", "fs")]
        stages, settings = read_document(document, SERIES_TYPES, required="fs", optional=optional)
        return cls(stages, **settings)

    # What it hands to ``filtering``

    @cached_property
    def _active(self) -> tuple[Realized, ...]:
        return realize_stages(self.stages, Rate(self.fs, self.unit), **self._realizing)

    @property
    def _realizing(self) -> dict[str, Any]:
        return {"route": self.route, "precision": self.precision, "real_time": self.real_time}

    @property
    def _filters(self) -> tuple[Realization, ...]:
        return tuple(each.part for each in self._active if not isinstance(each.part, Operation))

    @cached_property
    def _plain_chains(self) -> dict[tuple[int, ...], Self]:
        """What ``for_channel`` has made. Channels that share their stages share one design."""
        return {}

    @cached_property
    def _chains(self) -> dict[str | None, Runner]:
        """The runner of each channel that a stage names, and under None that of the others. Alike ones are one."""
        words = None
        if self.real_time and self.full_scale and isinstance(self.precision, int):
            words = word_bits(self.precision), self.full_scale
        treatment = Treatment(self.edges, self.route, self.max_gap, self.keep_filled, self.real_time, words)
        realize = partial(realize_stage, **self._realizing)
        whole = Runner(self._active, Rate(self.fs, self.unit), treatment, realize)
        places = {name: places_for(self.stages, name) for name in [None, *named_channels(self.stages)]}
        runners = {own: whole.only(each for each in self._active if each.place in own) for own in set(places.values())}
        return {name: runners[own] for name, own in places.items()}

    @property
    def _all_runners(self) -> list[Runner]:
        return list({id(runner): runner for runner in self._chains.values()}.values())

    def _runner(self) -> Runner:
        self._require_one_chain()
        return self._chains[None]

    def _runners(self, channels: Iterable[str]) -> dict[str, Runner]:
        self._require_stable()
        return {name: self._chains.get(name, self._chains[None]) for name in channels}

    def _on_channel(self, series: Series, channel: str) -> tuple[Runner, Floats, Axis]:
        [(name, runner)] = self.for_series(series)._runners(_channel_names(series, channel)).items()
        return runner.on(circle_of(series, name)), series.channels[name], Axis(series)

    def _run(self, values: ArrayLike, axis: int = -1, *, edges: str | None = None) -> Floats:
        """``apply``, which may also change the times."""
        self._require_stable()
        runner = self._runner()
        if edges is not None:
            runner = runner.treated(edges=checked(_EDGES_ARGUMENT, edges))
        array = along_last_axis(values, axis)
        warn_if_sparse(runner, array)
        return np.moveaxis(runner.run(array), -1, axis)

    def _all(self, kind: type[Any], wanted: str) -> tuple[Any, ...]:
        reasons = {Weights: "is not recursive", Recursion: "is recursive", Mask: "acts on the record's own harmonics"}
        parts = self.realizations
        for index, stage, part in self._active:
            if not isinstance(part, kind):
                raise DesignError(
                    f"This design has no {wanted}: stage {index + 1} ({stage.title}) {reasons[type(part)]}. "
                    "For the effect of any chain as weights, use impulse_response().",
                    stage=index,
                )
        return parts

    def _require_one_chain(self) -> None:
        for index, stage, _ in self._active:
            if stage.channels is not None:
                raise DesignError(
                    f"Stage {index + 1} ({stage.title}) applies to {listed(list(map(quoted, stage.channels)))} only, "
                    "so the channels have different chains. Take one with design.for_channel(name), or give data "
                    "with named channels to design.filter().",
                    parameter="channels",
                    stage=index,
                )

    def _require_channels(self, series: Series) -> None:
        for index, stage, _ in self._active:
            lacking = [quoted(name) for name in stage.channels or () if name not in series.channels]
            if lacking:
                raise DesignError(
                    f"Stage {index + 1} ({stage.title}) applies to {listed(lacking)}, which this data does not have. "
                    f"Choose among its channels, {listed(list(map(quoted, series.channels)))}, or remove the stage.",
                    parameter="channels",
                    stage=index,
                )

    def _require_same_times(self) -> None:
        for index, stage, _ in self._active:
            if stage.changes_axis:
                raise DesignError(
                    f"Stage {index + 1} ({stage.title}) changes the times of the samples, and a plain array has none. "
                    "Use design.filter(series), which returns them; Series.from_arrays() makes a series of arrays.",
                    stage=index,
                )

    def _require_stable(self) -> None:
        for index, stage, part in self._active:
            if isinstance(part, Recursion) and not part.stable:
                remedy = stage.stability_remedy() if self.precision is None else "Keep more bits in the coefficients."
                raise UnstableError(
                    f"Stage {index + 1} ({stage.title}) is unstable: it has a pole at radius "
                    f"{format_number(part.pole_radius)}, not inside the unit circle, so its output would never die "
                    f"away. {remedy}",
                    stage=index,
                )


def runner_of(design: Design, channel: str | None = None) -> Runner:
    """What runs a channel's chain. With no name, the channels must share one."""
    return design._runner() if channel is None else design._chains.get(channel, design._chains[None])


def realized_stages(design: Design) -> tuple[Realized, ...]:
    """The stages of all channels that are not muted, each with what it is at the design's rate."""
    return design._active


def _channel_names(series: Series, channels: Iterable[str] | None) -> list[str]:
    """The names that were asked for, or all. One name alone will do."""
    if channels is None:
        return list(series.channels)
    names = [channels] if isinstance(channels, str) else list(channels)
    for name in names:
        if name not in series.channels:
            known = ", ".join(map(brief, series.channels))
            raise FilterError(f"There is no channel {brief(name)}. Choose from {known}.", parameter="channels")
    return names


def _names_numbers(stage: SeriesStage) -> bool:
    """Whether a stage has a position that is no date."""
    values = [getattr(stage, each.name) for each in stage.parameters() if each.kind in ("position", "spans")]
    return any(isinstance(end, float) for value in values for end in np.ravel(np.array(value, object)))
