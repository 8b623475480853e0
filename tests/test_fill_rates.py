"""The manual's fill-rate recipes, run on other demand and judged by simulating each policy."""

import doctest
import math
from collections import deque

import numpy as np
import pandas
import pytest
from support import ROOT

import pwlgen

PAGE = (ROOT / "docs" / "service-levels.md").read_text("utf-8")
PERIODS = 300_000
LUMPY = [0, 0, 0, 0, 0, 0, 1, 1, 2, 3, 5, 12]
DEMANDS = {
    "gamma": (pwlgen.Gamma(shape=9, scale=11), lambda random: random.gamma(9, 11, PERIODS)),
    "poisson": (pwlgen.Poisson(mean=6), lambda random: random.poisson(6, PERIODS)),
    "lumpy": (pwlgen.Empirical(LUMPY), lambda random: random.choice(LUMPY, PERIODS)),
    "units": (pwlgen.Empirical([0, 0, 1]), lambda random: random.choice([0, 0, 1], PERIODS)),
}


def recipe(until, **data):
    """Run the page's code as far as `until`, and return its variables. `data` replace its own."""
    names = {}
    for example in doctest.DocTestParser().get_examples(PAGE):
        exec(example.source, names)
        names |= data
        if until in example.source:
            return names
    raise AssertionError(f"The page has no {until}.")


def levels(name, rate, lead=1, review=1, quantity=1):
    terms = {"rate": rate, "lead": lead, "review": review, "quantity": quantity}
    return recipe("reorder_point =", week=DEMANDS[name][0], **terms)


def drawn(name):
    return DEMANDS[name][1](np.random.default_rng(1)).tolist()


def fill_rate(demands, lead, start, order):
    """Each period opens with `order(period, position)` and a delivery, and then has its demand."""
    stock, position, under_way, met = start, start, deque([0] * lead), 0
    for period, demand in enumerate(demands):
        under_way.append(order(period, position))
        position += under_way[-1] - demand
        stock += under_way.popleft()
        met += min(max(stock, 0), demand)
        stock -= demand
    return met / sum(demands)


def up_to(level, review):
    return lambda period, position: 0 if period % review else level - position


def in_lots(point, quantity):
    return lambda _, position: quantity * max(0, (point - position) // quantity + 1)


def assert_meets(rate, found, spare=0.3):
    """The shortage may be 6% over by chance, and under by `spare`, since the caps are cautious."""
    assert 1 - spare < (1 - found) / (1 - rate) < 1.06


@pytest.mark.parametrize("rate", [0.9, 0.98])
@pytest.mark.parametrize("name", ["gamma", "poisson", "lumpy"])
def test_one_period(name, rate):
    stock = levels(name, rate)["stock"]
    assert_meets(rate, fill_rate(drawn(name), 0, stock, up_to(stock, 1)), spare=0.06)


@pytest.mark.parametrize(("lead", "review", "rate"), [(3, 1, 0.98), (8, 1, 0.98), (2, 4, 0.95)])
@pytest.mark.parametrize("name", ["gamma", "poisson", "lumpy"])
def test_periodic_review(name, lead, review, rate):
    level = levels(name, rate, lead, review)["order_up_to"]
    # The cap counts the backorders that a cycle starts with, and lumpy demand leaves many.
    found = fill_rate(drawn(name), lead, level, up_to(level, review))
    assert_meets(rate, found, spare=0.7 if name == "lumpy" else 0.3)


@pytest.mark.parametrize(("lead", "quantity", "rate"), [(30, 12, 0.98), (60, 25, 0.95)])
def test_a_reorder_point_with_every_sale_seen(lead, quantity, rate):
    point = levels("units", rate, lead, quantity=quantity)["reorder_point"]
    below, above = (
        fill_rate(drawn("units"), lead, whole + quantity, in_lots(whole, quantity))
        for whole in (math.floor(point), math.ceil(point))
    )
    assert below < rate < above


@pytest.mark.parametrize(("name", "quantity"), [("gamma", 300), ("lumpy", 10)])
def test_a_position_that_jumps_needs_the_level_of_periodic_review(name, quantity):
    found = levels(name, 0.98, lead=3, quantity=quantity)
    exactly, cautious = (
        fill_rate(drawn(name), 3, found[point], in_lots(found[point], quantity))
        for point in ("reorder_point", "order_up_to")
    )
    assert exactly < 0.98 <= cautious


def test_every_item_of_a_history(capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    random, leads = np.random.default_rng(2), {"a": 1, "b": 4, "c": 7}
    sales = {sku: random.poisson(mean, 52) for sku, mean in zip(leads, (40, 12, 5), strict=True)}
    mondays = pandas.date_range("2025-01-06", periods=52, freq="7D")
    orders = pandas.concat(
        pandas.DataFrame({"date": mondays, "sku": sku, "qty": sales[sku], "lead": lead})
        for sku, lead in leads.items()
    )
    recipe("for sku", path=orders)
    printed = dict(line.split(": ") for line in capsys.readouterr().out.splitlines()[1:])
    for sku, lead in leads.items():
        level, demands = float(printed[sku]), random.choice(sales[sku], PERIODS).tolist()
        assert_meets(0.98, fill_rate(demands, lead, level, up_to(level, 1)))
