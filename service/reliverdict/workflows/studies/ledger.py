"""How a batch changes a study. The service and `verify` both keep their books with this."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from reliverdict.core.errors import InputError, located
from reliverdict.core.safety import Rule, Tally
from reliverdict.core.verdicts import FailsWhen, Verdict
from reliverdict.schemas.base import MAX_COUNT
from reliverdict.schemas.batches import BatchRequest
from reliverdict.schemas.studies import StudyRequest


@dataclass(frozen=True, slots=True)
class State:
    counted: Tally = field(default_factory=Tally)
    late: Tally = field(default_factory=Tally)
    verdict: Verdict = Verdict.INCONCLUSIVE
    is_closed: bool = False
    batch_count: int = 0


@dataclass(frozen=True, slots=True)
class Entry:
    """A batch as it went into the books."""

    batch: BatchRequest
    whole: Tally
    late: Tally
    after: State

    def as_fields(self) -> dict[str, object]:
        return {
            "sequence": self.after.batch_count,
            "trials": self.whole.trials,
            "failures": self.whole.failures,
            "late_trials": self.late.trials,
            "late_failures": self.late.failures,
            "total_trials": self.after.counted.trials,
            "total_failures": self.after.counted.failures,
            "verdict": self.after.verdict,
        }


@dataclass(frozen=True)
class Ledger:
    design: StudyRequest

    @cached_property
    def rule(self) -> Rule:
        with located("method"):
            return self.design.method.to_core(self.design.critical_probability, self.design.alpha)

    def enter(self, state: State, batch: BatchRequest) -> Entry:
        """Count a batch and take one look, or keep it as late if the study is closed."""
        outcomes = batch.outcomes or self._outcomes_of(batch.responses)
        whole = _tally(outcomes) if outcomes else Tally(batch.trials or 0, batch.failures or 0)
        if state.counted.trials + state.late.trials + whole.trials > MAX_COUNT:
            raise InputError(f"a study holds at most {MAX_COUNT:.0e} trials", at=("trials",))
        counted, late = self._split(state, whole, outcomes)
        total = state.counted + counted
        if state.is_closed:
            verdict, is_closed = state.verdict, True
        else:
            is_spent = total.trials >= (self.design.max_samples or MAX_COUNT)
            verdict, is_closed = self.rule.verdict(total), is_spent or self.rule.is_over(total)
        after = State(total, state.late + late, verdict, is_closed, state.batch_count + 1)
        return Entry(batch, whole, late, after)

    def _split(self, state: State, whole: Tally, outcomes: Sequence[bool]) -> tuple[Tally, Tally]:
        """The counted and the late part. Only outcomes in order can be cut at a sample size."""
        if state.is_closed:
            return Tally(), whole
        if outcomes and self.rule.look_at is not None:
            room = self.rule.look_at - state.counted.trials
            return _tally(outcomes[:room]), _tally(outcomes[room:])
        return whole, Tally()

    def _outcomes_of(self, responses: Sequence[float] | None) -> list[bool]:
        if responses is None:
            return []
        if (threshold := self.design.threshold) is None:
            raise InputError(
                "this study has no threshold to compare responses with; send outcomes or counts, "
                "or open a study with a threshold",
                at=("responses",),
            )
        if self.design.fails_when is FailsWhen.ABOVE:
            return [response > threshold for response in responses]
        return [response < threshold for response in responses]


def _tally(outcomes: Sequence[bool]) -> Tally:
    return Tally(len(outcomes), sum(outcomes))
