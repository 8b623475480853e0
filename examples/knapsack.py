"""A stochastic knapsack: choose jobs of normal length, and pay for overtime. Needs highspy.

The standard deviation of the load is the root of a variance that the model chooses, which is a cone
constraint. HiGHS has no cones, so this adds the cone's tangent planes until the plan is inside it.
"""

from math import hypot
from typing import Literal, NamedTuple

import highspy

import pwlgen


class Job(NamedTuple):
    mean: float
    sd: float
    reward: float


JOBS = [
    Job(12, 6, 30),
    Job(20, 2, 41),
    Job(8, 5, 21),
    Job(25, 10, 62),
    Job(15, 1, 29),
    Job(10, 3, 23),
    Job(18, 8, 44),
    Job(6, 1, 11),
]
CAPACITY, PENALTY = 70, 8


def expected_cost(segments: int, bound: Literal["lower", "upper"]) -> float:
    """The overtime's cost, plus the rewards of the jobs that are turned down."""
    table = pwlgen.solve(segments, function="loss")
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)
    choices = [(job, model.addBinary()) for job in JOBS]
    sd, overtime = model.addVariable(), model.addVariable()
    mean = sum(job.mean * taken for job, taken in choices)
    model.addConstrs(table.constraints(CAPACITY, overtime, bound, mean=mean, sd=sd))
    cost = PENALTY * overtime + sum(job.reward * (1 - taken) for job, taken in choices)
    while True:
        model.minimize(cost)
        assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
        plan = [(job, taken) for job, taken in choices if model.val(taken) > 0.5]
        true_sd = hypot(*(job.sd for job, _ in plan))
        if model.val(sd) >= true_sd - 1e-5 * (1 + true_sd):
            return float(model.getObjectiveValue())
        model.addConstr(true_sd * sd >= sum(job.sd**2 * taken for job, taken in plan))


if __name__ == "__main__":
    for segments in (3, 11, 41):
        low, high = expected_cost(segments, "lower"), expected_cost(segments, "upper")
        print(f"{segments:2} segments: the least expected cost is from {low:.2f} to {high:.2f}")
