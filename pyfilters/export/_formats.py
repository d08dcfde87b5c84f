"""The forms in which a design can leave, and the function that writes them."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from .._errors import DesignError
from ..design import Design, GridDesign
from ..stages import brief
from ._arduino import arduino_sketch
from ._c import fixed_header, float_header
from ._grids import grid_matlab_function, grid_python_script, kernel_csv, kernel_json
from ._micropython import python_class
from ._scripts import matlab_function
from ._steps import python_script
from ._tables import coefficients_csv, coefficients_json, polynomials_csv, response_csv
from ._text import with_plain_unit


@dataclass(frozen=True)
class Format:
    """A name for a menu, a file name, and what writes a series design and (if anything does) a grid design."""

    label: str
    filename: str
    series: Callable[..., str]
    grid: Callable[..., str] | None = None


FORMATS = {
    "csv": Format("Coefficients (CSV)", "coefficients.csv", coefficients_csv, kernel_csv),
    "json": Format("Coefficients (JSON)", "coefficients.json", coefficients_json, kernel_json),
    "ba": Format("Numerator b and denominator a (CSV)", "b_and_a.csv", polynomials_csv),
    "response": Format("Response (CSV)", "response.csv", response_csv),
    "python": Format("Python (NumPy and SciPy)", "apply_filter.py", python_script, grid_python_script),
    "matlab": Format("MATLAB or Octave", "apply_filter.m", matlab_function, grid_matlab_function),
    "c": Format("C99, floating point", "filter.h", partial(float_header, False)),
    "c-fixed": Format("C99, fixed point", "filter.h", partial(fixed_header, False)),
    "arduino": Format("Arduino sketch", "filter.ino", arduino_sketch),
    "micropython": Format("Python class, live (also MicroPython)", "live_filter.py", python_class),
    "cmsis": Format("C99 for CMSIS-DSP, floating point", "filter.h", partial(float_header, True)),
    "cmsis-fixed": Format("C99 for CMSIS-DSP, fixed point", "filter.h", partial(fixed_header, True)),
}


def export_design(design: Design | GridDesign, format: str, **options: Any) -> str:
    """A design's coefficients, its response, or code that runs it without pyfilters.

    Parameters
    ----------
    design : Design or GridDesign
        A chain with a step that is not a linear filter, such as a median, can be exported as Python. Its ``causal()``
        form can also be exported as C, as a sketch and as a class.
    format : str
        "csv", "json", "ba", "response", "python", "matlab", "c", "c-fixed", "cmsis", "cmsis-fixed", "arduino" or
        "micropython". A grid design has "csv", "json", "python" and "matlab".
    **options
        For the C formats ``name``, the prefix of every identifier, and for the fixed ones ``bits``: 16 or 32, by
        default the fewer that hold the design's ``precision``. For the response, ``points``.

    Returns
    -------
    str
        The text of a file, whose opening comment says how it treats ends and delay.

    Examples
    --------
    >>> design = pf.Design([pf.Binomial()], fs=1)
    >>> pf.export_design(design, "csv").splitlines()[-3:]
    ['-1,0.25', '0,0.5', '1,0.25']
    """
    if not isinstance(design, Design | GridDesign):
        raise DesignError(f"Only a design can be exported, not {brief(design)}.", parameter="design")
    if isinstance(design, GridDesign):
        kind = "grid"
        writers = {key: form.grid for key, form in FORMATS.items() if form.grid}
    else:
        kind = "series"
        writers = {key: form.series for key, form in FORMATS.items()}
    if not isinstance(format, str) or format not in writers:
        raise DesignError(
            f"A {kind} design has no export format {brief(format)}. Choose from {', '.join(writers)}.",
            parameter="format",
        )
    known = list(inspect.signature(writers[format]).parameters)[1:]
    for option in options.keys() - known:
        takes = f"Its options are {' and '.join(known)}." if known else "It has none."
        raise DesignError(f'The format "{format}" has no option {brief(option)}. {takes}', parameter=option)
    return writers[format](with_plain_unit(design), **options)
