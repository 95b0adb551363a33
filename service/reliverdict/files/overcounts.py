"""Refuses outcome files whose plain reading may add trials or lose failures.

Either would favor `safe`. Naming a column in the options says that it is what it seems.
"""

from collections.abc import Mapping

import numpy as np

from reliverdict.core.arrays import Integers
from reliverdict.files import vocabulary
from reliverdict.files.cells import Kind, word_of
from reliverdict.files.layout import COUNT_ROLES, Layout, ambiguous, counts_up
from reliverdict.files.table import Cells, Column
from reliverdict.files.vocabulary import State, fold
from reliverdict.schemas.imports import ColumnRole


def check_rows(
    layout: Layout, cells: Mapping[ColumnRole, Cells], trials: Integers, failures: Integers
) -> None:
    """`trials` and `failures` are those of each row."""
    role = next((role for role in COUNT_ROLES if role in cells), None)
    if role is None or role in layout.given or trials.size < 3:
        return
    column, option = cells[role].column, f"{role}_column"
    if layout.has("state", "response"):
        if column.name.words.isdisjoint(vocabulary.QUANTITIES) and _all_differ(trials):
            raise ambiguous(
                f"{column} could count the trials of each row (set {option}) or label them (set "
                "ignore_columns)",
                option,
            )
    elif counts_up(column) and (np.ptp(np.diff(trials)) == 0 or np.diff(failures).min() >= 0):
        raise ambiguous(
            f"{column} rises from row to row, as running totals (keep only the last row) and "
            f"labels (set ignore_columns) do; if each row is a batch of its own, set {option}",
            option,
        )
    else:
        _check_for_a_total(layout, cells[role], option, trials, failures)


def check_other_results(layout: Layout) -> None:
    """A trial that passed one check and failed another has not plainly passed."""
    if "state" in layout.given or not layout.has("state"):
        return
    chosen = layout.roles["state"]
    is_readable, failing = layout.states.can_read(chosen), _failing(layout, chosen)
    for other in layout.free(lambda column: column.kind is Kind.STATE):
        if is_readable and _failing(layout, other) - failing:
            raise ambiguous(
                f"{other} has failures where {chosen} has none; choose one with state_column",
                "state_column",
            )
        layout.assume(f"Outcomes were taken from {chosen}, and {other} was not read.")


def _check_for_a_total(
    layout: Layout, cells: Cells, option: str, trials: Integers, failures: Integers
) -> None:
    for row in (0, trials.size - 1):
        if 2 * trials[row] != trials.sum() or 2 * failures[row] != failures.sum():
            continue
        found = f"{cells.place(row)}: this row is the sum of all the others"
        # Two batches often add up to a third by chance, but more seldom do.
        if trials.size > 3 or _is_labelled_as_total(layout, row, trials.size):
            raise ambiguous(f"{found}; delete it if it is their total, or set {option}", option)
        layout.assume(f"{found}, and was counted too. If it is their total, delete it.")


def _is_labelled_as_total(layout: Layout, row: int, rows: int) -> bool:
    """Whether the first column leaves a label out, or has one such as "All lots"."""
    labels = layout.table.columns[0].sample
    words = vocabulary.TOTALS | vocabulary.EVERYTHING
    return len(labels) < rows or not words.isdisjoint(fold(labels[row]).split())


def _all_differ(numbers: Integers) -> bool:
    return np.unique(numbers).size == numbers.size


def _failing(layout: Layout, column: Column) -> set[int]:
    """The places of the failures among a column's first cells."""
    meanings = layout.states.meanings(column, column.words)
    words = enumerate(map(word_of, column.sample))
    return {place for place, word in words if meanings.get(word) is State.FAILED}
