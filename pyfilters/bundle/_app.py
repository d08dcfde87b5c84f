"""This package as the page loads it, and the opening page as the app draws it, to show while Python loads."""

import json
import shutil
from dataclasses import dataclass, field
from pathlib import Path

from ._archives import Files, pack, read_folder, write_folder
from ._node import run_in_pyodide, script_with
from ._packs import SITE_PACKAGES, Runtime
from ._places import PACKAGE, SHELL, announce, cached, digest_files, recipe_digest

ENTRY = "pyfilters_page.py"  # the module whose start() the worker calls
_NOT_IN_THE_PAGE = {"__pycache__", "bundle", "notebook", "_commands", "cli.py", "__main__.py"}
_KEPT_AS_TEXT = "pyfilters/stages/steps/mains/"  # its source goes into exported scripts
# So does that of these. The page may start with them, so they are compiled, and have a copy as text.
_COPIED_AS_TEXT = [f"pyfilters/stages/steps/{name}.py" for name in ("_shift", "_baseline", "_whittaker")]
_DRAW_OPENING = """
compile_folder("/staged/app")
sys.path.insert(0, "/staged/app")
import json, pyfilters_page

bridge = pyfilters_page.start()
document = json.loads(bridge.opening())
bridge.trial()
pyfilters_page.keep_work(bridge)
files = [vars(module).get("__file__") for module in list(sys.modules.values()) if type(module) is type(sys)]
libraries = sorted({file for file in files if file and file.endswith(".so")})
from pyfilters.app._poster import posters

opening = {"document": document, "posters": posters(), "libraries": libraries}
Path("/staged/opening.json").write_text(json.dumps(opening))
"""


@dataclass(frozen=True)
class Opening:
    """What the build learns by starting the app once."""

    document: dict[str, object] | None = None  # the Bokeh document, which Python takes over once it runs
    posters: dict[str, str] = field(default_factory=dict)  # plain pictures by slot, which show until Bokeh has loaded
    libraries: list[str] = field(default_factory=list)  # the shared libraries that a start links


def prepare_app(runtime: Runtime) -> tuple[bytes, Opening]:
    """The pack of this package, and its opening page."""
    sources = _sources()

    def make(folder: Path) -> None:
        write_folder(folder / "app", sources)
        if runtime.compiled:
            announce("Compiling the app and drawing its opening page")
            mounts = {"/staged": folder, SITE_PACKAGES: runtime.page / "files"}
            script = script_with(("_bytecode",), _DRAW_OPENING)
            run_in_pyodide(runtime.pyodide, script, mounts, runtime.python / "stdlib.zip")
        texts = {name: source for name, source in sources.items() if name.startswith(_KEPT_AS_TEXT)}
        compiled = read_folder(folder / "app")
        for name in texts:
            compiled.pop(f"{name}c", None)
        copies = {f"{name}.txt": sources[name] for name in _COPIED_AS_TEXT}
        (folder / "app.pack").write_bytes(pack(compiled | texts | copies))
        shutil.rmtree(folder / "app")

    key = recipe_digest(("_app",), runtime.python.name, runtime.page.name, digest_files(sources))
    folder = cached("app", key, make)
    opening = Opening()
    if runtime.compiled:
        opening = Opening(**json.loads((folder / "opening.json").read_bytes()))
    return (folder / "app.pack").read_bytes(), opening


def _sources() -> Files:
    files = {ENTRY: (SHELL / "worker" / ENTRY).read_bytes()}
    for path in PACKAGE.rglob("*"):
        inside = path.relative_to(PACKAGE)
        is_hidden = path.name.startswith(".")  # such as the .DS_Store that macOS leaves in folders
        if path.is_file() and not is_hidden and _NOT_IN_THE_PAGE.isdisjoint(inside.parts):
            files[f"pyfilters/{inside.as_posix()}"] = path.read_bytes()
    return files
