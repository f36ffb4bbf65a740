"""One run of either method, from limits to an estimate with its verdict."""

from dataclasses import dataclass, replace

import numpy as np

from mcwidgets.analysis.findings.evidence import Evidence
from mcwidgets.analysis.findings.on_curves import VISIBLE_MISMATCH
from mcwidgets.analysis.findings.on_shifts import step_flags
from mcwidgets.analysis.findings.verdict import diagnose
from mcwidgets.analysis.laws.constraint import Constraint
from mcwidgets.engine.audit.audit import audit, ignorance
from mcwidgets.engine.following import LawTest, follow
from mcwidgets.engine.joint.master import Master
from mcwidgets.engine.joint_method import PARTED_START, Joint, JointSolution, Learned
from mcwidgets.engine.pairwise.crossval import STRENGTHS, cross_validate
from mcwidgets.engine.pairwise.method import Pairwise
from mcwidgets.engine.problem import Problem
from mcwidgets.engine.progress import Report, part
from mcwidgets.engine.unknowns import Limits
from mcwidgets.engine.vertical import freeing_b, with_specimen_levels, with_vertical_shifts

from .estimate import Estimate
from .finding import DOUBT, Finding, Remedy
from .options import DEFAULT_NOISE_FLOOR, Options
from .preparation import Prepared


@dataclass(frozen=True)
class _Run:
    """`needs_b` is whether b should have been allowed, and `chose_b` whether it was allowed and taken."""

    result: JointSolution
    needs_b: bool
    chose_b: bool = False
    levelled: bool = False
    law_test: LawTest | None = None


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


def estimate(
    prepared: Prepared,
    problem: Problem,
    limits: Limits,
    initial: np.ndarray,
    resting: np.ndarray,
    report: Report,
) -> Estimate:
    options = prepared.options
    penalty, cross_validation = prior_penalty(problem, options, limits, resting, part(report, 0, 0.9))
    report = part(report, 0.9 if cross_validation else 0, 0.98)
    joint = Joint(problem, limits, penalty, initial)
    run = _joint(joint, prepared, report) if options.method == "joint" else _pairwise(joint, options, report)
    solution, checked, b = run.result.solution, run.result.audit, problem.layout.b

    wild = problem.points.source[checked.master.wild & checked.master.chosen[problem.points.trace]]
    outliers = sorted(prepared.rows[wild].tolist())
    known = run.result.overruled, outliers, limits, run.chose_b, run.needs_b, run.law_test
    from_levels = run.result.systematic - run.result.unseen - checked.mismatch.covariance
    evidence = Evidence(prepared, solution, checked, *known, None if run.law_test else from_levels)
    verdict, findings, flags = diagnose(evidence)

    unknowns, final_limits, levels = solution.unknowns.copy(), solution.limits, None
    if run.levelled:  # the specimens' levels are theirs, and no shift of the state
        levels, unknowns[b] = unknowns[b] - limits.lower[b], limits.lower[b]
        final_limits = final_limits.holding(b, unknowns)
    return Estimate(
        unknowns,
        (solution.covariance + solution.covariance.T) / 2,
        ignorance(checked, final_limits),
        solution.loss,
        verdict,
        findings,
        flags,
        outliers,
        cross_validation,
        chose_b=run.chose_b,
        step_flags=step_flags(evidence),
        unseen=run.result.unseen if run.result.unseen.any() else None,
        levels=levels,
    )


def _joint(joint: Joint, prepared: Prepared, report: Report) -> _Run:
    options = prepared.options
    law = None if options.law is None else Constraint.of(options.law, prepared.curves)
    learned = joint.learn(part(report, 0, 0.6))
    resting = learned.audit.master.unknowns

    def trying(_: str, fraction: float, *__: object) -> None:
        # The picture stands still, as the trial may come to nothing.
        report("trying vertical shifts", 0.6 + 0.3 * fraction, resting, np.nan)

    better = None
    if not options.fits_b:
        learned = with_specimen_levels(learned, joint.search.penalty)
    if options.chooses_b or _may_need_b(learned, options):
        better = with_vertical_shifts(learned, joint.search, trying)
    chose_b = better is not None and options.chooses_b
    if better is not None and chose_b:
        learned = better
    if chose_b or learned.levelled:
        joint = replace(joint, limits=freeing_b(joint.limits, joint.problem.layout.b))
    result, test = joint.finish(learned, part(report, 0.9, 0.95)), None
    if law is not None:
        result, test = follow(result, joint, law, part(report, 0.95, 1))
    return _Run(result, better is not None and not chose_b, chose_b, learned.levelled, test)


def _pairwise(joint: Joint, options: Options, report: Report) -> _Run:
    """The joint method's master curve only judges the result."""
    problem = joint.problem
    solution = Pairwise(problem, joint.limits, joint.penalty, joint.initial).solve(report)
    # The paper's wide floor must not hide what the data do determine.
    floor = min(options.floor, DEFAULT_NOISE_FLOOR["joint"])
    master = Master.begin(problem, problem.parted(solution.unknowns, joint.limits, PARTED_START), floor=floor)
    checked = audit(master.settled(), solution.limits, joint.penalty, optimum=False)
    overruled = np.zeros(len(problem.traces), dtype=bool)
    plain = Learned(solution, solution.limits.without_sums(), checked, checked, overruled, checked.bridged)
    needs_b = _may_need_b(plain, options) and with_vertical_shifts(plain, joint.search) is not None
    nothing = np.zeros_like(solution.covariance)
    return _Run(JointSolution(solution, checked, overruled, nothing, nothing), needs_b)


def _may_need_b(plain: Learned, options: Options) -> bool:
    mismatched = plain.every.mismatch.size.max() > VISIBLE_MISMATCH
    return not options.fits_b and bool(mismatched or plain.levelled or plain.every.apart.any())


def stopped_estimate(unknowns: np.ndarray, loss: float, curves: int) -> Estimate:
    nothing = np.zeros((len(unknowns), len(unknowns)))
    cause = "The run was stopped early, so these shifts are not an optimum and have no error bars."
    finding = Finding("stopped", DOUBT, cause, Remedy("Run it again"))
    flags = [["stopped"] for _ in range(curves)]
    return Estimate(unknowns, nothing, nothing, loss, "doubtful", [finding], flags, stopped=True)
