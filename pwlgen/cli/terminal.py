"""Rich output. rich is imported only when there is a terminal to draw on."""

import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, TextIO

from pwlgen.cli.streams import Destination
from pwlgen.formats.display.table import WIDTH, Heading, Page, TextGrid, plain

if TYPE_CHECKING:
    from rich.console import Console

STATUS_STYLES = {"passed": "green", "failed": "bold red", "undecided": "yellow"}


def is_terminal(stream: TextIO | None) -> bool:
    """Tell whether a stream is a terminal that can show colour and move its cursor."""
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


def open_console(*, stderr: bool) -> "Console":
    """Return a rich console that takes users' text as it is, and not as markup."""
    from rich.console import Console

    return Console(
        stderr=stderr,
        color_system=None if os.environ.get("NO_COLOR") else "auto",
        markup=False,
        highlight=False,
        emoji=False,
    )


def show(page: Callable[[int], Page], destination: Destination, piped: int = WIDTH) -> None:
    """Write a page, which is laid out for the terminal's width, or else for `piped`."""
    if destination.path is not None or not is_terminal(sys.stdout):
        destination.write(plain(page(piped)))
        return
    console = open_console(stderr=False)
    # rich.table would lay the columns out again, taking longer than the solver, and may crop them.
    for part in page(console.width):
        text = plain([part])
        if isinstance(part, Heading):
            console.out(text, style="bold", end="")
        elif isinstance(part, TextGrid):
            header, _, body = text.partition("\n")
            console.out(header, style="cyan underline")
            # An item may be called "failed" too.
            if "result" in part.rows[0]:
                _print_results(console, body)
            else:
                destination.write(body)
        else:
            destination.write(text)


def _print_results(console: "Console", body: str) -> None:
    from rich.text import Text

    text = Text(body)
    for status, style in STATUS_STYLES.items():
        text.highlight_words([status], style)
    console.print(text, end="", soft_wrap=True)
