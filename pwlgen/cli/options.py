"""The options that say which tables are meant, and their parsing."""

import re
from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from pwlgen.api.arguments import error_limit, is_percentage
from pwlgen.api.failures import gathering
from pwlgen.cli import demand
from pwlgen.cli.parsing import parameter_type, whole_number
from pwlgen.cli.request import Request
from pwlgen.errors import InputError, PwlgenError, quoted
from pwlgen.limits import (
    MAX_JOBS,
    check_work,
    checked_count,
    checked_digits,
    checked_regions,
    checked_segments,
)
from pwlgen.problem import FUNCTIONS
from pwlgen.problem.checks import checked_range


def _counts(text: str, checked: Callable[[object], int]) -> list[int]:
    counts: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"\s*([0-9]+)\s*(?:(?:\.\.|-|\u2013)\s*([0-9]+)\s*)?", part)
        if not match:
            raise InputError(
                f"{quoted(text)} is not a list of counts. Write 5, 2..11 or 4,8,16..20."
            )
        first, last = checked(whole_number(match[1])), checked(whole_number(match[2] or match[1]))
        if first > last:
            raise InputError(f"The range {first}..{last} runs backward. Write {last}..{first}.")
        counts.update(range(first, last + 1))
        check_work(sum(counts), 1)
    return sorted(counts)


OPTIONS = (
    click.option(
        "--segments",
        "-s",
        type=parameter_type("counts", lambda text: _counts(text, checked_segments)),
        help="Numbers of segments: 5, 2..11 or 4,8,16..20.",
    ),
    click.option(
        "--regions",
        type=parameter_type("counts", lambda text: _counts(text, checked_regions)),
        help="The same, counting regions (segments - 1).",
    ),
    click.option(
        "--max-error",
        type=parameter_type("number", lambda text: (error_limit(text), is_percentage(text))),
        help="Instead: the fewest segments that reach it. 1% is relative.",
    ),
    click.option(
        "--range",
        type=parameter_type("low..high", checked_range),
        help="Count the error only here. An end may be open, or a quantile: ..99.9%",
    ),
    click.option("--relative", is_flag=True, help="Make the error a fraction of the function."),
    click.option(
        "--probabilities",
        metavar="equal|P,P,...",
        help="The regions' probabilities, in place of the optimal ones.",
    ),
    click.option(
        "--digits",
        "-d",
        type=parameter_type("integer", lambda text: checked_digits(whole_number(text))),
        help="Significant digits.  [default: 17; 6 for table and latex]",
    ),
    click.option(
        "--function",
        type=click.Choice(FUNCTIONS, case_sensitive=False),
        help="The leftover E[max(x - X, 0)], the default, or the shortage E[max(X - x, 0)].",
    ),
    *demand.OPTIONS,
    click.option(
        "--shared", is_flag=True, help="Give all items the same probabilities and slopes."
    ),
    click.option(
        "--jobs",
        type=parameter_type(
            "integer", lambda text: checked_count("jobs", whole_number(text), 1, MAX_JOBS)
        ),
        help="Processes to solve or prove items in.  [default: every core, for long work]",
    ),
    click.option(
        "--keep-going",
        is_flag=True,
        help="Write the items that can be solved, list the others, and exit with 1.",
    ),
)


def problem_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options, and pass them to the command as one Request.

    Items that --keep-going let the command do without are listed when it has finished.
    """

    @wraps(command)
    def with_request(**options: Any) -> None:
        asked = {name: options.pop(name) for name in demand.Demand.__dataclass_fields__}
        options["demand"] = demand.Demand(**asked)
        request = Request(**{name: options.pop(name) for name in Request.__dataclass_fields__})
        with gathering(keep_going=request.keep_going) as failures:
            try:
                command(request, **options)
            except click.exceptions.Exit:
                if not failures.errors:
                    raise
        if failures.errors:
            gaps = "\nWith gaps, a file for a model lists the cycles by name, not by their periods."
            raise PwlgenError(failures.left_out() + (gaps if request.demand.cycles else ""))

    for option in reversed(OPTIONS):
        option(with_request)
    return with_request
