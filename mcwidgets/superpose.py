"""Curves in, a Fit out."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from .choices import Auto, Direction, FollowedLaw, Method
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
    vertical: bool | Auto | TemperatureDensity = "auto",
    transforms: Sequence[Transform] = (),
    reference: State | None = None,
    method: Method = "joint",
    noise_floor: float | None = None,
    prior: GaussianPrior | None = None,
    monotonic: Direction | None = None,
    initial: Mapping[Any, float] | None = None,
    locked: Mapping[Any, float] | None = None,
    kernel: "Kernel | None" = None,
    progress: "Progress" = None,
    law: FollowedLaw | None = None,
    instrument: Instrument | None = None,
) -> "Fit":
    """Find the shifts that put curves on one master curve.

    A point (x, y) lands at (a·x, b·(y − c·h(x))), and a = b = 1 at the reference state. The term c·h(x) is
    there only with a `Background`. The field's aT is a for a frequency or a rate, and 1/a for a time.

    Parameters
    ----------
    curves
        At least two curves, each with three usable points at distinct x.
    horizontal
        Whether a is fitted.
    vertical
        With "auto", b is exactly 1 unless the curves clearly ask for more, and a note then says so. False
        keeps it at 1, True frees it, and a `TemperatureDensity` fixes it. With the pairwise method, "auto"
        means False. A lock on b settles "auto": as False if it is at 0, and otherwise as True.
    transforms
        Changes of x or y before the shifts, such as `Background()` or `PowerLawAging()`. Each has one
        parameter that all curves share, and several can be combined.
    reference
        The state where a = b = 1. By default it is the first. If that is cut off from the largest linked
        group of curves, and there is no lock or initial value, it is the first state of that group. Between
        measured states the shifts are interpolated, and the error of that joins every σ.
    method
        "joint" fits all curves to one master Gaussian process (GP). "pairwise" is the method of Lennon,
        McKinley and Swan, whose error bars count noise alone: use it to reproduce their paper.
    noise_floor
        The least noise, in ln y, or as a share of a curve's range on a linear axis. The default is 0.003 for
        "joint" and 0.04 for "pairwise".
    prior
        A `GaussianPrior` keeps ambiguous steps small. By default, all shifts that leave an overlap, or a gap
        that can be bridged, are equally likely.
    monotonic
        "increasing" or "decreasing", for how a must run with the state.
    initial
        Starting values, in a dict like `locked`. From them the search walks downhill; without them it is
        global.
    locked
        Values to hold, relative to the reference. A key is `("log10_a", state)`, `("log10_b", state)` or a
        transform's name. Free curves between two locks share any discrepancy.
    kernel
        Any GPyTorch kernel without a batch shape, for the curves' own GPs. It sees centred ln x and ln y; a
        linear x is scaled to ±1, and a linear y by its range. It gets an amplitude if it has none, and its
        priors count. The joint method uses it for its start only.
    progress
        By default a bar appears after two seconds; True shows it at once, and False never. A function is
        called with each iterate, which has `stage`, `fraction`, `values` and `loss`, or with those four as
        arguments. If it returns False, the run stops.
    law
        "arrhenius", "wlf", "quadratic", "kaelble" or "two-arrhenius": the horizontal shifts follow it, and
        only its constants move. This is for curves that are too flat or noisy to be placed one by one. The
        error bars then hold if the law does; if the data reject it (p < 0.01), the verdict is doubtful. It
        needs the joint method. `Fit.shift_law` has the equations.
    instrument
        An `Instrument` states its errors, which are otherwise learned. It needs the joint method.

    Returns
    -------
    Fit
        The shifts with their error bars. Read its `verdict` first.

    Examples
    --------
    >>> curves = mc.datasets.melt().curves
    >>> fit = mc.superpose(curves, reference=140)
    >>> fit.verdict
    'good'
    >>> round(fit.values["log10_a", 170], 1)
    -1.9

    Hold a shift that you know:

    >>> mc.superpose(curves, reference=140, locked={("log10_a", 170): -1.9}).locked
    {('log10_a', 170.0): -1.9}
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
