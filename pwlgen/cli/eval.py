"""The `eval` command."""

from decimal import Decimal
from functools import partial

import click

from pwlgen import hooks
from pwlgen.api.values import evaluate
from pwlgen.cli.options import ONE_TABLE, Request, problem_options
from pwlgen.cli.parsing import ProblemCommand
from pwlgen.cli.streams import Destination
from pwlgen.cli.terminal import show
from pwlgen.errors import unknown_name
from pwlgen.formats import FORMATS
from pwlgen.formats.display.values import as_csv, document, page
from pwlgen.formats.naming import note_assumptions
from pwlgen.formats.saved.json import dumps
from pwlgen.numbers.decimals import to_decimal


def _points(ctx: click.Context, _: click.Parameter, texts: tuple[str, ...]) -> list[Decimal]:
    """Unknown options arrive here, which is what lets a negative point through."""
    for text in texts:
        if text.startswith("--"):
            options = (name for p in ctx.command.params for name in p.opts if name.startswith("--"))
            raise unknown_name("option", text, options)
    return [to_decimal(text, "X") for text in texts]


@click.command("eval", cls=ProblemCommand, context_settings={"ignore_unknown_options": True})
@click.argument("points", nargs=-1, required=True, metavar="X...", callback=_points)
@problem_options
@click.option(
    "--format",
    "name",
    type=click.Choice(["table", "csv", "json"]),
    default="table",
    help="A page for people, the default, or the numbers for a program.",
)
def command(request: Request, points: list[Decimal], name: str) -> None:
    """Print the function, both bounds and their errors at points.

    The bounds have 11 segments unless told otherwise.

    \b
    Examples:
      pwlgen eval -1.5 0 1.5
      pwlgen eval --function loss --digits 17 --format csv 3 10 40
    """
    tables = request.solve(ONE_TABLE, FORMATS[name].digits)
    evaluated = hooks.each("Evaluating", partial(evaluate, points=points), tables)
    found, destination = list(zip(tables, evaluated, strict=True)), Destination(None)
    if name == "table":
        show(partial(page, found), destination)
    else:
        note_assumptions(tables)
        destination.write(as_csv(found) if name == "csv" else dumps(document(found)))
