"""What a user should know of tables that are right, but may not do what was hoped."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import ROUND_FLOOR, Decimal

from pwlgen import hooks
from pwlgen.errors import PwlgenError, quoted
from pwlgen.minimax import Minimax, solved
from pwlgen.numbers.decimals import as_text, context
from pwlgen.problem import LOSS, quantile_level
from pwlgen.proof.evaluate import exact_values
from pwlgen.table.result import Table

COMPARED_DIGITS = 4
SMALL_SHORTAGE = Decimal("0.001")
"""As a share of the mean demand. It is the shortage at a fill rate of 99.9%."""
# Any further, and the last slopes would be flattened for the sake of solvers.
FURTHER_ENDS = ("99.9%", "99.99%", "99.999%", "99.9999%", "99.99999%")


def add_caveats(tables: Sequence[Table]) -> None:
    """Note what there is to know of these tables, which are one problem's or one catalogue's."""
    # What depends only on the demand and the range is said of each item's last table alone.
    one_each = list({table.item: table for table in tables}.values())
    if not hooks.wants_notes():
        return
    _note_fill_rate(one_each)
    if tables and tables[0].item is not None:
        tables = [max(tables, key=lambda table: (table.segments, table.error))]
    for table in tables:
        _compare_with_optimum(table)


def sum_up(notes: Iterable[tuple[str | None, hooks.Note]]) -> None:
    """Say the first note of each kind, with its item's name and how many more have its like."""
    first: dict[str, tuple[str | None, hooks.Note]] = {}
    items: dict[str, set[str | None]] = {}
    for item, note in notes:
        first.setdefault(note.kind, (item, note))
        items.setdefault(note.kind, set()).add(item)
    for kind, (item, note) in first.items():
        text = note.text if item is None else f"Item {quoted(item)}: {note.text}"
        more = len(items[kind]) - 1
        if more:
            text += f" Likewise for {more:,} more {'item' if more == 1 else 'items'}."
        hooks.say(note._replace(text=text))


def _compare_with_optimum(table: Table) -> None:
    """Say what given masses cost, if the optimal ones can be found."""
    if not (table.given and table.error):
        return
    best = Minimax(replace(table.problem, given="", peers=()), COMPARED_DIGITS)
    try:
        with hooks.held_notes():
            least = solved(best, [table.segments], None)[0].error
    except PwlgenError:
        return
    subject = "" if table.item is None else f" for item {quoted(table.item)}, the worst,"
    hooks.note(
        f"With {table.segments:,} segments these masses{subject} give an error of "
        f"{as_text(context(COMPARED_DIGITS).plus(table.error))}. "
        f"The optimal ones give {as_text(least)}."
    )


def _mean(table: Table) -> Decimal:
    """The mean demand, rounded down: the first lower line of the loss is mean - x."""
    return table.lower_intercepts[0]


def _highest_fill_rate(table: Table) -> Decimal:
    """The last upper line of the loss is level, so no model sees a smaller shortage than that."""
    mean = _mean(table)
    return context(6, ROUND_FLOOR).divide(mean - table.upper_intercepts[-1], mean)


def _note_fill_rate(tables: Sequence[Table]) -> None:
    """Tell of relative upper bounds that would make a high fill rate look infeasible."""
    tables = [t for t in tables if t.relative and t.function == LOSS.name and _mean(t) > 0]
    short = [t for t in tables if t.upper_intercepts[-1] > SMALL_SHORTAGE * _mean(t)]
    if not short:
        return
    worst = min(short, key=_highest_fill_rate)
    percent = (100 * _highest_fill_rate(worst)).quantize(Decimal("0.1"), ROUND_FLOOR, context(1000))
    text = "The upper bound levels off at the end of the range, so it shows "
    text += f"fill rates only up to {percent}%" if percent > 0 else "no fill rate above 0.1%"
    if worst.item is not None:
        text += f" for item {quoted(worst.item)}"
    if len(short) > 1:
        text += f", and stays under 99.9% for {len(short) - 1:,} more"

    # A higher quantile can harm no item, but any quantile may lie below an end in numbers.
    in_numbers = quantile_level(worst.range[1]) is None
    with hooks.step("Checking"):
        end = _end_for_high_fill_rate(tables if in_numbers else short)
    if end is None:
        hooks.note(f"{text}. To go higher, end the range further out.")
        return
    ends = f"{worst.range[0].removeprefix('-inf')}..{end}"
    hooks.note(f'{text}. To reach 99.9%, use --range {ends} (in Python, range="{ends}").')


def _end_for_high_fill_rate(tables: Sequence[Table]) -> str | None:
    """The nearest round quantile beyond the present end that serves all these tables, if any."""
    present = quantile_level(tables[0].range[1]) or 0
    ends = [end for end in FURTHER_ENDS if (quantile_level(end) or 0) > present]
    for table in hooks.along(tables):
        while ends and not _leaves_small_shortage(table, ends[0]):
            del ends[0]
    return ends[0] if ends else None


def _leaves_small_shortage(table: Table, end: str) -> bool:
    """At any number of segments, the upper bound levels off at the loss at the range's end."""
    problem = replace(table.problem, range=(table.range[0], end), peers=(), to_last_atom=True)
    try:
        (instance,) = Minimax(problem, table.digits).instances
        if instance.ends[1].is_infinite():
            return True
        (loss,) = exact_values(problem, [instance.ends[1]], table.digits)
    except PwlgenError:
        return False
    return context(table.digits).next_plus(loss) <= SMALL_SHORTAGE * _mean(table)
