"""Life data: describing it, estimating survival and fitting distributions to it."""

from reliverdict.core.life.data import LifeData
from reliverdict.core.life.demonstration import Demonstration, LifeTest
from reliverdict.core.life.description import Sample
from reliverdict.core.life.functions import LifeFunctions, convert_table
from reliverdict.core.life.ranks import Ranks, median_ranks
from reliverdict.core.life.survival import RiskTable, SurvivalCurve, kaplan_meier
from reliverdict.core.life.turnbull import turnbull_curve
from reliverdict.core.life.weibayes import Weibayes

__all__ = [
    "Demonstration",
    "LifeData",
    "LifeFunctions",
    "LifeTest",
    "Ranks",
    "RiskTable",
    "Sample",
    "SurvivalCurve",
    "Weibayes",
    "convert_table",
    "kaplan_meier",
    "median_ranks",
    "turnbull_curve",
]
