"""The ground floor: series and grids, with the notes and guesses of their reading."""

from ._alike import are_alike
from ._as_data import as_data
from ._extremes import extremes
from ._foreign import as_floats, is_from, is_labelled, time_dimensions
from ._grid import DEGREE, Arrangement, Grid, Points, check_shape, from_file_order, mean_step, turning_slices
from ._grid_axes import evened, given_spacing, settle_axes, spacing_in_words
from ._guess import ChoiceNeeded, Guess, listed, marks_as_typed, parse_option, quoted
from ._notes import Alternative, Note, NoteKind, all_notes, as_notes, doubt, repair_notes
from ._origin import Annotation, Applied, Origin, Texts, TimeCells, TimeStyle
from ._plane import SINGULAR, Plane, plane_through
from ._scattered import TENSION, bilinear, surface_through, within_reach
from ._series import Dates, Series, at_rate, axis_name, check_rate, source_rows, source_values, time_header
from ._shares import FIRST_ROWS, GREATEST_SCALE, LARGEST_USABLE, LEAST_SCALE, MOSTLY
from ._shortest import shortest_letters
from ._spacing import Spacing, Units, checked_spacing, checked_units
from ._spelling import Spelling, format_numbers
from ._stations import FULL_CIRCLE, HALF_CIRCLE, joined_longitudes
from ._text_form import KEEP_BYTES, TextForm

__all__ = [
    "DEGREE",
    "FIRST_ROWS",
    "FULL_CIRCLE",
    "GREATEST_SCALE",
    "HALF_CIRCLE",
    "KEEP_BYTES",
    "LARGEST_USABLE",
    "LEAST_SCALE",
    "MOSTLY",
    "SINGULAR",
    "TENSION",
    "Alternative",
    "Annotation",
    "Applied",
    "Arrangement",
    "ChoiceNeeded",
    "Dates",
    "Grid",
    "Guess",
    "Note",
    "NoteKind",
    "Origin",
    "Plane",
    "Points",
    "Series",
    "Spacing",
    "Spelling",
    "TextForm",
    "Texts",
    "TimeCells",
    "TimeStyle",
    "Units",
    "all_notes",
    "are_alike",
    "as_data",
    "as_floats",
    "as_notes",
    "at_rate",
    "axis_name",
    "bilinear",
    "check_rate",
    "check_shape",
    "checked_spacing",
    "checked_units",
    "doubt",
    "evened",
    "extremes",
    "format_numbers",
    "from_file_order",
    "given_spacing",
    "is_from",
    "is_labelled",
    "joined_longitudes",
    "listed",
    "marks_as_typed",
    "mean_step",
    "parse_option",
    "plane_through",
    "quoted",
    "repair_notes",
    "settle_axes",
    "shortest_letters",
    "source_rows",
    "source_values",
    "spacing_in_words",
    "surface_through",
    "time_dimensions",
    "time_header",
    "turning_slices",
    "within_reach",
]
