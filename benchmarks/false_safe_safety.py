"""How often the safety tests call a system safe that has exactly the critical probability.

That is the worst case. The one-look rates and those of regular batches are exact, and each row
is the highest over a grid of designs. The other rows are simulated.
"""

import math
from collections.abc import Callable
from itertools import product

import numpy as np
from scipy import stats

from benchmarks.harness import report
from reliverdict.core import safety
from reliverdict.core.verdicts import Verdict

ALPHA = 0.05
CRITICAL_PROBABILITIES = (1e-9, 1e-4, 0.01, 0.1, 0.5)
LOOKS = 2_000

RULES: dict[str, Callable[[float], safety.Rule]] = {
    "anytime": lambda p: safety.AnytimeRule(p, ALPHA),
    "sprt": lambda p: safety.SprtRule(p, ALPHA, acceptable_probability=p / 2, beta=0.1),
    "fixed": lambda p: safety.FixedRule(p, ALPHA, sample_size=math.ceil(25 / p)),
    "bootstrap": lambda p: safety.BootstrapRule(p, ALPHA),
}


def one_look(verdict: Callable[[safety.Tally, float], Verdict]) -> float:
    """The highest chance of `safe`, over tests that expect from 1 to 100 failures."""
    rates = []
    for p, expected in product(CRITICAL_PROBABILITIES, np.geomspace(1, 100, 60)):
        n = math.ceil(expected / p)
        counts = range(math.ceil(expected) + 1)
        safe = [k for k in counts if verdict(safety.Tally(n, k), p) is Verdict.SAFE]
        rates.append(float(np.sum(stats.binom.pmf(safe, n, p))))
    return max(rates)


def few_resamples(generator: np.random.Generator, repetitions: int = 20_000) -> float:
    """The rate of `safe` from a bootstrap of only five resamples."""
    rule = safety.BootstrapRule(0.01, ALPHA)
    tallies = (safety.Tally(1000, int(k)) for k in generator.binomial(1000, 0.01, repetitions))
    safe = sum(rule.resample(tally, 5, generator)[0] is Verdict.SAFE for tally in tallies)
    return safe / repetitions


def regular_batches(make_rule: Callable[[float], safety.Rule]) -> float:
    """The highest chance of `safe`, over batches that expect from 0.05 to 10 failures."""
    rates = []
    for p, expected in product(CRITICAL_PROBABILITIES, (0.05, 1, 10)):
        size = math.ceil(expected / p)
        (borderline,) = safety.operating_characteristics(make_rule(p), [p], size, LOOKS * size)
        rates.append(borderline.safe)
    return max(rates)


def opportunist(rule: safety.Rule, generator: np.random.Generator, studies: int = 10_000) -> float:
    """The rate of `safe` for someone who makes each batch just large enough to end the study."""
    safe = 0
    for _ in range(studies):
        tally = safety.Tally()
        for _ in range(20):
            if size := rule.trials_to_safe(tally):
                tally += safety.Tally(size, generator.binomial(size, rule.critical_probability))
            else:
                break
        safe += rule.verdict(tally) is Verdict.SAFE
    return safe / studies


def stretched_last_batch(sample_size: int = 1000, p: float = 0.01) -> float:
    """The chance of `safe` for one who stops a trial short, then picks the best last batch."""
    seen, totals = np.arange(round(3 * sample_size * p)), np.arange(sample_size, 6 * sample_size)
    allowed = stats.binom.ppf(ALPHA, totals, p) - 1
    passing = stats.binom.cdf(allowed - seen[:, None], totals - (sample_size - 1), p)
    return float(stats.binom.pmf(seen, sample_size - 1, p) @ passing.max(axis=1))


def main() -> None:
    generator = np.random.default_rng(1)
    exact = one_look(lambda tally, p: safety.binomial_test(tally, p, ALPHA).verdict)
    report("binomial-test, worst of 300 designs", exact, at_most=ALPHA)
    bootstrap = one_look(lambda tally, p: safety.BootstrapRule(p, ALPHA).verdict(tally))
    report("bootstrap-test, worst of 300 designs", bootstrap, at_most=ALPHA)
    report("bootstrap-test with 5 resamples", few_resamples(generator), at_most=ALPHA)
    for name, make_rule in RULES.items():
        report(
            f"{name} study, up to {LOOKS:,} looks, worst of 15 designs",
            regular_batches(make_rule),
            at_most=None if name == "bootstrap" else ALPHA,
        )
    rate = opportunist(RULES["anytime"](0.01), generator)
    report("anytime study, each batch sized to end it", rate, at_most=ALPHA)
    report("fixed study, overshot by a batch sized to pass", stretched_last_batch())


if __name__ == "__main__":
    main()
