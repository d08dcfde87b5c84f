"""The messages for binary files that cannot be read, worded alike for every format."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ..._errors import FilterError, ReadError
from ...data import ChoiceNeeded, Guess, quoted
from .._options import Options

# As float64, a gigabyte. Compression and gaps let a small file claim more than any memory holds.
MOST_VALUES = 2**27

_MOST_FILLED_SAMPLES = 2**23  # gaps may stretch a channel to this, or to so many times what was recorded:
_MOST_STRETCH = 10

_COPY_AGAIN = "Copy or download it again."
_PARTIAL_CHOICES = (("Read the part that is there", True), ("Refuse the file", False))


def damaged(title: str, cause: str) -> ReadError:
    return ReadError(f"This {title} file is damaged: {cause}. {_COPY_AGAIN}", parameter="source")


def cut_off(title: str, cause: str) -> ReadError:
    return ReadError(f"This {title} file is cut off: {cause}. {_COPY_AGAIN}", parameter="source")


def unsupported(title: str, feature: str, remedy: str) -> ReadError:
    return ReadError(f"This {title} file {feature}, which pyfilters cannot read. {remedy}", parameter="source")


def check_length(title: str, data: bytes | memoryview, needed: int) -> None:
    """Refuse a file that is shorter than its header says, before anything of that size is made."""
    if len(data) < needed:
        raise cut_off(title, f"its header calls for {needed:,} bytes, and it has {len(data):,}")


def check_count(title: str, count: float, remedy: str) -> None:
    """Refuse a number of values that would exhaust the memory."""
    if count > MOST_VALUES:
        message = f"This {title} file would give {count:,.0f} values, and the limit is {MOST_VALUES:,}."
        raise ReadError(f"{message} {remedy}", parameter="source")


def is_too_sparse(size: float, recorded: int) -> bool:
    """Whether a channel with its gaps filled in would be out of all proportion to its file."""
    return size > max(_MOST_FILLED_SAMPLES, _MOST_STRETCH * recorded)


def check_gaps(title: str, size: float, recorded: int) -> None:
    if is_too_sparse(size, recorded):
        message = f"With its gaps, this {title} record would have {size:,.0f} samples, of which {recorded:,} are there."
        raise ReadError(f"{message} Split it at its longest gap.", parameter="source")


def allow_partial(title: str, cause: str, options: Options) -> Guess:
    """Ask before reading the whole part of a file that is cut off. The answer, if it was yes, comes as a guess."""
    text = f"This {title} file is cut off: {cause}."
    if not options.partial:
        question = f"{text} Copy it again, or set partial to yes to read the part that is there."
        raise ChoiceNeeded(Guess("partial", "Cut-off file", None, question, _PARTIAL_CHOICES))
    return Guess("partial", "Cut-off file", True, f"{text} The part that is there was read.", _PARTIAL_CHOICES)


@contextmanager
def library_needed(title: str, package: str) -> Iterator[None]:
    """Around an import: if it fails, say what to install."""
    try:
        yield
    except ImportError as error:
        message = f'{title} files need {package}. Install it with: pip install "pyfilters[formats]"'
        raise ReadError(message, parameter="format") from error


@contextmanager
def library_faults(title: str) -> Iterator[None]:
    """Around calls to a library, which meets a damaged file with any exception or warning at all."""
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            yield
    except FilterError:
        raise
    except MemoryError as error:
        message = (
            f"This {title} file asks for more memory than there is. It is damaged, or too large: save a part of it."
        )
        raise ReadError(message, parameter="source") from error
    except NotImplementedError as error:
        raise unsupported(title, f"has a feature, {quoted(str(error))}", "Export it in a plainer form.") from error
    except Exception as error:
        cause = quoted(str(error) or type(error).__name__, 100)
        message = f"This {title} file is damaged or cut off ({cause}). {_COPY_AGAIN}"
        raise ReadError(message, parameter="source") from error
