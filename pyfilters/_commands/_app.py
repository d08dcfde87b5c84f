"""``pyfilters`` and ``pyfilters site``: build the app, and serve it or write it out."""

import argparse
from pathlib import Path

from ._console import Commands, ProgressBar

_SITE_EXAMPLES = """examples:
  pyfilters site public     then copy public/ to any static host,
                            or public/pyfilters.html to a USB stick"""


def add_serving(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=int, default=8000, metavar="N", help="the app's port (default: 8000; 0 takes a free one)"
    )
    parser.add_argument("--network", action="store_true", help="serve the local network too, not only this computer")
    parser.add_argument("--no-browser", action="store_true", help="print the address without opening it")
    _add_runtime(parser, None)
    parser.set_defaults(run=_open)


def add_site(commands: Commands) -> None:
    parser = commands.add_parser(
        "site",
        help="write the static site and the single file",
        description="Write the app as a static site, with the single file pyfilters.html inside it.",
        epilog=_SITE_EXAMPLES,
    )
    parser.add_argument("folder", metavar="DIR", type=Path, help="the folder to write")
    _add_runtime(parser, argparse.SUPPRESS)  # a default here would undo the flag given before "site"
    parser.set_defaults(run=_write_site)


def _add_runtime(parser: argparse.ArgumentParser, default: str | None) -> None:
    meaning = "a folder or URL of the Pyodide distribution to build from"
    parser.add_argument("--pyodide", metavar="SOURCE", default=default, help=meaning)


def _open(options: argparse.Namespace) -> None:
    from .. import bundle

    with ProgressBar():
        folder = bundle.cached_site(pyodide=options.pyodide)
    bundle.serve(folder, port=options.port, network=options.network, open_browser=not options.no_browser)


def _write_site(options: argparse.Namespace) -> None:
    from .. import bundle

    with ProgressBar():
        bundle.build_site(options.folder, pyodide=options.pyodide)
    print(f"Wrote the site to {options.folder}, and the single file {options.folder / 'pyfilters.html'}")
