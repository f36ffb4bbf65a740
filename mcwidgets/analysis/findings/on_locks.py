"""Whether the data agree with the user's locks."""

from collections.abc import Iterator

import numpy as np

from mcwidgets.fitting.estimate import VERDICTS
from mcwidgets.fitting.finding import DOUBT, FAULT, Finding, Remedy
from mcwidgets.fitting.parameters import Key

from .evidence import Evidence, Flagged
from .on_curves import mismatch_gravity

_SIGMAS = 4  # so that a lock at the true value is all but never blamed, among many locks
_LEAST_DECADES = 0.01  # a shift that is nearer than this to its optimum looks right on any plot


def contradicted_locks(evidence: Evidence) -> Iterator[Flagged]:
    """The locks are set against a fit without any. The thermostat is no excuse, as the curves must meet."""
    options, parameters, locks = evidence.prepared.options, evidence.parameters, dict(evidence.locks)
    if not locks:
        return
    judge: dict[str, object] = {"locked": {}}
    if options.method != "joint":  # its own error bars are too small
        vertical = False if options.vertical == "auto" else options.vertical
        judge |= {"method": "joint", "noise_floor": options.floor, "vertical": vertical}
    if (free := evidence.trial(Remedy("", judge))) is None:
        return
    rows = parameters.rows(locks)
    optima = dict(zip(locks, rows @ free.unknowns, strict=True))
    misses = np.array([locks[key] - optima[key] for key in locks])
    least = np.array([0.0 if isinstance(key, str) else _LEAST_DECADES / _SIGMAS for key in locks])
    errors = rows @ (free.visible_covariance + free.ignorance) @ rows.T + np.diag(least**2 + 1e-24)
    blamed: list[Key] = [list(locks)[index] for index in _outlying(misses, errors)]
    if not blamed:
        return
    told = "; ".join(
        f"{_name(key, evidence)} is locked at {locks[key]:.4g}, not {optima[key]:.4g}" for key in blamed[:3]
    )
    told += f"; and {len(blamed) - 3} more" * (len(blamed) > 3)
    subject, it = ("a lock", "it") if len(blamed) == 1 else (f"{len(blamed)} locks", "them")
    kept = {key: value for key, value in locks.items() if key not in blamed}
    is_fault = mismatch_gravity(evidence) == FAULT or free.verdict == VERDICTS[-1]
    finding = Finding(
        "lock",
        FAULT if is_fault else DOUBT,
        f"The data contradict {subject}: {told}.",
        Remedy(f"Unlock {it}", {"locked": kept}, unlock=tuple(blamed)),
    )
    states = evidence.prepared.curves.states
    yield Flagged(finding, [states.index(key[1]) for key in blamed if not isinstance(key, str)])


def _outlying(misses: np.ndarray, errors: np.ndarray) -> list[int]:
    """The miss that the others explain least, and so on, until the rest agree."""
    kept, blamed = list(range(len(misses))), []
    while kept:
        precision = np.linalg.inv(errors[np.ix_(kept, kept)])
        sigmas = np.abs(precision @ misses[kept]) / np.sqrt(np.abs(np.diag(precision)))
        if sigmas.max() < _SIGMAS:
            break
        blamed.append(kept.pop(int(sigmas.argmax())))
    return sorted(blamed)


def _name(key: Key, evidence: Evidence) -> str:
    if isinstance(key, str):
        return key
    return f"{key[0].replace('_', ' ')} at {evidence.prepared.curves.label(key[1])}"
