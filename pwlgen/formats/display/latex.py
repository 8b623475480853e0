"""A booktabs table in the shape of the paper's Table 1, broken to fit the page.

It needs booktabs alone, so the breaks are worked out here, for 7 pt Computer Modern.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from pwlgen.distributions.units import support_ends
from pwlgen.formats.display.latex_caption import caption
from pwlgen.formats.naming import command
from pwlgen.numbers.decimals import as_text
from pwlgen.table.result import Table


class Paper(NamedTuple):
    """The room on a page: its width in points, and its height in rows."""

    width: int
    rows: int


class Block(NamedTuple):
    """Rows that belong on one page, if they fit on one."""

    segments: int
    opens: bool
    rows: list[str]


ARTICLE = Paper(width=345, rows=58)
LANDSCAPE = Paper(width=750, rows=48)

# In points.
DIGIT, SIGNS, EXPONENT, PADDING, SEGMENTS_COLUMN, LABEL_COLUMN = 4, 9, 33, 5, 41, 39
NARROWEST_COLUMN = 220
LINE_CHARACTERS = 50
LABELS = ("$b_i$", "$p_i$", r"$\mathrm{E}[\omega\mid\Omega_i]$")
RULE = r"\midrule"

DOCUMENT = r"""\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{booktabs}
\pagestyle{empty}
\begin{document}
%s\end{document}
"""


def _pieces(value: Decimal) -> list[str]:
    """A number, in as many lines as it needs."""
    if value.is_infinite():
        return [r"$\infty$"]
    digits, _, exponent = as_text(value).partition("e")
    lines = [digits[i : i + LINE_CHARACTERS] for i in range(0, len(digits), LINE_CHARACTERS)]
    if exponent:
        lines[-1] += rf"{{\times}}10^{{{int(exponent)}}}"
    return [f"${line}$" for line in lines]


def _width(values: Sequence[Decimal]) -> int:
    def width(value: Decimal) -> int:
        digits, _, exponent = as_text(value).partition("e")
        count = min(len(digits.replace(".", "").lstrip("-")), LINE_CHARACTERS)
        return DIGIT * count + (SIGNS if value < 0 else 3) + (EXPONENT if exponent else 0)

    return max(map(width, values)) + PADDING


def _arrays(table: Table) -> list[tuple[Decimal, ...]]:
    _, high = support_ends(table.distribution, table.digits)
    return [(*table.boundaries, high), table.probabilities, table.means]


def _blocks(table: Table, columns: int, *, margin: bool) -> Iterator[Block]:
    """With `margin`, segments and error stand at the left as in the paper, and else above."""
    arrays, error = _arrays(table), _pieces(table.error)
    for start in range(0, table.segments - 1, columns):
        numbers = range(start + 1, min(start + columns, table.segments - 1) + 1)
        rows = [["$i$", *map(str, numbers)]] if start else []
        if not start and not margin:
            rows.append(["Segments", str(table.segments)])
            rows += (["" if line else "Error", piece] for line, piece in enumerate(error))
        for label, array in zip(LABELS, arrays, strict=True):
            cells = [_pieces(array[i - 1]) for i in numbers]
            for line in range(max(map(len, cells))):
                rows.append(["" if line else label, *("".join(c[line : line + 1]) for c in cells)])
        if margin:
            rows = [["", "", *row] for row in rows]
        if margin and not start:
            rows[1][:2] = str(table.segments), error[0]
        yield Block(table.segments, not start, [" & ".join(row) + r" \\" for row in rows])


def _pages(blocks: list[Block], height: int) -> list[list[str]]:
    pages: list[list[str]] = []
    used = float(height)
    for segments, opens, rows in blocks:
        for start in range(0, len(rows), height):
            part, opening = rows[start : start + height], opens and not start
            used += len(part) + (0.6 if opening else 0.25)
            if used <= height:
                pages[-1] += [RULE if opening else r"\addlinespace[2pt]", *part]
                continue
            resumed = [rf"\multicolumn{{2}}{{l}}{{{segments} segments, continued}} \\"]
            pages.append([RULE, *([] if opening else resumed), *part])
            used = len(part)
    return pages


def render(tables: Sequence[Table], standalone: bool = False) -> str:
    """Return a table to input in a paper, or with `standalone` a whole document."""
    paper = LANDSCAPE if standalone else ARTICLE
    cell = max(_width(array) for table in tables for array in _arrays(table))
    error, room = _width([table.error for table in tables]), paper.width - LABEL_COLUMN
    beside = room - SEGMENTS_COLUMN - error
    margin = beside >= 3 * cell and all(len(_pieces(table.error)) == 1 for table in tables)
    fitting = beside // cell if margin else room // max(cell, error)
    columns = max(1, min(fitting, max(table.segments for table in tables) - 1))
    titles = ["Segments", "Error"] if margin else []
    header = " & ".join([*titles, "$i$", *map(str, range(1, columns + 1))]) + r" \\"
    blocks = [block for table in tables for block in _blocks(table, columns, margin=margin)]
    width = LABEL_COLUMN + (
        SEGMENTS_COLUMN + error + columns * cell if margin else columns * max(cell, error)
    )
    # table* spans a page of two columns, and is a plain table on a page of one.
    environment = "table" if standalone or width <= NARROWEST_COLUMN else "table*"
    lines = [
        f"% Generated by: {command(tables, 'latex --standalone' if standalone else 'latex')}",
        r"% Needs \usepackage{booktabs}.",
    ]
    for number, rows in enumerate(_pages(blocks, paper.rows)):
        lines += [
            rf"\begin{{{environment}}}[!htp]",
            r"\linespread{1}\selectfont\centering",
            r"\centerline{\tablename~\thetable, continued.}"
            if number
            else rf"\caption{{{caption(tables)}}}",
            r"\smallskip\fontsize{7}{8.4}\selectfont\setlength{\tabcolsep}{2.5pt}",
            rf"\begin{{tabular}}{{{'rr' if margin else ''}c{'r' * columns}}}",
            r"\toprule",
            header,
            *rows,
            r"\bottomrule",
            r"\end{tabular}",
            rf"\end{{{environment}}}",
        ]
        # LaTeX holds only so many floats at once.
        if number % 10 == 9:
            lines.append(r"\clearpage")
    fragment = "\n".join(lines) + "\n"
    return DOCUMENT % fragment if standalone else fragment
