"""The names that people give the columns of a table, and the user's own choice of them."""

import re
from collections.abc import Mapping

from pwlgen.errors import InputError, quoted, unknown_name

SYNONYMS = {
    "probability": "p pi prob probs probability probabilities probabilitymass mass masses",
    "mean": "e ei m mi mean means conditionalmean conditionalmeans conditionalexpectation",
    "boundary": "b bi boundary boundaries",
    "error": "error errors err maxerror",
    "slope": "slope slopes",
    "lower_intercept": "lower lowerintercept lowerintercepts",
    "upper_intercept": "upper upperintercept upperintercepts",
    "upper_slope": "upperslope upperslopes",
    "segments": "segments",
    "regions": "regions partitions nbpartitions",
    "i": "i",
    "distribution": "distribution dist",
    "function": "function",
}
PICKABLE = list(SYNONYMS)[:8]
_COLUMNS = {synonym: name for name, synonyms in SYNONYMS.items() for synonym in synonyms.split()}

Picks = Mapping[str, str]
"""For some columns, the name that they have in the file. An empty name leaves a column out."""


def column_named(label: str, picks: Picks | None = None) -> str | None:
    """Return the column of a table that a label names, such as "probability" for `$p_i$`."""
    for column, picked in (picks or {}).items():
        if picked and picked == label.strip():
            return column
    key = re.sub(r"\\math\w+|[\s_$\\{}.*-]", "", label[:100].lower()).replace("\u1d62", "i")
    known = "mean" if key.startswith("e[") else _COLUMNS.get(key)
    return None if known in (picks or ()) else known


def checked_picks(picks: object) -> Picks:
    """Check the user's choice of arrays, and key it by the columns' own names."""
    if not isinstance(picks, Mapping) or not all(
        isinstance(text, str) for pair in picks.items() for text in pair
    ):
        raise InputError('Give the arrays by name, as in {"probability": "P", "mean": "M"}.')
    checked: dict[str, str] = {}
    for key, name in picks.items():
        column = column_named(key)
        if column is None or column not in PICKABLE:
            raise unknown_name("column", key, PICKABLE)
        if column in checked or (name and name.strip() in checked.values()):
            raise InputError(
                f"{quoted(f'{key}={name}')} repeats a column or a name. Give each once."
            )
        checked[column] = name.strip()
    return checked


def is_table(columns: set[str]) -> bool:
    """Tell whether these columns are enough to state a partition."""
    return "boundary" in columns or ("probability" in columns and "mean" in columns)
