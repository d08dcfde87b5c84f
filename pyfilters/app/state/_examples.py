"""The real data in the example menu. The build takes the files from pinned packages (``bundle/_examples.py``)."""

import sys
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path


@dataclass(frozen=True)
class Example:
    title: str
    filename: str
    credit: str
    channel: str
    value_unit: str

    def content(self) -> bytes:
        return Path(import_module("pyfilters_examples").__path__[0], self.filename).read_bytes()


def has_examples() -> bool:
    """Only a built site has them. In a notebook there has been no build."""
    return sys.platform == "emscripten" or "pyfilters_examples" in sys.modules


EXAMPLES = {
    "co2": Example(
        "CO₂ at Mauna Loa, weekly",
        "co2.csv",
        "Data: C. D. Keeling and T. P. Whorf (2004), CDIAC. Public domain; from the statsmodels package.",
        "CO₂",
        "ppm",
    ),
    "elnino": Example(
        "Pacific sea temperature, monthly",
        "elnino.csv",
        "Data: NOAA, ERSST v3b, region Niño 1+2. Public domain; from the statsmodels package.",
        "Sea temperature",
        "°C",
    ),
    "jacksboro": Example(
        "Elevation at the Jacksboro fault (grid)",
        "jacksboro.asc",
        "Data: a digital elevation model in Tennessee, from Matplotlib's sample data, under the Matplotlib licence.",
        "Elevation",
        "m",
    ),
}
