"""Sizes and shares that several steps of the reader test against."""

FIRST_ROWS = 2000  # enough to show what a column does, at a small part of the cost of a long one
MOSTLY = 0.9  # the share of its steps by which a column shows that it advances, or counts
# A rate, a step or a scale beyond these comes from damage: nothing is measured so, and 32-bit floats soon end.
LEAST_SCALE, GREATEST_SCALE = 1e-30, 1e30
LARGEST_USABLE = 1e100  # sums and squares of numbers below this cannot overflow
