"""Reading a file or a frame of demand, of either kind."""

from pwlgen import hooks
from pwlgen.errors import InputError
from pwlgen.numbers.decimals import exactly
from pwlgen.reading.demand.items import holds_distributions, read_distributions
from pwlgen.reading.demand.observations import read_observations
from pwlgen.reading.demand.options import Options
from pwlgen.reading.demand.result import Reading
from pwlgen.reading.text.source import Frame, Source, Text, named_in_errors, open_text, row_names


def _wants_distributions(text: Text, options: Options) -> bool:
    if options.kind:
        return options.kind == "distributions"
    if options.by or options.columns or options.all_columns:
        return not options.for_observations and holds_distributions(text, options)
    if options.for_observations:
        name = options.for_observations[0].lstrip("-").replace("-", "_")
        raise InputError(f"{name} is for observations. Add by, columns or all_columns.")
    return True


@exactly
def read_demand(source: Source | Frame, options: Options) -> Reading:
    """Return each item's demand for one period, and an error for each item that has none."""
    named = options.kind != "observations" or options.by or options.all_columns or options.columns
    with (
        named_in_errors(source),
        hooks.step("Reading"),
        open_text(source, options.sheet, names=bool(named)) as text,
    ):
        if _wants_distributions(text, options):
            return read_distributions(text, options, row_names(source))
        if options.dist:
            raise InputError("Observations are their own distribution. Leave dist out.")
        if options.level is not None:
            raise InputError("--level is for intervals in --items. Did you mean --levels COLUMN?")
        if options.tails and not options.levels:
            raise InputError("--tails is for quantiles. Add --levels COLUMN, or leave it out.")
        return read_observations(text, options)
