from decimal import Decimal

import pytest
from support import rows

import pwlgen
from pwlgen.distributions import named


@pytest.mark.parametrize("row", rows("paper-table-1.csv"), ids=lambda row: row["segments"])
def test_table_1_of_the_paper(row):
    table = pwlgen.solve(int(row["segments"]), digits=6)
    assert table.error == Decimal(row["error"])
    for field in ("boundaries", "probabilities", "means") if row["means"] else ():
        assert getattr(table, field) == tuple(map(Decimal, row[field].split()))


def test_the_first_authors_constants():
    tables = {segments: pwlgen.solve(segments) for segments in range(2, 12)}
    for row in rows("published-normal.csv"):
        table, i = tables[int(row["segments"])], int(row["i"]) - 1
        ours = table.probabilities[i], table.means[i], table.error
        theirs = [float(row[name]) for name in ("probability", "mean", "error")]
        tolerance = 1e-10 if table.segments == 6 else 1e-13
        assert list(map(float, ours)) == pytest.approx(theirs, rel=0, abs=tolerance)


@pytest.mark.parametrize(
    "row", rows("optimal-errors.csv"), ids=lambda row: str([*row.values()][:3])
)
def test_optimal_errors(row):
    parameters = dict(pair.split("=") for pair in row["parameters"].split())
    distribution = named(row["distribution"], parameters)
    error = pwlgen.solve(int(row["segments"]), digits=30, distribution=distribution).error
    if row["distribution"] == "normal":
        assert error == Decimal(row["error"])
    assert float(error) == pytest.approx(float(row["error"]), rel=1e-7, abs=0)


def test_the_papers_example_with_mean_20_and_sd_5():
    table = pwlgen.solve(5, distribution=pwlgen.Normal(mean=20, sd=5))
    assert float(table.error) == pytest.approx(5 * 0.0339052, rel=2e-6)
    breakpoints = [20 + 5 * z for z in (-1.43535, -0.415223, 0.415223, 1.43535)]
    assert list(map(float, table.means)) == pytest.approx(breakpoints, abs=3e-5)
    assert pwlgen.verify(table).ok


@pytest.mark.parametrize(
    ("distribution", "segments"),
    [
        (pwlgen.Poisson(mean=100), 29),
        (pwlgen.Binomial(n=200, p="0.5"), 26),
        (pwlgen.NegativeBinomial(n=100, p="0.5"), 32),
    ],
)
def test_segments_for_an_error_of_one_hundredth(distribution, segments):
    assert pwlgen.solve(max_error="0.01", distribution=distribution).segments == segments
