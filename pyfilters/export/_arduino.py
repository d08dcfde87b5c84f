"""A real-time design as an Arduino sketch, in the design's own arithmetic."""

import dataclasses
import math
from string import Template

from .._errors import DesignError
from .._units import conversion, format_number
from .._warnings import warn
from ..design import Design, sample_bits
from ._c import Cost, cost_of, live_form, live_notes, rounding_notes, scale_notes, source_of
from ._text import comment, description

_UNO_MEMORY = 2048  # bytes; its compiler keeps constant tables there too
_KEPT_FREE = 400  # bytes: about half for Serial and the clock, and half for the stack
_MOST_LINES_A_SECOND = 200  # of about 25 characters, which takes half of what the serial port carries
_CLOCKS = (("micros", 1e6), ("millis", 1e3))  # and their ticks in a second
_LONGEST_WAIT = 2**31  # ticks; a clock wraps round at twice this

_MAIN = Template("""
#define PERIOD ${period}UL  // from one sample to the next, in ticks of $clock()
#define PRINT_EVERY $every  // samples, so that the serial port keeps up

static filter_state filter;
static unsigned long due;
static unsigned int unprinted;

// Put your own sensor here. It must give what the recording held, in the same unit.
static float read_sensor()
{
    return analogRead(A0);
}

void setup()
{
    Serial.begin(115200);
    pinMode(LED_BUILTIN, OUTPUT);
    filter_reset(&filter);
    due = $clock();
}

void loop()
{
    const long late = (long)($clock() - due);
    if (late < 0) return;
    due += PERIOD;
    digitalWrite(LED_BUILTIN, late > (long)PERIOD ? HIGH : LOW);  // lit while the board is too slow for this rate

    const float raw = read_sensor();
    const float filtered = $call;

    if (++unprinted < PRINT_EVERY) return;
    unprinted = 0;
    Serial.print(raw, 4);
    Serial.print(',');
    Serial.println(filtered, 4);
}
""")


def arduino_sketch(given: Design) -> str:
    """One file that samples by the clock, filters, and prints both values for the Serial Plotter."""
    design = live_form(given)
    bits = sample_bits(design)
    source, precision_note = source_of(design, bits)
    doubts = []
    if bits is None and source.real == "double":
        source = dataclasses.replace(source, real="float")
        doubts.append(
            "This filter needs 64-bit floating point, which an Uno lacks, so the sketch's 32 bits distort it. Use Q31, "
            "or on a 32-bit board define FILTER_REAL as double."
        )
        precision_note = ""
    doubts += filter(None, [uno_doubt(cost_of(source))])
    for doubt in doubts:
        warn(doubt)
    rate = _samples_a_second(design)
    clock, period = _clock_for(rate)
    assumed = "" if design.unit else " The data's axis names no unit, so it is taken to be in seconds."
    notes = [
        *description(design),
        *(f"WARNING. {doubt}" for doubt in doubts),
        f"The sketch reads A0 {format_number(rate)} times a second, and prints each value and its result for the "
        f"Serial Plotter, at 115200 baud.{assumed}",
        *live_notes(given, "filter_step()", bits=bits),
        f"Cost: {cost_of(source)}.",
        *rounding_notes(design),
        precision_note,
        *scale_notes(design, source, "filter"),
    ]
    call = "filter_to_value(filter_step(&filter, filter_from_value(raw)))" if bits else "filter_step(&filter, raw)"
    main = _MAIN.substitute(clock=clock, period=period, every=math.ceil(rate / _MOST_LINES_A_SECOND), call=call)
    return comment("//", filter(None, notes)) + "\n" + source.text("filter") + main


def uno_doubt(cost: Cost) -> str:
    """A warning if the state and the coefficients do not fit an Arduino Uno; else nothing."""
    needed, room = cost.state_bytes + cost.table_bytes, _UNO_MEMORY - _KEPT_FREE
    if needed <= room:
        return ""
    return (
        f"This chain needs {needed:,} bytes of memory, and an Arduino Uno has about {room:,} free. Use recursive "
        "filters, or shorter windows."
    )


def _samples_a_second(design: Design) -> float:
    seconds = conversion(design.unit, "s")
    if seconds is None:
        raise DesignError(
            f"A sketch takes samples by the clock, and this design's axis is in {design.unit}. Export C, and call its "
            "step for each sample.",
            parameter="format",
        )
    return design.fs / seconds


def _clock_for(rate: float) -> tuple[str, int]:
    """The finest clock that can count out one period, and the period in its ticks."""
    for clock, ticks in _CLOCKS:
        if 1 <= ticks / rate < _LONGEST_WAIT:
            return clock, round(ticks / rate)
    raise DesignError(
        f"An Arduino's clock cannot pace {format_number(rate)} samples a second. Export C, and call its step for each "
        "sample.",
        parameter="format",
    )
