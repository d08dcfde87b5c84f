"""Convolve long records with weights by overlap-save: short transforms that stay in the processor's cache."""

import numpy as np
from numpy.lib.stride_tricks import as_strided

from .._arrays import Complexes, Floats
from .._progress import report_progress
from ..stages._transforms import fast_length

_DIRECT_WEIGHTS = 11  # up to here plain sums are quicker, and keep exact values exact
_BATCH_CELLS = 2**15
_BATCH_BLOCKS = 4  # at least: NumPy plans a transform anew on each call, and runs several side by side


class Convolver:
    """Gives the outputs for which all the weights lie on the input: len(taps) − 1 fewer than there are inputs."""

    def __init__(self, taps: Floats) -> None:
        self._taps = taps
        self._size = 0
        self._spectrum: Complexes = np.empty(0, complex)

    def __call__(self, rows: Floats) -> Floats:
        """Convolve each row. Long rows are overwritten, which spares a second array of their size."""
        lost, length = len(self._taps) - 1, rows.shape[1]
        if len(self._taps) <= _DIRECT_WEIGHTS:
            return np.convolve(rows.ravel(), self._taps)[lost:].reshape(rows.shape)[:, : length - lost]
        size = _block_size(len(self._taps))
        if length <= 2 * size:
            return self._circular(rows, fast_length(length))[:, lost:length].copy()
        step = size - lost
        # Not a slice of all the sliding windows, whose nominal size overflows the browser's 32 bits.
        shape, strides = (
            (len(rows), (length - lost) // step, size),
            (rows.strides[0], step * rows.itemsize, rows.itemsize),
        )
        blocks = as_strided(rows, shape, strides, writeable=False)
        whole = blocks.shape[1] * step
        outputs = rows[:, :whole].reshape(len(rows), -1, step)
        batch = max(_BATCH_CELLS // (size * len(rows)), _BATCH_BLOCKS)
        for start in range(0, blocks.shape[1], batch):
            outputs[:, start : start + batch] = self._circular(blocks[:, start : start + batch], size)[..., lost:]
            if rows.size > 2**21:
                report_progress("Filtering", start / blocks.shape[1])
        rows[:, whole : length - lost] = self._circular(rows[:, whole:], size)[:, lost : length - whole]
        return rows[:, : length - lost]

    def _circular(self, blocks: Floats, size: int) -> Floats:
        if size != self._size:
            self._size, self._spectrum = size, np.fft.rfft(self._taps / size, size)
        spectrum = np.fft.rfft(blocks, size)
        spectrum *= self._spectrum
        return np.fft.irfft(spectrum, size, norm="forward")


def _block_size(weights: int) -> int:
    """Longer blocks waste less on their overlap, until they outgrow the first and then the second cache."""
    return fast_length(max(1024, min(8 * weights, 2**12), min(5 * weights, 2**16), 3 * weights))
