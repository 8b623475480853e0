"""Taylor polynomials in Arb, which give a smooth function at many evenly spaced points at once.

Everything here runs inside `balls.rigorous`.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import flint

from pwlgen.numbers.arithmetic import Number

_flint: Any = flint

TERMS = 20
FRACTION_BITS = 200
"""Of the whole numbers that stand for a polynomial's coefficients."""


class Taylor(NamedTuple):
    """A function of t from -radius to radius, which is within `doubt` of a polynomial."""

    polynomial: Any
    doubt: Any
    radius: int

    @classmethod
    def of_exponential(
        cls, exponent: Callable[[Any], Any], centre: Number, stride: Number, radius: int
    ) -> "Taylor":
        """exp(exponent(centre + t * stride) - exponent(centre)), with Lagrange's remainder.

        `exponent` may use the operators and the method `log`.
        """
        around = centre + stride * _flint.arb(0, radius)
        previous, _flint.ctx.cap = _flint.ctx.cap, TERMS + 1
        try:
            near, anywhere = (
                (exponent(_flint.arb_series([point, stride])) - exponent(centre)).exp()
                for point in (centre, around)
            )
        finally:
            _flint.ctx.cap = previous
        remainder = abs(anywhere[TERMS]) * radius**TERMS
        return cls(_flint.arb_poly(near.coeffs()[:TERMS]), remainder, radius)

    def integral(self, factor: Number, constant: Number) -> "Taylor":
        """constant + factor * (the integral from 0 to t)."""
        polynomial = self.polynomial.integral() * factor + constant
        return Taylor(polynomial, self.doubt * abs(factor) * self.radius, self.radius)

    def increments(self) -> tuple[list[Any], int] | None:
        """f(t + 1) - f(t) for each whole t from -radius to radius - 1, and a bound on their error.

        All are whole numbers of units of 2^-FRACTION_BITS. None if the error is 1 or more.
        """
        scaled = self.polynomial * _flint.arb(2) ** FRACTION_BITS
        doubt = _flint.arb(0)
        for coefficient in reversed(scaled.coeffs()):
            doubt = doubt * self.radius + coefficient.rad() + 1
        doubt = 2 * (doubt + self.doubt * 2**FRACTION_BITS)
        if not doubt < 2**FRACTION_BITS:
            return None
        whole = _flint.fmpz_poly([_floor(c.mid()) for c in scaled.coeffs()])
        difference = whole(_flint.fmpz_poly([1, 1])) - whole
        return list(map(difference, range(-self.radius, self.radius))), _floor(doubt.upper()) + 1


def _floor(exact: Any) -> Any:
    mantissa, exponent = exact.man_exp()
    return mantissa << exponent if exponent >= 0 else mantissa >> -exponent
