"""What the modelling formats share when their tables are items, or the cycles of some periods."""

from collections.abc import Sequence
from typing import NamedTuple

from pwlgen.formats.modelling.literals import Literals, solver_literals
from pwlgen.formats.naming import short_name, shown_ends
from pwlgen.table.cycles import cycles, periods_of
from pwlgen.table.result import Table, caveats

CYCLE_TERMS = """\
P[j, t] is 1 if the latest order up to period t was placed in period j, and
these sum to 1 over j. x is the level to which that order raised the stock:
the expected stock at the end of t, plus the mean demand from j to t.
"""
SAME_SLOPES = "All cycles have the same slopes. The constraint to write:"
OWN_SLOPES = """\
The cycles have different slopes, so one x for a period is not linear. Export
with --shared to make it so. Or give each cycle its own x and y, hold that x
at zero unless its P is 1, and sum them over j. The constraint to write then:"""


class Catalogue(NamedTuple):
    """The numbers of many items, with one table for each."""

    numbers: list[Literals]
    periods: list[str]
    """Empty, unless the items are all their cycles."""
    same_slopes: bool

    @classmethod
    def of(cls, tables: Sequence[Table], min_slope: float | None) -> "Catalogue":
        """Round the tables for a solver, and see whether they are the cycles of some periods."""
        numbers = solver_literals(tables, min_slope)
        periods = periods_of([str(table.item) for table in tables]) or []
        return cls(numbers, periods, have_same_slopes(numbers))

    @property
    def spans(self) -> list[tuple[int, int]]:
        """Each cycle's first and last period, counted from 1."""
        return [(first + 1, last + 1) for first, last in cycles(self.periods).values()]

    @property
    def slopes_once(self) -> bool:
        """Whether the slopes are written once for all cycles.

        Items list their own even if they are the same, so that one model reads any catalogue.
        """
        return bool(self.periods) and self.same_slopes

    @property
    def introduction(self) -> str:
        """The sentences that lead up to the constraint in the opening comment."""
        if self.periods:
            return f"{CYCLE_TERMS}\n{SAME_SLOPES if self.same_slopes else OWN_SLOPES}"
        same = "All items have the same slopes. " if self.same_slopes else ""
        return f"{same}The constraint to write, for variables x and y:"


def have_same_slopes(numbers: Sequence[Literals]) -> bool:
    """Tell whether all tables have the same slopes as written."""
    return len({(*each.slopes, *each.upper_slopes) for each in numbers}) == 1


def remark(table: Table) -> str:
    """Say of one item what the opening comment cannot say for all at once."""
    has_quantile = any(end.endswith("%") for end in table.range)
    where = ", for x from {} to {}".format(*shown_ends(table)) if has_quantile else ""
    return ", ".join([short_name(table.distribution), *caveats(table.distribution)]) + where
