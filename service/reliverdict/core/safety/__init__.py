"""Safety as a hypothesis test: is the failure probability below a critical value?

A system is presumed unsafe, so alpha is the risk of calling an unsafe system safe.
"""

from reliverdict.core.safety.anytime import AnytimeEvidence, AnytimeRule
from reliverdict.core.safety.bootstrap import BootstrapEvidence, BootstrapRule
from reliverdict.core.safety.exact import BinomialTest, binomial_test, clopper_pearson
from reliverdict.core.safety.fixed import FixedEvidence, FixedRule
from reliverdict.core.safety.p_values import PValueSpread, p_value_spread
from reliverdict.core.safety.plans import Plan, plan_for_failures, plan_for_power
from reliverdict.core.safety.recursion import Characteristics, operating_characteristics
from reliverdict.core.safety.rule import Evidence, Rule
from reliverdict.core.safety.sprt import SprtEvidence, SprtRule
from reliverdict.core.safety.tally import Tally

__all__ = [
    "AnytimeEvidence",
    "AnytimeRule",
    "BinomialTest",
    "BootstrapEvidence",
    "BootstrapRule",
    "Characteristics",
    "Evidence",
    "FixedEvidence",
    "FixedRule",
    "PValueSpread",
    "Plan",
    "Rule",
    "SprtEvidence",
    "SprtRule",
    "Tally",
    "binomial_test",
    "clopper_pearson",
    "operating_characteristics",
    "p_value_spread",
    "plan_for_failures",
    "plan_for_power",
]
