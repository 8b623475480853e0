"""Item names, which are users' text, as each language quotes them."""

import re
from collections.abc import Callable

from pwlgen.errors import InputError, quoted
from pwlgen.formats.saved.text_cells import text_cell

OPL_ESCAPES = {code: f"\\{code:03o}" for code in (*range(32), 127)} | str.maketrans(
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
    return f'"{name.translate(OPL_ESCAPES)}"'


REFUSING: dict[str, Callable[[str], str]] = {
    "ampl": ampl_string,
    "opl": opl_string,
    "csv": text_cell,
    "points": text_cell,
}
"""The formats that cannot hold every name."""
