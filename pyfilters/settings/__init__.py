"""How a setting is declared, checked and turned into JSON."""

from ._checks import (
    brief,
    check_settings,
    checked,
    checked_channels,
    checked_unit,
    from_settings,
    refuse_unknown_keys,
    settings_to_dict,
)
from ._parameters import BANDS, FREQUENCY_KINDS, Parameter, declared_parameters, setting
from ._positions import Position, date_limits, iso_date, parse_period
from ._windows import WINDOWS, Window, window_name, window_weights

__all__ = [
    "BANDS",
    "FREQUENCY_KINDS",
    "WINDOWS",
    "Parameter",
    "Position",
    "Window",
    "brief",
    "check_settings",
    "checked",
    "checked_channels",
    "checked_unit",
    "date_limits",
    "declared_parameters",
    "from_settings",
    "iso_date",
    "parse_period",
    "refuse_unknown_keys",
    "setting",
    "settings_to_dict",
    "window_name",
    "window_weights",
]
