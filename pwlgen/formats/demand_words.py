"""What every output says of the demand itself: its size, and what was assumed to get it."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from pwlgen import hooks
from pwlgen.distributions.base import Distribution
from pwlgen.errors import counted
from pwlgen.numbers.decimals import ZERO, as_short_text
from pwlgen.table.result import Table


def moments(demand: Distribution) -> dict[str, str]:
    """Return the mean and the sd to six digits, and the number of periods that a sample holds."""
    periods = "" if demand.observations is None else str(demand.observations)
    return {"mean": f"{demand.mean:.6g}", "sd": f"{demand.sd:.6g}", "periods": periods}


def moments_line(demand: Distribution) -> str:
    """Say the mean, the sd and a sample's periods, unless the parameters say them already."""
    stated = [float(demand.parameters.get(name, "nan")) for name in ("mean", "sd")]
    if stated == [demand.mean, demand.sd]:
        return ""
    line = "Mean {mean}, sd {sd}".format_map(moments(demand))
    if demand.observations is None:
        return line
    return f"{line}, from {counted(demand.observations, 'period')}"


def demand_name(demand: Distribution) -> str:
    """Return a demand as text for people, in which scaled probabilities are no observations."""
    text = str(demand)
    return re.sub(r"observations=[0-9]+ ", "", text) if demand.observations is None else text


def grid_facts(demand: Distribution) -> dict[str, str]:
    """Return the step of a demand's grid and its distance from the original, or two blanks."""
    facts = {"step": demand.step, "delta": demand.delta}
    return {name: "" if fact is None else as_short_text(fact) for name, fact in facts.items()}


def assumptions(tables: Sequence[Table]) -> str:
    """Say which tails were given to quantiles, and how far demand on a grid is from the original.

    The text is empty if the tables are for the very demand that was stated.
    """
    demands = list({table.item: table.distribution for table in tables}.values())
    return " ".join(filter(None, (_tails(demands), _grid(demands))))


def note_assumptions(tables: Sequence[Table]) -> None:
    """Give the `assumptions` as a note, for a result that has no place for sentences."""
    text = assumptions(tables)
    if text:
        hooks.note(text)


def note_tails(demands: Iterable[Distribution]) -> None:
    """Note which tails were given to quantiles, for a report that speaks of the grid itself."""
    text = _tails(list(demands))
    if text:
        hooks.note(text)


def _tails(demands: Sequence[Distribution]) -> str:
    forecasts: list[Any] = [forecast for demand in demands for forecast in demand.forecasts]
    sentences: list[str] = list({forecast.assumption for forecast in forecasts})
    if not sentences:
        return ""
    if len(sentences) > 1:
        rules = " or ".join(sorted({forecast.tails for forecast in forecasts}))
        return f"Beyond its outermost quantiles, each forecast is assumed to have {rules} tails."
    if all(demand.forecasts == (demand,) for demand in demands):
        return sentences[0]
    return sentences[0].replace("Below", "In each forecast, below", 1)


def _grid(demands: Sequence[Distribution]) -> str:
    steps = sorted({demand.step for demand in demands if demand.step})
    if not steps:
        return ""
    step = " to ".join(map(as_short_text, dict.fromkeys((steps[0], steps[-1]))))
    delta = as_short_text(max(demand.delta or ZERO for demand in demands))
    if len(demands) == 1:
        text = (
            f"The bounds are proved for demand on a grid of step {step}, whose function is within "
            f"delta = {delta} of the original demand's at every x."
        )
    else:
        text = (
            f"Where demand is on a grid (step {step}), the bounds are proved for that demand. Its "
            "function is within delta of the original's at every x, and the largest delta is "
            f"{delta}."
        )
    if any(demand.from_scipy for demand in demands):
        text += " For masses that come from SciPy's floats, delta is an estimate and is not proved."
    return text
