"""Materials with closed forms, written without the package's own series."""

import numpy as np

import mcwidgets as mc

TAU, MODULUS = np.array([1e-3, 3e-2, 1.0]), np.array([1e5, 2e4, 3e3])
OMEGA = np.geomspace(0.01, 1e4, 61)
DYNAMIC = ("G′ (Pa)", "G″ (Pa)")


def relaxation(t, tau=TAU, modulus=MODULUS, equilibrium=0.0):
    return equilibrium + sum(g * np.exp(-np.asarray(t) / time) for time, g in zip(tau, modulus, strict=True))


def dynamic(omega=OMEGA, tau=TAU, modulus=MODULUS, equilibrium=0.0):
    return equilibrium + sum(g / (1 - 1j / (omega * time)) for time, g in zip(tau, modulus, strict=True))


def curve(x, *ys, x_name="ω (rad/s)", names=DYNAMIC, noise=0.0, state="T (°C)", **options):
    y = np.column_stack(ys)
    y = y * np.exp(noise * np.random.default_rng(0).standard_normal(y.shape))
    return mc.Curves.from_arrays([25], [x], [y], state=state, x=x_name, y=list(names), **options)


def sweep(equilibrium=0.0, **options):
    modulus = dynamic(equilibrium=equilibrium)
    return curve(OMEGA, modulus.real, modulus.imag, **options)


def broad(**options):
    """A glass over 24 decades, which takes more terms than LS-DYNA does."""
    omega, tau = np.geomspace(1e-4, 1e20, 200), np.geomspace(1e-21, 10, 90)
    modulus = dynamic(omega, tau, 20 * tau**-0.03, 10.0)
    return curve(omega, modulus.real, modulus.imag, noise=0.003, **options)


def kinds(spectrum):
    return {finding.kind for finding in spectrum.findings if finding.gravity != "note"}
