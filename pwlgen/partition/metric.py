"""What a distance below the function is divided by, to make it an error.

A relative error is worked with as 1 - lower/f, which stays finite where f/lower - 1 does not.
"""

from pwlgen.distributions.law import Cut, Law
from pwlgen.numbers.arithmetic import Number
from pwlgen.problem import Function


class AbsoluteMetric:
    def error(self, distance: Number, x: Number, height: Number) -> Number:
        """The error of a lower bound that lies this far below C(x) = height."""
        return distance

    def allowed(self, cut: Cut, error: Number) -> Number:
        """The distance at a cut's x that makes this error."""
        return error

    def lowered(self, cut: Cut, error: Number) -> Cut:
        """The tangent, at a cut's x, of the curve that has this error everywhere."""
        return Cut(cut.x, cut.u, cut.partial + error)


class RelativeMetric(AbsoluteMetric):
    def __init__(self, law: Law, function: Function) -> None:
        self._asymptote = law.top if function.first_slope else law.bottom
        """The function is C less this line."""

    def error(self, distance: Number, x: Number, height: Number) -> Number:
        return distance if distance == 0 else distance / (height - self._asymptote.line(x))

    def allowed(self, cut: Cut, error: Number) -> Number:
        zero = self._asymptote
        return error * ((cut.u - zero.u) * cut.x - (cut.partial - zero.partial))

    def lowered(self, cut: Cut, error: Number) -> Cut:
        _, u, partial, _ = self._asymptote
        return Cut(
            cut.x, cut.u - error * (cut.u - u), cut.partial - error * (cut.partial - partial)
        )
