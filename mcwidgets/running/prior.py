"""The prior on the steps, as a penalty for each pair."""

import numpy as np

from mcwidgets.engine.pairwise.crossval import STRENGTHS, cross_validate
from mcwidgets.engine.pairwise.method import Pairwise
from mcwidgets.engine.problem import Problem
from mcwidgets.engine.progress import Report, part
from mcwidgets.engine.unknowns import Limits
from mcwidgets.fitting.options import Options


def prior_penalty(
    problem: Problem, options: Options, limits: Limits, unknowns: np.ndarray, report: Report
) -> tuple[np.ndarray, dict[str, list] | None]:
    """Each pair's strength², and the cross-validation that chose it, if any."""
    pairs, prior = problem.layout.curves - 1, options.prior
    if prior is None or not options.horizontal:
        return np.zeros(pairs), None
    if not isinstance(prior.strength, str):
        return np.full(pairs, float(prior.strength) ** 2), None

    def watch(fraction: float) -> None:
        report("cross-validating the prior", fraction, unknowns, np.nan)

    shared = unknowns[problem.layout.shared]
    if len(shared):
        start = Pairwise(problem, limits, np.zeros(pairs), np.full(len(unknowns), np.nan))
        shared = start.solve(part(report, 0, 0)).unknowns[problem.layout.shared]
    result = cross_validate(problem, limits, shared, prior.seed, watch)
    table = {"strength": STRENGTHS, "loss": result.loss, "loss_std": result.error, "chosen": result.chosen}
    return STRENGTHS[result.chosen] ** 2, {name: values.tolist() for name, values in table.items()}
