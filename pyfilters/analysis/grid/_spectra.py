"""Power spectra of a grid: over the wavenumber plane, and averaged round rings."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Floats
from ...data import Spacing, checked_spacing
from ...filtering.grid import level_and_fill

_MOST_BINS = 511  # a side; odd, so that zero has a bin in the middle
_ROUND_OFF = 1e-9  # a count of rings that is whole but for this is not rounded down


def grid_spectrum(values: ArrayLike, spacing: float | Spacing) -> tuple[Floats, Floats, Floats]:
    """The power spectrum of a grid over the wavenumber plane.

    The regional plane is taken out, blanks are filled, and the borders are tapered by a Hann window.

    Parameters
    ----------
    values : array_like
        ``values[row, column]``, with rows along y. NaN is blank.
    spacing : float or (float, float)
        The distance between nodes, or those along x and y.

    Returns
    -------
    kx, ky : ndarray
        Wavenumbers in cycles per unit, with zero in the middle. Bins are averaged to leave at most 512 a side.
    power : ndarray
        ``power[ky, kx]``, a density: its integral over the plane is the variance about the regional plane.

    Examples
    --------
    >>> wave = np.cos(2 * np.pi * 0.25 * np.arange(64)) * np.ones((32, 1))
    >>> kx, ky, power = pf.grid_spectrum(wave, spacing=1)
    >>> abs(float(kx[power.sum(axis=0).argmax()]))
    0.25
    """
    dx, dy = checked_spacing(spacing)
    half, columns = _half_plane(values, (dx, dy))
    rows = len(half)
    # The other half of a real grid's spectrum is this one turned through the origin.
    turned = np.roll(half[::-1, (columns - 1) // 2 : 0 : -1], 1, axis=0)
    power = np.fft.fftshift(np.hstack([half, turned]))
    ky, power = _thin(np.fft.fftshift(np.fft.fftfreq(rows, dy)), power)
    kx, power = _thin(np.fft.fftshift(np.fft.fftfreq(columns, dx)), power.T)
    return kx, ky, np.ascontiguousarray(power.T)


def radial_spectrum(values: ArrayLike, spacing: float | Spacing) -> tuple[Floats, Floats]:
    """The density of ``grid_spectrum``, averaged round each ring of radius k = √(kx² + ky²).

    Parameters
    ----------
    values : array_like
        ``values[row, column]``, with rows along y. NaN is blank.
    spacing : float or (float, float)
        The distance between nodes, or those along x and y, in one unit.

    Returns
    -------
    k : ndarray
        In cycles per unit, from one cycle along the grid's longer side to the Nyquist wavenumber of its coarser axis.
    power : ndarray
        The mean density in each ring.

    Examples
    --------
    >>> wave = np.cos(2 * np.pi * 0.25 * np.arange(64)) * np.ones((64, 1))
    >>> k, power = pf.radial_spectrum(wave, spacing=1)
    >>> float(k[power.argmax()])
    0.25
    """
    dx, dy = checked_spacing(spacing)
    half, columns = _half_plane(values, (dx, dy))
    step = 1 / max(columns * dx, len(half) * dy)
    last = max(math.floor(0.5 / max(dx, dy) / step + _ROUND_OFF), 1)
    kx, ky = np.fft.rfftfreq(columns, dx), np.fft.fftfreq(len(half), dy)[:, None]
    radius = np.sqrt((ky / step) ** 2 + (kx / step) ** 2)
    rings = np.minimum(radius + 0.5, last + 1).astype(np.intp).ravel()
    own_twin = 2 * np.arange(half.shape[1]) % columns == 0  # kx is zero or Nyquist; others stand for −kx too
    copies = np.where(own_twin, 1.0, 2.0)
    counts = np.bincount(rings, np.broadcast_to(copies, half.shape).ravel(), last + 1)
    sums = np.bincount(rings, (half * copies).ravel(), last + 1)
    used = 1 + np.flatnonzero(counts[1 : last + 1])
    return step * used.astype(np.float64), sums[used] / counts[used]


def _half_plane(values: ArrayLike, spacing: Spacing) -> tuple[Floats, int]:
    """The power density for kx ≥ 0 in the FFT's order, and the grid's number of columns."""
    level, _, _ = level_and_fill(values)
    down, across = (np.hanning(size + 2)[1:-1] for size in level.shape)
    spectrum = np.fft.rfft2(level * down[:, None] * across)
    scale = spacing[0] * spacing[1] / ((down @ down) * (across @ across))
    return (spectrum.real**2 + spectrum.imag**2) * scale, len(across)


def _thin(wavenumbers: Floats, power: Floats) -> tuple[Floats, Floats]:
    """Average the rows in equal groups, one of them centred on zero. Rows left over at the ends are dropped."""
    size = len(wavenumbers)
    if size <= _MOST_BINS + 1:
        return wavenumbers, power
    group = math.ceil(size / _MOST_BINS) | 1  # odd, so that one is centred
    each_side = ((size - 1) // 2 - group // 2) // group
    reach = each_side * group + group // 2
    kept = slice(size // 2 - reach, size // 2 + reach + 1)
    return wavenumbers[kept][group // 2 :: group], power[kept].reshape(-1, group, power.shape[1]).mean(axis=1)
