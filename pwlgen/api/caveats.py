"""What a user should know of tables that are right, but may not do what was hoped."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import ROUND_FLOOR, Decimal

from pwlgen import hooks
from pwlgen.errors import PwlgenError, counted, quoted
from pwlgen.minimax import Minimax, solved
from pwlgen.numbers.decimals import as_short_text, as_text, context
from pwlgen.problem import LOSS, WHOLE_LINE, Problem, quantile_level
from pwlgen.proof.evaluate import exact_values
from pwlgen.table.result import Table

COMPARED_DIGITS = 4
FILL_RATE = "fill rate"
"""The kind of the note on the highest fill rate that an upper bound can show."""
SMALL_SHORTAGE = Decimal("0.001")
"""As a share of the mean demand. It is the shortage at a fill rate of 99.9%."""
# Any further, and the last slopes would be flattened for the sake of solvers.
FURTHER_ENDS = ("99.9%", "99.99%", "99.999%", "99.9999%", "99.99999%")


def add_caveats(tables: Sequence[Table]) -> None:
    """Note what there is to know of these tables, which are one problem's or one catalogue's."""
    largest = _largest_of_each_item(tables)
    sum_up((table.item, note) for table in largest for note in _on_coarse_grid(table))
    if hooks.wants_notes():
        _note_fill_rate(largest)


def warn_of_assumed_tails(tables: Sequence[Table], ends: tuple[str, str]) -> None:
    """Warn if the range that the user gave, `ends`, reaches past the levels of a forecast."""
    if ends != WHOLE_LINE:
        largest = _largest_of_each_item(tables)
        sum_up((table.item, note) for table in largest for note in _on_tails(table, ends))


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
            text += f" Likewise for {counted(more, 'more item')}."
        hooks.say(note._replace(text=text))


def _largest_of_each_item(tables: Sequence[Table]) -> list[Table]:
    return list({table.item: table for table in tables}.values())


def _on_tails(table: Table, ends: tuple[str, str]) -> Iterator[hooks.Note]:
    forecasts = table.distribution.forecasts
    if not forecasts:
        return
    levels = [forecast.parameters["levels"] for forecast in forecasts]
    known = max(each[0] for each in levels), min(each[-1] for each in levels)
    first, last = (as_short_text(100 * level) + "%" for level in known)
    for side, end in enumerate(ends):
        if end == WHOLE_LINE[side]:
            continue
        level = quantile_level(end)
        if level is None:
            beyond = not _quantile(table, first, 0) <= Decimal(end) <= _quantile(table, last, 1)
        else:
            beyond = not known[0] <= level <= known[1]
        if beyond:
            text = (
                f"The end {end} of the range lies outside the forecast's quantiles, {first} to "
                f"{last}. The bounds there hold for an assumed tail, which true demand may not "
                "follow."
            )
            yield hooks.Note(text, "assumed tail", "Warning", in_python=True)


def _quantile(table: Table, percent: str, side: int) -> Decimal:
    """A quantile of a table's demand, rounded down for side 0 and up for side 1."""
    ends = (WHOLE_LINE[0], percent) if side else (percent, WHOLE_LINE[1])
    (instance,) = Minimax(Problem(table.distribution, range=ends), table.digits).instances
    return instance.ends[side]


def _on_coarse_grid(table: Table) -> Iterator[hooks.Note]:
    demand = table.distribution
    if not (demand.step and demand.delta):
        return
    error, where = table.error, ""
    if table.relative:
        lines = zip(table.slopes, table.lower_intercepts, strict=True)
        error *= max(slope * Decimal(demand.mean) + intercept for slope, intercept in lines)
        where = " at the mean demand"
    if demand.delta > error:
        text = (
            f"The step {as_short_text(demand.step)} may move the function by "
            f"{as_text(demand.delta)}, which is more than the table's error of "
            f"{as_short_text(context(3, ROUND_FLOOR).plus(error))}{where}. Give a finer --step "
            "(in Python, step= of OnGrid)."
        )
        yield hooks.Note(text, "coarse grid", "Warning", in_python=True)


def compare_with_optimum(table: Table) -> None:
    """Note what the masses that a user gave cost, if the optimal ones can be found."""
    if not (table.given and table.error and hooks.wants_notes()):
        return
    best = Minimax(replace(table.problem, given="", peers=()), COMPARED_DIGITS)
    try:
        with hooks.held_notes():
            least = solved(best, [table.segments], None)[0].error
    except PwlgenError:
        return
    subject = "" if table.item is None else f" for item {quoted(table.item)}, the worst,"
    hooks.note(
        f"With {table.segments:,} segments these probabilities{subject} give an error of "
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
        advice = _way_to_high_fill_rate(tables if in_numbers or worst.given else short)
    hooks.note(f"{text}. {advice}", kind=FILL_RATE)


def _way_to_high_fill_rate(tables: Sequence[Table]) -> str:
    """Advise the nearest round quantile that serves all these tables, with their masses or not."""
    (low, high), given = tables[0].range, tables[0].given
    present = quantile_level(high) or 0
    for masses in dict.fromkeys([given, ""]):
        ends = [end for end in FURTHER_ENDS if (quantile_level(end) or 0) >= present]
        if masses == given and high in ends:
            ends.remove(high)
        for table in hooks.along(tables):
            while ends and not _leaves_small_shortage(table, ends[0], masses):
                del ends[0]
        if ends:
            asked = f"{low.removeprefix('-inf')}..{ends[0]}"
            verb = "use" if masses == given else "leave out --probabilities and use"
            return f'To reach 99.9%, {verb} --range {asked} (in Python, range="{asked}").'
    return "A higher one takes a range that ends further out."


def _leaves_small_shortage(table: Table, end: str, masses: str) -> bool:
    """At any number of segments, the upper bound levels off at the loss at the range's end."""
    problem = Problem(table.distribution, LOSS, (table.range[0], end), True, masses)
    try:
        (instance,) = Minimax(problem, table.digits).instances
        if instance.ends_at_zero:
            return table.segments > 2
        (loss,) = exact_values(problem, [instance.ends[1]], table.digits)
    except PwlgenError:
        return False
    # The lower bound reaches zero at the last mean, which only the optimum can move out of range.
    if (masses or table.segments == 2) and instance.ends[1] >= table.means[-1]:
        return False
    return context(table.digits).next_plus(loss) <= SMALL_SHORTAGE * _mean(table)
