"""Any object of pandas or xarray as a series."""

from typing import Any

from ..._errors import ReadError
from .._foreign import is_from
from .._guess import ChoiceNeeded
from ..fields import Overrules
from ._cubes import read_cube
from ._frames import read_frame
from ._reading import Labelled, in_rows


def read_labelled(data: Any, dim: Any, options: Overrules) -> Labelled:
    """The series in a pandas or xarray object, with the way back."""
    read = read_frame if is_from("pandas", data, "Series", "DataFrame") else read_cube
    try:
        return read(data, dim, options)
    except ChoiceNeeded as error:
        raise ReadError(f"{in_rows(str(error))} Convert the dates first: to_datetime.", parameter="data") from None
    except ReadError as error:
        raise ReadError(in_rows(str(error)), parameter=error.parameter) from None
