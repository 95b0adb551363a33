"""What counts as a failure."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reliverdict.core.arrays import Booleans, Floats
from reliverdict.core.errors import InputError
from reliverdict.core.formula import Formula
from reliverdict.core.limit_state.inputs import Inputs
from reliverdict.core.verdicts import FailsWhen


def is_failure(responses: ArrayLike, threshold: float, fails_when: FailsWhen) -> Booleans:
    """A response equal to the threshold is no failure, and NaN is never a success."""
    holds = np.less_equal if fails_when == FailsWhen.ABOVE else np.greater_equal
    return ~np.asarray(holds(responses, threshold))


@dataclass(frozen=True, slots=True)
class LimitState:
    """A formula for a response, and the side of a threshold on which that is a failure."""

    formula: Formula
    threshold: float = 0.0
    fails_when: FailsWhen = FailsWhen.ABOVE

    def responses(self, values: Mapping[str, Floats]) -> Floats:
        """The formula at these inputs. A NaN is refused, with the inputs that caused it."""
        responses = self.formula.evaluate(values)
        if (undefined := np.isnan(responses)).any():
            used = {name: values[name] for name in values if name in self.formula.names}
            raise InputError(
                f"the expression is NaN (undefined) at {describe(used, int(undefined.argmax()))}; "
                "look for a root or logarithm of a negative number, 0/0 or inf - inf, and "
                "say with if(...) what the response is there",
                at=("expression",),
                code="undefined_response",
            )
        return responses

    def fails(self, values: Mapping[str, Floats]) -> Booleans:
        return is_failure(self.responses(values), self.threshold, self.fails_when)

    def excess(self, responses: Floats) -> Floats:
        """How far responses lie beyond the threshold, on the side of failure."""
        with np.errstate(over="ignore"):
            if self.fails_when == FailsWhen.ABOVE:
                return responses - self.threshold
            return self.threshold - responses


@dataclass(frozen=True, slots=True)
class Model:
    inputs: Inputs
    limit_state: LimitState | None
    """None where the responses come from the user's own solver."""

    def require_limit_state(self) -> LimitState:
        if self.limit_state is None:
            raise InputError(
                "the model has no expression to evaluate; give one, or evaluate the draws of a "
                "study with your own workers",
                at=("expression",),
                code="no_expression",
            )
        return self.limit_state


def describe(values: Mapping[str, Floats], position: int = 0) -> str:
    """One point in words, such as `load = 3.2, strength = 2.9`."""
    return ", ".join(f"{name} = {column[position]:.9g}" for name, column in values.items())
