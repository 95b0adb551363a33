"""Finds the cheapest feasible design: from many starts roughly, then from the best exactly."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from reliverdict.core.arrays import Booleans, Floats
from reliverdict.core.design.descent import Landscape
from reliverdict.core.design.margins import Margin
from reliverdict.core.design.problem import Problem
from reliverdict.core.design.sampling import even_points
from reliverdict.core.workers import SERIAL, Workers

_FINALISTS = 3
_ROUNDS = 12
_SETTLED = 1e-5
_ACTIVE = 1e-4
"""Margins below these fractions of their scale count as reached, and as binding."""


@dataclass(frozen=True, slots=True)
class Solution:
    """The best design found or, if none is feasible, the one that comes closest."""

    design: Floats
    objective: float
    margins: Floats
    active: Booleans
    """Which constraints bind: the design could not go on without breaking them."""
    converged: bool = False
    hopeless: tuple[int, ...] = ()
    """The constraints that no design meets even without the others."""

    @property
    def feasible(self) -> bool:
        return bool(np.all(self.margins >= 0))

    @property
    def merit(self) -> tuple[bool, float]:
        """Lower is better."""
        return not self.feasible, self.objective


def optimize(
    problem: Problem,
    margins: Sequence[Margin],
    starts: int = 16,
    seed: int = 0,
    workers: Workers = SERIAL,
) -> Solution:
    """A feasible solution meets every exact margin. That it is the global optimum is not proven."""
    fine = Landscape.of(problem, margins)
    rough = replace(fine, margins=[each.rough() for each in margins])
    origins = _origins(fine, starts, seed)
    ends = []
    for end in workers.map(partial(_scout, rough), origins):
        ends.append(end)
        workers.report(0.5 * len(ends) / starts)
    with np.errstate(all="ignore"):
        solutions: list[Solution] = []
        for end in _finalists(rough, ends):
            if not any(each.merit < (False, end.cost) for each in solutions):
                solutions.append(_refine(fine, end.design))
                workers.report(0.5 + 0.1 * len(solutions))
        best = min(solutions, key=lambda each: each.merit)
        if not best.feasible:
            best = _rescue(fine, rough, [best.design, *origins])
        for finest in (1e-6, 1e-9, 1e-12, 1e-15):
            if best.feasible and fine.is_too_coarse(best.design):
                fine = replace(fine, finest=finest)
                best = _refine(fine, best.design)
        return best


def _origins(landscape: Landscape, count: int, seed: int) -> Floats:
    """The middle, then points all over. Half are spread by ratios where the bounds span decades."""
    lower, upper = landscape.lower, landscape.upper
    points = even_points(seed, lower.size, count)
    points[0] = 0.5
    origins = lower + points * (upper - lower)
    wide = (lower > 0) & (upper > 100 * lower)
    share = points[1::2, wide]
    origins[1::2, wide] = lower[wide] ** (1 - share) * upper[wide] ** share
    return origins.clip(lower, upper)


class _End(NamedTuple):
    """Where a rough descent ended."""

    shortfall: float
    """Of the worst margin, as a fraction of its scale; 0 if it is as good as feasible."""
    cost: float
    design: Floats


def _rate(landscape: Landscape, design: Floats) -> _End:
    heights = landscape.heights(design[None])[:, 0]
    shortfall = -np.min(heights[1:] / landscape.scales(design)[1:], initial=0)
    shortfall = np.nan_to_num(shortfall, nan=np.inf)
    return _End(shortfall if shortfall > _ACTIVE else 0.0, heights[0], design)


def _scout(landscape: Landscape, origin: Floats) -> _End:
    with np.errstate(all="ignore"):
        return _rate(landscape, landscape.descend(origin))


def _finalists(landscape: Landscape, ends: list[_End]) -> list[_End]:
    """The best few that lie in different valleys."""
    chosen: list[_End] = []
    for end in sorted(ends, key=lambda each: each[:2]):
        near = 0.02 * landscape.lengths(end.design)
        if all(np.any(np.abs(end.design - other.design) > near) for other in chosen):
            chosen.append(end)
    return chosen[:_FINALISTS]


def _judge(landscape: Landscape, design: Floats) -> Solution:
    margins = np.array([each.exact(design) for each in landscape.margins])
    active = ~(margins > _ACTIVE * landscape.scales(design)[1:])
    return Solution(design, float(landscape.cost(design)), margins, active)


def _refine(landscape: Landscape, design: Floats) -> Solution:
    """Descend on the stand-ins, shift them to agree with the exact margins there, and repeat.

    Each descent aims inside by a cushion as large as the error that is still expected, so that it
    ends on the feasible side. The result is the best design that was judged exactly.
    """
    best = last = _judge(landscape, design)
    offsets = _offsets(landscape, last)
    drift = np.zeros_like(offsets)
    for attempt in range(_ROUNDS):
        scales = landscape.scales(last.design)[1:]
        cushion = 0.25 * np.abs(drift) + 10.0 ** min(attempt - 11, -6) * scales
        last = _judge(landscape, landscape.descend(last.design, offsets - cushion))
        drift = _offsets(landscape, last) - offsets
        offsets = offsets + drift
        binding = last.margins - drift - cushion <= _SETTLED * scales
        last = replace(last, active=last.active | binding)
        if last.feasible and np.all(last.margins[binding] <= _SETTLED * scales[binding]):
            return replace(min(last, best, key=lambda each: each.merit), converged=True)
        if last.merit < best.merit or not best.feasible:
            best = last
        if np.any(last.margins - drift < -10 * _ACTIVE * scales):
            break  # Not even the stand-ins were met, so shifting them will not help.
    return _advance(landscape, best, last) if best.feasible and not last.feasible else best


def _offsets(landscape: Landscape, solution: Solution) -> Floats:
    offsets = solution.margins - landscape.heights(solution.design[None])[1:, 0]
    return np.where(np.isfinite(offsets), offsets, 0)


def _advance(landscape: Landscape, inside: Solution, outside: Solution) -> Solution:
    """Where a margin jumps, bisect for the edge between a feasible design and a cheaper one."""
    for _ in range(30):
        if np.all(np.abs(inside.design - outside.design) < 1e-6 * landscape.lengths(inside.design)):
            break
        middle = _judge(landscape, (inside.design + outside.design) / 2)
        inside, outside = (middle, outside) if middle.merit < inside.merit else (inside, middle)
    return replace(inside, active=inside.active | (outside.margins < 0))


def _rescue(fine: Landscape, rough: Landscape, origins: list[Floats]) -> Solution:
    """No descent ended feasible. Look for feasibility alone, and failing that for the cause."""
    closest = _closest(fine, rough, origins)
    if closest.feasible:
        return _refine(fine, closest.design)
    violated = np.flatnonzero(~(closest.margins >= 0)).tolist()
    hopeless = tuple(
        index
        for index in violated
        if len(fine.margins) == 1
        or not _closest(_alone(fine, index), _alone(rough, index), origins).feasible
    )
    return replace(closest, hopeless=hopeless)


def _closest(fine: Landscape, rough: Landscape, origins: list[Floats]) -> Solution:
    scales = rough.scales((rough.lower + rough.upper) / 2)[1:]

    def rank(design: Floats) -> tuple[float, float]:
        heights = rough.heights(design[None])[:, 0]
        shortfall = np.square(np.minimum(heights[1:] / scales, 0)).sum()
        return float(np.nan_to_num(shortfall, nan=np.inf)), float(heights[0])

    closest = _judge(fine, min(map(rough.approach, origins), key=rank))
    for _ in range(3):
        if not closest.feasible:
            closest = _judge(fine, fine.approach(closest.design, _offsets(fine, closest)))
    return closest


def _alone(landscape: Landscape, index: int) -> Landscape:
    return replace(landscape, margins=[landscape.margins[index]])
