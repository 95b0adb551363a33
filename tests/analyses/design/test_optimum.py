import math

import numpy as np
import pytest
from scipy import stats

from reliverdict.analyses.design.optimum import DESIGN
from reliverdict.compute.threads import Threads
from reliverdict.core.errors import InputError
from tests.support.analyses import analyze, codes, refusal

Z = stats.norm.ppf


def normal(mu, sigma):
    return {"family": "normal", "mu": mu, "sigma": sigma}


def problem(objective, bounds, *expressions, target=None, method=None, variables=(), **more):
    """A bound is (lower, upper) or (lower, upper, scatter). A constraint is text, or its fields."""
    constraints = [{"expression": each} if isinstance(each, str) else each for each in expressions]
    return {
        "method": method or ("monte_carlo" if target else "deterministic"),
        "objective": objective,
        "design_variables": [
            dict(zip(("name", "lower", "upper", "scatter"), (name, *each), strict=False))
            for name, each in bounds.items()
        ],
        "variables": [{"name": name, "distribution": law} for name, law in dict(variables).items()],
        "constraints": [
            {"name": f"g{index}", "target_reliability": target, **each}
            for index, each in enumerate(constraints, 1)
        ],
        "seed": 1,
        **more,
    }


def design(*arguments, **options):
    return analyze("design", **problem(*arguments, **options))


def square(lower, upper):
    return {"x": (lower, upper), "y": (lower, upper)}


DETERMINISTIC = {
    "linear": (-36, "-3*x - 5*y", square(0, 100), "x - 4", "2*y - 12", "3*x + 2*y - 18"),
    "a pole in generous bounds": (1e5 / 250e6, "A", {"A": (0, 1e9)}, "1e5/A - 250e6"),
    "odd units": (2e-10, "1e-12*x + y/1e3", {"x": (1, 1e9), "y": (1e-9, 1)}, "1e-16 - x*y/1e11"),
    "far from 0": (4, "x + y - 2e6", square(1e6, 1e6 + 10), "4 - (x - 1e6)*(y - 1e6)"),
    "overflow": (-math.log(1000), "-x", {"x": (0, 1000)}, "exp(x) - 1000"),
    "ripples": (1, "21 + x^2 + y^2 - 10*cos(2*pi*x) - 10*cos(2*pi*y)", square(-3.3, 6)),
    "islands": (math.asin(0.99), "x", {"x": (0, 100)}, "0.99 - sin(x)"),
    "mostly undefined": (2, "x + y", square(-100, 3), "-log(x) - log(y)"),
    "the edge of the defined": (1, "x + y^2", square(-5, 10), "sqrt(x - 1) - 2"),
    "a step": (4, "x + y", square(0, 10), "if(x*y > 4, -1, 1)"),
    "a fixed variable": (4, "x + y", {"x": (2, 2), "y": (0, 9)}, "4 - x*y"),
    # Lagrange's condition makes each height proportional to the fourth root of its coefficient.
    "stepped cantilever": (
        sum(weight**0.25 for weight in (61, 37, 19, 7, 1)) ** (4 / 3),
        "a + b + c + d + f",
        dict.fromkeys("abcdf", (0, 100)),
        "61/a^3 + 37/b^3 + 19/c^3 + 7/d^3 + 1/f^3 - 1",
    ),
}


@pytest.mark.parametrize("case", DETERMINISTIC)
def test_a_deterministic_design_reaches_the_closed_form(case):
    optimum, *arguments = DETERMINISTIC[case]
    result = design(*arguments)
    assert result.objective == pytest.approx(optimum, rel=1e-6, abs=0)
    assert all(each.satisfied for each in result.constraints)
    assert not result.constraints or result.constraints[-1].active


@pytest.mark.parametrize("target", [0.5, 0.99, 0.9999])
def test_a_monte_carlo_design_leaves_the_normal_quantile_as_its_margin(target):
    bounds, load = {"x": (0, 50, normal(0, 0.6))}, {"load": normal(10, 0.8)}
    result = design("x", bounds, "load - x", target=target, variables=load)
    assert result.objective == pytest.approx(10 + Z(target), abs=0.03)


@pytest.mark.parametrize(
    ("scatter", "law"),
    [
        ({"family": "gumbel", "location": 5, "scale": 2}, stats.gumbel_r(5, 2)),
        ({"family": "weibull", "shape": 0.7, "scale": 2}, stats.weibull_min(0.7, scale=2)),
        ({"family": "empirical", "values": list(range(50))}, stats.randint(0, 50)),
    ],
)
def test_scatter_may_be_of_any_family(scatter, law):
    result = design("-x", {"x": (-100, 100, scatter)}, "x", target=0.95)
    assert result.objective == pytest.approx(law.ppf(0.95), rel=1e-3)


def test_ten_variables_share_a_sum_that_fails_below():
    names = [f"x{index}" for index in range(10)]
    total = {"expression": " + ".join(names), "threshold": 20, "fails_when": "below"}
    bounds = dict.fromkeys(names, (0, 10, normal(0, 0.1)))
    result = design(" + ".join(f"{name}^2" for name in names), bounds, total, target=0.99)
    share = (20 + Z(0.99) * math.sqrt(0.1)) / 10
    assert [each.value for each in result.design] == pytest.approx([share] * 10, abs=0.003)


def test_correlated_loads_widen_the_margin():
    loads = {"variables": dict.fromkeys("ab", normal(1, 1)), "correlation": [[1, 0.5], [0.5, 1]]}
    result = design("x", {"x": (0, 30, normal(0, 1))}, "a + b - x", target=0.9, **loads)
    assert result.objective == pytest.approx(2 + 2 * Z(0.9), abs=0.01)


@pytest.mark.parametrize("expression", ["if(x > 3, -1, 1)", "max(3 - x, 0)"])
def test_a_response_without_a_slope_is_solved_with_a_warning(expression):
    result = design("x", {"x": (0, 10, normal(0, 1))}, expression, target=0.95, starts=2)
    assert result.objective == pytest.approx(3 + Z(0.95), abs=0.001)
    assert "not_converged" in codes(result)


def test_an_optimum_on_a_bound_has_no_active_constraint_and_is_shown_safe():
    result = design("x", {"x": (7, 10, normal(0, 1))}, "3 - x", target=0.95)
    assert (result.design[0].value, result.design[0].at_bound) == (7, True)
    assert (result.constraints[0].active, result.verdict) == (False, "safe")
    assert result.constraints[0].margin == pytest.approx(4 - Z(0.95), abs=0.001)


def test_only_a_design_that_aims_above_its_target_is_shown_to_meet_it():
    arguments = "x", {"x": (0, 10, normal(0, 1))}, "3 - x"
    plain, aimed = (design(*arguments, target=0.99, demonstrate=each) for each in (False, True))
    assert (plain.verdict, codes(plain)) == ("inconclusive", {"target_not_shown"})
    assert (aimed.verdict, aimed.guarantee, aimed.warnings) == ("safe", "exact", [])
    assert 0.99 < stats.norm.cdf(aimed.objective - 3) < 0.992


def test_a_deterministic_design_is_shown_to_fail_half_of_the_time():
    bounds = {"x": (0, 10, normal(0, 1))}
    result = design("x", bounds, "3 - x", target=0.9, method="deterministic")
    assert result.constraints[0].reliability == pytest.approx(0.5, abs=0.01)
    assert result.verdict == "unsafe"
    assert "scatter_ignored" in codes(result)


def test_fifty_measurements_drive_a_sign_test_design():
    values = Z((np.arange(50) + 0.5) / 50)
    bounds = {"x": (0, 10, {"family": "empirical", "values": values.tolist()})}
    limit = {"expression": "3 - x", "target_second_reliability": 0.5}
    result = design("x", bounds, limit, target=0.5, method="sign_test")
    assert result.objective == pytest.approx(3, abs=0.001)
    assert (result.samples, result.constraints[0].binomial_test.failures) == (50, 25)
    assert result.guarantee == "heuristic"
    assert {"empirical_input", "risk_not_guaranteed"} <= codes(result)


def test_the_result_is_the_same_on_any_workers():
    request = DESIGN.request.model_validate(DESIGN.example)
    assert DESIGN.run(request) == DESIGN.run(request, Threads(3))


@pytest.mark.parametrize(
    ("expressions", "cause"),
    [
        (("x - 9", "11 - x"), "meets g2, even without the other constraints"),
        (("x - 2", "x - 9", "3 - x"), "the constraints g1, g3 conflict"),
    ],
)
def test_an_infeasible_problem_names_the_cause(expressions, cause):
    result = design("x", {"x": (0, 10)}, *expressions)
    assert (result.status, result.design, result.verdict) == ("infeasible", None, None)
    assert cause in result.reason


def test_scatter_wider_than_the_tolerance_is_infeasible_and_closest_in_the_middle():
    result = design("x", {"x": (0, 10, normal(0, 1))}, "abs(x - 5) - 1", target=0.9, starts=2)
    assert result.status == "infeasible"
    assert result.closest_design[0].value == pytest.approx(5, abs=0.1)
    assert result.constraints[0].reliability == pytest.approx(0.683, abs=0.01)


def test_a_second_reliability_above_the_ceiling_is_infeasible():
    result = design("x", {"x": (0, 10, normal(0, 1))}, "3 - x", target=0.99, method="sign_test")
    assert result.status == "infeasible"
    assert "cannot exceed 0.6899" in result.reason


def test_a_response_that_is_undefined_at_the_design_is_refused():
    with pytest.raises(InputError, match=r"NaN \(undefined\) at x = -") as caught:
        design("x", {"x": (-10, 10, normal(0, 0.1))}, "0.3 - sqrt(x)", target=0.9)
    assert caught.value.at == ("constraints", 0, "expression")


RANDOM = {"x": (0, 1, normal(0, 1))}
TWINS = {"variables": dict.fromkeys("ab", normal(0, 1)), "correlation": [[1, 1], [1, 1]]}


@pytest.mark.parametrize(
    ("faulty", "message"),
    [
        (problem("x", {"x": (2, 1)}), "the bounds of x cross: lower (2) exceeds upper (1)"),
        (problem("x", RANDOM, **TWINS), "not positive definite"),
        (problem("sqrt(-1 - x)", RANDOM), "the objective is NaN"),
        (problem("x", RANDOM, variables={"x": normal(0, 1)}), "used twice"),
        (problem("x", RANDOM, "x", method="monte_carlo"), "needs a target_reliability"),
        (problem("x", RANDOM, "x", target=0.999, samples=100), "100 samples cannot resolve"),
        (problem("x", RANDOM, "x", target=0.9, method="sign_test", samples=10_001), "exceeds"),
        (problem("x", RANDOM, demonstrate=True), "needs the method monte_carlo"),
    ],
)
def test_a_faulty_problem_is_refused_with_the_cause(faulty, message):
    assert message in refusal("design", **faulty)


def test_one_missed_target_makes_a_design_unsafe_even_if_another_constraint_has_none():
    on_its_limit = {"expression": "2 - x", "target_reliability": 0.99}
    bounds = {"x": (0, 10, normal(0, 0.1))}
    result = analyze("design", **problem("x", bounds, on_its_limit, "x - 9", seed=1))
    assert [each.verdict for each in result.constraints] == ["unsafe", None]
    assert result.verdict == "unsafe"
