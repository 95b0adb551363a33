"""What a single cell looks like, before anyone knows what its column means."""

import re
import unicodedata
from enum import Enum, auto

from reliverdict.files import vocabulary
from reliverdict.files.vocabulary import fold

LONGEST_VALUE = 64
"""No number, date or state is longer, which also bounds the cost of matching a cell."""

_DIGITS = (
    r"[-+]?(?:(?:\d{1,3}(?:[,.' ]\d{2,3})*[,.' ]\d{3}|\d+)(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?"
)
_QUANTITY = re.compile(
    rf"(?:[<>]=? ?)?{_DIGITS}(?: ?(?:-|to) ?{_DIGITS})?(?:(?<=\d) ?(?P<unit>[^\W\d]+)\.?| ?\+)?"
)
DURATION = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_DATE = re.compile(
    r"(\d{1,4}([-/.]) ?\d{1,2}\2 ?\d{1,4}|\d{4}年\d+月\d+日"
    r"|\d{1,2}\.?[- ][^\W\d]{3,10}[-., ]+\d{2,4}|[^\W\d]{3,10}\.? \d{1,2},? \d{4})([T, ].*)?"
)
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u2019", "--'", "\u200b\ufeff")


class Stored(str):
    """A number that a workbook holds as a number, so that its point is surely a decimal point."""

    __slots__ = ()


class Kind(Enum):
    EMPTY = auto()
    NUMBER = auto()
    DATE = auto()
    STATE = auto()
    """A word such as "failed" or "S"."""
    FLAG = auto()
    """A word such as "yes" or "false", which means nothing without the column's name."""
    TEXT = auto()


def tidy(cell: str) -> str:
    """The cell with plain digits, dashes and spaces, and no space at either end."""
    if cell.isascii():
        return cell.strip()
    return unicodedata.normalize("NFKC", cell).translate(_TYPOGRAPHY).strip()


def word_of(cell: str) -> str:
    """The form in which states are looked up. The code 1 may be written 1.0, but -1 is not 1."""
    text = tidy(cell)
    if code := re.fullmatch(r"(-?\d+)(?:[.,]0*)?(?:[eE]\+?0+)?", text):
        return code[1]
    if "?" in text:  # "failed?" is no statement.
        return text.casefold()
    return fold(text) or vocabulary.TICKS.get(text[:1], text)


def unit_of(word: str) -> str | None:
    """The unit of time that a word beside a number names. In "2000 S", S is a state."""
    return None if word == "S" else vocabulary.UNITS.get(fold(word))


def is_open(cell: str) -> bool:
    """Whether a cell says "there is none". A spreadsheet's #N/A is an error, and says nothing."""
    return word_of(cell) in vocabulary.OPEN_ENDS and "#" not in cell


def kind_of(cell: str) -> Kind:
    text = tidy(cell)
    if not text:
        return Kind.EMPTY
    if len(text) > LONGEST_VALUE:
        return Kind.TEXT
    quantity = _QUANTITY.fullmatch(text)
    if _DATE.fullmatch(text) and not quantity:
        return Kind.DATE
    if quantity and (not quantity["unit"] or unit_of(quantity["unit"])):
        return Kind.NUMBER
    if DURATION.fullmatch(text):
        return Kind.NUMBER
    word = word_of(text)
    if word in vocabulary.LIFE_STATES:
        return Kind.STATE
    return Kind.FLAG if word in vocabulary.YES or word in vocabulary.NO else Kind.TEXT


def quoted(cell: str) -> str:
    """The cell as a message shows it."""
    text = " ".join(cell.split())
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'
