"""The two calls that need Panel or Bokeh, and what to do if they are not installed."""

import importlib.util
from typing import TYPE_CHECKING, Any

from ..design import Design, GridDesign

if TYPE_CHECKING:
    from ._explorer import Explorer


def explore(data: Any, fs: float | None = None, design: Design | GridDesign | None = None) -> "Explorer":
    """Open the whole app on some data, as a Panel object. It needs the ``panel`` extra.

    Show it as a cell's result, put it in a Panel layout, or call its ``servable()`` or ``show()``.

    Parameters
    ----------
    data : array_like, pandas or xarray object, Series, Grid, path or bytes
        The data, or a file. In a table of plain numbers, time runs along the longer axis.
    fs : float, optional
        The sampling rate of data that do not give it: in Hz, or per unit of ``design``.
    design : Design or GridDesign, optional
        The filter to start from. By default the app proposes one.

    Returns
    -------
    panel.viewable.Viewer
        Its parameter ``design`` follows the controls, and setting it moves them. Its parameter ``result`` is the data
        on show after that design, of the kind that was given; it is None while the design cannot be applied.

    Examples
    --------
    >>> app = pf.explore(np.sin(np.arange(500) / 20), fs=100)
    >>> app.design = pf.Design([pf.Tanh("lowpass", 5, 1)], fs=100, unit="s")
    >>> app.result.shape
    (500,)
    """
    _require("explore", "panel")
    from ._explorer import Explorer

    return Explorer(data, fs, design)


def plot_design(design: Any, data: Any, fs: float | None) -> Any:
    _require("plot", "bokeh")
    from ._figures import figures

    return figures(design, data, fs)


def _require(call: str, package: str) -> None:
    if importlib.util.find_spec(package) is None:
        raise ModuleNotFoundError(
            f'{call}() needs {package.title()}. In the folder of pyfilters, run: pip install ".[panel]"', name=package
        )
