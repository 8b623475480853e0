"""The example that docs/method.md starts from, against the shipped table."""

from decimal import Decimal

import equal_errors
import mpmath
import pytest
from support import ROOT

import pwlgen

SHIPPED = pwlgen.load(ROOT / "tables" / "normal-30-digits.json")


@pytest.mark.parametrize("table", SHIPPED[1:], ids=lambda table: table.segments)
def test_it_gives_every_digit_of_the_shipped_table(table):
    with mpmath.workdps(40):
        boundaries, error = equal_errors.solve(table.segments)
        found = [mpmath.nstr(mpmath.chop(number), 30) for number in (error, *boundaries)]
    assert list(map(Decimal, found)) == [table.error, *table.boundaries]
