"""Python for the steps that repair a record, name places on it, or follow the clock."""

import ast
import re
from importlib import resources

from .._units import SECONDS
from ..stages import (
    ON_A_SAMPLE,
    Aggregate,
    Aggregator,
    Axis,
    Baseline,
    Blank,
    Fill,
    Keep,
    Rate,
    Reject,
    Scale,
    Shift,
    Step,
    steps,
)
from ._step_code import WINDOWED, StepCode

_ASCII = str.maketrans(
    {"λ": "lambda", "¼": "(1/4)", "√": "sqrt ", "−": "-", "×": "x", "ᵀ": "'", "²": "^2"}
)  # in comments

AXIS = '''
def axis_of(count, time, dates):
    """Each sample's time and date. With dates alone, the time counts from the first of them."""
    dates = None if dates is None else np.asarray(dates, "datetime64[us]")
    if time is None:
        time = np.arange(count) / FS if dates is None else (dates - dates[0]) / UNIT
    if len(time) != count:
        raise ValueError(f"There are {count} samples, and {len(time)} times or dates.")
    return np.asarray(time, dtype=float), dates
'''

_PLACES = f'''
def before(t, position, last=False):
    """How many samples lie before a position; with `last`, before or at it. A bare date is the whole day."""
    time, dates = t
    if not isinstance(position, str):
        return np.searchsorted(time, position + (1 if last else -1) * {ON_A_SAMPLE} / FS)
    if dates is None:
        raise ValueError(f"This chain names the date {{position}}. Give the samples' dates.")
    if last and "T" not in position:
        return np.searchsorted(dates, np.datetime64(position) + 1)
    return np.searchsorted(dates, np.datetime64(position), "right" if last else "left")


def between(t, start, stop):
    return slice(before(t, start), before(t, stop, last=True))
'''

_PIECES = '''
def piece_lengths(cuts):
    """For each sample, the length of its piece, where `cuts` marks the steps between pieces."""
    lengths = np.diff(np.flatnonzero(cuts), prepend=-1, append=len(cuts))
    return np.repeat(lengths, lengths)
'''

_PERIODS = f'''
def periods(t, length, months, weeks):
    """The edges of the periods that hold the samples, as times and as dates, and how many samples lie before each."""
    time, dates = t
    if dates is None:
        slack = {ON_A_SAMPLE} / FS
        edges = np.arange((time[0] + slack) // length, (time[-1] + slack) // length + 2) * length
        return edges, None, np.searchsorted(time, edges - slack)
    if months:
        low, high = (dates[[0, -1]].astype("datetime64[M]") - np.datetime64("0000-01")).astype(int) // months
        edges = (np.datetime64("0000-01") + np.arange(low, high + 2) * months).astype("datetime64[us]")
    else:
        start = dates[0].astype("datetime64[D]")
        if weeks:
            start = np.busday_offset(start, 0, roll="backward", weekmask="Mon")
        step = np.timedelta64(round(length * UNIT.astype(int)), "us")
        low, high = (dates[[0, -1]] - start) // step
        edges = start + np.arange(low, high + 2) * step
    return time[0] + (edges - dates[0]) / UNIT, edges, np.searchsorted(dates, edges)
'''


def axis_constants(rate: Rate) -> str:
    """The constants that ``AXIS`` needs."""
    microseconds = max(round(SECONDS.get(rate.unit or "s", 1.0) * 1e6), 1)
    longest = 2**62  # no date lies so far from another
    return f'FS = {rate.fs!r}\nUNIT = np.timedelta64({min(microseconds, longest)}, "us")  # of the time'


def repair_code(step: Step, rate: Rate) -> StepCode | None:
    """The code of one of these steps; None for any other. All of it takes a record with blanks."""
    match step:
        case Keep():
            lines = [
                f"part = between(t, {step.start!r}, {step.stop!r})",
                "if part.start >= part.stop:",
                '    raise ValueError("The record has no sample in the stretch to keep.")',
                "y, t = x[part], tuple(None if each is None else each[part] for each in t)",
            ]
            return StepCode(lines, (_PLACES,), needs_axis=True)
        case Blank():
            spans = [f"    ({start!r}, {stop!r})," for start, stop in step.spans]
            lines = ["y = x.copy()", "for start, stop in [", *spans, "]:", "    y[between(t, start, stop)] = np.nan"]
            return StepCode(lines, (_PLACES,), needs_axis=True)
        case Shift():
            return _shift(step)
        case Reject():
            return _reject(step)
        case Fill():
            return _fill(step)
        case Scale():
            return StepCode([f"y = {step.gain!r} * x + {step.offset!r}"])
        case Baseline():
            return _baseline(step)
        case Aggregate():
            return _aggregate(step, rate)
    return None


def _shift(step: Shift) -> StepCode:
    size = "np.nan_to_num(measured_jump(x, first))" if step.size is None else repr(step.size)
    lines = [f"first = before(t, {step.at!r})", "y = x.copy()", f"y[first:] -= {size}"]
    measuring = [_source("_shift.py", "measured_jump")] if step.size is None else []
    return StepCode(lines, (_PLACES, *measuring), needs_axis=True)


def _reject(step: Reject) -> StepCode:
    lines = ["known = x[~np.isnan(x)]", "if not len(known):", "    return x", "fails = np.zeros(len(known), bool)"]
    helpers = []
    if step.below is not None:
        lines.append(f"fails |= known < {step.below!r}")
    if step.above is not None:
        lines.append(f"fails |= known > {step.above!r}")
    if step.stuck is not None:
        lines.append(f"fails |= piece_lengths(np.diff(known) != 0) >= {step.stuck}")
        helpers.append(_PIECES)
    if step.leap is not None:
        lines += [
            f"leaps = np.abs(np.diff(known)) > {step.leap!r}",
            f"far = np.abs(known - windowed(known, {(step.longest, step.longest)}, median)) > {step.leap / 2!r}",
            f"fails |= leaps.any() & far & (piece_lengths(leaps) <= {step.longest})",
        ]
        helpers += [_PIECES, WINDOWED]
    lines += ["failed = np.zeros(len(x), bool)", "failed[~np.isnan(x)] = fails"]
    if step.widen:
        lines.append(f'failed = ndimage.maximum_filter1d(failed, {2 * step.widen + 1}, mode="constant")')
    return StepCode([*lines, "y = np.where(failed, np.nan, x)"], tuple(helpers), ("ndimage",) if step.widen else ())


def _fill(step: Fill) -> StepCode:
    lines = [
        "missing, y = np.isnan(x), x.copy()",
        "known = np.flatnonzero(~missing)",
        "if not len(known):",
        "    return y",
        f"holes = np.flatnonzero(missing & (piece_lengths(np.diff(missing)) <= {step.max_gap}))",
    ]
    if step.method == "hold":
        lines += ["holes = holes[holes > known[0]]", "y[holes] = x[known[np.searchsorted(known, holes) - 1]]"]
    else:
        lines.append("y[holes] = np.interp(t[0][holes], t[0][known], x[known], left=np.nan, right=np.nan)")
    note = (
        "Fill: this draws straight lines, where pyfilters uses a model of the record." if step.method == "model" else ""
    )
    return StepCode(lines, (_PIECES,), needs_axis=True, note=note)


def _baseline(step: Baseline) -> StepCode:
    stiffness = "_steadiest_stiffness(heights)" if step.stiffness is None else repr(step.stiffness)
    lines = [
        "y, part = x.copy(), _occupied(x)",
        "heights = x[part] - np.nanmedian(x)",
        f"scale = {'-' if step.peaks == 'down' else ''}np.nanmax(np.abs(heights), initial=0) or 1.0",
        "heights /= scale",
        f"_subtract_baseline(heights, {stiffness})",
        "y[part] = heights * scale",
    ]
    solver = _source("_whittaker.py", "Whittaker")
    return StepCode(lines, (solver, _source("_baseline.py", "_occupied", "_steadiest_stiffness", "_subtract_baseline")))


def _aggregate(step: Aggregate, rate: Rate) -> StepCode:
    operation = step.realize(rate)
    if not isinstance(operation, Aggregator):
        operation.check(Axis.plain(1, rate.fs, rate.unit))
    assert isinstance(operation, Aggregator)
    reduce = {"min": "fmin", "max": "fmax"}.get(step.statistic, "add")
    values = "np.nan_to_num(x)" if reduce == "add" else "x"
    lines = [
        f"edges, dates, bounds = periods(t, {operation.length!r}, {operation.months}, {operation.weeks})",
        "counts = np.diff(np.append(0, np.cumsum(~np.isnan(x)))[bounds])",
        "y = np.full(len(counts), np.nan)",
        f"y[counts > 0] = np.{reduce}.reduceat({values}, bounds[:-1][counts > 0])",
    ]
    if step.statistic == "mean":
        lines.append("y /= np.maximum(counts, 1)")
    if step.coverage:
        lines.append(f"expected = np.floor(np.diff(edges) * FS + {ON_A_SAMPLE})")
        lines.append(f"y[counts < {step.coverage!r} * expected - {ON_A_SAMPLE}] = np.nan")
    lines.append("t = edges[:-1], None if dates is None else dates[:-1]")
    return StepCode(lines, (_PERIODS,), needs_axis=True)


def _source(module: str, *names: str) -> str:
    """The very code that pyfilters runs: these definitions of a step's module, and those there that they use."""
    files = [resources.files(steps).joinpath(name) for name in (module, f"{module}.txt")]  # the page has the second
    text = next(file for file in files if file.is_file()).read_text(encoding="utf-8")
    definitions = [(node, _defined(node)) for node in ast.parse(text).body]
    wanted = set(names)
    while True:
        chosen = [node for node, defined in definitions if defined & wanted]
        used = {each.id for node in chosen for each in ast.walk(node) if isinstance(each, ast.Name)}
        if used <= wanted:
            break
        wanted |= used
    lines = text.splitlines()
    code = "\n".join(
        ("\n\n" if isinstance(node, ast.FunctionDef | ast.ClassDef) else "")
        + "\n".join(lines[node.lineno - 1 : node.end_lineno])
        for node in chosen
    )
    code = re.sub(r"^ +from \.\S+ import .*\n+", "", code, flags=re.MULTILINE)
    code = re.sub(r"\b(Floats|Flags|Indices)\b", "np.ndarray", code).lstrip("\n")
    return f"\n{code.translate(_ASCII).encode('ascii', 'ignore').decode()}\n"


def _defined(node: ast.stmt) -> set[str]:
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return {node.name}
    if isinstance(node, ast.Import) or (isinstance(node, ast.ImportFrom) and not node.level):
        return {each.name for each in node.names if not each.asname}  # NumPy is at hand
    targets = node.targets if isinstance(node, ast.Assign) else []
    return {each.id for target in targets for each in ast.walk(target) if isinstance(each, ast.Name)}
