"""Controls for anything that declares its settings: a stage, a test signal, a tolerance scheme, a design."""

import dataclasses
import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from ..._errors import FilterError
from ..._units import MEGAHERTZ
from ...analysis import spell_frequency
from ...stages import BAND_NAMES, WINDOWS, Parameter, as_tuple
from .._dial import Dial
from .._spelling import (
    read_number,
    read_position,
    read_quantity,
    read_roots,
    read_samples,
    read_spans,
    spell,
    spell_all,
    spell_position,
    split_frequencies,
    split_list,
)
from .._transition import Transition, is_range
from ..state._state import Draft, State
from . import _nodes as nodes
from ._nodes import Node

_PER_EDGE = ("cutoff", "half_width")
_SINGLE_FREQUENCY = ("frequency", "width", *_PER_EDGE)
_LONGEST_SLID = 2001  # samples or weights; more can be typed
_SLID_RECORD = 0.25  # the share of the record up to which a duration slides
_SLID_DIGITS = 3  # significant digits of a period that a slider sets
_SLID_THRESHOLDS = (2, 20)  # below, noise counts as spikes; above, hardly anything does
_FEW_STEPS = 20  # a slider over no more whole numbers than this is linear
_MOST_ON_A_LINE = 3  # numbers; a longer list gets a box of several lines
_WIDE_RANGE = 50  # a slider whose ends differ by this factor is logarithmic
_ENDS_IN_UNIT = re.compile(r"\d\s*[A-Za-zµμ°%/]+\s*$")
_SHAPE_LABELS = {"kaiser": "Kaiser β", "tukey": "Tapered share"}
_CHOICE_NAMES = BAND_NAMES | {
    "auto": "automatic (best)",
    "predict": "predict",
    "odd": "odd mirror",
    "hold": "hold the last value",
    "zero": "zeros",
    "drop": "drop (leave blank)",
    "min": "least",
    "max": "greatest",
}
_OWN_CAPITALS = {"rms": "Moving RMS"}


def choice_names(choices: Iterable[str]) -> dict[str, str]:
    names = {choice: _CHOICE_NAMES.get(choice, choice.replace("_", " ")).capitalize() for choice in choices}
    return {choice: _OWN_CAPITALS.get(choice, name) for choice, name in names.items()}


@dataclasses.dataclass(frozen=True)
class _Settled:
    """A frequency in a draft that needs no more reading. ``text`` is what the box shows, if not the value itself."""

    value: float
    text: str | None = None


@dataclasses.dataclass
class Editor:
    """Makes the controls for ``parameters``, and reads what is typed into them.

    ``apply`` gets every setting that has been typed, and raises FilterError if they do not go together.
    A parameter with a unit of its own is a plain number, whatever its kind.
    """

    state: State
    name: str
    parameters: Iterable[Parameter]
    values: Mapping[str, Any]
    apply: Callable[[dict[str, Any]], object]
    periods: bool = True  # whether frequencies follow the user's choice of typing periods
    odd_lengths: bool = False
    looks: Mapping[str, dict[str, Any]] = dataclasses.field(default_factory=dict)  # more for a box, by its setting

    def __post_init__(self) -> None:
        self._by_name = {parameter.name: parameter for parameter in self.parameters}
        self._draft = self.state.drafts.get(self.name, Draft())

    def fields(self, *, advanced: bool | None = None) -> list[Node]:
        shown = [p for p in self._by_name.values() if advanced is None or p.advanced == advanced]
        made = [node for parameter in shown for node in self._controls(parameter)]
        if advanced:  # the menu of a period has only the usual ones
            made += [self._other_period(p) for p in self._by_name.values() if p.kind == "period"]
        error = self._draft.error
        if error and error.parameter not in self._by_name and not advanced:
            made.append(nodes.note(str(error), "error"))
        return made

    def _controls(self, parameter: Parameter) -> list[Node]:
        label, help = parameter.label, parameter.help
        value = self.values[parameter.name]
        key = f"{self.name}.{parameter.name}"
        edit = partial(self._edit, parameter.name, 0)
        typed = self._draft.typed.get(parameter.name, {})
        error = self._error(parameter)
        if parameter.kind == "flag":
            controls = [nodes.flag(key, label, help, typed.get(0, value), edit)]
            if error:
                controls.append(nodes.note(error, "error"))
            return controls
        if parameter.kind == "choice":
            choices = choice_names(parameter.choices)
            return [nodes.select(key, label, help, typed.get(0, value), choices, edit, error=error)]
        if parameter.kind == "period":
            periods = {period: period for period in (*parameter.choices, value)}
            return [nodes.select(key, label, help, value, periods, edit, error=error)]
        if parameter.kind == "window":
            return self._window_controls(parameter, error)
        last = len(self._parts(parameter)) - 1
        entries = [self._entry(parameter, edge, "") for edge in range(last)]
        return [*entries, self._entry(parameter, last, error)]  # the error is shown once, under the last box

    def _other_period(self, parameter: Parameter) -> Node:
        text = self._draft.typed.get(parameter.name, {}).get(0, self.values[parameter.name])
        edit = partial(self._edit, parameter.name, 0)
        return nodes.entry(f"{self.name}.{parameter.name}.0", "Other period", parameter.help, text, edit)

    def _error(self, parameter: Parameter) -> str:
        if self._draft.error is None or self._draft.error.parameter != parameter.name:
            return ""
        error = str(self._draft.error)
        if "Nyquist" in error and parameter.kind != "number":
            dial = self._dial(parameter)
            if dial.as_period:
                shortest = f"{dial.spell(dial.nyquist, 4)} {dial.period_unit}"
                error += f" As a {dial.period_word.lower()}, it must be over {shortest}."
        return error

    def _entry(self, parameter: Parameter, edge: int, error: str) -> Node:
        """The box for one edge of a parameter. It shows what was typed there, or else the value."""
        parts = self._parts(parameter)
        part = parts[edge]
        named_edge = edge if len(parts) > 1 else None
        typed = self._draft.typed.get(parameter.name, {}).get(edge)
        text = typed.text if isinstance(typed, _Settled) else typed
        help = parameter.help
        spelled = self._spell(parameter, edge, part)
        more: dict[str, Any] = {"unit": self._unit(parameter, edge), "slider": self._slider(parameter, edge, part)}
        if parameter.name == "fs" and _is_frequency(parameter) and self._dial(parameter).as_period:
            more["caption"] = "A sample every"
        transition = self._transition(parameter, edge)
        if transition:
            dial = self._transition_dial(parameter, edge, transition)
            spelled = transition.spell(dial)
            more["caption"] = self._label("Transition", named_edge)
            help = f"Where the gain changes. Type its two ends, or one number for the {parameter.label.lower()}. {help}"
            if text is None or is_range(text):
                more["unit"] = dial.period_unit
        elif self._says_unit(parameter, edge, text):
            spelled = f"{spelled} {more['unit']}"
            more["unit"] = ""
        elif text is None and more["unit"] == "Hz" and _is_megahertz(parameter, part):
            spelled = spell_frequency(part, "s", 6)
            more["unit"] = ""
        if text and _ENDS_IN_UNIT.search(text):
            more["unit"] = ""
        if parameter.optional:
            may_be_absent = parameter.kind in _PER_EDGE and not parameter.advanced
            more["placeholder"] = "none" if may_be_absent else "automatic"
        more |= self.looks.get(parameter.name, {})
        long_list = parameter.kind in ("numbers", "frequencies") and len(part or ()) > _MOST_ON_A_LINE
        return nodes.entry(
            f"{self.name}.{parameter.name}.{edge}",
            self._label(parameter.label, named_edge),
            help,
            spelled if text is None else text,
            partial(self._enter, parameter, edge),
            error=error,
            multiline=parameter.kind in ("rows", "roots", "spans") or long_list,
            live=parameter.kind not in ("position", "spans"),  # half a date is another date
            **more,
        )

    def _says_unit(self, parameter: Parameter, edge: int, typed: str | None) -> bool:
        """Whether the box holds the unit too, as in "8 months". A bare number typed there is in the data's own unit."""
        if typed is not None or not _is_frequency(parameter):
            return False
        dial = self._dial(parameter, edge)
        return dial.as_period and dial.unit != "s" and dial.spoken not in (None, dial.unit)

    def _window_controls(self, parameter: Parameter, error: str) -> list[Node]:
        key = f"{self.name}.{parameter.name}"
        name, shape = self._window(parameter)
        edit = partial(self._edit, parameter.name)
        made = [
            nodes.select(
                key, parameter.label, parameter.help, name, choice_names(WINDOWS), partial(edit, 0), error=error
            )
        ]
        if shape is not None:
            help = "The window's shape: higher tapers more, for less ripple and a wider transition."
            made.append(nodes.entry(f"{key}.{name}", _SHAPE_LABELS[name], help, shape, partial(edit, name), live=True))
        return made

    def _window(self, parameter: Parameter) -> tuple[str, str | None]:
        """The window's name, and its shape as text if it has one."""
        value = self.values[parameter.name]
        typed = self._draft.typed.get(parameter.name, {})
        current, *current_shape = [value] if isinstance(value, str) else value
        name = typed.get(0, current)
        shape = WINDOWS[name]
        if shape is None:
            return name, None
        if current_shape and name == current:
            shape = float(current_shape[0])
        return name, typed.get(name, spell(shape))

    def _enter(self, parameter: Parameter, edge: int, value: str | float) -> None:
        """Take what was typed, or the number at which a slider stands."""
        dial = self._dial(parameter, edge)
        transition = self._transition(parameter, edge)
        if transition:
            dial = self._transition_dial(parameter, edge, transition)
        elif self._says_unit(parameter, edge, None):
            dial = dataclasses.replace(dial, spoken=None)
        self._draft.units[parameter.name, edge] = dial.spoken
        self._respell_transitions()
        entered: str | _Settled
        if not isinstance(value, str):
            entered = self._slid(parameter, value)
        elif transition and is_range(value):
            entered = self._typed_range(transition, edge, value, dial)
        else:
            entered = value
        self._edit(parameter.name, edge, entered)

    def _slid(self, parameter: Parameter, number: float) -> _Settled:
        dial = self._dial(parameter)
        if not dial.as_period:
            return _Settled(number)
        dial = dial.suited_to(1 / number)
        return _Settled(dial.read(dial.spell(1 / number, _SLID_DIGITS)))

    def _typed_range(self, old: Transition, edge: int, text: str, dial: Dial) -> str | _Settled:
        """A transition's two ends give its cutoff too."""
        try:
            new = old.read(text, dial)
        except FilterError:
            return text  # it is refused when it is read
        self._draft.typed.setdefault(old.line, {})[edge] = _Settled(new.centre)
        return _Settled(new.width, text)

    def _respell_transitions(self) -> None:
        """The ends that were typed for a transition no longer hold once its cutoff moves."""
        for typed in self._draft.typed.values():
            for edge, entered in typed.items():
                if isinstance(entered, _Settled):
                    typed[edge] = _Settled(entered.value)

    def _edit(self, name: str, part: int | str, value: Any) -> None:
        draft = self.state.drafts.setdefault(self.name, self._draft)
        self._draft = draft
        draft.typed.setdefault(name, {})[part] = value
        try:
            self.apply({typed: self._read(self._by_name[typed]) for typed in draft.typed if typed in self._by_name})
            draft.error = None
        except FilterError as error:
            draft.error = FilterError(str(error), parameter=error.parameter)
        self.state.drafts[self.name] = draft

    def _read(self, parameter: Parameter) -> Any:
        typed = self._draft.typed[parameter.name]
        try:
            if parameter.kind in ("flag", "choice", "period"):
                return typed[0]
            if parameter.kind == "window":
                name, shape = self._window(parameter)
                return name if shape is None else (name, read_number(shape))
            parts = self._parts(parameter)
            for edge in typed.keys() & range(len(parts)):
                parts[edge] = self._parse(parameter, edge, typed[edge])
            if None in parts and any(part is not None for part in parts):
                raise FilterError("Fill in both edges, or empty both.")
        except FilterError as error:
            error.parameter = parameter.name
            raise
        if len(parts) == 1 or parts[0] is None:
            return parts[0]
        return tuple(parts)

    def _parse(self, parameter: Parameter, edge: int, text: str | _Settled) -> Any:
        kind = parameter.kind
        if isinstance(text, _Settled):
            return [text.value] if kind == "frequencies" else text.value
        if parameter.optional and not text.strip():
            return None
        transition = self._transition(parameter, edge)
        if transition and is_range(text):
            return transition.read(text, self._transition_dial(parameter, edge, transition)).width
        if _is_frequency(parameter):
            return self._dial(parameter, edge).read(text)
        if kind == "frequencies":
            return [self._dial(parameter, edge).read(item) for item in split_frequencies(text)]
        if kind == "text":
            return text.strip()
        if kind == "position":
            return read_position(text, self.state.series_design.unit)
        if kind == "spans":
            return read_spans(text, self.state.series_design.unit)
        if kind == "numbers":
            return [read_quantity(item, parameter.unit.strip()) for item in split_list(text)]
        if kind == "rows":
            rows = (split_list(line.strip(" ,;")) for line in text.splitlines())
            return [[read_number(item) for item in row] for row in rows if row]
        if kind == "roots":
            return read_roots(text)
        if parameter.unit == "samples" and self.name != "signal" and not self.state.is_grid:
            design = self.state.series_design
            number = read_samples(text, design.fs, design.unit, odd=self.odd_lengths)
        else:
            number = read_quantity(text, self._unit(parameter, edge))
        if kind == "integer" and number.is_integer():
            return int(number)
        return number

    def _spell(self, parameter: Parameter, edge: int, value: Any) -> str:
        if value is None:
            return ""
        if _is_frequency(parameter):
            dial = self._dial(parameter, edge)
            digits = 4 if dial.as_period else 6
            return dial.spell(value, digits)
        if parameter.kind == "frequencies":
            dial = self._dial(parameter, edge)
            digits = 5 if dial.as_period else 9
            return ", ".join(dial.spell(each, digits) for each in value)
        if parameter.kind == "rows":
            return "\n".join(map(spell_all, value))
        if parameter.kind == "spans":
            return "\n".join(" to ".join(map(spell_position, span)) for span in value)
        if isinstance(value, str):
            return spell_position(value) if parameter.kind == "position" else value
        if isinstance(value, tuple):
            return spell_all(value)
        digits = 6 if parameter.kind in (*_SINGLE_FREQUENCY, "duration") else 12
        return spell(value, digits)

    def _parts(self, parameter: Parameter) -> list[Any]:
        """The value, or its value at each edge of a band."""
        value = self.values[parameter.name]
        if parameter.kind in _PER_EDGE and self.values.get("band") in ("bandpass", "bandstop"):
            return list(as_tuple(value, 2) or (None, None))
        return [value]

    def _dial(self, parameter: Parameter, edge: int = 0) -> Dial:
        axis = {"_x": 0, "_y": 1}.get(parameter.name[-2:])
        dial = Dial.of(self.state, axis)
        values = as_tuple(self._parts(parameter)[edge])
        # A width has no period, and neither has a list that starts at zero frequency.
        has_period = parameter.kind in ("frequency", "frequencies", "cutoff") and 0 not in values
        if not (dial.as_period and self.periods and has_period):
            return dataclasses.replace(dial, as_period=False)
        return self._with_unit(dial, parameter, edge, values[0] if values else None)

    def _with_unit(self, dial: Dial, parameter: Parameter, edge: int, frequency: float | None) -> Dial:
        """The dial in a unit that suits ``frequency``. While the box holds typed text, its unit does not change."""
        typed = self._draft.typed.get(parameter.name, {}).get(edge)
        if isinstance(typed, str) or (typed and typed.text):
            return dataclasses.replace(dial, spoken=self._draft.units.get((parameter.name, edge)))
        return dial.suited_to(frequency)

    def _transition(self, parameter: Parameter, edge: int) -> Transition | None:
        """The transition whose width this parameter is, if frequencies are being typed as periods."""
        if self.periods and self.state.display.as_period and _is_frequency(parameter):
            return Transition.of(self.values, parameter.name, edge)
        return None

    def _transition_dial(self, parameter: Parameter, edge: int, transition: Transition) -> Dial:
        dial = dataclasses.replace(self._dial(parameter), as_period=True)
        return self._with_unit(dial, parameter, edge, transition.centre)

    def _label(self, label: str, edge: int | None) -> str:
        if edge is None:
            return label
        edges = ("longer", "shorter") if self.state.display.as_period else ("lower", "upper")
        return f"{label}, {edges[edge]}"

    def _unit(self, parameter: Parameter, edge: int) -> str:
        if parameter.kind in ("duration", "position"):
            return "" if isinstance(self.values[parameter.name], str) else self.state.series_design.unit or ""
        if parameter.unit or parameter.kind not in (*_SINGLE_FREQUENCY, "frequencies"):
            return parameter.unit.strip()
        return self._dial(parameter, edge).typed_unit

    def _slider(self, parameter: Parameter, edge: int, value: Any) -> dict[str, Any] | None:
        if parameter.kind == "frequencies" and len(value) == 1:
            return self._frequency_slider(parameter, edge, value[0])
        if value is None or parameter.advanced or self.name == "signal":
            return None
        if _is_frequency(parameter):
            return self._frequency_slider(parameter, edge, value)
        if parameter.kind == "duration":
            dial = Dial.of(self.state)
            return {"low": 0.5 / dial.nyquist, "high": _SLID_RECORD / dial.lowest, "log": True, "value": value}
        low, high = parameter.minimum, parameter.maximum
        if low is None or high is None or isinstance(value, tuple):
            return None
        if parameter.name == "threshold":
            low, high = _SLID_THRESHOLDS
        if parameter.kind == "integer" and high <= _FEW_STEPS:
            return {"low": low, "high": high, "whole": "any", "value": value}
        if parameter.kind == "integer":
            whole = "odd" if parameter.name == "numtaps" or self.odd_lengths else "any"
            return {"low": max(low, 1), "high": min(high, _LONGEST_SLID), "log": True, "whole": whole, "value": value}
        return {"low": low, "high": high, "log": low > 0 and high > _WIDE_RANGE * low, "value": value}

    def _frequency_slider(self, parameter: Parameter, edge: int, value: float) -> dict[str, Any]:
        """A slider is "bare" if its box shows something else, such as a period. Its number is then spelled here."""
        dial = self._dial(parameter, edge)
        in_megahertz = dial.unit == "s" and dial.nyquist >= MEGAHERTZ
        bare = dial.as_period or in_megahertz or self._transition(parameter, edge) is not None
        return dial.slider(value) | {"bare": bare}


def _is_frequency(parameter: Parameter) -> bool:
    return parameter.kind in _SINGLE_FREQUENCY and not parameter.unit


def _is_megahertz(parameter: Parameter, hertz: float | None) -> bool:
    return _is_frequency(parameter) and hertz is not None and hertz >= MEGAHERTZ


def settings_of(target: Any) -> dict[str, Any]:
    return {field.name: getattr(target, field.name) for field in dataclasses.fields(target)}
