"""Whether a written date has its day, its month or its year first."""

from dataclasses import replace

import numpy as np

from ..._calendar import CENTURY, DAY, LONGEST_MONTH
from ..._errors import ReadError
from .._guess import ChoiceNeeded, Guess, quoted
from ._stamps import Calendar, Stamps

_ORDERS: dict[bool | str, str] = {True: "Day first", False: "Month first", "year": "Year first"}
_FAR_BETTER = 10  # times fewer faults
_STEPS_SEEN = 5000  # enough for their median
_ODD_STEP = 0.12  # of the usual one; months differ by a tenth
_FEW_FAULTS = 2  # so many odd steps are no reason to doubt the usual order


def check_order(day_first: object) -> None:
    if day_first not in (None, *_ORDERS):
        raise ReadError(f'The date order is {quoted(str(day_first))}. Give yes, no or "year".', parameter="day_first")


def settle_order(calendar: Calendar, day_first: bool | str | None) -> tuple[Stamps, Guess | None]:
    """The stamps, and the order to read them in if their form leaves that open."""
    stamps = calendar.stamps
    example = " ".join(column.sample[len(column.sample) // 2] for column in calendar.columns)
    if stamps.open_order.any():
        return stamps, _date_order(stamps, example, day_first)
    names_the_month = any(form.month and "day" in form.spans for form in calendar.forms)
    if names_the_month and stamps.year.max() <= LONGEST_MONTH:
        swapped = replace(stamps, open_order=~stamps.open_order)
        if day_first == "year" or (day_first is None and _year_leads(swapped)):
            return swapped, _date_order(swapped, example, "year")
    return stamps, None


def _year_leads(stamps: Stamps) -> bool:
    """Whether "21MAR14" starts with the year. It seldom does, so that reading must be far more regular."""
    as_day = sum(_faults_and_span(stamps, True)[0])
    as_year = sum(_faults_and_span(stamps, "year")[0])
    return as_day > _FEW_FAULTS and _FAR_BETTER * as_year <= as_day


def _date_order(stamps: Stamps, example: str, day_first: bool | str | None) -> Guess:
    """Day or month first: whichever gives possible dates, and then the more regular ones."""
    orders = [order for order in _ORDERS if order != "year" or stamps.year.max() < CENTURY]
    choices = tuple((_ORDERS[order], order) for order in orders)
    if day_first is None:
        faults, spans = {}, {}
        for order in orders:
            faults[order], spans[order] = _faults_and_span(stamps, order)
        best = [order for order in orders if faults[order] == min(faults.values())]
        if "-" not in example and len(best) > 1:
            best = [order for order in best if order != "year"]
        # The order hardly matters if the rows are the same time apart either way.
        if len({spans[order] for order in best}) > 1:
            text = f"Dates such as {quoted(example)} could have the day or the month first. Choose which."
            raise ChoiceNeeded(Guess("day_first", "Date order", None, text, choices))
        day_first = best[0]
    text = f"Dates such as {quoted(example)} are read with the {_ORDERS[day_first].lower()}."
    return Guess("day_first", "Date order", day_first, text, choices)


def _faults_and_span(stamps: Stamps, order: bool | str) -> tuple[tuple[int, int], float]:
    """The numbers of impossible dates and of steps unlike the usual one; and the time spanned."""
    seconds = stamps.days(order) * DAY + stamps.seconds
    possible = seconds[np.isfinite(seconds)]
    impossible = seconds.size - possible.size
    if possible.size < 2:
        return (impossible, 0), 0.0
    steps = np.diff(possible)
    usual = np.median(steps[:: 1 + steps.size // _STEPS_SEEN])
    odd = np.abs(steps - usual) > max(_ODD_STEP * abs(usual), DAY / 2)
    return (impossible, int(odd.sum())), float(np.ptp(possible))
