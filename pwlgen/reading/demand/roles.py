"""What a column's name says that it holds."""

import re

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
