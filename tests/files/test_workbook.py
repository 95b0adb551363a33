import io
import sys
import zipfile
from datetime import date, datetime, timedelta

import pytest

from tests.support.files import (
    MAX_UNPACKED_BYTES,
    life,
    outcomes,
    refusal,
    saved,
    times,
    warning,
    workbook,
)

ROWS = [["time", "status"], [1.234, "F"], [2000, "S"]]
EXPECTED = ([1.234], [2000])


def test_a_stored_number_needs_no_decimal_mark_and_ignores_that_of_the_text():
    assert times(saved(workbook(Data=ROWS))) == EXPECTED
    assert times(saved(workbook(Data=[*ROWS, ["1.200,5", "F"]])))[0] == [1.234, 1200.5]


def test_rows_and_columns_are_numbered_as_the_spreadsheet_shows_them():
    rows = [[], [None, "Rig 4"], [], [None, "time", "status"], [None, 10, "F"], [None, "x", "F"]]
    assert refusal(saved(workbook(Data=rows))).at == ("rows", 6, 2)


def test_dates_durations_and_booleans_keep_their_meaning():
    end = datetime.fromisoformat("2024-02-03 12:00")
    dated = [["start", "end", "failed"], [date(2024, 2, 1), end, True]]
    assert times(saved(workbook(Data=dated))) == ([2.5], [])
    assert times(saved(workbook(Data=[["time"], [timedelta(hours=30.5)]]))) == ([30.5], [])
    assert outcomes(saved(workbook(Data=[["passed"], [True], [False], [True]]))).failures == 1


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "=A3+5"])
def test_an_error_or_an_uncalculated_formula_is_not_an_open_end(cell):
    content = saved(workbook(Data=[["lower", "upper"], [1, 2], [10, cell], [3, 4]]))
    assert refusal(content).at == ("rows", 3, 2)


def test_a_cell_merged_downwards_holds_for_each_of_its_rows():
    book = workbook(Data=[["lower", "upper"], [10, 30], [20, None]])
    book["Data"].merge_cells("B2:B3")
    assert life(saved(book)).failure_count == 2


def test_notes_and_hidden_sheets_are_passed_over():
    book = workbook(Notes=[["Exported from the rig"], ["by hand"]], Old=ROWS[:2], Data=ROWS, New=[])
    book["Old"].sheet_state = "hidden"
    result = life(saved(book))
    assert (result.file.sheet, result.censored_count) == ("Data", 1)


def test_a_sheet_of_other_numbers_is_mentioned():
    result = life(saved(workbook(Setup=[["gain"], [2.5]], Data=ROWS)))
    assert '"Setup"' in warning(result, "reading_assumed")


def test_two_sheets_of_data_need_a_choice():
    content = saved(workbook(A=ROWS[:2], B=ROWS))
    assert refusal(content).at == refusal(content, sheet="C").at == ("sheet",)
    assert times(content, sheet="b") == times(content, sheet="2") == EXPECTED


def test_a_workbook_that_unpacks_past_the_limit_is_refused():
    file = io.BytesIO(saved(workbook(Data=ROWS)))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", bytes(MAX_UNPACKED_BYTES))
    assert refusal(file.getvalue()).code == "file_too_large"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit on memory")
@pytest.mark.parametrize("cell", ["XFD1048576", "CA1000000"])
def test_a_cell_far_from_the_table_is_refused_before_it_fills_the_memory(cell):
    book = workbook(Data=ROWS)
    book["Data"][cell] = "stray"
    assert refusal(saved(book)).code == "file_too_large"


def test_a_note_at_some_distance_from_the_table_is_set_aside():
    book = workbook(Data=ROWS)
    book["Data"]["Z5000"] = "checked"
    assert "row 5000" in warning(life(saved(book)), "rows_skipped")


def test_a_damaged_workbook_and_an_old_format_are_refused():
    content = saved(workbook(Data=ROWS))
    start = content.index(b"xl/worksheets/sheet1.xml") + 40
    corrupted = content[:start] + bytes(20) + content[start + 20 :]
    for unreadable in (content[:500], corrupted, b"\xd0\xcf\x11\xe0" + bytes(600)):
        assert refusal(unreadable).code == "unreadable_file"
