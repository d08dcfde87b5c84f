"""A program as C99 with no allocation and no library, and the memory that it takes."""

import textwrap
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from string import Template

from ..filtering.live import Cascade, Convolution, Program
from ._c_blocks import Piece, piece_of

_SHORT_INDEX = 2**16 - 1  # the longest array that a 16-bit index serves

_OPENING = """\
#ifndef ${NAME}_H
#define ${NAME}_H

%s#include <stddef.h>
#include <stdint.h>
#include <string.h>
"""
_FLOAT_TYPES = """\
#ifndef ${NAME}_REAL
#define ${NAME}_REAL $type
#endif
typedef ${NAME}_REAL $sample;
typedef ${NAME}_REAL $sum;
"""
_FIXED_TYPES = """\
typedef int${bits}_t $sample;
typedef int64_t $sum;
"""
_FIXED_FUNCTIONS = """\
static inline $sample ${name}_saturate($sum value)
{
    if (value > INT${bits}_MAX) return INT${bits}_MAX;
    if (value < INT${bits}_MIN) return INT${bits}_MIN;
    return ($sample)value;
}

// Round a sum of products back to a sample, and saturate. The coefficients were divided by 2^shift.
static inline $sample ${name}_narrow($sum sum, int shift)
{
    return ${name}_saturate(((sum >> ($bits - 2 - shift)) + 1) >> 1);
}
"""
_CONVERSIONS = """\
// What one count stands for, in the data's unit.
#define ${NAME}_INPUT_STEP %r
#define ${NAME}_OUTPUT_STEP %r

// A value of the data as the nearest sample, for ${name}_step().
static inline $sample ${name}_from_value(double value)
{
    const double counts = value / ${NAME}_INPUT_STEP + 0.5;
    if (!(counts < INT${bits}_MAX)) return INT${bits}_MAX;
    if (counts < INT${bits}_MIN) return INT${bits}_MIN;
    const $sum whole = ($sum)counts;
    return ($sample)(counts < (double)whole ? whole - 1 : whole);
}

// A result of ${name}_step() in the result's unit.
static inline double ${name}_to_value($sample result)
{
    return result * ${NAME}_OUTPUT_STEP;
}
"""
_INTERFACE = """\
static inline void ${name}_reset(${name}_state *state)
{
    memset(state, 0, sizeof *state);
}

// Live: one sample in, one sample out.
static inline $sample ${name}_step(${name}_state *state, $sample x)
{
%(steps)s
}

// A whole record, in place and lined up as pyfilters lines it up. `state` is only working space.
static inline void ${name}_record(${name}_state *state, $sample *x, size_t length)
{
    const size_t ahead = ${NAME}_LOOK_AHEAD;
    ${name}_reset(state);
    for (size_t n = 0; n < length + ahead; n++) {
        const $sample y = ${name}_step(state, n < length ? x[n] : 0);
        if (n >= ahead) x[n - ahead] = y;
    }
%(backward)s}
"""
_BACKWARD = """\
    ${name}_reset(state);
    for (size_t n = length; n > 0; n--)
        x[n - 1] = ${name}_cascade(%d, state->past, x[n - 1]);
"""


@dataclass(frozen=True)
class Source:
    """The C of a program. ``real`` is its type in floating point, and ``cmsis`` lays its tables out for ARM's library.

    It ``skips_missing`` samples if it is in floating point and stands for a real-time design.
    """

    program: Program
    real: str = "float"
    cmsis: bool = False
    skips_missing: bool = False

    @property
    def state_bytes(self) -> int:
        """The size of the state, which is the same for every compiler: it leaves no room for padding."""
        return sum(self._sizes[kind] * (count or 1) for kind, _, count in self._members)

    @property
    def table_bytes(self) -> int:
        """The size of the coefficients."""
        return sum(self._sizes[kind] * count for piece, _ in self._pieces for kind, count in piece.constants)

    @property
    def suffixes(self) -> list[str]:
        """What ends the names of each block: nothing for the first of its kind, and then "2"."""
        seen: Counter[type] = Counter()
        suffixes = []
        for block in self.program.blocks:
            seen[type(block)] += 1
            suffixes.append("" if seen[type(block)] == 1 else str(seen[type(block)]))
        return suffixes

    def text(self, name: str) -> str:
        """Every type comes before the first function, where the Arduino tools put the prototypes that they make."""
        program = self.program
        lines = [_numbered(line, suffix) for piece, suffix in self._pieces for line in piece.lines]
        if self.skips_missing:
            lines.insert(0, "if (x - x != 0) return ($sample)NAN;  // a missing sample leaves the state as it is")
        if not any("state->" in line for line in lines):
            lines.insert(0, "(void)state;")
        ahead = sum(block.origin for block in program.blocks if isinstance(block, Convolution))
        two_pass = [block for block in program.blocks if isinstance(block, Cascade) and block.two_pass]
        backward = "".join(_BACKWARD % block.two_pass for block in two_pass)
        types = {"sample": "$sample", "sum": "$sum", "index": "$index", "byte": "uint8_t"}
        members = [f"{types[kind]} {name}{f'[{count}]' if count else ''};" for kind, name, count in self._members]
        parts = [
            _OPENING % ("#include <math.h>  // only for NAN\n" if self.skips_missing else ""),
            _FIXED_TYPES if program.bits else _FLOAT_TYPES,
            *(_numbered(piece.tables, suffix) for piece, suffix in self._pieces),
            f"#define ${{NAME}}_LOOK_AHEAD {ahead}\n",
            f"typedef struct {{\n{_indented(members)}\n}} ${{name}}_state;\n",
            _FIXED_FUNCTIONS if program.bits else "",
            _CONVERSIONS % (program.steps[0], program.steps[-1]) if program.bits else "",
            *dict.fromkeys(
                _numbered(function, suffix) for piece, suffix in self._pieces for function in piece.functions
            ),
            _INTERFACE % {"steps": _indented([*lines, "return x;"]), "backward": backward},
            "#endif\n",
        ]
        return Template("\n".join(filter(None, parts))).substitute(
            name=name,
            NAME=name.upper(),
            sample=f"{name}_sample",
            sum=f"{name}_sum",
            index=f"uint{8 * self._sizes['index']}_t",
            type=self.real,
            bits=program.bits,
        )

    @cached_property
    def _pieces(self) -> list[tuple[Piece, str]]:
        pieces = [piece_of(block, self.program, self.cmsis) for block in self.program.blocks]
        return list(zip(pieces, self.suffixes, strict=True))

    @cached_property
    def _sizes(self) -> dict[str, int]:
        sample = self.program.bits // 8 or {"float": 4, "double": 8}[self.real]
        longest = max((count for piece, _ in self._pieces for _, _, count in piece.members), default=0)
        index = 2 if longest < _SHORT_INDEX else 4
        return {"sample": sample, "sum": 8 if self.program.bits else sample, "index": index, "byte": 1}

    @cached_property
    def _members(self) -> list[tuple[str, str, int]]:
        """The widest first, and then the bytes that a compiler might add to round the size up."""
        members = [
            (kind, _numbered(name, suffix), count)
            for piece, suffix in self._pieces
            for kind, name, count in piece.members
        ]
        if not members:
            return [("byte", "spare", 0)]
        members.sort(key=lambda member: -self._sizes[member[0]])
        spare = -sum(self._sizes[kind] * (count or 1) for kind, _, count in members) % self._sizes[members[0][0]]
        return [*members, ("byte", "spare", spare)] if spare else members


def _numbered(text: str, suffix: str) -> str:
    return text.replace("$n", suffix)


def _indented(lines: list[str]) -> str:
    return textwrap.indent("\n".join(lines), "    ")
