"""Laws made of atoms. C is then a polygon, and a cut may fall inside an atom."""

from abc import abstractmethod
from collections.abc import Callable
from fractions import Fraction

from pwlgen.distributions.law import Cut, Law
from pwlgen.errors import UndecidedError
from pwlgen.numbers.arithmetic import Arithmetic, Number


class Discrete(Law):
    """A law whose atoms, the values that have a probability of their own, are numbered from 0."""

    def __init__(self, arithmetic: Arithmetic, mean: Fraction, *, symmetric: bool) -> None:
        super().__init__(arithmetic, mean)
        self._symmetric = symmetric
        self._recent = 0
        self.before = self.bottom
        """The sums over any negligible atoms that are left out below atom 0."""

    @abstractmethod
    def atom(self, index: int) -> Cut | None:
        """The cut just after an atom; None past the last one that is not negligible."""

    @abstractmethod
    def _last_index(self) -> int | None:
        """The number of the greatest possible value, unless there is none or it is negligible."""

    def end_atom(self, side: int) -> Cut:
        if not side and self.before.u == 0:
            return self.after(0)
        last = self._last_index() if side else None
        if not last or self.skips_after(last - 1):
            raise UndecidedError("The outermost atoms are too rare for the working precision.")
        return self.after(last - 1)

    def skips_after(self, index: int) -> bool:
        """Whether negligible atoms may be left out between this atom and the next, if any."""
        return False

    def beyond(self) -> Cut:
        """The sums up to a point past the last atom."""
        return self.top

    def after(self, index: int) -> Cut:
        """The cut after an atom, also for an index before the first or past the last."""
        return self.before if index < 0 else self.atom(index) or self.beyond()

    def first(self, holds: Callable[[Cut], bool], floor: int = 0) -> int:
        """The first index from `floor` on where a condition starts to hold, or the atoms end.

        The search gallops from the previous answer, so a sweep costs O(1) a step.
        """
        atom_at = self.atom
        low, high, index, stride = floor - 1, None, max(self._recent, floor), 1
        while high is None or high - low > 1:
            atom = atom_at(index)
            if atom is None or holds(atom):
                high, index = index, max(index - stride, (low + index) // 2)
            elif high is None:
                low, index = index, index + stride
            else:
                low, index = index, min(index + stride, (index + high) // 2)
            stride *= 2
        self._recent = high
        return high

    @abstractmethod
    def _index_near(self, x: float) -> int:
        """Where to start a search for a value, so that it converts two atoms and not ten."""

    @abstractmethod
    def _index_reaching(self, u: float) -> int:
        """The same for a probability."""

    def at(self, x: Number) -> Cut:
        """Return the cut that has every atom up to x on its left."""
        try:
            self._recent = index = self._index_near(float(x))
        except (ArithmeticError, ValueError):
            index = 0
        # Floats nearly always find the right atom, which leaves only to check it.
        above, below = self.atom(index), self.after(index - 1)
        if index and above and below.x <= x and x < above.x:
            return Cut(x, below.u, below.partial)
        index = self.first(lambda atom: atom.x > x)
        if self.atom(index) is None:
            return self.beyond()._replace(x=x)
        below = self.after(index - 1)
        # For a ball, "not greater" does not imply "at most".
        if index and not below.x <= x:
            raise UndecidedError("A point lies too close to an atom.")
        return Cut(x, below.u, below.partial)

    def cut(self, coordinate: Number) -> Cut:
        """The cut at a cumulative probability u. Its x is the quantile min{x: F(x) >= u}."""
        u = coordinate
        if self._symmetric and 2 * u == 1:
            index = self.first(lambda atom: atom.x > 0) - 1
            atom = self.after(index)
            if atom.x < 0 and self.skips_after(index):
                raise UndecidedError("The median lies among atoms of negligible mass.")
        else:
            atom = self._atom_holding(u)
        return Cut(atom.x, u, atom.partial - atom.x * (atom.u - u))

    def _atom_holding(self, u: Number) -> Cut:
        try:
            self._recent = index = self._index_reaching(float(u))
        except (ArithmeticError, ValueError):
            index = 0
        atom = self.atom(index)
        if atom and atom.u >= u and self.after(index - 1).u < u:
            return atom
        index = self.first(lambda atom: atom.u >= u)
        atom = self.atom(index)
        if atom is None or not self.after(index - 1).u < u:
            raise UndecidedError("A cut lies too close to the edge of an atom.")
        return atom

    def split(self, u: Number, near: Cut | None = None, tolerance: Number | None = None) -> Cut:
        return self.cut(u)
