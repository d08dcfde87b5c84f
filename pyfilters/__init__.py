"""Design digital filters and apply them to series and grids."""

from ._errors import DesignError, DocumentError, FilterError, FilterWarning, ReadError, UnstableError
from .analysis import *
from .analysis.grid import *
from .design import *
from .export import *
from .files import *
from .files.grid import *
from .stages import *
from .stages.grid import *

__version__ = "1.0.0"
