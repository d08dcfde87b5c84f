"""A grid after filtering. Its transform is made once, and serves every cutoff."""

import dataclasses
from functools import partial

from ..._errors import FilterError
from ..._units import METRES
from ...data import Grid, Series
from ...design import Design, GridDesign
from ._defaults import first_design
from ._filtered import Filtered
from ._source import is_gather
from ._state import State

# Nodes; on a larger grid, filtering waits until the controls are still.
_LARGEST_LIVE = 2_200_000
_LARGEST_LIVE_SPHERE = 70_000  # it is filtered once for each band of latitude


def filtered_grid(state: State, design: GridDesign) -> Filtered:
    grid, results = state.source.grid, state.results
    name = "filtered grid" if design is state.design else "compared grid"
    in_bands = grid.geographic and design.sphere and design.units[0] in METRES
    largest = _LARGEST_LIVE_SPHERE if in_bands else _LARGEST_LIVE
    if not results.waits(name, design, slow=grid.values.size > largest):
        try:
            transform = partial(results.get, "transform", (design.edges, design.sphere), partial(design.prepare, grid))
            return Filtered(results.get(name, design, lambda: design.apply(transform())), whole=True)
        except FilterError as error:
            results.complain(error)
    return Filtered(results.last(name), stale=True)


def on_gather(design: Design | GridDesign, data: Series | Grid) -> GridDesign | None:
    """The filters that were set for some traces, then the page's fan, if one chain on their gather can hold them."""
    if not (isinstance(design, Design) and isinstance(data, Grid) and is_gather(data)):
        return None
    proposal = first_design(data)
    assert isinstance(proposal, GridDesign)
    if design.unit != proposal.units[1]:
        return None
    try:
        return dataclasses.replace(proposal, stages=(*design.stages, *proposal.stages))  # type: ignore[arg-type]
    except FilterError:
        return None
