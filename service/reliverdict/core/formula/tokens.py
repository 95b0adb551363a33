"""Cuts the text of a formula into numbers, names and symbols."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from reliverdict.core.errors import InputError

KEYWORDS = ("and", "or", "not")

_NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(
    rf"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    | (?P<name>{_NAME})
    | (?P<symbol>\*\*|[<>=!]=|[-+*/^<>(),])
    | (?P<stray>\S)""",
    re.VERBOSE,
)
_INSTEAD = {
    "=": "write == to compare, and leave out any 'g ='",
    "&": "write 'and'",
    "|": "write 'or', or abs(x)",
    "!": "write 'not', or gamma(n + 1) for a factorial",
    "%": "write mod(a, b)",
    "?": "write if(condition, then, otherwise)",
    "[": "group with round brackets",
    "{": "group with round brackets",
    "\N{MINUS SIGN}": "write the plain hyphen -",
    "\N{EN DASH}": "write the plain hyphen -",
    "\N{MULTIPLICATION SIGN}": "write *",
    "\N{MIDDLE DOT}": "write *",
}


class Token(NamedTuple):
    kind: str
    """`number`, `name`, `symbol` or `end`."""
    text: str
    position: int
    """Of its first character, counted from 1."""

    def error(self, fault: str, remedy: str) -> InputError:
        return InputError(
            f"{fault} at position {self.position}; {remedy}", code="invalid_expression"
        )

    def __str__(self) -> str:
        return "end of the formula" if self.kind == "end" else repr(self.text[:40])


def tokenize(text: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(text):
        kind = "symbol" if match[0] in KEYWORDS else str(match.lastgroup)
        token = Token(kind, match[0], match.start() + 1)
        if kind == "stray":
            remedy = "a formula holds only numbers, names, operators and round brackets"
            raise token.error(f"unexpected {token}", _INSTEAD.get(token.text, remedy))
        yield token
    yield Token("end", "", len(text) + 1)


def check_name(name: str) -> str:
    """Return the name, or refuse it if no formula could refer to it."""
    if name in KEYWORDS or not re.fullmatch(_NAME, name):
        raise InputError(
            f"{name!r} cannot be used in a formula; a variable's name holds letters, digits and "
            "underscores, does not start with a digit, and is not 'and', 'or' or 'not'"
        )
    return name
