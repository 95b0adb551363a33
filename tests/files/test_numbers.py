import pytest

from tests.support.files import life, outcomes, refusal, times, warning


def column(*cells: str) -> str:
    return "time;status\n" + "".join(f"{cell};F\n" for cell in cells)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,200.5", "1,300"], [1200.5, 1300]),
        (["1.300", "1.200,5"], [1300, 1200.5]),
        (["1,200", "0,125"], [1.2, 0.125]),
        (["1,200", "1234,567"], [1.2, 1234.567]),
        (["1,200", "1,200,000"], [1200, 1_200_000]),
        (["12,34,567"], [1_234_567]),
        (["1 200,5", "2\u00a0000", "3\u202f000"], [1200.5, 2000, 3000]),
        (["1'200.5", "2\u2019000"], [1200.5, 2000]),
        (["1.200E+03", "5e-1"], [1200, 0.5]),
        (["1,200E+03"], [1200]),
        (["\uff11\uff12"], [12]),
        (["12 h", "13.5hrs", "14"], [12, 13.5, 14]),
        (["36:30", "1:00:36"], [36.5, 1.01]),
    ],
)
def test_numbers_are_read_in_the_notation_that_the_file_shows(cells, values):
    assert times(column(*cells)) == (values, [])


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        (column("1,200", "300"), 1200, 1.2),
        (column("1.200", "300"), 1.2, 1200),
        ('time,status\n"1,200",F\n300,F\n', 1200, 1.2),
        ("time\n1,200\n300\n", 1200, 1.2),
    ],
)
def test_a_number_with_two_readings_needs_the_decimal_mark(text, point, comma):
    error = refusal(text)
    assert (error.code, error.at) == ("ambiguous_file", ("decimal_mark",))
    assert f"decimal_mark=point for {point}" in str(error)
    assert times(text, decimal_mark="point")[0] == [point, 300]
    assert times(text, decimal_mark="comma")[0] == [comma, 300]


def test_a_point_is_decimal_where_commas_separate_the_cells():
    assert times("time,status\n1.200,F\n")[0] == [1.2]


def test_a_lone_column_keeps_its_decimal_commas():
    assert times("hours\n12,5\n30,25\n")[0] == [12.5, 30.25]


def test_what_may_be_a_time_and_a_flag_is_not_read_as_one_number():
    assert refusal("12,1\n30,0\n").code == "ambiguous_file"


def test_a_clue_from_an_unused_column_is_reported():
    result = life("time;status;temperature\n1.200;F;20,5\n")
    assert result.data.failures == [1200]
    assert "decimal comma" in warning(result, "reading_assumed")


def test_counts_are_whole_so_their_marks_are_thousands_marks():
    assert outcomes('trials,failures\n"1,000",3\n').trials == 1000
    assert outcomes("trials;failures\n12.500;3\n").trials == 12_500


@pytest.mark.parametrize(
    "cell",
    ["soon", "", "NaN", "inf", "1e999", "-5", "#DIV/0!", "1_000", "12,5", "1.2.3", "3 days", "5*"],
)
def test_a_bad_time_is_named_by_row_and_column(cell):
    error = refusal(column("1.5 h", cell, "2"))
    assert (error.code, error.at) == ("invalid_cell", ("rows", 3, 1))


@pytest.mark.parametrize("cell", ["1.5", "-1", "", "1e16"])
def test_a_bad_count_is_named_by_row_and_column(cell):
    assert refusal(f"time,status,count\n10,F,2\n20,F,{cell}\n").at == ("rows", 3, 3)


def test_times_in_two_units_are_refused():
    assert "more than one unit" in str(refusal("time,unit,status\n10,hours,F\n2,days,F\n"))


def test_times_whose_sum_overflows_are_refused():
    assert "too large" in str(refusal(column("1e308", "1e308")))
