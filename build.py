"""Builds the site into dist/site, and serves it or runs the tests. It installs what it needs into .venv.

python3 build.py              build and exit
python3 build.py --serve      build, then serve on loopback
python3 build.py --test       build, then run every test
python3 build.py --benchmark  build, then measure speed and memory
"""

import argparse
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
SITE = ROOT / "dist" / "site"
# Programs that the tests run, with the Debian package of each.
TEST_PROGRAMS = {"gcc": "gcc", "git": "git", "octave-cli": "octave", "firefox-esr": "firefox-esr"}


def run(*command: str | Path) -> None:
    if status := subprocess.call(command, cwd=ROOT):
        sys.exit(status)


def install(requirements: str) -> None:
    """Does nothing, and needs no network, if these pins are already installed."""
    pins = ROOT / "requirements" / requirements
    wanted = b"".join(path.read_bytes() for path in sorted(pins.parent.iterdir()))
    record = ENVIRONMENT / f"installed-{requirements}"
    if record.exists() and record.read_bytes() == wanted:
        return
    print(f"Installing requirements/{requirements} into .venv", flush=True)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    run(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--requirement", pins)
    record.write_bytes(wanted)


def install_debian_packages(packages: list[str]) -> None:
    if not shutil.which("apt-get"):
        sys.exit(f"The tests need these programs, which are not on the PATH: {', '.join(packages)}. Install them.")
    as_root = [] if os.geteuid() == 0 else ["sudo"]
    run(*as_root, "apt-get", "update", "-qq")
    quietly = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "install", "-y", "-qq", "--no-install-recommends"]
    run(*as_root, *quietly, *packages)


def get_chromium() -> None:
    """One on the PATH, else Playwright's download, else Debian's package."""
    if shutil.which("chromium") or shutil.which("chromium-browser"):
        return
    download = [str(PYTHON), "-m", "playwright", "install", "chromium"]
    if subprocess.run(download, capture_output=True).returncode:
        print("Playwright could not download Chromium; installing Debian's package", flush=True)
        install_debian_packages(["chromium", "fonts-dejavu-core"])


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--serve", action="store_true", help="serve the site after building it")
    action.add_argument("--test", nargs=argparse.REMAINDER, help="run the tests; what follows goes to pytest")
    action.add_argument("--benchmark", nargs=argparse.REMAINDER, help="run the benchmarks, or those named after it")
    parser.add_argument("--port", type=int, default=8000, help="the port to serve on (default 8000)")
    parser.add_argument("--network", action="store_true", help="serve to the local network, not only this computer")
    parser.add_argument("--no-browser", action="store_true", help="do not open the page")
    parser.add_argument("--pyodide", metavar="PLACE", help="a folder or URL of the official Pyodide distribution")
    return parser.parse_args()


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"pyfilters needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    arguments = parse_arguments()
    in_browser = arguments.test is not None or arguments.benchmark is not None
    install("test.txt" if in_browser else "build.txt")
    pyodide = []
    if arguments.pyodide:
        pyodide = ["--pyodide", arguments.pyodide if "://" in arguments.pyodide else Path(arguments.pyodide).resolve()]
    run(PYTHON, "-m", "pyfilters", "site", SITE, *pyodide)
    shutil.copyfile(SITE / "pyfilters.html", SITE.parent / "pyfilters.html")
    if in_browser:
        get_chromium()
    if arguments.test is not None:
        if missing := [package for program, package in TEST_PROGRAMS.items() if not shutil.which(program)]:
            install_debian_packages(missing)
        os.environ["OPENBLAS_NUM_THREADS"] = "1"  # two test processes already fill two cores
        run(PYTHON, "-m", "pytest", "--numprocesses", "2", "--dist", "loadfile", *arguments.test)
    elif arguments.benchmark is not None:
        run(PYTHON, "-m", "benchmarks", *arguments.benchmark)
    elif arguments.serve:
        options = f"port={arguments.port}, network={arguments.network}, open_browser={not arguments.no_browser}"
        run(PYTHON, "-c", f"import sys; from pyfilters.bundle import serve; serve(sys.argv[1], {options})", SITE)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
