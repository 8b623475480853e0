"""A request as a command line, for the comment of a file whose tables cannot tell their source."""

import os
import shlex
from collections.abc import Iterator, Sequence
from decimal import Decimal

from pwlgen.cli.demand import Demand
from pwlgen.cli.request import Request
from pwlgen.formats.naming import counts_text
from pwlgen.numbers.decimals import as_short_text

# --regions has become --segments, the file states its digits, and --jobs changes no byte.
LEFT_OUT = ("regions", "digits", "jobs")


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return "=".join(map(_text, value))
    return as_short_text(value) if isinstance(value, Decimal) else str(value)


def _words(request: Request) -> Iterator[str]:
    values: dict[str, object] = {}
    for name in Request.__dataclass_fields__:
        if name == "demand":
            values |= {key: getattr(request.demand, key) for key in Demand.__dataclass_fields__}
        else:
            values[name] = getattr(request, name)
    # Saved files have these two last.
    values |= {name: values.pop(name) for name in ("sheet", "decimal_mark")}
    values |= {
        "segments": request.segments and counts_text(request.segments),
        "max_error": request.limit,
        "range": request.range and "..".join(request.range),
    }
    for name, value in values.items():
        flag = "--" + name.removesuffix("_file").replace("_", "-")
        if name in LEFT_OUT or value is None or value is False:
            continue
        for each in value if isinstance(value, tuple) else [value]:
            yield from [flag] if each is True else [flag, _text(each)]


def _quoted(word: str) -> str:
    """For a shell, and on one line, as a comment needs it."""
    if word.isprintable():
        return shlex.quote(word)
    return "$'" + "".join(f"\\x{byte:02x}" for byte in os.fsencode(word)) + "'"


def arguments(request: Request, first: Sequence[str] = ()) -> str:
    """Return the arguments that would make the same tables, after those in `first`."""
    return " ".join(map(_quoted, (*first, *_words(request))))
