"""A workbook's sheet as tab-separated text, so that one reader serves every kind of file."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from pwlgen import hooks
from pwlgen.errors import InputError, quoted
from pwlgen.limits import FILE_SIZE, MAX_FILE_BYTES, MAX_SHEET_CELLS
from pwlgen.reading.text.sheet import listed, position_of

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

FILLED_CELL = re.compile(rb"""[<:]c\s[^<>]*?\br=["']([A-Z]+)([0-9]{1,18})["'][^<>]*(?<!/)>""")
NO_VALUE = re.compile(rb' t="e"|</f>(?:<v ?/>|<v></v>)?</c>')
COULD_BE_GROUPED = re.compile(r"^(-?)(?=[1-9][0-9]{0,2}\.[0-9]{3}$)")
UNPACKED = f"Unpacked, the workbook is over the limit of {FILE_SIZE}. Save the sheet alone."


def _check_area(height: int, width: int) -> None:
    if height * width > MAX_SHEET_CELLS:
        raise InputError(
            f"A sheet spans {height:,} rows and {width:,} columns, over the limit of "
            f"{MAX_SHEET_CELLS:,} cells. Delete any stray cell far from the data, or save as CSV."
        )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[:9][::-1]))


def _inspect(archive: zipfile.ZipFile) -> None:
    """Calamine fills a sheet's whole rectangle, and ends the process if memory runs out."""
    if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
        raise InputError(UNPACKED)
    valueless = False
    for member in archive.infolist():
        height, letters, tail = 0, {b"A"}, b""
        # Reading stops at the stated size, and then fails the checksum if that size was false.
        with archive.open(member) as part:
            while chunk := part.read(2**20):
                if cells := FILLED_CELL.findall(tail + chunk):
                    columns, rows = zip(*cells, strict=True)
                    letters.update(columns)
                    height = max(height, *map(int, rows))
                    valueless = valueless or bool(NO_VALUE.search(chunk))
                tail = chunk[-200:]
        _check_area(height, max(map(_column_number, letters)))
    if valueless:
        hooks.note(
            "The workbook has cells with an error such as #DIV/0!, or a formula that was never "
            "calculated. Any such cell is read as blank."
        )


@contextmanager
def _damage_explained() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    # A panic in calamine is not an Exception, and a bad archive raises errors of many kinds.
    except BaseException as error:
        raise InputError(
            f"This is no workbook, or it is damaged, locked or too large: {quoted(str(error))}. "
            "Save the sheet as CSV, or in a new workbook."
        ) from None


def _chosen(book: "CalamineWorkbook", name: str | None) -> "CalamineSheet":
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    if name is not None:
        return book.get_sheet_by_index(position_of("sheet", name, book.sheet_names))
    shown = (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible)
    filled: list[str] = []
    for entry in book.sheets_metadata:
        if (entry.typ, entry.visible) == shown and (
            sheet := book.get_sheet_by_name(entry.name)
        ).end:
            filled.append(entry.name)
            found = sheet
    if len(filled) > 1:
        raise InputError(f"Several sheets hold data: {listed(filled)}. Choose one with --sheet.")
    if not filled:
        raise InputError("The workbook is empty. Give one that holds the numbers.")
    return found


def _text(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    if cell.is_integer() and abs(cell) <= 2**53:
        return str(int(cell))
    # A spreadsheet shows 15 digits. The zero of 01.234 says that this point is a decimal mark.
    return COULD_BE_GROUPED.sub(r"\g<1>0", f"{cell:.15g}")


def sheet_text(data: bytes, name: str | None) -> str:
    try:
        from python_calamine import CalamineWorkbook
    except ImportError:
        raise InputError(
            "Reading a workbook needs python-calamine: pip install 'pwlgen[excel]', "
            "or save the sheet as CSV."
        ) from None
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    with _damage_explained():
        if data.startswith(b"PK"):
            _inspect(zipfile.ZipFile(io.BytesIO(data)))
        sheet = _chosen(CalamineWorkbook.from_filelike(io.BytesIO(data)), name)
        if not (sheet.start and sheet.end):
            raise InputError(f"The sheet {quoted(sheet.name)} is empty. Choose another.")
        _check_area(sheet.end[0] + 1, sheet.end[1] + 1)
        # The rows come from the top of the sheet, but without any empty columns on the left.
        for row in sheet.iter_rows():
            writer.writerow(map(_text, row))
            if text.tell() > MAX_FILE_BYTES:
                raise InputError(UNPACKED)
    return text.getvalue()
