"""One binomial test, at a sample size that was fixed in advance."""

from dataclasses import dataclass

from reliverdict.core.errors import InputError
from reliverdict.core.safety.binomial import at_least, at_most
from reliverdict.core.safety.exact import clopper_pearson
from reliverdict.core.safety.rule import Evidence, Rule
from reliverdict.core.safety.tally import Tally
from reliverdict.core.verdicts import Guarantee, Verdict


@dataclass(frozen=True, slots=True)
class FixedEvidence(Evidence):
    p_value: float
    """Of the trials so far. It decides nothing before the planned look."""


@dataclass(frozen=True)
class FixedRule(Rule):
    """Takes the exact binomial test once, at the first look with `sample_size` trials or more."""

    sample_size: int

    guarantee = Guarantee.EXACT

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.sample_size < 1:
            raise InputError("sample_size must be at least 1", at=("sample_size",))

    @property
    def look_at(self) -> int:
        return self.sample_size

    def shows_safe(self, trials: int, failures: int) -> bool:
        p = self.critical_probability
        return trials >= self.sample_size and at_most(failures, trials, p) <= self.alpha

    def shows_unsafe(self, trials: int, failures: int) -> bool:
        p = self.critical_probability
        return trials >= self.sample_size and at_least(failures, trials, p) <= self.alpha

    def evidence(self, tally: Tally) -> FixedEvidence:
        return FixedEvidence(at_most(tally.failures, tally.trials, self.critical_probability))

    def bounds(self, tally: Tally) -> tuple[float, float]:
        """Clopper-Pearson bounds. They hold at the planned look, not at one picked for them."""
        return clopper_pearson(tally, self.alpha)

    def _total_when_safe(self, tally: Tally) -> int | None:
        return self.sample_size if self.shows_safe(self.sample_size, tally.failures) else None

    def _total_when_settled(self, tally: Tally) -> int | None:
        expected = Tally(self.sample_size, round(self.sample_size * tally.failures / tally.trials))
        return None if self.verdict(expected) is Verdict.INCONCLUSIVE else self.sample_size
