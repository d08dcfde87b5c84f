"""The user's files, as entries of the Source menu."""

from ..state._state import State

LOADED = "file"  # the key of the one that has been read


def file_options(state: State) -> dict[str, str | tuple[str, str]]:
    files = state.files
    several = len(files.names) > 1
    options: dict[str, str | tuple[str, str]] = {}
    for key, source in state.own_sources.items():
        if source.was_sent:
            options[key] = (source.title, "From the link")
        elif files.loaded is None or not several:
            options[key] = (source.title, "Your file")
    if several:
        heading = f"Your {len(files.names):,} files"
        for index, name in enumerate(files.names):
            key = LOADED if index == files.loaded else f"file {index}"
            options[key] = (name, heading)
    return options


def choose_file(state: State, key: str) -> None:
    """Show the file that has been read, or ask the page to send another of the list."""
    if key in state.own_sources:
        state.show_data(state.own_sources[key])
    else:
        state.ask_page("view-file", index=int(key.split()[1]))
