"""From a path or a stream to text, in whichever encoding it was saved."""

import codecs
import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import BinaryIO

from pwlgen import hooks
from pwlgen.errors import InputError
from pwlgen.limits import FILE_SIZE, MAX_FILE_BYTES

Source = str | os.PathLike[str] | BinaryIO

# The UTF-32 marks come first because one of them starts with a UTF-16 mark.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
HEAD_BYTES = 4096
WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def source_name(source: Source) -> str:
    if not isinstance(source, str | os.PathLike):
        return "standard input"
    name = os.fspath(source)
    return name if name.isprintable() else ascii(name)


@contextmanager
def named_in_errors(source: Source) -> Iterator[None]:
    readable = isinstance(source, str | os.PathLike) or hasattr(source, "read")
    if not readable or isinstance(source, io.TextIOBase):
        raise InputError('Give the path of a file, or a file opened with "rb".')
    try:
        yield
    except InputError as error:
        raise InputError(f"{source_name(source)}: {error}") from None


def _encoding(head: bytes) -> str:
    for mark, encoding in MARKS.items():
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
    if head[1::2].count(0) > len(head) // 4:
        return "utf-16-le"
    return "utf-16-be" if head[::2].count(0) > len(head) // 4 else "utf-8"


def _read(stream: BinaryIO) -> tuple[bytes, str]:
    head = stream.read(HEAD_BYTES)
    encoding = _encoding(head)
    if not head.startswith(WORKBOOKS) and CONTROL.search(head.decode(encoding, "ignore")):
        raise InputError("This is a binary file. Give a JSON, CSV or text file.")
    chunks, size = [head], len(head)
    while size <= MAX_FILE_BYTES and (chunk := stream.read(2**22)):
        chunks.append(chunk)
        size += len(chunk)
    _check_size(size)
    return b"".join(chunks), encoding


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"The file is over the limit of {FILE_SIZE}. Split it.")


def _legacy_text(data: bytes) -> str:
    """Bytes that are not UTF-8 as Windows-1252. None is dropped, so that names stay distinct."""
    letters = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)}
    return data.decode("utf-8", "surrogateescape").translate(letters)


def read_text(source: Source, sheet: str | None = None, *, names: bool = False) -> str:
    """The text of a file, or of a workbook's sheet with tabs between its cells.

    `names` says that its words are kept, and not only its numbers.
    """
    try:
        if isinstance(source, str | os.PathLike):
            _check_size(os.stat(source).st_size)
        with (
            open(source, "rb")
            if isinstance(source, str | os.PathLike)
            else nullcontext(source) as file
        ):
            data, encoding = _read(file)
    except OSError as error:
        raise InputError(f"Cannot read it: {error.strerror}. Check the path.") from None
    if data.startswith(WORKBOOKS):
        from pwlgen.reading.text.workbooks import sheet_text

        return sheet_text(data, sheet)
    if sheet is not None:
        raise InputError("This is a text file, which has no sheets. Leave --sheet out.")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(
                f"The {encoding} text is cut short or damaged. Save it again."
            ) from None
        # Digits are the same in every legacy code page, and any other byte in a number is refused.
        text = _legacy_text(data)
        if names:
            hooks.note(
                "The file is not UTF-8, so its names are read as Windows-1252. If they look "
                "wrong, save it as UTF-8."
            )
    if "\x00" in text:
        raise InputError("This is a binary or damaged file. Give a JSON, CSV or text file.")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if not text or text.isspace():
        raise InputError("The file is empty. Give one that holds the numbers.")
    return text


def table_files(path: Source) -> list[Source]:
    """The JSON and CSV files in a folder, or else the path itself."""
    if not isinstance(path, str | os.PathLike) or not os.path.isdir(path):
        return [path]
    with named_in_errors(path):
        try:
            names = sorted(name for name in os.listdir(path) if not name.startswith("."))
        except OSError as error:
            raise InputError(f"Cannot list it: {error.strerror}. Check its permissions.") from None
        if not (found := [name for name in names if name.lower().endswith((".json", ".csv"))]):
            raise InputError(
                "The folder holds no JSON or CSV file. Name a file, or another folder."
            )
    return [os.path.join(path, name) for name in found]
