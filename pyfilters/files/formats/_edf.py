"""EDF, EDF+ and BDF: recordings of sleep, the brain, the heart and muscles."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from ..._arrays import Floats, Indices
from ..._errors import ReadError
from ..._progress import report_progress
from ..._units import counted
from ...data import Annotation, Guess, Series, listed, quoted
from .._loaded import Contents, Signals
from .._options import Options
from ._choices import choose_rate, named_channels
from ._edf_records import EdfFile
from ._edf_writing import EdfSource, write_recording
from ._faults import allow_partial, check_count, damaged

_SHORTEST_RECORD, _LONGEST_RECORD = 1e-9, 1e9  # seconds; a duration beyond these comes from damage


def read(data: bytes, options: Options) -> Signals:
    return contents(data, options).whole()


def contents(data: bytes, options: Options) -> Contents:
    records = EdfFile.parse(data)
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
    units = {name: signals[name].text("unit") for name in names}

    notes = []
    if codes:
        notes.append(f"Left as it is, because it holds codes and not a signal: {listed(list(map(quoted, codes)))}.")
    per_record = records.samples_per_record(signals[names[0]])
    size = recorded = records.count * per_record
    places = records.places(per_record)
    if places is not None:
        size = int(places[-1]) + per_record
        check_count(records.title, (size - recorded) * len(names), "Split it at its longest gap.")
        gaps = counted(np.count_nonzero(np.diff(places) > per_record), "gap")
        notes.append(f"The recording was paused: {counted(size - recorded, 'sample')} missing, in {gaps}.")
    annotations = records.annotations()
    outline = Signals(
        dict.fromkeys(names, np.empty(0)),
        units,
        fs,
        source=f"the {records.title} header",
        default_channels=tuple(usual),
        guesses=(*cut, *guesses),
        notes=tuple(notes),
        warnings=(*_uncalibrated(records, names), *_uncounted(records, len(data))),
        annotations=tuple(Annotation(start * fs, stop * fs, text) for start, stop, text in annotations),
        kept=EdfSource(data, records.began()),
    )
    return Contents(outline, size, partial(_load, records, places))


def write_pieces(results: Iterable[Series]) -> Iterator[bytes]:
    return write_recording(results, "EDF")


def _load(records: EdfFile, places: Indices | None, names: Sequence[str], size: int) -> dict[str, Floats]:
    signals = records.named()
    channels: dict[str, Floats] = {}
    for name in names:
        report_progress("Reading", len(channels) / len(names))
        per_record = records.samples_per_record(signals[name])
        values = records.physical(signals[name], -(-size // per_record))
        if places is not None:
            recorded, starts = values, places[: values.size // per_record]
            values = np.full(starts[-1] + per_record, np.nan)
            values[(starts[:, None] + np.arange(per_record)).ravel()] = recorded
        channels[name] = values[:size]
    return channels


def _uncounted(records: EdfFile, size: int) -> tuple[str, ...]:
    record_bytes = sum(signal.records.shape[1] for signal in records.signals)
    beyond = (size - int(records.number(records.fields, "header bytes"))) // record_bytes - records.count
    if not beyond:
        return ()
    return (f"The file holds {counted(beyond, 'record')} more than its header counts. They are left out.",)


def _check_whole(records: EdfFile, size: int, options: Options) -> tuple[Guess, ...]:
    if records.count >= records.stated_count:
        return ()
    cause = (
        f"its header counts {counted(records.stated_count, 'record')}, and its {size:,} bytes hold {records.count:,}"
    )
    return (allow_partial(records.title, cause, options),)


def _uncalibrated(records: EdfFile, names: list[str]) -> tuple[str, ...]:
    signals = records.named()
    lacking = [quoted(name) for name in names if records.scale(signals[name]) is None]
    if not lacking:
        return ()
    return (f"The header gives no scale for {listed(lacking)}, so the values are the recorder's own counts.",)
