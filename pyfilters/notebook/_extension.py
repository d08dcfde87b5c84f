"""Loads Panel into a notebook whose author has not."""

import panel


def load_extension() -> None:
    """Its scripts go into the notebook itself, since there may be no network to fetch them from."""
    if not panel.extension._loaded:
        panel.extension(inline=True)
