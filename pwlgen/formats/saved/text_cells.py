"""Text in a CSV cell. An apostrophe keeps a spreadsheet from taking it for a formula or a value."""

import re

from pwlgen.errors import InputError, quoted

_WORDS = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}|[ap]m|[et]"
_VALUE = re.compile(rf"true|false|(?=.*\d)(?:[\d\s.,:/%+$\u20ac-]|{_WORDS}){{1,40}}", re.IGNORECASE)
_COMES_BACK_UNCHANGED = re.compile(r"0|[1-9][0-9]{0,10}|\w.*\.\..*|\.\..*")
# With any of these a file is taken for a binary one, or cannot be encoded.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0e-\x1f\ud800-\udfff]")


def text_cell(text: str) -> str:
    """The cell, quoted if need be, that a spreadsheet shows and saves as this very text."""
    if _UNWRITABLE.search(text):
        raise InputError(
            f"The name {quoted(text)} has a control character, which CSV cannot hold. Rename the "
            "item, or save JSON."
        )
    plain = _COMES_BACK_UNCHANGED.fullmatch(text) or (
        text[0].isalnum() and not _VALUE.fullmatch(text)
    )
    cell = text if plain and text == text.strip() else f"'{text}"
    return '"' + cell.replace('"', '""') + '"' if re.search(r'[,;"\t\r\n]|\s$', cell) else cell


def text_in(cell: str) -> str:
    """The text that `text_cell` made a cell from."""
    cell = cell.lstrip()
    return cell[1:] if cell.startswith("'") else cell.rstrip()
