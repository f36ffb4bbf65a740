"""What a run found, in a form that does not depend on the reference and can be stored."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mcwidgets.errors import DataError

from .finding import DOUBT, GRAVITIES, NOTE, Finding, Remedy

VERDICTS = ("good", "doubtful", "poor")
OPEN = 0.05  # decades of ignorance that make a shift undetermined; an open step gives 1 or more


@dataclass(frozen=True, eq=False)
class Estimate:
    """`unknowns` are the steps in ln a, the steps in ln b and the shared parameters.

    `ignorance` is the wide covariance of what the data leave open. `flags` has a list for each curve.
    `outliers` are rows of `Curves.to_frame()`. `chose_b` is whether vertical="auto" fitted b.
    `step_flags` has a list for each pair. `unseen` is the part of `covariance` that leaves the curves on
    the master curve, and `visible` the rest. `levels` are the steps in ln b that the specimens' mean levels
    account for. `budget` has each source's covariance of the steps in ln a, and `instrument` the value and
    the source of each of its errors. Work from earlier releases has neither. `placement` is `visible` with
    the levels that a held b has left in the curves, if there may be any.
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
    visible: np.ndarray | None = None
    placement: np.ndarray | None = None
    levels: np.ndarray | None = None
    budget: dict[str, np.ndarray] | None = None
    instrument: dict[str, tuple[float, str]] | None = None

    @property
    def visible_covariance(self) -> np.ndarray:
        return self.covariance if self.visible is None else self.visible

    @property
    def open_steps(self) -> np.ndarray:
        """The pairs whose step a is undetermined."""
        return np.diag(self.ignorance)[: len(self.flags) - 1] > (OPEN * np.log(10)) ** 2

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
        record = vars(self) | {"loss": self.loss if np.isfinite(self.loss) else None}
        record["findings"] = [finding.to_record() for finding in self.findings]
        record["budget"] = self.budget and {name: part.tolist() for name, part in self.budget.items()}
        return {
            name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in record.items()
        }

    @classmethod
    def from_record(cls, record: dict[str, Any], curves: int, size: int, points: int) -> "Estimate":
        try:
            gravest = GRAVITIES[VERDICTS.index(record["verdict"])]
            cross_validation = record["cross_validation"]
            budget, instrument = record.get("budget"), record.get("instrument")
            covariance = _numbers(record["covariance"], size, size)
            unseen, visible = (_optional(record.get(name), size, size) for name in ("unseen", "visible"))
            if unseen is not None and visible is None:  # format 2 holds only the one part
                visible = covariance - unseen
            return cls(
                unknowns=_numbers(record["unknowns"], size),
                covariance=covariance,
                ignorance=_numbers(record["ignorance"], size, size),
                loss=np.nan if record["loss"] is None else float(record["loss"]),
                verdict=record["verdict"],
                findings=[
                    Finding.from_record(each, NOTE if rank else gravest)
                    for rank, each in enumerate(record["findings"])
                ],
                flags=_flags(record["flags"], curves),
                outliers=[range(points)[row] for row in record["outliers"]],
                cross_validation=cross_validation
                and {name: list(own) for name, own in cross_validation.items()},
                stopped=bool(record["stopped"]),
                chose_b=bool(record.get("chose_b")),
                step_flags=_flags(record["step_flags"], curves - 1) if record.get("step_flags") else None,
                unseen=unseen,
                visible=visible,
                placement=_optional(record.get("placement"), size, size),
                levels=_optional(record.get("levels"), curves - 1),
                budget=budget
                and {name: _numbers(own, curves - 1, curves - 1) for name, own in budget.items()},
                instrument=instrument
                and {name: (float(own[0]), str(own[1])) for name, own in instrument.items()},
            )
        except (AttributeError, KeyError, IndexError, TypeError, ValueError) as error:
            raise DataError(
                f"The stored fit is damaged or belongs to other curves ({error}). Fit again."
            ) from error


def _flags(lists: list[list[str]], count: int) -> list[list[str]]:
    return [[str(flag) for flag in flags] for flags, _ in zip(lists, range(count), strict=True)]


def _numbers(values: Any, *shape: int) -> np.ndarray:
    numbers = np.array(values, dtype=float).reshape(shape)
    if not np.isfinite(numbers).all():
        raise ValueError("a number is missing")
    return numbers


def _optional(values: Any, *shape: int) -> np.ndarray | None:
    return None if values is None else _numbers(values, *shape)
