"""Symmetric windows that taper weights, or data before a transform."""

from collections.abc import Callable, Sequence

import numpy as np

from .._arrays import Floats

Window = str | Sequence[str | float]

# Each name with the default of its shape parameter: Kaiser's beta, and the fraction that Tukey's window tapers.
WINDOWS: dict[str, float | None] = {
    "rectangular": None,
    "bartlett": None,
    "hann": None,
    "hamming": None,
    "blackman": None,
    "kaiser": 8.6,
    "parzen": None,
    "tukey": 0.5,
    "lanczos": None,
}
WINDOW_SHAPE_LIMITS = {"kaiser": 100.0, "tukey": 1.0}


def _parzen(x: Floats, length: int) -> Floats:
    x = x * (length - 1) / length  # its zeros lie half a sample beyond the end weights
    return np.where(x <= 0.5, 1 - 6 * x**2 * (1 - x), 2 * (1 - x) ** 3)


def _tukey(x: Floats, tapered: float) -> Floats:
    flat = 1 - tapered
    if flat == 1:
        return np.ones_like(x)
    return np.cos(np.pi / 2 * np.maximum(x - flat, 0) / (1 - flat)) ** 2


def _name_and_shape(window: Window) -> tuple[str, float | None]:
    if isinstance(window, str):
        return window, None
    if len(window) == 1:
        return str(window[0]), None
    return str(window[0]), float(window[1])


def window_weights(window: Window, length: int) -> Floats:
    """``length`` values of a window given as a name, or as a name and its shape: ``("kaiser", 8.6)``."""
    name, given = _name_and_shape(window)
    shape = (WINDOWS[name] or 0.0) if given is None else given
    if length == 1 or name == "rectangular":
        return np.ones(length)
    # Functions of the distance from the centre, which is 1 at the end weights.
    shapes: dict[str, Callable[[Floats], Floats]] = {
        "bartlett": lambda x: 1 - x,
        "hann": lambda x: 0.5 + 0.5 * np.cos(np.pi * x),
        "hamming": lambda x: 0.54 + 0.46 * np.cos(np.pi * x),
        "blackman": lambda x: 0.42 + 0.5 * np.cos(np.pi * x) + 0.08 * np.cos(2 * np.pi * x),
        "kaiser": lambda x: np.i0(shape * np.sqrt(1 - x**2)) / np.i0(shape),
        "parzen": lambda x: _parzen(x, length),
        "tukey": lambda x: _tukey(x, shape),
        "lanczos": lambda x: np.where(x < 1, np.sinc(x), 0.0),
    }
    return shapes[name](np.abs(2.0 * np.arange(length) - (length - 1)) / (length - 1))


def window_name(window: Window) -> str:
    """A window in a sentence: "Hann window", "Kaiser window (8.6)"."""
    name, shape = _name_and_shape(window)
    if name != "rectangular":  # the others are named after people
        name = name.capitalize()
    if shape is None:
        return f"{name} window"
    return f"{name} window ({shape:g})"
