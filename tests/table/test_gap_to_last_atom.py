"""A relative table that runs to the function's zero keeps that zero on every way out."""

import random
from fractions import Fraction

import numpy
import pytest
from support import corners, envelope, exact_lines

import pwlgen
from pwlgen.formats import FORMATS

ORDERS = [0, 0, 1, 2, 2, 3, 5, 7, 7, 11, 19]
each_function = pytest.mark.parametrize("function", ["loss", "complementary"])


def exact(history, function, x):
    sign = 1 if function == "loss" else -1
    return sum(max(sign * (Fraction(value) - x), 0) for value in history) / len(history)


def solved(history, function, segments=5, digits=17):
    demand = pwlgen.Empirical(history)
    return pwlgen.solve(
        segments, distribution=demand, function=function, relative=True, digits=digits
    )


@each_function
@pytest.mark.parametrize("seed", range(20))
def test_lines_and_points_are_bounds_that_reach_zero(function, seed):
    chance = random.Random(seed)
    history = [f"{chance.expovariate(0.1):.2f}" for _ in range(chance.randint(2, 30))]
    table = solved(history, function, chance.randint(3, 9), chance.choice([6, 17, 25]))
    atoms = sorted(map(Fraction, history))
    flat = -1 if function == "loss" else 0
    for min_slope in (0, 1e-8):
        lower, upper = (
            exact_lines(table.lines(b, min_slope=min_slope)) for b in ("lower", "upper")
        )
        assert lower[flat] == upper[flat] == (0, 0)
        for x in (*atoms, *corners(upper), *corners(lower)):
            assert envelope(lower, x) <= exact(history, function, x) <= envelope(upper, x)
    xs, ys = table.points("upper", -10, 500)
    assert ys[flat] == 0
    assert all(y >= exact(history, function, Fraction(x)) for x, y in zip(xs, ys, strict=True))


@each_function
def test_flattening_gives_up_the_zero_but_not_the_bound(function):
    upper = exact_lines(solved(ORDERS, function, 6).lines("upper", min_slope=0.3))
    assert len(upper) < 6
    assert all(envelope(upper, x) >= exact(ORDERS, function, x) for x in corners(upper))


@each_function
@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("history", [ORDERS, [0, 0, 0, 7]], ids=["orders", "one sale"])
def test_every_format_writes_it_without_a_warning(function, name, history):
    table, notes = solved(history, function), []
    with pwlgen.watch(note=notes.append):
        content = pwlgen.export(table, name)
    assert table.gap - table.error < 1e-12 and not notes
    if name in ("table", "c", "python", "ampl", "opl", "java"):
        assert "measured up to the breakpoint before" in " ".join(
            word for word in content.split() if word not in ("#", "//", "*")
        )


@each_function
def test_the_errors_in_its_plot_stay_below_the_error(function):
    table = solved(ORDERS, function)
    top, bottom = pwlgen.plot(table).axes
    for curve in bottom.lines[:2]:
        assert numpy.nanmax(curve.get_ydata()) == pytest.approx(float(table.error), rel=1e-6)
    assert top.get_ylim()[0] <= 0
