"""Families on 0, 1, 2, ... whose masses rise to one mode, each a fraction of the one before."""

import math
from abc import abstractmethod
from decimal import Decimal
from fractions import Fraction

from pwlgen.distributions.base import Distribution
from pwlgen.distributions.law import Law
from pwlgen.distributions.summed import Weights
from pwlgen.numbers.arithmetic import LONGEST_FRACTION_BITS, Arithmetic, Number
from pwlgen.numbers.decimals import ZERO

MAX_SD = 10_000
"""The work grows with the number of atoms that matter."""


class Count(Distribution):
    """Z is the count k, less its centre if it is symmetric."""

    discrete = rational = True
    last_growth = Fraction(0)
    """The limit that `growth` moves monotonically toward."""

    def describe(
        self, mean: Fraction, variance: Fraction, last: int | None = None, symmetric: bool = False
    ) -> None:
        self.require(variance <= MAX_SD**2, f"sd <= {MAX_SD:,}")
        self.count_mean, self.variance, self.last, self.symmetric = mean, variance, last, symmetric
        centre = last * Decimal("0.5") if last and symmetric else ZERO
        self.location += centre
        self.standard_mean = Fraction(0) if symmetric else mean
        self.standard_support = (0 - centre, None if last is None else last - centre)
        self.atom_count = None if last is None else last + 1

    @property
    @abstractmethod
    def mode(self) -> int: ...

    @abstractmethod
    def growth(self, k: int) -> tuple[int, int]:
        """P(k + 1)/P(k), as a numerator and a denominator."""

    @abstractmethod
    def log_mass(self, a: Arithmetic, k: int) -> Number: ...

    def first_mass(self) -> Fraction | None:
        """P(0), if it is a fraction and not too long."""
        return None

    def exact_weights(self, size: int) -> Weights | None:
        """The masses of the counts below `size`, if they are fractions and not too long."""
        size = min(size, self.atom_count or size)
        longest = size * (self.growth(0)[1].bit_length() - 1)
        if max(size, longest) > LONGEST_FRACTION_BITS or not (first := self.first_mass()):
            return None
        growths = list(map(self.growth, range(size - 1)))
        common = math.prod(bottom for _, bottom in growths)
        counts, total = [first.numerator * common], first.denominator * common
        for top, bottom in growths:
            counts.append(counts[-1] * top // bottom)
        spare = math.gcd(total, counts[-1], *counts)
        return Weights(range(size), [count // spare for count in counts], total // spare)

    def standard_variance(self, arithmetic: Arithmetic) -> Number:
        return arithmetic.number(self.variance)

    def law(self, arithmetic: Arithmetic) -> Law:
        from pwlgen.distributions.counts.lattice import Lattice

        return Lattice(arithmetic, self)
