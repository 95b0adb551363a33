"""How a system is put together: a tree of gates whose leaves are the names of components."""

from dataclasses import dataclass
from typing import TypeAlias

from reliverdict.core.errors import InputError


@dataclass(frozen=True, slots=True)
class Gate:
    """Works while at least `k` of its parts work."""

    k: int
    parts: tuple["Structure", ...]

    def __post_init__(self) -> None:
        check_k(self.k, len(self.parts))


Structure: TypeAlias = Gate | str
"""A name that appears twice is one component, which works or fails in both places at once."""


def series(*parts: Structure) -> Gate:
    return Gate(len(parts), parts)


def parallel(*parts: Structure) -> Gate:
    return Gate(1, parts)


def k_of_n(k: int, *parts: Structure) -> Gate:
    return Gate(k, parts)


def check_k(k: int, part_count: int) -> None:
    if not 1 <= k <= part_count:
        raise InputError(
            f"k ({k}) must be between 1 and the number of parts ({part_count}); it is how many "
            "of them must work",
            at=("k",),
        )
