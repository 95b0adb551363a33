import pytest

from reliverdict.core.errors import InputError
from reliverdict.core.safety import Tally


def test_tallies_add_up():
    assert Tally(10, 1) + Tally(30, 3) + Tally() == Tally(40, 4)


def test_there_is_no_estimate_without_trials():
    assert Tally().estimate is None
    assert Tally(8, 2).estimate == 0.25


@pytest.mark.parametrize(
    ("trials", "failures", "field"), [(10, 12, "failures"), (-1, 0, "trials"), (3, -1, "failures")]
)
def test_impossible_counts_are_refused_by_name(trials, failures, field):
    with pytest.raises(InputError) as caught:
        Tally(trials, failures)
    assert caught.value.at == (field,)
