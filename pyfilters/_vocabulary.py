"""What files call their times, counters, flags, coordinates and units. Each pattern has its one home here."""

import re

from ._units import unit_named

_TIME = r"time(?!t(?:er|r[eioy])|nt)"  # not as in "altimeter", "centimetre" or "sentiment"
_TICKS = r"(?:milli|micro)s(?:e[ck]|(?![a-z]))|(?-i:(?:illi|icro)s[A-Z])"  # not as in "microstrain" or "millisievert"
TIME_NAME = (
    rf"(?i){_TIME}(?!s\b| ?(step|constant))|zeit|temps\b|tiempo|tempo\b|tijd|^dat(e|um|a\b)|date$"
    rf"|stamp|elapsed|epoch|{_TICKS}"
    r"|^(t|ts|secs?|seconds?|minutes?|hours?|days?|years?|yr|months?|age|[mhb]?jd|utc|hhmm(ss)?)($|[ _(\[/])"
)

LABEL_NAME = r"(?i)chan|sensor|station|subject|trial|(^|[\W_])id$|^run$|^node$|^sub[ _]?frame$"
# Things that have a record each. Unlike a trial or a run, one does not carry on where another ends.
INDIVIDUAL_NAME = (
    r"(?i)^(station|stn|site|location|city|country|well|borehole|buoy|subject|subj|participant|patient|animal|individual"
    r"|track|trajectory|particle|sensor|device|logger|entity|ticker|symbol)[ _.]?(id|name|code|no|nr|num(ber)?)?\.?$"
)
RUN_NAME = r"(?i)(^|[\W_])id$|^(trial|run|node|channel|session|sweep|cast|profile|line)[ _]?(no|nr|num(ber)?)?$"
CHANGE_NAME = r"(?i)chang"  # a time such as "last changed" is that at which a value began to hold
_TEMPERATURE = r"T[ _(\[/]+(°|[dD]eg|[CFK]\b)"
CLOCK_NAME = rf"(?i){_TIME}|^t$|zeit|temps|tiempo"  # the names of time that suggest seconds, unlike an age or a date
DATE_NAME = r"(?i)dat[eu]|fecha|year|yy"
COUNTER_NAME = (
    r"(?i)^(#|n|i|id|no\.?|nr\.?|num(ber)?|obs|row|rec(ord)?|scan|frame ?#?|unnamed: 0|rownames|n?seq\w*)$"
    r"|index|^sample|counter$"
)
PACKET_NAME = r"(?i)^(packet|message|msg)[ _]?(num(ber)?|no\.?|id|#)$"  # skips those that carried other data
_DISTANCE_NAME = r"(?i)^(dist|depth|dept$|position|chainage|offset|x($|[ _(\[-]))"
# What a spectrum runs along. Its steps are often uneven, as a spectrometer's pixels are in wavelength.
SPECTRUM_AXIS_NAME = (
    r"(?i)^(wave ?(length|number)s?|wellenl\w+|(wave|wl|lambda|λ|freq(uency)?|m/z|2[ -]?(theta|θ))(?![a-z ]*[a-z])"
    r"|(raman|chemical) shift|(photon|binding|kinetic) energy|energy\W+k?ev|q\W+(1/|\w+\^?-1))"
)
FLAG_NAME = (
    r"(?i)(^|[\W_])(flags?|flg|qc|qf|qn|quality|status|markers?|code|id|eor)($|[\W_])|^#\w*(days|obs)|^n_?(days|obs)$"
)
CODE_NAME = r"(?i)(^|[\W_])(trig(ger)?s?|stim(ulus)?|event|label|class|condition|version|firmware|serial)($|[\W_\d])"
CONFIDENCE_NAME = r"(?i)(^|[\W_])(likelihood|confidence|conf|visibility)($|[\W_\d])"
# What is logged beside the measurements: their errors, their place, and the logger's own state.
SIDE_NAME = (
    r"(?i)(^|[\W_])(sigma|std(ev)?|sd|err(or)?|unc(ertainty)?|lat(itude)?|lon(gitude)?|batt(ery|v)?|p(anel)?_?temp)"
    r"($|[\W_])"
)
DIRECTION_NAME = (
    r"(?i)direction|direcci[oó]n|richtung|heading|bearing|azimuth|(wind|wave|wnd|curr?(ent)?)\W?_?dir"
    r"|(^|[\W_])(dir|wdir|[mp]?wd|dd(d|vec)?|drct|wdf\d|course|cog|hdg|yaw|compass)($|[\W_\d])"
)
PHASE_NAME = r"(?i)(^|[\W_])(phase|phi|angle|winkel|theta|roll|lon(gitude)?)($|[\W_\d])"
# What a record of its kind is mostly kept for: the closing price, the day's mean temperature, the wave height.
HEADLINE_NAME = r"(?i)(close|t_?(g|avg|mean|mk)|wvht|swh|hm0|hsig)"
UNIT = (
    r"(?i)[(\[].*[)\]]|[%°‰-].{0,3}|(deg|°)\w* ?[cfkt]?|[numµμkch]?(s|v|a|m|g|pa|hz|w|n|t|gal|bar)([/ ]\S+)?"
    r"|sec(ond)?s?|volts?|amp(ere)?s?|met(er|re)s?|min|hr?|yr|mo|dy|mn|pp[mb]|db\w?|counts|ts|rn|utc|h*:?mm:ss\S*|\w+/\w+"
)

# From the oldest long records to the end of climate projections.
FIRST_YEAR, LAST_YEAR = 1500, 2300

LONGITUDE = r"(?i)(^|[\W_])(lon|long|lng|longitude|longitud|länge)($|[\W_\d])"
LATITUDE = r"(?i)(^|[\W_])(lat|latitude|latitud|breite)($|[\W_\d])"
EASTING = r"(?i)(^|[\W_])(easting|rechtswert|utm_?[ex])($|[\W_\d])"
NORTHING = r"(?i)(^|[\W_])(northing|hochwert|utm_?[ny])($|[\W_\d])"


def unit_within(name: str) -> str | None:
    """The unit of time or distance among the words of a column's name, such as "time_ms" or "depthMetres"."""
    if re.search(r"(?i)h:mm|m:ss|yy", name):
        return None  # the pattern of a stamp
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name))
    # A lone "y" or "d" is a name, not a unit.
    words = [word for word in words if len(word) > 1 or (len(words) > 1 and word in "smhd")]
    return next(filter(None, map(unit_named, reversed(words))), None)


def in_words(name: str) -> str:
    """A name such as "sourceVersion" with spaces between its words."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)


def is_time_name(name: str) -> bool:
    return re.search(TIME_NAME, name) is not None and not re.match(_TEMPERATURE, name)


def is_counter_name(name: str) -> bool:
    return re.search(COUNTER_NAME, name) is not None


def is_distance_name(name: str) -> bool:
    return re.search(_DISTANCE_NAME, name) is not None


def is_year(low: float, high: float) -> bool:
    """Whether numbers from ``low`` to ``high`` could be years, going by their size alone."""
    return FIRST_YEAR <= low <= high <= LAST_YEAR


def axis_unit(text: str) -> str | None:
    """The unit that an axis may have: of time, of distance, or the reciprocal of a spectrum's, such as 1/cm."""
    reciprocal = re.fullmatch(r"1 ?/ ?(\w+)|([^\W\d]+) ?\^?(?:-1|⁻¹)", text.strip())
    if reciprocal is None:
        return unit_named(text)
    return text.strip().lower() if unit_named(reciprocal[1] or reciprocal[2]) else text.strip()


def unit_in_name(name: str) -> str:
    """The unit that ends a name, as in "Speed (m/s)" or "Speed [m/s]"."""
    name = name[-200:].replace("（", " (").replace("）", ")")  # full-width brackets
    if logged := re.search(r", ([^\s,]+) \([^()]*:[^()]*\)$", name):  # "Temp, °C (serial: 12)"
        return logged[1]
    match = re.search(r"(?:\s\(([^()]+)\)|\[([^\[\]]+)\])$", name)
    if match:
        return (match[1] or match[2]).strip()
    match = re.search(r"\(([^()]+)\)$", name)
    return match[1] if match and re.fullmatch(UNIT, match[1]) else ""
