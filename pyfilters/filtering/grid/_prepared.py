"""A grid made ready for any filter: checked once, and then run through chains of steps."""

from collections.abc import Callable, Hashable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Flags, Floats
from ..._warnings import warn
from ...stages.grid import Combination, Multiplier, in_turn
from ._field import Field
from ._sphere import Sphere
from ._values import UNBOUNDED, known_values, resting_bounds


class PreparedGrid:
    """Everything about a grid that does not depend on the filter, so that a change of cutoff need not repeat it."""

    def __init__(self, values: ArrayLike, edges: str, place: Sphere | None = None, *, flat: bool = False) -> None:
        """``place`` is where the grid lies on the globe, if it does. ``flat`` filters it as a plane all the same."""
        sphere = None if flat else place
        self.edges, self.place, self.sphere = edges, place, sphere
        self._values = values
        self._changed: tuple[Hashable, Floats, PreparedGrid] | None = None
        known, self._blank = known_values(values)
        if self._blank is not None:
            _warn_if_mostly_blank(self._blank)
        self._width = known.shape[1]
        self._bounds = resting_bounds(known, self._blank) if edges == "auto" else UNBOUNDED
        blank = self._blank
        if sphere is not None and sphere.period is not None:
            known = known[:, : sphere.period]
            blank = None if blank is None else blank[:, : sphere.period]
        self._field = Field(known, blank, edges, sphere, self._bounds)

    def after(self, key: Hashable, change: Callable[[Floats], Floats]) -> tuple[Floats, "PreparedGrid"]:
        """The values after a change, and those prepared in turn. Both are kept while the ``key`` stays the same."""
        if self._changed is None or self._changed[0] != key:
            values = change(np.asarray(self._values, np.float64))
            self._changed = key, values, PreparedGrid(values, self.edges)
        return self._changed[1:]

    def filtered(self, steps: Sequence[Multiplier | Combination], *, in_distance: bool = False) -> Floats:
        """The grid after these steps, blank where it was blank.

        ``in_distance`` says that the steps are set in distance on the sphere, for the spacing at its middle latitude.
        """
        result = self._run(steps, in_distance)
        if self._bounds != UNBOUNDED and all(isinstance(step, Multiplier) and step.positive for step in steps):
            np.clip(result, *self._bounds, out=result)
        if result.shape[1] < self._width:  # columns past the seam repeat the first ones
            result = np.pad(result, [(0, 0), (0, self._width - result.shape[1])], mode="wrap")
        if self._blank is not None:
            result[self._blank] = np.nan
        return result

    def _run(self, steps: Sequence[Multiplier | Combination], in_distance: bool) -> Floats:
        """Multipliers in a row cost one transform. After a combination, its result is a new grid to be extended."""
        field = self._field
        waiting: list[Multiplier] = []
        for index, step in enumerate(steps):
            if isinstance(step, Multiplier):
                waiting.append(step)
                continue
            combined = step.combine(*(field.filtered(in_turn([*waiting, part]), in_distance) for part in step.parts))
            if index == len(steps) - 1:
                return combined
            field, waiting = Field(combined, None, self.edges, self.sphere, UNBOUNDED), []
        return field.filtered(in_turn(waiting), in_distance)


def _warn_if_mostly_blank(blank: Flags) -> None:
    known = blank.size - np.count_nonzero(blank)
    if 2 * known < blank.size:
        warn(
            f"The grid is mostly empty: only {known:,} of {blank.size:,} nodes have values. Near the blanks, "
            "the result rests on interpolation as much as on data."
        )
