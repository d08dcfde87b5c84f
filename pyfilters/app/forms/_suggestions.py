"""The cards above the plots, each of which applies a suggested design, and the menu of recipes."""

from functools import partial
from typing import TYPE_CHECKING

from ..state._advice import has_advice
from ..state._filtered import LONG_RECORD
from ..state._state import State
from ..state._suggestions import is_in_use, shown_advice, take_up
from . import _nodes as nodes
from ._nodes import Node

if TYPE_CHECKING:
    from ...suggestions import Suggestion

_CARDS = 3  # as many as fit in one row


def suggestions_form(state: State) -> list[Node]:
    if state.is_grid or not state.work.suggestions:
        return []
    if _waits(state):
        return [nodes.group("suggestions", "cards", [nodes.note("Looking at the data…", "muted")])]
    suggestions = shown_advice(state).suggestions
    cards = [_card(state, index, suggestion) for index, suggestion in enumerate(suggestions[:_CARDS])]
    if not cards:
        cards = [nodes.note("This channel is too short or too even for any suggestion.", "muted")]
    recipes = state.results.get("recipes", None, partial(_recipes, state))
    form = [nodes.group("suggestions", "cards", [*cards, *_menu(state, suggestions[_CARDS:], recipes)])]
    in_use = [offer for offer in (*suggestions[_CARDS:], *recipes) if is_in_use(state, offer.design.stages)]
    return form + [nodes.note(offer.reason, "muted") for offer in in_use[:1]]


def _waits(state: State) -> bool:
    """Whether the cards are put off until the plots are drawn, as they are at the start and on a long record."""
    series, channel = state.source.series, state.display.channel
    if has_advice(series, channel):
        return False
    slow = state.source.upload is None or series.time.size > LONG_RECORD
    return state.results.waits("suggestions", channel, slow=slow)


def _card(state: State, index: int, suggestion: "Suggestion") -> Node:
    stages = suggestion.design.stages
    apply = partial(take_up, state, stages)
    return nodes.card(
        f"suggestion.{index}", suggestion.title, suggestion.reason, apply, chosen=is_in_use(state, stages)
    )


def _recipes(state: State) -> list["Suggestion"]:
    from ...suggestions import recipes  # the opening plots do not need it

    return recipes(state.source.series)


def _menu(state: State, more: list["Suggestion"], recipes: list["Suggestion"]) -> list[Node]:
    offers = {offer.title: offer.design.stages for offer in (*more, *recipes)}
    if not offers:
        return []
    in_use = next((title for title, stages in offers.items() if is_in_use(state, stages)), "")
    options: dict[str, str | tuple[str, str]] = {"": "Choose…"}
    options |= {offer.title: (offer.title, "Also suggested") for offer in more}
    options |= {recipe.title: (recipe.title, "Standard in their fields") for recipe in recipes}

    def choose(title: str) -> None:
        if title:
            take_up(state, offers[title])

    help = "A field's standard chain that fits this rate and length. It can then be edited."
    return [nodes.select("recipe", "Recipe", help, in_use, options, choose)]
