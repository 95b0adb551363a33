"""A small language of formulas over named variables, evaluated on whole arrays."""

from reliverdict.core.formula.formula import Formula
from reliverdict.core.formula.parser import MAX_LENGTH
from reliverdict.core.formula.tokens import check_name

__all__ = ["MAX_LENGTH", "Formula", "check_name"]
