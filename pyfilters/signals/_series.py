"""Test signals: records of one channel, each made to show one thing about a filter."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from .._arrays import Floats
from .._errors import DesignError
from ..data import Series
from ..stages import Parameter, declared_parameters, setting
from ._generator import Generator

_MAX_SAMPLES = 2**21
_MAX_COMPONENTS = 16
_CHIRP_SHARE = 0.8  # of each period in a train; the rest is silence
_WANDER_PERIOD = 20  # s


def amplitude_setting(label: str, help: str) -> dict[str, Parameter]:
    return setting(label, "number", help, minimum=0, maximum=1e9)


RATE = setting("Sampling rate", "number", "Samples per second.", unit="Hz", minimum=1e-9, maximum=1e12)
SAMPLES = setting("Samples", "integer", "The length of the record.", minimum=8, maximum=_MAX_SAMPLES)
NOISE = amplitude_setting("Noise", "The standard deviation of the white noise that is added.")
_POSITION = setting("Position", "number", "Where it happens, from 0 (the start) to 1 (the end).", minimum=0, maximum=1)
MAINS = setting("Mains frequency", "frequency", "The fundamental of the hum.")


@dataclass(frozen=True, kw_only=True)
class Signal(Generator):
    """A test signal. Frequencies above Nyquist are allowed: they alias, as they would in an instrument.

    Examples
    --------
    >>> series = pf.signals.Tones(fs=200, samples=400).generate()
    >>> series.fs, series.time.size
    (200.0, 400)
    """

    unit: ClassVar[str] = "s"
    value_unit: ClassVar[str] = ""

    samples: int = field(default=2000, metadata=SAMPLES)
    noise: float = field(default=0.0, metadata=NOISE)
    seed: int = field(
        default=1,
        metadata=setting("Seed", "integer", "Another seed gives other noise.", minimum=0, maximum=1e9, advanced=True),
    )
    fs: float = field(default=500.0, metadata=RATE)

    def __post_init__(self) -> None:
        super().__post_init__()
        for parameter in self.parameters():
            value = getattr(self, parameter.name)
            if isinstance(value, tuple) and len(value) > _MAX_COMPONENTS:
                raise DesignError(
                    f"{parameter.label} has {len(value):,} entries, and the limit is {_MAX_COMPONENTS}. Remove some.",
                    parameter=parameter.name,
                )

    @classmethod
    def parameters(cls) -> tuple[Parameter, ...]:
        """The declaration of each setting, the signal's own before those that all signals have.

        Returns
        -------
        tuple of Parameter

        Examples
        --------
        >>> pf.signals.Noise.parameters()[0].name
        'slope'
        """
        common = Signal.__dataclass_fields__
        return tuple(sorted(declared_parameters(cls), key=lambda parameter: parameter.name in common))

    def generate(self) -> Series:
        """The signal as a series of one channel.

        Returns
        -------
        Series

        Examples
        --------
        >>> pf.signals.Noise(samples=500).generate().time.size
        500
        """
        # NumPy promises this generator's stream for ever, so that an old link gives the same noise.
        random = np.random.RandomState(self.seed)
        values = self._shape(np.arange(self.samples) / self.fs, random)
        if self.noise:
            values += self.noise * random.standard_normal(self.samples)
        series = Series.from_arrays({self.title: values}, self.fs, self.unit)
        series.channel_units[self.title] = self.value_unit
        return series

    @abstractmethod
    def _shape(self, time: Floats, random: "np.random.RandomState") -> Floats:
        """The signal before noise is added."""


@dataclass(frozen=True, kw_only=True)
class Tones(Signal):
    """Σ aₘ cos(2π fₘ t).

    Examples
    --------
    >>> signal = pf.signals.Tones(frequencies=[125], amplitudes=[2], fs=500)
    >>> signal.generate().channels[signal.title][[0, 2, 4]]
    array([ 2., -2.,  2.])
    """

    type = "tones"
    title = "Sum of sinusoids"

    frequencies: Sequence[float] = field(
        default=(5.0, 30.0, 90.0), metadata=setting("Tones", "frequencies", "The frequency of each sinusoid.")
    )
    amplitudes: Sequence[float] = field(
        default=(1.0,), metadata=setting("Amplitudes", "numbers", "One for each tone; the last serves for the rest.")
    )

    def _shape(self, time: Floats, random: "np.random.RandomState") -> Floats:
        return cosines(time, self.frequencies, self._each_amplitude())

    def _each_amplitude(self) -> Floats:
        return np.take(self.amplitudes, range(len(self.frequencies)), mode="clip")


@dataclass(frozen=True, kw_only=True)
class ToneSequence(Tones):
    """Sinusoids one after another, each for an equal share of the record, with no jump in phase between them.

    Examples
    --------
    >>> signal = pf.signals.ToneSequence(frequencies=[5, 50], amplitudes=[1, 3], fs=1000)
    >>> signal.generate().channels[signal.title].reshape(2, -1).max(axis=1).round(2)
    array([1., 3.])
    """

    type = "tone_sequence"
    title = "Sinusoids in turn"

    def _shape(self, time: Floats, random: "np.random.RandomState") -> Floats:
        turn = (np.arange(self.samples) * (len(self.frequencies) / self.samples)).astype(np.intp)
        steps = np.take(self.frequencies, turn) / self.fs
        return self._each_amplitude()[turn] * np.sin(2 * np.pi * (np.cumsum(steps) - steps))


@dataclass(frozen=True, kw_only=True)
class Sweep(Signal):
    """A vibroseis sweep, sin(2π (f₀ t + (f₁ − f₀) t² / 2T)), whose ends are tapered by half a cosine.

    Examples
    --------
    >>> signal = pf.signals.Sweep(start=10, stop=80, samples=4000)
    >>> float(signal.generate().channels[signal.title].max().round(2))
    1.0
    """

    type = "sweep"
    title = "Vibroseis sweep"

    start: float = field(default=8.0, metadata=setting("From", "frequency", "The frequency at the start.", minimum=0))
    stop: float = field(default=120.0, metadata=setting("To", "frequency", "The frequency at the end.", minimum=0))
    taper: float = field(
        default=0.05,
        metadata=setting("Taper", "number", "The share that fades in, and out.", minimum=0, maximum=0.5),
    )

    def _shape(self, time: Floats, random: "np.random.RandomState") -> Floats:
        return self._sweep(time, self.samples / self.fs)

    def _sweep(self, time: Floats, duration: float) -> Floats:
        elapsed = time / duration
        fade = np.clip(np.minimum(elapsed, 1 - elapsed) / max(self.taper, 1e-12), 0, 1)
        cycles = time * (self.start + (self.stop - self.start) * elapsed / 2)
        return np.sin(np.pi / 2 * fade) ** 2 * np.sin(2 * np.pi * cycles)


@dataclass(frozen=True, kw_only=True)
class Chirps(Sweep):
    """A train of short sweeps, each followed by a silence a quarter as long.

    Examples
    --------
    >>> signal = pf.signals.Chirps(count=2, samples=1000)
    >>> bool(signal.generate().channels[signal.title][410:500].any())  # the first silence
    False
    """

    type = "chirps"
    title = "Set of chirps"

    count: int = field(default=4, metadata=setting("Chirps", "integer", "How many there are.", minimum=1, maximum=1000))

    def _shape(self, time: Floats, random: "np.random.RandomState") -> Floats:
        period = self.samples / self.fs / self.count
        return self._sweep(time % period, _CHIRP_SHARE * period)


@dataclass(frozen=True, kw_only=True)
class Impulse(Signal):
    """One sample of 1 among zeros: the output is the filter's impulse response.

    Examples
    --------
    >>> pf.signals.Impulse(samples=8, position=0.25).generate().channels["Impulse"]
    array([0., 0., 1., 0., 0., 0., 0., 0.])
    """

    type = "impulse"
    title = "Impulse"

    position: float = field(default=0.5, metadata=_POSITION)

    def _shape(self, time: Floats, random: "np.random.RandomState") -> Floats:
        values = np.zeros(self.samples)
        values[min(round(self.position * self.samples), self.samples - 1)] = 1
        return values


@dataclass(frozen=True, kw_only=True)
class Step(Impulse):
    """Zeros, then ones: shows overshoot, ringing and delay.

    Examples
    --------
    >>> pf.signals.Step(samples=8).generate().channels["Step"]
    array([0., 0., 0., 0., 1., 1., 1., 1.])
    """

    type = "step"
    title = "Step"

    def _shape(self, time: Floats, random: "np.random.RandomState") -> Floats:
        return np.cumsum(super()._shape(time, random))


@dataclass(frozen=True, kw_only=True)
class Noise(Signal):
    """Gaussian noise of unit variance whose power falls as 1 / f^slope.

    Examples
    --------
    >>> pink = pf.signals.Noise(slope=1).generate().channels["Noise"]
    >>> float(pink.std().round(6))
    1.0
    """

    type = "noise"
    title = "Noise"

    slope: float = field(
        default=0.0, metadata=setting("Colour", "number", "0 is white, 1 pink and 2 red.", minimum=-2, maximum=4)
    )

    def _shape(self, time: Floats, random: "np.random.RandomState") -> Floats:
        transform = np.fft.rfft(random.standard_normal(self.samples))
        transform[0] = 0
        transform[1:] *= np.arange(1.0, len(transform)) ** (-self.slope / 2)
        values = np.fft.irfft(transform, self.samples)
        return values / values.std()


@dataclass(frozen=True, kw_only=True)
class MainsHum(Signal):
    """Mains hum with harmonics, whose frequency swings by ``wander`` once every 20 s.

    Examples
    --------
    >>> signal = pf.signals.MainsHum(frequency=60)
    >>> round(pf.find_hum(signal.generate().channels[signal.title], signal.fs).frequency)
    60
    """

    type = "hum"
    title = "Mains hum"

    frequency: float = field(default=50.0, metadata=MAINS)
    amplitudes: Sequence[float] = field(
        default=(1.0, 0.2, 0.4), metadata=setting("Harmonics", "numbers", "The amplitude of each, in order from 1.")
    )
    wander: float = field(
        default=0.02, metadata=setting("Wander", "width", "How far the fundamental strays each way.", minimum=0)
    )
    samples: int = field(default=10_000, metadata=SAMPLES)
    noise: float = field(default=0.1, metadata=NOISE)
    fs: float = field(default=1000.0, metadata=RATE)

    def _shape(self, time: Floats, random: "np.random.RandomState") -> Floats:
        gained = self.wander * _WANDER_PERIOD / (2 * np.pi) * np.sin(2 * np.pi * time / _WANDER_PERIOD)
        cycles = self.frequency * time + gained
        return cosines(cycles, range(1, len(self.amplitudes) + 1), self.amplitudes)


def cosines(time: Floats, frequencies: Sequence[float], amplitudes: Sequence[float] | Floats) -> Floats:
    values = np.zeros(len(time))
    for frequency, amplitude in zip(frequencies, amplitudes, strict=True):
        values += amplitude * np.cos(2 * np.pi * frequency * time)
    return values
