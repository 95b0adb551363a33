"""A script that turns an xlsx on standard input into rows of JSON, within a limit on memory.

Each sheet is a form feed, the line `[name, is_visible]`, and one line for each row. The script
imports nothing from the package, so that it starts in a few hundredths of a second.
"""

import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

UNREADABLE = 3

# calamine reads errors, and formulas that were never calculated, as empty cells. An empty cell
# can mean "survived", so both are turned into text first.
_ERROR_TYPE = re.compile(rb"""t=["']e["'](?=[^<>]{0,200}>)""")
_UNCALCULATED = re.compile(
    rb'<c( r="\w+")(?: s="\d+")?(?: t="n")?><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)


def with_errors_as_text(content: bytes) -> io.BytesIO:
    repacked = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(repacked, "w") as target:
        for name in set(source.namelist()):
            if name.endswith((".xml", ".rels")):
                with source.open(name) as part:
                    xml = part.read(source.getinfo(name).file_size)
                if "worksheets/" in name:
                    xml = _ERROR_TYPE.sub(b't="str"', xml)
                    if b"<f" in xml:
                        xml = _UNCALCULATED.sub(rb'<c\1 t="str"><v>#UNCALCULATED!</v></c>', xml)
                target.writestr(name, xml)
    repacked.seek(0)
    return repacked


def plain(cell: object) -> object:
    """The cell as a JSON number or text."""
    if isinstance(cell, float):
        return cell if cell - cell == 0 else "#NUM!"
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return cell if type(cell) is int else str(cell)


def rows_of(sheet: CalamineSheet) -> Iterator[list[object]]:
    """The rows from A1 on. Cells that are merged downwards repeat their value in each row."""
    if sheet.start is None:
        return
    merged_with_above: dict[int, list[int]] = {}
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or []:
        for number in range(top + 1, min(bottom, sheet.total_height) + 1):
            merged_with_above.setdefault(number, []).append(left)
    margin: list[object] = [""] * sheet.start[1]
    above: list[object] = []
    for number, cells in enumerate(sheet.iter_rows()):
        row = margin + [plain(cell) for cell in cells] if cells.count("") < len(cells) else []
        for column in merged_with_above.get(number, []):
            if column < min(len(row), len(above)):
                row[column] = above[column]
        yield row
        above = row


def unpack(content: bytes) -> bytearray:
    """The whole output is held here, so that the limit on memory also bounds its size."""
    output = bytearray()
    workbook = CalamineWorkbook.from_filelike(with_errors_as_text(content))
    for entry in workbook.sheets_metadata:
        heading = [entry.name, entry.visible == SheetVisibleEnum.Visible]
        output += f"\f{json.dumps(heading)}\n".encode()
        if entry.typ == SheetTypeEnum.WorkSheet:
            for row in rows_of(workbook.get_sheet_by_name(entry.name)):
                output += f"{json.dumps(row)}\n".encode()
    return output


def main(memory: int) -> None:
    with suppress(ImportError, ValueError):  # Windows has no such limit, and macOS may refuse it.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    try:
        sys.stdout.buffer.write(unpack(sys.stdin.buffer.read()))
    except Exception as error:  # zipfile, zlib and calamine each have several of their own.
        is_too_large = isinstance(error, MemoryError) or "limit exceeded" in str(error)
        sys.exit(1 if is_too_large else UNREADABLE)


if __name__ == "__main__":
    main(int(sys.argv[1]))
