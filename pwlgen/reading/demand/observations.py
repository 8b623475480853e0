"""Reading observations: one sample, or one for each item.

The steps are to find the layout, choose the columns, scan their cells, sort them into histories,
and make each history a distribution.

A column of weights: counts, probabilities or percentages, as whole counts.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import compress, repeat
from operator import is_not, mul
from typing import TypeVar

from pwlgen import hooks
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.samples import weights as shares
from pwlgen.distributions.samples.empirical import Empirical
from pwlgen.errors import InputError, listed, quoted
from pwlgen.numbers.decimals import ZERO
from pwlgen.reading.demand import cautions, dates, periods
from pwlgen.reading.demand.cells import Cells, Dated, Histories, errors_by_item
from pwlgen.reading.demand.columns import Choice, choose
from pwlgen.reading.demand.forecasts import from_levels
from pwlgen.reading.demand.layout import Layout, as_list, find_layout, may_be_list
from pwlgen.reading.demand.options import Options
from pwlgen.reading.demand.result import Paths, Reading, lead_time, warn_of_case
from pwlgen.reading.demand.roles import COUNT, PROBABILITY, SHARE, names_a
from pwlgen.reading.text.source import SHARE_OF_READING, Text

T = TypeVar("T")


class WeightColumn:
    """Turns the weights of an item's rows into whole counts, and says how it scaled them."""

    def __init__(self, cells: Cells, column: int) -> None:
        self._cells, self._column, self._name = cells, column, cells.layout.names[column]
        percent = cells.spellings[column].unit == "%" or "%" in self._name
        self._are_shares = percent or names_a(PROBABILITY, self._name) or names_a(SHARE, self._name)
        every = self._of(range(len(cells.row_numbers)))
        self.count_periods = not self._are_shares and shares.are_whole(every)
        """Whether each weight is the number of periods in which its value was seen."""

    def _of(self, rows: Sequence[int]) -> list[Decimal]:
        return [weight or ZERO for weight in self._cells.numbers(self._column, rows)]

    def could_be_probabilities(self, items: Iterable[Sequence[int]]) -> bool:
        """Tell whether the weights add up in some item's rows, unlike a daily chance of rain."""
        sums = (sum(self._of(rows)) for rows in items)
        return any(0.5 <= total <= 1.5 or 90 <= total <= 110 for total in sums)

    def counts(self, rows: Sequence[int]) -> list[int]:
        """Return whole counts in the proportions of these rows' weights."""
        weights = self._of(rows)
        if not any(weights) or (not self._are_shares and shares.are_whole(weights)):
            return list(map(int, weights))
        whole = shares.nearest_whole(weights)
        total = f"The weights in {quoted(self._name)} add up to {shares.sum_text(weights)}"
        if shares.add_up(weights, whole):
            if abs(sum(weights) - whole) > whole * Decimal("1e-12"):
                hooks.note(f"{total}, by rounding, and are scaled to {whole}.", kind="rounded")
        elif names_a(COUNT, self._name) and not self._are_shares and max(weights) >= 1:
            hooks.note(f"{total}. Each is read as its share of that.", kind="relative weights")
        else:
            raise InputError(
                f"{total}, which rounding does not make {whole}. Correct them, divide them by "
                "their sum, or give whole counts in a column named count."
            )
        return shares.scaled_counts(weights)


def _filled(cells: Sequence[T | None], values: Sequence[object]) -> list[T]:
    """Return those of the cells that stand beside a value that is not missing."""
    return list(compress(cells, map(is_not, values, repeat(None))))  # type: ignore[arg-type]


class _Samples:
    """Makes the distribution of each history, as the options ask."""

    def __init__(self, cells: Cells, histories: Histories, options: Options) -> None:
        self._cells, self._histories, self._options = cells, histories, options
        self._weights = self._confirmed_weights()
        self._span: periods.Span | None = None
        self._dated = Dated(cells, histories, options.per)
        if options.per:
            self._dated.check_for(options.per, options.date_order)
            order = dates.settled_order(self._dated.written, options.date_order)
            self._span = periods.Span(self._dated.read_as(order), options.per)
            self._span.describe(self._dated.place)
        self._suspect: list[str] = []
        """With --per, the items that have a negative total. Else those that may hold their sum."""

    def _confirmed_weights(self) -> WeightColumn | None:
        """A column that is only named like probabilities must also add up like them."""
        cells, options, column = self._cells, self._options, self._cells.choice.weights
        if column is None:
            return None
        weights, name = WeightColumn(cells, column), quoted(cells.layout.names[column])
        if options.weights:
            return weights
        if weights.could_be_probabilities(self._histories.rows.values()):
            hooks.note(f"Reading column {name} as the probability of each value.")
            return weights
        if not options.columns:
            raise InputError(
                f"Column {name} does not add up to 1 or 100%. Correct it, or choose the "
                "observations with --column."
            )
        cells.choice = cells.choice._replace(weights=None)
        return None

    def distribution(self, name: str) -> Distribution:
        cells = self._histories.values(name)
        values = _filled(cells, cells)
        if not values:
            raise InputError("It is empty. Fill it in, or leave it out.")
        if self._cells.choice.levels is not None:
            column = self._cells.columns[self._cells.choice.levels]
            levels = _filled(column.at(self._histories.rows[name], column.distinct), cells)
            return from_levels(levels, values, self._options.tails)
        if self._weights:
            counts = self._weights.counts(_filled(self._histories.rows[name], cells))
            return Empirical.of_checked(values, counts, observed=self._weights.count_periods)
        if self._span:
            times = self._span.totals(_filled(self._dated.days(name), cells), values)
            suspect = min(times) < 0
        else:
            times = Counter(values)
            suspect = len(values) > 3 and 0 < 2 * max(times) == sum(map(mul, times, times.values()))
        if suspect:
            self._suspect.append(name)
        return Empirical.of_checked(list(times), list(times.values()), observed=True)

    def lead_time(self, name: str, column: int) -> int:
        numbers = set(self._cells.numbers(column, self._histories.rows[name]))
        return lead_time([n for n in numbers if n is not None], self._cells.layout.names[column])

    def paths(self, names: Sequence[str]) -> Paths:
        values: dict[str, list[Decimal]] = {}
        for name in names:
            cells = self._histories.values(name)
            values[name] = _filled(cells, cells)
            if len(values[name]) < len(cells):
                raise InputError(
                    f"The period {quoted(name)} has a blank, and with --paths every path needs a "
                    "value in every period. Fill it in, or remove that path."
                )
        if self._weights:
            counts = self._weights.counts(self._histories.rows[names[0]])
            return Paths(values, counts, self._weights.count_periods)
        return Paths(values, [1] * len(values[names[0]]), observed=True)

    def conclude(self) -> None:
        """Say what only all the samples together show."""
        items = len(self._histories.rows)
        if self._options.per:
            periods.warn_of_negative_totals(self._suspect, self._options.per)
        # Among many slow movers, a few are bound to have this by chance.
        elif 2 * len(self._suspect) > items:
            which = f" in {listed(self._suspect)}" if items > 1 else ""
            hooks.note(
                f"The largest value is the sum of the others{which}. If it is a total, remove it."
            )


def _cells(text: Text, options: Options) -> Cells:
    plain = not (options.names or options.for_observations or text.from_frame)
    found = as_list(text.whole()) if plain and may_be_list(text.opening) else None
    if found is None:
        layout = find_layout(text, options)
        return Cells(text.blocks(), layout, choose(layout, options), options.decimal_mark)
    hooks.note(f"Reading the {len(found.cells):,} entries as one sample.")
    layout = Layout(found.delimiter, [], ["1"], [(1, found.cells[:1])], is_list=True)
    column = "".join(f'"{cell}"\n' for cell in found.cells)
    return Cells([column], layout, Choice([0]), options.decimal_mark)


def read_observations(text: Text, options: Options) -> Reading:
    """Read a file as --data does, with notes on whatever the user should check."""
    if options.dist:
        raise InputError("Observations are their own distribution. Leave dist out.")
    if options.level is not None:
        raise InputError("--level is for intervals in --items. Did you mean --levels COLUMN?")
    if options.tails and not options.levels:
        raise InputError("--tails is for quantiles. Add --levels COLUMN, or leave it out.")
    cells = _cells(text, options)
    histories = Histories(cells)
    with hooks.held_notes() as on_samples:
        samples = _Samples(cells, histories, options)
    choice = cells.choice
    reading = Reading(choice.many, series=histories.series)
    reading.errors = errors_by_item(cells, histories.item_at, per=options.per)
    cautions.say_what_is_read(cells.layout, options, choice)
    for note in on_samples:
        hooks.say(note)
    names = [name for name in histories.rows if name not in reading.errors]
    for name in hooks.along(names, SHARE_OF_READING, 0.9 * (1 - SHARE_OF_READING)):
        try:
            if choice.periods is not None:
                reading.periods[name] = samples.lead_time(name, choice.periods)
            with hooks.held_notes() as notes:
                reading.demands[name] = samples.distribution(name)
            reading.notes += ((name if choice.many else None, note) for note in notes)
        except InputError as error:
            if not choice.many:
                raise InputError(f"Column {quoted(name)}: {error}") from None
            reading.errors[name] = error
    if not histories.rows:
        raise InputError("There are no observations. Fill them in.")
    if options.paths and reading.demands:
        reading.paths = samples.paths(list(reading.demands))
    samples.conclude()
    warn_of_case(histories.rows)
    cautions.warn_of_misreadings(text.opening, cells, histories, options)
    return reading
