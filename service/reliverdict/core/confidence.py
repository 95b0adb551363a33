"""From a confidence level to the normal score that bounds are drawn at."""

from scipy import special


def two_sided_z(confidence: float) -> float:
    """The z for which -z to z holds this much of a standard normal distribution: 1.96 for 0.95."""
    return -float(special.ndtri((1 - confidence) / 2))
