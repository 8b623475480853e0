"""Reading pwlgen's JSON."""

import json
from decimal import Decimal
from functools import cache
from typing import Any, TypeVar

from pwlgen import hooks
from pwlgen.distributions import family_named
from pwlgen.distributions.base import Distribution
from pwlgen.distributions.forecasts.quantiles import Quantiles
from pwlgen.distributions.samples.empirical import Empirical
from pwlgen.distributions.scipy.integrated import ScipyGrid
from pwlgen.distributions.totals.on_grid import OnGrid
from pwlgen.distributions.totals.total import Sum, total
from pwlgen.errors import InputError, quoted, unknown_name
from pwlgen.formats.saved.json import NAME
from pwlgen.limits import checked_digits, checked_segments
from pwlgen.numbers.decimals import INFINITY, to_decimal
from pwlgen.problem import EQUAL, Problem
from pwlgen.problem.checks import checked_masses, checked_range
from pwlgen.reading.tables.options import FileOptions
from pwlgen.reading.tables.saved_demand import check_depth, quantiles_of, scipy_grid_of
from pwlgen.reading.tables.stated import (
    ADVICE,
    check_grid,
    naming_item,
    read_ends,
    read_version,
    with_peers,
)
from pwlgen.reading.text.numerals import normalised, read_count, read_plain_numbers
from pwlgen.table.claim import ARRAYS, Claim
from pwlgen.table.result import Table, problem_fields

T = TypeVar("T")

KINDS: dict[type, str] = {
    dict: "an object",
    list: "a list",
    str: "a string or a number",
    bool: "true or false",
}
PARTITIONS = ("optimal", "given", "shared")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if result.setdefault(key.strip().lower(), value) != value:
            raise InputError(
                f"The key {quoted(key)} appears twice with different values. Keep one."
            )
    return result


def _field(parent: object, key: str, kind: type[T]) -> T:
    value = parent.get(key) if isinstance(parent, dict) else None
    if not isinstance(value, kind):
        raise InputError(f"{quoted(key)} is missing or is not {KINDS[kind]}. {ADVICE}")
    return value


def _text(parent: object, key: str) -> str:
    return normalised(_field(parent, key, str))


def _texts(parent: object, key: str) -> list[str]:
    items = _field(parent, key, list)
    if not all(isinstance(item, str) for item in items):
        raise InputError(f"{quoted(key)} holds something other than numbers. {ADVICE}")
    return list(map(normalised, items))


def _distribution(entry: dict[str, Any], depth: int = 0) -> Distribution:
    check_depth(depth)
    name, parameters = _text(entry, "name"), _field(entry, "parameters", dict)
    if name.lower() == Sum.name:
        parts, periods = _field(parameters, "parts", list), _texts(parameters, "periods")
        if len(parts) != len(periods):
            raise InputError(f"A total needs a number of periods for each part. {ADVICE}")
        if any(_text(part, "name").lower() == Sum.name for part in parts):
            raise InputError(f"A part of a total is itself a total. {ADVICE}")
        times = (read_count(text, "periods") for text in periods)
        return total(zip((_distribution(part, depth + 1) for part in parts), times, strict=True))
    if name.lower() == Quantiles.name:
        levels, values = _texts(parameters, "levels"), _texts(parameters, "values")
        if not len(levels) == len(set(levels)) == len(values):
            raise InputError(f"The quantiles need a level of its own for each value. {ADVICE}")
        rules = {key: _text(parameters, key) for key in parameters.keys() - {"levels", "values"}}
        return quantiles_of(dict(zip(levels, values, strict=True)), rules)
    if name.lower() == OnGrid.name:
        step = to_decimal(_text(parameters, "step"), "The step")
        return OnGrid(_distribution(_field(parameters, "demand", dict), depth + 1), step)
    if name.lower() not in (Empirical.name, ScipyGrid.name):
        family = family_named(name)
        return family(**{key: _text(parameters, key) for key in parameters})
    counts = _texts(parameters, "counts")
    known = {text: read_count(text, "counts") for text in set(counts)}
    values, weights = _texts(parameters, "values"), list(map(known.__getitem__, counts))
    if name.lower() == Empirical.name:
        return Empirical.in_proportion(values, weights)
    return scipy_grid_of(_text(parameters, "source"), _text(parameters, "step"), values, weights)


def _segments(entry: object) -> int:
    return checked_segments(read_count(_text(entry, "segments"), "segments"))


def _array(entry: object, key: str) -> tuple[Decimal, ...]:
    items, where = _texts(entry, key), f"{_text(entry, 'segments')} segments, {key}"
    return tuple(read_plain_numbers(items) or (to_decimal(item, where) for item in items))


def _numbers(entry: object, *, relative: bool = False) -> dict[str, Any]:
    """The fields that every version has."""
    segments, gap = _segments(entry), _text(entry, "gap")
    endless = relative and gap == "inf"
    return {
        "segments": segments,
        "error": to_decimal(_text(entry, "error"), f"{segments} segments, error"),
        "gap": INFINITY if endless else to_decimal(gap, f"{segments} segments, gap"),
        **{key: _array(entry, key) for key, _ in ARRAYS.values()},
    }


def _partition(entry: dict[str, Any]) -> tuple[str, int | None]:
    """The given masses, and how many items share the table."""
    partition = _text(entry, "partition").lower()
    if partition not in PARTITIONS:
        raise unknown_name("partition", partition, PARTITIONS)
    given, sharing = "", None
    if partition == "given":
        given = checked_masses(EQUAL if entry.get("given") == EQUAL else _texts(entry, "given"))
    if partition == "shared" or (given and "shared_items" in entry):
        sharing = read_count(_text(entry, "shared_items"), "shared_items")
    return given, sharing


def _with_own_problems(entries: list[Any], digits: int, options: FileOptions) -> list[Claim]:
    """From version 2 on, each table states its own problem."""
    if not all(isinstance(entry, dict) for entry in entries):
        raise InputError(f"The list of tables holds something other than tables. {ADVICE}")
    items = [_field(entry, "item", str) if "item" in entry else None for entry in entries]
    range_in, stated, last = cache(checked_range), [], None
    for item, entry in zip(items, hooks.along(entries, 0, 0.5), strict=True):
        with naming_item(item):
            described = _field(entry, "distribution", dict)
            if (item, described) != last:
                distribution = options.for_item(item).settle_distribution(_distribution(described))
                last = item, described
            step, delta = (
                to_decimal(_text(entry, key), f"The {key}") if key in entry else None
                for key in ("step", "delta")
            )
            check_grid(distribution, step, delta)
            given, sharing = _partition(entry)
            problem = Problem(
                distribution,
                options.settle_function(_text(entry, "function")),
                range_in(tuple(_texts(entry, "range"))),
                _field(entry, "relative", bool),
                given,
                to_last_atom="to_last_atom" in entry and _field(entry, "to_last_atom", bool),
            )
            stated.append((problem, _segments(entry), sharing))
    claims = []
    problems = hooks.along(with_peers(stated), 0.5, 0.5)
    for item, entry, problem in zip(items, entries, problems, strict=True):
        fields = problem_fields(options.problem(problem, own=True))
        with naming_item(item):
            fields |= _numbers(entry, relative=problem.relative)
            upper = _array(entry, "upper_slopes")
            if not upper:
                raise InputError(f"The list of upper_slopes is empty. {ADVICE}")
            if problem.relative or upper != fields["slopes"]:
                fields["scaled_slopes"] = upper
            ends = read_ends(_texts(entry, "ends"))
            claims.append(Claim.of(Table(**fields, digits=digits, item=item, ends=ends)))
    return claims


def read_json(text: str, options: FileOptions) -> list[Claim]:
    """Return the tables in pwlgen's JSON, of any version. `options` must agree with the file."""
    try:
        # Numbers stay text, so that none passes through a float.
        document = json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        raise InputError(
            f"The JSON is cut short or damaged at line {error.lineno}: {error.msg}. {ADVICE}"
        ) from None
    except RecursionError:
        raise InputError("The JSON is nested too deeply. Give a file from pwlgen export.") from None
    if (
        not isinstance(document, dict)
        or _text({"format": "", **document}, "format").lower() != NAME
    ):
        raise InputError(f'This JSON lacks "format": "{NAME}". Give other tables as CSV.')
    version = read_version(_text(document, "version"))
    digits = checked_digits(read_count(_text(document, "digits"), "digits"))
    entries = _field(document, "tables", list)
    if not entries:
        raise InputError(f"The list of tables is empty. {ADVICE}")
    if version > 1:
        return _with_own_problems(entries, digits, options)
    problem = Problem(
        options.settle_distribution(_distribution(_field(document, "distribution", dict))),
        options.settle_function(_text(document, "function")),
        to_last_atom=False,
    )
    fields = problem_fields(options.problem(problem, own=True))
    return [Claim.of(Table(**fields, digits=digits, **_numbers(entry))) for entry in entries]
