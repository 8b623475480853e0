"""Items whose numbers run out at 1e-300."""

from decimal import Decimal

import pytest
from support import changed

import pwlgen


def solved_with_notes(items, *arguments, **options):
    notes = []
    with pwlgen.watch(note=notes.append):
        tables = pwlgen.solve_many(items, *arguments, **options)
    assert pwlgen.verify(tables).ok
    return tables, " ".join(notes)


@pytest.mark.parametrize("slow", [pwlgen.Poisson(mean="0.001"), pwlgen.Binomial(n=70, p="1e-5")])
def test_an_item_gets_as_many_segments_as_its_numbers_allow(slow):
    (table, other), notes = solved_with_notes([slow, pwlgen.Normal()], 81)
    assert other.segments == 81
    assert f"It has {table.segments} segments" in notes
    with pytest.raises(pwlgen.InputError, match="outside the limit"):
        pwlgen.solve(table.segments + 1, distribution=slow)


@pytest.mark.parametrize("function", ["loss", "complementary"])
@pytest.mark.parametrize(
    ("demand", "ends"),
    [
        (pwlgen.Poisson(mean="0.05"), (150, 500)),
        (pwlgen.Normal(mean=1000, variance=2), (150, 500)),
        (pwlgen.Normal(mean=3, sd=1), ("1e6", None)),
        (pwlgen.Normal(mean=10**7, sd=5), (0, 100)),
        (pwlgen.Gamma(mean="0.1", sd="0.05"), (150, 500)),
    ],
    ids=str,
)
def test_a_range_far_out_in_a_tail_gets_the_two_asymptotes(demand, ends, function):
    (table,), notes = solved_with_notes([demand], range=ends, function=function)
    assert (table.segments, table.error) == (2, Decimal("1e-300"))
    assert "stands for the error" in notes
    for x in (end for end in ends if end is not None):
        (value,) = pwlgen.evaluate(table, [x])
        assert value.lower <= value.exact <= value.upper <= value.exact + table.gap * 2
    assert not pwlgen.verify(changed(table, "upper_intercepts", int(function != "loss"), -1)).ok


def test_such_an_item_shares_the_slopes_of_the_others():
    items = [pwlgen.Poisson(mean="0.05"), pwlgen.Poisson(mean=200)]
    (slow, fast), _ = solved_with_notes(items, range=(150, 500), function="loss", shared=True)
    assert (
        slow.slopes
        == fast.slopes
        == pwlgen.solve(distribution=items[1], range=(150, 500), function="loss").slopes
    )
