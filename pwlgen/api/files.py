"""Reading tables from files."""

from collections.abc import Mapping, Sequence
from typing import Any, BinaryIO, NamedTuple

from pwlgen.api.arguments import Distributions, Masses, Path, distribution_of
from pwlgen.errors import InputError, quoted
from pwlgen.formats.naming import counts_text
from pwlgen.numbers.decimals import exactly
from pwlgen.problem import EQUAL, OWN_MASSES
from pwlgen.problem.checks import checked_masses
from pwlgen.reading.tables import read_claims
from pwlgen.reading.tables.column_names import checked_picks
from pwlgen.reading.tables.options import FileOptions
from pwlgen.reading.text.source import source_name, table_files
from pwlgen.table.claim import Claim
from pwlgen.table.result import Table


class TableFile(NamedTuple):
    """A file's name, and the tables that it holds, which no one has checked yet."""

    name: str
    claims: list[Claim]


def file_options(
    distribution: Distributions | None,
    probabilities: Masses | None = None,
    arrays: Mapping[str, str] | None = None,
    **checked: Any,
) -> FileOptions:
    """Return what a user says of a file as one value. `checked` holds its other fields."""
    if isinstance(distribution, Mapping):
        checked["items"] = {str(name): distribution_of(d) for name, d in distribution.items()}
    elif distribution is not None:
        checked["distribution"] = distribution_of(distribution)
    if isinstance(probabilities, str) and probabilities.strip().lower() == OWN_MASSES:
        checked["probabilities"] = OWN_MASSES
    elif probabilities is not None:
        checked["probabilities"] = checked_masses(probabilities)
    return FileOptions(arrays=checked_picks({} if arrays is None else arrays), **checked)


@exactly
def read_files(
    source: Path | BinaryIO,
    options: FileOptions,
    sheet: str | None = None,
    segments: Sequence[int] | None = None,
) -> list[TableFile]:
    """Read the tables in a file, or in each file of a folder. `segments` chooses among them."""
    files = []
    for file in table_files(source):
        name, claims = source_name(file), read_claims(file, options, sheet)
        held = sorted({claim.segments for claim in claims})
        missing = sorted(set(segments or ()) - set(held))
        if missing:
            raise InputError(
                f"{name} has no table of {counts_text(missing)} segments. "
                f"Choose from {counts_text(held)}."
            )
        chosen = set(segments or held)
        if options.probabilities not in ("", EQUAL, OWN_MASSES):
            count = options.probabilities.count(",") + 1
            other = min(chosen - {count + 1}, default=None)
            if other:
                raise InputError(
                    f"{name} has a table of {other:,} segments, which needs {other - 1:,} "
                    f"probabilities, not {count:,}. To take its own, use --probabilities given."
                )
        files.append(TableFile(name, [claim for claim in claims if claim.segments in chosen]))
    return files


@exactly
def load(path: Path, *, distribution: Distributions | None = None) -> list[Table]:
    """Return the tables in a JSON or CSV file that pwlgen wrote, just as they are written.

    Nothing is proved here. Use `verify` on a file that may have been changed.

    Args:
        path: The file, or a folder of such files.
        distribution: Needed only for a CSV file that names a large sample or total without
            holding it. For a catalogue it is a dict by item. The default is None.

    Returns:
        A list of `Table`, in the file's order. In a catalogue, each has its name in `item`.

    Raises:
        InputError: If the file cannot be read, or is not one of pwlgen's own, whole.

    >>> import pathlib, tempfile, pwlgen
    >>> table = pwlgen.solve(segments=5)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "table.json")
    ...     _ = path.write_text(pwlgen.export(table, "json"))
    ...     load(path) == [table]
    True
    """
    files = read_files(path, file_options(distribution))
    for name, claims in files:
        cell = next((cell for claim in claims for cell in claim.unread), None)
        if cell:
            raise InputError(
                f"{name}: A {cell.column} is {quoted(cell.text)}, not a number. pwlgen.verify "
                "says what it should be."
            )
        if not all(claim.strict for claim in claims):
            raise InputError(
                f"{name} lacks some of a table's columns or digits. pwlgen.verify can still "
                "check it."
            )
    return [claim.table() for file in files for claim in file.claims]
