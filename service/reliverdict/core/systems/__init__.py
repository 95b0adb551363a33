"""Exact reliability of block diagrams whose independent components may be shared."""

from reliverdict.core.systems.structure import Gate, Structure, k_of_n, parallel, series
from reliverdict.core.systems.system import Curves, Importance, System

__all__ = ["Curves", "Gate", "Importance", "Structure", "System", "k_of_n", "parallel", "series"]
