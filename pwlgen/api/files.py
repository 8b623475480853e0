"""Reading saved tables."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

from pwlgen.api.arguments import Distributions, Masses, Path, Range, distribution_of
from pwlgen.errors import InputError, quoted
from pwlgen.formats.naming import counts_text
from pwlgen.numbers.decimals import exactly
from pwlgen.problem import EQUAL, OWN_MASSES
from pwlgen.problem.checks import checked_masses, checked_range
from pwlgen.table.result import Table

if TYPE_CHECKING:
    from pwlgen.table.claim import Claim


class Saved(NamedTuple):
    name: str
    claims: list["Claim"]


@exactly
def read_saved(
    source: Path | BinaryIO,
    distribution: Distributions | None = None,
    function: str | None = None,
    decimal_mark: str | None = None,
    segments: Sequence[int] | None = None,
    arrays: Mapping[str, str] | None = None,
    sheet: str | None = None,
    *,
    range: Range | None = None,
    relative: bool = False,
    probabilities: Masses | None = None,
) -> list[Saved]:
    """The tables in a file, or in each file of a folder. `segments` chooses among them."""
    from pwlgen.reading.tables import read_claims
    from pwlgen.reading.tables.assumed import Assumed
    from pwlgen.reading.tables.column_names import checked_picks
    from pwlgen.reading.text.source import source_name, table_files

    picks = checked_picks({} if arrays is None else arrays)
    own = isinstance(probabilities, str) and probabilities.strip().lower() == OWN_MASSES
    many = distribution.items() if isinstance(distribution, Mapping) else ()
    items = {str(name): distribution_of(each) for name, each in many}
    assumed = Assumed(
        None if distribution is None or items else distribution_of(distribution),
        function,
        decimal_mark,
        picks,
        None if range is None else checked_range(range),
        bool(relative),
        "" if probabilities is None else OWN_MASSES if own else checked_masses(probabilities),
        items,
    )
    saved = []
    for file in table_files(source):
        name, claims = source_name(file), read_claims(file, assumed, sheet)
        held = sorted({claim.segments for claim in claims})
        if missing := sorted(set(segments or ()) - set(held)):
            raise InputError(
                f"{name} has no table of {counts_text(missing)} segments. "
                f"Choose from {counts_text(held)}."
            )
        claims = [claim for claim in claims if claim.segments in (segments or held)]
        if assumed.probabilities not in ("", EQUAL, OWN_MASSES):
            count = assumed.probabilities.count(",") + 1
            if other := next((c.segments for c in claims if c.segments != count + 1), None):
                raise InputError(
                    f"{name} has a table of {other:,} segments, which needs {other - 1:,} "
                    f"probabilities, not {count:,}. To take its own, use --probabilities given."
                )
        saved.append(Saved(name, claims))
    return saved


@exactly
def load(path: Path, *, distribution: Distributions | None = None) -> list[Table]:
    """The tables in a JSON or CSV file that pwlgen wrote, as written: `verify` judges them.

    `distribution` is needed only for the CSV of a large sample. For items it is a dict by name.
    """
    claims = [claim for _, claims in read_saved(path, distribution) for claim in claims]
    for cell in (cell for claim in claims for cell in claim.unread):
        raise InputError(f"A {cell.column} is {quoted(cell.text)}. pwlgen.verify gives its value.")
    if not all(claim.strict for claim in claims):
        raise InputError(
            "The file lacks some of a table's columns or digits. pwlgen.verify can still check it."
        )
    return [claim.table() for claim in claims]
