"""How the core's objects show in a notebook. The drawing is done in ``notebook``, which builds on all the rest."""

from typing import Any


class Shown:
    """Has a table, and perhaps a picture, as a cell's result."""

    def _repr_html_(self) -> str:
        from .notebook import html_of

        return html_of(self)


class Plotted(Shown):
    """A design, which can draw what it does."""

    def plot(self, data: Any = None, fs: float | None = None) -> Any:
        """Draw the data before and after, and their spectrum, as the app does. It needs the ``panel`` extra.

        Parameters
        ----------
        data : optional
            Whatever ``explore`` takes. With none, the design's response is drawn.
        fs : float, optional
            The sampling rate of data that do not give it. By default, the design's own.

        Returns
        -------
        bokeh.models.Column
            Its ``children`` are the plots. It shows as a cell's result, in a Panel layout, or by Bokeh's ``show``.

        Examples
        --------
        >>> ecg = pf.signals.Heartbeat().generate()
        >>> design = pf.Design([pf.SechNotch([50], width=4)], ecg.fs, "s")
        >>> [plot.name for plot in design.plot(ecg).children]
        ['signal', 'spectrum']
        """
        from .notebook import plot_design

        return plot_design(self, data, fs)
