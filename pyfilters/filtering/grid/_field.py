"""A grid as its regional plane and the rest: filled, extended and transformed, ready for any multiplier."""

from dataclasses import dataclass

import numpy as np

from ..._arrays import Flags, Floats
from ..._progress import report_progress
from ...data import Plane
from ...stages.grid import Multiplier
from ._blanks import fill_blanks
from ._borders import Margins, extend, fade, margin
from ._far_field import far_plane
from ._harmonics import degree_gains, filter_harmonics
from ._plane import border_plane, central_plane, filtered_plane, remove_plane
from ._sphere import Sphere, latitude_bands
from ._transforms import CosineTransform, FourierTransform, Rows
from ._values import UNBOUNDED, Bounds, fill

_UNLEVELLED = ("zero", "periodic")  # these speak of the values themselves, so no plane is taken out


@dataclass(frozen=True)
class _Spectrum:
    """The transform of an extended grid less ``plane``. The grid's own first node is at ``corner`` (row, column)."""

    transform: CosineTransform | FourierTransform
    plane: Plane
    corner: tuple[int, int]


class Field:
    """Each transform is made when it is first needed. The values that are given are overwritten."""

    def __init__(self, values: Floats, blank: Flags | None, edges: str, sphere: Sphere | None, bounds: Bounds) -> None:
        self._edges, self._sphere, self._bounds = edges, sphere, bounds
        self._height, self._width = values.shape
        self._first_row = 0  # of the grid itself, among those that go on over a pole
        self._spectra: dict[tuple[bool, bool], _Spectrum] = {}
        round_world = sphere is not None and sphere.period is not None
        self._wraps_x = edges == "periodic" or round_world
        self._wraps_y = edges == "periodic" or (sphere is not None and all(sphere.poles))
        if edges == "auto" or round_world:
            if blank is not None:
                fill(values, blank, bounds, wraps=round_world)
            if sphere is not None:
                values, self._first_row = sphere.over_poles(values)
            self._plane = Plane(values.mean()) if self._wraps_y else border_plane(values, wraps=round_world)
            self._plane.add_to(values, -1.0)
        else:
            self._plane = remove_plane(values, blank)
            if blank is not None:
                fill_blanks(values, blank)
        if edges in _UNLEVELLED:
            self._plane.add_to(values)
            self._plane = Plane()
        self._rest = values

    def filtered(self, multiplier: Multiplier, in_distance: bool) -> Floats:
        """``in_distance`` holds the multiplier's wavelengths at every latitude of the sphere."""
        if in_distance and self._sphere is not None:
            exact = self._by_harmonics(multiplier, self._sphere)
            if exact is not None:
                return exact
            return self._by_bands(multiplier, self._sphere)
        spectrum = self._spectrum(multiplier)
        top = spectrum.corner[0]
        result = np.ascontiguousarray(self._rest_filtered(spectrum, multiplier, slice(top, top + self._height)))
        filtered_plane(spectrum.plane, multiplier.on_plane).add_to(result)
        return result

    def _by_bands(self, multiplier: Multiplier, sphere: Sphere) -> Floats:
        """Each row is filtered as a plane with the spacing of its own latitude."""
        spectrum = self._spectrum(multiplier)
        result = np.zeros((self._height, self._width))
        columns = np.arange(self._width, dtype=np.float64)
        bands = list(latitude_bands(multiplier, sphere.stretches()))
        for done, (stretch, rows, shares) in enumerate(bands):
            report_progress("Filtering", done / len(bands))
            here = multiplier.stretched(stretch)
            plane = filtered_plane(spectrum.plane, here.on_plane).at(columns, rows[:, None].astype(np.float64))
            result[rows] += shares[:, None] * (self._rest_filtered(spectrum, here, spectrum.corner[0] + rows) + plane)
        return result

    def _by_harmonics(self, multiplier: Multiplier, sphere: Sphere) -> Floats | None:
        """None unless the grid closes over a pole and the filter suits that route."""
        if not any(sphere.poles):
            return None
        gains = degree_gains(multiplier, sphere.arcs, self._height)
        if gains is None:
            return None
        margins = self._margins(faded=True)
        extended = self._extended(self._rest, self._plane, margins)
        fade(extended, margins)
        top, step = margins[0] + self._first_row, sphere.arcs[1]
        latitudes = np.radians(sphere.latitudes[0]) + step * (np.arange(len(extended)) - top)
        on_globe = np.flatnonzero(np.abs(latitudes) < np.pi / 2 + step / 10)
        first = top - on_globe[0]
        result = filter_harmonics(extended[on_globe], latitudes[on_globe], gains)[first : first + self._height]
        filtered_plane(self._plane, multiplier.on_plane).add_to(result)  # over a pole it has no slope
        return result

    def _rest_filtered(self, spectrum: _Spectrum, multiplier: Multiplier, rows: Rows) -> Floats:
        left = spectrum.corner[1]
        return spectrum.transform.filtered(multiplier, rows, slice(left, left + self._width))

    def _spectrum(self, multiplier: Multiplier) -> _Spectrum:
        mirrored = multiplier.local and not self._wraps_x
        centred = multiplier.directional and not self._wraps_x and self._edges not in _UNLEVELLED
        if (mirrored, centred) not in self._spectra:
            self._spectra[mirrored, centred] = self._transformed(mirrored=mirrored, centred=centred)
        return self._spectra[mirrored, centred]

    def _transformed(self, *, mirrored: bool, centred: bool) -> _Spectrum:
        """Past its margins the grid is mirrored, or else fades to its plane, as the field of buried sources does."""
        rest, plane = self._rest, self._plane
        tilt = Plane()
        if centred:
            tilt = central_plane(rest)
        elif self._edges == "auto" and not mirrored and not self._wraps_x:
            tilt = far_plane(rest)
        if tilt != Plane():
            rest, plane = rest.copy(), plane + tilt
            tilt.add_to(rest, -1.0)
        margins = self._margins(faded=not mirrored)
        extended = self._extended(rest, plane, margins)
        transform: CosineTransform | FourierTransform
        if mirrored:
            transform = CosineTransform(extended)
        else:
            fade(extended, margins)
            transform = FourierTransform(extended, alone=not self._wraps_x)
        return _Spectrum(transform, plane.from_node(0, self._first_row), (margins[0] + self._first_row, margins[1]))

    def _margins(self, *, faded: bool) -> Margins:
        height, width = self._rest.shape
        above = 0 if self._wraps_y else margin(height, self._edges, faded=faded)
        beside = 0 if self._wraps_x else margin(width, self._edges, faded=faded)
        return above, beside

    def _extended(self, rest: Floats, plane: Plane, margins: Margins) -> Floats:
        extended = extend(rest, self._edges, margins)
        if self._bounds != UNBOUNDED:
            plane = plane.from_node(-margins[1], -margins[0])
            plane.add_to(extended)
            np.clip(extended, *self._bounds, out=extended)
            plane.add_to(extended, -1.0)
        return extended
