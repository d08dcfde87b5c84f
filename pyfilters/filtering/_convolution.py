"""Convolve long records with weights by overlap-save: short transforms that stay in the processor's cache."""

import numpy as np

from .._arrays import Complexes, Floats
from .._progress import report_progress
from ..stages._transforms import fast_length

_DIRECT_WEIGHTS = 9  # up to here plain sums are quicker, and keep exact values exact
_BATCH_CELLS = 2**16


class Convolver:
    """Gives the outputs for which all the weights lie on the input: len(taps) − 1 fewer than there are inputs."""

    def __init__(self, taps: Floats) -> None:
        self._taps = taps
        self._spectra: dict[int, Complexes] = {}

    def __call__(self, rows: Floats) -> Floats:
        lost = len(self._taps) - 1
        if len(self._taps) <= _DIRECT_WEIGHTS:
            return np.convolve(rows.ravel(), self._taps)[lost:].reshape(rows.shape)[:, : rows.shape[1] - lost]
        size = self._block_size(rows.shape[1])
        if size >= rows.shape[1]:
            return self._circular(rows, size)[:, lost : rows.shape[1]]
        result = np.empty((len(rows), rows.shape[1] - lost))
        step = size - lost
        blocks = np.lib.stride_tricks.sliding_window_view(rows, size, axis=1)[:, ::step]
        whole = blocks.shape[1] * step
        outputs = result[:, :whole].reshape(len(rows), -1, step)
        batch = max(_BATCH_CELLS // (size * len(rows)), 2)
        for start in range(0, blocks.shape[1], batch):
            outputs[:, start : start + batch] = self._circular(blocks[:, start : start + batch], size)[..., lost:]
            if start and rows.size > 2**21:
                report_progress("Filtering", start / blocks.shape[1])
        if whole < result.shape[1]:
            result[:, whole:] = self._circular(rows[:, whole:], size)[:, lost : rows.shape[1] - whole]
        return result

    def _block_size(self, length: int) -> int:
        weights = len(self._taps)
        size = fast_length(max(4 * weights, min(8 * weights, 2**14), 1024))
        return size if length > 2 * size else fast_length(length)

    def _circular(self, blocks: Floats, size: int) -> Floats:
        if size not in self._spectra:
            self._spectra = {size: np.fft.rfft(self._taps, size) / size}
        spectrum = np.fft.rfft(blocks, size)
        spectrum *= self._spectra[size]
        return np.fft.irfft(spectrum, size, norm="forward")
