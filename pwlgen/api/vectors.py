"""The lines of many tables as arrays, for the vector forms of modelling libraries."""

from collections.abc import Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING

from pwlgen import hooks
from pwlgen.api.arguments import Tables, as_table_list
from pwlgen.errors import InputError, quoted
from pwlgen.limits import SAFE_SLOPE
from pwlgen.numbers.decimals import Numeric
from pwlgen.table.result import Bound, Table

if TYPE_CHECKING:
    from numpy import float64
    from numpy.typing import NDArray


def arrays(
    tables: Tables, bound: Bound, *, min_slope: Numeric = SAFE_SLOPE
) -> "tuple[NDArray[float64], NDArray[float64]]":
    """Return the slopes and the intercepts of one bound of many tables, as two NumPy arrays.

    Each array has a row for each table, in the order given, and a column for each line. A table
    with fewer lines repeats its last one. So all the constraints of a catalogue are one comparison:

        y[:, None] >= slopes * x[:, None] + intercepts

    Args:
        tables: A list or a dict of tables, as from `solve_many`, or one table.
        bound: "lower" or "upper".
        min_slope: As in `Table.constraints`. The default, 1e-8, drops the slopes that solvers
            refuse, and 0 keeps every line.

    Raises:
        InputError: If NumPy is missing, or an argument cannot be used.

    >>> import pwlgen
    >>> tables = [pwlgen.solve(segments, function="loss") for segments in (3, 2)]
    >>> slopes, intercepts = pwlgen.arrays(tables, "lower")
    >>> slopes.tolist()
    [[-1.0, -0.5, 0.0], [-1.0, 0.0, 0.0]]
    """
    if find_spec("numpy") is None:
        raise InputError("arrays needs NumPy: pip install numpy. Table.lines gives plain lists.")
    import numpy

    rows = _lines_of_each(as_table_list(tables), bound, min_slope)
    width = max(map(len, rows))
    lines = numpy.array([row + row[-1:] * (width - len(row)) for row in rows])
    return lines[..., 0].copy(), lines[..., 1].copy()


def _lines_of_each(
    tables: Sequence[Table], bound: Bound, min_slope: Numeric
) -> list[list[tuple[float, float]]]:
    """Many tables may lose tiny slopes, and one note speaks for them all: a warning, if any is."""
    rows, flattened = [], []
    for row, table in enumerate(tables):
        with hooks.held_notes() as notes:
            rows.append(table.lines(bound, min_slope=min_slope))
        whose = f"Row {row}" if table.item is None else f"Item {quoted(table.item)}"
        flattened += [note._replace(text=f"{whose}: {note.text}") for note in notes]
    if flattened:
        note = max(flattened, key=lambda note: note.in_python)
        if len(flattened) > 1:
            note = note._replace(text=f"{note.text} {len(flattened):,} tables lose lines in all.")
        hooks.say(note)
    return rows
