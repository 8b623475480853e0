"""Items that fail are named together, and with --keep-going the others are still written."""

import json

import pytest

import pwlgen
from pwlgen.errors import PwlgenWarning

GOOD = pwlgen.Normal(mean=50, sd=10)
# These fail as they are checked, as their range is placed, and as they are solved.
ITEMS = {
    "no law": 3,
    "good": GOOD,
    "ends early": pwlgen.Uniform(low=0, high=40),
    "count": pwlgen.Poisson(mean=50),
    "ends too": pwlgen.Uniform(low=0, high=40),
}
RANGED = {"range": "0..70", "relative": True, "function": "loss"}
ROWS = "item,dist,mean,sd\na,normal,50,10\nb,uniform,20,5\nc,normal,55,9\n"
OPTIONS = "--items - --range 0..70 --relative --function loss"


@pytest.mark.parametrize("options", [{}, {"jobs": 2}, {"shared": True}])
def test_every_failing_item_is_named_and_the_option_is_offered(options):
    with pytest.raises(pwlgen.InputError) as raised:
        pwlgen.solve_many(ITEMS, **RANGED, **options)
    opening, first, second, offer = str(raised.value).splitlines()
    assert opening == "3 items cannot be solved."
    assert first.startswith("  Item 'no law': Give the distribution")
    assert second.startswith("  Items 'ends early', 'ends too': The loss function")
    assert "--keep-going" in offer and "keep_going=True" in offer


def test_items_that_fail_in_the_solver_are_named_with_those_that_fail_sooner():
    items = {"x": None, "tiny": pwlgen.Normal(sd="1e-300"), "good": GOOD}
    with pytest.raises(pwlgen.InputError, match=r"(?s)2 items.*'x'.*'tiny'"):
        pwlgen.solve_many(items)


def test_the_option_is_not_offered_when_it_would_give_nothing():
    with pytest.raises(pwlgen.InputError, match="'5' and 35 more: ") as raised:
        pwlgen.solve_many([pwlgen.Normal(mean=mean) for mean in range(40)], max_error=0)
    assert "keep" not in str(raised.value)


@pytest.mark.parametrize("shared", [False, True])
def test_the_others_get_the_tables_that_they_would_get_without_it(shared):
    options = {**RANGED, "shared": shared}
    with pytest.warns(PwlgenWarning, match=r"(?s)3 items are left out.*'no law'.*'ends too'"):
        tables = pwlgen.solve_many(ITEMS, keep_going=True, **options)
    assert tables == pwlgen.solve_many({name: ITEMS[name] for name in ("good", "count")}, **options)
    assert pwlgen.verify(tables).ok


def test_a_list_keeps_its_places():
    with pytest.warns(PwlgenWarning):
        tables = pwlgen.solve_many(ITEMS.values(), keep_going=True, **RANGED)
    assert [table and table.item for table in tables] == [None, "2", None, "4", None]
    with pytest.warns(PwlgenWarning):
        assert pwlgen.solve_many([None], keep_going=True, shared=True) == [None]


def test_a_cycle_may_be_left_out_but_never_a_period():
    with pytest.raises(pwlgen.InputError, match=r"Item '2'.* every period"):
        pwlgen.solve_many([GOOD, None, GOOD], cycles=True, keep_going=True)
    periods = [pwlgen.Normal(mean=mean, sd=1) for mean in (1, 70)]
    with pytest.warns(PwlgenWarning, match="1 item is left out.\n  Item '1..1'"):
        tables = pwlgen.solve_many(periods, cycles=True, keep_going=True, **RANGED)
    assert list(tables) == ["1..2", "2..2"]


def test_the_command_writes_the_others_and_exits_with_1(run, folder):
    assert "add --keep-going" in run(f"solve {OPTIONS} -o t.json", stdin=ROWS, code=2).stderr
    assert not list(folder.iterdir())
    said = run(f"solve {OPTIONS} -o t.json --keep-going", stdin=ROWS, code=1).stderr
    assert "1 item is left out.\n  Item 'b': The loss function" in said
    tables = json.loads((folder / "t.json").read_text())["tables"]
    assert [table["item"] for table in tables] == ["a", "c"]
    run("verify t.json")


@pytest.mark.parametrize("command", ["solve --max-error 5%", "verify", "eval 60"])
def test_each_command_lists_the_failures_once(run, command):
    result = run(f"{command} {OPTIONS} --keep-going", stdin=ROWS, code=1)
    assert result.stdout and result.stderr.count("Item 'b'") == 1


def test_the_exit_code_when_all_or_none_fail(run, refused, folder):
    run("solve --items - --keep-going", stdin=ROWS)
    only_b = "item,dist,mean,sd\nb,uniform,20,5\n"
    said = run(f"solve {OPTIONS} --keep-going -o t.json", stdin=only_b, code=1).stderr
    assert "no table to write" in said and not list(folder.iterdir())
    assert "for many items" in refused("solve --keep-going")


def test_an_item_that_spoils_a_shared_solve_is_found():
    items = {"tiny": pwlgen.Normal(sd="1e-300"), "good": GOOD, "count": ITEMS["count"]}
    with pytest.raises(pwlgen.InputError, match=r"^Item 'tiny': .* --keep-going"):
        pwlgen.solve_many(items, 4, shared=True)
    with pytest.warns(PwlgenWarning, match="Item 'tiny'"):
        tables = pwlgen.solve_many(items, 4, shared=True, keep_going=True)
    assert list(tables) == ["good", "count"] and tables["good"].slopes == tables["count"].slopes


def test_a_row_and_a_total_that_fail_are_named_with_the_rest(run):
    rows = ROWS + "d,normal,5,-1\n"
    said = run("solve --items - --periods 2", stdin=rows, code=2).stderr
    assert "Item 'b'" in said and "Item 'd'" in said and "--keep-going" in said
    said = run("solve --items - --cycles --keep-going", stdin=rows, code=2).stderr
    assert "Item 'd'" in said and "every period" in said
    said = run("solve --items - --cycles --keep-going", stdin=ROWS, code=1).stderr
    assert "3 items are left out" in said and "lists the cycles by name" in said
