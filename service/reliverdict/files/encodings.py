"""From a file's bytes to its text."""

import codecs
import re

import charset_normalizer

from reliverdict.core.errors import InputError
from reliverdict.files.cells import Kind, kind_of
from reliverdict.files.names import read_name
from reliverdict.schemas.base import Caution

_SAMPLE_BYTES = 16_384
_MARKS = {  # UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp932", "gbk", "cp949", "cp950", "euc_jp", "koi8_r", "cp866", "cp850", "mac_roman"),
]
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")


def decode(content: bytes, encoding: str | None) -> tuple[str, str, tuple[Caution, ...]]:
    """The text, the name of its encoding, and a warning if that was a guess."""
    warnings: tuple[Caution, ...] = ()
    if encoding := encoding or _unicode_form(content):
        text = _decode_as(content, encoding)
    else:
        try:
            text, encoding = content.decode("utf-8"), "utf-8"
        except UnicodeDecodeError:
            encoding = _likeliest_code_page(content)
            text = content.removeprefix(codecs.BOM_UTF8).decode(encoding, errors="replace")
            message = (
                f"The file is not valid UTF-8 throughout, and was read as {encoding}. If a name "
                "looks wrong, set encoding."
            )
            warnings = (Caution(code="encoding_guessed", message=message),)
    start = text[:_SAMPLE_BYTES]
    if start.startswith("%PDF") or len(_CONTROL.findall(start)) > len(start) / 50:
        raise InputError(
            "the file is neither text nor an xlsx workbook; save it as CSV or xlsx",
            code="unreadable_file",
        )
    # Fixed-width exports pad with NUL, and DOS programs end with Ctrl-Z.
    return text.replace("\0", "").lstrip("\ufeff").rstrip("\x1a"), encoding, warnings


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        if codecs.lookup(encoding).name in ("idna", "punycode") or "escape" in encoding.lower():
            raise LookupError(encoding)  # Python counts these as encodings; no file is in one.
        text = content.decode(encoding)
        text.encode()  # UTF-7 can hold half a surrogate pair, which JSON cannot.
    except LookupError:
        raise InputError(
            f"{encoding} is not a known encoding; use a name such as utf-8 or cp1252",
            at=("encoding",),
        ) from None
    except UnicodeError:
        raise InputError(
            f"the file is not valid {encoding}; set encoding, or save it as CSV in UTF-8",
            at=("encoding",),
            code="unreadable_file",
        ) from None
    return text


def _unicode_form(content: bytes) -> str | None:
    """UTF-16 or UTF-32, shown by a byte-order mark or by the zero bytes of digits and commas."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:1024]
    if start.count(0) > len(start) / 4:
        for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
            text = start.decode(encoding, errors="replace")
            if sum("\t" <= character <= "~" for character in text) > len(text) / 2:
                return encoding
    return None


def _likeliest_code_page(content: bytes) -> str:
    """The code page in which most cells make sense; among equals, the most plausible.

    A table has too little prose for statistics alone, but a header that reads "Время" in one code
    page and "Âðåìÿ" in another settles the matter.
    """
    first = re.search(rb"[\x80-\xff]", content)
    start = content.rfind(b"\n", 0, first.start()) + 1 if first else 0
    sample = content[start : start + _SAMPLE_BYTES]
    sample = sample[: sample.rfind(b"\n") + 1] or sample
    matches = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES)
    plausible = [match.encoding for match in matches]
    # Western text has a lone accent here and there, which statistics cannot place.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        plausible.insert(0, "cp1252")
    as_utf8 = sample.decode(errors="replace")
    if 4 * as_utf8.count("\ufffd") <= sum(not character.isascii() for character in as_utf8):
        plausible.insert(0, "utf-8")  # with a few stray bytes
    candidates = dict.fromkeys([*plausible, *_CODE_PAGES])
    return max(candidates, key=lambda encoding: _sensible_cells(sample, encoding))


def _sensible_cells(sample: bytes, encoding: str) -> int:
    text = sample.decode(encoding, errors="replace")
    if "\ufffd" in text and encoding != "utf-8":
        return -1
    cells = {cell for cell in re.split(r'[,;|"\t\r\n]', text) if not cell.isascii()}
    return sum(read_name(cell).is_known or kind_of(cell) is not Kind.TEXT for cell in cells)
