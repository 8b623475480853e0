"""A range and masses as people give them, checked and put into a Problem's own words."""

import re
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from pwlgen.errors import InputError, quoted
from pwlgen.numbers.decimals import (
    as_short_text,
    as_text,
    context,
    digit_count,
    last_place,
    to_decimal,
)
from pwlgen.problem import EQUAL, OWN_MASSES, WHOLE_LINE, Problem

DEFAULT_ENDS = ("0.01%", "99.99%")


def checked_range(ends: object) -> tuple[str, str]:
    """Return a range's ends as text, from a pair or from text such as 0..99.9%.

    An end is a number, a quantile with a percent sign, or open: None, empty or infinite.
    """
    if ends is None:
        return WHOLE_LINE
    if isinstance(ends, str):
        ends = ends.split("..") if "..." not in ends else ()
    pair = list(ends) if isinstance(ends, Iterable) and not isinstance(ends, range) else []
    if len(pair) != 2:
        raise InputError("Give the range as LOW..HIGH, such as 80..160, ..160 or 50%..99.9%.")
    low, high = (
        _checked_end(end, infinity) for end, infinity in zip(pair, WHOLE_LINE, strict=True)
    )
    if low.endswith("%") == high.endswith("%"):
        check_order(low, high, *(Decimal(end.rstrip("%")) for end in (low, high)))
    return low, high


def check_order(low: str, high: str, left: Decimal, right: Decimal) -> None:
    """Refuse the range `low..high` unless its ends, which lie at `left` and `right`, rise."""
    if left >= right:
        fault = "is empty" if left == right else "runs backward"
        if low.endswith("%") != high.endswith("%"):
            fault += f", since for this demand it is {left:.6g}..{right:.6g}"
        raise InputError(
            f"The range {low}..{high} {fault}. Put its lower end first, below the other."
        )


def _checked_end(end: Any, infinity: str) -> str:
    text = str(end).strip().lower().replace("infinity", "inf").lstrip("+")
    if end is None or text in ("", *WHOLE_LINE):
        return text if text in WHOLE_LINE else infinity
    if not text.endswith("%"):
        return as_short_text(to_decimal(end, "An end of the range"))
    percent = to_decimal(text[:-1], "A quantile of the range")
    if not 0 <= percent <= 100:
        raise InputError(f"The quantile {quoted(text)} does not exist. Give one from 0% to 100%.")
    return as_short_text(percent) + "%"


# Masses that miss 1 by more than this are a mistake, however few digits they have.
LARGEST_MISS_OF_MASSES = Fraction(1, 1000)


def checked_masses(masses: object) -> str:
    """Return given masses as text: `equal`, or numbers and fractions with commas between.

    They come as such text or as a list, and must sum to 1 within their rounding.
    """
    if isinstance(masses, str):
        if masses.strip().lower() == EQUAL:
            return EQUAL
        if masses.strip().lower() == OWN_MASSES:
            raise InputError(
                "--probabilities given takes them from a file. Name the file to verify, "
                "or give `equal` or a list such as 0.2,0.3,0.5."
            )
        masses = masses.split(",")
    listed = list(masses) if isinstance(masses, Iterable) else []
    if not listed:
        raise InputError('Give the probabilities as "equal", or as a list such as 0.2,0.3,0.5.')
    texts, rounding = [], Fraction(0)
    for mass in listed:
        text = str(mass).strip()
        if not re.fullmatch(r"[0-9]{1,100}/[1-9][0-9]{0,100}", text):
            value = to_decimal(mass, "A probability")
            text = as_text(value)
            # Floats carry a few units of noise in their 16th digit.
            rounding += Fraction(last_place(value, min(digit_count(value), 15))) / 2
        if Fraction(text) <= 0:
            raise InputError(f"The probability {quoted(text)} is not above zero. Leave it out.")
        texts.append(text)
    total = sum(map(Fraction, texts), Fraction(0))
    if abs(total - 1) > min(rounding, LARGEST_MISS_OF_MASSES):
        shown = context(12).divide(total.numerator, total.denominator)
        raise InputError(f"The probabilities sum to {as_text(shown)}. Make them sum to 1.")
    return ",".join(texts)


def with_needed_end(problem: Problem) -> Problem:
    """Close a relative error's range on the side where the function vanishes, if it is open."""
    side = problem.vanishing_side
    if not problem.relative or problem.range[side] != WHOLE_LINE[side]:
        return problem
    low, high = (problem.range[0], DEFAULT_ENDS[1]) if side else (DEFAULT_ENDS[0], problem.range[1])
    return replace(problem, range=checked_range((low, high)))
