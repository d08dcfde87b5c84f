"""Filters that follow the data: a first design for new data, and the nearest stage when a choice changes."""

import contextlib
import dataclasses
from typing import Any

import numpy as np

from ..._errors import DesignError, FilterError
from ..._units import frequency_unit
from ...analysis import speaks_in_periods
from ...data import Grid, Series
from ...design import Design, GridDesign, for_real_time
from ...stages import FREQUENCY_KINDS, Tanh
from ...stages.grid import TanhBox, TanhRadial, VelocityFan
from ._advice import advice_for, is_quick, known_opening, opening_for
from ._source import AnyDesign, Source, is_gather

# A half-width of this many cycles in the record makes the weights reach a quarter of the way along it.
_CYCLES_PER_HALF_WIDTH = 7
# A first cutoff, in samples or nodes, where the values have no say in it.
_SHORTEST_PERIOD, _LONGEST_WAVELENGTH = 4, 20
_WAVES_ACROSS_GRID = 3
_OTHER_SCALE = 30  # a spacing that is so many times the design's own is in another unit
_MOST_FINER = 4  # a resampling that gives so many times more samples than before was meant for other data
_FOLLOWS_CUTOFF = ("band", "length", "sigma", "time_constant", "passes", "numtaps")


def first_design(data: Series | Grid) -> AnyDesign:
    """What the page proposes for new data. A long series passes unchanged until its plot has been shown."""
    if isinstance(data, Grid):
        return _first_grid_design(data)
    return proposal(data) if is_quick(data) or known_opening(data) else idle_design(data)


def proposal(series: Series, *, real_time: bool = False) -> Design:
    """The sure remedies, each for its own channel.

    With none, it is a muted smoother: the data pass unchanged, and the controls are at hand.
    """
    opening = opening_for(series)
    design = Design(opening.stages, series.fs or 1.0, series.unit)
    if real_time:
        design = for_real_time(design)
    if design.stages:
        return design
    smoother = advice_for(series, opening.channel).starts.get("smooth")
    if smoother is None:
        return idle_design(series)
    design = dataclasses.replace(design, stages=[dataclasses.replace(smoother, muted=True)])
    return for_real_time(design) if real_time else design


def idle_design(series: Series) -> Design:
    """A muted smoother that owes nothing to the values: they pass unchanged, and the controls are at hand."""
    empty = Design([], series.fs or 1.0, series.unit)
    smoother = suggested(Tanh, "lowpass", (empty.fs / _SHORTEST_PERIOD,), empty, series)
    return dataclasses.replace(empty, stages=[dataclasses.replace(smoother, muted=True)])


def empty_design(data: Series | Grid) -> AnyDesign:
    """The design that passes these data unchanged."""
    if isinstance(data, Series):
        return Design([], data.fs or 1.0, data.unit)
    unit = "km" if data.geographic else data.units
    return GridDesign([], data.spacing_in(unit), unit)


def _first_grid_design(grid: Grid) -> GridDesign:
    empty = empty_design(grid)
    assert isinstance(empty, GridDesign)
    if is_gather(grid):  # which a box low-pass would wipe out
        return dataclasses.replace(empty, stages=(suggested(VelocityFan, "lowpass", (), empty, grid),))
    if grid.units[0] != grid.units[1]:  # no distance can be measured across such axes
        return dataclasses.replace(empty, stages=(suggested(TanhBox, "lowpass", (), empty, grid),))
    nodes = min(grid.values.shape) / _WAVES_ACROSS_GRID
    nodes = min(max(nodes, _SHORTEST_PERIOD), _LONGEST_WAVELENGTH)
    cutoff = 1 / _round(nodes * max(empty.spacing))
    return dataclasses.replace(empty, stages=(suggested(TanhRadial, "lowpass", (cutoff,), empty, grid),))


def fitted(design: AnyDesign, data: Series | Grid) -> AnyDesign:
    """The design at the data's own sampling."""
    if isinstance(design, Design) and isinstance(data, Series):
        return design.for_series(data)
    if isinstance(design, GridDesign) and isinstance(data, Grid):
        return design.for_grid(data)
    if isinstance(data, Grid):
        raise DesignError("It is a filter for a series, and this is a grid.")
    raise DesignError("It is a filter for a grid, and this is a series.")


def carried_over(design: AnyDesign, data: Series | Grid) -> AnyDesign:
    """The design on other data, unless it was plainly made for another scale: years, say, for a record of seconds."""
    if isinstance(design, GridDesign) and isinstance(data, Grid):
        _require_same_scale(design, data)
    if not (isinstance(design, Design) and isinstance(data, Series)):
        return fitted(design, data)
    if not data.unit or design.unit in (data.unit, None):
        return _not_much_finer(design, design.for_series(data))
    with contextlib.suppress(FilterError):
        moved = _not_much_finer(design, design.for_series(data))
        cutoffs = [cutoff for stage in moved.stages for cutoff in stage.band_and_cutoffs(moved.fs)[1]]
        if all(cutoff * data.time.size > moved.fs for cutoff in cutoffs):  # the record holds a cycle of each
            return moved
    raise DesignError(f"It is in {frequency_unit(design.unit)}, and this data is in {frequency_unit(data.unit)}.")


def _not_much_finer(design: Design, moved: Design) -> Design:
    """``moved``, unless it would invent far more samples than it did on its own data."""
    if moved.output_fs / moved.fs > _MOST_FINER * max(design.output_fs / design.fs, 1):
        raise DesignError(f"It would make {moved.output_fs / moved.fs:,.0f} samples of each one in these data.")
    return moved


def _require_same_scale(design: GridDesign, grid: Grid) -> None:
    """If only one of the two names a unit, the other may take it only if their spacings are of a like size."""
    grid_has_unit = grid.units != (None, None)
    if bool(design.unit) == grid_has_unit:
        return
    ratio = grid.spacing_in(None)[0] / design.spacing[0]
    if design.units[0] == design.units[1] and 1 / _OTHER_SCALE < ratio < _OTHER_SCALE:
        return
    if grid_has_unit:
        raise DesignError("It was made for a grid with no unit and another spacing.")
    raise DesignError("It has units, and this grid names none. Give the grid's unit in the File tab to use it.")


def thinks_in_periods(source: Source) -> bool:
    """Whether people who have such data speak of periods and wavelengths rather than frequencies."""
    if isinstance(source.data, Grid):
        is_real_field = source.signal is None or bool(source.data.value_unit)  # and not a pattern of test waves
        return is_real_field and not is_gather(source.data)
    return speaks_in_periods(source.data.fs, source.data.unit)


def band_and_cutoffs(stage: Any, design: AnyDesign) -> tuple[str, tuple[float, ...]]:
    if isinstance(design, Design):
        return stage.band_and_cutoffs(design.fs)
    return stage.band_and_cutoffs()


def suggested(family: Any, band: str, cutoffs: tuple[float, ...], design: AnyDesign, data: Series | Grid) -> Any:
    """The family's own suggestion. On a short record a tanh edge is widened, so that the ends affect less of it."""
    if isinstance(design, Design):
        stage = family.suggest(band, cutoffs, design.fs)
    else:
        stage = family.suggest(band, cutoffs, design.spacing)
    if not isinstance(stage, Tanh | TanhRadial):
        return stage
    return dataclasses.replace(stage, half_width=max(_least_half_width(stage, design, data), *stage.half_widths))


def _least_half_width(stage: Tanh | TanhRadial, design: AnyDesign, data: Series | Grid) -> float:
    """The sharpest edge that suits so long a record, as far as there is room for it beside the cutoffs."""
    fs = design.fs if isinstance(design, Design) else 1 / max(design.spacing)
    samples = data.time.size if isinstance(data, Series) else min(data.values.shape)
    room = float(np.diff([0, *stage.cutoffs, fs / 2]).min())
    return _round(min(_CYCLES_PER_HALF_WIDTH * fs / samples, room / 2))


def retuned(stage: Any, band: str, cutoffs: tuple[float, ...], design: AnyDesign, data: Series | Grid) -> Any:
    """The same family at another band or cutoff, with what the user set besides: its order, window, phase."""
    fresh = suggested(type(stage), band, cutoffs, design, data)
    kept = [p.name for p in stage.parameters() if p.kind not in FREQUENCY_KINDS and p.name not in _FOLLOWS_CUTOFF]
    return dataclasses.replace(fresh, muted=stage.muted, **{name: getattr(stage, name) for name in kept})


def with_following_width(old: Any, new: Any, design: AnyDesign, data: Series | Grid) -> Any:
    """``new`` with a half-width that has moved with its cutoff. For a stage whose width the user has not set."""
    if getattr(old, "half_width", None) is None or old.half_width != new.half_width:
        return new
    old_band, old_cutoffs = band_and_cutoffs(old, design)
    band, cutoffs = band_and_cutoffs(new, design)
    if cutoffs == old_cutoffs:
        return new
    usual_old_width = suggested(type(old), old_band, old_cutoffs, design, data).half_width
    width = suggested(type(new), band, cutoffs, design, data).half_width
    one_edge = len(cutoffs) == len(old_cutoffs) == 1
    if old.half_width != usual_old_width and isinstance(new, Tanh) and one_edge:
        # The data chose this sharpness, so the width keeps its ratio to the cutoff.
        width = float(f"{old.half_widths[0] * cutoffs[0] / old_cutoffs[0]:.2g}")
        width = max(width, min(_least_half_width(new, design, data), old.half_widths[0]))
    return dataclasses.replace(new, half_width=width)


def _round(value: float) -> float:
    """To one significant digit."""
    return float(f"{value:.1g}")
