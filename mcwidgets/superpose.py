"""Curves in, a Fit out."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from .curves import Curves
from .curves.columns import State
from .engine.instrument import Instrument
from .engine.priors import GaussianPrior
from .engine.transforms import Transform
from .errors import assumed
from .fitting.options import Options, as_tuple
from .fitting.thermal import TemperatureDensity

if TYPE_CHECKING:
    from gpytorch.kernels import Kernel

    from .fit import Fit
    from .running.reporting import Progress


def superpose(
    curves: Curves,
    *,
    horizontal: bool = True,
    vertical: bool | str | TemperatureDensity = "auto",
    transforms: Sequence[Transform] = (),
    reference: State | None = None,
    method: str = "joint",
    noise_floor: float | None = None,
    prior: GaussianPrior | None = None,
    monotonic: str | None = None,
    initial: Mapping[Any, float] | None = None,
    locked: Mapping[Any, float] | None = None,
    kernel: "Kernel | None" = None,
    progress: "Progress" = None,
    law: str | None = None,
    instrument: Instrument | None = None,
) -> "Fit":
    """Find the shifts that put `curves` on one master curve: (x, y) lands at (a·x, b·(y − c·h(x))).

    horizontal, vertical: whether a and b are fitted. With "auto", b is 1 unless the data clearly ask for
        more. `TemperatureDensity()` fixes b instead.
    transforms: such as `Background()` or `PowerLawAging()`, each with a parameter that all curves share.
    reference: the state where a = b = 1, which may lie between measured states. By default it is the
        first; if that is cut off from most others, the first of the largest linked group.
    method: "joint" fits all curves to one master GP; "pairwise" is the paper's method.
    noise_floor: the least noise in ln y, or as a share of a curve's range on a linear axis.
        The default is 0.003 for "joint" and 0.04 for "pairwise".
    prior: `GaussianPrior(strength)` keeps ambiguous steps small. The default is uniform over all overlaps.
    monotonic: "increasing" or "decreasing", for how a must run with the state.
    initial, locked: dicts from key to value. A key is ("log10_a", state), ("log10_b", state) or a
        transform's name. From `initial` the search walks downhill; elsewhere it is global.
    kernel: a GPyTorch kernel for the curves' GPs, in place of the paper's.
    law: "arrhenius", "wlf", "quadratic", "kaelble" or "two-arrhenius", for the horizontal shifts to follow.
    instrument: `Instrument(state=0.5, gain=0.02)` states its errors. By default they are learned.
    progress: called with each iterate (stage, fraction, values, loss); returning False stops the run.
        By default a bar appears after two seconds; True shows it at once, and False never.
    """
    from .running.study import Study  # here, so that reading a file does not wait for torch to load

    options = Options(
        horizontal=horizontal,
        vertical=vertical,
        transforms=as_tuple(transforms),
        reference=reference,
        method=method,
        noise_floor=noise_floor,
        prior=prior,
        monotonic=monotonic,
        kernel=kernel,
        law=law,
        instrument=instrument,
    )
    fit = Study(curves, options).solve(initial, locked, progress)
    assumed(*(finding for finding in fit.findings if finding.kind == "assumed"))
    return fit.from_best_reference() if reference is None and not initial and not locked else fit
