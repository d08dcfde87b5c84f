"""How a setting is declared, checked and turned into JSON."""

from ._checks import brief, check_settings, checked, checked_unit, from_settings, refuse_unknown_keys, settings_to_dict
from ._parameters import BANDS, FREQUENCY_KINDS, Parameter, declared_parameters, setting
from ._windows import WINDOWS, Window, window_name, window_weights

__all__ = [
    "BANDS",
    "FREQUENCY_KINDS",
    "WINDOWS",
    "Parameter",
    "Window",
    "brief",
    "check_settings",
    "checked",
    "checked_unit",
    "declared_parameters",
    "from_settings",
    "refuse_unknown_keys",
    "setting",
    "settings_to_dict",
    "window_name",
    "window_weights",
]
