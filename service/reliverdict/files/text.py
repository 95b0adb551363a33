"""Separated text: CSV, TSV and their relatives."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice

from reliverdict.core.errors import InputError
from reliverdict.files.cells import Kind, kind_of
from reliverdict.files.encodings import decode
from reliverdict.files.names import read_name
from reliverdict.files.sheet import Row, Sheet
from reliverdict.schemas.imports import ImportOptions, Separator

# Among equals the first wins, as commas and spaces also turn up inside cells.
_CHARACTERS: dict[Separator, str] = {
    "tab": "\t",
    "semicolon": ";",
    "pipe": "|",
    "comma": ",",
    "space": " ",
}
_NO_SEPARATOR = "\x1f"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_BATCH_ROWS = 200
"""Few enough that they never set off the garbage collector."""
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 200, 65_536


def read_text(content: bytes, options: ImportOptions) -> Sheet:
    text, encoding, warnings = decode(content, options.encoding)
    separator = options.separator
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() :]
        named = {character: name for name, character in _CHARACTERS.items()}
        separator = separator or named.get(hint[1])
    separator = separator or _find_separator(text, options)
    character = _CHARACTERS[separator] if separator else _NO_SEPARATOR
    rows = partial(_rows, text.encode(), character)
    return Sheet(rows, encoding=encoding, separator=separator, warnings=warnings)


def _rows(utf8: bytes, separator: str) -> Iterator[Row]:
    return chain.from_iterable(_batches(utf8, separator))


def _batches(utf8: bytes, separator: str) -> Iterator[list[Row]]:
    """The rows, a few at a time, so that no Python code has to run for each."""
    lines = io.TextIOWrapper(io.BytesIO(utf8), encoding="utf-8", newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows_read = lines_read = 0
    try:
        while batch := list(islice(reader, _BATCH_ROWS)):
            if reader.line_num > lines_read + len(batch):
                for number, row in enumerate(batch, start=rows_read + 1):
                    _refuse_swallowed_rows(row, number, separator)
            rows_read, lines_read = rows_read + len(batch), reader.line_num
            yield batch
    except csv.Error:
        raise InputError(
            f"a cell that reaches line {reader.line_num} is too long; look above it for a "
            "quotation mark that is never closed",
            code="unreadable_file",
        ) from None


def _refuse_swallowed_rows(row: Row, number: int, separator: str) -> None:
    """A remark may run over several lines, but a stray quotation mark hides rows of data."""
    for position, cell in enumerate(row, start=1):
        for line in cell.splitlines()[1:]:
            parts = line.split(separator)
            if len(parts) >= len(row) and any(
                kind_of(p) in (Kind.NUMBER, Kind.STATE) for p in parts
            ):
                raise InputError(
                    f"row {number}, column {position}: a quotation mark is not closed, and hides "
                    "the rows below it; close or remove it",
                    at=("rows", number, position),
                    code="invalid_cell",
                )


def _find_separator(text: str, options: ImportOptions) -> Separator | None:
    """The separator that leaves the least text outside numbers, dates, states and known names."""
    filled = (line for line in text.lstrip()[:_SAMPLE_CHARACTERS].splitlines() if line.strip())
    lines = list(islice(filled, _SAMPLE_LINES))
    if _is_one_column_of_numbers(lines, options):
        return None
    scores: dict[Separator, tuple[int, int]] = {}
    for name, character in _CHARACTERS.items():
        rows = [next(csv.reader([ln], delimiter=character, skipinitialspace=True)) for ln in lines]
        split_rows = sum(len(row) > 1 for row in rows)
        if split_rows and (name != "space" or _is_aligned(rows, lines)):
            scores[name] = (sum(map(_noise, chain.from_iterable(rows))), -split_rows)
    return min(scores, key=scores.__getitem__, default=None)


def _is_one_column_of_numbers(lines: list[str], options: ImportOptions) -> bool:
    """Whether the commas and spaces in lines such as "1200,5" belong to the numbers."""
    is_number = [kind_of(line) is Kind.NUMBER for line in lines]
    if True not in is_number:
        return False
    first = is_number.index(True)
    numbers = [line for line, number in zip(lines, is_number, strict=True) if number]
    if len(numbers) <= (len(lines) - first) / 2:
        return False
    if first and re.search(r"[,;|\t]", re.sub(r'"[^"]*"|\([^)]*\)', "", lines[first - 1])):
        return False
    if options.decimal_mark or not all("," in line for line in numbers):
        return True
    # Below a title or below nothing, "12,1" and "30,0" may well be times with their states.
    return first > 0 and not all(line.rstrip().endswith((",0", ",1")) for line in numbers)


def _is_aligned(rows: list[Row], lines: list[str]) -> bool:
    """Whether spaces cut the lower half of the lines, header and all, into equally many cells."""
    half = len(rows) // 2 - 1 if len(rows) > 1 else 0
    widths = {sum(map(bool, row)) for row in rows[half:]}
    has_other = any(re.search(r"[;|\t]|\D,|,\D", line) for line in lines[half:])
    is_whole = any(kind_of(line) is not Kind.TEXT for line in lines[half:])
    return len(widths) == 1 and widths != {1} and not has_other and not is_whole


def _noise(cell: str) -> int:
    """How many of a cell's letters and digits make no sense."""
    if kind_of(cell) is not Kind.TEXT:
        return 0
    if not re.search(r"[,;|\t]", cell) and read_name(cell).ideas:
        return 0
    return sum(map(str.isalnum, cell))
