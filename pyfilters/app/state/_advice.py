"""What is found and suggested for each channel. It is worked out once, and kept for as long as its data are.

It is plain data, so that the opening signal's can be made when the site is built, and needs no import to be shown.
"""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from ...data import Series
from ...stages import SeriesStage
from ._thumbnails import Picture, picture_of

if TYPE_CHECKING:
    from ...suggestions import Finding, Survey

CARDS = 3  # as many as fit in one row

_PURPOSES = ("smooth", "detrend", "band", "hum", "despike")
_QUICK = 200_000  # samples in all; more are looked at only once the plot is shown
_SAMPLES_PER_CHANNEL = 5000  # cost as much as setting up for one more channel does
_MOST_CHANNELS = 500  # of more, as in a seismic survey, only the one on show is looked at
_LIKELIEST_FIRST = ("jump", "spike", "baseline", "stuck", "excursion", "noise")

Stages = tuple[SeriesStage, ...]
Mark = tuple[float, float, str]


@dataclass(frozen=True)
class Offer:
    """A card or a recipe. Its stages name no channel, unless it is a recipe's."""

    title: str
    reason: str
    stages: Stages
    marks: tuple[Mark, ...] = ()  # the places that it would change


@dataclass(frozen=True)
class Opening:
    """What holds for the whole record."""

    stages: Stages  # the sure remedies of all channels
    channel: str  # that which has most to show
    cleanings: dict[str, Offer]  # of the channels that have a sure remedy
    recipes: list[Offer]
    suited: int  # how many of the recipes are of the data's own field


@dataclass(frozen=True)
class Advice:
    """What the data of one channel suggest."""

    opening: Opening
    cleaning: Offer  # the sure remedies, even if there are none
    choices: list[Offer]  # what could be real, and what only the user can know to be unwanted
    starts: dict[str, SeriesStage]  # the stage with which to start each purpose
    pictures: dict[Stages, Picture | None] = field(default_factory=dict)

    def picture(self, series: Series, channel: str, offer: Offer, stages: Stages) -> Picture | None:
        """That of an offer with these stages in place of its own. A choice is shown on the repaired channel."""
        if stages not in self.pictures:
            repairs = [stage for stage in self.cleaning.stages if stage.purposes[0] in ("repair", "despike")]
            earlier = [] if offer is self.cleaning else repairs
            self.pictures[stages] = picture_of(series, channel, earlier, stages, [mark[0] for mark in offer.marks])
        return self.pictures[stages]


_known: WeakKeyDictionary[Series, dict[str, Advice]] = WeakKeyDictionary()


def is_quick(series: Series) -> bool:
    """Whether looking at the record would not hold up its plot."""
    return len(series.channels) * (series.time.size + _SAMPLES_PER_CHANNEL) <= _QUICK


def known_opening(series: Series) -> Opening | None:
    return next((advice.opening for advice in _known.get(series, {}).values()), None)


def opening_for(series: Series) -> Opening:
    opening = known_opening(series)
    if opening is None:
        from ...suggestions import Survey  # the opening plots do not need it

        is_wide = len(series.channels) > _MOST_CHANNELS
        survey = Survey(series, [next(iter(series.channels))] if is_wide else None)
        opening = _opening(survey, applies=not is_wide)
        remember_advice(series, opening.channel, _advice(survey, opening.channel, opening))
    return opening


def advice_for(series: Series, channel: str) -> Advice:
    opening = opening_for(series)
    if not has_advice(series, channel):
        from ...suggestions import Survey

        remember_advice(series, channel, _advice(Survey(series, [channel]), channel, opening))
    return _known[series][channel]


def remember_advice(series: Series, channel: str, advice: Advice) -> None:
    """Take ``advice`` as known. The opening signal's is worked out when the site is built."""
    _known.setdefault(series, {})[channel] = advice


def has_advice(series: Series, channel: str) -> bool:
    """Whether ``advice_for`` will answer at once."""
    return channel in _known.get(series, {})


def _opening(survey: "Survey", *, applies: bool) -> Opening:
    from ...suggestions import RECIPES, recipes

    offers = [Offer(each.title, each.reason, tuple(each.design.stages)) for each in recipes(survey.series)]
    suited = {recipe.title for recipe in RECIPES if recipe.suits(survey.series)} & {offer.title for offer in offers}
    if not applies:
        return Opening((), survey.most_to_show, {}, offers, len(suited))
    cleanings = {name: _offer(sure) for name in survey.channels if (sure := survey.sure_in(name))}
    return Opening(tuple(survey.design.stages), survey.most_to_show, cleanings, offers, len(suited))


def _advice(survey: "Survey", name: str, opening: Opening) -> Advice:
    from ...suggestions import nothing_found, own_stage, purposes, starting_stage, title_for

    channel, found = survey.channels[name], survey.findings_in(name)
    # What this channel alone is sure of, and the whole record was not, is a choice too.
    applied = {stage.purposes[0] for stage in opening.cleanings[name].stages} if name in opening.cleanings else set()
    left = [each for each in found if not (each.sure and each.remedy and each.remedy.purposes[0] in applied)]
    kinds = dict.fromkeys([*(each.kind for each in left if each.sure), *_LIKELIEST_FIRST])
    choices = [_offer(alike) for kind in kinds if (alike := [each for each in left if each.kind == kind])]
    hopeless = [each for each in left if each.remedy is None]

    cleaning = opening.cleanings.get(name)
    if cleaning is None:
        doubts = "What was found may be real, so it was left." if choices else ""
        reason = " ".join(each.text for each in hopeless) or doubts or nothing_found(channel)
        cleaning = Offer(title_for([], left) if channel.can_be_judged else "Not examined", reason, ())
    else:
        reason = " ".join([cleaning.reason, *(each.text for each in hopeless)])
        cleaning = Offer(cleaning.title, reason, cleaning.stages, cleaning.marks)
    advice = Advice(opening, cleaning, choices, {})
    if channel.can_be_judged:
        advice.starts.update({key: stage for key in _PURPOSES if (stage := starting_stage(channel, key))})
        choices += [Offer(each.title, each.reason, (own_stage(each, channel),)) for each in purposes(channel)]
        if not cleaning.stages and all(each.kind != "noise" for each in found):
            reason = "No noise could be told from the signal, so smoothing takes some of the signal too."
            choices.insert(min(len(choices), CARDS - 2), Offer("Smooth it", reason, (advice.starts["smooth"],)))
    for offer in (cleaning, *choices[: CARDS - 1]):
        advice.picture(survey.series, name, offer, offer.stages)
    return advice


def _offer(findings: list["Finding"]) -> Offer:
    from ...suggestions import title_for

    stages = tuple(each.remedy for each in findings if each.remedy)
    marks = tuple((start, stop, each.text) for each in findings for start, stop in each.spans)
    jumps = [each for each in findings if each.kind == "jump"]
    reason = " ".join(each.text for each in findings)
    if len(jumps) > 1:
        reason = f"{len(jumps)} jumps in the level. They may be real, or the sensor may have moved."
    return Offer(title_for(findings, []), reason, stages, marks)
