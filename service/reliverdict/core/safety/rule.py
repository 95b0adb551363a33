"""What the sequential methods have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from reliverdict.core.safety.exact import check_requirement
from reliverdict.core.safety.tally import Tally
from reliverdict.core.verdicts import Guarantee, Verdict


@dataclass(frozen=True, slots=True)
class Evidence:
    """The statistics that a rule holds against its thresholds. Each rule has its own."""


@dataclass(frozen=True)
class Rule(ABC):
    """Decides at each look, from the outcomes so far, whether a study can stop.

    A rule has no memory: whoever applies it must stop at the first look that `is_over`.
    """

    critical_probability: float
    alpha: float

    guarantee: ClassVar[Guarantee]

    def __post_init__(self) -> None:
        check_requirement(self.critical_probability, self.alpha)

    @property
    def look_at(self) -> int | None:
        """The number of trials at which the rule takes its only look; None if it takes many."""
        return None

    def verdict(self, tally: Tally) -> Verdict:
        if self.shows_safe(tally.trials, tally.failures):
            return Verdict.SAFE
        if self.shows_unsafe(tally.trials, tally.failures):
            return Verdict.UNSAFE
        return Verdict.INCONCLUSIVE

    def is_over(self, tally: Tally) -> bool:
        """Whether there is a verdict, or the only look has been taken."""
        return self._has_looked(tally) or self.verdict(tally) is not Verdict.INCONCLUSIVE

    def trials_to_safe(self, tally: Tally) -> int | None:
        """The further failure-free trials that would make it `safe`; None if none would."""
        if (verdict := self.verdict(tally)) is Verdict.SAFE:
            return 0
        if verdict is Verdict.UNSAFE or self._has_looked(tally):
            return None
        total = self._total_when_safe(tally)
        return None if total is None else total - tally.trials

    def trials_to_verdict(self, tally: Tally) -> int | None:
        """About how many further trials it needs if failures keep to the rate seen so far.

        None when there is no rate yet, or when that rate settles nothing.
        """
        if self.verdict(tally) is not Verdict.INCONCLUSIVE:
            return 0
        if not tally.trials or self._has_looked(tally):
            return None
        total = self._total_when_settled(tally) if tally.failures else self._total_when_safe(tally)
        return None if total is None else max(total - tally.trials, 1)

    def _has_looked(self, tally: Tally) -> bool:
        return self.look_at is not None and tally.trials >= self.look_at

    @abstractmethod
    def shows_safe(self, trials: int, failures: int) -> bool:
        """Whether the counts are `safe`. If so, fewer failures in as many trials are too."""

    @abstractmethod
    def shows_unsafe(self, trials: int, failures: int) -> bool:
        """Whether the counts are `unsafe`. If so, more failures in as many trials are too."""

    @abstractmethod
    def evidence(self, tally: Tally) -> Evidence:
        """The statistics behind the verdict."""

    @abstractmethod
    def bounds(self, tally: Tally) -> tuple[float, float]:
        """One-sided bounds on the failure probability, as firm as the rule's guarantee."""

    @abstractmethod
    def _total_when_safe(self, tally: Tally) -> int | None:
        """The total of trials at which an open study is `safe`, if nothing more fails."""

    @abstractmethod
    def _total_when_settled(self, tally: Tally) -> int | None:
        """About the total of trials at which an open study with some failures has a verdict."""
