"""Pages on a terminal, in colour.

Click styles them, since importing rich for that would add a third to a short command.
"""

import os
import re
import shutil
import sys
from collections.abc import Callable
from typing import TextIO

import click

from pwlgen.cli.streams import Destination
from pwlgen.formats.display.table import WIDTH, Heading, Page, TextGrid, plain

STATUS_COLOURS = {"passed": "green", "failed": "red", "undecided": "yellow"}


def is_terminal(stream: TextIO | None) -> bool:
    """Tell whether a stream is a terminal that can show colour and move its cursor."""
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


def show(page: Callable[[int], Page], destination: Destination, piped: int = WIDTH) -> None:
    """Write a page, which is laid out for the terminal's width, or else for `piped`."""
    if destination.path is not None or not is_terminal(sys.stdout):
        destination.write(plain(page(piped)))
        return
    colour = not os.environ.get("NO_COLOR")
    for part in page(shutil.get_terminal_size().columns):
        text = plain([part])
        if isinstance(part, Heading):
            click.echo(click.style(text.removesuffix("\n"), bold=True), color=colour)
        elif isinstance(part, TextGrid):
            header, _, body = text.partition("\n")
            click.echo(click.style(header, fg="cyan", underline=True), color=colour)
            # An item may be called "failed" too.
            if "result" in part.rows[0]:
                click.echo(
                    re.sub("|".join(STATUS_COLOURS), _coloured, body), nl=False, color=colour
                )
            else:
                destination.write(body)
        else:
            destination.write(text)


def _coloured(status: re.Match[str]) -> str:
    return click.style(status[0], fg=STATUS_COLOURS[status[0]], bold=status[0] == "failed")
