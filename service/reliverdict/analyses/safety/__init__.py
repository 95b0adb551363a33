"""Tests of a failure probability against a critical value, and how to plan them."""

from reliverdict.analyses.safety.characteristics import OPERATING_CHARACTERISTICS
from reliverdict.analyses.safety.one_look import BINOMIAL_TEST, BOOTSTRAP_TEST
from reliverdict.analyses.safety.planning import BINOMIAL_PLAN, P_VALUE_CURVE

ANALYSES = (BINOMIAL_TEST, BINOMIAL_PLAN, BOOTSTRAP_TEST, P_VALUE_CURVE, OPERATING_CHARACTERISTICS)
