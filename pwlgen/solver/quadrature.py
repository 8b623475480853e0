"""Measuring narrow regions in floats, to full relative accuracy.

The closed formulas subtract numbers near 1 to get an error near 1/N^2. Integrating the density
loses nothing, so a step in floats gets as far as one in mpmath, in a tenth of the time.
"""

import math

from pwlgen.distributions.law import Cut, Law
from pwlgen.solver.cutters.base import Cutter, Gradient

GAUSS = ((0.5 - math.sqrt(0.15), 5 / 18), (0.5, 8 / 18), (0.5 + math.sqrt(0.15), 5 / 18))

# Three nodes are exact to a float's precision while the density changes by under 2%.
PIECES_PER_E_FOLD = 50


def _moments(law: Law, start: float, width: float, pieces: int) -> tuple[float, float]:
    """The mass of a range, and its first moment about the start."""
    mass = moment = 0.0
    width /= pieces
    for piece in range(pieces):
        for node, weight in GAUSS:
            offset = (piece + node) * width
            part = weight * float(law.at(start + offset).density)
            mass += part
            moment += part * offset
    return mass * width, moment * width


def by_quadrature(cutter: Cutter, left: Cut, right: Cut) -> Gradient:
    if left is cutter.law.bottom:
        return cutter.gradient(left, right)
    change = abs(math.log((right.density or left.density) / left.density))
    pieces, start, width = 1 + int(PIECES_PER_E_FOLD * change), left.x, right.x - left.x
    mass, moment = _moments(cutter.law, float(start), float(width), pieces)
    offset = moment / mass
    below, inner = _moments(cutter.law, float(start), offset, pieces)
    pull, push = (mass - below) * offset, below * (float(width) - offset)
    return Gradient(offset * below - inner, mass, pull, push)
