"""Prints every benchmark, or those named, as the table in docs/performance.md."""

import importlib
import sys

from .harness import Row

BENCHMARKS = (
    "page",
    "release",
    "explore",
    "cube",
    "filtering",
    "ends",
    "steps",
    "baseline",
    "reading",
    "writing",
    "formats",
    "long",
    "grids",
    "suggest",
    "suggest_speed",
    "patches",
)


def table_line(row: Row) -> str:
    value, baseline = (f"{number:,.0f}" if number >= 100 else f"{number:.3g}" for number in (row.value, row.baseline))
    ratio = f"{row.ratio:.2f}" if row.ratio <= row.target else f"**{row.ratio:.2f}, missed**"
    return (
        f"| {row.what} | {value} {row.unit} | {row.baseline_name}: {baseline} {row.unit} | {ratio} | {row.target:g} |"
    )


def main(names: list[str]) -> None:
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from {', '.join(BENCHMARKS)}.")
    print("| What | Measured | Baseline | Ratio | Target |\n| --- | --- | --- | --- | --- |")
    for name in names or BENCHMARKS:
        for row in importlib.import_module(f"benchmarks.{name}").measure():
            print(table_line(row), flush=True)


main(sys.argv[1:])
