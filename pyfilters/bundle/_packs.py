"""The Python that the browser loads, as packs: gzipped here, because static hosts compress binaries unreliably."""

import gzip
import io
import json
import re
import shutil
import tarfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from ._fetch import fetch_pyodide, fetch_wheels, read_pins
from ._node import find_node, run_in_pyodide
from ._places import PACKAGE, SHELL, announce, cached, digest

_SITE_PACKAGES = "/lib/python3.14/site-packages"
_NEVER_PYTHON = re.compile(r"^(bokeh/server/static|panel/dist)/|-linux-gnu\.so$")
_UNUSED = re.compile(
    r"/tests?/|/licenses/|/RECORD$|\.(pyi|pxd|pyx|h|c|cpp|a|ts|less|md|map)$"
    r"|^numpy/(_pyinstaller|random/_examples)/|^bokeh/(sphinxext/|_sri/(?!3\.10\.))|^scipy/(datasets|io|odr|cluster)/"
    r"|^(pydoc_data|wsgiref|xmlrpc)/"
)
# Only the eager imports that the build defers need these.
_UNUSED_ONCE_DEFERRED = re.compile(
    r"(narwhals|_?yaml|pyyaml|xyzservices|pyviz_comms-.*\.data)|packaging/(?!__init__|version|_structures)"
    r"|panel/(chat|ui|command|widgets|pane|layout|template|theme|auth|param\.|pipeline|interact|compiler)"
    r"|panel/io/(server|asgi|fastapi|django|admin|convert|jupyter|compile|handlers|rest)"
    r"|bokeh/(command|sampledata|plotting|client|server/(?!__init__|callbacks|executor|session\.))"
)
_NOT_IN_THE_PAGE = shutil.ignore_patterns("__pycache__", "bundle", "_commands", "cli.py", "__main__.py")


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


def prepare_app(runtime: Runtime) -> tuple[bytes, dict[str, object] | None]:
    """This package as a pack, and the opening page as the app draws it, to show while Python loads."""
    sources = sorted(PACKAGE.rglob("*.py"))

    def make(folder: Path) -> None:
        announce("Compiling the app and drawing its opening page")
        shutil.copytree(PACKAGE, folder / "app" / "pyfilters", ignore=_NOT_IN_THE_PAGE)
        if runtime.compiled:
            script = _script(
                "compile_folder('/work/app')",
                "sys.path.insert(0, '/work/app')",
                "from pyfilters.app import start",
                "Path('/work/opening.json').write_text(start().snapshot())",
            )
            mounts = {"/work": folder, _SITE_PACKAGES: runtime.packs / "page"}
            run_in_pyodide(runtime.pyodide, script, mounts, runtime.packs / "stdlib.zip")
        (folder / "app.pack").write_bytes(pack_folder(folder / "app"))

    folder = cached("app", digest([runtime.packs.name.encode(), *(path.read_bytes() for path in sources)]), make)
    opening = json.loads((folder / "opening.json").read_bytes()) if runtime.compiled else None
    return (folder / "app.pack").read_bytes(), opening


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


def _script(*lines: str) -> str:
    tools = Path(__file__).with_name("_bytecode.py").read_text(encoding="utf-8")
    return "\n".join([tools, "import sys", "sys.dont_write_bytecode = True", *lines])


def _compile_runtime(pyodide: Path, folder: Path) -> None:
    find_node()  # fetched once, before two jobs want it
    jobs = [
        _script(
            "defer_imports()",
            "trim_sources('/work/page')",
            "compile_folder('/work/page')",
            "compile_folder('/work/openpyxl')",
        ),
        _script("compile_folder('/work/scipy')", "compile_folder('/work/stdlib')"),
    ]
    mounts = {"/work": folder, _SITE_PACKAGES: folder / "page"}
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
