"""Laws from quantiles, which have atoms and a density together."""

from collections.abc import Sequence

from pwlgen.distributions.forecasts.mixed import Mixed
from pwlgen.distributions.law import Cut
from pwlgen.numbers.arithmetic import Number
from pwlgen.solver.cutters.base import Cutter, Direction, rise
from pwlgen.solver.cutters.discrete import tangent_in_atom
from pwlgen.solver.cutters.smooth import SmoothCutter


class MixedCutter(SmoothCutter):
    """Cuts X = g(Z) as a law with a density, but for a tangent that touches at an atom.

    The coordinate of a cut is its normal score z, which goes on rising through an atom.
    """

    law: Mixed  # type: ignore[assignment]
    two_sided = True

    def coordinate(self, cut: Cut) -> Number:
        return self.law.normal_cut(cut.u).x

    def move(self, cut: Cut, shift: Number) -> Number:
        return shift / self.law.normal_cut(cut.u).density

    def remainder(self, error: Number, edges: Sequence[Cut], shifts: Sequence[Number]) -> Number:
        return Cutter.remainder(self, error, edges, shifts)

    def _breakpoint(self, line: Cut, error: Number, direction: Direction) -> Cut | None:
        if line is self.law.bottom and self.law.low is not None:
            line = line._replace(x=self.law.low)
        elif line is self.law.top and self.law.high is not None:
            line = line._replace(x=self.law.high)
        elif not 0 < line.u < 1:
            return super()._breakpoint(line, error, direction)
        return super()._breakpoint(self._with_density(line), error, direction)

    def _tangent(self, line: Cut, point: Cut, error: Number, direction: Direction) -> Cut | None:
        x = point.x
        for atom in self.law.atoms[::direction]:
            if (atom.x - x) * direction > 0:
                after = self.law.at(atom.x)
                before = Cut(atom.x, atom.before, after.partial - atom.x * (after.u - atom.before))
                near, far = [before, after][::direction]
                if rise(line, near, x) < 0:
                    break
                if rise(line, far, x) <= 0:
                    return tangent_in_atom(line, after, x)
        return super()._tangent(line, self._with_density(point), error, direction)

    def _with_density(self, cut: Cut) -> Cut:
        """Give a cut in an atom some density, which only sets the first stride of a search."""
        return cut if cut.density else cut._replace(density=self.law.one)
