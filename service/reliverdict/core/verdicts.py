"""The words in which every decision is given."""

from enum import StrEnum


class Verdict(StrEnum):
    """The answer to "is this reliable enough?". Doubt of any kind is `inconclusive`."""

    SAFE = "safe"
    UNSAFE = "unsafe"
    INCONCLUSIVE = "inconclusive"


class Guarantee(StrEnum):
    """How firmly the stated risk of a wrong `safe` holds.

    `exact`: at the one planned look. `anytime_valid`: however often anyone looks.
    `approximate`: in large samples, if the model is right. `heuristic`: it is not controlled.
    """

    EXACT = "exact"
    ANYTIME_VALID = "anytime_valid"
    APPROXIMATE = "approximate"
    HEURISTIC = "heuristic"


class FailsWhen(StrEnum):
    """The side of the threshold on which a response is a failure. Equality is no failure."""

    ABOVE = "above"
    BELOW = "below"
