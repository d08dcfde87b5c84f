"""Looks at a record for faults, and suggests designs for it; and the fields' standard recipes."""

from ._cleaning import nothing_found, title_for
from ._examination import Examination, examine
from ._finding import Finding
from ._purposes import own_stage, purposes
from ._recipes import RECIPES, Recipe, recipes
from ._starts import starting_stage
from ._suggest import suggest
from ._suggestion import Suggestion
from ._survey import Survey

__all__ = [
    "RECIPES",
    "Examination",
    "Finding",
    "Recipe",
    "Suggestion",
    "Survey",
    "examine",
    "nothing_found",
    "own_stage",
    "purposes",
    "recipes",
    "starting_stage",
    "suggest",
    "title_for",
]
