"""A design, a report, a series or a grid as a cell's result: HTML with no script, which a saved notebook keeps."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice

import numpy as np

from .._arrays import Floats
from .._units import counted, format_frequency, format_number, frequency_unit
from ..analysis import frequency_grid, speaks_in_periods, spell_span
from ..app.charts._chart import extent
from ..app.charts._envelope import envelope
from ..data import Grid, Series
from ..design import Design, GridDesign, GridReport, Report

_MOST_ROWS = 12
_WIDTH = 260  # pixels, of a small picture
_CELL = 'style="text-align: left; vertical-align: middle"'


class _Markup(str):
    """Text that is HTML already. Any other is escaped."""


def html_of(shown: object) -> str:
    """The table for one of the core's objects."""
    match shown:
        case Series():
            return _series(shown)
        case Grid():
            return _grid(shown)
        case Design():
            return _design(shown)
        case GridDesign():
            spacing = " × ".join(_with_unit(*each) for each in zip(shown.spacing, shown.units, strict=True))
            return _card(f"A design for maps with a spacing of {spacing}", _stage_rows(shown))
        case Report() | GridReport():
            return _card(shown.summary, shown.figures, [shown.methods])
    raise TypeError(f"A {type(shown).__name__} has no display.")


def _design(design: Design) -> str:
    rows = _stage_rows(design)
    if design.has_response and design.stable and any(not stage.muted for stage in design.stages):
        rows.append(("Gain", _gain_picture(design), ""))
    remarks = [] if design.stable else ["It is unstable, and cannot be applied."]
    return _card(f"A design for {_sampling(design.fs, design.unit)}", rows, remarks)


def _stage_rows(design: Design | GridDesign) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for number, stage in enumerate(design.stages, 1):
        words = stage.describe(design.unit)  # type: ignore[arg-type]
        channels = getattr(stage, "channels", None)
        scope = "Off" if stage.muted else f"On {', '.join(channels)}" if channels else ""
        rows.append((f"{number}. {stage.title}", words[:1].upper() + words[1:], scope))
    return rows or [("No stages", "The data pass unchanged.", "")]


def _gain_picture(design: Design) -> _Markup:
    """Up to a few times the highest cutoff, or a narrow filter would be a sliver."""
    cutoffs = [each for stage in design.stages if not stage.muted for each in stage.band_and_cutoffs(design.fs)[1]]
    top = min(design.fs / 2, 4 * max(cutoffs, default=design.fs)) or design.fs / 2
    frequencies = frequency_grid(design, _WIDTH, high=top)
    gains = np.abs(design.response(frequencies))
    peak = max(float(gains.max()), 1.0)
    caption = f"0 to {format_number(top, 4)} {frequency_unit(design.unit)}; top: {format_number(peak, 3)}"
    return _Markup(f"{_curve(frequencies, gains, (0, peak), 60)}<br/><small>{escape(caption)}</small>")


def _series(series: Series) -> str:
    rows: list[tuple[str, ...]] = []
    for name, values in islice(series.channels.items(), _MOST_ROWS):
        present = values[np.isfinite(values)]
        span, missing = "", values.size - present.size
        if present.size:
            span = f"{format_number(present.min(), 5)} to {_with_unit(present.max(), series.channel_units.get(name))}"
        picture = _curve(*envelope(series.time, values, columns=_WIDTH), extent([present]), 28) if present.size else ""
        rows.append((name, picture, span, f"{missing:,} missing" if missing else ""))
    size = counted(series.time.size, "sample")
    sampling = "no stated rate" if series.fs is None else _sampling(series.fs, series.unit)
    remarks = []
    if len(series.channels) > _MOST_ROWS:
        remarks.append(f"And {counted(len(series.channels) - _MOST_ROWS, 'more channel')}.")
    if series.dates is not None and series.dates.size:
        first, last = np.datetime_as_string(series.dates[[0, -1]], unit="auto").tolist()
        size += f" from {first} to {last}".replace("T", " ")
    heading = f"{counted(len(series.channels), 'channel')}; {size}; {sampling}{'' if series.regular else ', unevenly'}"
    return _card(heading, rows, [*remarks, *(f"Warning: {text}" for text in series.warnings)])


def _grid(grid: Grid) -> str:
    rows: list[tuple[str, ...]] = []
    for index, (name, axis) in enumerate((("x", grid.x), ("y", grid.y))):
        step = "" if grid.spacing is None else f", every {format_number(grid.spacing[index], 5)}"
        rows.append((name, f"{format_number(axis[0])} to {_with_unit(axis[-1], grid.units[index], 6)}{step}"))
    present = grid.values[np.isfinite(grid.values)]
    if present.size:
        rows.append((grid.name, f"{format_number(present.min(), 5)} to {_with_unit(present.max(), grid.value_unit)}"))
    if present.size < grid.values.size:
        rows.append(("Blank", counted(grid.values.size - present.size, "node")))
    return _card(
        f"A grid of {grid.x.size:,} × {grid.y.size:,} nodes", rows, [f"Warning: {text}" for text in grid.warnings]
    )


def _sampling(fs: float, unit: str | None) -> str:
    if unit != "sample" and speaks_in_periods(fs, unit):
        return f"a sample every {spell_span(1 / fs, unit, 4)}"
    if unit == "s":
        return f"sampling at {format_frequency(fs, unit)}"
    return f"{counted(fs, 'sample') if fs >= 1 else format_number(fs) + ' samples'} per {unit or 'unit'}"


def _with_unit(value: float, unit: str | None, digits: int = 5) -> str:
    return f"{format_number(value, digits)} {unit or ''}".strip()


def _curve(x: Floats, y: Floats, span: tuple[float, float], height: int) -> _Markup:
    """A line with no axes. A missing value breaks it."""
    across = np.interp(x, extent([x]), (1, _WIDTH - 1))
    down = np.interp(y, span, (height - 1, 1))
    known = np.isfinite(y)
    moves = np.where(np.r_[False, known[:-1]], "L", "M")[known]
    path = "".join(f"{move}{a:.1f} {b:.1f}" for move, a, b in zip(moves, across[known], down[known], strict=True))
    return _Markup(f'<svg width="{_WIDTH}" height="{height}"><path d="{path}" fill="none" stroke="#2a85c7"/></svg>')


def _card(heading: str, rows: Iterable[Sequence[str]], paragraphs: Iterable[str] = ()) -> str:
    def cell(tag: str, text: str) -> str:
        return f"<{tag} {_CELL}>{text if isinstance(text, _Markup) else escape(text)}</{tag}>"

    body = "".join(f"<tr>{cell('th', row[0])}{''.join(cell('td', text) for text in row[1:])}</tr>" for row in rows)
    after = "".join(f"<p>{escape(text)}</p>" for text in paragraphs)
    table = f'<table style="margin-left: 0; table-layout: auto">{body}</table>'
    return f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(heading)}</b></p>{table}{after}</div>'
