"""The C for each block of a program: its tables, its share of the state, its functions, and its lines of the step.

In the templates ``$sample`` and ``$sum`` are the two types, and ``$n`` tells a second block of a kind from the first.
"""

from dataclasses import dataclass, field
from functools import singledispatch

import numpy as np

from ..filtering.live import (
    FEED_HEADROOM,
    LIMIT_FRACTION,
    Q15,
    Absolute,
    Affine,
    Block,
    Cascade,
    Convolution,
    Hampel,
    Limits,
    Program,
    Trapezoid,
    WindowMedian,
    WindowRms,
)
from ._cmsis import tap_count
from ._text import rows_of

_WORDS_PER_ROW, _FLOATS_PER_ROW = 8, 4


@dataclass
class Piece:
    """A member of the state is its type ("sample", "sum", "index" or "byte"), its name, and its length or else 0."""

    lines: list[str]
    members: list[tuple[str, str, int]] = field(default_factory=list)
    functions: list[str] = field(default_factory=list)
    tables: str = ""
    constants: list[tuple[str, int]] = field(default_factory=list)  # the type and length of each table


@singledispatch
def piece_of(block: Block, program: Program, cmsis: bool) -> Piece:
    """The code of one block. With ``cmsis``, its tables are laid out for ARM's library."""
    raise NotImplementedError(type(block))


_FEED = """\
// The numerator of the section whose row is `c`, for `x` and the two inputs before it.
static inline $sum ${name}_feed$n(const $sample *c, %(scale)sconst $sample *past, $sample x)
{
%(unused)s\
    const $sum sum = ($sum)c[0] * x%(inputs)s;
    return %(scaled)s;
}
"""
_FLOAT_CASCADE = """\
// `count` sections in direct form I. Each keeps x[n-1], x[n-2], y[n-1], y[n-2] in `past`.
static inline $sample ${name}_cascade$n(size_t count, $sample *past, %(first)s$sample x)
{
    for (const $sample *c = ${name}_sections$n; count > 0; count--, c += %(stride)d, past += 4) {
%(settle)s\
        const $sum sum = ${name}_feed$n(c, past, x)%(outputs)s;
        past[1] = past[0];
        past[0] = x;
        past[3] = past[2];
        past[2] = x = sum;
    }
    return x;
}
"""
_FIXED_CASCADE = """\
// `count` sections in direct form I. Each keeps x[n-1], x[n-2], y[n-1], y[n-2] in `past`, and then what rounding
// took from those two outputs. That is fed back too, or the output could stick far from zero for ever.
static inline $sample ${name}_cascade$n(size_t count, $sample *past, %(first)s$sample x)
{
    const int fraction = $bits - 1 - ${NAME}_SECTION_SHIFT$n;
    const $sum one = ($sum)1 << fraction;
    const $sample *c = ${name}_sections$n;
    for (size_t k = 0; k < count; k++, c += %(stride)d, past += 6) {
%(settle)s\
        const $sum lost = one / 2%(losses)s;
        const $sum sum = ${name}_feed$n(c, %(own_scale)spast, x)%(outputs)s %(sign)s (lost >> fraction);
        past[1] = past[0];
        past[0] = x;
        past[3] = past[2];
        past[2] = x = ${name}_narrow(sum, ${NAME}_SECTION_SHIFT$n);
        past[5] = past[4];
        past[4] = x == INT${bits}_MAX || x == INT${bits}_MIN ? 0 : ($sample)(sum - x * one);
    }
    return x;
}
"""
_SETTLE = """\
        if (first) {  // as if this sample had always been there, so that an offset causes no transient
            const $sum bottom = %(one)s %(other_sign)s c[%(a1)d] %(other_sign)s c[%(a2)d];
            past[0] = past[1] = x;
            past[2] = past[3] = %(held)s(${name}_feed$n(c, %(own_scale)spast, x) / bottom);
        }
"""


@piece_of.register
def _cascade(block: Cascade, program: Program, cmsis: bool) -> Piece:
    rows = np.delete(block.sos, 3, axis=1)  # the leading 1 of each denominator is implied
    layout = ["b0", "b1", "b2", "a1", "a2"]
    if cmsis:
        rows[:, 3:] *= -1
        layout[3:] = ["-a1", "-a2"]
    if cmsis and program.bits == Q15:  # that kernel reads coefficients in pairs
        rows = np.insert(rows, 1, 0, axis=1)
        layout.insert(1, "0")
    stride, kept, settles = len(layout), 6 if program.bits else 4, program.edges != "zero"
    tables = f"#define ${{NAME}}_SECTIONS$n {len(rows)}\n"
    if program.bits:
        tables += f"#define ${{NAME}}_SECTION_SHIFT$n {program.bits - 1 - block.fraction}\n"
    tables += (
        f"// Each row: {', '.join(layout)}, where y[n] = b0 x[n] + b1 x[n-1] + b2 x[n-2] - a1 y[n-1] - a2 y[n-2].\n"
        + _table(f"$sample ${{name}}_sections$n[{stride} * ${{NAME}}_SECTIONS$n]", rows + 0, stride)  # no negative zero
    )
    if block.scales:
        tables += (
            f"// Each row's b is multiplied by 2^({FEED_HEADROOM} - scale), so that small ones keep their digits.\n"
        )
        tables += _table("uint8_t ${name}_scales$n[${NAME}_SECTIONS$n]", np.array(block.scales), _WORDS_PER_ROW)
    columns = dict(zip(("b1", "b2", "a1", "a2"), range(stride - 4, stride), strict=True))

    def products(sign: str, **places: int) -> str:
        """Each coefficient that is needed, times its place in `past`."""
        needed = (name for name in places if name in block.terms)
        return "".join(f" {sign} ($sum)c[{columns[name]}] * past[{places[name]}]" for name in needed)

    sign = "+" if cmsis else "-"
    form = {
        **columns,
        "stride": stride,
        "sign": sign,
        "other_sign": "-" if cmsis else "+",
        "inputs": products("+", b1=0, b2=1),
        "unused": "" if products("+", b1=0, b2=1) else "    (void)past;\n",
        "outputs": products(f"\n            {sign}", a1=2, a2=3).replace(" \n", "\n"),
        "losses": products("+", a1=4, a2=5),
        "one": "one" if program.bits else "1",
        "held": "${name}_saturate" if program.bits else "",
        "first": "int first, " if settles else "",
        "scale": "int scale, " if block.scales else "",
        "own_scale": "${name}_scales$n[k], " if block.scales else "",
        "scaled": f"sum * {2**FEED_HEADROOM} >> scale" if block.scales else "sum",
    }
    form["settle"] = _SETTLE % form if settles else ""
    piece = Piece(
        [f"x = ${{name}}_cascade$n(${{NAME}}_SECTIONS$n, state->past$n, {'!state->settled$n, ' if settles else ''}x);"],
        [("sample", "past$n", kept * len(rows))],
        [_FEED % form, (_FIXED_CASCADE if program.bits else _FLOAT_CASCADE) % form],
        tables,
        [("sample", rows.size), ("byte", len(block.scales))],
    )
    if settles:
        piece.members.append(("byte", "settled$n", 0))
        piece.lines.append("state->settled$n = 1;")
    return piece


_FILL = """\
static inline void ${name}_fill($sample *line, size_t length, $sample x)
{
    while (length > 0) line[--length] = x;
}
"""
_CONVOLVE = """\
// `line` is a ring of the latest inputs, and `newest` is where the last one went.
static inline $sum ${name}_convolve(
    const $sample *taps, size_t length, $sample *line, $index *newest, $sample x)
{
    $sum sum = 0;
    size_t at = *newest + 1u < length ? *newest + 1u : 0;
    *newest = ($index)at;
    line[at] = x;
    for (size_t k = 0; k < length; k++) {
        sum += ($sum)taps[%s] * line[at];
        at = at > 0 ? at - 1 : length - 1;
    }
    return sum;
}
"""


@piece_of.register
def _convolution(block: Convolution, program: Program, cmsis: bool) -> Piece:
    taps = block.taps
    if cmsis:
        taps = np.pad(taps, (0, tap_count(block, program.bits) - len(taps)))[::-1]
    tables = f"#define ${{NAME}}_TAPS$n {len(taps)}\n"
    call = "${name}_convolve(${name}_taps$n, ${NAME}_TAPS$n, state->line$n, &state->newest$n, x)"
    if program.bits:
        tables += f"#define ${{NAME}}_TAP_SHIFT$n {program.bits - 1 - block.fraction}\n"
        call = f"${{name}}_narrow(\n    {call}, ${{NAME}}_TAP_SHIFT$n)"
    tables += f"// The first weight multiplies the {'oldest' if cmsis else 'newest'} sample.\n"
    tables += _table(
        "$sample ${name}_taps$n[${NAME}_TAPS$n]", taps, _WORDS_PER_ROW if program.bits else _FLOATS_PER_ROW
    )
    members = [("sample", "line$n", len(taps)), ("index", "newest$n", 0)]
    function = _CONVOLVE % ("length - 1 - k" if cmsis else "k")
    piece = Piece([f"x = {call};"], members, [function], tables, [("sample", len(taps))])
    if program.edges != "zero":
        piece.functions.append(_FILL)
        piece.members.append(("byte", "filled$n", 0))
        piece.lines[:0] = [
            "if (!state->filled$n) ${name}_fill(state->line$n, ${NAME}_TAPS$n, x);",
            "state->filled$n = 1;",
        ]
    return piece


_SLIDE = """\
// A window is a ring of the latest `length` samples, and then the same samples in order of size. `place` holds how
// many it has, and where the next one goes. This adds `x`, drops the oldest, and returns twice the median.
static inline $sum ${name}_slide($sample *ring, size_t length, $index *place, $sample x)
{
    $sample *sorted = ring + length;
    size_t at = 0;
    if (place[0] < length) at = place[0]++;
    else while (at + 1 < length && sorted[at] < ring[place[1]]) at++;
    const size_t count = place[0];
    ring[place[1]] = x;
    if (++place[1] == length) place[1] = 0;
    for (; at > 0 && sorted[at - 1] > x; at--) sorted[at] = sorted[at - 1];
    for (; at + 1 < count && sorted[at + 1] < x; at++) sorted[at] = sorted[at + 1];
    sorted[at] = x;
    return ($sum)sorted[(count - 1) / 2] + sorted[count / 2];
}
"""
_DESPIKE = """\
// Hampel's rule for the newest sample: it is a spike if it is further from the window's median than `least`, and
// than `limit` times the median deviation. All of these are doubled, so that the mean of two samples is exact.
static inline $sample ${name}_despike(
    $sample *ring, size_t length, $index *place, $sum limit, $sum least, int blank, $sample x)
{
    const $sum middle = ${name}_slide(ring, length, place, x);
    const $sample *sorted = ring + length;
    const size_t count = place[0];
    size_t low = count / 2, high = count / 2;
    $sum last = 0, before = 0;
    for (size_t k = 0; k <= count / 2; k++) {  // deviations grow outward from the middle, so merge the two sides
        const $sum down = low > 0 ? middle - sorted[low - 1] - sorted[low - 1] : 0;
        const $sum up = high < count ? ($sum)sorted[high] + sorted[high] - middle : 0;
        before = last;
        if (high == count || (low > 0 && down < up)) last = down, low--;
        else last = up, high++;
    }
    const $sum spread = last + (count %% 2 ? last : before);
    $sum off = ($sum)x + x - middle;
    if (off < 0) off = -off;
%(test)s
    return %(result)s;
}
"""
_FLOAT_TEST = """\
    // One step of rounded readings must not pass for more through the rounding of the type.
    const $sum slack = sizeof x < 8 ? (middle < 0 ? -middle : middle) / 4194304 : least / 1000000000;
    if (off + off <= limit * spread || (least > 0 && off <= least + slack)) return x;"""


@piece_of.register
def _median(block: WindowMedian, program: Program, cmsis: bool) -> Piece:
    middle = f"${{name}}_slide(state->median$n, {block.length}, state->median_place$n, x)"
    piece = _window("median", 2 * block.length, f"x = {_halved(middle, program)};", _SLIDE)
    _start_full(piece, "median", block.length, program)
    return piece


@piece_of.register
def _hampel(block: Hampel, program: Program, cmsis: bool) -> Piece:
    function = _DESPIKE % {"test": _FLOAT_TEST, "result": "blank ? ($sample)NAN : middle / 2"}
    settings = f"{_constant(block.limit)}, {_constant(2 * block.floor)}, {block.blank:d}"
    if program.bits:
        test = f"    if (off * {2 << LIMIT_FRACTION} <= limit * spread || off <= least) return x;"
        function = (_DESPIKE % {"test": test, "result": _halved("middle", program)}).replace("int blank, ", "")
        settings = settings.removesuffix(", 0")
    line = f"x = ${{name}}_despike(state->spikes$n, {block.length}, state->spikes_place$n, {settings}, x);"
    piece = _window("spikes", 2 * block.length, line, _SLIDE, function)
    if block.blank:
        piece.lines.append("if (x != x) return x;")
    return piece


_RMS = """\
// The root mean square of a ring of the latest `length` samples. `place` holds how many it has, and where the next
// one goes. The root is found by Newton's method, down from the largest sample.
static inline $sample ${name}_rms($sample *ring, size_t length, $index *place, %(dropped)s$sample x)
{
    $sum total = 0, root = 0;
    if (place[0] < length) place[0]++;
    ring[place[1]] = x;
    if (++place[1] == length) place[1] = 0;
    for (size_t k = 0; k < place[0]; k++) {
        const $sum size = ring[k] < 0 ? -($sum)ring[k] : ring[k];
        total += size * size%(drop)s;
        if (size > root) root = size;
    }
    const $sum mean = %(mean)s;
    if (!(mean > 0)) return 0;
    for ($sum next; (next = (root + mean / root) / 2) < root;) root = next;
    return %(root)s;
}
"""


@piece_of.register
def _rms(block: WindowRms, program: Program, cmsis: bool) -> Piece:
    form = {"dropped": "", "drop": "", "mean": "total / ($sum)place[0]", "root": "root"}
    if program.bits:
        form = {
            "dropped": "int dropped, ",
            "drop": " >> dropped",
            "mean": "total / place[0] << dropped",
            "root": "${name}_saturate(root)",
        }
    dropped = f"{block.dropped}, " if program.bits else ""
    line = f"x = ${{name}}_rms(state->rms$n, {block.length}, state->rms_place$n, {dropped}x);"
    piece = _window("rms", block.length, line, _RMS % form)
    _start_full(piece, "rms", block.length, program)
    return piece


@piece_of.register
def _absolute(block: Absolute, program: Program, cmsis: bool) -> Piece:
    return Piece(["if (x < 0) x = ${name}_saturate(-($sum)x);" if program.bits else "if (x < 0) x = -x;"])


@piece_of.register
def _limits(block: Limits, program: Program, cmsis: bool) -> Piece:
    tests = (("<", block.below), (">", block.above))
    return Piece([f"if (x {sign} {_constant(at)}) return ($sample)NAN;" for sign, at in tests if at is not None])


@piece_of.register
def _affine(block: Affine, program: Program, cmsis: bool) -> Piece:
    value = f"{_constant(block.gain)} * x + {_constant(block.offset)}"
    if program.bits:
        value = f"${{name}}_narrow({value}, {program.bits - 1 - block.fraction})"
    return Piece([f"x = {value};"])


@piece_of.register
def _trapezoid(block: Trapezoid, program: Program, cmsis: bool) -> Piece:
    lines = [
        f"if (state->begun$n) state->total$n += {_constant(block.weight)} * (($sum)x + state->last$n);",
        "state->begun$n = 1;",
        "state->last$n = x;",
        "x = state->total$n;",
    ]
    if program.bits:
        limit = 1 << program.bits - 1 + block.fraction
        lines[-1:] = [
            f"x = ${{name}}_narrow(state->total$n, {program.bits - 1 - block.fraction});",
            f"if (state->total$n > {limit}) state->total$n = {limit};",
            f"if (state->total$n < -{limit}) state->total$n = -{limit};",
        ]
    return Piece(lines, [("sum", "total$n", 0), ("sample", "last$n", 0), ("byte", "begun$n", 0)])


def _window(name: str, size: int, line: str, *functions: str) -> Piece:
    return Piece([line], [("sample", f"{name}$n", size), ("index", f"{name}_place$n", 2)], list(functions))


def _start_full(piece: Piece, name: str, length: int, program: Program) -> None:
    """A window grows from the first sample, unless the design says what came before that."""
    if program.edges != "auto":
        first = "x" if program.edges == "hold" else "0"
        piece.functions.append(_FILL)
        piece.lines[:0] = [
            f"if (!state->{name}_place$n[0]) {{",
            f"    state->{name}_place$n[0] = {length};",
            f"    ${{name}}_fill(state->{name}$n, {piece.members[0][2]}, {first});",
            "}",
        ]


def _halved(doubled: str, program: Program) -> str:
    return f"($sample)({doubled} >> 1)" if program.bits else f"{doubled} / 2"


def _constant(value: float) -> str:
    return f"($sum){value!r}"


def _table(declaration: str, values: np.ndarray, per_row: int) -> str:
    rows = "".join(f"    {row},\n" for row in rows_of(values, per_row))
    return f"static const {declaration} = {{\n{rows}}};\n"
