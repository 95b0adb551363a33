import mpmath
import pytest

from reliverdict.core.design import second_reliability
from reliverdict.core.design.sign_test import required_reliability, required_sample_size


def by_quadrature(size, reliability, target):
    """The defining integral at 30 digits, cut at each standard deviation around its peak."""
    with mpmath.workdps(30):
        target, end = mpmath.mpf(target), size * mpmath.mpf(reliability)
        peak, spread = min(size * target, end), mpmath.sqrt(size * target * (1 - target)) + 1
        cuts = [cut for k in range(-12, 13, 2) if 0 < (cut := peak + k * spread) < end]
        return float(
            mpmath.quad(
                lambda x: mpmath.binomial(size, x) * target**x * (1 - target) ** (size - x),
                [0, *cuts, end],
                method="gauss-legendre",
            )
        )


@pytest.mark.parametrize(
    ("size", "reliability", "target"),
    [
        (1, 1, 0.5),
        (2, 0.3, 0.1),
        (50, 0.5, 0.5),
        (50, 0.12, 0.1),
        (50, 0.95, 0.9),
        (50, 0.6, 0.9),
        (50, 1, 0.99),
        (50, 1, 0.999999),
        (1000, 0.002, 0.001),
        (10**6, 0.99991, 0.9999),
        (10**10, 0.900003, 0.9),
    ],
)
def test_the_second_reliability_is_the_integral(size, reliability, target):
    expected = by_quadrature(size, reliability, target)
    assert second_reliability(size, reliability, target) == pytest.approx(expected, rel=1e-9, abs=0)


def test_no_reliability_gives_no_confidence():
    assert second_reliability(50, 0, 0.9) == second_reliability(50, 0, 0.1) == 0


@pytest.mark.parametrize(("target", "wanted"), [(0.1, 0.9), (0.9, 0.1), (0.9, 0.95), (0.99, 0.68)])
def test_the_required_reliability_just_reaches_the_target(target, wanted):
    least = required_reliability(50, target, wanted)
    assert second_reliability(50, least, target) >= wanted
    assert by_quadrature(50, least, target) == pytest.approx(wanted)


def test_no_reliability_reaches_a_target_above_the_ceiling():
    assert required_reliability(50, 0.99, 0.7) is None


@pytest.mark.parametrize(("target", "wanted"), [(0.5, 0.9), (0.99, 0.95), (0.9999, 0.999)])
def test_the_required_sample_size_is_the_first_whose_ceiling_reaches_the_target(target, wanted):
    size = required_sample_size(target, wanted)
    assert by_quadrature(size - 1, 1, target) < wanted <= by_quadrature(size, 1, target)
