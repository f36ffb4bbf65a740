"""The four measured sets in Lennon, McKinley and Swan, arXiv:2204.09521, read from the authors' files."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from mcwidgets.curves import Curves
from mcwidgets.engine.transforms import Background, PowerLawAging

from .download import locate
from .example import Example

# Temperature in °C and aT relative to 100 °C: Plazek (1965), as listed in the paper's Table 1.
_PLAZEK_AT = {
    97.0: 1.35e1,
    100.6: 6.03e-1,
    101.8: 2.60e-1,
    104.5: 4.12e-2,
    106.7: 1.10e-2,
    109.5: 2.63e-3,
    114.5: 3.24e-4,
    125.0: 1.35e-5,
    133.8: 2.14e-6,
    144.9: 3.89e-7,
}


def plazek_shifts() -> pd.DataFrame:
    """Give the shift factors that Plazek found by hand for his polystyrene. It needs no download.

    Returns
    -------
    pandas.DataFrame
        The columns are `state`, in °C, and `log10_aT`, relative to 100 °C.

    References
    ----------
    Plazek, J. Phys. Chem. 69, 3480 (1965), as listed in Table 1 of K. R. Lennon, G. H. McKinley and J. W.
    Swan, arXiv:2204.09521.

    Examples
    --------
    >>> mc.datasets.plazek_shifts().head(2).round(2)
       state  log10_aT
    0   97.0      1.13
    1  100.6     -0.22
    """
    return pd.DataFrame({"state": list(_PLAZEK_AT), "log10_aT": np.log10(list(_PLAZEK_AT.values()))})


def polystyrene() -> Example:
    """Load Plazek's recoverable creep compliance of polystyrene at ten temperatures.

    Returns
    -------
    Example
        The measurements in `tts_plazek.csv`, which is found or downloaded as `load` describes.

    References
    ----------
    Measured by Plazek, J. Phys. Chem. 69, 3480 (1965). Used in K. R. Lennon, G. H. McKinley and J. W. Swan,
    arXiv:2204.09521.

    Examples
    --------
    >>> example = mc.datasets.polystyrene()  # doctest: +SKIP
    """
    hot_to_cold = sorted(_PLAZEK_AT, reverse=True)  # the file itself names no temperature
    names: dict[str, Any] = {"state": "T (°C)", "x": "time (s)", "y": "J (cm²/dyn)"}
    return Example(
        "Polystyrene creep",
        "Recoverable creep compliance of polystyrene at ten temperatures. "
        "Measured by Plazek, J. Phys. Chem. 69, 3480 (1965).",
        _column_pairs("tts_plazek.csv", hot_to_cold, first_row=2, x_kind="time", **names),
    )


def emulsion() -> Example:
    """Load the flow curves of a castor oil emulsion at seven volume fractions.

    Its options ask for both shifts and a background viscosity.

    Returns
    -------
    Example
        The measurements in `emulsions_v2.csv`, which is found or downloaded as `load` describes.

    References
    ----------
    Measured by Dekker et al., J. Non-Newtonian Fluid Mech. 261, 33 (2018). Used in K. R. Lennon, G. H.
    McKinley and J. W. Swan, arXiv:2204.09521.

    Examples
    --------
    >>> example = mc.datasets.emulsion()  # doctest: +SKIP
    """
    fractions = [0.68, 0.70, 0.72, 0.74, 0.76, 0.78, 0.80]
    names: dict[str, Any] = {"state": "volume fraction", "x": "shear rate (1/s)", "y": "stress (Pa)"}
    return Example(
        "Castor oil emulsion",
        "Steady flow curves of castor oil in water at seven volume fractions. "
        "Measured by Dekker et al., J. Non-Newtonian Fluid Mech. 261, 33 (2018).",
        _column_pairs("emulsions_v2.csv", fractions, first_row=2, x_kind="rate", **names),
        options={"vertical": True, "transforms": [Background(bounds=(0, 0.1))]},
    )


def laponite() -> Example:
    """Load the stress relaxation of an aging Laponite clay suspension after five waiting times.

    The first four points of each curve are the start-up of the strain, and are left out, as in the paper. Its
    options ask for b and an aging exponent.

    Returns
    -------
    Example
        The measurements in `joshi_modulus_25.csv`, which is found or downloaded as `load` describes.

    References
    ----------
    Measured by Gupta, Baldewa and Joshi, Soft Matter 8, 4171 (2012). Used in K. R. Lennon, G. H. McKinley and
    J. W. Swan, arXiv:2204.09521.

    Examples
    --------
    >>> example = mc.datasets.laponite()  # doctest: +SKIP
    """
    names: dict[str, Any] = {"state": "wait time (s)", "x": "time (s)", "y": "G (Pa)"}
    note = "Left out the first four points of each curve (start-up of the strain), as the paper does."
    waits = [600, 1200, 1800, 2400, 3600]
    return Example(
        "Aging Laponite",
        "Stress relaxation of a Laponite suspension after five waiting times. "
        "Measured by Gupta, Baldewa and Joshi, Soft Matter 8, 4171 (2012).",
        _column_pairs("joshi_modulus_25.csv", waits, first_row=2 + 4, x_kind="time", notes=[note], **names),
        options={"horizontal": False, "vertical": True, "transforms": [PowerLawAging()]},
    )


def hydrogel() -> Example:
    """Load the displacement of tracers in a gelling peptide solution at 22 cure times.

    The curves pass through a gel point, so give them to `find_transition`.

    Returns
    -------
    Example
        The measurements in `MSD_MAX1.csv`, which is found or downloaded as `load` describes.

    References
    ----------
    Measured by Larsen and Furst, Phys. Rev. Lett. 100, 146001 (2008). Used in K. R. Lennon, G. H. McKinley
    and J. W. Swan, arXiv:2204.09521.

    Examples
    --------
    >>> example = mc.datasets.hydrogel()  # doctest: +SKIP
    """
    names: dict[str, Any] = {"state": "cure time (min)", "x": "lag time (s)", "y": "MSD"}
    return Example(
        "Peptide hydrogel",
        "Mean squared displacement of tracers in a gelling peptide solution at 22 cure times. "
        "Measured by Larsen and Furst, Phys. Rev. Lett. 100, 146001 (2008).",
        _column_pairs("MSD_MAX1.csv", range(10, 116, 5), first_row=1, x_kind="time", **names),
        options={"vertical": True},
    )


def _column_pairs(filename: str, states: Sequence[float], first_row: int, **naming: Any) -> Curves:
    """The files hold an x and a y column for each state, side by side."""
    table = pd.read_csv(locate(filename), header=None).iloc[first_row:]
    pairs = [table.iloc[:, 2 * i : 2 * i + 2].dropna().astype(float).to_numpy() for i in range(len(states))]
    return Curves.from_arrays(
        states, [pair[:, 0] for pair in pairs], [pair[:, 1] for pair in pairs], **naming
    )
