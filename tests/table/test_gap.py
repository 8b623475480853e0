from decimal import Decimal
from fractions import Fraction
from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st
from support import envelope, exact_lines

from pwlgen.numbers.decimals import exactly
from pwlgen.table.data import NO_ENDS, largest_gap

gap = exactly(largest_gap)
lines = st.lists(st.tuples(*[st.integers(-9, 9).map(Decimal)] * 2), min_size=1, max_size=6)


@given(lines, lines, st.integers(-6, 6), st.integers(0, 6), st.booleans())
def test_the_gap_is_the_widest_at_any_crossing_of_two_lines(lower, others, low, width, relative):
    found = gap(lower, lower + others, (Decimal(low), Decimal(low + width)), relative, 30)
    lower, upper = exact_lines(lower), exact_lines(lower + others)
    crossings = [(c - d) / (t - s) for (s, c), (t, d) in combinations(upper, 2) if s != t]
    points = [low, low + width, *(x for x in crossings if low < x < low + width)]
    pairs = [(envelope(lower, x), envelope(upper, x)) for x in points]
    if not relative or all(below > 0 for below, _ in pairs):
        widest = max((above - below) / (below if relative else 1) for below, above in pairs)
        assert 0 <= Fraction(found) - widest < 1e-25


def test_open_ends_and_a_lower_bound_that_reaches_zero():
    def decimals(*pairs):
        return [tuple(map(Decimal, pair)) for pair in pairs]

    lower, left = decimals((-1, 0), (0, 0)), (NO_ENDS[0], Decimal(-1))
    assert gap(lower, decimals((-1, 3), (0, 1)), NO_ENDS, False, 3) == 3
    assert gap(lower, decimals((-2, -1), (0, 1)), left, False, 3).is_infinite()
    assert gap(lower, decimals((-2, -1), (0, 1)), left, True, 3) == 1
    assert gap(lower, decimals((-1, 1), (0, 1)), (NO_ENDS[0], Decimal(0)), True, 3).is_infinite()
