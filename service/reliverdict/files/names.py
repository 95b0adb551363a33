"""What a column's name says about its cells."""

import re
import unicodedata
from dataclasses import dataclass

from reliverdict.files import vocabulary
from reliverdict.files.vocabulary import NOTHING, Idea, State, fold

_LONGEST_NAME = 200
_BRACKETS = re.compile(r"[(\[][^)\]]*[)\]]")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_PHRASE = re.compile(rf"\b(?:{'|'.join(vocabulary.PHRASES)})\b")
_WORDS = r"[^\W\d_]+(?:[ -][^\W\d_]+)?"
_CODE_FIRST = re.compile(rf"(?<!\d)(?P<code>\d) ?(?:[=:-]|if|is|for|means)? ?(?P<word>{_WORDS})")
_WORD_FIRST = re.compile(rf"(?P<word>{_WORDS}) ?[=:] ?(?P<code>\d)")
_PLAIN_CODE = re.compile(r"1 ?= ?(yes|true)|0 ?= ?(no|false)", re.IGNORECASE)
_POLES = Idea.FAILURE | Idea.SURVIVAL


@dataclass(frozen=True, slots=True)
class Name:
    """A column's name, taken apart."""

    text: str
    words: frozenset[str]
    ideas: Idea
    is_understood: bool
    """Every word is known, so the name is unlikely to mean something else."""
    legend: dict[str, State]
    """The codes that it explains, as in "status (1 = failed)"."""

    @property
    def is_known(self) -> bool:
        """Whether it is wholly understood, and means something."""
        return self.is_understood and bool(self.ideas)

    def has(self, ideas: Idea) -> bool:
        """Whether it is about any of these."""
        return bool(self.ideas & ideas)


def read_name(text: str) -> Name:
    text = " ".join(unicodedata.normalize("NFKC", text[:_LONGEST_NAME]).split())
    spaced = _CAMEL_HUMP.sub(" ", re.sub(r"^# ?(?=\w+( \w+)?$)", "number of ", text))
    main = fold(_BRACKETS.sub(" ", spaced))
    ideas, is_understood = _ideas(main)
    if not ideas:  # "Endurance (hours)" is explained by its brackets alone.
        ideas = _ideas(fold(" ".join(_BRACKETS.findall(spaced))))[0] or ideas
    if text == "#" or (not ideas and main.rstrip(" 0123456789") in vocabulary.ITEMS):
        ideas = Idea.OTHER
    if legend := _legend(text):
        ideas, is_understood = Idea.STATE, True
    elif "=" in _PLAIN_CODE.sub("", text):  # It explains its codes, in words that are not known.
        is_understood = False
    return Name(text, frozenset(main.split()), ideas, is_understood, legend)


def _ideas(name: str) -> tuple[Idea, bool]:
    """The ideas in a folded name, and whether all of its words are known."""
    if name in vocabulary.WHOLE_NAMES:
        return vocabulary.WHOLE_NAMES[name], True
    ideas = NOTHING
    for phrase in _PHRASE.findall(name):
        ideas |= vocabulary.PHRASES[phrase]
    words = _PHRASE.sub("", name).split()
    for word in words:
        ideas |= vocabulary.IDEAS.get(word, NOTHING)
    if _POLES in ideas:  # "pass/fail" names the question, and takes no side.
        ideas = ideas & ~_POLES | Idea.STATE
    elif ideas & _POLES and _is_negated(words):
        ideas = ideas ^ _POLES
        if "no" in words:
            ideas &= ~Idea.COUNT
    elif ideas == Idea.COUNT and len(words) > 1 and words[-1] in vocabulary.NUMBERING:
        ideas = Idea.OTHER  # "unit number"
    return ideas, all(word in vocabulary.IDEAS or word in vocabulary.NEGATIONS for word in words)


def _is_negated(words: list[str]) -> bool:
    """True of "not failed" and "no failure", but "no. failed" and "no. of failures" are counts."""
    if "no" in words:
        return words in (["no", "failure"], ["no", "fail"], ["no", "event"], ["no", "fault"])
    return not vocabulary.NEGATIONS.isdisjoint(words)


def _legend(text: str) -> dict[str, State]:
    matches = list(_WORD_FIRST.finditer(text)) or list(_CODE_FIRST.finditer(text))
    legend = {}
    for match in matches:
        word = fold(match["word"])
        if word in vocabulary.LIFE_STATES:
            legend[match["code"]] = vocabulary.LIFE_STATES[word]
    return legend
