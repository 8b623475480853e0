"""What `eval` found at its points: for people, as CSV and as JSON."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby, starmap
from typing import Any

from pwlgen.formats.display.table import Heading, Page, filled, split_to_fit, subject_lines
from pwlgen.formats.naming import grid_facts
from pwlgen.formats.quoting import text_cell
from pwlgen.formats.saved.json import described
from pwlgen.numbers.decimals import as_short_text, as_text
from pwlgen.problem import WHOLE_LINE
from pwlgen.table.result import Table

Points = Sequence[Sequence[Decimal]]
Found = Sequence[tuple[Table, Points]]
"""Each table, with x and the VALUES at each point."""

VALUES = ("exact", "lower", "upper", "lower_error", "upper_error")
RELATIVE = "The lower error is exact/lower - 1, and the upper error is upper/exact - 1."


def _rows(table: Table, points: Points) -> Iterator[dict[str, Any]]:
    for x, *values in points:
        row = {"x": as_short_text(x), **dict(zip(VALUES, map(as_text, values), strict=True))}
        inside = table.ends[0] <= x <= table.ends[1]
        yield row if table.range == WHOLE_LINE else {**row, "in_range": inside}


def _records(found: Found) -> Iterator[dict[str, Any]]:
    for table, points in found:
        item = {} if table.item is None else {"item": table.item}
        yield from ({**item, "segments": table.segments, **row} for row in _rows(table, points))


def page(found: Found, width: int) -> Page:
    """Lay out the values for people, with one grid for each table."""
    for index, (item, group) in enumerate(groupby(found, lambda pair: pair[0].item)):
        sizes = list(group)
        if item is not None:
            if index:
                yield ""
            yield Heading(f"Item {item!r}")
        first = sizes[0][0]
        yield from subject_lines(first, width)
        if first.relative:
            yield filled(RELATIVE, width)
        masses = "" if first.partition == "optimal" else f", {first.partition} probabilities"
        for table, points in sizes:
            rows = list(_rows(table, points))
            cells = [tuple({True: "yes", False: "no"}.get(v, v) for v in r.values()) for r in rows]
            yield ""
            yield Heading(f"{table.segments} segments{masses}")
            yield from split_to_fit([tuple(k.replace("_", " ") for k in rows[0]), *cells], width)


def _cell(column: str, value: object) -> str:
    return text_cell(str(value)) if column == "item" else str(value).lower()


def as_csv(found: Found) -> str:
    """Return a CSV row for each table and point."""
    kind = {"relative": True} if found[0][0].relative else {}
    records = [record | kind for record in _records(found)]
    rows = (list(starmap(_cell, record.items())) for record in records)
    return "".join(",".join(row) + "\n" for row in (records[0], *rows))


def _subject(table: Table) -> dict[str, Any]:
    ends = {} if table.range == WHOLE_LINE else {"ends": list(map(as_text, table.ends))}
    grid = grid_facts(table.distribution) if table.distribution.step else {}
    return {"distribution": described(table.distribution), **grid, **ends}


def document(found: Found) -> dict[str, Any]:
    """Return what the JSON output holds."""
    first, items = found[0][0], {table.item: table for table, _ in found}
    subject = _subject(first)
    if first.item is not None:
        subject = {"items": [{"item": item, **_subject(table)} for item, table in items.items()]}
    terms = {"range": first.range, "relative": first.relative, "partition": first.partition}
    return {
        **subject,
        "function": first.function,
        **({} if first.problem.is_plain else terms),
        "digits": first.digits,
        "points": list(_records(found)),
    }
