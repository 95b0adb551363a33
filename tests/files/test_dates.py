import pytest

from tests.support.files import life, refusal, times, warning


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("2024-01-31", "2024-03-01"),
        ("2024/1/31", "2024/3/1"),
        ("31/01/2024", "01/03/2024"),
        ("1/31/24", "3/1/24"),
        ("31.01.2024", "01.03.2024"),
        ("31 Jan 2024", "1 March 2024"),
        ("31-Jan-24", "01-Mar-24"),
        ("Jan 31, 2024", "Mar 1, 2024"),
        ("31. Januar 2024", "1. März 2024"),
        ("2024年1月31日", "2024年3月1日"),
        ("20240131", "20240301"),
        ("45322", "45352"),
        ("2024-01-31T00:00:00Z", "2024-03-01 05:30+05:30"),
        ("1/31/2024 12:00 PM", "3/1/2024 12:00"),
    ],
)
def test_an_age_is_the_days_between_two_dates_however_they_are_written(start, end):
    assert times(f"Start date;End date;Status\n{start};{end};F\n") == ([30], [])


def test_ages_can_be_in_hours():
    text = "installed,removed,status\n2024-01-01 06:00,2024-01-02 07:30,S\n"
    assert times(text, time_unit="hours") == ([], [25.5])


def test_dates_with_two_readings_need_the_order():
    text = "start,end,status\n01/02/2024,03/02/2024,F\n"
    error = refusal(text)
    assert (error.code, error.at) == ("ambiguous_file", ("date_order",))
    assert times(text, date_order="day_first")[0] == [2]
    assert times(text, date_order="month_first")[0] == [60]


def test_a_short_year_may_come_first():
    text = "start,end,status\n24-01-13,24-01-15,F\n"
    assert refusal(text).at == ("date_order",)
    assert times(text, date_order="year_first")[0] == [2]


@pytest.mark.parametrize("end", ["02/13/2024", "30/02/2024", "12/01/2024", "#N/A", ""])
def test_a_bad_end_date_is_named_by_row_and_column(end):
    text = f"start,end,status\n13/01/2024,14/01/2024,F\n13/01/2024,{end},F\n"
    assert refusal(text, as_of="2024-12-31").at == ("rows", 3, 2)


def test_a_unit_with_no_end_date_survives_until_the_day_given():
    text = "install date,failure date\n2024-01-01,2024-01-11\n2024-01-01,\n"
    assert refusal(text).at == ("as_of",)
    assert times(text, as_of="2024-01-21") == ([10], [20])


def test_a_unit_with_no_failure_date_survives_until_it_was_last_seen():
    text = "installed,failed,last seen\n2024-01-01,2024-01-11,2024-02-01\n2024-01-01,,2024-01-21\n"
    assert times(text) == ([10], [20])


def test_end_dates_without_states_are_failures_with_a_warning():
    result = life("start,end\n2024-01-01,2024-01-11\n")
    assert result.data.failures == [10]
    assert warning(result, "no_state_column")


def test_a_column_of_ages_is_preferred_to_dates():
    assert times("start,end,hours,status\n2024-01-01,2024-01-11,7,F\n") == ([7], [])


def test_dates_that_lost_their_format_are_not_taken_for_an_interval():
    text = "start,end\n45322,45352\n"
    assert refusal(text).code == "ambiguous_file"
    assert times(text, start_date_column="start", end_date_column="end") == ([30], [])
