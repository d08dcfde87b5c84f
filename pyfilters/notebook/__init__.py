"""The app's ways in Python: its filters in one line, its plots, a cell's displays, and all of it as a Panel object.

Panel and Bokeh are imported only when they are needed. None of this is in the static page.
"""

from ._display import html_of
from ._entry import explore, plot_design
from ._one_liners import bandpass, highpass, lowpass, notch

__all__ = ["bandpass", "explore", "highpass", "html_of", "lowpass", "notch", "plot_design"]
