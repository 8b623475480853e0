"""The names that forecasters give to columns of quantiles and of interval ends.

| written | as by |
| --- | --- |
| `0.1` | AutoGluon, Chronos, GluonTS |
| `p10`, `q10`, `q0.1`, `10%`, each also after a name | GluonTS and many spreadsheets |
| `NAME-q-10`, `NAME-ql0.1`, `NAME-median` | NeuralForecast and its relatives |
| `NAME-lo-80`, `NAME-hi-80` | statsforecast, NeuralForecast |
| `NAME_lower`, `NAME_upper` | Prophet |
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from pwlgen.reading.text.numerals import normalised
from pwlgen.reading.text.sheet import name_key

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
