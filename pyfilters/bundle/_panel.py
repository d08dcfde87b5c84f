"""The page and its assets for a Panel component. They come from what is installed, with no build and no network."""

import importlib.util
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from ._app import Opening
from ._licences import own_licence
from ._manual import embedded_manual
from ._places import SHELL
from ._site import LIBRARY_SCRIPTS, page_holding, shell_parts


def component_script() -> str:
    """The JavaScript of the component itself."""
    return (SHELL / "panel" / "component.js").read_text(encoding="utf-8")


def theme_sheet() -> str:
    """The style sheet that names the page's colours."""
    return (SHELL / "theme.css").read_text(encoding="utf-8")


@cache
def panel_asset(name: str) -> bytes:
    """One of the few things that the component may ask for. Any other name is a ``KeyError``."""
    makers: dict[str, Callable[[], bytes]] = {"index.html": _page, "manual.json": _manual}
    makers |= {script: partial(_library, script) for script in LIBRARY_SCRIPTS}
    return makers[name]()


def _page() -> bytes:
    """The static page's own shell, with another way to reach Python."""
    parts = shell_parts()
    parts["launch.js"] = (SHELL / "panel" / "launch.js").read_bytes()
    parts["licences.txt"] = own_licence().encode()
    return page_holding(parts, Opening(), release="")


def _manual() -> bytes:
    from ._manual_at_hand import rendered_manual  # its libraries come with Panel

    return embedded_manual(rendered_manual())


def _library(name: str) -> bytes:
    """The installed version's own script, since BokehJS must match the Python that drives it."""
    package, member = LIBRARY_SCRIPTS[name]
    spec = importlib.util.find_spec(package)
    assert spec and spec.origin
    path = Path(spec.origin).parents[1] / member
    script = path.read_bytes()
    if name == "bokeh-widgets.js":  # Panel before 1.10 cannot load without the tables too
        script += b"\n;" + path.with_name("bokeh-tables.min.js").read_bytes()
    return script
