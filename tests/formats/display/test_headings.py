"""What the outputs for people say of the demand and the range, and how they fit the page."""

import re
import statistics
from dataclasses import replace

import openpyxl
import pytest
from scipy import stats
from support import DATA, ROOT

import pwlgen

ORDERS = ROOT / "examples" / "orders.csv"
HISTORY = [int(line.split(",")[-1]) for line in ORDERS.read_text().splitlines()[1:]]


def prose(text):
    return " ".join(text.split())


@pytest.mark.parametrize("command", ["solve -s 3", "eval 5"])
@pytest.mark.parametrize("periods", [1, 4])
def test_a_heading_gives_the_mean_the_sd_and_the_periods(run, command, periods):
    mean, sd = periods * statistics.mean(HISTORY), periods**0.5 * statistics.pstdev(HISTORY)
    printed = run(f"{command} --periods {periods} --data", ORDERS).stdout
    assert f"Mean {mean:.6g}, sd {sd:.6g}, from 12 periods\n" in printed


@pytest.mark.parametrize("options", ["", "--periods 3", "--step 2"])
@pytest.mark.parametrize(
    ("weights", "periods"),
    [("count 1 4", ["5"]), ("probability 0.2 0.8", []), ("percent 20 80", []), ("w 0.2 0.8", [])],
)
def test_only_observations_count_as_periods(run, options, weights, periods):
    name, first, second = weights.split()
    text = f"qty,{name}\n1,{first}\n7,{second}\n"
    printed = run(f"solve -s 3 --data - --weights {name} {options}", stdin=text).stdout
    assert re.findall(r"from (\d+) periods", printed) == periods


def test_probabilities_have_no_periods_in_python_or_in_a_saved_file(run):
    history, shares = pwlgen.Empirical({1: 1, 7: 4}), pwlgen.Empirical({1: 0.2, 7: 0.8})
    for built in (pwlgen.Sum([shares, pwlgen.Empirical([2])]), stats.randint(0, 5), shares):
        table = pwlgen.solve(2, distribution=built)
        for name in ("table", "latex"):
            assert not re.search("from . periods|observations", pwlgen.export(table, name))
        for name in ("json", "csv"):
            saved = pwlgen.export(table, name)
            assert "periods" not in run("export - --format table", stdin=saved).stdout
    on_grids = [pwlgen.OnGrid(demand, 2) for demand in (history, shares)]
    assert [demand.observations for demand in on_grids] == [5, None]


def test_a_heading_does_not_repeat_its_parameters(run):
    assert "Mean" not in run("solve -s 3 --mean 5 --sd 2").stdout
    assert "Mean 6, sd 2\n" in run("solve -s 3 --dist gamma --mean 5 --sd 2 --param shift=1").stdout


def test_each_row_of_a_summary_shows_its_demand():
    demands = {"\u87ba\u4e1d": pwlgen.Empirical([1, 3, 1, 3]), "b": pwlgen.Poisson(mean=4)}
    header, a, b = pwlgen.export(pwlgen.solve_many(demands, digits=6), "table").splitlines()[-3:]
    assert header.split() == ["item", "distribution", "mean", "sd", "periods", *header.split()[5:]]
    assert (a.split()[2:5], b.split()[2:5]) == (["2", "1", "4"], ["4", "2", "11"])
    assert len(a) + 2 == len(b) == len(header)


def test_a_summary_does_not_warn_of_digits_in_lines_that_it_does_not_print(run, folder):
    (folder / "items.csv").write_text("item,mean,sd\na,1e6,1\nb,2e6,1\n")
    assert "digits" not in run("solve --items items.csv").stderr
    assert "Too few digits" in run("solve --items items.csv -d 6 -o t.csv").stderr


@pytest.mark.parametrize(
    "options",
    [
        "--max-error 1%",
        "--max-error 1% --mean 100 --sd 20",
        "--max-error 1% --dist gamma --mean 5000 --sd 2000",
        "--max-error 1% --dist poisson --mean 20",
        "--relative -s 11 --mean 100 --sd 20",
    ],
)
def test_a_relative_table_fits_80_columns_in_one_piece(run, options):
    lines = run(f"solve --function loss {options}").stdout.splitlines()
    (header,) = (line for line in lines if line.split()[:1] == ["i"])
    assert prose(header).endswith("mean slope lower upper slope upper")
    assert max(map(len, lines)) <= 80


def test_a_relative_table_of_many_digits_keeps_its_lines_together(run):
    lines = run("solve --function loss --relative -s 4 -d 12").stdout.splitlines()
    headers = [prose(line) for line in lines if line.startswith("i ")]
    assert headers == ["i boundary probability mean", "i slope lower upper slope upper"]


def shown_to_people(table):
    titles = pwlgen.plot(table).get_suptitle()
    texts = [pwlgen.export(table, name) for name in ("table", "java")]
    caption = re.search(r"\\caption.*", pwlgen.export(table, "latex"))[0].replace("\\%", "%")
    return [repr(table), titles, caption, *(text.partition("Generated")[0] for text in texts)]


@pytest.mark.parametrize("name", sorted(DATA.glob("version-2-short-*.json")), ids=lambda p: p.name)
def test_an_end_that_an_old_file_moved_is_not_called_its_quantile(name):
    tables = pwlgen.load(name)
    moved = [t for t in tables if t.distribution.name == "empirical"]
    for table in moved:
        assert not any("%" in text for text in shown_to_people(table))
    assert moved and "quantile" not in pwlgen.export(tables, "table")


def test_the_moved_end_of_a_certain_demand_is_not_called_its_quantile():
    table = pwlgen.solve(distribution=pwlgen.Empirical([0]), function="loss", range="5..99%")
    assert table.ends == (5, 5)
    assert not any("%" in text for text in shown_to_people(table))


def test_the_moved_end_of_equal_probabilities_is_not_called_its_quantile():
    demand = pwlgen.Empirical(HISTORY)
    table = pwlgen.solve(distribution=demand, function="loss", relative=True, probabilities="equal")
    assert table.ends[1] < max(HISTORY)
    assert not any("%" in text for text in shown_to_people(table))


def test_an_error_too_small_to_write_is_not_shown_as_exact(run):
    table = pwlgen.solve(distribution=pwlgen.Poisson(mean=0.05), range="150..500")
    for text in (repr(table), pwlgen.export(table, "table"), pwlgen.plot(table).get_suptitle()):
        assert "error below 1e-300" in text
    assert "stands for one that is smaller" in pwlgen.export(table, "latex")
    assert "Warning" not in run("solve --range 50..60 --format lines").stderr


@pytest.mark.parametrize(("function", "asked"), [("loss", "..75%"), ("complementary", "50%..")])
def test_an_end_that_is_the_quantile_keeps_its_name(function, asked):
    demand = pwlgen.Empirical(HISTORY)
    table = pwlgen.solve(5, distribution=demand, function=function, relative=True, range=asked)
    assert all(re.search(r"(75|50)\$?%", text) for text in shown_to_people(table))


@pytest.mark.parametrize(
    ("demand", "mathematics"),
    [
        (pwlgen.Normal(), r"\mathcal{N}(\mu=0,\sigma=1)"),
        (pwlgen.Gamma(mean=100, sd=30), r"\mathrm{Gamma}(\mu=100,\sigma=30)"),
        (pwlgen.Lognormal(mu=1, sigma="0.5"), r"\mathrm{Lognormal}(\mu=1,\sigma=0.5)"),
        (pwlgen.Lognormal(mean=3, sd=1), r"\mathrm{Lognormal}(\mathrm{mean}=3,\mathrm{sd}=1)"),
        (pwlgen.Binomial(n=10**8, p="1e-7"), r"\mathrm{Binomial}(n=100000000,p=1\times10^{-7})"),
    ],
    ids=str,
)
def test_a_caption_sets_the_distribution_as_mathematics(demand, mathematics):
    text = pwlgen.export(pwlgen.solve(2, distribution=demand), "latex")
    text = re.sub(r"\\allowbreak|\\hspace\{.*?\}|\\,", "", text).replace("{=}", "=")
    assert f"$\\omega\\sim {mathematics}$" in text


def test_any_name_and_any_demand_make_a_caption_that_compiles(folder, pdflatex):
    sample = pwlgen.Empirical(HISTORY)
    demands = {
        r"A_1 & 50% #3 \input{x} $^~ <|> [a]": pwlgen.StudentT(df=3),
        "Cr\xe8me br\xfbl\xe9e, \u0141\xf3d\u017a, Stra\xdfe": pwlgen.Sum([sample] * 3),
        "\u87ba\u4e1d\n\nM4": pwlgen.Quantiles({0.1: 10, 0.5: 20, 0.9: 45}, low=0),
        "mixed": pwlgen.Sum([sample, pwlgen.Poisson(mean=2)]),
        "long": pwlgen.Normal(mean="1." + "23456789" * 20, sd="1e-30"),
        "sample": sample,
    }
    notes = []
    with pwlgen.watch(note=notes.append):
        table = pwlgen.solve(3, range="1%..")
        named = [replace(table, item=name, distribution=d) for name, d in demands.items()]
        body = "".join(pwlgen.export(table, "latex") for table in named)
    assert "item sample, with" in body and "[U+87BA]" in body
    assert sum("no font" in note for note in notes) == 1
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (folder / "t.tex").write_text(f"{preamble}\n{body}\\end{{document}}", encoding="ascii")
    assert not re.search("Overfull|Missing character", pdflatex("t"))


def test_a_total_says_its_periods_beside_the_length_of_its_history(run, folder):
    (folder / "o.csv").write_text((ROOT / "examples" / "order_lines.csv").read_text())
    options = "--data o.csv --by sku --column qty --per week --periods lead"
    header, *rows = run(f"solve {options}").stdout.splitlines()[-4:]
    assert header.endswith("total of")
    assert [" ".join(row.split()[-2:]) for row in rows] == ["2 weeks", "1 week", "3 weeks"]

    def summary(line):
        run(f"export {line} -o t.xlsx")
        titles, *cells = openpyxl.load_workbook(folder / "t.xlsx")["summary"].values
        return dict(zip(titles, zip(*cells, strict=True), strict=True))

    fresh, weekly = summary(options), summary(options.removesuffix(" --periods lead"))
    assert (fresh["total_of"], fresh["unit"]) == ((2, 1, 3), ("week",) * 3)
    assert fresh["periods"] == weekly["periods"] and "total_of" not in weekly
    run(f"export {options} -o t.json")
    assert summary("t.json")["total_of"] == (2, None, 3)
    closed_form = summary("--mean 5 --sd 1 --periods 4")
    assert (closed_form["total_of"], closed_form["unit"]) == ((4,), ("period",))
