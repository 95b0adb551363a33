"""From a model of a limit state to a verdict."""

from reliverdict.analyses.limit_state.simulation import SIMULATION

ANALYSES = (SIMULATION,)
