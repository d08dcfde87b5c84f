"""SciPy, imported only when a design needs one of its optimisers: in a browser that takes ten seconds."""

from typing import Any

from .._errors import DesignError


def scipy_signal(title: str) -> Any:
    """The module ``scipy.signal``. The page reads the error's cause, fetches SciPy and tries again."""
    try:
        from scipy import signal
    except ImportError as error:
        raise DesignError(
            f'The {title} design needs SciPy. Install it with: pip install "pyfilters[scipy]"', parameter="type"
        ) from error
    return signal
