"""From a list of scattered stations to a Grid."""

from dataclasses import replace

import numpy as np

from ..._errors import FilterError, ReadError
from ..._units import format_number
from ...data import Arrangement, Grid, Guess, NoteKind, as_notes, given_spacing, settle_axes, spacing_in_words
from ...data.columns import blank_missing
from .._loaded import Raster
from .._options import Options


def finish_stations(listed: Raster, options: Options) -> Grid:
    """``listed`` has one x, y and value for each station."""
    assert listed.x is not None and listed.y is not None
    values = np.where(np.isinf(listed.values), np.nan, listed.values)
    blanks = blank_missing({listed.name: values}, options.missing, listed.codes)  # before a code can bend the surface
    layout = listed.arrangement or Arrangement(axis_names=listed.axis_names)
    outline = settle_axes(_outline(listed, layout), listed.units, None, options.unit)
    try:
        steps = None if options.spacing is None else given_spacing(options.spacing)
        grid = Grid.from_stations(listed.x, listed.y, values, steps, outline.units, max_distance=options.max_distance)
    except ReadError:
        raise
    except FilterError as error:
        raise ReadError(str(error), parameter=error.parameter) from None
    unit_guess = next(guess for guess in outline.guesses if guess.keyword == "unit")
    return replace(
        grid,
        name=listed.name,
        value_unit=listed.value_unit,
        notes=(*listed.notes, *grid.notes, *as_notes(listed.warnings, NoteKind.WARNING)),
        guesses=(*listed.guesses, blanks, *_gridding_guesses(grid), unit_guess),
        layout=replace(layout, points=None, flipped=(False, False)),
    )


def _outline(listed: Raster, layout: Arrangement) -> Grid:
    """The rectangle round the stations, with their mean spacing: enough to tell degrees from metres."""
    assert listed.x is not None and listed.y is not None
    x, y = (np.array([np.fmin.reduce(along), np.fmax.reduce(along)]) for along in (listed.x, listed.y))
    per_side = np.sqrt(len(listed.values))
    return Grid(np.zeros((2, 2)), x, y, (np.ptp(x) / per_side, np.ptp(y) / per_side), layout=layout)


def _gridding_guesses(grid: Grid) -> tuple[Guess, Guess]:
    assert grid.spacing is not None and grid.stations is not None and grid.stations.max_distance is not None
    spacing, steps = spacing_in_words(grid.spacing)
    size = f"The stations are gridded on {len(grid.x):,} × {len(grid.y):,} nodes, with a spacing of {steps}."
    reach = grid.stations.max_distance
    return (
        Guess("spacing", "Grid spacing", spacing, size),
        Guess("max_distance", "Blank beyond", reach, f"The surface reaches {format_number(reach)} from each station."),
    )
