"""Small generated curves for the tests."""

import numpy as np

import mcwidgets as mc

X = np.logspace(-1, 2, 20)
LOG_A = np.array([0, 0.7, 1.3, 1.8, 2.2, 2.5])


def bent(x):
    return 1 + (x / 3) ** 0.7


def two_channels(x):
    return np.column_stack([x**1.5 / (1 + x**1.3), x**0.8 / (1 + x**0.9)])


def curves_of(function, count, noise=0.02, seed=0, x=X, **options):
    """`function(x, index)` for states 0, 10, 20, ..., with relative noise."""
    random = np.random.default_rng(seed)
    clean = [np.asarray(function(x, index)) for index in range(count)]
    noisy = [y * np.exp(noise * random.standard_normal(y.shape)) for y in clean]
    return mc.Curves.from_arrays(10.0 * np.arange(count), [x] * count, noisy, **options)


def shifted(shape=bent, log_a=LOG_A, log_b=None, **options):
    log_b = np.zeros(len(log_a)) if log_b is None else log_b
    return curves_of(lambda x, k: shape(x * 10 ** log_a[k]) / 10 ** log_b[k], len(log_a), **options)


def edited(curves, change, **options):
    """The curves after `change` has worked on their one-channel frame."""
    return mc.Curves.from_frame(change(curves.to_frame()), "state", "x", "y", **options)


def undetermined(fit):
    return ["undetermined" in flags for flags in fit.shifts["flags"]]


def said(fit):
    return " ".join(fit.findings)
