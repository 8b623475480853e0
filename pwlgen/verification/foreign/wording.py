"""What the measurements of someone's table allow us to say of it."""

from decimal import Decimal

from pwlgen.errors import counted
from pwlgen.numbers.balls import Ball, brief
from pwlgen.numbers.decimals import INFINITY, as_text, context
from pwlgen.problem import WHOLE_LINE, Problem
from pwlgen.table.claim import ALL_ARRAYS
from pwlgen.table.report import Measured
from pwlgen.verification.foreign.as_written import AsWritten, Distance

# As for a gap: a distance matters once it is a hundredth of the error.
MATERIAL = 100
TABLES = {
    "optimal": "the minimax table",
    "shared": "the shared minimax table",
    "given": "the table of its probabilities",
}
FALLS_TO_ZERO = "its lower bound falls to zero in the range, so no fraction bounds its error"


def _size(value: Ball) -> str:
    number = brief(value)
    return f"{number:.1e}" if number.adjusted() < -3 else f"{number:g}"


def _shown(value: Ball, digits: int) -> str:
    return f"{context(digits).plus(brief(value, digits + 9)):g}"


def _digits_for(least: Ball) -> int:
    return 4 if least * 10 > 1 else 3


def wrong_cells(count: int) -> str:
    """Return a sentence on how many cells are wrong."""
    return "1 cell is wrong." if count == 1 else f"{count:,} cells are wrong."


def nearly_right(digits: int, wrong: int, problem: Problem) -> str:
    """Return the verdict on a table that fails, but passes when it is held to so many digits."""
    table = TABLES[problem.partition]
    return f"It is {table} to {digits} digits. Beyond those, {wrong_cells(wrong)}"


def error_against(error: Ball, least: Ball, problem: Problem) -> str:
    """Compare a table's error with the least, and never in two figures that look the same."""
    excess, digits = error - least, _digits_for(least)
    written, possible = _shown(error, digits), _shown(least, digits)
    kind = "relative error" if problem.relative else "error"
    its = f"its {kind} is" if problem.range == WHOLE_LINE else f"its {kind} on the range is"
    terms = "" if problem.partition == "optimal" else " with these probabilities"
    if excess == 0:
        return f"{its} {written}, the least possible{terms}"
    if excess.contains(0):
        margin = _size(2 * abs(excess).upper())
        if least == 0:
            return f"{its} below {margin}"
        return f"{its} {possible}, within {margin} of the least possible{terms}"
    if excess < 0:
        return f"{its} {written}, or {_size(-excess)} less than any true bound's{terms}"
    if written == possible or excess * 1000 < least:
        return f"{its} {written}, or {_size(excess)} more than the least possible{terms}"
    return f"{its} {written} where {possible} is possible{terms}"


def _crossing(bound: str, verb: str, distance: Distance) -> str:
    largest, tail = distance.largest, "without limit in a tail"
    if largest > 0:
        extent = f"by {_size(largest)}, and {tail}" if distance.endless else f"by {_size(largest)}"
    elif distance.endless:
        extent = tail
    elif largest <= 0:
        return f"the {bound} bound never crosses the function"
    else:
        extent = f"by less than {_size(2 * largest.upper())}, if at all"
    return f"the {bound} bound {verb} the function {extent}"


def measurement(written: AsWritten, least: Ball, problem: Problem) -> str:
    """Return a sentence with every measurement. `least` is the error that it should have."""
    error, parts = written.error, [FALLS_TO_ZERO, _crossing("lower", "rises above", written.rise)]
    if error:
        tail = ", and grows without limit in a tail" if error.endless else ""
        parts[0] = error_against(error.largest, least, problem) + tail
    if written.dip:
        made = "" if written.lift is None else f"made by adding {as_text(written.lift)}, "
        parts.append(made + _crossing("upper", "dips below", written.dip))
    total = written.total
    cause = "" if total in (None, 1) else f" Its probabilities sum to {total:g}, not 1."
    return f"As written, {'; '.join(parts)}.{cause}"


def crosses(distance: Distance, least: Ball) -> bool:
    """Tell whether lines cross the function by enough to matter, beside the least error."""
    return (distance.largest if distance.relative is None else distance.relative) * MATERIAL > least


def excess(written: AsWritten, least: Ball, problem: Problem) -> str:
    """Return what to say of an error that is materially above the least, or else nothing."""
    if written.error is None:
        return FALLS_TO_ZERO
    error = written.error.largest
    return error_against(error, least, problem) if (error - least) * MATERIAL > least else ""


def warnings(written: AsWritten, least: Ball, problem: Problem) -> list[str]:
    """Return the measurements that are large enough to belong in the verdict."""
    crossing = ""
    if crosses(written.rise, least):
        crossing = (
            f"it is not a bound: its lines cross the function by {_size(written.rise.largest)}"
        )
    elif written.dip and crosses(written.dip, least):
        crossing = f"its upper bound crosses the function by {_size(written.dip.largest)}"
    facts = ", and ".join(filter(None, (crossing, excess(written, least, problem))))
    return [f"As written {facts}."] if facts else []


def optimum_sentence(least: Ball, problem: Problem) -> str:
    """Return a sentence on the error that the optimal masses would give."""
    kind, error = "a relative" if problem.relative else "an", _shown(least, _digits_for(least))
    return f"The optimal probabilities would give {kind} error of {error}."


def digits_sentence(digits: dict[str, int]) -> str:
    """Return a sentence on how many digits each column has right."""
    parts: list[str] = []
    for column, count in digits.items():
        name, verb = (ALL_ARRAYS[column][0], "are") if column in ALL_ARRAYS else (column, "is")
        name = name.replace("_", " ")
        first = f"The {name} {verb} right to {counted(count, 'digit')}"
        parts.append(f"the {name} to {count}" if parts else first)
    return ", ".join(parts) + "."


def figures(written: AsWritten, least: Ball) -> Measured:
    """Return the measurements as decimals, for a report."""

    def proved(distance: Distance) -> Decimal:
        return brief(distance.largest, 6) if distance.largest > 0 else Decimal(0)

    error, rise, dip, *_ = written
    named = {"error": error, "lower_crossing": rise, "upper_crossing": dip}
    return Measured(
        error=proved(error) if error else INFINITY,
        least_error=brief(least, 6),
        lower_crossing=proved(rise),
        upper_crossing=proved(dip) if dip else None,
        endless=tuple(name for name, distance in named.items() if distance and distance.endless),
    )
