"""The tables that the options ask for."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from pwlgen.api.arguments import problem_of
from pwlgen.api.files import Saved, read_items, read_sample, read_saved
from pwlgen.api.solving import solve_sizes, usual_sizes
from pwlgen.cli.streams import source
from pwlgen.distributions import named
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.continuous.normal import Normal
from pwlgen.errors import InputError, quoted
from pwlgen.table.result import Table

PAPER_SEGMENTS = list(range(2, 12))
ONE_TABLE = [11]
NEEDS_ITEMS = (
    "is for many items. Give them with --items, or with --data and --by or several columns."
)


@dataclass(repr=False, eq=False)
class Request:
    segments: list[int] | None
    regions: list[int] | None
    max_error: tuple[Decimal, bool] | None
    """The limit, and whether it was a percentage."""
    range: tuple[str, str] | None
    relative: bool
    probabilities: str | None
    digits: int | None
    function: str | None
    dist: str | None
    mean: tuple[Decimal, ...]
    sd: tuple[Decimal, ...]
    param: tuple[tuple[str, Decimal], ...]
    data: str | None
    column: tuple[str, ...]
    weights: str | None
    by: str | None
    all_columns: bool
    items_file: str | None
    periods: int | None
    cycles: bool
    shared: bool
    jobs: int | None
    sheet: str | None
    decimal_mark: str | None

    def __post_init__(self) -> None:
        if sum(size is not None for size in (self.segments, self.regions, self.max_error)) > 1:
            raise InputError("Give only one of --segments, --regions and --max-error.")
        if self.regions:
            self.segments = [regions + 1 for regions in self.regions]
        self.limit = self.max_error[0] if self.max_error else None
        self.relative |= bool(self.max_error and self.max_error[1])
        self._check_sources()

    def _check_sources(self) -> None:
        parameters = self.mean or self.sd or self.param
        if self.items_file is not None and (self.data is not None or parameters):
            raise InputError(
                "--items gives the distributions. Leave out --data, --mean, --sd and --param."
            )
        if self.data is not None and (parameters or self.dist):
            raise InputError(
                "--data is the distribution. Leave out --dist, --mean, --sd and --param."
            )
        for flag, given in (
            ("--column", self.column),
            ("--weights", self.weights is not None),
            ("--by", self.by is not None),
            ("--all-columns", self.all_columns),
        ):
            if given and self.data is None:
                fix = "Add --data FILE." if self.items_file is None else "Leave it out."
                raise InputError(f"{flag} chooses among the columns of --data. {fix}")
        if "" in (self.weights, self.by) or (len(self.column) > 1 and "" in self.column):
            raise InputError("A column's name is empty. Give its name, or its position from 1.")

    @property
    def input_file(self) -> str | None:
        """The file of observations or items, which no output may replace."""
        return self.items_file if self.data is None else self.data

    @cached_property
    def items(self) -> Mapping[str, Distribution] | None:
        """The distributions by name, if the options ask for many."""
        many = self.items_file is not None or self.by or self.all_columns or len(self.column) > 1
        if self.input_file is None or not many:
            return None
        from pwlgen.api.catalogue import totals_of

        items = read_items(
            source(self.input_file),
            dist=self.dist,
            by=self.by,
            columns=self.column,
            all_columns=self.all_columns,
            weights=self.weights,
            sheet=self.sheet,
            decimal_mark=self.decimal_mark,
        )
        return totals_of(items, self.periods) if self.periods else items

    @cached_property
    def demands(self) -> Mapping[str, Distribution] | None:
        """The items that get tables: those given, or their cycles."""
        if not self.cycles:
            return self.items
        if self.items is None:
            raise InputError(f"--cycles {NEEDS_ITEMS}")
        from pwlgen.api.catalogue import cycles_of

        return cycles_of(self.items)

    @cached_property
    def stated_distribution(self) -> Distribution | None:
        if not self.periods:
            return self._one_period()
        from pwlgen.distributions.totals.total import over_periods

        return over_periods(self._one_period() or Normal(), self.periods)

    def _one_period(self) -> Distribution | None:
        pairs = [*(("mean", v) for v in self.mean), *(("sd", v) for v in self.sd), *self.param]
        if self.items is not None:
            raise InputError("This takes one distribution, not many items. Give one at a time.")
        if self.data is not None:
            return read_sample(
                source(self.data),
                column=self.column[0] if self.column else None,
                weights=self.weights,
                sheet=self.sheet,
                decimal_mark=self.decimal_mark,
            )
        keys = [key for key, _ in pairs]
        if twice := [key for key in keys if keys.count(key) > 1]:
            raise InputError(f"The parameter {quoted(twice[0])} is given twice. Give it once.")
        if self.dist is None:
            return named(Normal.name, dict(pairs)) if pairs else None
        return named(self.dist, dict(pairs))

    def solve(
        self, default_segments: list[int], default_digits: int, *, every_size: bool = False
    ) -> list[Table]:
        """Many items get only the last of the default sizes, unless `every_size` is wanted."""
        if self.sheet is not None and self.input_file is None:
            raise InputError("--sheet chooses a sheet of a workbook. Add --data FILE.")
        if (items := self.demands) is None and self.shared:
            raise InputError(f"--shared {NEEDS_ITEMS}")
        default_segments = default_segments[-1:] if items and not every_size else default_segments
        problem = problem_of(
            None if items else self.stated_distribution,
            self.function or "complementary",
            self.range,
            self.relative,
            self.probabilities,
        )
        counts, digits = (
            self.segments or usual_sizes(problem, default_segments),
            self.digits or default_digits,
        )
        if items:
            from pwlgen.api.catalogue import solve_items

            return solve_items(
                items,
                problem,
                counts,
                digits,
                self.limit,
                shared=self.shared,
                jobs=self.jobs or 1,
            )
        return solve_sizes(problem, counts, digits, self.limit)

    def read(self, path: str, arrays: dict[str, str] | None = None) -> list[Saved]:
        if self.max_error is not None:
            raise InputError("--max-error sizes a fresh table. Choose from a file with --segments.")
        assumed = self.demands or self.stated_distribution, self.function, self.decimal_mark
        sheet = self.sheet if self.input_file is None else None
        files = read_saved(
            source(path),
            *assumed,
            self.segments,
            arrays,
            sheet,
            range=self.range,
            relative=self.relative,
            probabilities=self.probabilities,
        )
        for name, claims in files if self.shared else ():
            if any(claim.problem.partition == "optimal" for claim in claims):
                raise InputError(f"{name}: Its tables share no probabilities. Leave --shared out.")
        return files
