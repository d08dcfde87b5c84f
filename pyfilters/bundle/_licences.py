"""The licences of everything that the site ships, as one text."""

import re
import zipfile
from pathlib import Path

from ._places import PACKAGE

_LICENCE_FILE = re.compile(r"\.dist-info/(.*/)?(LICEN[CS]E|COPYING)[^/]*$", re.IGNORECASE)
# The runtime's own files carry no licence text. These wheels carry the same standard texts.
_BORROWED = {
    "Pyodide, unmodified (source: https://github.com/pyodide/pyodide)": ("pathspec", "LICENSE"),
    "Python and its standard library, compiled to bytecode": ("typing_extensions", "LICENSE"),
    "MathJax, as bundled by Bokeh": ("packaging", "LICENSE.APACHE"),
}
_RULE = "=" * 100
_PREAMBLE = """Licences of the software and data in this site

Python packages are compiled to bytecode, without their tests and docstrings. Unused parts of NumPy, Bokeh and Panel
are left out, and a few files are edited to import faster.
From statsmodels and Matplotlib, only example data is taken.

This product includes software developed by David Giffin <david@giffin.org>."""  # xlrd's licence asks for this line


def licences(wheels: dict[str, Path]) -> bytes:
    """The text, with a section for this project, for the runtime, and for each of ``wheels``."""
    texts = {name: _licence_files(wheel) for name, wheel in sorted(wheels.items())}
    sections = {"pyfilters": own_licence()}
    for title, (wheel, filename) in _BORROWED.items():
        sections[title] = next(text for name, text in texts[wheel].items() if name.endswith(filename))
    sections |= {name: "\n\n".join(files.values()) for name, files in texts.items() if name != "pathspec"}
    headed = [f"{_RULE}\n{title}\n{_RULE}\n\n{text}" for title, text in sections.items()]
    return "\n\n".join([_PREAMBLE, *headed]).encode()


def own_licence() -> str:
    installed = PACKAGE.parent.glob("pyfilters-*.dist-info/licenses/LICENSE")
    return next(installed, PACKAGE.parent / "LICENSE").read_text(encoding="utf-8")


def _licence_files(wheel: Path) -> dict[str, str]:
    with zipfile.ZipFile(wheel) as archive:
        return {
            name: archive.read(name).decode(errors="replace")
            for name in archive.namelist()
            if _LICENCE_FILE.search(name)
        }
