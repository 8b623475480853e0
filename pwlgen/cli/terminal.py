"""What a terminal shows: pages in colour, and notes and a progress bar on standard error.

Click styles them, since importing rich for that would add a third to a short command.

"""

import os
import re
import shutil
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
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


PATIENCE_SECONDS = 1.0
FRAME_SECONDS = 0.1


class Bar:
    """Shows the task under way on a terminal, once the command has lasted for a second."""

    def __init__(self) -> None:
        self.wanted = is_terminal(sys.stderr)
        self._started = time.monotonic()
        self._task, self._share = "", 0.0
        self._finished = threading.Event()
        self._painter: threading.Thread | None = None

    def update(self, task: str, share: float) -> None:
        """Take the progress of a task, as `watch` reports it. The bar goes when it is done."""
        if share > 1 - 1e-9:
            self.close()
            self._task = ""
            return
        # A retry at a higher precision starts its step again, but the bar does not go back.
        self._share = max(share, self._share) if task == self._task else share
        self._task = task
        if not self._painter:
            self._finished.clear()
            self._painter = threading.Thread(target=self._paint, daemon=True)
            self._painter.start()

    def note(self, text: str) -> None:
        """Print a line. The bar makes way for it, and comes back with the next update."""
        self.close()
        with suppress(OSError):
            click.echo(text, err=True)

    def close(self) -> None:
        """Take the bar off the screen."""
        if self._painter:
            self._finished.set()
            self._painter.join()
            self._painter = None

    def _paint(self) -> None:
        waited = time.monotonic() - self._started
        if self._finished.wait(max(PATIENCE_SECONDS - waited, FRAME_SECONDS)):
            return
        # After each file that an import opens, this thread waits a whole turn of the solver's.
        turn = sys.getswitchinterval()
        sys.setswitchinterval(turn / 25)
        try:
            from rich import console, progress
        finally:
            sys.setswitchinterval(turn)

        # Steps differ too much in their pace for an honest estimate of the time that is left.
        columns = (
            progress.SpinnerColumn("line"),
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TextColumn("{task.fields[seconds]:.0f} s"),
        )
        screen = console.Console(
            stderr=True, color_system=None if os.environ.get("NO_COLOR") else "auto"
        )
        with progress.Progress(*columns, console=screen, transient=True, auto_refresh=False) as bar:
            row = bar.add_task("", total=1, visible=False)
            while not self._finished.is_set():
                seconds = time.monotonic() - self._started
                bar.update(
                    row,
                    description=self._task,
                    completed=self._share,
                    seconds=seconds,
                    visible=True,
                    refresh=True,
                )
                self._finished.wait(FRAME_SECONDS)
