"""The Python that the browser loads, as packs: gzipped here, because static hosts compress binaries unreliably."""

import gzip
import io
import re
import shutil
import tarfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from ._fetch import fetch_pyodide, fetch_wheels, read_pins
from ._node import find_node, run_in_pyodide
from ._places import SHELL, announce, cached, digest

SITE_PACKAGES = "/lib/python3.14/site-packages"
_NEVER_PYTHON = re.compile(r"^(bokeh/server/static|panel/dist)/|-linux-gnu\.so$")
_UNUSED = re.compile(
    r"/tests?/|/licenses/|/RECORD$|\.(pyi|pxd|pyx|h|c|cpp|a|ts|less|md|map)$"
    r"|^numpy/(_pyinstaller|random/_examples)/|^bokeh/(sphinxext/|_sri/(?!3\.10\.))|^scipy/(datasets|io|odr|cluster)/"
    r"|^(pydoc_data|wsgiref|xmlrpc)/|^(ftplib|imaplib|mailbox|poplib|smtplib)\.py$"
)
# Only the eager imports that the build defers need these.
_UNUSED_ONCE_DEFERRED = re.compile(
    r"(narwhals|_?yaml|pyyaml|xyzservices|pyviz_comms-.*\.data)|packaging/(?!__init__|version|_structures)"
    r"|panel/(chat|ui|command|widgets|pane|layout|template|theme|auth|param\.|pipeline|interact|compiler)"
    r"|panel/io/(server|asgi|fastapi|django|admin|convert|jupyter|compile|handlers|rest)"
    r"|bokeh/(command|sampledata|plotting|client|server/(?!__init__|callbacks|executor|session\.))"
)


@dataclass(frozen=True)
class Runtime:
    """The third-party parts of the site, fetched and packed."""

    pyodide: Path
    wheels: dict[str, Path]
    packs: Path
    compiled: bool


def prepare_runtime(distribution: str | None, *, compiled: bool = True) -> Runtime:
    """``compiled=False`` leaves the sources as they were published, which is the start-up benchmark's baseline."""
    pins = read_pins()
    pyodide = fetch_pyodide(pins.pyodide, distribution)
    wheels = fetch_wheels(pins.wheels) | {path.name.split("-")[0]: path for path in pyodide.glob("*.whl")}
    roles = {pin.name: pin.role for pin in pins.wheels} | {"numpy": "page", "scipy": "scipy"}

    def make(folder: Path) -> None:
        announce("Preparing the runtime (a minute or two, once)")
        _extract(pyodide / "python_stdlib.zip", folder / "stdlib", prune=compiled)
        for name, role in roles.items():
            if role in ("page", "scipy", "openpyxl"):
                _extract(wheels[name], folder / role, prune=compiled)
        if compiled:
            _compile_runtime(pyodide, folder)
        _pack_runtime(pyodide, folder)

    recipe = [SHELL / "runtime.json", Path(__file__), Path(__file__).with_name("_bytecode.py")]
    key = digest([bytes([compiled]), *(path.read_bytes() for path in recipe)])
    return Runtime(pyodide, wheels, cached("runtime", key, make), compiled)


def pack_folder(folder: Path) -> bytes:
    """A gzipped tar of the folder's files. Equal files give equal bytes, so their name on the site does not change."""
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        for path in _files(folder):
            member = tarfile.TarInfo(path.relative_to(folder).as_posix())
            member.size = path.stat().st_size
            archive.addfile(member, io.BytesIO(path.read_bytes()))
    return compress(buffer.getvalue())


def compress(content: bytes) -> bytes:
    return gzip.compress(content, compresslevel=6, mtime=0)


def _files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


def _extract(archive_path: Path, folder: Path, *, prune: bool) -> None:
    with zipfile.ZipFile(archive_path) as archive:
        names = [name for name in archive.namelist() if not _NEVER_PYTHON.search(name)]
        archive.extractall(folder, [name for name in names if not (prune and _UNUSED.search(name))])


def bytecode_script(*lines: str) -> str:
    """A script for Pyodide: the tools of ``_bytecode``, then ``lines``."""
    tools = Path(__file__).with_name("_bytecode.py").read_text(encoding="utf-8")
    return "\n".join([tools, "import sys", "sys.dont_write_bytecode = True", *lines])


def _compile_runtime(pyodide: Path, folder: Path) -> None:
    find_node()  # fetched once, before two jobs want it
    jobs = [
        bytecode_script(
            "defer_imports()",
            "trim_sources('/staged/page', PACKAGE_TRIMS)",
            "compile_folder('/staged/page')",
            "compile_folder('/staged/openpyxl')",
        ),
        bytecode_script(
            "trim_sources('/staged/stdlib', STDLIB_TRIMS)",
            "compile_folder('/staged/scipy')",
            "compile_folder('/staged/stdlib')",
        ),
    ]
    mounts = {"/staged": folder, SITE_PACKAGES: folder / "page"}
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda script: run_in_pyodide(pyodide, script, mounts), jobs))
    for path in _files(folder / "page"):
        if _UNUSED_ONCE_DEFERRED.match(path.relative_to(folder / "page").as_posix()):
            path.unlink()
    (folder / "scipy" / "numpy").mkdir()
    (folder / "page" / "numpy" / "f2py").rename(folder / "scipy" / "numpy" / "f2py")  # only SciPy imports it


def _pack_runtime(pyodide: Path, folder: Path) -> None:
    with zipfile.ZipFile(folder / "stdlib.zip", "w") as archive:
        for path in _files(folder / "stdlib"):
            archive.writestr(zipfile.ZipInfo(path.relative_to(folder / "stdlib").as_posix()), path.read_bytes())
    (folder / "stdlib.pack").write_bytes(compress((folder / "stdlib.zip").read_bytes()))
    (folder / "interpreter.pack").write_bytes(compress((pyodide / "pyodide.asm.wasm").read_bytes()))
    for name in ("page", "scipy", "openpyxl"):
        (folder / f"{name}.pack").write_bytes(pack_folder(folder / name))
    for name in ("stdlib", "scipy", "openpyxl"):
        shutil.rmtree(folder / name)
