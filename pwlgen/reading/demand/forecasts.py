"""The names that forecasters give to columns of quantiles and of interval ends.

| written | as by |
| --- | --- |
| `0.1` | AutoGluon, Chronos, GluonTS |
| `p10`, `q10`, `q0.1`, `10%`, each also after a name | GluonTS and many spreadsheets |
| `NAME-q-10`, `NAME-ql0.1`, `NAME-median` | NeuralForecast and its relatives |
| `NAME-lo-80`, `NAME-hi-80` | statsforecast, NeuralForecast |
| `NAME_lower`, `NAME_upper` | Prophet |

Forecasts given as quantiles: in the columns of a row, or in rows that state their levels.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from pwlgen import hooks
from pwlgen.distributions.base import COMMON_NAMES, Distribution
from pwlgen.distributions.forecasts.quantiles import Quantiles
from pwlgen.errors import InputError, listed, quoted
from pwlgen.numbers.decimals import Numeric, as_short_text, to_decimal
from pwlgen.reading.demand.amounts import is_missing
from pwlgen.reading.demand.options import Options, option
from pwlgen.reading.demand.roles import MEAN, names_a
from pwlgen.reading.text.numerals import normalised
from pwlgen.reading.text.sheet import Header, name_key

_NAME = r"(?:(?P<name>[^,;|\t]+?)[-_ .]+)?"
_DIGITS = r"(?:[0-9]{1,3}(?:[.,][0-9]{1,20})?|[.,][0-9]{1,20})"
_NUMBER = f"(?P<number>{_DIGITS})"
BARE = re.compile(f"(?P<number>{_DIGITS}(?:[eE]-[0-9]{{1,2}})?)")
PERCENT = re.compile(rf"(?:(?P<name>[^,;|\t]+?)[-_ ]+)?{_NUMBER} ?%")
LETTERED = re.compile(
    f"{_NAME}(?P<letter>p|ql?|quantile|percentile)[-_ ]?{_NUMBER}%?", re.IGNORECASE
)
END = re.compile(
    f"{_NAME}(?:(?P<low>lo|lower)|hi|upper)(?:[-_ ]bound)?(?:[-_ .]?{_NUMBER} ?%?)?", re.IGNORECASE
)
POINT_FORECAST = ("point forecast", "forecast", "prediction", "predictions")
HALF = Decimal("0.5")


@dataclass
class Forecaster:
    """The columns of one forecaster, by position. The name is empty if they have none.

    `levels` holds each quantile's level. `ends` holds -1 or 1 for the lower or upper end of an
    interval whose coverage is not stated. `point` is a point forecast that stands for the median.
    """

    name: str
    levels: dict[int, Decimal] = field(default_factory=dict)
    ends: dict[int, int] = field(default_factory=dict)
    point: int | None = None

    @property
    def columns(self) -> list[int]:
        """The positions of the quantiles and interval ends, from the lowest to the highest."""
        order: dict[int, Decimal | int] = {**self.levels, **self.ends}
        return sorted(order, key=order.__getitem__)


def end_level(side: int, coverage: Decimal) -> Decimal:
    """Return the level of the lower (-1) or upper (1) end of a central interval, given in %."""
    return HALF + side * coverage * Decimal("0.005")


def _number(match: re.Match[str]) -> Decimal:
    return Decimal(match["number"].replace(",", "."))


def _lettered_levels(numbers: dict[int, Decimal]) -> dict[int, Decimal]:
    """Numbers after a p or a q are percentages, unless all are below 1."""
    rising = sorted(numbers.values())
    if rising[-1] < 1:
        return numbers
    # P1 to P12 are periods, and Q1 and Q3 quarters or quartiles. But 1 to 99 are all percentiles.
    crowded = 1 < len(rising) != 99 and rising[-1] - rising[0] < 2 * len(rising)
    if crowded or rising[-1] < 5:
        return {}
    return {i: number.scaleb(-2) for i, number in numbers.items()}


def forecasters(header: Sequence[str]) -> list[Forecaster]:
    """Return the forecasters whose quantiles or interval ends a header names."""
    found: dict[str, Forecaster] = {}
    lettered: dict[str, dict[int, Decimal]] = {}
    bare: dict[int, Decimal] = {}
    with_point = set()
    for i, cell in enumerate(header[:1000]):
        if len(cell) > 100:
            continue
        if match := BARE.fullmatch(normalised(cell)):
            bare[i] = _number(match)
        elif match := END.fullmatch(cell) or LETTERED.fullmatch(cell) or PERCENT.fullmatch(cell):
            name = match["name"] or ""
            forecaster = found.setdefault(name, Forecaster(name))
            side = -1 if match.groupdict().get("low") else 1
            if match.re is END or cell[len(name) :].startswith("-q"):
                with_point.add(name)
            if match.re is LETTERED:
                lettered.setdefault(name, {})[i] = _number(match)
            elif match.re is PERCENT:
                forecaster.levels[i] = _number(match).scaleb(-2)
            elif match["number"]:
                forecaster.levels[i] = end_level(side, _number(match))
            else:
                forecaster.ends[i] = side
    for name, numbers in lettered.items():
        found[name].levels |= _lettered_levels(numbers)
    if any(0 < number < 1 for number in bare.values()):
        found.setdefault("", Forecaster("")).levels |= bare
    for name, forecaster in found.items():
        _add_median(forecaster, header, from_point=name in with_point)
    return [forecaster for forecaster in found.values() if forecaster.columns]


def _add_median(forecaster: Forecaster, header: Sequence[str], *, from_point: bool) -> None:
    if HALF in forecaster.levels.values() or not forecaster.columns:
        return
    name, keys = name_key(forecaster.name), [name_key(cell) for cell in header[:1000]]
    medians = [f"{name}{joint}median" for joint in "-_ "] if name else ["median"]
    points = [name] if name else POINT_FORECAST
    for key in (*medians, *points):
        if key in keys and key in medians:
            forecaster.levels[keys.index(key)] = HALF
            return
        if key in keys and from_point:
            forecaster.point = keys.index(key)
            return


LEVEL_CELL = re.compile(
    r"[pq]?(?P<number>[0-9]*[.,]?[0-9]+(?:e[+-]?[0-9]{1,2})?) ?(?P<percent>%?)", re.IGNORECASE
)
MEAN_TOLERANCE = 0.05


def from_levels(cells: Sequence[str], values: Sequence[Decimal], tails: str | None) -> Distribution:
    """Return the law through these values, whose levels are written 0.9, 90%, p90 or 90.

    A level without a % is a percentage if any of them is above 1.
    """
    numbers = []
    for cell in cells:
        match = LEVEL_CELL.fullmatch(normalised(cell)[:100])
        if not match:
            raise InputError(f"{quoted(cell)} is not a quantile level. Write it like 0.9 or 90%.")
        numbers.append((Decimal(match["number"].replace(",", ".")), bool(match["percent"])))
    in_percent = any(number > 1 and not percent for number, percent in numbers)
    quantiles: dict[Decimal, Decimal] = {}
    for cell, (number, percent), value in zip(cells, numbers, values, strict=True):
        level = number.scaleb(-2) if percent or in_percent else number
        if not 0 < level < 1:
            raise InputError(
                f"The level {quoted(cell)} is not strictly between 0 and 1. Correct it, or remove "
                "its row."
            )
        if level in quantiles:
            raise InputError(
                f"The level {quoted(cell)} comes twice. If another column tells the forecasts "
                "apart, add it with --by."
            )
        quantiles[level] = value
    return Quantiles(quantiles, tails or "normal")


def named_forecaster(found: list[Forecaster], names: Sequence[str]) -> Forecaster | None:
    """Return the forecaster that a single --column names, if it names one."""
    keys = list(map(name_key, names))
    return next((each for each in found if [name_key(each.name)] == keys), None)


def _chosen(found: list[Forecaster], names: Sequence[str]) -> Forecaster:
    known = [forecaster.name for forecaster in found if forecaster.name]
    if len(names) > 1:
        raise InputError("With --items, --column chooses one forecaster. Give it once.")
    if names:
        chosen = named_forecaster(found, names)
        if chosen is None:
            fix = f"Choose from: {listed(known)}." if known else "Leave --column out."
            raise InputError(f"No forecaster in the file is named {quoted(names[0])}. {fix}")
        return chosen
    # Prophet gives an interval for each component too, but yhat is the forecast.
    if {"yhat", "trend"} <= set(known):
        return _chosen(found, ["yhat"])
    # A lone column such as `growth 5%` is no rival.
    found = [forecaster for forecaster in found if len(forecaster.columns) > 1] or found[:1]
    unnamed = [forecaster for forecaster in found if not forecaster.name]
    if len(found) > 1 and not unnamed:
        raise InputError(
            f"The file has several forecasters: {listed(known)}. Choose one, as with "
            f"{option('--column', known[0])}."
        )
    return (unnamed or found)[0]


def _coverage(level: Numeric) -> Decimal:
    percent = to_decimal(str(level).strip().removesuffix("%"), "The level")
    if not 1 <= percent < 100:
        raise InputError(
            f"--level is the interval's coverage in percent, from 1 to below 100, and not "
            f"{as_short_text(percent)}. Write it like --level 80."
        )
    return percent


def _levels(forecaster: Forecaster, names: list[str], level: Numeric | None) -> dict[int, Decimal]:
    """Return the level of each of a forecaster's columns, from the lowest to the highest."""
    levels = dict(forecaster.levels)
    if level is not None:
        if not forecaster.ends:
            raise InputError("These columns state their own levels. Leave --level out.")
        levels |= {i: end_level(side, _coverage(level)) for i, side in forecaster.ends.items()}
    elif forecaster.ends and len(levels) < 2:
        ends = listed([names[i] for i in forecaster.ends])
        raise InputError(
            f"Nothing says how much probability the interval {ends} covers. "
            "Give it with --level, such as --level 80, which is Prophet's default."
        )
    if forecaster.point is not None:
        levels[forecaster.point] = HALF
    column_at: dict[Decimal, int] = {}
    for i, each in levels.items():
        if not 0 < each < 1:
            raise InputError(
                f"Column {quoted(names[i])} is at the level {as_short_text(each)}, but a level "
                "lies strictly between 0 and 1. Correct its name, or if it holds the least or the "
                "greatest demand, name it low or high."
            )
        if column_at.setdefault(each, i) != i:
            both = listed([names[column_at[each]], names[i]])
            raise InputError(f"Columns {both} are at the same level. Remove or rename one.")
    if len(levels) < 2:
        raise InputError(
            f"One quantile, {listed([names[i] for i in levels])}, does not determine a "
            "distribution. Give two or more, such as p10, p50 and p90, or give mean and sd."
        )
    return {column_at[each]: each for each in sorted(column_at)}


class QuantileRows:
    """Reads each row as the law through one forecaster's quantiles.

    Columns named low and high clip it, and one named mean is compared with its mean. `columns` are
    those that are used, and `numeric` those of them that hold numbers, which here is all.
    """

    def __init__(self, header: Header, found: list[Forecaster], options: Options) -> None:
        self._names, self._tails = header.cells, options.tails
        self._levels = _levels(_chosen(found, options.columns), header.cells, options.level)
        free = {
            COMMON_NAMES.get(k, k): i for k, i in header.columns.items() if i not in self._levels
        }
        self._ends = {key: free[key] for key in ("low", "high") if key in free}
        self._means = [i for i in free.values() if names_a(MEAN, header.cells[i])]
        self.columns = self.numeric = [*self._levels, *self._ends.values(), *self._means]

    def distribution(self, cells: list[str], number_in: Callable[[int], Decimal]) -> Distribution:
        """Return a row's distribution. `number_in` reads the cell at a position."""
        numbers = {i: number_in(i) for i in self.numeric if not is_missing(cells[i])}
        quantiles = {level: numbers[i] for i, level in self._levels.items() if i in numbers}
        ends = {key: numbers[i] for key, i in self._ends.items() if i in numbers}
        if len(quantiles) < 2:
            raise InputError("It has fewer than two quantiles. Fill them in, or remove the row.")
        demand = Quantiles(quantiles, self._tails or "normal", **ends)
        if len(quantiles) < len(self._levels):
            hooks.note("A blank quantile is left out.")
        for stated in (float(numbers[i]) for i in self._means if i in numbers):
            if abs(demand.mean - stated) > MEAN_TOLERANCE * abs(stated):
                hooks.note(
                    f"The file gives a mean of {stated:g}, but the law through its quantiles has "
                    f"{demand.mean:g}. The tables are for that law. More quantiles, or other "
                    "--tails, may bring the two closer.",
                    kind="stated mean",
                )
        return demand

    def conclude(self) -> None:
        """Say which columns were read as which quantiles."""
        percents = [f"{as_short_text(level.scaleb(2))}%" for level in self._levels.values()]
        names = listed([self._names[i] for i in self._levels])
        text = f"Reading columns {names} as the quantiles at {listed(percents, str)}."
        if self._ends:
            text += (
                f" Demand is clipped to {listed([self._names[i] for i in self._ends.values()])}."
            )
        if self._means:
            text += f" Column {quoted(self._names[self._means[0]])} serves only as a check."
        hooks.note(text)
