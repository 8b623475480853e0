"""What every output says of the demand itself: its size, and what was assumed to get it."""

from pwlgen.distributions.base import Distribution


def moments(demand: Distribution) -> dict[str, str]:
    """Return the mean and the sd to six digits, and the number of periods that a sample holds."""
    periods = "" if demand.observations is None else str(demand.observations)
    return {"mean": f"{demand.mean:.6g}", "sd": f"{demand.sd:.6g}", "periods": periods}


def moments_line(demand: Distribution) -> str:
    """Say the mean, the sd and a sample's periods, unless the parameters say them already."""
    stated = [float(demand.parameters.get(name, "nan")) for name in ("mean", "sd")]
    if stated == [demand.mean, demand.sd]:
        return ""
    line = "Mean {mean}, sd {sd}".format_map(moments(demand))
    if demand.observations is None:
        return line
    return f"{line}, from {demand.observations:,} period{'' if demand.observations == 1 else 's'}"
