"""A column of weights: counts, probabilities or percentages, as whole counts."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from pwlgen import hooks
from pwlgen.distributions.samples import weights as shares
from pwlgen.errors import InputError, quoted
from pwlgen.numbers.decimals import ZERO
from pwlgen.reading.demand.cells import Cells
from pwlgen.reading.demand.roles import COUNT, PROBABILITY, SHARE, names_a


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
