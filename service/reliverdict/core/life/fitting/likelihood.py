"""Maximum likelihood."""

from dataclasses import dataclass

import numpy as np

from reliverdict.core.arrays import Floats, Integers
from reliverdict.core.life.fitting.models import Model
from reliverdict.core.life.fitting.newton import Jet, Summit, maximize
from reliverdict.core.life.fitting.obstacles import FitError
from reliverdict.core.life.fitting.sample import Sample

_FAITHFUL = 1e-8
"""A condensed log-likelihood with less than this relative error has the same peak to 7 digits."""


@dataclass(frozen=True, slots=True, eq=False)
class Peak:
    """The maximum of a log-likelihood, and a quick way to evaluate the ground around it."""

    model: Model
    theta: Floats
    height: float
    """The log-likelihood of the positions y."""
    covariance: Floats
    """The inverse of the observed information, in the model's coordinates."""
    sample: Sample
    """The data, condensed if they are many."""
    mismatch: Jet
    """By how much the log-likelihood, less its maximum, exceeds that of `sample` at the peak."""

    def standard_errors(self, gradients: Floats) -> Floats:
        """By the delta method, for quantities with these gradients in theta."""
        parts = gradients @ np.linalg.cholesky(self.covariance)
        return np.asarray(np.hypot.reduce(parts, axis=1, initial=0))

    def fall(self, theta: Floats, problems: Integers) -> Jet:
        """The log-likelihood less its maximum."""
        shift = theta - self.theta
        value, gradient, hessian = self.mismatch
        turn = shift @ hessian[0]
        mismatch = Jet(value + np.vecdot(shift, gradient + turn / 2), gradient + turn, hessian)
        return self.model.likelihood(self.sample)(theta, problems).plus(mismatch)


def find_peak(model: Model, sample: Sample, small: Sample) -> Peak:
    """Climb on the condensed sample, check against the full one, and go on there if they differ."""
    summit = _climb(model, small)
    height, gradient, hessian = summit.jet
    mismatch = Jet(-height, 0 * gradient, 0 * hessian)
    if small is not sample:
        rough, height = height, model.log_likelihood(summit.point, sample)
        if not abs(height - rough) <= _FAITHFUL * max(abs(rough[0]), small.size):
            summit = _climb(model, sample, summit.point[0])
            height, gradient, hessian = summit.jet
            stand_in = model.likelihood(small)(summit.point, np.arange(1))
            mismatch = Jet(0 * height, 0 * gradient, hessian).plus(stand_in, -1)
    covariance = np.linalg.inv(-hessian[0])
    return Peak(model, summit.point[0], float(height[0]), covariance, small, mismatch)


def _climb(model: Model, sample: Sample, start: Floats | None = None) -> Summit:
    if solved := model.solve(sample):
        return solved
    start = model.start(sample) if start is None else start
    summit = maximize(model.likelihood(sample), start[None])
    if summit.regular[0]:
        return summit
    raise FitError(
        "the likelihood has no regular maximum: it keeps rising toward a limit of the family, or "
        "is lost in rounding; use another family, or `survival`, which assumes none"
    )


def refit(model: Model, batch: Sample, start: Floats, size: int) -> Floats:
    """The estimate of each resample in a batch, NaN where it has none."""
    summit = maximize(model.likelihood(batch), np.tile(start, (size, 1)), tolerance=1e-8)
    return np.where(summit.regular[:, None], summit.point, np.nan)
