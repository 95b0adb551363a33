"""Gives each column its role: the steps that life data and outcomes have in common."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import get_args

from reliverdict.core.errors import InputError
from reliverdict.files import vocabulary
from reliverdict.files.cells import Kind, quoted, word_of
from reliverdict.files.states import States
from reliverdict.files.table import Cells, Column, Table
from reliverdict.files.vocabulary import Idea, fold
from reliverdict.schemas.base import Caution
from reliverdict.schemas.imports import (
    ColumnRole,
    ImportedColumn,
    ImportedFile,
    ImportOptions,
)

SIDES = Idea.FAILURE | Idea.SURVIVAL
COUNT_ROLES: tuple[ColumnRole, ...] = ("count", "failure_count", "survivor_count")


class Layout:
    """The roles of a table's columns. The options come first, then names, then contents."""

    def __init__(self, table: Table, options: ImportOptions, states: States) -> None:
        self.table = table
        self.states = states
        self.roles: dict[ColumnRole, Column] = {}
        self.is_guessed = False
        self._ignored = [
            self._named(name, "ignore_columns")
            for name in (options.ignore_columns or "").split(",")
            if name.strip()
        ]
        for role in get_args(ColumnRole):
            if name := getattr(options, f"{role}_column", None):
                column = self._named(name, f"{role}_column")
                if column in self.roles.values():
                    raise InputError(f"{column} is given two roles", at=(f"{role}_column",))
                self.roles[role] = column
        self.given = frozenset(self.roles)
        """The roles that the options settle."""

    def has(self, *roles: ColumnRole) -> bool:
        """Whether any of these roles is filled."""
        return any(role in self.roles for role in roles)

    def free(self, test: Callable[[Column], object]) -> list[Column]:
        """The columns that pass a test, have no role yet, and are not labels or remarks."""
        taken = [*self.roles.values(), *self._ignored]
        return [
            column
            for column in self.table.columns
            if column not in taken and not column.name.has(Idea.OTHER) and test(column)
        ]

    def assign(self, role: ColumnRole, candidates: list[Column]) -> None:
        """Fill a role, unless it is filled or has no candidate. Equal candidates are refused."""
        if role in self.roles or not candidates:
            return
        best = [column for column in candidates if column.name.is_understood] or candidates
        if len(best) > 1:
            raise ambiguous(
                f"{best[0]} and {best[1]} could each be the {role.replace('_', ' ')}; "
                f"choose one with {role}_column",
                f"{role}_column",
            )
        self._prefer(role, best[0], [column for column in candidates if column is not best[0]])

    def guess(self, role: ColumnRole, candidates: list[Column]) -> None:
        """Fill a role by what the cells hold, and say so."""
        if role not in self.roles and candidates:
            self.assign(role, candidates)
            self.is_guessed = True
            source = self.roles[role]
            self.assume(
                f"The {role.replace('_', ' ')} was taken from {source}, going by its cells and not "
                f"by a name. If that is wrong, set {role}_column."
            )

    def assume(self, message: str) -> None:
        self.table.warnings.append(Caution(code="reading_assumed", message=message))

    def tallies(self, side: Idea) -> list[Column]:
        """The columns that may hold a number of failures, or of survivors."""
        return self.free(
            lambda c: (
                is_numeric(c)
                and c.name.has(side)
                and not c.name.has(Idea.TIME | Idea.DATE | Idea.LOWER)
                and c.name.words.isdisjoint(vocabulary.CENSORING)
            )
        )

    def find_state(self) -> None:
        """Take any column that may hold states, so that none is passed over for being unclear."""
        if self.has("state"):
            return
        named = self.free(_is_named_as_state)
        filled = [column for column in named if column.sample]
        if readable := [column for column in filled if self.states.can_read(column)]:
            self._refuse_disagreement(readable)
            self._prefer("state", readable[0], [c for c in filled if c not in readable])
        self.assign("state", filled or named)
        self.guess("state", self.free(self._holds_states))
        self.guess("state", self.free(lambda column: column.is_binary))
        # Failure modes are remarks, unless "censored" is among them.
        modes = [
            c for c in self.table.columns if c.name.has(Idea.FAILURE) and c not in self._ignored
        ]
        self.guess("state", [column for column in modes if column.words & vocabulary.CENSORED])

    def find_count(self, ideas: Idea) -> None:
        """Take the column of counts, but not one that merely numbers the rows."""
        if self.has("count"):
            return
        candidates = self.free(
            lambda c: (
                c.name.has(ideas)
                and not c.name.has(SIDES | Idea.TIME | Idea.DATE)
                and is_numeric(c)
            )
        )
        for column in [c for c in candidates if c.name.words <= vocabulary.NUMBERING]:
            is_placed_as_label = column.index == 0 or len(column.sample) > 4
            if column.name.words <= {"no", "nr"} or (is_placed_as_label and counts_up(column)):
                candidates.remove(column)
                self._ignored.append(column)
                self.assume(f"In {column}, numbers were taken as labels. If not, set count_column.")
            elif len(column.words) == len(column.sample) > 2:
                self.assume(
                    f"In {column}, numbers were taken as counts. If not, set ignore_columns."
                )
        self.assign("count", candidates)

    def check_counts(self) -> None:
        """Counts must not be running totals, nor be lost without a word under an unknown name."""
        for role in COUNT_ROLES:
            column = None if role in self.given else self.roles.get(role)
            if column and column.name.words & vocabulary.CUMULATIVE and column.sample[1:]:
                raise ambiguous(
                    f"{column} seems to hold running totals, which must not be added up; give "
                    f"each row its own count, or set {role}_column if it has",
                    f"{role}_column",
                )
        if not self.has(*COUNT_ROLES):
            for column in self.free(_may_be_counts)[:5]:
                self.assume(
                    f"Each row was counted once, and {column} was not read. If it holds counts, "
                    "set count_column."
                )

    def missing(self, what: str, remedy: str) -> InputError:
        names = ", ".join(str(c).removeprefix("column ") for c in self.table.columns[:20])
        return InputError(
            f"found no {what} among the columns {names}; set {remedy}", code="missing_column"
        )

    def account(
        self, cells: Mapping[ColumnRole, Cells], readings: Mapping[ColumnRole, str]
    ) -> dict[str, object]:
        """The fields of a `FileImport` that say how the file was read."""
        sheet = self.table.sheet
        used = sorted(self.roles.items(), key=lambda item: item[1].index)
        return {
            "warnings": self.table.warnings,
            "file": ImportedFile(
                format="text" if sheet.name is None else "xlsx",
                encoding=sheet.encoding,
                separator=sheet.separator,
                sheet=sheet.name,
                header_row=self.table.header_row,
                data_rows=len(next(iter(cells.values())).values),
            ),
            "columns": [
                ImportedColumn(
                    name=column.name.text,
                    position=column.index + 1,
                    role=role,
                    reading=readings[role],
                )
                for role, column in used
            ],
            "ignored_columns": [
                column.name.text or str(column)
                for column in self.table.columns
                if column not in self.roles.values()
            ],
        }

    def _prefer(self, role: ColumnRole, column: Column, others: list[Column]) -> None:
        self.roles[role] = column
        if others:
            self.assume(
                f"The {role.replace('_', ' ')} was taken from {column}, not {others[0]}. "
                f"If that is wrong, set {role}_column."
            )

    def _named(self, name: str, option: str) -> Column:
        columns, wanted = self.table.columns, name.strip()
        matches = (
            [column for column in columns if column.name.text == wanted]
            or [column for column in columns if fold(column.name.text) == fold(wanted) != ""]
            or [column for column in columns if str(column.index + 1) == wanted]
        )
        if len(matches) > 1:
            raise ambiguous(f"two columns are named {quoted(name)}; give a position", option)
        if not matches:
            error = self.missing(quoted(name), f"{option} to a name, or to a position from 1")
            error.at = (option,)
            raise error
        return matches[0]

    def _holds_states(self, column: Column) -> bool:
        """A whole word such as "censored" is enough. Single letters have to be the majority."""
        known = column.words & (self.states.known.keys() | self.states.given.keys())
        return column.kind is Kind.STATE or any(len(word) > 2 for word in known)

    def _refuse_disagreement(self, columns: list[Column]) -> None:
        def states_in(column: Column) -> list[vocabulary.State]:
            meanings = self.states.meanings(column, column.words)
            return [meanings[word_of(cell)] for cell in column.sample]

        for other in columns[1:]:
            if states_in(other) != states_in(columns[0]):
                raise ambiguous(
                    f"{columns[0]} and {other} disagree on which rows failed; choose one with "
                    "state_column",
                    "state_column",
                )


def ambiguous(message: str, option: str) -> InputError:
    return InputError(message, at=(option,), code="ambiguous_file")


def is_numeric(column: Column) -> bool:
    """An empty column counts, as a file with no survivors may still have a column for them."""
    return column.kind in (Kind.NUMBER, Kind.EMPTY)


def is_named_as_tally(column: Column) -> bool:
    """True of "failures" and "number failed", while "failed" may be a flag."""
    return column.name.has(Idea.COUNT | Idea.TRIALS) or bool(column.name.words & vocabulary.PLURALS)


def _is_named_as_state(column: Column) -> bool:
    name = column.name
    if column.kind is Kind.DATE or name.has(Idea.DATE):
        return False
    if is_numeric(column) and name.has(Idea.TIME | Idea.COUNT):
        return False
    return name.has(Idea.STATE | SIDES)


def counts_up(column: Column) -> bool:
    """Whether it counts up from row to row, as 1, 2, 3 or 1001, 1004, 1005 do."""
    words = [word_of(cell) for cell in column.sample]
    if len(words) < 3 or not all(word.isdecimal() and len(word) < 20 for word in words):
        return False
    numbers = list(map(int, words))
    steps = [later - earlier for earlier, later in pairwise(numbers)]
    return set(steps) == {1} or (len(numbers) > 4 and min(steps) > 0)


def _may_be_counts(column: Column) -> bool:
    is_whole = bool(column.words) and all(word.isdecimal() for word in column.words)
    return is_whole and not column.name.has(Idea.TIME | Idea.DATE) and not counts_up(column)
