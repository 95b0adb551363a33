import numpy as np
import pytest

from examples import design_optima


def figures(result):
    return [*(each.value for each in result.design), result.objective]


def test_the_deterministic_optimum_is_the_published_one():
    result = design_optima.deterministic()
    assert figures(result) == pytest.approx([7.7883, 1.7928, -5.9955], abs=1e-4)
    assert [each.active for each in result.constraints] == [False, True, True]


@pytest.mark.parametrize(
    ("target", "published"),
    [
        (0.1, [8.7014, 0.8139, -7.8874]),
        (0.5, [7.7907, 1.7866, -6.0041]),
        (0.9, [6.9316, 2.5821, -4.3495]),
    ],
)
def test_the_monte_carlo_optima_are_the_published_ones(target, published):
    result = design_optima.monte_carlo(target, samples=100_000)
    assert figures(result) == pytest.approx(published, abs=0.005)
    reliabilities = [each.reliability for each in result.constraints if each.active]
    assert reliabilities == pytest.approx([target, target], abs=0.006)


def test_the_example_prints_sign_test_optima_that_rise_with_either_target(capsys):
    design_optima.main(samples=10_000)
    rows = capsys.readouterr().out.splitlines()[1:]
    methods = [row.split()[0] for row in rows]
    assert methods == ["deterministic"] + 3 * ["monte_carlo"] + 9 * ["sign_test"]
    optima = np.array([row.split()[-6:-3] for row in rows], dtype=float)
    grid = optima[4:].reshape(3, 3, 3)
    assert grid[1, 1] == pytest.approx(optima[0], abs=0.1)
    assert np.all(np.diff(grid[..., 2], axis=0) > 0)
    assert np.all(np.diff(grid[..., 2], axis=1) > 0)


def test_a_sign_test_design_just_meets_its_second_reliability():
    _, *active = design_optima.sign_test(0.9, 0.9).constraints
    assert [each.second_reliability for each in active] == pytest.approx([0.9, 0.9], abs=0.002)
    assert all(each.second_reliability >= 0.9 for each in active)
