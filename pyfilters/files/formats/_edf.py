"""EDF, EDF+ and BDF: recordings of sleep, the brain, the heart and muscles. edfio gives physical values."""

from typing import Any

import numpy as np

from ..._arrays import Floats, Indices
from ..._errors import ReadError
from ..._progress import report_progress
from ..._units import counted
from ...data import Annotation, Guess, Series, listed, quoted
from .._loaded import Signals
from .._options import Options
from ._choices import choose_rate, named_channels
from ._edf_records import CALIBRATION, Records, Signal
from ._edf_writing import EdfSource, write_recording
from ._faults import allow_partial, check_count, damaged, library_faults, library_needed

_SHORTEST_RECORD, _LONGEST_RECORD = 1e-9, 1e9  # seconds; a duration beyond these comes from damage


def read(data: bytes, options: Options) -> Signals:
    records = Records.parse(data)
    signals = records.named()
    if not signals:
        message = f"This {records.title} file holds annotations alone. Open the recording that they belong to."
        raise ReadError(message, parameter="source")
    if not _SHORTEST_RECORD < records.duration < _LONGEST_RECORD:
        raise damaged(records.title, f"its records last {records.duration:g} s")
    cut = _check_whole(records, len(data), options)

    rates = {
        name: float(f"{records.samples_per_record(each) / records.duration:.14g}") for name, each in signals.items()
    }
    codes = [name for name, signal in signals.items() if signal.holds_codes]
    if len(codes) == len(signals) or set(codes) & set(named_channels(options, signals)):
        codes = []
    usual, guesses = choose_rate({name: rate for name, rate in rates.items() if name not in codes}, options)
    fs = rates[usual[0]]
    names = [name for name in signals if rates[name] == fs]
    channels = _physical_values(data, records, names)
    units = {name: signals[name].text("unit") for name in names}

    notes = []
    if codes:
        notes.append(f"Left as it is, because it holds codes and not a signal: {listed(list(map(quoted, codes)))}.")
    places = records.places(records.samples_per_record(signals[names[0]]))
    if places is not None:
        channels, gap_note = _with_gaps(channels, places, records.title)
        notes.append(gap_note)
    return Signals(
        channels,
        units,
        fs,
        source=f"the {records.title} header",
        default_channels=tuple(usual),
        guesses=(*cut, *guesses),
        notes=tuple(notes),
        warnings=(*_uncalibrated(records, {name: signals[name] for name in names}), *_uncounted(records, len(data))),
        annotations=tuple(Annotation(start * fs, stop * fs, text) for start, stop, text in records.annotations()),
        kept=EdfSource(data),
    )


def write_series(series: Series) -> bytes:
    return write_recording(series, "EDF")


def _uncounted(records: Records, size: int) -> tuple[str, ...]:
    record_bytes = sum(signal.records.shape[1] for signal in records.signals)
    beyond = (size - int(records.number(records.fields, "header bytes"))) // record_bytes - records.count
    if not beyond:
        return ()
    return (f"The file holds {counted(beyond, 'record')} more than its header counts. They are left out.",)


def _check_whole(records: Records, size: int, options: Options) -> tuple[Guess, ...]:
    if records.count >= records.stated_count:
        return ()
    cause = (
        f"its header counts {counted(records.stated_count, 'record')}, and its {size:,} bytes hold {records.count:,}"
    )
    return (allow_partial(records.title, cause, options),)


def _physical_values(data: bytes, records: Records, names: list[str]) -> dict[str, Floats]:
    with library_needed(records.title, "edfio"):
        import edfio

    # edfio passes over a scale such as "0,5" in silence, and gives the samples uncalibrated.
    if records.standardise():
        data = records.to_bytes()
    signals = records.named()
    channels: dict[str, Floats] = {}
    with library_faults(records.title):
        open_file = edfio.read_bdf if records.title == "BDF" else edfio.read_edf
        opened: dict[str, Any] = dict(zip(signals, open_file(data).signals, strict=True))
        for name in names:
            report_progress("Reading", len(channels) / len(names))
            values = opened[name].data
            values.setflags(write=True)
            channels[name] = values[: records.count * records.samples_per_record(signals[name])]
    return channels


def _uncalibrated(records: Records, signals: dict[str, Signal]) -> tuple[str, ...]:
    names = []
    for name, signal in signals.items():
        low, high, digital_low, digital_high = (records.number(signal.fields, field) for field in CALIBRATION)
        if low == high or digital_low == digital_high:
            names.append(quoted(name))
    if not names:
        return ()
    return (f"The header gives no scale for {listed(names)}, so the values are the recorder's own counts.",)


def _with_gaps(channels: dict[str, Floats], places: Indices, title: str) -> tuple[dict[str, Floats], str]:
    recorded = len(next(iter(channels.values())))
    per_record = recorded // places.size
    size = int(places[-1]) + per_record
    check_count(title, (size - recorded) * len(channels), "Split it at its longest gap.")
    samples = (places[:, None] + np.arange(per_record)).ravel()
    for name, values in channels.items():
        channels[name] = np.full(size, np.nan)
        channels[name][samples] = values
    gaps = counted(np.count_nonzero(np.diff(places) > per_record), "gap")
    return channels, f"The recording was paused: {counted(size - recorded, 'sample')} missing, in {gaps}."
