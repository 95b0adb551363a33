"""Excel workbooks, read at a bounded cost.

A few kilobytes of xlsx can ask for gigabytes: a cell far from the others spans a huge grid, and a
long text can be repeated in every cell. The reader is native code that aborts when memory runs out,
so `unpack_workbook.py` runs it in a process of its own, under limits.
"""

import io
import json
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from reliverdict.core.errors import InputError
from reliverdict.files.cells import Stored, quoted
from reliverdict.files.sheet import Row, Sheet

_UNPACKER = Path(__file__).with_name("unpack_workbook.py")
_UNREADABLE = 3
"""The unpacker's exit status for a damaged workbook."""
_SECONDS = 50
_BASE_MEMORY = 256 * 2**20
_MEMORY_PER_BYTE = 6
"""The memory allowed for each unpacked byte. A full sheet needs about half of it."""
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_decode_row = json.JSONDecoder(parse_float=Stored, parse_int=Stored).decode


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(content: bytes, chosen: str | None, max_unpacked_bytes: int) -> list[Sheet]:
    """The chosen sheet, or else every visible one."""
    size = _unpacked_size(content)
    if size > max_unpacked_bytes:
        raise InputError(
            f"the workbook unpacks to {size:,} bytes, past the limit of {max_unpacked_bytes:,}; "
            "save the sheet as CSV",
            code="file_too_large",
        )
    sheets, visible = [], []
    for block in _unpack(content, _BASE_MEMORY + _MEMORY_PER_BYTE * size).split(b"\f")[1:]:
        heading, _, lines = block.partition(b"\n")
        name, is_visible = json.loads(heading)
        sheets.append(Sheet(partial(_rows, lines), name=name))
        if is_visible:
            visible.append(sheets[-1])
    return [_named(sheets, chosen)] if chosen else visible


def _rows(lines: bytes) -> Iterator[Row]:
    return (_decode_row(line.decode()) for line in io.BytesIO(lines))


def _named(sheets: list[Sheet], chosen: str) -> Sheet:
    by_position = {str(position): sheet for position, sheet in enumerate(sheets, start=1)}
    by_name = {str(sheet.name).casefold().strip(): sheet for sheet in sheets}
    if sheet := (by_position | by_name).get(chosen.casefold().strip()):
        return sheet
    names = ", ".join(quoted(str(sheet.name)) for sheet in sheets[:20])
    raise InputError(f"there is no sheet {quoted(chosen)}; there are {names}", at=("sheet",))


def _unpacked_size(content: bytes) -> int:
    """The size that the archive declares. The unpacker reads no further than that."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if "xl/workbook.xml" in archive.namelist():
                return sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        pass
    raise _unreadable()


def _unpack(content: bytes, memory: int) -> bytes:
    # -P keeps this folder off the path, where `numbers` would hide the standard library's.
    command = [sys.executable, "-P", str(_UNPACKER), str(memory)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        raise _too_costly("time") from None
    if done.returncode == _UNREADABLE:
        raise _unreadable()
    if done.returncode:
        raise _too_costly("memory")
    return done.stdout


def _unreadable() -> InputError:
    return InputError(
        "the file is damaged, has a password, or is in a format other than xlsx (such as xls or "
        "ods); save it as xlsx without a password, or as CSV",
        code="unreadable_file",
    )


def _too_costly(resource: str) -> InputError:
    return InputError(
        f"the workbook needs too much {resource} to read; delete any cell that lies far from its "
        "table (Ctrl+End goes there), or save the sheet as CSV",
        code="file_too_large",
    )
