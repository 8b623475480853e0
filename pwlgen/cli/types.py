"""Parameter types that several options share."""

import re
from collections.abc import Callable

import click

from pwlgen.errors import InputError
from pwlgen.numbers.decimals import to_decimal


def whole_number(text: str) -> int | None:
    """Read a whole number of sensible length, or return None, which no limit accepts."""
    return int(text) if re.fullmatch(r"\s*[0-9]{1,18}\s*", text) else None


def parameter_type(name: str, parse: Callable[[str], object]) -> Callable[[str], object]:
    """Make a parameter type. Click takes its name from the function's, and reports its errors."""

    def convert(text: str) -> object:
        try:
            return parse(text)
        except InputError as error:
            raise click.BadParameter(str(error).removeprefix(": ")) from None

    convert.__name__ = name
    return convert


NUMBER = parameter_type("number", lambda text: to_decimal(text, ""))
