"""The `solve` command."""

from typing import Any

import click

from pwlgen.cli.options import problem_options
from pwlgen.cli.output import Output, output_options
from pwlgen.cli.parsing import ProblemCommand
from pwlgen.cli.request import Request


@click.command("solve", cls=ProblemCommand)
@problem_options
@output_options
def command(request: Request, **options: Any) -> None:
    """Compute tables, 2 to 11 segments unless told otherwise.

    \b
    Examples:
      pwlgen solve --segments 2..11 --digits 30
      pwlgen solve --mean 20 --sd 5 --max-error 0.05 --function loss
      pwlgen solve --mean 100 --sd 20 --function loss --max-error 1% --range ..99.9%
      pwlgen solve --items examples/forecast.csv --cycles --shared
      pwlgen solve --dist gamma --param shape=2 --param scale=10 -o gamma.json
    """
    Output(request, "table", **options).write_fresh()
