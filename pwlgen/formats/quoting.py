"""Users' text, such as the names of items, as each format has to quote it."""

import math
import re
from collections.abc import Callable

from pwlgen.errors import InputError, quoted

FORMULA = re.compile(r"[\t\r]|\s*[-=+@\uff0d\uff1d\uff0b\uff20]")
LONGEST_NAME = 10_000
"""A Java string holds 65,535 bytes, and a workbook's cell 32,767 characters."""

# OPL and Java both take these from C.
ESCAPES = {code: f"\\{code:03o}" for code in (*range(32), 127)} | str.maketrans(
    {"\n": r"\n", "\r": r"\r", "\t": r"\t", '"': r"\"", "\\": r"\\"}
)

_WORDS = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}|[ap]m|[et]"
_VALUE = re.compile(rf"true|false|(?=.*\d)(?:[\d\s.,:/%+$\u20ac-]|{_WORDS}){{1,40}}", re.IGNORECASE)
_COMES_BACK_UNCHANGED = re.compile(r"0|[1-9][0-9]{0,10}|\w.*\.\..*|\.\..*")
_SURROGATES = r"\ud800-\udfff"
# With any of these a file is taken for a binary one, or cannot be encoded.
_UNWRITABLE = re.compile(rf"[\x00-\x08\x0e-\x1f{_SURROGATES}]")


def text_cell(text: str) -> str:
    """Return the CSV cell that a spreadsheet shows and saves as this very text.

    An apostrophe keeps it from taking the text for a formula or a value.
    """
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
    """Return the text that `text_cell` made a cell from."""
    cell = cell.lstrip()
    return cell[1:] if cell.startswith("'") else cell.rstrip()


def _checked(name: str, characters: str, language: str, longest: float = math.inf) -> str:
    """Return a name if it is short enough and has none of these characters, or refuse it."""
    found = re.search(rf"[{characters}]", name) if characters else None
    if found:
        raise InputError(
            f"The name {quoted(name)} has the character {found[0]!r}, which {language} cannot "
            "hold. Rename the item, or use --format python."
        )
    if len(name) > longest:
        raise InputError(f"The name {quoted(name)} is too long for {language}. Shorten it.")
    return name


def ampl_string(name: str) -> str:
    """Quote a name for AMPL and MathProg, or refuse it."""
    # GLPK takes three quotes in a row for the start of a long string.
    quote = "'" if name.startswith('"') else '"'
    text = _checked(name, rf"\x00-\x1f\x7f{_SURROGATES}", "AMPL data")
    return quote + text.replace(quote, 2 * quote) + quote


def opl_string(name: str) -> str:
    """Quote a name for OPL, or refuse it."""
    return '"' + _checked(name, rf"\x00{_SURROGATES}", "OPL data").translate(ESCAPES) + '"'


def java_string(name: str) -> str:
    """Quote a name for Java, or refuse it."""
    return java_ascii('"' + _checked(name, "", "Java", LONGEST_NAME).translate(ESCAPES) + '"')


def java_ascii(source: str) -> str:
    """Escape all but ASCII in Java source, so that it compiles in any encoding."""

    def escaped(match: re.Match[str]) -> str:
        units = match[0].encode("utf-16-be", "surrogatepass").hex(" ", 2).split()
        return "".join(f"\\u{unit}" for unit in units)

    return re.sub(r"[^\x00-\x7f]+", escaped, source)


def plain_cell(name: str) -> str:
    """Return a name as a CSV cell for a program. Only what could be a formula is guarded."""
    cell = text_cell(name)
    return cell if FORMULA.match(name) else re.sub("^(\"?)'", r"\1", cell)


REFUSING: dict[str, Callable[[str], str]] = {
    "ampl": ampl_string,
    "opl": opl_string,
    "csv": text_cell,
    "points": text_cell,
    "lines": plain_cell,
    "java": java_string,
    "xlsx": lambda name: _checked(name, _SURROGATES, "a workbook", LONGEST_NAME),
}
"""The formats that cannot hold every name."""
