"""Files of tables, as `export` and `verify` read them."""

import click

from pwlgen.api.failures import stop_if_any_failed
from pwlgen.api.verifying import TableFile, file_options, read_files
from pwlgen.cli.request import Request
from pwlgen.cli.streams import source
from pwlgen.errors import InputError, quoted

NO_FILE = "--arrays chooses among the arrays of a file. Name the file."


def _picks(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    picks: dict[str, str] = {}
    for part in (part for text in texts for part in text.split(",")):
        column, equals, name = map(str.strip, part.partition("="))
        if not equals or column in picks:
            raise click.BadParameter(
                f"{quoted(part)} is not a new COLUMN=NAME. Write it like probability=P,mean=M."
            )
        picks[column] = name
    return picks


arrays_option = click.option(
    "--arrays",
    metavar="COLUMN=NAME,...",
    multiple=True,
    callback=_picks,
    help="What the file calls its arrays, as in probability=P,mean=M.",
)


def read_tables(request: Request, path: str, arrays: dict[str, str]) -> list[TableFile]:
    """Read a file or folder. The request completes what a file leaves unsaid, or must agree."""
    if request.max_error is not None:
        raise InputError("--max-error sizes a fresh table. Choose from a file with --segments.")
    demand = request.demand
    items = demand.demands
    if not request.keep_going:
        stop_if_any_failed()
    options = file_options(
        demand.stated_distribution if items is None else items,
        request.probabilities,
        arrays,
        function=request.function,
        range=request.range,
        relative=request.relative,
        decimal_mark=demand.decimal_mark,
    )
    sheet = demand.sheet if demand.input_file is None else None
    files = read_files(source(path), options, sheet, request.segments)
    for name, claims in files:
        if request.shared and any(claim.problem.partition == "optimal" for claim in claims):
            raise InputError(f"{name}: Its tables share no probabilities. Leave --shared out.")
    return files
