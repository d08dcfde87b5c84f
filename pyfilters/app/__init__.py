"""The Panel front end. It is private: nothing here is promised to programs.

One state object changes by commands from the page; forms and charts are then described afresh from it. Only
``browser`` touches Panel, Bokeh or the browser, so the rest needs only NumPy.
"""

import gc
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .browser._worker import WorkerLine


def start(on_demand: str = "", advice: bytes = b"") -> "WorkerLine":
    """Build the opening page.

    ``on_demand`` lists, with spaces between, the imports that have a pack to fetch. ``advice`` is what
    ``WorkerLine.pickled_advice`` gave when the site was built.
    """
    from .browser._worker import WorkerLine

    line = WorkerLine(on_demand.split(), advice)
    gc.freeze()  # what start-up made lives for ever, and need not be searched for garbage again
    gc.enable()
    return line
