"""What every card is written from."""

from dataclasses import dataclass, replace

import numpy as np

from mcwidgets.material.fitting.window import deviation, shortened
from mcwidgets.material.series import Maxwell

from .bulk import poisson_ratio


@dataclass(frozen=True)
class Shift:
    """WLF with the `constants` C1 and C2 (K), or Arrhenius with Ea (J/mol). `unit` is "°C" or "K"."""

    name: str
    reference: float
    unit: str
    constants: tuple[float, ...]

    def __str__(self) -> str:
        reference = f"Tref = {self.reference:.10g} {self.unit}"
        if self.name == "wlf":
            c1, c2 = self.constants
            return (
                f"WLF, log10 aT = -C1 (T-Tref)/(C2+T-Tref), with {reference}, C1 = {c1:.8g}, C2 = {c2:.8g} K"
            )
        return f"Arrhenius, ln aT = Ea/R (1/T - 1/Tref), with {reference}, Ea = {self.constants[0]:.8g} J/mol"


@dataclass(frozen=True)
class Material:
    """`shear` is in `unit` and s. `bulk` is instantaneous, and either constant or relaxing as shear does.

    `remarks` go into the card's comment, and may hold any text.
    """

    shear: Maxwell
    bulk: float
    bulk_relaxes: bool
    unit: str
    time_range: tuple[float, float]
    shift: Shift | None
    remarks: tuple[str, ...]

    @property
    def fractions(self) -> np.ndarray:
        """Each term's share of the instantaneous modulus."""
        return self.shear.modulus / self.shear.instantaneous

    @property
    def bulk_fractions(self) -> np.ndarray:
        return self.fractions * self.bulk_relaxes

    def bulk_beside(self, shear: float) -> float:
        """The bulk modulus once that in shear has fallen to this."""
        return self.bulk * shear / self.shear.instantaneous if self.bulk_relaxes else self.bulk

    def young_and_poisson(self, shear: float) -> tuple[float, float]:
        poisson = poisson_ratio(self.bulk_beside(shear), shear)
        return 2 * (1 + poisson) * shear, poisson

    def with_shear(self, shear: Maxwell) -> "Material":
        return replace(self, shear=shear, bulk=self.bulk_beside(shear.instantaneous))

    def noting(self, *remarks: str) -> "Material":
        return replace(self, remarks=(*self.remarks, *remarks))

    def within(self, most_terms: int) -> "Material":
        """Refitted, if it has more terms than a program takes."""
        if (count := len(self.shear.tau)) <= most_terms:
            return self
        short = shortened(self.shear, self.time_range, most_terms, evenly=True)
        return self.with_shear(short).noting(
            f"Refitted from {count} terms to {len(short.tau)} for this program. That adds an error of up to "
            f"{deviation(short, self.shear, self.time_range):.2%} to G(t) in the valid range; a narrower "
            "time_range lessens it."
        )
