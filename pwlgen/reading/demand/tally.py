"""The numbers in the chosen columns, from one pass over the rows."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, compress
from operator import itemgetter
from sys import intern
from typing import Any

from pwlgen import hooks
from pwlgen.errors import InputError, quoted
from pwlgen.reading.demand.amounts import Spellings
from pwlgen.reading.demand.choice import Choice
from pwlgen.reading.demand.faults import check_item_count, together
from pwlgen.reading.demand.layout import Layout, lines_length
from pwlgen.reading.demand.totals import may_hold_totals, without_totals
from pwlgen.reading.text import numerals
from pwlgen.reading.text.sheet import listed, tidy, tidy_name

NO_ITEM = ": the item has no name. Fill it in on every row."
NO_WEIGHT = ": the weight is missing. Fill it in, with 0 if need be."
NEGATIVE = ": the weight is negative. Correct it."


class Tally:
    """The distinct rows, column by column, and how many times each occurs."""

    def __init__(self, text: str, layout: Layout, choice: Choice, chosen_mark: str | None) -> None:
        self._text, self.layout, self.choice = text, layout, choice
        numeric = [i for i in (*choice.values, choice.weights) if i is not None]
        needed = numeric if choice.by is None else [*numeric, choice.by]
        rows = layout.body(text)
        if len(layout.names) > 1 and may_hold_totals(
            text[lines_length(text, layout.first_row - 1) :]
        ):
            rows = without_totals(rows)
        wanted = map(itemgetter(*needed), map(itemgetter(1), rows))
        # Equal cells share their memory, which a long history of many items needs.
        counter = Counter((tuple(map(intern, row)) for row in wanted) if needed[1:] else wanted)
        self.times = list(counter.values())
        columns: Iterable[Any] = zip(*counter, strict=True) if len(needed) > 1 else [list(counter)]
        self._cells: dict[int, Sequence[str]] = dict(zip(needed, columns, strict=True))
        del counter
        self.spellings = {i: Spellings(list(dict.fromkeys(self._cells[i]))) for i in numeric}
        mark = numerals.decimal_mark(self._texts(), layout.delimiter, chosen_mark)
        shared: dict[Decimal, Decimal] = {}
        for spellings in self.spellings.values():
            spellings.read(mark)
            if len(choice.values) > 1 and choice.weights is None:
                spellings.numbers = [shared.setdefault(n, n) for n in spellings.numbers]
        self._check()
        for message in self._notes(chosen_mark):
            hooks.note(message)

    def numbers(self, column: int) -> Sequence[Decimal | None]:
        """None where the value is missing."""
        return self.spellings[column].of(self._cells[column])

    def rows_by_item(self, column: int) -> dict[str, list[int]]:
        groups: dict[str, list[int]] = {}
        for row, name in enumerate(map(tidy_name, self._cells[column])):
            groups.setdefault(name, []).append(row)
        check_item_count(len(groups))
        return groups

    def _texts(self) -> Iterator[str]:
        return chain.from_iterable(spellings.texts for spellings in self.spellings.values())

    def _check(self) -> None:
        bad = {i: dict(spellings.faults) for i, spellings in self.spellings.items()}
        if (by := self.choice.by) is not None:
            bad[by] = {cell: NO_ITEM for cell in set(self._cells[by]) if not tidy(cell)}
        if (column := self.choice.weights) is not None:
            weights = self.spellings[column]
            bad[column] |= {
                cell: NEGATIVE
                for cell, n in zip(weights.cells, weights.numbers, strict=True)
                if n < 0
            }
            bad[column] |= dict.fromkeys(weights.missing, NO_WEIGHT)
        found = self._located({i: cells for i, cells in bad.items() if cells})
        if by is None and len(self.choice.values) == 1:
            if first := next(found, None):
                more = sum(1 for _ in found)
                raise InputError(first + f" Bad cells after it: {more:,}." * bool(more))
        elif faults := list(found):
            raise together(faults)

    def _located(self, bad: dict[int, dict[str, str]]) -> Iterator[str]:
        layout, choice = self.layout, self.choice
        for number, cells in layout.body(self._text) if bad else ():
            for column, faults in bad.items():
                if not (fault := faults.get(cells[column])):
                    continue
                if fault in (NO_ITEM, NO_WEIGHT) and all(
                    cells[i] in self.spellings[i].missing for i in choice.values
                ):
                    continue
                name = "" if choice.by is None else tidy(cells[choice.by])
                item = f", item {quoted(name)}" if name else ""
                could_be_header = number == layout.first_row and cells[column][:1].isalpha()
                hint = " If it is a header, give it to --column." * could_be_header
                where = f"Row {number:,}{item}, column {quoted(layout.names[column])}"
                yield (f"Number {number:,} of the list" if layout.is_list else where) + fault + hint

    def _notes(self, chosen_mark: str | None) -> Iterator[str]:
        if missing := {
            i: s.missing for i in self.choice.values if (s := self.spellings[i]).missing
        }:
            count = sum(
                sum(compress(self.times, map(cells.__contains__, self._cells[i])))
                for i, cells in missing.items()
            )
            marks = sorted(set(filter(None, map(tidy, chain(*missing.values())))))
            kind = f"blank or {listed(marks)}" if marks else "blank"
            where = self._named(list(missing))
            yield f"Skipped {count:,} {kind} cell{'s' * (count > 1)} in {where}."
        units: dict[str, list[int]] = {}
        for column, spellings in self.spellings.items():
            if spellings.unit and (column, spellings.unit) != (self.choice.weights, "%"):
                units.setdefault(spellings.unit, []).append(column)
        for unit, columns in units.items():
            yield f"Dropped the unit {quoted(unit)} from every cell of {self._named(columns)}."
        unsettled = not chosen_mark and self.layout.delimiter != ","
        if unsettled and numerals.points_may_group(self._texts()):
            yield numerals.POINTS_NOTE

    def _named(self, columns: list[int]) -> str:
        if self.layout.is_list:
            return "the list"
        names = listed([self.layout.names[i] for i in columns])
        return f"column{'s' * (len(columns) > 1)} {names}"
