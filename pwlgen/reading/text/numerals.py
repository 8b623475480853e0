"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal, InvalidOperation

from pwlgen import hooks
from pwlgen.errors import InputError, quoted, unknown_name
from pwlgen.numbers.decimals import EXACT, INFINITY, NUMBER, to_decimal
from pwlgen.reading.text.sheet import INVISIBLE, RECALCULATE, UNCALCULATED

DECIMAL_MARKS = {"point": ".", "comma": ","}

_TYPOGRAPHY = {
    **INVISIBLE,
    **dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013\u2014\ufe63"), "-"),
    **dict.fromkeys(map(ord, "\xa0\u2009\u202f"), " "),
    **{0xFEE0 + code: chr(code) for code in b"0123456789+-.,"},
    0x2019: "'",
}
_INFINITE = re.compile(r"([+-]?) ?(?:inf|infinity|\\?infty|\u221e)", re.IGNORECASE)


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{grouping} '][0-9]{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_PLAIN = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


def normalised(cell: str) -> str:
    """Return a cell without typography, padding, or the wrappers that keep it as text."""
    text = (cell if cell.isascii() else cell.translate(_TYPOGRAPHY)).strip()
    return text.lstrip("='").strip('"') if text.startswith(("'", '="')) else text


def looks_numeric(cell: str) -> bool:
    """Tell whether a cell is a number with either decimal mark."""
    return any(pattern.fullmatch(normalised(cell)) for pattern in _PATTERNS.values())


def decimal_mark(texts: Iterable[str], delimiter: str, chosen: str | None) -> str:
    """Return the mark that the normalised texts use. It is an error if nothing settles it."""
    if chosen:
        if chosen not in DECIMAL_MARKS:
            raise unknown_name("decimal mark", chosen, DECIMAL_MARKS)
        return DECIMAL_MARKS[chosen]
    doubtful = None
    for text in texts:
        if "," in text or "." in text:
            fits = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text)]
            if len(fits) == 1:
                return fits[0]
            # A lone point can mean thousands only where semicolons hint at such a locale.
            if fits and ("," in text or delimiter == ";"):
                doubtful = doubtful or text
    if doubtful:
        thousands, fraction = re.sub("[.,]", "", doubtful), doubtful.replace(",", ".")
        raise InputError(
            f"{quoted(doubtful)} could be {thousands} or {fraction}. Say which with "
            "--decimal-mark point or --decimal-mark comma."
        )
    return "."


def demand_mark(texts: Sequence[str], delimiter: str, chosen: str | None) -> str:
    """Return the `decimal_mark` of demand, and warn if every point could separate thousands."""
    mark = decimal_mark(texts, delimiter, chosen)
    fits = (_PATTERNS[","].fullmatch(text) and "," not in text for text in texts if "." in text)
    if not chosen and mark == "." and delimiter != "," and next(fits, False) and all(fits):
        hooks.warning("Points are read as decimal marks. For thousands: --decimal-mark comma.")
    return mark


def read_number(text: str, mark: str, where: str) -> Decimal:
    """Read a finite number from normalised text. An error opens with `where`."""
    if mark == "." and NUMBER.fullmatch(text):
        return to_decimal(text, where)
    if _PATTERNS[mark].fullmatch(text):
        return to_decimal(text.translate(_PLAIN[mark]), where)
    if looks_numeric(text):
        raise InputError(
            f"{where}: {quoted(text)} does not use {mark!r} as its decimal mark, as the others do. "
            "Write them all one way."
        )
    raise InputError(f"{where}: {why_no_number(text)}")


def why_no_number(text: str) -> str:
    """Return the sentences that refuse this text as a number."""
    if text == UNCALCULATED:
        return f"the formula was never calculated. {RECALCULATE}"
    return f"{quoted(text)} is not a number. Correct it."


def read_plain_numbers(texts: list[str]) -> list[Decimal] | None:
    """Read many numbers quickly, or return None if any of them needs `read_number`."""
    joined = " ".join(texts)
    # So few digits, in the number and in its exponent, cannot break a limit.
    if re.search(r"[^0-9.e+ -]|e[+-]?[0-9]{3}", joined) or max(map(len, texts), default=0) > 100:
        return None
    try:
        return list(map(EXACT.create_decimal, texts))
    except InvalidOperation:
        return None


def own_mark(text: str, usual: str) -> str:
    """Return the usual mark, unless only the other one can read this text."""
    other = "." if usual == "," else ","
    return usual if _PATTERNS[usual].fullmatch(text) else other


def read_infinity(text: str) -> Decimal | None:
    """Read any spelling of an infinity, or return None."""
    match = _INFINITE.fullmatch(text)
    return match and (-INFINITY if match[1] == "-" else INFINITY)


def read_count(text: str, where: str, mark: str = ".") -> int:
    """Read a whole number, as `read_number` reads any."""
    number = read_number(text, mark, where)
    if number != number.to_integral_value():
        raise InputError(f"{where}: {quoted(text)} is not a whole number. Correct it.")
    return int(number)
