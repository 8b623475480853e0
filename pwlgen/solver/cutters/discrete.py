"""Laws made of atoms. C is a polygon, so a greedy cut has a closed form."""

from pwlgen.distributions.law import Cut, Discrete
from pwlgen.numbers.arithmetic import Number
from pwlgen.solver.cutters.base import Direction, LawCutter, rise


class DiscreteCutter(LawCutter):
    """Cuts a law made of atoms, by searching the corners of C."""

    law: Discrete

    def _breakpoint(self, line: Cut, error: Number, direction: Direction) -> Cut | None:
        law, u, allowed = self.law, line.u, self.measure.metric.allowed
        if direction > 0:
            # Past the mean of all that remains, the asymptote takes over.
            rest = (law.mean - line.partial) / (1 - u)
            index = law.first(
                lambda a: a.u > u and (a.x >= rest or rise(line, a, a.x) >= allowed(a, error)),
                # Where C itself is zero, every error seems to be reached.
                floor=int(self.measure.end_atom is not None and not self._vanishing_side),
            )
        else:
            index = law.first(lambda a: a.u >= u or rise(line, a, a.x) < allowed(a, error))
        side = self.measure.metric.lowered(law.after(index - 1), error)
        slope = side.u - u
        if not slope * direction > 0:
            return None
        return Cut((side.partial - line.partial) / slope, side.u, side.partial)

    def _tangent(self, line: Cut, point: Cut, error: Number, direction: Direction) -> Cut | None:
        law, x = self.law, point.x
        if direction > 0:
            corner = law.atom(law.first(lambda a: a.x > x and rise(line, a, x) <= 0))
        else:
            corner = law.atom(law.first(lambda a: a.x >= x or rise(line, a, x) > 0))
        return corner and tangent_in_atom(line, corner, x)


def tangent_in_atom(line: Cut, corner: Cut, x: Number) -> Cut:
    """Return the cut inside an atom whose tangent meets a line at x. `corner` follows the atom."""
    turn = rise(line, corner, x) / (corner.x - x)
    return Cut(corner.x, corner.u + turn, corner.partial + turn * corner.x)
