"""The cards above the plots, the menu of recipes, and what is pointed out on the signal."""

from functools import partial

from ..._units import counted
from .._chain import channels_for_filter
from ..state._advice import CARDS, Advice, Mark, Offer, has_advice, is_quick
from ..state._state import State
from ..state._suggestions import as_offered, shown_advice, shown_chain, take_proposal, take_up, toggle
from . import _nodes as nodes
from ._nodes import Node

_MOST_MARKS = 500


def suggestions_form(state: State) -> list[Node]:
    """The first card cleans every channel. Each other adds its stage for the channel on show, or takes it out again."""
    if state.is_grid or not state.work.suggestions:
        return []
    if _waits(state):
        return [nodes.group("suggestions", "cards", [nodes.note("Looking at the data…", "muted")])]
    advice = shown_advice(state)
    choices = [offer for offer in advice.choices if as_offered(state, offer.stages)]
    cards = [_cleaning_card(state, advice)]
    cards += [_card(state, advice, index, offer) for index, offer in enumerate(choices[: CARDS - 1], 1)]
    more = choices[CARDS - 1 :]
    form = [nodes.group("suggestions", "cards", [*cards, *_menu(state, advice, more)])]
    in_use = [offer for offer in more if _is_on(state, offer)] + _recipe_in_use(state, advice)
    return form + [nodes.note(offer.reason, "muted") for offer in in_use[:1]]


def finding_marks(state: State) -> list[Mark]:
    """The places of what was found in the channel on show, and is still there."""
    if state.is_grid or not state.work.suggestions or not has_advice(state.source.series, state.display.channel):
        return []
    advice, chain = shown_advice(state), set(shown_chain(state))
    left = [offer for offer in (*advice.choices, advice.cleaning) if offer.marks and chain.isdisjoint(offer.stages)]
    marks = [mark for offer in left if not _is_on(state, offer) for mark in offer.marks]
    return marks[:_MOST_MARKS]


def _waits(state: State) -> bool:
    """Whether the cards are put off until the plots are drawn, as they are at the start and on a long record."""
    series, channel = state.source.series, state.display.channel
    if has_advice(series, channel):
        return False
    return state.results.waits("suggestions", channel, slow=not (state.source.is_own and is_quick(series)))


def _is_on(state: State, offer: Offer) -> bool:
    stages = as_offered(state, offer.stages)
    return bool(stages) and set(stages) <= set(shown_chain(state))


def _cleaning_card(state: State, advice: Advice) -> Node:
    offer, channel = advice.cleaning, state.display.channel
    stages = as_offered(state, offer.stages)
    reason = offer.reason
    if len(stages) < len(offer.stages):
        reason += " Not all of that can be removed in real time."
    if others := len(advice.opening.cleanings.keys() - {channel}):
        reason += f" It cleans {counted(others, 'other channel')}{' too' if stages else ''}."
    picture = advice.picture(state.source.series, channel, offer, stages)
    chosen = _is_on(state, offer) if stages else not shown_chain(state)
    return nodes.card(
        "suggestion.0", offer.title, reason, partial(take_proposal, state), chosen=chosen, picture=picture
    )


def _card(state: State, advice: Advice, index: int, offer: Offer) -> Node:
    picture = advice.picture(state.source.series, state.display.channel, offer, as_offered(state, offer.stages))
    action = partial(_toggle, state, offer)
    return nodes.card(
        f"suggestion.{index}", offer.title, offer.reason, action, chosen=_is_on(state, offer), picture=picture
    )


def _toggle(state: State, offer: Offer) -> None:
    """What has a place, or was fitted to one channel of a few, is for that channel alone."""
    alone = (state.display.channel,) if len(state.source.series.channels) > 1 else None
    channels = channels_for_filter(state) if state.is_stacked and not offer.marks else alone
    toggle(state, as_offered(state, offer.stages), channels, mends_places=bool(offer.marks))


def _recipe_in_use(state: State, advice: Advice) -> list[Offer]:
    active = tuple(stage for stage in state.design.stages if not stage.muted)
    return [offer for offer in advice.opening.recipes if offer.stages == active]


def _menu(state: State, advice: Advice, more: list[Offer]) -> list[Node]:
    """Recipes of other fields are listed only under "More…", if any suit the data."""
    recipes, suited = advice.opening.recipes, advice.opening.suited
    if not more and not recipes:
        return []
    options: dict[str, str | tuple[str, str]] = {"": "Choose…"}
    options |= {offer.title: (offer.title, "Also suggested") for offer in more}
    options |= {offer.title: (offer.title, "For data like these") for offer in recipes[:suited]}
    first = list(options)
    options |= {offer.title: (offer.title, "Standard in other fields") for offer in recipes[suited:]}
    in_use = next((offer.title for offer in _recipe_in_use(state, advice)), "")

    def choose(title: str) -> None:
        for offer in more:
            if offer.title == title:
                return _toggle(state, offer)
        for offer in recipes:
            if offer.title == title:
                take_up(state, offer.stages)
        return None

    help = "More suggestions, and the fields' standard chains that fit this rate and length. Each can then be edited."
    return [nodes.select("recipe", "Recipe", help, in_use, options, choose, first=first)]
