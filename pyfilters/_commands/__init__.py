"""The parts of the ``pyfilters`` command."""
