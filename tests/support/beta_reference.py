"""Beta and binomial tails to well over twelve digits, by quadrature in mpmath."""

from itertools import pairwise

from mpmath import mp


@mp.workdps(40)
def beta_tail(a, b, x, upper):
    """The tail away from the mean is integrated over the log odds; the other is what is left."""
    a, b, x = mp.mpf(a), mp.mpf(b), mp.mpf(x)
    excess = a - (a + b) * x
    scale = (-1 if excess > 0 else 1) / (abs(excess) + mp.sqrt((a + b) * x * (1 - x)))

    def relative_density(u):
        return mp.exp(a * scale * u - (a + b) * mp.log1p(x * mp.expm1(scale * u)))

    ends = [0, 1, 3, 8, 20, 60, 200, 1000]
    area = mp.fsum(
        weight * (high - low) / 2 * relative_density((low + high + node * (high - low)) / 2)
        for low, high in pairwise(ends)
        for node, weight in _NODES
    )
    far = x**a * (1 - x) ** b / mp.beta(a, b) * abs(scale) * area
    return 1 - far if upper == (excess > 0) else far


def at_most(k, n, p):
    return beta_tail(k + 1, n - k, p, upper=True)


def at_least(k, n, p):
    return beta_tail(k, n - k + 1, p, upper=False)


with mp.workdps(40):
    _NODES = list(zip(*mp.gauss_quadrature(20), strict=True))
