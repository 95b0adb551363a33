"""Tests of a failure probability against a critical value, their plans and their error rates."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from reliverdict.core import safety as core
from reliverdict.core.errors import InputError, located
from reliverdict.core.safety.exact import check_acceptable
from reliverdict.core.verdicts import Guarantee
from reliverdict.schemas.base import (
    WHOLE,
    Alpha,
    Count,
    Decision,
    Input,
    OpenProbability,
    Output,
    PositiveCount,
    Probability,
    Result,
    Seeded,
)

MAX_LOOKS = 1_000_000

CriticalProbability = Annotated[
    float,
    Field(
        gt=0,
        lt=1,
        description="The failure probability per trial that the system must be shown to be below.",
    ),
]


class AnytimeMethod(Input):
    """Valid however often you look and whenever you stop. It needs no tuning."""

    kind: Literal["anytime"]
    """The name of the method."""

    def to_core(self, critical_probability: float, alpha: float) -> core.Rule:
        return core.AnytimeRule(critical_probability, alpha)


class SprtMethod(Input):
    """Wald's sequential test. Its `unsafe` means only worse than `acceptable_probability`."""

    kind: Literal["sprt"]
    """The name of the method."""
    acceptable_probability: OpenProbability
    """The failure probability of a system that ought to pass, below the critical one."""
    beta: OpenProbability = 0.1
    """The accepted risk of calling a system `unsafe` that has the acceptable probability."""

    def to_core(self, critical_probability: float, alpha: float) -> core.Rule:
        return core.SprtRule(critical_probability, alpha, self.acceptable_probability, self.beta)


class BootstrapMethod(Input):
    """The bootstrap of the p-value at every look. Its risk of a wrong `safe` can exceed alpha."""

    kind: Literal["bootstrap"]
    """The name of the method."""

    def to_core(self, critical_probability: float, alpha: float) -> core.Rule:
        return core.BootstrapRule(critical_probability, alpha)


class FixedMethod(Input):
    """One exact binomial test, at a sample size that is fixed in advance."""

    kind: Literal["fixed"]
    """The name of the method."""
    sample_size: PositiveCount
    """The test is taken at the first look with at least this many trials."""

    def to_core(self, critical_probability: float, alpha: float) -> core.Rule:
        return core.FixedRule(critical_probability, alpha, self.sample_size)


Method: TypeAlias = Annotated[
    AnytimeMethod | SprtMethod | BootstrapMethod | FixedMethod, Field(discriminator="kind")
]


class BinomialTestRequest(Input):
    """Outcomes of independent trials, whose number was fixed before they were seen."""

    trials: Count
    """How many trials were run."""
    failures: Count
    """How many of them failed."""
    critical_probability: CriticalProbability
    alpha: Alpha = 0.05

    @model_validator(mode="after")
    def _failures_fit_in_trials(self) -> Self:
        self.to_tally()
        return self

    def to_tally(self) -> core.Tally:
        return core.Tally(self.trials, self.failures)


class BinomialTestResult(Decision):
    """The exact test of a failure probability against its critical value."""

    p_value: float
    """The chance of this few failures at the critical probability. `safe` needs at most alpha."""
    max_failures: int | None
    """The most failures that are `safe` in this many trials; null if not even 0 is."""
    attained_alpha: float
    """The true risk of a wrong `safe`. Counts are whole, so it is usually below alpha."""
    estimate: float | None
    """The fraction of trials that failed; null without trials."""
    lower_bound: float
    """The one-sided Clopper-Pearson lower bound on the failure probability, at risk alpha."""
    upper_bound: float
    """The one-sided Clopper-Pearson upper bound on the failure probability, at risk alpha."""
    trials_needed: int | None
    """The size of a new test in which this many failures would be `safe`. Null unless the verdict
    is `inconclusive` and that size is at most 1e15. To add trials and look again, use a study."""


class BinomialPlanRequest(Input):
    """Give `allowed_failures`, or `acceptable_probability` with `power`."""

    critical_probability: CriticalProbability
    alpha: Alpha = 0.05
    allowed_failures: Count | None = None
    """How many failures the test must be able to pass with. Left out, 0, or as `power` needs."""
    acceptable_probability: OpenProbability | None = None
    """The failure probability of a system that ought to pass, below the critical one."""
    power: OpenProbability | None = None
    """The least chance with which a system of the acceptable probability must pass."""

    @model_validator(mode="after")
    def _asks_for_one_plan(self) -> Self:
        if self.power is not None and self.acceptable_probability is None:
            raise InputError(
                "power needs acceptable_probability, the failure probability at which it applies",
                at=("acceptable_probability",),
            )
        if self.power is not None and self.allowed_failures:
            raise InputError(
                "give allowed_failures or power, not both: the power decides the failures allowed",
                at=("allowed_failures",),
            )
        if self.acceptable_probability is not None:
            check_acceptable(self.acceptable_probability, self.critical_probability)
        return self


class BinomialPlanResult(Result):
    """The smallest binomial test that does what was asked."""

    trials: int
    """How many trials to run."""
    max_failures: int
    """The most failures with which the verdict is `safe`."""
    attained_alpha: float
    """The chance that a system of the critical probability passes."""
    attained_power: float | None
    """The chance that a system of the acceptable probability passes; null if none was given."""


class BootstrapTestRequest(Seeded, BinomialTestRequest):
    """Outcomes of independent trials, to be resampled."""

    resamples: Annotated[int, Field(ge=1, le=10_000_000), WHOLE] | None = None
    """How many resamples to draw. Left out, the exact limit of infinitely many is used."""


class BootstrapTestResult(Decision):
    """The p-value of the binomial test, and how much it varies over resamples."""

    p_value: float
    """The chance of this few failures at the critical probability."""
    p_value_lower: float
    """The alpha quantile of the resampled p-values. `unsafe` needs it above 1 - alpha."""
    p_value_upper: float
    """The 1 - alpha quantile of the resampled p-values. `safe` needs it below alpha."""
    seed: int | None
    """The seed of the resamples; null if none were asked for."""


class PValueCurveRequest(Input):
    """A supposed system, and the sizes of test to consider for it."""

    critical_probability: CriticalProbability
    true_probability: Probability
    """The failure probability that the system is supposed to have."""
    sample_sizes: list[PositiveCount] = Field(min_length=1, max_length=10_000)
    """The numbers of trials to consider."""
    alpha: Alpha = 0.05


class PValuePoint(Output):
    """The p-value over repetitions of a test of one size."""

    trials: int
    """The size of the test."""
    mean_p_value: float
    """The mean of the p-value."""
    standard_deviation: float
    """The standard deviation of the p-value."""
    p_value_lower: float
    """The alpha quantile of the p-value."""
    p_value_upper: float
    """The 1 - alpha quantile of the p-value."""
    power: float
    """The chance that the verdict is `safe`."""


class PValueCurveResult(Result):
    """How the p-value and the power change with the size of the test."""

    points: list[PValuePoint]
    """One for each sample size, in the order of the request."""


class OperatingCharacteristicsRequest(Input):
    """The design of a study, and the systems to try it on."""

    critical_probability: CriticalProbability
    alpha: Alpha = 0.05
    method: Method = Field(default_factory=lambda: AnytimeMethod(kind="anytime"))
    """The rule that decides at each look. The default is `anytime`."""
    batch_size: PositiveCount = 1
    """The trials between one look and the next."""
    max_samples: PositiveCount
    """The trials after which the study ends without a verdict. The last batch is cut to fit."""
    true_probabilities: list[Probability] = Field(min_length=1, max_length=1_000)
    """The failure probabilities that the system is supposed to have."""

    @model_validator(mode="after")
    def _has_a_usable_schedule(self) -> Self:
        if self.to_rule().look_at is None and self.max_samples > MAX_LOOKS * self.batch_size:
            raise InputError(
                f"that is more than {MAX_LOOKS:,} looks; raise batch_size or lower max_samples",
                at=("batch_size",),
            )
        return self

    def to_rule(self) -> core.Rule:
        with located("method"):
            return self.method.to_core(self.critical_probability, self.alpha)


class OperatingPoint(Output):
    """How studies of one system end."""

    true_probability: float
    """The failure probability of the system."""
    safe: float
    """The chance that the study ends `safe`."""
    unsafe: float
    """The chance that the study ends `unsafe`."""
    inconclusive: float
    """The chance that the study ends without a verdict."""
    expected_trials: float
    """The mean number of trials until it ends, in whichever way."""


class OperatingCharacteristicsResult(Result):
    """The exact error rates and the mean length of a study."""

    guarantee: Guarantee
    """How firmly the method holds alpha."""
    attained_alpha: float
    """The chance of `safe` at the critical probability: the greatest risk of a wrong `safe`."""
    points: list[OperatingPoint]
    """One for each true probability, in the order of the request."""
