"""The Java class, compiled and run by a real JDK."""

import subprocess
from math import inf, isnan

import pytest
from support import ROOT

import pwlgen

MAIN = """
public class Main {
    static void show(%(name)s table) {
        for (double x : new double[] {%(xs)s})
            System.out.print(table.lower(x) + " " + table.upper(x) + " ");
        System.out.println(table.segments + " " + table.means[0]);
    }

    public static void main(String[] arguments) {
        %(body)s
    }
}
"""
XS = [-inf, -0.7, 1.3, 30.5, inf]


@pytest.fixture
def java(folder, program, missing):
    """Compile a class with a main method that shows some of its tables, and return the output."""

    def execute(name, body):
        # macOS has a javac that only asks for a JDK.
        if subprocess.run([program("javac"), "-version"], capture_output=True).returncode:
            missing("A JDK")
        xs = "-1.0 / 0, -0.7, 1.3, 30.5, 1.0 / 0"
        (folder / "Main.java").write_text(MAIN % {"name": name, "xs": xs, "body": body})
        flags = ["--release", "8", "-encoding", "ascii", "-Xlint:all,-options", "-Werror"]
        subprocess.run([program("javac"), *flags, f"{name}.java", "Main.java"], check=True)
        return subprocess.check_output(
            [program("java"), "-cp", ".", "Main"], text=True
        ).splitlines()

    return execute


def assert_shown(lines, tables):
    for line, table in zip(lines, tables, strict=True):
        expected = [bound(x) for x in XS for bound in (table.lower, table.upper)]
        expected += [table.segments, float(table.means[0])]
        assert list(map(float, line.split())) == pytest.approx(expected, rel=1e-13, abs=1e-15)


def test_tables_of_one_demand_small_and_large(run, java):
    run("export -s 2,11,2001 --function loss -o Table.java")
    *lines, nan, refusal = java(
        "Table",
        """for (int size : new int[] {2, 11, 2001}) show(Table.find(size));
        System.out.println(Table.find(2).upper(Double.NaN));
        try { Table.find(3); } catch (IllegalArgumentException e) { System.out.println(e); }""",
    )
    assert_shown(lines, [pwlgen.solve(size, function="loss") for size in (2, 11, 2001)])
    assert isnan(float(nan)) and refusal.endswith("No table has the size 3")


def test_300_cycles_are_found_by_their_periods(folder, java):
    sizes = [pwlgen.solve(size, function="loss", relative=True) for size in range(5, 18)]
    spans = [(j, t) for j in range(1, 25) for t in range(j, 25)]
    tables = {f"w{j}..w{t}": sizes[n % len(sizes)] for n, (j, t) in enumerate(spans)}
    (folder / "Pwl.java").write_text(pwlgen.export(tables, "java"))
    loops = "for (int j = 1; j <= Pwl.PERIODS; j++) for (int t = j; t <= Pwl.PERIODS; t++)"
    assert len(tables) == 300
    assert_shown(java("Pwl", f"{loops} show(Pwl.cycle(j, t));"), tables.values())


def test_2000_items_with_any_names(folder, java):
    odd = [
        "007",
        'a"b',
        "c\\users",
        "\\u000a",
        "*/",
        "x\r\ny\x00",
        "\xe9\u4e2d\U0001f600",
        "\\\xe9",
    ]
    names = [*odd, *(f"sku{n}" for n in range(2000 - len(odd)))]
    # Different means make different doubles, of which one class could not hold so many.
    demands = {name: pwlgen.Normal(mean=20 + n / 7, sd=5 + n / 70) for n, name in enumerate(names)}
    tables = pwlgen.solve_many(demands, function="loss")
    (folder / "Stock.java").write_text(pwlgen.export(tables, "java", prefix="Stock"))
    lines = java(
        "Stock",
        """for (String item : Stock.ITEMS) {
            System.out.println(java.util.Arrays.toString(item.codePoints().toArray()));
            show(Stock.find(item));
        }""",
    )
    assert lines[::2] == [str(list(map(ord, name))) for name in names]
    assert_shown(lines[1::2], tables.values())


def test_a_path_in_the_comment_is_no_escape(run, folder, java):
    items = folder / "c\\users\\\xe9.csv"
    items.parent.mkdir(parents=True, exist_ok=True)
    items.write_text((ROOT / "examples" / "forecast.csv").read_text())
    run("export -s 3,4 -o Plan.java --items", items)
    body = "System.out.println(Plan.find(Plan.ITEMS.get(0), 3).segments);"
    assert java("Plan", body + body.replace(", 3", "")) == ["3", "4"]


@pytest.mark.parametrize("name", ["my-table", "2d", "class", "String", "caf\xe9"])
def test_a_file_name_that_no_class_can_have_is_refused(refused, name):
    assert "cannot be called" in refused(f"export -o {name}.java")


def test_the_prefix_must_be_the_name_of_the_file(run, refused):
    assert "name of its file" in refused("export --prefix A -o B.java")
    assert "public final class A " in run("export --prefix A --format java").stdout
