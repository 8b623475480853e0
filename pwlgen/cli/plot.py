"""The `plot` command."""

import click

from pwlgen.api.showing import check_plot, picture
from pwlgen.cli.options import ONE_TABLE, PAPER_SEGMENTS, Request, problem_options
from pwlgen.cli.parsing import ProblemCommand
from pwlgen.cli.streams import Destination
from pwlgen.errors import InputError

IMAGES = ("png", "svg", "pdf")


@click.command("plot", cls=ProblemCommand)
@problem_options
@click.option(
    "--kind",
    type=click.Choice(["bounds", "error", "convergence"]),
    default="bounds",
    help="The function and both bounds (the default), their errors, or the error by segments.",
)
@click.option("--output", "-o", type=click.Path(), required=True, help="A PNG, SVG or PDF file.")
@click.option("--format", "image", type=click.Choice(IMAGES), help="Inferred from -o.")
def command(request: Request, kind: str, output: str, image: str | None) -> None:
    """Draw the bounds, their errors, or how the error falls.

    Draws 11 segments, or 2..11 for convergence, unless told otherwise. Up to six
    items get a panel each.

    \b
    Examples:
      pwlgen plot --segments 5 --mean 20 --sd 5 -o bounds.png
      pwlgen plot --kind convergence --segments 2..30 -o convergence.svg
    """
    destination = Destination(output, request.demand.input_file)
    image = image or destination.extension[1:] or ("png" if destination.path is None else "")
    if image not in IMAGES:
        raise InputError("End the file name in .png, .svg or .pdf, or give --format.")
    check_plot(kind, len(request.segments or ()), len(request.demand.demands or ()))
    tables = request.solve(
        PAPER_SEGMENTS if kind == "convergence" else ONE_TABLE, 17, every_size=True
    )
    destination.write(picture(tables, kind, image))
