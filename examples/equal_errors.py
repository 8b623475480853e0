"""The paper's equal-error system for the standard normal, in mpmath alone. Nothing is proved.

N regions are parted by the boundaries b_1 < ... < b_(N-1). The lower bound is optimal when its
error is the same in every region (Theorem 4), which is N - 1 equations in those boundaries.
"""

from itertools import pairwise

from mpmath import erfinv, findroot, inf, mp, ncdf, npdf, sqrt


def complementary_loss(x):
    """Return C(x) = E[max(x - X, 0)] (Lemma 8)."""
    return npdf(x) + x * ncdf(x)


def region_error(left, right):
    """Return the error of a region, which peaks at its conditional mean (Lemma 12)."""
    mean = (npdf(left) - npdf(right)) / (ncdf(right) - ncdf(left))
    # The lower bound there is the tangent of C at either boundary (Lemma 11).
    return complementary_loss(mean) - (ncdf(left) * mean + npdf(left))


def errors(boundaries):
    return [region_error(left, right) for left, right in pairwise([-inf, *boundaries, inf])]


def solve(segments):
    """Return the optimal boundaries and their error, for three segments or more."""

    def differences(*boundaries):
        return [first - second for first, second in pairwise(errors(boundaries))]

    # The optimal boundaries are near the quantiles of a somewhat wider normal.
    regions = segments - 1
    guess = [sqrt(3) * erfinv(2 * mp.mpf(i) / regions - 1) for i in range(1, regions)]
    root = findroot(differences, guess, solver="mdnewton")
    return list(root), errors(root)[0]


if __name__ == "__main__":
    mp.dps = 40
    boundaries, error = solve(5)
    print("boundaries:", *(mp.nstr(mp.chop(boundary), 6) for boundary in boundaries))
    print("error:", mp.nstr(error, 30))
