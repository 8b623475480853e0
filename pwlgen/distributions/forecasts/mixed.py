"""The law of a forecast, which has atoms and a density together.

Its quantile function Q is continuous. Where Q rises it is offset + slope * T, for a standard
variable T that is one of the shapes below. There the partial mean grows by offset * (change of u)
+ slope * (change of T's partial mean). Where Q is flat there is an atom.
"""

from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from itertools import pairwise
from statistics import NormalDist
from typing import NamedTuple

from pwlgen.distributions.continuous.normal import Normal
from pwlgen.distributions.law import Cut, Law
from pwlgen.numbers.arithmetic import FLOATS, Arithmetic, Number
from pwlgen.numbers.balls import normal_score


class Shape(ABC):
    """The formulas of T. Its partial means are known only up to a constant, which is chosen so
    that they vanish at an endless end."""

    def __init__(self, arithmetic: Arithmetic) -> None:
        self.arithmetic = arithmetic

    @abstractmethod
    def at(self, t: Number) -> Cut:
        """The cut at a value."""

    @abstractmethod
    def split(self, u: Number, tolerance: Number | None = None) -> Cut:
        """The cut at a probability. With a `tolerance` only its partial mean is that accurate."""

    @abstractmethod
    def partial_square(self, cut: Cut) -> Number:
        """The integral of t^2 times the density, up to a cut."""

    def at_level(self, level: Fraction) -> Cut:
        """The cut at one of the levels that were given."""
        return self.split(self.arithmetic.number(level))


class NormalShape(Shape):
    """The standard normal."""

    def __init__(self, arithmetic: Arithmetic) -> None:
        super().__init__(arithmetic)
        # No normal score but 0 is a fraction, so the search for one is left out.
        self._law = Normal().law(arithmetic._replace(exact=False))
        self._known = lru_cache(maxsize=2000)(super().at_level)

    def at_level(self, level: Fraction) -> Cut:
        return self._known(level)

    def at(self, t: Number) -> Cut:
        return self._law.at(t)

    def split(self, u: Number, tolerance: Number | None = None) -> Cut:
        a, law = self.arithmetic, self._law
        if 2 * u == 1:
            return law.at(law.zero)._replace(u=u)
        if 2 * u > 1:
            t, _, partial, density = self.split(1 - u, tolerance)
            return Cut(-t, u, partial, density)
        if a is FLOATS or (tolerance and a.rigorous):
            score = Fraction(NormalDist().inv_cdf(max(float(u), 1e-300)))
        else:
            score, tolerance = normal_score(u, a.bits), law.one
        near = law.at(a.middle(a.number(score)))
        return (law.split(u, near, tolerance) if a.rigorous else near)._replace(u=u)

    def partial_square(self, cut: Cut) -> Number:
        return cut.u + cut.x * cut.partial


class LowerExponential(Shape):
    """T = ln U, for a uniform U."""

    def at(self, t: Number) -> Cut:
        u = self.arithmetic.exp(t)
        return Cut(t, u, (t - 1) * u, u)

    def split(self, u: Number, tolerance: Number | None = None) -> Cut:
        t = self.arithmetic.log(u)
        return Cut(t, u, (t - 1) * u, u)

    def partial_square(self, cut: Cut) -> Number:
        return cut.x**2 * cut.density - 2 * cut.partial


class UpperExponential(Shape):
    """T = -ln(1 - U), for a uniform U."""

    def at(self, t: Number) -> Cut:
        rest = self.arithmetic.exp(-t)
        return Cut(t, 1 - rest, -(1 + t) * rest, rest)

    def split(self, u: Number, tolerance: Number | None = None) -> Cut:
        rest = 1 - u
        t = -self.arithmetic.log(rest)
        return Cut(t, u, -(1 + t) * rest, rest)

    def partial_square(self, cut: Cut) -> Number:
        return 2 * cut.partial - cut.x**2 * cut.density


class Knot(NamedTuple):
    """A value that Q keeps from the level `first` to the level `last`."""

    value: Fraction
    first: Fraction
    last: Fraction


class Outline(NamedTuple):
    """All that determines the law, in exact numbers. There are two knots or more."""

    knots: tuple[Knot, ...]
    exponential_tails: bool
    low: Fraction | None
    high: Fraction | None

    def mirrored(self) -> "Outline":
        """The outline of -Z."""
        knots = tuple(Knot(-value, 1 - last, 1 - first) for value, first, last in self.knots[::-1])
        low, high = (None if end is None else -end for end in (self.high, self.low))
        return Outline(knots, self.exponential_tails, low, high)


class Atom(NamedTuple):
    """A value that has all the probability from `before` to `after`."""

    x: Number
    before: Number
    after: Number


class _Rise(NamedTuple):
    """A piece where Q = offset + slope * T. An end of None is endless."""

    shape: Shape
    offset: Number
    slope: Number
    low: Fraction | None
    high: Fraction | None
    first: Cut
    last: Cut
    """T's own cuts at the two ends."""
    constant: Number = 0.0
    """What the partial mean has besides offset * u and slope * (T's partial mean)."""

    def scaled(self, x: Number, own: Cut) -> Cut:
        partial = self.constant + self.offset * own.u + self.slope * own.partial
        return Cut(x, own.u, partial, own.density / self.slope)

    def own_cut(self, x: Number) -> Cut:
        return self.shape.at((x - self.offset) / self.slope)

    def at(self, x: Number) -> Cut:
        return self.scaled(x, self.own_cut(x))

    def split(self, u: Number, tolerance: Number | None = None) -> Cut:
        own = self.shape.split(u, tolerance and tolerance / self.slope)
        return self.scaled(self.offset + self.slope * own.x, own)


class _Flat(NamedTuple):
    """A piece where Q stays at the value of the cut that opens it."""

    start: Cut

    def split(self, u: Number, tolerance: Number | None = None) -> Cut:
        x = self.start.x
        return Cut(x, u, self.start.partial + x * (u - self.start.u), 0 * x)


class _Outside(NamedTuple):
    """The values below the support, or above it."""

    sums: Cut

    def at(self, x: Number) -> Cut:
        return Cut(x, self.sums.u, self.sums.partial, 0 * self.sums.u)


def _through(shape: Shape, left: Knot, right: Knot) -> _Rise:
    first, last = shape.at_level(left.last), shape.at_level(right.first)
    number = shape.arithmetic.number
    slope = number(right.value - left.value) / (last.x - first.x)
    offset = number(left.value) - slope * first.x
    return _Rise(shape, offset, slope, left.value, right.value, first, last)


def _rises(normal: NormalShape, outline: Outline) -> Iterator[_Rise]:
    """From left to right. A tail goes on from the two knots that are nearest to it."""
    a, knots = normal.arithmetic, outline.knots
    zero, one = a.number(0), a.number(1)
    if knots[0].first > 0:
        rise = _through(LowerExponential(a) if outline.exponential_tails else normal, *knots[:2])
        start = Cut(zero, zero, zero, zero)
        yield rise._replace(low=None, high=rise.low, first=start, last=rise.first)
    for left, right in pairwise(knots):
        yield _through(normal, left, right)
    if knots[-1].last < 1:
        rise = _through(UpperExponential(a) if outline.exponential_tails else normal, *knots[-2:])
        end = Cut(zero, one, zero, zero)
        yield rise._replace(low=rise.high, high=None, first=rise.last, last=end)


def _clipped(normal: NormalShape, outline: Outline) -> Iterator[_Rise]:
    """What remains of the rises from `low` to `high`."""
    number, low, high = normal.arithmetic.number, outline.low, outline.high
    for rise in _rises(normal, outline):
        if low is not None and (rise.low is None or rise.low < low):
            if rise.high is not None and rise.high <= low:
                continue
            rise = rise._replace(low=low, first=rise.own_cut(number(low)))
        if high is not None and (rise.high is None or rise.high > high):
            if rise.low is not None and rise.low >= high:
                continue
            rise = rise._replace(high=high, last=rise.own_cut(number(high)))
        yield rise


class Mixed(Law):
    """The law of an outline. A partition stores each cut as its normal score.

    `low` and `high` are the ends of the support, or None. An end is always an atom. `atoms` lists
    them all, from left to right.
    """

    def __init__(self, normal: NormalShape, outline: Outline, *, symmetric: bool) -> None:
        a = normal.arithmetic
        self._normal, self._outline = normal, outline
        zero, one = a.number(0), a.number(1)
        wide = {knot.value for knot in outline.knots if knot.first < knot.last}
        self.atoms: list[Atom] = []
        self._rises: list[_Rise] = []
        # Piece i holds the probabilities above _ends[i - 1].u, up to _ends[i].u.
        self._by_level: list[_Rise | _Flat] = []
        self._ends: list[Cut] = []
        # The cut at the low end of each rise, where it has one, and after the last atom.
        self._starts: list[Cut] = []

        def add_atom(x: Number, after: Number) -> Cut:
            before = self._ends[-1] if self._ends else Cut(x, zero, zero)
            flat = _Flat(before._replace(x=x))
            self.atoms.append(Atom(x, before.u, after))
            self._by_level.append(flat)
            self._ends.append(flat.split(after))
            return self._ends[-1]

        for rise in _clipped(normal, outline):
            constant = zero
            if rise.low is not None:
                is_atom = rise.low in wide or not self._ends
                start = add_atom(a.number(rise.low), rise.first.u) if is_atom else self._ends[-1]
                constant = start.partial - rise.offset * start.u - rise.slope * rise.first.partial
                self._starts.append(start._replace(density=rise.first.density / rise.slope))
            rise = rise._replace(constant=constant)
            self._rises.append(rise)
            self._by_level.append(rise)
            self._ends.append(rise.scaled(a.number(rise.high or 0), rise.last))
        self.low, self.high = (
            None if end is None else a.number(end) for end in (self._rises[0].low, rise.high)
        )
        if self.high is not None:
            add_atom(self.high, one)
        super().__init__(a, zero if symmetric else self._ends[-1].partial)
        # The last piece has no upper end that a search could pass.
        self._ends.pop()
        # Piece i holds the values from _starts[i - 1].x on, below _starts[i].x.
        self._by_value: list[_Rise | _Outside] = list(self._rises)
        if self.low is not None:
            self._by_value.insert(0, _Outside(self.bottom))
        if self.high is not None:
            self._by_value.append(_Outside(self.top))
            self._starts.append(Cut(self.high, one, self.mean, zero))
        self._levels, self._values = [cut.u for cut in self._ends], [c.x for c in self._starts]

    def at(self, x: Number) -> Cut:
        index = bisect_right(self._values, x)
        if index and x == self._values[index - 1]:
            return self._starts[index - 1]
        pieces = self._by_value[_possible(self._values, x, index)]
        return self._hull([piece.at(x) for piece in pieces])._replace(x=x)

    def split(self, u: Number, near: Cut | None = None, tolerance: Number | None = None) -> Cut:
        """Return the cut at a probability u. Its x is Q(u), and in an atom its density is 0."""
        index = bisect_left(self._levels, u)
        if index < len(self._levels) and u == self._levels[index]:
            return self._ends[index]
        pieces = self._by_level[_possible(self._levels, u, index)]
        return self._hull([piece.split(u, tolerance) for piece in pieces])._replace(u=u)

    def cut(self, coordinate: Number) -> Cut:
        """Return the cut at the probability Phi(coordinate), which takes no inverse of Phi."""
        own = self._normal.at(coordinate)
        index = bisect_left(self._levels, own.u)
        return self._hull(
            [
                piece.scaled(piece.offset + piece.slope * coordinate, own)
                if isinstance(piece, _Rise) and piece.shape is self._normal
                else piece.split(own.u)
                for piece in self._by_level[_possible(self._levels, own.u, index)]
            ]
        )

    def end_atom(self, side: int) -> Cut:
        if not side:
            return self._starts[0]
        x, level, _ = self.atoms[-1]
        return Cut(x, level, self.mean - x * (1 - level))

    def normal_cut(self, u: Number) -> Cut:
        """Return the standard normal's cut at a probability. Its x is the coordinate of ours."""
        return self._normal.split(u)

    def _hull(self, cuts: Sequence[Cut]) -> Cut:
        if len(cuts) == 1:
            return cuts[0]
        return Cut(*(reduce(self.arithmetic.between, field) for field in zip(*cuts, strict=True)))

    def complementary_loss(self, x: Number) -> Number:
        if self.low is not None and x <= self.low:
            return self.zero
        index = bisect_right(self._values, x)
        if index and x == self._values[index - 1]:
            return self._starts[index - 1].line(x)
        # F jumps at an atom but C does not, so each piece's own C keeps a ball narrow.
        pieces = self._by_value[_possible(self._values, x, index)]
        return reduce(self.arithmetic.between, (piece.at(x).line(x) for piece in pieces))

    def tail(self, x: Number, *, upper: bool) -> Number:
        return self._mirror.complementary_loss(-x) if upper else self.complementary_loss(x)

    @cached_property
    def _mirror(self) -> "Mixed":
        """The law of -Z, whose sums start from the right."""
        return Mixed(self._normal, self._outline.mirrored(), symmetric=False)

    def variance(self) -> Number:
        """The variance of Z."""
        square = sum((x * x * (after - before) for x, before, after in self.atoms), self.zero)
        for shape, offset, slope, _, _, first, last, _ in self._rises:
            square += offset**2 * (last.u - first.u)
            square += 2 * offset * slope * (last.partial - first.partial)
            square += slope**2 * (shape.partial_square(last) - shape.partial_square(first))
        return square - self.mean**2


def _possible(edges: Sequence[Number], point: Number, index: int) -> slice:
    """The pieces between `edges` that may hold a point. Only a ball can reach past `index`."""
    first = last = index
    while first > 0 and not point >= edges[first - 1]:
        first -= 1
    while last < len(edges) and not point < edges[last]:
        last += 1
    return slice(first, last + 1)
