"""The tables that the options ask for."""

from dataclasses import dataclass
from decimal import Decimal

from pwlgen import hooks
from pwlgen.api.arguments import Size, problem_of, usual_counts
from pwlgen.api.caveats import warn_of_assumed_tails
from pwlgen.api.failures import gathered
from pwlgen.api.solving import solve_sizes
from pwlgen.cli.demand import NEEDS_ITEMS, Demand
from pwlgen.errors import InputError, PwlgenError
from pwlgen.problem import WHOLE_LINE
from pwlgen.table.result import Table

PAPER_SEGMENTS = list(range(2, 12))
ONE_TABLE = [11]


@dataclass(repr=False, eq=False)
class Request:
    """The options that every command shares, under their own names. None is "not given"."""

    segments: list[int] | None
    regions: list[int] | None
    max_error: tuple[Decimal, bool] | None
    """The limit, and whether it was a percentage."""
    range: tuple[str, str] | None
    relative: bool
    probabilities: str | None
    digits: int | None
    function: str | None
    demand: Demand
    shared: bool
    jobs: int | None
    keep_going: bool

    def __post_init__(self) -> None:
        if sum(size is not None for size in (self.segments, self.regions, self.max_error)) > 1:
            raise InputError("Give only one of --segments, --regions and --max-error.")
        if self.regions:
            self.segments = [regions + 1 for regions in self.regions]
        self.limit = self.max_error[0] if self.max_error else None
        self.relative |= bool(self.max_error and self.max_error[1])

    def solve(
        self, default_segments: list[int], default_digits: int, *, every_size: bool = False
    ) -> list[Table]:
        """Return the tables, with these defaults where the options give no size.

        Many items get only the last of the default sizes, unless `every_size` is wanted.
        """
        demand = self.demand
        if demand.input_file is None and demand.sheet is not None:
            raise InputError("--sheet chooses a sheet of a workbook. Add --data FILE.")
        if demand.input_file is None and demand.decimal_mark is not None:
            hooks.note("--decimal-mark is not used, since no file is read.")
        items = demand.demands
        if items is None and (self.shared or self.keep_going):
            raise InputError(f"{'--shared' if self.shared else '--keep-going'} {NEEDS_ITEMS}")
        if items is not None and not every_size:
            default_segments = default_segments[-1:]
        problem = problem_of(
            demand.stated_distribution if items is None else None,
            self.function or "complementary",
            self.range,
            self.relative,
            self.probabilities,
        )
        counts = self.segments or usual_counts(problem, default_segments)
        size = Size(counts, self.digits or default_digits, self.limit)
        if items is None:
            tables = solve_sizes(problem, size)
        else:
            # One table starts sooner without the code for processes.
            from pwlgen.api.catalogue import solve_items

            tables = solve_items(items, problem, size, shared=self.shared, jobs=self.jobs)
        if not tables:
            raise PwlgenError(f"There is no table to write. {gathered().left_out()}")
        warn_of_assumed_tails(tables, self.range or WHOLE_LINE)
        return tables
