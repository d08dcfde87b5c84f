"""Puts the site together. The single file is the same page, with each asset's address replaced by its content."""

import base64
import gzip
import hashlib
import json
import re
import zipfile
from pathlib import Path

from ._app import Opening, prepare_app
from ._archives import Files, unzipped_size
from ._examples import examples_pack
from ._licences import licences
from ._manual import embedded_manual, manual_files
from ._on_demand import titles_by_import
from ._packs import Runtime, prepare_runtime
from ._places import SHELL, BuildError, cache_folder, digest, digest_files
from ._worker import worker_script

SINGLE_FILE = "pyfilters.html"
# A site uses no other endings, because IIS serves only those that it knows.
MEDIA_TYPES = {
    ".bin": "application/octet-stream",
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".json": "application/json",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".txt": "text/plain",
}
LIBRARY_SCRIPTS = {
    "bokeh.js": ("bokeh", "bokeh/server/static/js/bokeh.min.js"),
    "bokeh-widgets.js": ("bokeh", "bokeh/server/static/js/bokeh-widgets.min.js"),
    "bokeh-mathjax.js": ("bokeh", "bokeh/server/static/js/bokeh-mathjax.min.js"),
    "panel.js": ("panel", "panel/dist/panel.min.js"),
}
_ONLY_IN_THE_SINGLE_FILE = ("manual.json",)
_PIECE_LENGTH = 2**16  # the time that WebKit takes to read an element grows with the square of its length
_OWN_ASSET = re.compile(r".+\.[0-9a-f]{12}\.\w+")


def build_site(folder: Path, *, pyodide: str | None = None) -> None:
    """Write the static site, with the single file ``pyfilters.html`` in it, into ``folder``.

    Parameters
    ----------
    folder : Path
        Where to write. An earlier release there is replaced, and other files are left alone.
    pyodide : str, optional
        A folder or URL of the official distribution, to use in place of the usual sources.

    Raises
    ------
    BuildError
        If a part cannot be fetched or does not have its pinned hash, or ``folder`` cannot be written.
    """
    try:
        write_site(Path(folder), *gather(prepare_runtime(pyodide)))
    except OSError as error:
        raise BuildError(
            f"Could not write {error.filename or folder}: {error.strerror}. Choose another folder."
        ) from error


def cached_site(*, pyodide: str | None = None) -> Path:
    """Build the site in the user's cache, and return its folder. ``pyodide`` is as for ``build_site``."""
    folder = cache_folder() / "site"
    build_site(folder, pyodide=pyodide)
    return folder


def gather(runtime: Runtime) -> tuple[Files, Opening]:
    """Every asset by name, and the opening page.

    A name with a folder in it, such as ``manual/index.html``, is a file that the hosted site has at that very address.
    It is stored for use offline, but the page does not load it and the single file does not hold it.
    """
    app, opening = prepare_app(runtime)
    assets = {
        "app.pack": app,
        "pyfilters_examples.pack": examples_pack(runtime.wheels),
        "licences.txt": licences(runtime.wheels),
        "worker.js": worker_script(),
    }
    assets |= {path.name: path.read_bytes() for path in sorted(runtime.packs)} | shell_parts()
    for name in ("pyodide", "pyodide.asm"):
        # Some hosts serve .mjs as plain text, which browsers refuse to run.
        assets[f"{name}.js"] = (runtime.pyodide / f"{name}.mjs").read_bytes()
    for name, (wheel, member) in LIBRARY_SCRIPTS.items():
        with zipfile.ZipFile(runtime.wheels[wheel]) as archive:
            assets[name] = archive.read(member)
    manual = manual_files()
    assets |= {f"manual/{name}": body for name, body in manual.items()}
    assets["manual.json"] = embedded_manual(manual)
    return assets, opening


def write_site(folder: Path, assets: Files, opening: Opening, *, template: Path = SHELL / "index.html") -> None:
    """Write what ``gather`` gave into ``folder``, in place of any earlier release there."""
    if (folder / "index.html").exists() and not (folder / SINGLE_FILE).exists():
        raise BuildError(f"{folder} holds another site's index.html. Choose an empty folder.")
    parts = {name: body for name, body in assets.items() if "/" not in name}
    release = digest_files(parts)
    addresses = {name: _address(name, body) for name, body in parts.items() if name not in _ONLY_IN_THE_SINGLE_FILE}

    # In the order of writing: whoever visits meanwhile never gets a page without its parts.
    files = {address.removeprefix("./"): assets[name] for name, address in addresses.items()}
    files |= {name: body for name, body in assets.items() if name not in parts}
    files["manifest.json"] = _fill(SHELL / "manifest.json", addresses)
    files["index.html"] = _fill(template, _page_values(parts, addresses, opening, release, hosted=True))
    files["service-worker.js"] = _service_worker(files)
    single_file = page_holding(parts, opening, release, template=template)

    for name, body in {SINGLE_FILE: single_file, **files}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(body)
    for old in (folder / "assets").iterdir():
        if _OWN_ASSET.fullmatch(old.name) and f"assets/{old.name}" not in files:
            old.unlink()


def shell_parts() -> Files:
    """The page's own scripts, styles and icon."""
    paths = [*_page_scripts(), *sorted(SHELL.glob("*.css")), SHELL / "icon.svg"]
    return {path.name: path.read_bytes() for path in paths}


def page_holding(parts: Files, opening: Opening, release: str, *, template: Path = SHELL / "index.html") -> bytes:
    """The page with all of ``parts`` inside it."""
    embedded = {name: _data_url(name, body) for name, body in parts.items()}
    page = _fill(template, _page_values(parts, embedded, opening, release, hosted=False))
    return page.replace(b"</body>", _pieces(embedded) + b"</body>")


def _page_scripts() -> list[Path]:
    return sorted((SHELL / "scripts").glob("*.js"))


def _ending(name: str) -> str:
    return Path(name).suffix.replace(".pack", ".bin")


def _address(name: str, body: bytes) -> str:
    """An address names its content, so no cache can pair one version's page with another's parts."""
    return f"./assets/{Path(name).stem}.{digest([body])}{_ending(name)}"


def _data_url(name: str, body: bytes) -> str:
    return f"data:{MEDIA_TYPES[_ending(name)]};charset=utf-8;base64,{base64.b64encode(body).decode()}"


def _pieces(embedded: dict[str, str]) -> bytes:
    """The elements that hold the single file's assets, which ``build.js`` joins when each is needed."""
    modules = [path.name for path in _page_scripts()]
    elements = []
    for name, url in embedded.items():
        if name not in modules:
            for start in range(0, len(url), _PIECE_LENGTH):
                piece = url[start : start + _PIECE_LENGTH]
                elements.append(f'<script type="text/plain" data-asset="{name}">{piece}</script>\n')
    return "".join(elements).encode()


def _page_values(
    parts: Files, addresses: dict[str, str], opening: Opening, release: str, *, hosted: bool
) -> dict[str, str]:
    """What fills each ``{{name}}`` of the page's template."""
    modules = [path.name for path in _page_scripts()]
    assets = {name: _describe(name, parts[name]) for name in addresses if name not in modules}
    if hosted:
        for name, description in assets.items():
            description["url"] = addresses[name]
    build = {
        "hosted": hosted,
        "release": release,
        "assets": assets,
        "onDemand": titles_by_import(),
        "libraries": opening.libraries,
        "opening": opening.document,
    }
    links = []
    if hosted:
        links.append('<link rel="manifest" href="manifest.json">')
        links += [f'<link rel="modulepreload" href="{addresses[name]}">' for name in modules]
        links.append(f'<script type="module" src="{addresses["offline.js"]}"></script>')
    return addresses | {
        "imports": _script_json({"imports": {f"page/{name}": addresses[name] for name in modules}}),
        "links": "\n".join(links),
        "build": _script_json(build),
        "poster-signal": opening.posters.get("signal", ""),
        "poster-spectrum": opening.posters.get("spectrum", ""),
    }


def _describe(name: str, body: bytes) -> dict[str, object]:
    description: dict[str, object] = {"name": name, "size": len(body)}
    if name.endswith(".pack"):
        description["unzippedSize"] = unzipped_size(body)
    return description


def _service_worker(files: Files) -> bytes:
    listing = {}
    for name, body in files.items():
        hashes = [hashlib.sha256(body).hexdigest()]
        if name.endswith(".bin"):  # a host may have the browser unzip a pack
            hashes.append(hashlib.sha256(gzip.decompress(body)).hexdigest())
        address = "./" + re.sub(r"(^|(?<=/))index\.html$", "", name)
        listing[address] = {"type": MEDIA_TYPES[Path(name).suffix], "hashes": hashes}
    release = {"version": digest([json.dumps(listing).encode()]), "files": listing}
    return f"const RELEASE = {json.dumps(release)};\n".encode() + (SHELL / "service-worker.js").read_bytes()


def _fill(template: Path, values: dict[str, str]) -> bytes:
    text = template.read_text(encoding="utf-8")
    return re.sub(r"\{\{([\w.-]+)\}\}", lambda match: values[match[1]], text).encode()


def _script_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
