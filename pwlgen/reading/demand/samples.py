"""Reading observations: one sample, or one for each item."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from operator import mul

from pwlgen import hooks
from pwlgen.distributions.samples import weights as shares
from pwlgen.distributions.samples.empirical import Empirical
from pwlgen.errors import InputError, quoted
from pwlgen.numbers.decimals import ONE, exactly
from pwlgen.reading.demand.cautions import caution
from pwlgen.reading.demand.choice import Choice, Wanted, choose
from pwlgen.reading.demand.faults import check_item_count, notes_on_success, together
from pwlgen.reading.demand.layout import Layout, find_layout
from pwlgen.reading.demand.lists import as_list
from pwlgen.reading.demand.roles import COUNT, PROBABILITY, SHARE, names_a
from pwlgen.reading.demand.tally import Tally
from pwlgen.reading.text.sheet import listed
from pwlgen.reading.text.source import Source, named_in_errors, read_text


class _Weights:
    """Turns a column of weights into whole counts, and remembers what the user should hear."""

    def __init__(self, tally: Tally, column: int) -> None:
        self.name = tally.layout.names[column]
        self.numbers = tally.numbers(column)
        self.percent = tally.spellings[column].unit == "%" or "%" in self.name
        self.shares = self.percent or any(names_a(r, self.name) for r in (PROBABILITY, SHARE))
        self.notes: dict[str, str] = {}

    def counts(self, rows: Sequence[int], times: list[int]) -> list[int]:
        distinct = [self.numbers[row] or Decimal(0) for row in rows]
        if not any(distinct) or (not self.shares and shares.are_whole(distinct)):
            return [int(weight) * n for weight, n in zip(distinct, times, strict=True)]
        each = [weight for weight, n in zip(distinct, times, strict=True) for _ in range(n)]
        whole = shares.nearest_whole(each)
        total = f"The weights in {quoted(self.name)} add up to {shares.sum_text(each)}"
        if shares.add_up(each, whole):
            if abs(sum(each) - whole) > whole * Decimal("1e-12"):
                self.notes.setdefault(
                    "rounded", f"{total}, by rounding, and are scaled to {whole}."
                )
        elif names_a(COUNT, self.name) and not self.shares and max(each) >= 1:
            self.notes.setdefault("relative", f"{total}. Each is read as its share of that.")
        else:
            raise InputError(
                f"{total}, which rounding does not make {whole}. Correct them, divide them by "
                "their sum, or give whole counts in a column named count."
            )
        scaled = dict(zip(each, shares.scaled_counts(each), strict=True))
        return [scaled[weight] * n for weight, n in zip(distinct, times, strict=True)]


Part = tuple[str, Sequence[Decimal | None], Sequence[int], Sequence[int]]
"""An item's name, some numbers, how many times each occurs, and which of them are the item's."""


def _parts_across(tally: Tally, by: int) -> Iterator[Part]:
    """One row an item. With more, the columns could as well be a quantity and a price."""
    choice, names = tally.choice, tally.layout.names
    if choice.weights is not None:
        raise InputError("Weights need one column of observations. Choose it with --column.")
    columns = list(map(tally.numbers, choice.values))
    for name, rows in tally.rows_by_item(by).items():
        if name and (len(rows) > 1 or tally.times[rows[0]] > 1):
            raise InputError(
                f"Item {quoted(name)} has several rows, so its observations must be in one "
                "column. Choose it with --column."
            )
        if name:
            yield name, [c[rows[0]] for c in columns], [1] * len(columns), range(len(columns))
    first, last = (quoted(names[choice.values[i]]) for i in (0, -1))
    hooks.note(f"Reading {len(columns):,} columns, {first} to {last}, as each row's observations.")


def _parts(tally: Tally) -> Iterator[Part]:
    choice = tally.choice
    if choice.by is not None and choice.values[1:]:
        yield from _parts_across(tally, choice.by)
        return
    for column in choice.values:
        numbers = tally.numbers(column)
        if choice.by is None:
            yield tally.layout.names[column], numbers, tally.times, range(len(numbers))
        else:
            groups = tally.rows_by_item(choice.by)
            yield from ((name, numbers, tally.times, rows) for name, rows in groups.items() if name)


def _samples(tally: Tally) -> dict[str, Empirical]:
    choice = tally.choice
    weights = None if choice.weights is None else _Weights(tally, choice.weights)
    kind = "Column" if choice.by is None else "Item"
    samples, faults, totalled = {}, [], []
    for name, numbers, times, rows in _parts(tally):
        values = [value for row in rows if (value := numbers[row]) is not None]
        if len(values) < len(rows):
            rows = [row for row in rows if numbers[row] is not None]
        counts = list(map(times.__getitem__, rows))
        try:
            if name in samples:
                raise InputError("Another column has this name. Rename one.")
            if not values:
                raise InputError("It is empty. Fill it in, or leave it out.")
            if weights:
                counts = weights.counts(rows, counts)
            elif sum(counts) > 3 and 0 < 2 * max(values) == sum(map(mul, values, counts)):
                totalled.append(name)
            samples[name] = Empirical.of_checked(values, counts)
        except InputError as error:
            faults.append(f"{kind} {quoted(name)}: {error}")
    if faults or not samples:
        raise together(faults or ["There are no observations. Fill them in."])
    for message in weights.notes.values() if weights else ():
        hooks.note(message)
    # Among many slow movers, a few are bound to have this by chance.
    if 2 * len(totalled) > len(samples):
        which = f" in {listed(totalled)}" if len(samples) > 1 else ""
        hooks.note(
            f"The largest value is the sum of the others{which}. If it is a total, remove it."
        )
    return samples


def _could_be_probabilities(tally: Tally, column: int) -> bool:
    """Whether a column named so is meant to add up, unlike a daily chance of rain."""
    numbers, by = tally.numbers(column), tally.choice.by
    groups = [range(len(numbers))] if by is None else list(tally.rows_by_item(by).values())
    sums = (
        sum(((numbers[row] or 0) * tally.times[row] for row in rows), 0 * ONE) for rows in groups
    )
    return any(0.5 <= total <= 1.5 or 90 <= total <= 110 for total in sums)


def _tally_of_columns(text: str, wanted: Wanted) -> Tally:
    layout = find_layout(text, wanted.names, wanted.decimal_mark)
    choice = choose(layout, wanted)
    check_item_count(len(choice.values))
    tally = Tally(text, layout, choice, wanted.decimal_mark)
    if choice.weights is not None and not wanted.weights:
        if _could_be_probabilities(tally, choice.weights):
            name = quoted(layout.names[choice.weights])
            hooks.note(f"Reading column {name} as the probability of each value.")
        elif wanted.columns:
            tally.choice = choice._replace(weights=None)
        else:
            raise InputError(
                f"Column {quoted(layout.names[choice.weights])} does not add up to 1 or 100%. "
                "Correct it, or choose the observations with --column."
            )
    caution(text, layout, wanted, tally.choice)
    return tally


def _tally(text: str, wanted: Wanted) -> Tally:
    found = None if wanted.names or wanted.all_columns else as_list(text)
    if found is None:
        return _tally_of_columns(text, wanted)
    hooks.note(f"Reading the {len(found.cells):,} entries as one sample.")
    layout = Layout(found.delimiter, [], ["1"], [(1, found.cells[:1])], is_list=True)
    column = "".join(f'"{cell}"\n' for cell in found.cells)
    return Tally(column, layout, Choice([0], None, None), wanted.decimal_mark)


@exactly
def read_samples(source: Source, sheet: str | None, wanted: Wanted) -> dict[str, Empirical]:
    """The samples by name, with notes on anything about the reading that the user should check."""
    with named_in_errors(source), notes_on_success():
        text = read_text(source, sheet, names=wanted.many).rstrip("\r\n")
        return _samples(_tally(text, wanted))
