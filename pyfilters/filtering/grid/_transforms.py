"""Two-dimensional transforms in which a filter that is even along both axes is a multiplication."""

import itertools
from collections.abc import Callable

import numpy as np

from ..._arrays import Floats

# A filter's gain, indexed [x, y], at every pair of the given wavenumbers along x and y, in cycles per node.
Gains = Callable[[Floats, Floats], Floats]


class CosineTransform:
    """The grid continued by its mirror images, so that no border ever meets the opposite one.

    It costs one real FFT of the grid's own size, by the reordering of Makhoul (1980).
    """

    def __init__(self, values: Floats) -> None:
        self._shape = values.shape
        self._coefficients = _forward(_forward(values).T)

    def filtered(self, gains: Gains, rows: slice, columns: slice) -> Floats:
        """The part of the filtered grid that lies in ``rows`` and ``columns``."""
        height, width = self._shape
        table = gains(np.arange(width + 1) / (2 * width), np.arange(height + 1) / (2 * height))
        product = np.empty_like(self._coefficients)
        for (x, across), (y, down) in itertools.product(_harmonics(width), _harmonics(height)):
            np.multiply(self._coefficients[x, y], table[across, down], out=product[x, y])
        return _inverse(_inverse(product, height)[:, rows].T, width)[:, columns]


class FourierTransform:
    """The grid continued by copies of itself."""

    def __init__(self, values: Floats) -> None:
        self._shape = values.shape
        self._coefficients = np.fft.rfft2(values)

    def filtered(self, gains: Gains, rows: slice, columns: slice) -> Floats:
        """The part of the filtered grid that lies in ``rows`` and ``columns``."""
        height, width = self._shape
        across, down = np.arange(width // 2 + 1) / width, np.fft.fftfreq(height).astype(np.float64)
        product = gains(across, down).T * self._coefficients
        return np.fft.irfft2(product, self._shape)[rows, columns]


def _forward(lines: Floats) -> Floats:
    """The cosine coefficients of each line, in the order that ``_harmonics`` gives."""
    length = lines.shape[1]
    spectrum = np.fft.rfft(np.concatenate([lines[:, ::2], lines[:, 1::2][:, ::-1]], axis=1, out=np.empty(lines.shape)))
    spectrum *= np.exp(-0.5j * np.pi / length * np.arange(length // 2 + 1))
    return spectrum.view(np.float64)


def _inverse(coefficients: Floats, length: int) -> Floats:
    """Undo ``_forward``. The coefficients may be overwritten."""
    spectrum = np.ascontiguousarray(coefficients).view(np.complex128)
    spectrum *= np.exp(0.5j * np.pi / length * np.arange(length // 2 + 1))
    folded = np.fft.irfft(spectrum, length)
    lines = np.empty(folded.shape)
    lines[:, ::2] = folded[:, : (length + 1) // 2]
    lines[:, 1::2] = folded[:, : (length - 1) // 2 : -1]
    return lines


def _harmonics(length: int) -> list[tuple[slice, slice]]:
    """Coefficients, and the harmonics that they hold: j in each real part, and length − j in its imaginary part."""
    count = length // 2 + 1
    return [(slice(0, None, 2), slice(count)), (slice(1, None, 2), slice(None, -count - 1, -1))]
