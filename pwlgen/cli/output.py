"""The options that say where tables go, and in which format."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any

import click

from pwlgen import hooks
from pwlgen.cli.request import ONE_TABLE, PAPER_SEGMENTS, Request
from pwlgen.cli.streams import Destination
from pwlgen.cli.terminal import show
from pwlgen.cli.types import NUMBER
from pwlgen.errors import InputError
from pwlgen.formats import FORMATS, check_items, checked_options, render
from pwlgen.formats.display.table import page
from pwlgen.formats.judging import warn_of_digits
from pwlgen.limits import SAFE_SLOPE
from pwlgen.numbers.binary import BINARIES
from pwlgen.table.result import Table

OPTIONS = (
    click.option(
        "--format",
        "name",
        type=click.Choice(list(FORMATS), case_sensitive=False),
        help="Inferred from the extension of -o where that is clear.",
    ),
    click.option("--output", "-o", type=click.Path(), help="Write here, not to standard output."),
    click.option("--prefix", metavar="NAME", help="Start names with this (c, python, ampl, opl)."),
    click.option("--c-type", type=click.Choice(list(BINARIES)), help="For c.  [default: double]"),
    click.option(
        "--min-slope",
        type=NUMBER,
        help="Flatten smaller slopes, which upset solvers (c, python, ampl, opl, points).  "
        f"[default: {SAFE_SLOPE:g} for points]",
    ),
    click.option("--standalone", is_flag=True, help="For latex: a whole document."),
)


def output_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(OPTIONS):
        command = option(command)
    return command


class Output:
    def __init__(
        self,
        request: Request,
        default: str | None,
        name: str | None,
        output: str | None,
        **options: Any,
    ) -> None:
        self._request, self._options = request, options
        self._destination = Destination(output, request.demand.input_file)
        self._name = name or self._inferred(default)

    def _inferred(self, default: str | None) -> str:
        extension = self._destination.extension
        names = [name for name, entry in FORMATS.items() if extension in entry.extensions]
        if len(names) == 1:
            return names[0]
        if extension or default is None:
            raise InputError(f"Say which format with --format: {', '.join(names or FORMATS)}.")
        return default

    def check(self, table_count: int, items: Collection[str]) -> None:
        checked_options(self._name, table_count, **self._options)
        check_items(self._name, items, table_count)

    def write_fresh(self) -> None:
        request = self._request
        self.check(len(request.segments or ()), request.demand.demands or ())
        entry = FORMATS[self._name]
        solve = partial(request.solve, ONE_TABLE if entry.single else PAPER_SEGMENTS)
        if self._name == "table" and request.limit is not None and request.digits is None:
            from pwlgen.api.digits import with_enough_digits

            self.write(with_enough_digits(solve, entry.digits, request.limit))
        else:
            self.write(solve(entry.digits))

    def write(self, tables: list[Table], source: Sequence[str] = ()) -> None:
        """`source` holds the arguments that name a saved file."""
        if self._name == "table":
            warn_of_digits(tables)
            show(partial(page, tables), self._destination)
            return
        origin = ""
        if tables[0].item is not None:
            from pwlgen.cli.repeating import arguments

            origin = arguments(self._request, source)
        with hooks.step("Writing"):
            content = render(tables, self._name, origin, **self._options)
        self._destination.write(content)
