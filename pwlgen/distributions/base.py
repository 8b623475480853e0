"""What every family of distributions provides.

From standardised values to the user's units (the paper's Lemma 7).
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, NoReturn

from pwlgen.distributions.law import Law
from pwlgen.errors import InputError, quoted, unknown_name
from pwlgen.numbers.arithmetic import Arithmetic, Number
from pwlgen.numbers.balls import interval, rigorous
from pwlgen.numbers.decimals import (
    INFINITY,
    ONE,
    ZERO,
    Interval,
    Numeric,
    Rounder,
    as_short_text,
    digit_count,
    exactly,
    to_decimal,
)
from pwlgen.numbers.multiprecision import multiprecision
from pwlgen.numbers.precision import MOMENT_BITS

Forms = tuple[tuple[str, ...], ...]

COMMON_NAMES = {"std": "sd", "stdev": "sd", "var": "variance", "min": "low", "max": "high"}
NOT_IN_VERSION_1 = frozenset(("variance", "median", "shift"))


def variance_of(given: Mapping[str, Decimal]) -> Fraction:
    """Return the variance, from parameters that have `sd` or `variance`."""
    return Fraction(given["sd"]) ** 2 if "sd" in given else Fraction(given["variance"])


class Distribution(ABC):
    """The base class of all demand: the families, Empirical, Quantiles, OnGrid and Sum.

    Its public attributes are `name`, `parameters`, `mean` and `sd`, and for demand on a grid `step`
    and `delta`, which are otherwise None. Two are equal if they have the same name and parameters.
    A parameter is an exact decimal, and a float counts as the digits that it prints.

    >>> from pwlgen import Gamma
    >>> demand = Gamma(shape=4, scale=2.5)
    >>> demand.name, demand.mean, demand.sd
    ('gamma', 10.0, 5.0)

    Inside, X = location + scale * irrational_factor * Z, where Z follows a standardised law.
    Location and scale are exact, so that moving a table loses no digit. The mean of Z is zero when
    Z is symmetric.
    """

    name: ClassVar[str]
    aliases: ClassVar[tuple[str, ...]] = ()
    """Other names of the family, in lower case and without hyphens."""
    forms: Forms
    """The sets of parameters that determine a member."""
    takes_variance: ClassVar[bool] = False
    """Whether `variance` may stand for `sd`, as it must for a total whose sd is irrational."""
    other_names: ClassVar[Mapping[str, str]] = {}
    """Other names of parameters, each with the family's own."""
    positions: ClassVar[tuple[str, ...]] = ()
    """The parameters that move with X. A family that has none takes a `shift`."""
    defaults: ClassVar[Mapping[str, Numeric]] = {}
    discrete: ClassVar[bool] = False
    """Whether it is made of atoms: values that have a probability of their own."""
    mixed: ClassVar[bool] = False
    """Whether it may have atoms and a density together. Its law is then a `Mixed`."""

    format_version = 1
    """The first version of the file format that can state this member."""
    rational = False
    """Whether results can be rational, and so fall exactly on a rounding boundary."""
    noise_bits = 48
    """A bound on the bits that the formulas lose to cancellation."""
    location = ZERO
    scale = ONE
    standard_mean = Fraction(0)
    standard_support: tuple[Decimal | None, Decimal | None] = (None, None)
    symmetric = False
    one_shape = False
    """Whether all members of the family have the same Z, as normals do."""
    memoryless = False
    """Whether Z is the exponential, whose loss at the quantile u is exactly 1 - u."""
    atom_count: int | None = None
    """How many values it takes, if they are finitely many. With 1 the demand is certain."""
    rarest_atom_bits = 0.0
    """For finitely many atoms: -log2 of the smallest mass, or more."""
    observations: int | None = None
    """The number of periods observed, for a sample or for demand that is made from samples.

    It is None for probabilities, and for a saved sample, whose counts may stand for them.
    """
    lead_time: tuple[int, str] | None = None
    """For a total that was asked for with --periods: how many, and their unit or else "".

    It is only for showing: it is not saved, and takes no part in equality.
    """
    step: Decimal | None = None
    """The step of the grid that the demand, or a part of its total, was put on."""
    distance = Fraction(0)
    """A bound on how far C and L are from those of the demand before it was put on a grid."""
    from_scipy = False
    """Whether masses come from SciPy's floats, on whose accuracy `distance` then rests."""

    @exactly
    def __init__(self, /, *unnamed: NoReturn, **parameters: Numeric) -> None:
        if unnamed:
            example = ", ".join(f"{key}=..." for key in self.forms[0])
            raise InputError(
                f"Give the parameters by name, as in {type(self).__name__}({example}). "
                f"The {self.name} distribution takes {self.usage()}."
            )
        given = self._by_own_names(parameters)
        if "cv" in given and "cv" in self.parameter_names():
            given = self._with_sd_for_cv(given)
        shift = ZERO if self.positions else self._number("shift", given.pop("shift", 0))
        form, given = self._form(list(given)), {**self.defaults, **given}
        self._parameters: dict[str, Any] = {key: self._number(key, given[key]) for key in form}
        for key in ("sd", "variance", "scale", "shape", "sigma", "median", "n"):
            self.require(self._parameters.get(key, 1) > 0, f"{key} > 0")
        self.standardise(**self._parameters)
        if shift:
            self._parameters["shift"] = shift
            self.location += shift
        if not NOT_IN_VERSION_1.isdisjoint(self._parameters):
            self.format_version = 2

    def _number(self, key: str, value: Numeric) -> Decimal:
        return to_decimal(value, f"The {self.name} distribution's {key}")

    def _by_own_names(self, parameters: Mapping[str, Numeric]) -> dict[str, Numeric]:
        names = {**COMMON_NAMES, **({} if self.positions else {"loc": "shift"}), **self.other_names}
        given: dict[str, Numeric] = {}
        for typed, value in parameters.items():
            key = names.get(typed) or names.get(typed.lower(), typed.lower())
            if key in given:
                raise InputError(f"The parameter {quoted(key)} is given twice. Give it once.")
            given[key] = value
        return given

    def _with_sd_for_cv(self, given: dict[str, Numeric]) -> dict[str, Numeric]:
        """The same parameters with sd = cv * mean, which is an exact decimal."""
        if "mean" not in given or "sd" in given or "variance" in given:
            raise InputError(
                f"The {self.name} distribution takes cv, which is sd/mean, with the mean and in "
                f"place of the sd; got {', '.join(given)}."
            )
        mean, cv = self._number("mean", given["mean"]), self._number("cv", given["cv"])
        if mean <= 0 or cv <= 0:
            raise InputError(
                f"The {self.name} distribution needs mean > 0 and cv > 0, since cv is sd/mean; "
                f"got mean={as_short_text(mean)} cv={as_short_text(cv)}."
            )
        others = {key: value for key, value in given.items() if key != "cv"}
        return {**others, "sd": as_short_text(mean * cv)}

    def _form(self, given: list[str]) -> tuple[str, ...]:
        forms = (*self.forms, ("mean", "variance")) if self.takes_variance else self.forms
        for form in forms:
            if {*given} <= {*form} <= {*given, *self.defaults}:
                return form
        raise self._wrong_parameters(given)

    @abstractmethod
    def standardise(self, *args: Any, **kwargs: Any) -> None:
        """Check the parameters, and set the attributes that differ from the defaults."""

    @abstractmethod
    def law(self, arithmetic: Arithmetic) -> Law:
        """Return the formulas of Z."""

    @abstractmethod
    def standard_variance(self, arithmetic: Arithmetic) -> Number:
        """Return the variance of Z."""

    def log_density(self, arithmetic: Arithmetic) -> Callable[[Any], Any] | None:
        """Return the logarithm of the density up to a constant, for a Z that is positive.

        It takes a ball or a power series, and lets a fine grid be filled ten times as fast.
        """
        return None

    def irrational_factor(self, arithmetic: Arithmetic) -> Number | None:
        """Return an irrational factor of the scale, if there is one."""
        return None

    def irrational_mean(self, arithmetic: Arithmetic) -> Number | None:
        """Return the mean of Z, where `standard_mean` cannot hold it."""
        return None

    @exactly
    def shifted(self, amount: Decimal) -> "Distribution":
        """Return the distribution of X + amount."""
        moving = self.positions or ("shift",)
        given = self._parameters if self.positions else {"shift": ZERO, **self._parameters}
        return type(self)(**{k: v + amount if k in moving else v for k, v in given.items()})

    def guess(self, regions: int, count: int) -> list[float] | None:
        """Return the first `count` boundaries of Z, close enough for Newton's method, if known."""
        return None

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters as given, as Decimals."""
        return dict(self._parameters)

    @cached_property
    def mean(self) -> float:
        """The mean, as a float."""
        with multiprecision(MOMENT_BITS + self.noise_bits) as a:
            factor, mean = self.irrational_factor(a), self.irrational_mean(a)
            if factor is None and mean is None:
                exact = Fraction(self.location) + Fraction(self.scale) * self.standard_mean
                return float(a.number(exact))
            if mean is None:
                mean = a.number(self.standard_mean)
            return float(a.number(self.location) + a.number(self.scale) * (factor or 1) * mean)

    @cached_property
    def sd(self) -> float:
        """The standard deviation, as a float. It is inf if there is none."""
        with multiprecision(MOMENT_BITS + 2 * self.noise_bits) as a:
            scale = a.number(self.scale) * (self.irrational_factor(a) or 1)
            return float(scale * a.sqrt(self.standard_variance(a)))

    @property
    def has_atoms(self) -> bool:
        """Whether some value has a probability of its own, which a region's end can split."""
        return self.discrete or self.mixed

    @property
    def delta(self) -> Decimal | None:
        """The `distance` rounded up to three digits, as it is stated; None without a grid."""
        return None

    @property
    def forecasts(self) -> tuple["Distribution", ...]:
        """The laws from quantiles that this demand is, or is made from."""
        return ()

    @property
    def standard_key(self) -> Hashable:
        """A value that two distributions share only if they have the very same Z."""
        return self.name if self.one_shape else self

    @property
    def parameter_digits(self) -> int:
        """How many decimal places it takes to write the parameters side by side."""
        return sum(digit_count(v) + abs(v.adjusted()) for v in self._parameters.values())

    @classmethod
    def parameter_names(cls) -> set[str]:
        """Return every parameter that the family takes, by its own name."""
        names = {key for form in cls.forms for key in form}
        if "sd" in names:
            names.add("cv")
        if cls.takes_variance:
            names.add("variance")
        if not cls.positions:
            names.add("shift")
        return names

    @classmethod
    def usage(cls) -> str:
        """Return the sets of parameters in words, such as "shape and scale, or mean and sd"."""
        forms = (" and ".join(filter(None, (", ".join(f[:-1]), f[-1]))) for f in cls.forms)
        return ("; or " if len(cls.forms[0]) > 2 else ", or ").join(forms)

    def require(self, condition: object, rule: str) -> None:
        """Refuse these parameters, naming the rule, unless the condition holds."""
        if not condition:
            raise InputError(f"The {self.name} distribution needs {rule}; got {self}.")

    def _wrong_parameters(self, given: list[str]) -> InputError:
        known = dict.fromkeys(key for form in self.forms for key in form)
        for key in given:
            if key not in self.parameter_names():
                return unknown_name(f"{self.name} parameter", key, known)
        return InputError(
            f"The {self.name} distribution takes {self.usage()}; got {', '.join(given) or 'none'}."
        )

    def __str__(self) -> str:
        pairs = (f"{key}={as_short_text(value)}" for key, value in self._parameters.items())
        return f"{self.name}({' '.join(pairs)})"

    def __repr__(self) -> str:
        return f"<{self}>"

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._parameters == other._parameters

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.name, *self._parameters.values()))

    def __getstate__(self) -> dict[str, Any]:
        # Another process hashes text differently.
        return {key: value for key, value in vars(self).items() if key != "_hash"}


class Units:
    """Turns intervals of the standardised variable Z into intervals of X."""

    def __init__(
        self, distribution: Distribution, factor: Interval | None, mean: Interval | None
    ) -> None:
        """These enclose the distribution's irrational factor and mean, where it has them."""
        self._location = distribution.location
        self._scale = Interval.exact(distribution.scale)
        if factor:
            self._scale = self._scale.product(factor)
        self._support = distribution.standard_support
        self.standard_mean = mean or Interval.exact(distribution.standard_mean)
        self._unscaled = distribution.scale == 1 and not factor

    def length(self, value: Interval) -> Interval:
        """Turn a distance, an error or a value of C into the user's units."""
        return value if self._unscaled else value.product(self._scale)

    def point(self, value: Interval) -> Interval:
        """Turn a value of Z into one of X."""
        return self.length(value).shifted(self._location) if self._location else self.length(value)

    def support(self, rounder: Rounder) -> tuple[Decimal, Decimal]:
        """Return the least and the greatest value of X, rounded. An open end is infinite."""
        low, high = (
            infinity if end is None else rounder.nearest(self.point(Interval.exact(end)))
            for end, infinity in zip(self._support, (-INFINITY, INFINITY), strict=True)
        )
        return low, high

    def intercept(self, value: Interval, slope: Decimal) -> Interval:
        """Turn the intercept of a line that has this slope into the user's units."""
        value = self.length(value)
        return value.shifted(-slope * self._location) if self._location else value


@exactly
def support_ends(distribution: Distribution, digits: int) -> tuple[Decimal, Decimal]:
    """Return the least and the greatest demand, to so many digits. An open end is infinite."""
    with rigorous(8 * digits + 128 + distribution.noise_bits, exact=False) as arithmetic:
        factor = distribution.irrational_factor(arithmetic)
        units = Units(distribution, None if factor is None else interval(factor), None)
        return units.support(Rounder(digits))
