"""Where the year, month, day and clock stand in a written time stamp.

The work is done on a stamp's *shape*, its text with every digit turned into 0. A column has few shapes.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import AnyStr

Span = tuple[int, int]

TO_SHAPE = bytes.maketrans(b"123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ", b"000000000abcdefghijklmnopqrstuvwxyz")

# English, German, French, Spanish, Italian, Portuguese and Dutch. Any start of three or more letters counts.
_MONTHS = (
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février fevrier febrero febbraio fevereiro februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
)
_INITIALS = "djfmamjjasondj"  # of the months, from one December to the January after next
_FILLER = r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|t|z|st|nd|rd|th|de|of|at|m|utc|gmt|年|月|日"
ZONES = {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "akst": -9}
ZONES |= {"akdt": -8, "bst": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2, "eet": 2, "eest": 3, "utc": 0, "gmt": 0}
_HALF_WORDS = {"上午": "a", "下午": "p", "午前": "a", "午後": "p", "오전": "a", "오후": "p"}
_AFTER_CLOCK = (
    rb"(?:(?:\s|\xe2\x80\xaf)*(?P<half>[apfe])\.? ?m\b\.?)?\s*(?P<zone>z|[a-z]{2,3}t|utc|mes?z)?"
    rb"(?:\s*(?P<sign>[-+])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?(?![-/.0]))?"
)
_OFFSET_AND_PLACE = rb"(.*(?:[-+]00:?00|z)) ?\[[a-z/_-]+\]"  # Java's "+01:00[Europe/Paris]": the offset says it all
_CLOCKS = (
    # 8:00, 8h00, 08:00:05.25; hours may pass 99 in an elapsed time.
    rb"(?:(?<=0000):)?(?P<hour>(?<!0)00?|^0{3,6}(?=:00(?:[.,:]0+)?$))[:h](?P<minute>00?)(?::(?P<second>00?))?"
    rb"(?:[.,:](?P<fraction>0+))?(?!0)",
    # After a date only: 08.00.05 or 08-00; then 080005; then a bare hour.
    rb"(?<=0[ t_])(?P<hour>00?)[-.](?P<minute>00)(?:[-.](?P<second>00)(?:[.,](?P<fraction>0+))?)?(?![-.0])",
    rb"(?<=0{8})[ t_:-](?P<hour>00)(?P<minute>00)(?P<second>00)?(?:[.,](?P<fraction>0+))?(?!0)",
    rb"(?<=00[ t])(?P<hour>00?)(?=$|z| ?[ap]m)",
)
LONGEST_VALUE = 64  # letters; a longer cell is text, which spares trying the patterns on it
_SHORTEST_MONTH = 3  # letters; "Ma" could be March or May


@dataclass(frozen=True)
class StampForm:
    """The span of each number in a stamp.

    Dates have "year" with "month", "quarter", "week" or "day_of_year", and maybe "day"; or "first", "middle" and
    "last" where the order is open. Clocks have "hour", "minute", "second", "fraction" and "days", and "zone_hour",
    "zone_minute".
    """

    spans: dict[str, Span] = field(default_factory=dict)
    month: int = 0  # if it is given by name
    half: str = ""  # "a" or "p" on a 12-hour clock
    zone_sign: int = 0
    zone_hours: int | None = None  # if the zone is given by name

    @property
    def has_date(self) -> bool:
        return "year" in self.spans or "first" in self.spans

    @property
    def has_clock(self) -> bool:
        return "hour" in self.spans


@lru_cache(maxsize=1024)
def month_number(word: str) -> int:
    """1 to 12 for the name of a month, else 0."""
    word = word.lower().rstrip(".")
    matches = [month for month, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    return matches[0] if len(word) >= _SHORTEST_MONTH and word.isalpha() and len(matches) == 1 else 0


def season_month(name: str) -> int:
    """The month that a running season is counted under: the middle one of "DJF", the second of "DECJAN"; else 0."""
    if len(name) == len("DJF"):
        return _INITIALS.find(name.lower()) + 1
    pair = re.fullmatch(r"(?i)([a-z]{3})[-/_ ]?([a-z]{3})", name)
    if pair:
        first, second = map(month_number, pair.groups())
        return second if first and second == first % 12 + 1 else 0
    return 0


def form_of(text: str) -> StampForm | None:
    """The form of one stamp; None if the text is no date or clock time."""
    return stamp_form(text.encode().translate(TO_SHAPE)) if len(text) <= LONGEST_VALUE else None


@lru_cache(maxsize=4096)
def stamp_form(shape: bytes) -> StampForm | None:
    """The form of all stamps of this shape; None if they are no date or clock time."""
    if interval := re.fullmatch(rb"(.{10,})(?:/| - )\1(?: \(\w+\))?", shape):
        return stamp_form(interval[1])
    if placed := re.fullmatch(_OFFSET_AND_PLACE, shape):
        return stamp_form(placed[1])
    for word, half in _HALF_WORDS.items():
        if word.encode() in shape:
            form = stamp_form(shape.replace(word.encode(), b" " * len(word.encode())))
            return replace(form, half=half) if form and form.has_clock else None
    for index, pattern in enumerate(_CLOCKS):
        if clock := re.search(pattern + _AFTER_CLOCK, shape):
            rest = shape[: clock.start()] + b" " * len(clock[0]) + shape[clock.end() :]
            date = _date_form(rest)
            if date is not None and (date.has_date or index == 0):
                return _with_clock(date, clock)
    date = _date_form(shape)
    return date if date is not None and date.has_date else None


def _with_clock(date: StampForm, clock: re.Match[bytes]) -> StampForm:
    parts = {name: text for name, text in clock.groupdict().items() if text}
    spans = {name: clock.span(name) for name, text in parts.items() if text.startswith(b"0")}
    sign = {b"+": 1, b"-": -1}.get(parts.get("sign", b""), 0)
    zone = ZONES.get(parts.get("zone", b"").decode())
    half = parts.get("half", b"").decode().replace("f", "a").replace("e", "p")  # Swedish has fm and em
    return StampForm(date.spans | spans, date.month, half, sign, zone)


def _date_form(shape: bytes) -> StampForm | None:
    """The date in a shape whose clock has been blanked; an empty form if nothing else is there."""
    if not shape.strip(b" []"):
        return StampForm()
    if days := re.fullmatch(rb"(0{1,5}) ?d(?:ays?)?,? *", shape):
        return StampForm({"days": days.span(1)})
    if quarter := re.fullmatch(rb"(?=.*\b(0000)(?:\b|q))(?:0000[- ]?)?q(0)(?:[- /]0000)?", shape):
        return StampForm({"year": quarter.span(1), "quarter": quarter.span(2)})
    if week := re.fullmatch(rb"(0000)[- ]?w(00?)", shape):
        return StampForm({"year": week.span(1), "week": week.span(2)})
    if re.search(rb"[^-/.,_ \[\]0a-z\x80-\xff]|^[-.,]", shape):
        return None
    words = [word.decode(errors="replace") for word in re.findall(rb"[a-z\x80-\xff]+", shape)]
    months = [month_number(word) for word in words if not re.fullmatch(_FILLER, word)]
    numbers = [match.span() for match in re.finditer(rb"0+", shape)]
    if len(months) > 1 or 0 in months:
        return None
    spans = _beside_month_name(numbers) if months else _numeric_date(shape.strip(b" []tz_,-"), numbers)
    return StampForm(spans, sum(months)) if spans else None


def _beside_month_name(numbers: list[Span]) -> dict[str, Span]:
    sizes = "".join(str(min(end - start, 9)) for start, end in numbers)  # each number's count of digits
    orders = {"[24]": ("year",), "[12][24]": ("day", "year"), "4[12]": ("year", "day")}
    return _named(numbers, sizes, orders)


def _numeric_date(shape: bytes, numbers: list[Span]) -> dict[str, Span]:
    if shape == b"0" * 8:
        start = numbers[0][0]
        return {"year": (start, start + 4), "month": (start + 4, start + 6), "day": (start + 6, start + 8)}
    orders = {  # the bytes are the Chinese signs for year, month and day
        rb"0000([-/._])00?\1(00?)\.?|0000\xe5\xb9\xb400?\xe6\x9c\x8800?\xe6\x97\xa5": ("year", "month", "day"),
        rb"00?([-/._]|\. )00?\1(00|0000)\.?": ("first", "middle", "last"),
        rb"0000[-/m]00?|0000\xe5\xb9\xb400?\xe6\x9c\x88": ("year", "month"),
        rb"00?[-/]0000": ("month", "year"),
        rb"0000[-/]000": ("year", "day_of_year"),
    }
    return _named(numbers, shape, orders)


def _named(numbers: list[Span], shape: AnyStr, orders: Mapping[AnyStr, tuple[str, ...]]) -> dict[str, Span]:
    """The numbers under the names of the first order whose pattern the shape has."""
    for form, names in orders.items():
        if re.fullmatch(form, shape):
            return dict(zip(names, numbers, strict=True))
    return {}
