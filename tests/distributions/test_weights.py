from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import pwlgen
from pwlgen import Empirical, InputError
from pwlgen.errors import PwlgenWarning

HISTORY = [0, 0, 0, 1, 1, 4, 9]


@pytest.fixture
def pd():
    return pytest.importorskip("pandas")


@pytest.mark.parametrize(
    ("weights", "counts"),
    [
        ([0.2, 0.5, 0.3], (2, 5, 3)),
        ([2.0, 4.0, np.float64(6)], (2, 4, 6)),
        (["12.5", "37.5", 50], (1, 3, 4)),
        ([0.33, 0.33, 0.33], (1, 1, 1)),
        ([0.333333, 0.00123457, 0.665432], (33333300, 123457, 66543200)),
        ([1 / 7, 2 / 7, 4 / 7], (1, 2, 4)),
        ([100 / 104, 3 / 104, 1 / 104], (100, 3, 1)),
        ([0.1 + 0.2, 0.6, 0.1], (3, 6, 1)),
        ([Fraction(1, 3), Fraction(1, 6), Fraction(1, 2)], (2, 1, 3)),
        ([0.5, 0, 0.5], (1, 1)),
        ([3, 0, 0], (3,)),
    ],
)
def test_weights_become_whole_counts(weights, counts):
    sample = Empirical(dict(enumerate(weights)))
    assert sample.parameters["counts"] == counts
    assert sample.parameters["values"] == tuple(i for i, w in enumerate(weights) if w)


@pytest.mark.parametrize(
    ("values", "weights", "expected"),
    [
        ([1, 2, 3], [0.2, 0.5, 0.2], "add up to 0.9, not 1"),
        ([1, 2, 3], [0.333, 0.333, 0.33], "add up to 0.996"),
        ([1, 2], [1.5, 2], "add up to 3.5"),
        ([1, 2], [3, -1], "position 1 .* negative"),
        ([1, 2], [0.0, 0.0], "above zero"),
        ([1, 2], [1, float("nan")], "weight at position 1 .* is nan"),
        ([1, 2], [True, True], "not a number"),
        ([1, 2], {1: 3, 2: 5}, "list of numbers"),
        ([1, 2], 2, "one count for each"),
        ([1, 1], [10**300] * 2, "over the limit"),
        ([4, 5, float("nan")], None, "observation at position 2 .* is nan"),
        ([4, None], None, "position 1 .* is None"),
        ([4, "x"], None, "position 1 .* not a number"),
    ],
)
def test_bad_weights_and_values(values, weights, expected):
    with pytest.raises(InputError, match=expected):
        Empirical(values, weights)


def test_long_floats_keep_every_digit_and_verify_from_the_file(folder):
    masses = stats.poisson(4).pmf(range(60))
    sample = Empirical(range(60), masses)
    counts = sample.parameters["counts"]
    assert Fraction(counts[0], counts[59]) == Fraction(str(masses[0])) / Fraction(str(masses[59]))
    assert str(sample) == "empirical(distinct=60)"
    table = pwlgen.solve(6, distribution=sample, digits=10)
    assert table.error == pwlgen.solve(6, distribution=pwlgen.Poisson(mean=4), digits=10).error
    for name in ("json", "csv"):
        (folder / name).write_text(pwlgen.export(table, name))
        assert pwlgen.verify(name).ok
        assert pwlgen.load(name) == [table]


def test_the_loss_of_probabilities():
    demand = Empirical({0: 0.2, 1: 0.5, 4: 0.3})
    assert pwlgen.loss(1, distribution=demand) == Decimal("0.9")


def test_pandas_objects_are_read_by_their_shape(pd):
    series = pd.Series(HISTORY, name="demand")
    days = pd.date_range("2025-01-01", periods=7)
    for given in (
        series,
        series[::-1],
        series.to_frame(),
        series.rename("count"),
        series.rename("count").set_axis(days),
        series.set_axis(pd.Index([3, 5, 8, 9, 11, 12, 20], name="week")),
        series.value_counts(),
        series.value_counts().to_frame(),
        series.value_counts(normalize=True).sort_index(),
        series.value_counts().to_dict(),
        Counter(HISTORY),
    ):
        assert Empirical(given) == Empirical(HISTORY)


def test_doubtful_pandas_objects_are_refused(pd):
    for given, expected in (
        (pd.Series([1, 4, 4], name="demand").value_counts().sort_index(), "to_dict"),
        (pd.Series([0, 0, 0, 1, 1, 2]).value_counts(), "to_dict"),
        (pd.Series([0, 0, 0, 1, 1, 2]).value_counts().sort_index(), "to_dict"),
        (pd.Series([0, 1, 1, 2]).value_counts(sort=False), "to_dict"),
        (pd.Series(HISTORY).value_counts(bins=2), "to_dict"),
        (pd.DataFrame({"demand": HISTORY}).value_counts(), "to_dict"),
        (pd.Series({0: 0.2, 1: 0.5, 4: 0.3}), "to_dict"),
        (pd.DataFrame([[5, 6], [7, 8]]), "2 columns"),
        (pd.Series([1, None, 3], dtype="Int64"), "position 1 .*dropna"),
    ):
        with pytest.raises(InputError, match=expected):
            Empirical(given)


@pytest.mark.parametrize("name", ["demand", "Units Sold", "order_qty"])
def test_a_tally_by_demand_is_not_taken_for_observations(pd, name):
    frame = pd.DataFrame({name: HISTORY, "week": [1, 1, 2, 3, 4, 4, 4]})
    for tally in (frame.groupby(name).size(), frame.groupby(name)["week"].count()):
        with pytest.raises(InputError, match="to_dict"):
            Empirical(tally)
        assert Empirical(tally.to_dict()) == Empirical(HISTORY)
    assert Empirical(frame.groupby("week").size()) == Empirical([2, 1, 1, 3])


def test_a_computed_pmf_may_end_below_the_smallest_number(folder):
    masses = stats.poisson(4).pmf(range(400))
    assert any(0 < mass < 1e-300 for mass in masses)
    sample = Empirical(range(400), masses)
    assert sample.atom_count == sum(masses >= 1e-300)
    table = pwlgen.solve(6, distribution=sample, digits=10)
    assert table.error == pwlgen.solve(6, distribution=pwlgen.Poisson(mean=4), digits=10).error
    (folder / "t.json").write_text(pwlgen.export(table, "json"))
    assert pwlgen.load("t.json") == [table]


def test_quantiles_given_as_a_sample_get_a_warning(pd, recwarn):
    for given in ({0.1: 10, 0.5: 20, 0.9: 45}, pd.Series(HISTORY).quantile([0.1, 0.5, 0.9])):
        with pytest.warns(PwlgenWarning, match="give them to pwlgen.Quantiles"):
            assert Empirical(given).atom_count == 3
    with pytest.raises(InputError, match=r"add up to .* pwlgen.Quantiles"):
        Empirical({0.1: 10.5, 0.9: 45})
    for given in ({0.1: 0.4, 0.5: 0.6}, {0.1: 9, 0.5: 2}, {0: 1, 0.5: 2}, Counter([0.1, 0.5, 0.5])):
        Empirical(given)
    assert not recwarn


def test_polars_and_arrow_objects_are_samples(pd):
    pl, pa = pytest.importorskip("polars"), pytest.importorskip("pyarrow")
    backed = pd.Series(HISTORY, dtype="int64[pyarrow]", name="demand")
    frame = pl.DataFrame({"demand": HISTORY})
    tally = frame["demand"].value_counts()
    for given in (frame, frame["demand"], backed, backed.value_counts(), pa.table({"d": HISTORY})):
        assert Empirical(given) == Empirical(HISTORY)
    assert Empirical(tally["demand"], tally["count"]) == Empirical(HISTORY)
    for given, cause in ((frame.lazy(), "collect"), (pl.Series([1, None]), "position 1 .* None")):
        with pytest.raises(InputError, match=cause):
            Empirical(given)
