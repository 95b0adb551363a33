import numpy as np
import pytest

from tests.support.analyses import analyze, codes, refusal

GROWING = [float(number**2) for number in range(1, 31)]


def intervals(*counts):
    return [{"end": 100 * row, "failures": count} for row, count in enumerate(counts, 1)]


def test_the_projected_curve_is_at_the_target_at_the_projected_time():
    result = analyze("crow-amsaa", failure_times=GROWING, end_time=950, target_mtbf=80)
    total = result.projection.total_time
    assert result.coefficient * result.shape * total ** (result.shape - 1) == pytest.approx(1 / 80)
    assert result.projection.additional_time == pytest.approx(total - 950)
    assert result.projection.cautious_total_time > total
    assert (result.data_kind, result.trend.direction) == ("time_terminated", "improving")
    assert result.warnings == []


def test_a_target_met_by_the_estimate_alone_is_not_passed_off_as_shown():
    result = analyze("crow-amsaa", failure_times=GROWING, target_mtbf=50)
    assert result.projection.additional_time == 0
    assert "but not the lower bound" in result.summary


def test_a_worsening_design_never_reaches_a_higher_target():
    result = analyze("crow-amsaa", intervals=intervals(2, 9, 15, 24), target_mtbf=100)
    assert (result.trend.direction, result.projection.total_time) == ("worsening", None)
    assert "no_value" in codes(result)


def test_one_failure_gives_an_estimate_and_explains_each_null():
    result = analyze("crow-amsaa", failure_times=[10], end_time=100)
    assert result.shape == pytest.approx(1 / np.log(10))
    nulls = {name for name, value in result if value is None} - {"projection"}
    assert nulls == {warning.message.split()[0] for warning in result.warnings}


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ({"failure_times": [5, 30, 12]}, "times_unsorted"),
        ({"failure_times": [*range(100, 130)], "end_time": 1000}, "poor_fit"),
        ({"intervals": intervals(10, 60, 10, 10)}, "poor_fit"),
        ({"intervals": intervals(3, 1, 1)}, "optimistic_bounds"),
        ({"failure_times": GROWING, "target_mtbf": 500}, "extrapolation"),
        ({"failure_times": GROWING, "max_points": 10}, "points_thinned"),
    ],
)
def test_what_could_mislead_draws_a_warning(body, code):
    assert code in codes(analyze("crow-amsaa", **body))


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"failure_times": [5, 120], "end_time": 100}, "(120) is after end_time (100)"),
        ({"end_time": 100}, "without failures"),
        ({"failure_times": [7, 7]}, "no failure comes before the end"),
        ({"failure_times": [1, 2], "intervals": intervals(1, 1)}, "not both"),
        ({"intervals": intervals(4, 0, 0)}, "after the first interval"),
        ({"intervals": intervals(0, 0, 4)}, "before the last"),
        ({"intervals": intervals(1, 2)[::-1]}, "ends must rise"),
        ({"intervals": intervals(1, 2), "end_time": 300}, "not the end of the last interval"),
    ],
)
def test_a_refusal_names_its_cause(body, cause):
    assert cause in refusal("crow-amsaa", **body)
