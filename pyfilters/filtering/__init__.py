"""Running a filter over data: ends, gaps and convolution."""

__all__: list[str] = []
