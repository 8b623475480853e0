"""What a column's name says that it holds.

Rows that sum up other rows, and so are no observations.
"""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from pwlgen import hooks
from pwlgen.errors import InputError, quoted
from pwlgen.reading.text.sheet import Row, tidy

MONTH = re.compile(
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
    "|oct(ober)?|nov(ember)?|dec(ember)?",
    re.IGNORECASE,
)
PERIODS = ("period", "t", "date", "day", "week", "wk", "month", "quarter", "year", "time")
ITEMS = ("item", "sku", "product", "article", "part", "material", "ean", "upc", "gtin")
_NUMBERED = "(?: ?(?:id|no|nr|number|code|name))?"

PERIOD = re.compile(
    f"ds|(?:iso |fiscal |calendar )?(?:{'|'.join(PERIODS)})(?:{_NUMBERED}| start| ending|stamp)"
)
ITEM = re.compile(f"(?:{'|'.join(ITEMS)}){_NUMBERED}|stock ?code")
LABEL = re.compile(f"{ITEM.pattern}|(?:unique )?id|code|index|row|unnamed 0")
MEAN = re.compile("(?:mean|average|avg|expected)(?: demand)?|demand mean")
SD = re.compile("(?:demand )?(?:s ?d|std|std? ?dev|standard deviation)(?: demand)?")
CV = re.compile("(?:demand )?(?:cv|coefficient of variation)")
SPREAD = re.compile(f"{SD.pattern}|{CV.pattern}|variance")
ATTRIBUTE = re.compile(
    r".*\b(?:price|cost|lead ?time|stock|on hand|moq|mean|avg|average|sd|std|stdev|min|max)\b.*"
)
"""What a sheet with one row an item keeps beside the periods."""
PROBABILITY = re.compile(
    r"p|pr|probs?|probabilit(?:y|ies)|pmf|p [dkx](?: [dkx])?|chance|likelihood|proportion"
    r"|rel(?:ative)? freq(?:uency)?|probability mass"
)
"""These are weights without asking, if they add up."""
SHARE = re.compile(r"|percent(?:age)?|pct|share|fraction")
"""With the empty name, which is what remains of `%`."""
COUNT = re.compile(r"n|counts?|freq|frequenc(?:y|ies)|weights?|occurrences|times|count of .*")
LEVEL = re.compile(r"(?:quantile|percentile|fractile)s?(?: level)?|cdf|cum(?:ulative)?(?: .*)?")


def words(name: str) -> str:
    """Return a name as plain words: `Item_No.` as `item no`."""
    return " ".join(re.findall(r"[^\W_]+", name[:100].lower()))


def names_a(role: re.Pattern[str], name: str) -> bool:
    """Tell whether a column's name, as plain words, is one of those of this role."""
    return bool(role.fullmatch(words(name)))


TOTAL = re.compile(
    r"\b(?:(?:grand|sub|sous|running) ?)?tota(?:l[se]?|al)\b"
    r"|\b(?:sum|somme|(?:zwischen|gesamt)?summe|gesamt(?:ergebnis)?)\b"
)
AVERAGE = re.compile(r"average|avg|mean")
STEMS = ("tota", "sum", "somme", "gesamt", "average", "avg", "mean")
STEM = re.compile("|".join(STEMS), re.IGNORECASE)
QUALIFIER = re.compile(
    rf"(?:{'|'.join(PERIODS)})(?:ly|s)?|[a-z]{{0,2}}[0-9]+|{MONTH.pattern}"
    "|for|of|all|annual|ytd|sales|sold|units|qty|quantity|demand|orders|items"
)
"""Words that leave `Total` a total, where others may make it a product's name."""
NUMBERED_WORD = re.compile(r"(?!.*(?:[^0-9](?:19|20)[0-9]{2}|[-_][QqHh][1-4])$)\S*[0-9]\S*")
"""One word with a number that is no year or quarter, such as `SUM-100` or `TOTAL-500`."""


def _is_item_code(label: str) -> bool:
    return len(label) < 100 and bool(NUMBERED_WORD.fullmatch(tidy(label)))


def is_total(label: str, above: Iterable[str] = ()) -> bool:
    """Tell whether a label is that of a sum, given the cells of the row above it.

    `Total`, `Total Q1`, and `A Total` under a row of `A` are. `Total Care` and `SUM-100` are not.
    """
    if not STEM.search(label) or _is_item_code(label):
        return False
    rest, found = TOTAL.subn("", words(label), count=1)
    return bool(found) and (
        all(map(QUALIFIER.fullmatch, rest.split())) or rest.strip() in map(words, above)
    )


def _refusal(number: int, label: str) -> InputError:
    return InputError(
        f"Row {number:,}, {quoted(tidy(label))}, sums up other rows and is not an observation. "
        "Remove it, and any like it."
    )


@lru_cache(maxsize=10_000)
def _is_doubtful(cell: str) -> bool:
    plain = words(cell)
    return bool(TOTAL.search(plain) or AVERAGE.fullmatch(plain)) and not _is_item_code(cell)


class TotalsCheck:
    """Looks through a file's rows, in order. A total, or a last row of averages, is an error."""

    def __init__(self) -> None:
        self._last: Row = (0, [])
        self._doubted = False

    def look_at(self, batch: Sequence[Row]) -> None:
        """Check the next rows. A quick search of their text spares most of them a closer look."""
        lines = [" ".join(cells) for _, cells in batch]
        text = " ".join(lines).lower()
        for stem in (stem for stem in STEMS if stem in text):
            for i in (i for i, line in enumerate(lines) if stem in line.lower()):
                number, cells = batch[i]
                above = batch[i - 1] if i else self._last
                for cell in cells:
                    if stem in cell.lower() and _is_doubtful(cell):
                        self._judge(number, cell, above[1])
        self._last = batch[-1]

    def _judge(self, number: int, label: str, above: list[str]) -> None:
        if is_total(label, above):
            raise _refusal(number, label)
        if not self._doubted:
            self._doubted = True
            hooks.note(
                f"Row {number:,}, {quoted(tidy(label))}, is read as an observation. "
                "If it sums up other rows, remove it."
            )

    def finish(self) -> None:
        """Check the last row, once all have been looked at."""
        number, cells = self._last
        label = next(filter(tidy, cells), "")
        if AVERAGE.fullmatch(words(label)):
            raise _refusal(number, label)
