"""The choices that define a superposition."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any, get_args

from mcwidgets.checks import is_among
from mcwidgets.choices import Direction, FollowedLaw, Method
from mcwidgets.curves.columns import State
from mcwidgets.engine.instrument import Instrument
from mcwidgets.engine.priors import GaussianPrior
from mcwidgets.engine.transforms import Transform
from mcwidgets.errors import DataError

from .thermal import TemperatureDensity

if TYPE_CHECKING:
    from gpytorch.kernels import Kernel

# The pairwise floor is the paper's. The joint method tests for mismatch, which a wide floor would hide.
DEFAULT_NOISE_FLOOR = {"joint": 0.003, "pairwise": 0.04}
FOLLOWED_LAWS = get_args(FollowedLaw)


def as_tuple(transforms: Any) -> tuple[Transform, ...]:
    """Accept a list of transforms, a single one, or None."""
    if isinstance(transforms, list | tuple):
        return tuple(transforms)
    return () if transforms is None else (transforms,)


@dataclass(frozen=True)
class Options:
    """The arguments of `superpose` that outlast a run; see there."""

    horizontal: bool = True
    vertical: bool | str | TemperatureDensity = "auto"
    transforms: tuple[Transform, ...] = ()
    reference: State | None = None
    method: str = "joint"
    noise_floor: float | None = None
    prior: GaussianPrior | None = None
    monotonic: str | None = None
    kernel: "Kernel | None" = None
    law: str | None = None
    instrument: Instrument | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "transforms", as_tuple(self.transforms))
        if isinstance(self.law, str):
            object.__setattr__(self, "law", self.law.lower())
        floor, is_joint = self.noise_floor, is_among(self.method, ["joint"])
        for name, valid, remedy in (
            ("horizontal", is_among(self.horizontal, (True, False)), "True or False"),
            (
                "vertical",
                isinstance(self.vertical, TemperatureDensity)
                or is_among(self.vertical, ("auto", True, False)),
                '"auto", True, False or mc.TemperatureDensity()',
            ),
            ("method", is_among(self.method, get_args(Method)), '"joint" or "pairwise"'),
            (
                "monotonic",
                is_among(self.monotonic, (None, *get_args(Direction))),
                '"increasing" or "decreasing"',
            ),
            (
                "noise_floor",
                floor is None or (isinstance(floor, Real) and 0 <= floor < math.inf),
                "a fraction from 0 up, such as 0.04 for 4%",
            ),
            (
                "law",
                is_among(self.law, (None, *FOLLOWED_LAWS)),
                f"None, or one of {', '.join(FOLLOWED_LAWS)}",
            ),
            (
                "law",
                self.law is None or (is_among(self.horizontal, [True]) and is_joint),
                'law=None, or else horizontal=True and method="joint", which a law needs',
            ),
            ("instrument", isinstance(self.instrument, Instrument | None), "None or mc.Instrument(...)"),
            (
                "instrument",
                is_among(self.instrument, (None, Instrument())) or is_joint,
                'instrument=None, or else method="joint": the paper\'s method counts noise alone',
            ),
            ("prior", isinstance(self.prior, GaussianPrior | None), "None or mc.GaussianPrior(strength)"),
            (
                "transforms",
                all(isinstance(each, Transform) and hasattr(each, "name") for each in self.transforms),
                "a list such as [mc.Background()]; your own subclass of mc.Transform needs a name",
            ),
        ):
            if not valid:
                raise DataError(f"{name}={getattr(self, name)!r} cannot be used. Give {remedy}.")
        if len({transform.name for transform in self.transforms}) < len(self.transforms):
            raise DataError("Two transforms have the same name. Give each its own `name`.")

    @property
    def floor(self) -> float:
        """The noise floor in force."""
        return DEFAULT_NOISE_FLOOR[self.method] if self.noise_floor is None else float(self.noise_floor)

    @property
    def fits_b(self) -> bool:
        """Whether b is a free parameter of every curve."""
        return not isinstance(self.vertical, str | TemperatureDensity) and bool(self.vertical)

    @property
    def chooses_b(self) -> bool:
        """Whether the data decide if b is fitted."""
        return self.vertical == "auto" and self.method == "joint"

    def shows_b(self, values: Mapping[Any, float]) -> bool:
        """Whether b is worth a column or a label, beside these values."""
        if self.vertical != "auto":
            return bool(self.vertical)
        return any(value for key, value in values.items() if isinstance(key, tuple) and key[0] == "log10_b")
