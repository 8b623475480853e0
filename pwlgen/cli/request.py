"""The tables that the options ask for."""

from dataclasses import dataclass
from decimal import Decimal

from pwlgen.api.arguments import problem_of
from pwlgen.api.files import Saved, read_saved
from pwlgen.api.solving import solve_sizes, usual_sizes
from pwlgen.cli.demand import NEEDS_ITEMS, Demand
from pwlgen.cli.streams import source
from pwlgen.errors import InputError
from pwlgen.table.result import Table

PAPER_SEGMENTS = list(range(2, 12))
ONE_TABLE = [11]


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
    demand: Demand
    shared: bool
    jobs: int | None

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
        """Many items get only the last of the default sizes, unless `every_size` is wanted."""
        if self.demand.sheet is not None and self.demand.input_file is None:
            raise InputError("--sheet chooses a sheet of a workbook. Add --data FILE.")
        if (items := self.demand.demands) is None and self.shared:
            raise InputError(f"--shared {NEEDS_ITEMS}")
        default_segments = default_segments[-1:] if items and not every_size else default_segments
        problem = problem_of(
            None if items else self.demand.stated_distribution,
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
        assumed = (
            self.demand.demands or self.demand.stated_distribution,
            self.function,
            self.demand.decimal_mark,
        )
        sheet = self.demand.sheet if self.demand.input_file is None else None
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
