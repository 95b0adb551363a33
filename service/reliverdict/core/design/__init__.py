"""Reliability from a few responses, and the cheapest design that is still reliable enough."""

from reliverdict.core.design.methods import monte_carlo_margins, nominal_margins, sign_test_margins
from reliverdict.core.design.problem import Constraint, DesignVariable, Problem
from reliverdict.core.design.refinement import Solution
from reliverdict.core.design.search import optimize
from reliverdict.core.design.sign_test import (
    SampleReliability,
    sample_reliability,
    second_reliability,
)
from reliverdict.core.design.verification import count_failures

__all__ = [
    "Constraint",
    "DesignVariable",
    "Problem",
    "SampleReliability",
    "Solution",
    "count_failures",
    "monte_carlo_margins",
    "nominal_margins",
    "optimize",
    "sample_reliability",
    "second_reliability",
    "sign_test_margins",
]
