"""Running a two-dimensional filter over a grid: its plane, its blanks and its borders."""
