"""One fit, stage by stage, from curves and options to an estimate with its verdict."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace

import numpy as np

from mcwidgets.analysis.findings.evidence import Evidence
from mcwidgets.analysis.findings.on_curves import VISIBLE_MISMATCH, mismatch_gravity
from mcwidgets.analysis.findings.on_shifts import step_flags
from mcwidgets.analysis.findings.verdict import diagnose
from mcwidgets.analysis.laws.constraint import Constraint
from mcwidgets.engine.aligning import PARTED_START, Alignment, Task, align
from mcwidgets.engine.audit.audit import audit, ignorance
from mcwidgets.engine.budget.sensitivity import Sizes
from mcwidgets.engine.budget.sources import SHIFT_LIKE, SOURCES, Budget
from mcwidgets.engine.following import LawTest, follow
from mcwidgets.engine.joint.master import Master
from mcwidgets.engine.outcome import Outcome, add_up_errors, impose_locks
from mcwidgets.engine.pairwise.method import Pairwise
from mcwidgets.engine.progress import Report, part, silent
from mcwidgets.engine.vertical import freeing_b, with_specimen_levels, with_vertical_shifts
from mcwidgets.errors import DataError
from mcwidgets.fitting.estimate import Estimate
from mcwidgets.fitting.finding import NOTE, Remedy
from mcwidgets.fitting.options import DEFAULT_NOISE_FLOOR, Options
from mcwidgets.fitting.parameters import Key

from .prior import prior_penalty
from .setup import Setup


@dataclass(frozen=True)
class Stages:
    """What the stages found. `vertical` is "chosen" if "auto" fitted b, or "needed" if b should be free."""

    alignment: Alignment
    outcome: Outcome
    vertical: str
    law_test: LawTest | None = None


def joint_fit(task: Task, options: Options, law: Constraint | None, report: Report, tries_b: bool) -> Stages:
    """The joint method."""
    start = task.search.solve(part(report, 0, 0.25))  # the paper's pairwise search
    fit = align(task, start, part(report, 0.25, 0.6))  # all curves under one master GP
    if not options.fits_b:
        fit = with_specimen_levels(fit, task.search.penalty)
    fit, vertical = _choose_vertical(task, fit, options, part(report, 0.6, 0.9)) if tries_b else (fit, "")
    if vertical == "chosen" or fit.levelled:
        task = replace(task, limits=freeing_b(task.limits, task.problem.layout.b))
    fit = impose_locks(task, fit, part(report, 0.9, 0.95))
    outcome, law_test = add_up_errors(task, fit), None
    if law is not None:
        outcome, law_test = follow(outcome, task, law, part(report, 0.95, 1))
    return Stages(alignment=fit, outcome=outcome, vertical=vertical, law_test=law_test)


def pairwise_fit(task: Task, options: Options, report: Report) -> Stages:
    """The paper's method. The joint method's master curve only judges its result."""
    problem = task.problem
    solution = Pairwise(problem, task.limits, task.penalty, task.initial).solve(report)
    # The paper's wide floor must not hide what the data do determine.
    floor = min(options.floor, DEFAULT_NOISE_FLOOR["joint"])
    master = Master.begin(problem, problem.parted(solution.unknowns, task.limits, PARTED_START), floor=floor)
    checked = audit(master.settled(), solution.limits, task.penalty, optimum=False)
    fit = Alignment(
        audit=checked,
        every=checked,
        overruled=np.zeros(len(problem.traces), dtype=bool),
        limits=solution.limits.without_sums(),
        touching=solution.limits,
        rival=solution.rival,
        gaps=checked.bridged,
    )
    outcome = Outcome(
        unknowns=solution.unknowns,
        budget=Budget(dict.fromkeys(SOURCES, 0 * solution.covariance) | {"noise": solution.covariance}),
        loss=solution.loss,
        limits=solution.limits,
        audit=checked,
        rival=solution.rival,
        sizes=None,
    )
    needs_b = _may_need_b(fit, options) and with_vertical_shifts(fit, task.search) is not None
    return Stages(alignment=fit, outcome=outcome, vertical="needed" if needs_b else "")


def estimate(
    setup: Setup,
    locks: Mapping[Key, float],
    initial: np.ndarray | None = None,
    report: Report = silent,
    advise: bool = False,
    tries_b: bool = True,
) -> Estimate:
    """`initial` has the unknowns to walk downhill from, and NaN where the search is global.

    Only with `advise` are further fits made, to try the remedies and the locks. Without `tries_b`, vertical
    shifts are not looked for.
    """
    options, problem, limits = setup.options, setup.problem, setup.limits(locks)
    initial = np.full(problem.layout.size, np.nan) if initial is None else initial
    law = None if options.law is None else Constraint.of(options.law, setup.curves)
    before = limits.nearest(np.where(np.isnan(initial), setup.resting, initial))
    penalty, cross_validation = prior_penalty(problem, options, limits, before, part(report, 0, 0.9))
    task = Task(problem=problem, limits=limits, penalty=penalty, initial=initial)
    fitting = part(report, 0.9 if cross_validation else 0, 0.95)
    stages = (
        joint_fit(task, options, law, fitting, tries_b)
        if options.method == "joint"
        else pairwise_fit(task, options, fitting)
    )
    tried: dict[str, Estimate | None] = {}

    def standing_still(*_: object) -> None:
        report("trying remedies", 0.97, stages.outcome.unknowns, np.nan)

    def trial(remedy: Remedy) -> Estimate | None:
        if advise and remedy.code not in tried:
            # Where b has just failed to cure a grave mismatch, looking for it again would double the wait.
            in_vain = not (stages.vertical or locks) and mismatch_gravity(evidence) != NOTE
            tried[remedy.code] = _tried(setup, locks, remedy, standing_still, tries_b=not in_vain)
        return tried.get(remedy.code)

    evidence = Evidence(
        prepared=setup.prepared,
        outcome=stages.outcome,
        alignment=stages.alignment,
        parameters=setup.parameters,
        locks=locks,
        limits=limits,
        chose_b=stages.vertical == "chosen",
        needs_vertical=stages.vertical == "needed",
        law_test=stages.law_test,
        trial=trial,
    )
    return replace(_recorded(evidence), cross_validation=cross_validation)


def _tried(
    setup: Setup, locks: Mapping[Key, float], remedy: Remedy, report: Report, tries_b: bool
) -> Estimate | None:
    changes = dict(remedy.options)
    locks = changes.pop("locked", locks)
    if setup.options.prior is not None and setup.options.prior.strength == "cv":
        changes["prior"] = None  # a second cross-validation would double the wait
    try:
        setup, locks = setup.changed(remedy.curves(setup.curves), locks, **changes)
        return estimate(setup, locks, report=report, tries_b=tries_b)
    except DataError:
        return None


def _choose_vertical(task: Task, fit: Alignment, options: Options, report: Report) -> tuple[Alignment, str]:
    resting = fit.audit.master.unknowns

    def trying(_: str, fraction: float, *__: object) -> None:
        # The picture stands still, as the trial may come to nothing.
        report("trying vertical shifts", fraction, resting, np.nan)

    is_tried = options.chooses_b or _may_need_b(fit, options)
    if not is_tried or (better := with_vertical_shifts(fit, task.search, trying)) is None:
        return fit, ""
    return (better, "chosen") if options.chooses_b else (fit, "needed")


def _may_need_b(plain: Alignment, options: Options) -> bool:
    mismatched = plain.every.mismatch.size.max() > VISIBLE_MISMATCH
    return not options.fits_b and bool(mismatched or plain.levelled or plain.every.apart.any())


def _recorded(evidence: Evidence) -> Estimate:
    outcome, layout = evidence.outcome, evidence.problem.layout
    unknowns, limits, levels = outcome.unknowns.copy(), outcome.limits, None
    if evidence.alignment.levelled:  # the specimens' levels are theirs, and no shift of the state
        fixed_b = evidence.limits.lower[layout.b]
        levels, unknowns[layout.b] = unknowns[layout.b] - fixed_b, fixed_b
        limits = limits.holding(layout.b, unknowns)
    verdict, findings, flags = diagnose(evidence)
    shift_like = outcome.budget.sum_of(*SHIFT_LIKE)
    return Estimate(
        unknowns=unknowns,
        covariance=outcome.covariance,
        ignorance=ignorance(outcome.audit, limits),
        loss=outcome.loss,
        verdict=verdict,
        findings=findings,
        flags=flags,
        outliers=evidence.outliers,
        chose_b=evidence.chose_b,
        step_flags=step_flags(evidence),
        unseen=shift_like if shift_like.any() else None,
        visible=outcome.budget.without(*SHIFT_LIKE) if shift_like.any() else None,
        placement=outcome.placement,
        levels=levels,
        budget={name: each[layout.a, layout.a] for name, each in outcome.budget.parts.items() if each.any()},
        instrument=_instrument(evidence),
    )


def _instrument(evidence: Evidence) -> dict[str, tuple[float, str]]:
    """Each error's size, and whether that was "given", "learned" from the curves, or "assumed"."""
    problem, sizes = evidence.problem, evidence.outcome.sizes or Sizes(state=0, gain=0, drift=0)
    values = asdict(sizes)
    if evidence.chose_b and problem.kelvin is not None and problem.instrument.drift is None:
        ln_b = problem.layout.shifts(evidence.outcome.unknowns)[1]
        values["drift"] = abs(np.polyfit(problem.positions, ln_b, 1)[0])
    stated = asdict(problem.instrument)
    return {
        name: (float(value), "learned" if value else "assumed")
        if stated[name] is None
        else (stated[name], "given")
        for name, value in values.items()
    }
