"""Many items, given masses and shared probabilities."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest
from oracle import assert_bounds
from support import ARRAYS, DATA, changed
from twins import LAWS, proved

import pwlgen
from pwlgen.table.cycles import periods_of

PERIODS = [pwlgen.Poisson(mean=mean) for mean in (10, 20, 30, 40)]
MIXED = [
    pwlgen.Normal(mean=50, sd=10),
    pwlgen.Exponential(mean=10),
    pwlgen.Uniform(low=0, high=40),
    pwlgen.Poisson(mean=90),
]


def largest(tables):
    return float(max(table.error for table in tables))


def proved_many(*arguments, **options):
    tables = pwlgen.solve_many(*arguments, **options)
    tables = list(tables.values()) if isinstance(tables, dict) else tables
    for report in pwlgen.verify(tables).tables:
        assert report.ok and not report.notes, report
    return tables


def test_each_item_gets_the_table_that_it_would_get_alone():
    items = {"a": MIXED[0], 7: pwlgen.Empirical([0]), "c": PERIODS[0], "d": MIXED[0]}
    options = {"max_error": "5%", "function": "loss", "digits": 9}
    tables = pwlgen.solve_many(items, **options)
    assert list(tables) == list(items)
    for name, demand in items.items():
        assert tables[name] == replace(pwlgen.solve(distribution=demand, **options), item=str(name))
    assert (tables[7].error, tables[7].gap, tables[7].segments) == (0, 0, 2)
    assert pwlgen.solve_many(items, jobs=2, **options) == tables
    assert [table.item for table in pwlgen.solve_many(PERIODS, 3)] == ["1", "2", "3", "4"]


def test_bad_items_are_reported_together():
    with pytest.raises(pwlgen.InputError, match=r"(?s)2 items.*Items 'a', 'c': Give the dis"):
        pwlgen.solve_many({"a": 3, "b": MIXED[0], "c": None})
    with pytest.raises(pwlgen.InputError, match=r"(?s)2 items.*'2': .* falls to zero.*'3'"):
        pwlgen.solve_many(MIXED, relative=True, range="0..")


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_item_that_cannot_be_solved_is_named(jobs):
    with pytest.raises(pwlgen.InputError, match=r"Item 'tiny': .* limit"):
        pwlgen.solve_many({"a": MIXED[0], "tiny": pwlgen.Normal(sd="1e-300")}, jobs=jobs)


def test_notes_of_one_kind_are_said_once():
    notes = []
    with pwlgen.watch(note=notes.append):
        pwlgen.solve_many([pwlgen.Empirical(range(n)) for n in range(1, 6)])
    (note,) = notes
    assert note.startswith("Note: Item '1': 2 segments are exact") and "4 more items" in note


@pytest.mark.parametrize(
    ("items", "cycles", "segments", "equal", "optimum"),
    [
        (PERIODS, True, 11, 0.16991878, 0.060078117),
        (MIXED, False, 4, 1.2262648, 0.81490841),
        (MIXED, False, 11, 0.36787944, 0.086254743),
    ],
)
def test_reference_errors(items, cycles, segments, equal, optimum):
    given = proved_many(items, segments, cycles=cycles, probabilities="equal")
    shared = proved_many(items, segments, cycles=cycles, shared=True)
    assert (largest(given), largest(shared)) == pytest.approx((equal, optimum), rel=1e-7)
    assert len({table.slopes for table in shared}) == 1
    if segments == 4:
        assert list(map(float, shared[0].probabilities)) == pytest.approx(
            [0.374775, 0.403710, 0.221515], abs=1e-6
        )


def test_cycles_are_named_and_totalled():
    tables = pwlgen.solve_many(
        dict(zip(("Jan", "Feb", "Mar"), PERIODS, strict=False)), 3, cycles=True
    )
    assert list(tables) == ["Jan..Jan", "Jan..Feb", "Jan..Mar", "Feb..Feb", "Feb..Mar", "Mar..Mar"]
    assert tables["Feb..Mar"].distribution == pwlgen.Poisson(mean=50)
    assert periods_of(list(tables)) == ["Jan", "Feb", "Mar"]
    assert periods_of(["a", "b", "c"]) is periods_of(list(tables)[:5]) is None


@pytest.mark.parametrize("seed", range(24))
def test_random_shared_problems_against_scipy(seed):
    choose = random.Random(seed)
    pairs = choose.sample(LAWS, choose.randint(2, 4))
    options = choose.choice([{}, {"relative": True}, {"range": "20%..99%"}])
    options |= {"function": choose.choice(["loss", "complementary"]), "shared": True}
    tables = proved_many([ours for ours, _ in pairs], choose.choice([3, 6, 11]), **options)
    assert len({(table.slopes, table.upper_slopes) for table in tables}) == 1
    errors = [assert_bounds(table, law, 8) for table, (_, law) in zip(tables, pairs, strict=True)]
    assert max(map(max, *errors)) == pytest.approx(largest(tables), rel=1e-5)
    if tables[0].partition != "shared" or tables[0].to_last_atom:
        return
    # Equal largest errors in every region are what makes a partition the global optimum.
    assert list(map(max, *errors)) == pytest.approx([largest(tables)] * len(errors[0]), rel=1e-5)


@pytest.mark.parametrize("options", [{}, {"relative": True, "function": "loss"}])
def test_normals_share_the_standard_table(options):
    items = [pwlgen.Normal(mean=mean, sd=sd) for mean, sd in ((0, 1), (9, 5), (-3, 5))]
    for segments in (6, 7):
        tables, standard = (
            proved_many(items, segments, shared=True, **options),
            pwlgen.solve(segments, **options),
        )
        assert tables[0] == replace(standard, item="1", peers=tuple(items))


def test_max_error_takes_the_fewest_shared_segments():
    tables = proved_many(MIXED, max_error="0.1", shared=True)
    fewer = pwlgen.solve_many(MIXED, tables[0].segments - 1, shared=True)
    assert largest(tables) <= 0.1 < largest(fewer)


def test_shared_tables_of_few_atoms_are_exact():
    items = [pwlgen.Empirical(v) for v in ([0, 5], [1, 2, 2, 9], [4])]
    tables = proved_many(items, 11, shared=True)
    assert (largest(tables), tables[0].slopes) == (0, (0, 0.25, 0.5, 0.75, 1))
    assert largest(proved_many(items, 4, shared=True)) > 0
    slow = [pwlgen.Poisson(mean=mean) for mean in ("0.1", "0.3")]
    assert largest(proved_many(slow, 20, shared=True, relative=True, function="loss")) == 0


def test_an_item_with_no_spread_shares_the_slopes():
    constant, *_ = proved_many([pwlgen.Empirical([0]), *MIXED], 6, shared=True, function="loss")
    assert (constant.error, set(constant.means), constant.segments) == (0, {0}, 6)


def test_a_shared_table_is_proved_against_all_its_peers():
    tables = pwlgen.solve_many(MIXED, 4, shared=True)
    assert pwlgen.verify(tables[2]).ok
    alone = pwlgen.solve(4, distribution=MIXED[0])
    assert not pwlgen.verify(replace(alone, peers=tuple(MIXED))).ok
    cells = [("error", None), *((f, i) for f in ARRAYS for i in range(len(getattr(alone, f))))]
    wrong = [changed(table, field, index, 1) for table in tables for field, index in cells]
    for report in pwlgen.verify(wrong).tables:
        assert "failed" in {check.status for check in report.checks}


@pytest.mark.parametrize(("ours", "law"), LAWS, ids=[str(ours) for ours, _ in LAWS])
@pytest.mark.parametrize("masses", ["equal", [0.2, 0.3, "1/4", 0.25]])
def test_given_masses_against_scipy(ours, law, masses):
    for options in ({}, {"range": "30%..60%", "relative": True, "function": "loss"}):
        table = proved(5, distribution=ours, probabilities=masses, **options)
        assert table.probabilities[2:] == (Decimal("0.25"),) * 2
        assert_bounds(table, law, 8)


def test_given_masses_keep_their_exact_zeros_and_ties():
    table = proved(probabilities="0.25,0.5,0.25", digits=1)
    assert (table.means[1], table.probabilities[0]) == (0, Decimal("0.2"))
    assert pwlgen.solve(probabilities=[1 / 3] * 3).means == proved(4, probabilities="equal").means


def test_given_masses_are_compared_with_the_optimum(run):
    assert (
        "0.0483973. The optimal probabilities would give an error of 0.0339"
        in run("solve -s 5 --probabilities equal").stderr
    )


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--probabilities 0.2,0.3,0.4", "sum to 0.9"),
        ("--probabilities 0.5,0,0.5", "not above zero"),
        ("--probabilities 0.5,0.5 -s 4", "make 3 segments"),
        ("--probabilities equal --max-error 0.1", "give --segments"),
        ("--probabilities equal --relative --range -3..", "falls to zero inside the range"),
        ("--shared", "for many items"),
        ("--cycles", "for demand from a file"),
        ("--jobs 0", "from 1 to"),
    ],
)
def test_bad_usage(refused, options, expected):
    assert expected in refused(f"solve {options}")


def test_items_that_have_no_total_are_reported_together(run):
    rows = "item,dist,mean,sd\na,lognormal,3,1\nb,normal,3,1\nc,uniform,3,1\n"
    message = run("solve --items - --periods 2", stdin=rows, code=2).stderr
    assert "'a'" in message and "'c'" in message and "'b'" not in message


def test_one_items_endless_error_is_the_error_of_all():
    items, options = [pwlgen.Empirical([3]), MIXED[0]], {"relative": True, "range": "20%..90%"}
    with pytest.raises(pwlgen.InputError, match="falls to zero inside the range"):
        pwlgen.solve_many(items, 2, shared=True, probabilities="equal", **options)


@pytest.mark.parametrize(
    ("items", "ends", "segments"),
    [
        # Both have the slope 1/2, beside 20 and 22 of their own.
        ([pwlgen.Binomial(n=n, p="0.5") for n in (21, 23)], None, 45),
        ([pwlgen.Poisson(mean=3, shift=shift) for shift in (0, 5)], ("30%", "70%"), 4),
        ([pwlgen.Poisson(mean=3, shift=shift) for shift in (0, 1)], (2, 5), 6),
        # Each range is one atom, and one slope is a tangent's at both.
        ([pwlgen.Poisson(mean=mean) for mean in (3, 4)], ("50%", "51%"), 3),
    ],
)
def test_items_share_the_slopes_that_make_them_exact(items, ends, segments):
    for size in ({"segments": 60}, {"segments": segments}, {"max_error": "1e-40"}):
        tables = pwlgen.solve_many(items, range=ends, shared=True, **size)
        assert {(table.segments, table.error) for table in tables} == {(segments, 0)}
        assert pwlgen.verify(tables).ok


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("relative", [False, True])
@pytest.mark.parametrize("ends", ["0%..99%", "..70", "10..99%", "10..70", "-9..-1", "1%..70"])
def test_a_dead_item_is_exact_on_any_range(ends, relative, shared):
    options = {"range": ends, "relative": relative, "shared": shared, "function": "loss"}
    dead, _ = proved_many([pwlgen.Empirical([0]), MIXED[0]], 4, **options)
    assert dead.error == 0
    assert shared or dead.gap == 0
    assert all(dead.lower(x) <= max(-x, 0) <= dead.upper(x) for x in (-99, -1, 0, 5, 99))


@pytest.mark.parametrize("format", ["json", "csv"])
def test_a_shared_optimum_that_is_not_unique_is_saved_as_given_masses(run, folder, format):
    # One cut can lower the error of either item, but not of both.
    rows = "item,mean,sd\na,-2,1\nb,2,1\n"
    said = run(f"solve --items - -s 3 --range -0.3..0.3 --shared -o t.{format}", stdin=rows).stderr
    assert "equally good" in said and "would give" not in said
    assert "given probabilities" in run(f"verify t.{format} --shared").stdout
    again = run(f"export t.{format} --format {format}")
    assert (again.stdout, again.stderr) == ((folder / f"t.{format}").read_text(), "")


def test_a_slow_mover_is_exact_up_to_its_one_sale():
    (table,) = proved_many(
        [pwlgen.Empirical([0, 0, 1])], range="0..", relative=True, function="loss"
    )
    assert (table.error, table.ends) == (0, (0, 1))


@pytest.mark.parametrize("format", ["json", "csv"])
def test_each_item_of_a_file_keeps_its_own_rule_for_the_last_atom(run, format):
    (old,) = pwlgen.load(DATA / "version-2-short-loss.json")
    size = {"segments": old.segments, "digits": old.digits, "range": old.range}
    new = pwlgen.solve(distribution=old.distribution, function="loss", relative=True, **size)
    assert (old.to_last_atom, new.to_last_atom) == (False, True)
    text = pwlgen.export({"old": old, "new": new}, format)
    assert run(f"export - --format {format}", stdin=text).stdout == text


def test_an_item_gets_as_many_segments_as_its_numbers_allow():
    notes = []
    with pwlgen.watch(note=notes.append):
        rare, usual = pwlgen.solve_many([pwlgen.Poisson(mean="0.001"), MIXED[0]], 81)
    assert rare.segments < usual.segments == 81
    assert [note[:22] for note in notes] == ["Note: Item '1': It has"]


def test_bytes_and_notes_do_not_depend_on_the_processes(run):
    rows = "item,dist,mean\n" + "".join(f"i{i},poisson,{i / 50}\n" for i in range(1, 120))
    line = "solve --items - --function loss --relative --range ..99% --format csv --jobs"
    one, three = (run(line, jobs, stdin=rows) for jobs in (1, 3))
    assert (one.stdout, one.stderr) == (three.stdout, three.stderr) and "Likewise" in one.stderr
    one, three = (run("verify - --format json --jobs", jobs, stdin=one.stdout) for jobs in (1, 3))
    assert one.stdout == three.stdout
