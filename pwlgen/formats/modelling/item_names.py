"""Item names, which are users' text, as each language quotes them."""

import re
from collections.abc import Callable

from pwlgen.errors import InputError, quoted
from pwlgen.formats.saved.text_cells import text_cell

FORMULA = re.compile(r"[\t\r]|\s*[-=+@\uff0d\uff1d\uff0b\uff20]")
LONGEST_NAME = 10_000
"""A Java string holds 65,535 bytes, and a workbook's cell 32,767 characters."""

# OPL and Java both take these from C.
ESCAPES = {code: f"\\{code:03o}" for code in (*range(32), 127)} | str.maketrans(
    {"\n": r"\n", "\r": r"\r", "\t": r"\t", '"': r"\"", "\\": r"\\"}
)


def _refuse(name: str, characters: str, language: str) -> None:
    found = re.search(rf"[{characters}\ud800-\udfff]", name)
    if found:
        raise InputError(
            f"The name {quoted(name)} has the character {found[0]!r}, which {language} cannot "
            "hold. Rename the item, or use --format python."
        )


def ampl_string(name: str) -> str:
    """Quote a name for AMPL and MathProg, or refuse it."""
    _refuse(name, r"\x00-\x1f\x7f", "AMPL data")
    # GLPK takes three quotes in a row for the start of a long string.
    quote = "'" if name.startswith('"') else '"'
    return quote + name.replace(quote, 2 * quote) + quote


def opl_string(name: str) -> str:
    """Quote a name for OPL, or refuse it."""
    _refuse(name, r"\x00", "OPL data")
    return f'"{name.translate(ESCAPES)}"'


def java_string(name: str) -> str:
    """Quote a name for Java, or refuse it."""
    _refuse_long(name, "Java")
    return java_ascii(f'"{name.translate(ESCAPES)}"')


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


def _workbook_text(name: str) -> str:
    _refuse(name, "", "a workbook")
    _refuse_long(name, "a workbook")
    return name


def _refuse_long(name: str, language: str) -> None:
    if len(name) > LONGEST_NAME:
        raise InputError(f"The name {quoted(name)} is too long for {language}. Shorten it.")


REFUSING: dict[str, Callable[[str], str]] = {
    "ampl": ampl_string,
    "opl": opl_string,
    "csv": text_cell,
    "points": text_cell,
    "lines": plain_cell,
    "java": java_string,
    "xlsx": _workbook_text,
}
"""The formats that cannot hold every name."""
