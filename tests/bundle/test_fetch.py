import dataclasses
import hashlib
import os
import socket
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler

import pytest

from benchmarks.browser import serving
from pyfilters.bundle import BuildError, _fetch
from pyfilters.bundle._fetch import PyodidePins, WheelPin, fetch_pyodide, fetch_wheels
from pyfilters.bundle._serve import make_server

FILES = {"pyodide.mjs": b"loader", "pyodide.asm.wasm": b"interpreter"}


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def write_wheel(folder, name, members):
    path = folder / f"{name}-1.0-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as wheel:
        wheel.writestr(f"{name}-1.0.dist-info/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
        wheel.writestr(f"{name}-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nTag: py3-none-any\n")
        for member, content in members.items():
            wheel.writestr(member, content)
    return path


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """An empty cache, and a folder that is all that pip can see."""
    folder = tmp_path / "mirror"
    folder.mkdir()
    for name, value in {"PYFILTERS_CACHE": tmp_path / "cache", "PIP_NO_INDEX": 1, "PIP_FIND_LINKS": folder}.items():
        monkeypatch.setenv(name, str(value))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return folder


@pytest.fixture
def release(tmp_path):
    folder = tmp_path / "release"
    folder.mkdir()
    for name, content in FILES.items():
        (folder / name).write_bytes(content)
    return folder


@pytest.fixture
def pins(mirror, release):
    with serving(release) as address:
        yield PyodidePins("0", "carrier==1.0", "inside/", address, {name: sha256(body) for name, body in FILES.items()})


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_only_pinned_members_are_taken_from_the_carrier_and_then_the_cache_is_enough(pins, mirror):
    wheel = write_wheel(
        mirror, "carrier", {f"inside/{name}": body for name, body in (FILES | {"extra.py": b""}).items()}
    )
    pins = dataclasses.replace(pins, release=pins.release + "nowhere/")
    assert contents(fetch_pyodide(pins)) == FILES
    wheel.unlink()
    assert contents(fetch_pyodide(pins)) == FILES


@pytest.mark.parametrize("carrier", ["absent", "altered"])
def test_the_release_stands_in_for_the_carrier(pins, mirror, carrier):
    if carrier == "altered":
        write_wheel(mirror, "carrier", {f"inside/{name}": b"something else" for name in FILES})
    assert contents(fetch_pyodide(pins)) == FILES


@pytest.fixture
def plain_pip(mirror, monkeypatch):
    """pip with no settings. It is never run to download, for it would then leave this computer."""
    for name in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    wheel = write_wheel(mirror, "carrier", {f"inside/{name}": body for name, body in FILES.items()})
    downloads = []
    monkeypatch.setattr(_fetch, "pip_download", lambda requirements, *_: downloads.extend(requirements) or [wheel])
    return downloads


@pytest.mark.parametrize("is_mirrored", [False, True])
def test_the_release_comes_first_unless_pip_has_a_mirror(pins, plain_pip, is_mirrored, monkeypatch):
    if is_mirrored:
        monkeypatch.setenv("PIP_INDEX_URL", pins.release + "simple")
    assert contents(fetch_pyodide(pins)) == FILES
    assert plain_pip == [pins.carrier] * is_mirrored


@pytest.mark.parametrize("fault", ["silent", "altered", "cut off"])
def test_the_carrier_stands_in_for_a_release_that_fails(pins, plain_pip, release, fault, monkeypatch):
    monkeypatch.setattr(_fetch, "_FIRST_TRY_SECONDS", 0.2)
    ended = threading.Event()

    class Faulty(SimpleHTTPRequestHandler):
        def do_GET(self):
            if fault == "silent":
                ended.wait()
                return
            self.send_response(200)
            self.send_header("Content-Length", "5" if fault == "altered" else "500")
            self.end_headers()
            self.wfile.write(b"other")

    with serving(release, partial(Faulty, directory=release)) as address:
        try:
            assert contents(fetch_pyodide(dataclasses.replace(pins, release=address))) == FILES
        finally:
            ended.set()
    assert plain_pip == [pins.carrier]


@pytest.mark.parametrize("kind", ["folder", "url"])
def test_a_named_distribution_is_used_and_checked(pins, release, kind):
    place = str(release) if kind == "folder" else pins.release
    folder = fetch_pyodide(pins, place)
    assert contents(folder) == FILES
    for where in (folder, release):
        (where / "pyodide.mjs").write_bytes(b"something else")
    with pytest.raises(BuildError, match=r"pyodide\.mjs does not have its pinned hash"):
        fetch_pyodide(pins, place)


def test_a_wheel_with_another_hash_is_refused(mirror):
    content = write_wheel(mirror, "library", {}).read_bytes()
    with pytest.raises(BuildError, match="pinned hash"):
        fetch_wheels((WheelPin("library", "1.0", "page", sha256(b"")),))
    assert fetch_wheels((WheelPin("library", "1.0", "page", sha256(content)),))["library"].read_bytes() == content


def test_the_server_keeps_to_loopback_unless_asked_and_names_a_busy_port(tmp_path):
    with make_server(tmp_path) as private, make_server(tmp_path, network=True) as public:
        assert private.server_address[0] == "127.0.0.1"
        assert socket.inet_aton(public.server_address[0]) == bytes(4)
        with pytest.raises(BuildError, match=f"port {private.server_port}"):
            make_server(tmp_path, port=private.server_port)
