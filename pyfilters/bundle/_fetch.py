"""Gets the pinned files. A file is trusted for its hash alone, wherever it came from."""

import hashlib
import http.client
import importlib.util
import json
import re
import subprocess
import sys
import sysconfig
import tempfile
import urllib.request
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ._places import SHELL, BuildError, announce, cache_folder, write_whole

# One platform's wheels on every host, so that one hash pins each. Their compiled parts are never used.
_PLATFORM = "manylinux2014_x86_64"
_PAGE_PYTHON = "3.14"
_OLDER_PYTHON = "3.12"  # for wheels that only carry files, and are not made for the page's Python
# Of silence from a server. A firewall may drop a request without a word, so a first try must not wait long.
_TIMEOUT_SECONDS, _FIRST_TRY_SECONDS = 60.0, 5.0
_PIP_SOURCE = re.compile(r"^(?:global|download|:env:)\.(index-url|no-index)='(.*)'$", re.MULTILINE)
_PYPI = re.compile(r"https://pypi\.(python\.)?org/simple/?")
_Source = Callable[[list[str]], Iterator[tuple[str, bytes]]]


@dataclass(frozen=True)
class PyodidePins:
    version: str
    carrier: str  # a wheel that holds an unmodified Pyodide; it is never installed or imported
    carrier_folder: str
    release: str
    files: dict[str, str]


@dataclass(frozen=True)
class WheelPin:
    """A wheel from PyPI.

    Its ``role`` is "page" (loaded at the start), "examples" or "licence" (read by the build alone), or else the name
    whose import fetches it. ``title`` is what the page calls it while it loads.
    """

    name: str
    version: str
    role: str
    sha256: str
    title: str = ""


@dataclass(frozen=True)
class ModulePin:
    """One ``member`` of a pinned ``wheel``, which the page can import by itself under ``name``."""

    name: str
    wheel: str
    member: str
    title: str = ""


@dataclass(frozen=True)
class Pins:
    pyodide: PyodidePins
    node: str
    wheels: tuple[WheelPin, ...]
    modules: tuple[ModulePin, ...]


def read_pins() -> Pins:
    pins = json.loads((SHELL / "runtime.json").read_text(encoding="utf-8"))
    wheels = tuple(WheelPin(**wheel) for wheel in pins["wheels"])
    modules = tuple(ModulePin(**module) for module in pins.get("modules", ()))
    return Pins(PyodidePins(**pins["pyodide"]), pins["node"], wheels, modules)


def pip_download(requirements: list[str], folder: Path, *options: str) -> list[Path]:
    """Wheels through pip, which knows the user's proxy and mirror."""
    command = [*_pip(), "download", "--quiet", "--no-deps", "--only-binary", ":all:", "--dest", str(folder)]
    done = subprocess.run([*command, *options, *requirements], capture_output=True, text=True, errors="replace")
    if done.returncode:
        errors = [line for line in done.stderr.splitlines() if line and not line.startswith("[notice]")]
        reason = "".join(errors[-1:])
        raise BuildError(
            f"pip could not fetch {', '.join(requirements)} ({reason}). Check the network and pip's proxy."
        )
    return sorted(folder.glob("*.whl"))


def _pip() -> list[str]:
    """The command for pip. An environment may have none, as uv makes them; Python itself carries one in a wheel."""
    if importlib.util.find_spec("pip"):
        return [sys.executable, "-m", "pip"]
    places = [Path(sysconfig.get_path("stdlib"), "ensurepip", "_bundled")]
    if system_wheels := sysconfig.get_config_var("WHEEL_PKG_DIR"):  # where Debian and Fedora keep it
        places.append(Path(system_wheels))
    for place in places:
        for wheel in place.glob("pip-*.whl"):
            return [sys.executable, str(wheel / "pip")]
    raise BuildError(
        "Building the site needs pip to fetch its parts, and this Python has none. "
        "Install pip beside pyfilters, for instance with: uv pip install pip"
    )


def fetch_pyodide(pins: PyodidePins, distribution: str | None = None) -> Path:
    """The folder of Pyodide's pinned files: from the cache, else ``distribution``, else the release or the carrier."""
    folder = cache_folder() / "downloads" / f"pyodide-{pins.version}"
    folder.mkdir(parents=True, exist_ok=True)
    missing = [name for name, sha256 in pins.files.items() if not _holds(folder / name, sha256)]
    if not missing:
        return folder
    failures = []
    for source in _sources(pins, distribution):
        if not missing:
            break
        announce(f"Fetching Pyodide {pins.version}")
        try:
            for name, content in source(list(missing)):
                if hashlib.sha256(content).hexdigest() != pins.files[name]:
                    raise BuildError(f"{name} does not have its pinned hash")
                write_whole(folder / name, content)
                missing.remove(name)
        except (OSError, KeyError, http.client.HTTPException, zipfile.BadZipFile, BuildError) as error:
            failures.append(str(error).rstrip("."))
    if missing:
        raise BuildError(
            f"Could not get Pyodide {pins.version}: {'; '.join(failures)}. "
            "Name a folder or URL of that release's full distribution with --pyodide."
        )
    return folder


def _sources(pins: PyodidePins, distribution: str | None) -> list[_Source]:
    """The makers' release comes first, unless pip is set to a mirror, a sign that little else can be reached."""
    if distribution is not None:
        return [partial(_from_distribution, distribution)]
    sources: list[_Source] = [partial(_from_carrier, pins), partial(_from_distribution, pins.release)]
    if _pip_uses_a_mirror():
        return sources
    return [partial(_from_distribution, pins.release, timeout=_FIRST_TRY_SECONDS), *sources]


def _pip_uses_a_mirror() -> bool:
    """By pip's own account of its settings, from its files and the environment."""
    try:
        listed = subprocess.run([*_pip(), "config", "list"], capture_output=True, text=True, errors="replace").stdout
    except BuildError:  # there is no pip
        return False
    lines = sorted(listed.splitlines(), key=lambda line: (line.startswith(":env:"), line.startswith("download")))
    settings = dict(_PIP_SOURCE.findall("\n".join(lines)))  # of two, the later counts, as in pip
    if settings.get("no-index", "").lower() in ("1", "true", "yes", "on"):
        return True
    return "index-url" in settings and not _PYPI.fullmatch(settings["index-url"])


def fetch_wheels(pins: tuple[WheelPin, ...]) -> dict[str, Path]:
    """Each pinned wheel by name."""
    folder = cache_folder() / "downloads" / "wheels"
    folder.mkdir(parents=True, exist_ok=True)
    paths = {pin.name: folder / f"{pin.name}-{pin.version}.whl" for pin in pins}
    missing = [pin for pin in pins if not _holds(paths[pin.name], pin.sha256)]
    if missing:
        announce(f"Fetching {', '.join(pin.name for pin in missing)}")
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        for pin in missing:
            python = _OLDER_PYTHON if pin.role == "examples" else _PAGE_PYTHON
            tags = ("--python-version", python, "--platform", _PLATFORM)
            (wheel,) = pip_download([f"{pin.name}=={pin.version}"], Path(scratch), *tags)
            if not _holds(wheel, pin.sha256):
                raise BuildError(f"{wheel.name} does not have its pinned hash. Check which mirror pip uses.")
            wheel.replace(paths[pin.name])
    return paths


def _holds(path: Path, sha256: str) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == sha256


def _from_carrier(pins: PyodidePins, names: list[str]) -> Iterator[tuple[str, bytes]]:
    with tempfile.TemporaryDirectory() as scratch:
        (wheel,) = pip_download([pins.carrier], Path(scratch), "--python-version", _OLDER_PYTHON)
        with zipfile.ZipFile(wheel) as archive:
            for name in names:
                yield name, archive.read(pins.carrier_folder + name)


def _from_distribution(place: str, names: list[str], timeout: float = _TIMEOUT_SECONDS) -> Iterator[tuple[str, bytes]]:
    for name in names:
        if place.startswith(("http://", "https://")):
            with urllib.request.urlopen(f"{place.rstrip('/')}/{name}", timeout=timeout) as response:
                yield name, response.read()
        else:
            yield name, (Path(place) / name).read_bytes()
