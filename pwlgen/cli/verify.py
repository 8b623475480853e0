"""The `verify` command."""

import sys
from functools import partial

import click

from pwlgen.api.verifying import verify_files, verify_tables
from pwlgen.cli.files import NO_FILE, arrays_option, read_tables
from pwlgen.cli.options import problem_options
from pwlgen.cli.parsing import ProblemCommand
from pwlgen.cli.request import PAPER_SEGMENTS, Request
from pwlgen.cli.streams import Destination
from pwlgen.cli.terminal import show
from pwlgen.errors import InputError
from pwlgen.formats.display.report import document, page
from pwlgen.formats.saved.json import dumps
from pwlgen.table.report import Report


@click.command("verify", cls=ProblemCommand)
@click.argument("sources", nargs=-1, type=click.Path(), metavar="[FILE|DIR]...")
@problem_options
@arrays_option
@click.option(
    "--format",
    "name",
    type=click.Choice(["table", "json"]),
    default="table",
    help="A page for people, the default, or every detail as JSON.",
)
def command(request: Request, sources: tuple[str, ...], arrays: dict[str, str], name: str) -> None:
    """Prove tables right, or say where they are wrong.

    Takes pwlgen's JSON and CSV, folders of them, a fresh problem, or anyone's
    probabilities and means, or boundaries: in columns, in rows, or as arrays in
    OPL, Python, Java, C or Julia source, which is never run. For a file, --digits
    holds it to fewer digits. Exits with 1 unless everything is proved.

    \b
    Examples:
      pwlgen verify tables/
      pwlgen verify --dist poisson --mean 20 --segments 11
      pwlgen verify tables/normal-30-digits.csv --digits 8 --format json
    """
    if arrays and not sources:
        raise InputError(NO_FILE)
    reports: list[tuple[str | None, Report]]
    if sources:
        files = [file for path in sources for file in read_tables(request, path, arrays)]
        proved = verify_files(files, request.digits, request.jobs)
        reports = [(file.name, report) for file, report in zip(files, proved, strict=True)]
    else:
        reports = [(None, verify_tables(request.solve(PAPER_SEGMENTS, 17), None, request.jobs))]
    if name == "json":
        Destination(None).write(dumps(document(reports)))
    else:
        show(partial(page, reports), Destination(None), piped=sys.maxsize)
    if not all(report.ok for _, report in reports):
        raise click.exceptions.Exit(1)
