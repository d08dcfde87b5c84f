"""The manual as web pages, built from docs/ by MkDocs."""

import base64
import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

from ._fetch import pip_download
from ._places import PACKAGE, SHELL, BuildError, announce, cached, digest

RECIPE = SHELL / "manual"
# A wheel carries the pages inside this package; a checkout has them at the top.
DOCS = PACKAGE / "bundle" / "docs" if (PACKAGE / "bundle" / "docs").is_dir() else PACKAGE.parent / "docs"
_SERVED = (".html", ".css", ".js", ".json", ".png")
# A Python that is newer than a pin has no wheel of its own. These tools all run without their compiled parts, so one
# platform's wheels serve everywhere.
_ONE_PLATFORM = ("--python-version", "3.11", "--platform", "manylinux2014_x86_64")
_PICTURE = re.compile(r'src="([\w/-]+\.png)"')
_LINK_TO_APP = re.compile(r'<a class="to-app".*?</a>')


def manual_files() -> dict[str, bytes]:
    """Each file of the manual, by its path below ``manual/``."""
    sources = [*_files(DOCS, (".md", ".png")), *_files(RECIPE, (*_SERVED, ".yml", ".txt", ".py"))]
    sources += _files(PACKAGE, (".py",))  # the API reference comes from the docstrings
    folder = cached("manual", digest(path.read_bytes() for path in sources), _run_mkdocs)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in _files(folder, _SERVED)}


def embedded_manual(files: dict[str, bytes]) -> bytes:
    """The manual for the app's dialog: a JSON object of pages by name, each with its style, script and pictures."""

    def inline_picture(source: re.Match[str]) -> str:
        return f'src="data:image/png;base64,{base64.b64encode(files[source[1]]).decode()}"'

    style = f"<style>{files['manual.css'].decode()}</style>"
    script = f"<script>{files['manual.js'].decode()}</script>"
    pages = {}
    for name, content in files.items():
        if name.endswith(".html"):
            page = _LINK_TO_APP.sub("", content.decode())
            page = page.replace('<link rel="stylesheet" href="manual.css">', style)
            page = page.replace('<script src="manual.js"></script>', script)
            pages[name] = _PICTURE.sub(inline_picture, page)
    return json.dumps(pages).encode()


def _files(folder: Path, suffixes: tuple[str, ...]) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.suffix in suffixes)


def _run_mkdocs(folder: Path) -> None:
    announce("Building the manual")
    pins = (RECIPE / "requirements.txt").read_bytes()
    tools = cached("manual-tools", digest([pins]), _unpack_tools)
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join([str(tools), str(PACKAGE.parent)]),
        "PYTHONUTF8": "1",
        "PYFILTERS_DOCS": str(DOCS),
    }
    command = [sys.executable, "-m", "mkdocs", "build", "--config-file", str(RECIPE / "mkdocs.yml")]
    done = subprocess.run([*command, "--site-dir", str(folder)], env=environment, cwd=RECIPE, capture_output=True)
    if done.returncode:
        raise BuildError(f"MkDocs could not build the manual:\n{done.stderr.decode(errors='replace').strip()}")


def _unpack_tools(folder: Path) -> None:
    """MkDocs goes into the cache, so that the user's own environment stays as it is."""
    announce("Fetching MkDocs")
    lines = (RECIPE / "requirements.txt").read_text(encoding="utf-8").splitlines()
    with TemporaryDirectory() as scratch:
        for wheel in pip_download([line for line in lines if not line.startswith("#")], Path(scratch), *_ONE_PLATFORM):
            with zipfile.ZipFile(wheel) as archive:
                archive.extractall(folder, [name for name in archive.namelist() if not name.endswith(".so")])
