"""The hum canceller."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

from ..._arrays import Floats
from ..._errors import DesignError
from ..._units import format_frequency
from ...settings import setting
from .._base import Step
from .._operation import Operation, Record
from .._rate import Rate

_HIGHEST_HARMONIC = 100
_FURTHEST_FOLDED = 10  # times the rate; mains further up is a slip of unit
_USUAL_MAINS = 50.0


@dataclass(frozen=True)
class HumCanceller(Step):
    """Follow the phase and amplitude of mains hum, and subtract it with its harmonics.

    A notch must be as wide as the hum wanders, and takes the signal in that band too. This takes only a narrow strip
    that moves with the hum. It shifts nothing and crosses gaps. If no line stands out within 2.5 % of ``frequency``,
    the record is left as it is. Harmonics above the Nyquist frequency are removed where they fold to.

    Examples
    --------
    >>> t = np.arange(10_000) / 500
    >>> hum = np.sin(2 * np.pi * 50 * t + 2 * np.sin(0.6 * t))
    >>> left = pf.Design([pf.HumCanceller(50)], fs=500, unit="s").apply(hum)
    >>> bool(left.std() < 0.01 * hum.std())
    True
    """

    type = "hum_canceller"
    title = "Hum canceller"
    advice = "Follows hum whose frequency or size wanders, and takes less of the signal than a notch does."
    purposes = ("hum",)
    cleans = tied_to_record = keeps_angles = True

    frequency: float = field(metadata=setting("Mains", "frequency", "The nominal frequency: 50 or 60 Hz."))
    harmonics: Sequence[int] = field(
        default=(1,),
        metadata=setting(
            "Harmonics",
            "numbers",
            "The multiples to remove, such as 1, 3, 5. They may lie above the Nyquist frequency.",
            minimum=1,
            maximum=_HIGHEST_HARMONIC,
        ),
    )
    bandwidth: float | None = field(
        default=None,
        kw_only=True,
        metadata=setting(
            "Follows up to",
            "width",
            "The quickest change of phase or size that is followed. Left empty, it is chosen from the record.",
            optional=True,
            advanced=True,
        ),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for harmonic in self.harmonics:
            if harmonic != int(harmonic):
                raise DesignError(f"Harmonics must be whole numbers, not {harmonic}.", parameter="harmonics")
        object.__setattr__(self, "harmonics", tuple(sorted({int(harmonic) for harmonic in self.harmonics})))

    @classmethod
    def suggest(cls, band: str, cutoffs: tuple[float, ...], fs: float) -> Self:
        if band != "bandstop" or not cutoffs:
            return cls(min(_USUAL_MAINS, 0.4 * fs), (1, 2, 3))
        frequency = min(cutoffs[0], fs)
        multiples = {round(cutoff / frequency) for cutoff in cutoffs}
        return cls(frequency, sorted(each for each in multiples if each <= _HIGHEST_HARMONIC) or [1])

    def band_and_cutoffs(self, fs: float) -> tuple[str, tuple[float, ...]]:
        lines = (harmonic * self.frequency for harmonic in self.harmonics)
        apparent = {abs(line - fs * round(line / fs)) for line in lines}
        return "bandstop", tuple(sorted(apparent - {0.0}))

    def realize(self, rate: Rate) -> Operation:
        if self.frequency > _FURTHEST_FOLDED * rate.fs:
            raise DesignError(
                f"Mains at {rate.text(self.frequency)} is over {_FURTHEST_FOLDED} times the sampling rate, "
                f"{rate.text(rate.fs)}. Check both, and their unit.",
                parameter="frequency",
            )
        bandwidth = None if self.bandwidth is None else rate.width("Follows up to", self.bandwidth, "bandwidth")
        return HumRemover(self.frequency / rate.fs, tuple(self.harmonics), bandwidth)

    def formula(self) -> tuple[str, ...]:
        harmonics = ", ".join(map(str, self.harmonics))
        return (
            rf"y(t) = x(t) - \sum_k \mathrm{{Re}}\left[a_k(t) \, e^{{i k \varphi(t)}}\right], \quad k = {harmonics}",
            r"\varphi(t) = 2\pi f_0 t + \left\langle \arg \langle x \, e^{-2\pi i f_0 t} \rangle \right\rangle",
            r"a_k(t) = 2 \langle x \, e^{-i k \varphi} \rangle, \quad \langle \cdot \rangle \text{ a smoothing}",
        )

    def describe(self, unit: str | None) -> str:
        details = [format_frequency(self.frequency, unit)]
        if tuple(self.harmonics) != (1,):
            details.append("harmonics " + ", ".join(map(str, self.harmonics)))
        if self.bandwidth is not None:
            details.append(f"bandwidth {format_frequency(self.bandwidth, unit)}")
        return f"a hum canceller that follows the mains' phase and amplitude ({'; '.join(details)})"


@dataclass(frozen=True)
class HumRemover(Operation):
    """The hum canceller, with its frequencies in cycles per sample."""

    whole_record = True

    frequency: float
    harmonics: tuple[int, ...]
    bandwidth: float | None

    def run(self, record: Record) -> Floats:
        from .mains import cancel_hum  # the page starts without it

        return cancel_hum(record.values, self.frequency, self.harmonics, self.bandwidth)
