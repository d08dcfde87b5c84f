"""How a record's channels are named."""


def in_a_sentence(name: str) -> str:
    """A channel's name, so that one such as "1" still reads as a name."""
    return f"channel {name}" if name.isdigit() else name
