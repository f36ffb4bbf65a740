"""The generated materials of the exercises. The seed sets the true shifts as well as the noise."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mcwidgets.datasets.example import Example, TrueWLF, generator, measure, true_shifts

_TEMPERATURES = [110.0, 118.0, 128.0, 140.0, 160.0]

# Decades of a and b that no seed's shifts exceed: a plot can leave this much room and give nothing away.
ROOM = 4.1, 0.7


def entangled(time: np.ndarray) -> np.ndarray:
    """A melt with a plateau, whose bends tell a vertical shift from a horizontal one."""
    return 3e5 * ((time / 0.5) ** -0.7 + 1) * np.exp(-((time / 2e3) ** 0.33))


def polydisperse(time: np.ndarray) -> np.ndarray:
    """A melt that is nowhere flat, so that its shifts are determined even by poor data."""
    return 3e5 * (time**-0.75 + 0.5 * time**-0.3) * np.exp(-((time / 2e4) ** 0.35))


def critical_gel(time: np.ndarray) -> np.ndarray:
    return 1e5 * time**-0.5


@dataclass(frozen=True)
class Material:
    """One that `softens` needs vertical shifts. A `blend` has a second phase, and so no true shifts."""

    relaxation: Callable[[np.ndarray], np.ndarray]
    noise: float
    first_time: float = 0.1
    points: int = 19
    softens: bool = False
    blend: bool = False

    def measured(self, seed: int, exercise: int) -> Example:
        """Each exercise draws its own material, or the first Reveal would give all the answers away."""
        random = generator(seed).spawn(exercise + 1)[-1]
        c1, c2, loss = random.uniform([6.5, 55, 0.008], [8.5, 75, 0.014]).tolist()
        law = TrueWLF(c1, c2, _TEMPERATURES[0])

        def log10_b(temperature: Any) -> np.ndarray:
            return self.softens * loss * (np.asarray(temperature) - law.reference)

        def model(temperature: float, time: np.ndarray) -> np.ndarray:
            modulus = self.relaxation(time / 10 ** law(temperature)) / 10 ** log10_b(temperature)
            return modulus + self.blend * 4e4 * np.exp(-((time / 10 ** (0.3 * law(temperature)) / 20) ** 0.8))

        times = np.geomspace(self.first_time, 100, self.points)
        names: dict[str, Any] = {"state": "T (°C)", "x": "time (s)", "y": "G (Pa)", "x_kind": "time"}
        return Example(
            "Stress relaxation (generated)",
            "The relaxation modulus at five temperatures.",
            measure(model, _TEMPERATURES, times, self.noise, int(random.integers(2**32)), **names),
            options={"vertical": self.softens},
            truth=None
            if self.blend
            else true_shifts(_TEMPERATURES, -law(_TEMPERATURES), log10_b(_TEMPERATURES)),
            parameters={} if self.blend else law.constants_at(law.reference),
            model=model,
        )
