import math
from itertools import product

import pytest
from scipy import stats

from reliverdict.core.safety import (
    AnytimeRule,
    BootstrapRule,
    FixedRule,
    SprtRule,
    Tally,
    operating_characteristics,
)

GRID = list(product([1e-9, 1e-3, 0.02, 0.3, 0.9], [0.001, 0.05, 0.3], [0.03, 0.4, 5]))
"""Critical probability, alpha, and the failures that a batch is expected to hold."""


def design(critical, failures_per_batch):
    """A batch size and a budget of 250 batches."""
    batch_size = math.ceil(failures_per_batch / critical)
    return batch_size, 250 * batch_size


@pytest.mark.parametrize(("critical", "alpha", "failures_per_batch"), GRID)
def test_anytime_holds_alpha_both_ways(critical, alpha, failures_per_batch):
    borderline, worse = operating_characteristics(
        AnytimeRule(critical, alpha),
        [critical, 1.05 * critical],
        *design(critical, failures_per_batch),
    )
    assert worse.safe <= borderline.safe <= alpha
    assert borderline.unsafe <= alpha


@pytest.mark.parametrize(("critical", "alpha", "failures_per_batch"), GRID)
def test_sprt_holds_alpha_and_beta(critical, alpha, failures_per_batch):
    borderline, acceptable = operating_characteristics(
        SprtRule(critical, alpha, critical / 3, beta=0.1),
        [critical, critical / 3],
        *design(critical, failures_per_batch),
    )
    assert borderline.safe <= alpha
    assert acceptable.unsafe <= 0.1


@pytest.mark.parametrize(("critical", "alpha", "failures_per_batch"), GRID)
def test_fixed_holds_alpha_both_ways(critical, alpha, failures_per_batch):
    batch_size, max_samples = design(critical, failures_per_batch)
    rule = FixedRule(critical, alpha, sample_size=max_samples - batch_size - 1)
    (borderline,) = operating_characteristics(rule, [critical], batch_size, max_samples)
    assert borderline.safe <= alpha
    assert borderline.unsafe <= alpha


def test_the_bootstrap_does_not_hold_alpha():
    (borderline,) = operating_characteristics(BootstrapRule(0.01, 0.05), [0.01], 100, 20_000)
    assert borderline.safe > 0.05


def every_path(rule, p, looks, tally):
    """The chances of safe and of unsafe, and the mean trials, by walking the whole tree."""
    if not looks or rule.is_over(tally):
        return [rule.verdict(tally) == "safe", rule.verdict(tally) == "unsafe", tally.trials]
    size = looks[0] - tally.trials
    branches = [every_path(rule, p, looks[1:], tally + Tally(size, k)) for k in range(size + 1)]
    return stats.binom.pmf(range(size + 1), size, p) @ branches


@pytest.mark.parametrize(
    "rule",
    [
        AnytimeRule(0.4, 0.2),
        SprtRule(0.4, 0.2, 0.1, 0.2),
        BootstrapRule(0.4, 0.2),
        FixedRule(0.4, 0.2, 7),
        FixedRule(0.4, 0.2, 16),
    ],
    ids=repr,
)
@pytest.mark.parametrize("p", [0, 0.3, 1])
def test_the_recursion_agrees_with_walking_every_path(rule, p):
    (found,) = operating_characteristics(rule, [p], batch_size=5, max_samples=17)
    expected = every_path(rule, p, [5, 10, 15, 17], Tally())
    assert [found.safe, found.unsafe, found.expected_trials] == pytest.approx(expected, rel=1e-11)
    assert found.safe + found.unsafe + found.inconclusive == pytest.approx(1, rel=1e-12)
