"""Comments and numbers as they are written into exported files."""

import dataclasses
import re
import textwrap
import unicodedata
from collections.abc import Iterable

from .._arrays import Floats
from ..analysis import citations, rate_text
from ..design import Design, GridDesign
from ..stages import Scale

_WIDTH = 100
_ASCII = str.maketrans({"−": "-", "–": "-", "—": "-", "×": "x", "’": "'", "ı": "i", "µ": "u", "σ": "sigma", "°": "deg"})


def with_plain_unit(design: Design | GridDesign) -> Design | GridDesign:
    """The design with nothing in its units that could close a comment or start a spreadsheet cell.

    They come from a file's header or from a link, and are the only text of the user's that an export holds.
    """

    def plain(unit: str | None) -> str | None:
        if not unit:
            return unit
        return re.sub(r"[^\w °.^-]+", " ", unit).strip() or None

    unit = tuple(map(plain, design.unit)) if isinstance(design.unit, tuple) else plain(design.unit)
    stages = tuple(
        dataclasses.replace(stage, unit="/".join(plain(part) or "" for part in stage.unit.split("/")))
        if isinstance(stage, Scale) and stage.unit
        else stage
        for stage in design.stages
    )
    if (unit, stages) == (design.unit, tuple(design.stages)):
        return design
    return dataclasses.replace(design, unit=unit, stages=stages)  # type: ignore[arg-type]


def comment(marker: str, paragraphs: Iterable[str]) -> str:
    """Paragraphs as line comments, in ASCII because compilers and MATLAB disagree about every other encoding."""
    blocks = []
    for paragraph in paragraphs:
        text = unicodedata.normalize("NFKD", paragraph.translate(_ASCII)).encode("ascii", "ignore").decode()
        # Decomposing can bring back a backslash or a trigraph, either of which joins the next line to a C comment.
        lines = textwrap.wrap(re.sub(r"[\\?]", " ", text), _WIDTH - len(marker) - 1, break_on_hyphens=False)
        blocks.append("".join(f"{marker} {line}\n" for line in lines))
    return f"{marker}\n".join(blocks)


def description(design: Design | GridDesign) -> list[str]:
    """What the filter is, and its citations."""
    from .. import __version__

    stages = [stage for stage in design.stages if not stage.muted]
    filters = ", then ".join(stage.describe(design.unit) for stage in stages) or "no filter"  # type: ignore[arg-type]
    if isinstance(design, Design):
        sampling = f"data sampled {rate_text(design)}"
    else:
        sides = (f"{step:.9g} {unit or 'units'}" for step, unit in zip(design.spacing, design.units, strict=True))
        sampling = "a grid whose nodes are {} apart along x and {} along y".format(*sides)
    return [f"Exported by pyfilters {__version__}.", f"For {sampling}: {filters}.", *citations(stages)]


def rows_of(values: Floats, per_row: int) -> list[str]:
    """Numbers separated by commas, ``per_row`` to a row, in the fewest digits that read back exactly."""
    texts = [repr(value) for value in values.ravel().tolist()]
    return [", ".join(texts[start : start + per_row]) for start in range(0, len(texts), per_row)]
