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

# Old Pythons must get this far, so the file uses no syntax that Python 3.6 lacks.
if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(f"pyfilters needs Python 3.11 or newer, and this is {sys.version.split()[0]}. Get one from python.org.")

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
SITE = ROOT / "dist" / "site"
# Programs that the tests run, with the Debian packages of each.
TEST_PROGRAMS = {
    "gcc": "gcc",
    "arduino-builder": "arduino-builder arduino-core-avr",
    "avr-gcc": "gcc-avr avr-libc",
    "git": "git",
    "octave-cli": "octave",
    "firefox-esr": "firefox-esr",
    "WebKitWebDriver": "webkit2gtk-driver",
    "Xvfb": "xvfb",
}
TEST_PROCESSES = 2


def run(*command: str | Path) -> None:
    """Run a program, and leave with its status if it fails."""
    status = subprocess.call(command, cwd=ROOT)
    if status:
        sys.exit(status)


def succeeds(*command: str | Path) -> bool:
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def make_environment() -> None:
    """Make .venv if it is missing or its Python has gone, and give it pip, which uv leaves out."""
    if not succeeds(PYTHON, "-c", ""):
        # A copy of macOS's or uv's Python does not find its library; a link does.
        venv.create(ENVIRONMENT, clear=True, symlinks=os.name != "nt")
    if not succeeds(PYTHON, "-m", "pip", "--version") and not succeeds(PYTHON, "-m", "ensurepip"):
        sys.exit("This Python cannot put pip into .venv. On Debian or Ubuntu, install the package python3-venv.")


def install(requirements: str) -> None:
    """Does nothing, and needs no network, if these pins are already installed."""
    pins = ROOT / "requirements" / requirements
    wanted = b"".join(path.read_bytes() for path in sorted(pins.parent.glob("*.txt")))
    record = ENVIRONMENT / f"installed-{requirements}"
    if record.exists() and record.read_bytes() == wanted and succeeds(PYTHON, "-c", "import numpy"):
        return
    print(f"Installing requirements/{requirements} into .venv", flush=True)
    make_environment()
    run(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--requirement", pins)
    record.write_bytes(wanted)


def install_debian_packages(packages: list[str]) -> None:
    if not packages:
        return
    if not shutil.which("apt-get"):
        print(f"These are not installed, and the tests that need them will fail: {', '.join(packages)}", flush=True)
        return
    as_root = [] if os.geteuid() == 0 else ["sudo"]
    run(*as_root, "apt-get", "update", "-qq")
    quietly = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "install", "-y", "-qq", "--no-install-recommends"]
    run(*as_root, *quietly, *packages)


def get_programs(programs: dict[str, str]) -> None:
    """Install those of ``programs`` that are missing, and Chromium: Playwright's download, else Debian's package."""
    missing = [each for program, packages in programs.items() if not shutil.which(program) for each in packages.split()]
    has_chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not has_chromium and not succeeds(PYTHON, "-m", "playwright", "install", "chromium"):
        print("Playwright could not download Chromium; installing Debian's package", flush=True)
        missing += ["chromium", "fonts-dejavu-core"]
    install_debian_packages(missing)


def build_site(pyodide: str | None) -> None:
    options = []
    if pyodide:
        is_url = "://" in pyodide
        options = ["--pyodide", pyodide if is_url else str(Path(pyodide).resolve())]
    run(PYTHON, "-m", "pyfilters", "site", SITE, *options)
    shutil.copyfile(SITE / "pyfilters.html", SITE.parent / "pyfilters.html")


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
    arguments = parse_arguments()
    os.environ["PYTHONUTF8"] = "1"  # Windows would otherwise read and print in its own code page
    in_browser = arguments.test is not None or arguments.benchmark is not None
    install("test.txt" if in_browser else "build.txt")
    build_site(arguments.pyodide)
    if arguments.test is not None:
        get_programs(TEST_PROGRAMS)
        os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the test processes already fill two cores
        run(PYTHON, "-m", "pytest", "--numprocesses", str(TEST_PROCESSES), "--dist", "loadfile", *arguments.test)
    elif arguments.benchmark is not None:
        get_programs({})
        run(PYTHON, "-m", "benchmarks", *arguments.benchmark)
    elif arguments.serve:
        options = f"port={arguments.port}, network={arguments.network}, open_browser={not arguments.no_browser}"
        run(PYTHON, "-c", f"import sys; from pyfilters.bundle import serve; serve(sys.argv[1], {options})", SITE)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
