"""The tooltips of terms of art, for someone who meets them for the first time."""

TERMS = {
    "GP": "A Gaussian process is a smooth curve through the points, with a 95% band. It assumes no formula",
    "reference": "The curve that stays put. All others are shifted onto it",
    "verdict": "Whether the curves superpose: good, doubtful or poor. Stale means changed since the last fit",
    "residual": "How far each point lies above or below the smooth master curve",
    "σ": "One standard deviation: the truth lies within 1σ two times in three, and within 2σ 19 times in 20",
    "cost": "What the optimizer makes small: the negative log of the posterior, drawn with its lowest at 1",
    "law": "An equation, such as WLF or Arrhenius, fitted through the shifts",
    "prior": "What is believed about the shifts before the curves are seen",
    "strength": "How hard the prior pulls each step between neighbours toward zero",
    "option horizontal": "Whether curves slide along x, by a factor a",
    "option vertical": "Whether curves slide along y, by a factor b. T·ρ is temperature times density",
    "option method": "Joint fits all curves to one smooth curve. Pairwise matches each to its neighbour",
    "option law": "Make the shifts follow an equation, rather than fit one through them afterwards",
    "option monotonic": "Allow the shifts to run in one direction only",
    "background": "Take off a part that grows in proportion to x, such as the stress of a solvent",
    "mu": "Replace time by the effective time of a material that slows as its age to the power μ",
    "shift from": "What gives the shift where nothing was measured: a law through the shifts, or their trend",
    "lifetime": "The time until the mean curve first reaches the threshold, with its 95% interval",
    "χ²/dof": "The scatter about a law, over what the error bars lead one to expect. It should be near 1",
    "extrapolation": "A prediction beyond what was measured. It holds only if the material goes on alike",
    "threshold": "The value at which the part counts as failed",
    "spectrum": (
        "The relaxation spectrum, or Prony series, writes the modulus as a sum of terms that decay "
        "exponentially. The misfit is the model's typical (root mean square) distance from the points. The "
        "equilibrium modulus is what is left of a solid's after a long time"
    ),
    "card": "A card is the material's input for a finite-element program",
    "card law": "The formula by which the program shifts the times to other temperatures",
    "formula": "An equation with a few constants, fitted to the master curve and drawn over it",
    "bulk": "The stiffness against a change of volume. In polymers it is nearly constant, at a few GPa",
    "poisson": "How much a sample first narrows when stretched: 0.35 for a glass, and 0.495 for a rubber",
}
_FLAGS = {
    "reference": TERMS["reference"],
    "excluded": "This curve is left out of the fit",
    "shared": "One value for all curves",
    "locked": "The fit has kept this value",
    "bridged": "This curve does not overlap its neighbour, so the smooth curve carries the shift across",
    "out of order": "This shift runs against the trend of the others",
}


def explained(flag: str) -> str:
    """A row's flag with its meaning."""
    return f"{flag}: {_FLAGS.get(flag, 'See the Findings tab')}"
