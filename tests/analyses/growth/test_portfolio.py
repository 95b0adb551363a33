import numpy as np
import pytest

from tests.support.analyses import analyze, codes, refusal

AT_ONCE = {"family": "uniform", "lower": 0, "upper": 1}


def concern(name, probability):
    return {"name": name, "probability": probability, "distribution": AT_ONCE}


def activity(name, cost, duration=0, **detection):
    rows = [{"concern": key, "probability": value} for key, value in detection.items()]
    return {"name": name, "cost": cost, "duration": duration, "detection": rows}


DESIGN = {
    "concerns": [concern("a", 0.2), concern("b", 0.1), concern("hidden", 0.01)],
    "activities": [
        activity("both", 0.5, 1, a=0.9, b=0.9),
        activity("slow", 0.1, 5, a=1),
        activity("quick", 0.2, 1, b=0.9),
        activity("useless", 0),
    ],
    "mission_time": 2,
}


def plan(**goal):
    return analyze("test-portfolio", **DESIGN | goal)


@pytest.mark.parametrize(
    ("goal", "selected"),
    [
        ({"target_reliability": 0.95}, ["slow", "quick"]),
        ({"target_reliability": 0.95, "max_duration": 4}, ["both"]),
        ({"target_reliability": 0.95, "excluded": ["quick"]}, ["both"]),
        ({"target_reliability": 0.95, "required": ["useless"]}, ["slow", "quick", "useless"]),
        ({"target_reliability": 0.5}, []),
        ({"target_reliability": 0.5, "activities": []}, []),
        ({"budget": 0.3}, ["slow", "quick"]),
        ({"budget": 0}, []),
        ({"budget": 1e300}, ["both", "slow", "quick"]),
    ],
)
def test_the_plan_keeps_to_its_goal_and_limits(goal, selected):
    result = plan(**goal)
    assert (result.status, result.gap, result.selected) == ("optimal", 0, selected)


def test_a_target_out_of_reach_gives_the_closest_plan_and_what_blocks_it():
    result = plan(target_reliability=0.995)
    assert (result.status, result.blocking_concerns) == ("infeasible", ["hidden"])
    assert result.reliability == pytest.approx(0.99 * 0.999)
    assert result.baseline_reliability == pytest.approx(0.8 * 0.9 * 0.99)
    assert [row.escape_probability for row in result.residual_concerns] == pytest.approx(
        [1, 0.01, 0]
    )


def test_required_activities_beyond_the_budget_are_infeasible():
    result = plan(budget=0.4, required=["both"])
    assert (result.status, codes(result)) == ("infeasible", {"required_exceed_limits"})


def test_each_point_of_the_frontier_is_the_cheapest_plan_for_its_reliability():
    frontier = plan(budget=0, frontier_steps=16).frontier
    assert [point.cost for point in frontier] == pytest.approx([0, 0.1, 0.3, 0.8])
    for point in frontier:
        assert plan(target_reliability=point.reliability).cost == point.cost


def test_an_imperfect_fix_leaves_its_share_of_the_risk():
    activities = [activity("slow", 1, a=1) | {"fix_effectiveness": 0.75}]
    assert plan(budget=1, activities=activities).reliability == pytest.approx(0.95 * 0.9 * 0.99)


def test_a_certain_failure_is_planned_away_where_it_can_be():
    concerns = [concern("a", 1), concern("b", 1)]
    assert plan(concerns=concerns, budget=0.3).reliability == pytest.approx(0.9)
    assert plan(concerns=concerns, budget=0.1).reliability == 0


def test_a_search_that_runs_out_of_time_is_feasible_with_a_gap():
    rng = np.random.default_rng(1)
    names = [f"c{index}" for index in range(40)]
    result = plan(
        concerns=[concern(name, 0.02) for name in names],
        activities=[
            activity(
                f"a{index}", rng.uniform(1, 3), **dict.fromkeys(rng.choice(names, 5).tolist(), 0.6)
            )
            for index in range(40)
        ],
        target_reliability=0.8,
        max_seconds=1e-9,
    )
    assert (result.status, codes(result)) == ("feasible", {"search_stopped"})
    assert result.reliability >= 0.8
    assert 0 < result.gap < 0.5


@pytest.mark.parametrize(
    ("goal", "cause"),
    [
        ({}, "give target_reliability or budget"),
        ({"budget": 1, "target_reliability": 0.9}, "not both"),
        ({"budget": 1, "required": ["z"]}, "no activity named 'z'"),
        ({"budget": 1, "required": ["slow"], "excluded": ["slow"]}, "both required and excluded"),
        ({"budget": 1, "activities": [activity("x", 1, z=0.5)]}, "no concern or class named 'z'"),
        ({"budget": 1, "activities": [activity("x", 1)] * 2}, "'x' is used twice"),
    ],
)
def test_a_refusal_names_its_cause(goal, cause):
    assert cause in refusal("test-portfolio", **DESIGN | goal)
