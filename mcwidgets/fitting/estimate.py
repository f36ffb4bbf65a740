"""What a run found, in a form that does not depend on the reference and can be stored."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from mcwidgets.errors import DataError

from .finding import DOUBT, GRAVITIES, NOTE, Finding, Remedy

VERDICTS = ("good", "doubtful", "poor")


@dataclass(frozen=True, eq=False)
class Estimate:
    """`unknowns` are the steps in ln a, the steps in ln b and the shared parameters.

    `ignorance` is the wide covariance of what the data leave open. `flags` has a list for each curve.
    `outliers` are rows of `Curves.to_frame()`. `chose_b` is whether vertical="auto" fitted b.
    `step_flags` has a list for each pair. `unseen` is the part of `covariance` that leaves the curves on
    the master curve, and `levels` are the steps in ln b that the specimens' mean levels account for.
    """

    unknowns: np.ndarray
    covariance: np.ndarray
    ignorance: np.ndarray
    loss: float
    verdict: str
    findings: list[Finding]
    flags: list[list[str]]
    outliers: list[int] = field(default_factory=list)
    cross_validation: dict[str, list] | None = None
    stopped: bool = False
    chose_b: bool = False
    step_flags: list[list[str]] | None = None
    unseen: np.ndarray | None = None
    levels: np.ndarray | None = None

    @classmethod
    def stopped_at(cls, unknowns: np.ndarray, loss: float, curves: int) -> "Estimate":
        nothing = np.zeros((len(unknowns), len(unknowns)))
        cause = "The run was stopped early, so these shifts are not an optimum and have no error bars."
        return cls(
            unknowns=unknowns,
            covariance=nothing,
            ignorance=nothing,
            loss=loss,
            verdict="doubtful",
            findings=[Finding("stopped", DOUBT, cause, Remedy("Run it again"))],
            flags=[["stopped"] for _ in range(curves)],
            stopped=True,
        )

    def to_record(self) -> dict[str, Any]:
        record = asdict(self) | {"loss": self.loss if np.isfinite(self.loss) else None}
        record["findings"] = [finding.to_record() for finding in self.findings]
        return {
            name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in record.items()
        }

    @classmethod
    def from_record(cls, record: dict[str, Any], curves: int, size: int, points: int) -> "Estimate":
        try:
            gravest = GRAVITIES[VERDICTS.index(record["verdict"])]
            cross_validation = record["cross_validation"]
            estimate = cls(
                np.array(record["unknowns"], dtype=float).reshape(size),
                np.array(record["covariance"], dtype=float).reshape(size, size),
                np.array(record["ignorance"], dtype=float).reshape(size, size),
                np.nan if record["loss"] is None else float(record["loss"]),
                record["verdict"],
                [
                    Finding.from_record(each, NOTE if rank else gravest)
                    for rank, each in enumerate(record["findings"])
                ],
                _flags(record["flags"], curves),
                [range(points)[row] for row in record["outliers"]],
                None
                if cross_validation is None
                else {name: list(cross_validation[name]) for name in cross_validation},
                bool(record["stopped"]),
                bool(record.get("chose_b")),
                _flags(record["step_flags"], curves - 1) if record.get("step_flags") else None,
                _optional(record.get("unseen"), size, size),
                _optional(record.get("levels"), curves - 1),
            )
            if not np.isfinite(estimate.unknowns + estimate.covariance + estimate.ignorance).all():
                raise ValueError("a number is missing")
        except (KeyError, IndexError, TypeError, ValueError) as error:
            raise DataError(
                f"The stored fit is damaged or belongs to other curves ({error}). Fit again."
            ) from error
        return estimate


def _flags(lists: list[list[str]], count: int) -> list[list[str]]:
    return [[str(flag) for flag in flags] for flags, _ in zip(lists, range(count), strict=True)]


def _optional(values: Any, *shape: int) -> np.ndarray | None:
    if values is not None and not np.isfinite(np.array(values, dtype=float)).all():
        raise ValueError("a number is missing")
    return None if values is None else np.array(values, dtype=float).reshape(shape)
