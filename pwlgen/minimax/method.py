"""Questions about the optimum: answered by the solver's estimate, or else by the proof."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import ROUND_CEILING, Decimal
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from pwlgen import hooks, solver
from pwlgen.errors import SolverError, UndecidedError
from pwlgen.numbers.decimals import context, digit_count
from pwlgen.numbers.interval import Interval
from pwlgen.numbers.rounding import Rounder
from pwlgen.partition.optimum import Optimum
from pwlgen.partition.ranges import Instance
from pwlgen.partition.tabulate import tabulate, tie_note
from pwlgen.problem import Problem
from pwlgen.table.result import Table

if TYPE_CHECKING:
    from pwlgen.proof.optimum import ProvedOptimum

T = TypeVar("T")
SIZING_DIGITS = 12


class Minimax:
    """For one problem at any size."""

    def __init__(self, problem: Problem, digits: int) -> None:
        self.problem, self.digits, distribution = problem, digits, problem.distribution
        self._estimable = problem.is_plain and not (distribution.rational or distribution.discrete)

    @cached_property
    def instances(self) -> list[Instance]:
        if self.problem.is_plain:
            return [Instance(self.problem)]
        from pwlgen.proof.ranges import instance_of

        return [instance_of(member, self.digits) for member in self.problem.members]

    def check(self) -> None:
        """Raise InputError now if the range has no answer."""
        _ = self.instances

    def exact_regions(self, most: int) -> int | None:
        if self._estimable:
            return None
        from pwlgen.proof.ladder import exact_regions

        return exact_regions(self.instances, most)

    def tables(self, segments: int) -> list[Table]:
        """One for each member."""

        def from_estimate(optimum: Optimum) -> list[Table]:
            with hooks.step("Solving", 0.5, 0.5):
                return [tabulate(optimum, self.problem, Rounder(self.digits))]

        def from_proof(optima: Sequence["ProvedOptimum"], ties: bool) -> list[Table]:
            rounder, tables, share = (
                Rounder(self.digits, ties=ties),
                list[Table](),
                0.5 / len(optima),
            )
            for proved in optima:
                with hooks.step("Solving", 0.5 + share * len(tables), share):
                    optimum, member = proved.optimum(rounder), proved.measure.problem
                    tables.append(tabulate(optimum, member, rounder, proved.holds))
            if rounder.tie_distance:
                hooks.note(f"{segments:,} segments: {tie_note(rounder)}", kind="tie")
            return tables

        return self._decided(segments - 1, self.digits, from_estimate, from_proof)

    def largest_error(self, regions: int, limit: Decimal) -> Decimal:
        """No less than the error, and above the limit only if that is, or is tied with it."""
        digits = max(digit_count(limit), SIZING_DIGITS)

        up = context(digits, ROUND_CEILING).divide

        def compared(errors: Sequence[Interval], ties: bool) -> Decimal:
            highest = max(up(error.high, error.over) for error in errors)
            if highest > limit and all(error.low <= limit * error.over for error in errors):
                if not ties:
                    raise UndecidedError("The error lies too close to its limit.")
                hooks.note(
                    f"The error of {regions + 1:,} segments is too close to the limit to tell on "
                    "which side it lies, so they count as too few.",
                    kind="tie with the limit",
                )
            return highest

        return self._decided(
            regions,
            digits,
            lambda optimum: compared([optimum.error_in_units], False),
            lambda optima, ties: compared([proved.error_interval() for proved in optima], ties),
        )

    def _decided(
        self,
        regions: int,
        digits: int,
        from_estimate: Callable[[Optimum], T],
        from_proof: Callable[[Sequence["ProvedOptimum"], bool], T],
    ) -> T:
        if self._estimable:
            with suppress(UndecidedError):
                return solver.estimate(self.problem, regions, digits, from_estimate)
        from pwlgen.proof.ladder import decide

        try:
            return decide(self.instances, regions, digits, from_proof)
        except UndecidedError as error:
            subject = "these items" if self.problem.peers else self.problem.distribution
            raise SolverError(
                f"Could not solve {regions + 1:,} segments of {subject} to {digits:,} digits. "
                f"{error} Try another number of segments or digits."
            ) from None
