"""The numbers that stand for blank nodes."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..._arrays import Floats
from ..._errors import ReadError
from .._guess import Guess, counted
from ._grid import Grid

_HUGE = 1e30  # Surfer's 1.70141e38, Geosoft's -1e32, the ends of float32 and netCDF's 9.97e36 all lie beyond
_STATED = r"(?i)(?:no[ _-]?data|gap|missing|fill|dummy|null|blank)[ _]?(?:value|data)?s?[\s:=,;\"]+([-+]?\d[\d.]*(?:e[-+]?\d+)?)\W*$"
_CUSTOMARY = r"-9{2,}(\.9+)?|-?9{4,}(\.9+)?|999\.9+|-9{3,}0+|-3276[78]|32767|65535|-?214748364[78]|-999\.25"


def stated_codes(header_lines: Iterable[str]) -> tuple[float, ...]:
    """Codes that a header declares, as "gapvalue 9999999" does."""
    found = (re.search(_STATED, line[:200]) for line in header_lines)
    # "missing: 0" is far more likely a count than a code.
    return tuple(code for match in found if match and match[1].count(".") < 2 and abs(code := float(match[1])) >= 99)


def blank_codes(grid: Grid, stated: tuple[float, ...], missing: object) -> Grid:
    """Blank the nodes that hold a code: those in ``missing``, or if that is None, those stated or plain to see."""
    values = grid.values
    values[np.isinf(values)] = np.nan
    codes = _guess_codes(values, stated) if missing is None else _checked_codes(missing)
    counts = {}
    for code in codes:
        # Codes are often printed with fewer digits in one place than in another.
        coded = (values == code) if abs(code) < _HUGE else (np.abs(values / code - 1) < 1e-5)
        if count := int(np.count_nonzero(coded)):
            values[coded], counts[code] = np.nan, count
    known = values.size - int(np.count_nonzero(np.isnan(values)))
    if not known:
        raise ReadError("Every node of the grid is blank. Check the value that marks blanks.", parameter="missing")
    taken = ", ".join(f"{code:.10g} ({counted(count, 'node')})" for code, count in counts.items())
    guess = Guess(
        "missing", "Blank values", tuple(counts), f"Took as blank: {taken}." if taken else "No number marks blanks."
    )
    notes = list(grid.notes)
    if 2 * known < values.size:
        notes.append(
            f"The grid is mostly empty: only {known:,} of its {values.size:,} nodes ({known / values.size:.1%}) have "
            "values. If these are scattered points, interpolate them onto a grid before filtering."
        )
    return replace(grid, notes=tuple(notes), guesses=(*grid.guesses, guess))


def _checked_codes(missing: object) -> list[float]:
    try:
        codes = np.asarray(missing, dtype=np.float64).ravel()
    except (TypeError, ValueError):
        raise ReadError(f"The blank values must be numbers, not {missing!r}.", parameter="missing") from None
    return codes[np.isfinite(codes)].tolist()


def _guess_codes(values: Floats, stated: tuple[float, ...]) -> list[float]:
    codes = list(stated)
    rest = values[~np.isnan(values) & ~np.isin(values, codes)]
    while rest.size and len(codes) < 8:
        code = next((float(end) for end in (rest.min(), rest.max()) if _is_code(float(end), rest)), None)
        if code is None:
            break
        codes.append(code)
        rest = rest[rest != code]
    return codes


def _is_code(extreme: float, values: Floats) -> bool:
    """A customary code counts only if it stands apart: -9999 m is a real depth in a trench."""
    if abs(extreme) < _HUGE and not re.fullmatch(_CUSTOMARY, f"{extreme:.12g}"):
        return False
    others = values[(values != extreme) & (np.abs(values) < _HUGE)]
    if not others.size:
        return 1e38 < extreme < 1e39 or extreme == -9999
    gap, span = np.abs(others - extreme).min(), np.ptp(others)
    return bool(gap > span * (0.05 if abs(extreme) > 9000 else 0.5))
