"""Looking at life data without a model: ranks, outliers and survival curves."""

from typing import Literal

from reliverdict.schemas.base import DEFAULT_POINTS, Confidence, Input, Output, PointLimit, Result
from reliverdict.schemas.life_data import LifeData


class DescribeRequest(Input):
    """Lifetimes to look at before any model is fitted."""

    data: LifeData
    """The lifetimes."""
    max_points: PointLimit = DEFAULT_POINTS
    """The most entries to return in `ranks` and in each list of outliers."""


class FailureStatistics(Output):
    """The exact failure times as a sample. Survivors are not in it."""

    count: int
    """The number of failures whose time is known exactly."""
    mean: float
    """Their mean, in the data's unit of time."""
    standard_deviation: float | None
    """Their standard deviation, with n - 1 in the denominator, in the data's unit of time."""
    minimum: float
    """The earliest failure, in the data's unit of time."""
    lower_whisker: float
    """The earliest failure that is no box-plot outlier, in the data's unit of time."""
    lower_quartile: float
    """The first quartile, by linear interpolation, in the data's unit of time."""
    median: float
    """The second quartile, in the data's unit of time."""
    upper_quartile: float
    """The third quartile, by linear interpolation, in the data's unit of time."""
    upper_whisker: float
    """The latest failure that is no box-plot outlier, in the data's unit of time."""
    maximum: float
    """The latest failure, in the data's unit of time."""


class Outliers(Output):
    """Failure times that stand apart, in rising order. They are flagged, and never dropped."""

    box_plot: list[float]
    """Those more than 1.5 interquartile ranges outside the quartiles, in the data's unit of
    time."""
    chauvenet: list[float]
    """Those so far out that a normal sample of this size would hold under half of one there, in the
    data's unit of time."""


class MedianRank(Output):
    """A point of a probability plot."""

    time: float
    """The failure time, in the data's unit of time."""
    rank: float
    """Its rank among all n units, with Johnson's adjustment for earlier survivors."""
    probability: float
    """The estimated fraction failed, (rank - 0.3) / (n + 0.4)."""


class StemRow(Output):
    """A row of a stem-and-leaf display."""

    stem: str
    """The leading digits. `-0` holds the negative values nearest to 0."""
    leaves: str
    """The next digit of each value, rising, cut off after 100."""
    count: int
    """The number of values on this stem."""


class StemAndLeaf(Output):
    """A histogram made of digits."""

    leaf_unit: float
    """What 1 is worth as a leaf, in the data's unit of time: at 10, `4 | 3` is 430 to 439."""
    stems: list[StemRow]
    """The rows, rising, empty ones included."""


class DescribeResult(Result):
    """The counts, spread, outliers and ranks of the lifetimes."""

    unit_count: int
    """The number of units."""
    failure_count: int
    """The number of units that failed, at a known time or not."""
    censored_count: int
    """The number of units that were still working when last seen."""
    statistics: FailureStatistics | None
    """The location and spread of the exact failure times."""
    outliers: Outliers
    """The exact failure times that stand apart, by two rules."""
    ranks: list[MedianRank]
    """The median rank of each failure, in order of time."""
    stem_and_leaf: StemAndLeaf | None
    """The exact failure times as a stem-and-leaf display."""


class SurvivalRequest(Input):
    """Lifetimes whose survival curve is wanted, with no family assumed."""

    data: LifeData
    """The lifetimes."""
    confidence: Confidence = 0.95
    max_points: PointLimit = DEFAULT_POINTS
    """The most points to return. The estimate always uses all the data."""


class SurvivalPoint(Output):
    """The curve just after one of its steps."""

    time: float
    """The age at which the step is complete, in the data's unit of time."""
    start: float
    """The age at which the step may begin, in the data's unit of time. If it is below `time`, the
    data do not say where between them the step falls."""
    at_risk: int | None
    """The units under watch and working just before. Null for Turnbull's method."""
    failures: int | None
    """The units that failed at this age. Null for Turnbull's method."""
    survival: float
    """The estimated probability of surviving this age."""
    unreliability: float
    """1 - survival, with all its digits when it is tiny."""
    standard_error: float | None
    """The standard error of `survival`."""
    lower: float | None
    """The lower confidence bound on `survival` at this age."""
    upper: float | None
    """The upper confidence bound on `survival` at this age."""
    cumulative_hazard: float
    """The Nelson-Aalen estimate of the cumulative hazard."""


class SurvivalResult(Result):
    """The survival curve, with its bounds and its median."""

    method: Literal["kaplan_meier", "turnbull"]
    """Turnbull's when any failure is known only to lie in an interval, else Kaplan-Meier."""
    unit_count: int
    """The number of units."""
    failure_count: int
    """The number of units that failed, at a known time or not."""
    censored_count: int
    """The number of units that were still working when last seen."""
    end_time: float
    """The greatest age in the data, in the data's unit of time. The curve says nothing beyond
    it."""
    points: list[SurvivalPoint]
    """One point for each failure time, in order. Before the first, survival is 1."""
    median: float | None
    """The age at which survival passes 0.5, in the data's unit of time."""
    median_lower: float | None
    """The lower confidence bound on the median, in the data's unit of time."""
    median_upper: float | None
    """The upper confidence bound on the median, in the data's unit of time."""
