"""Each benchmark case, done by us and by `mastercurves`. Both return the same few numbers, to compare."""

import numpy as np

import mcwidgets as mc

GRID = np.linspace(0, 0.1, 100)
GRID_SAMPLE = slice(41, 50, 2)
CV_RUNS, CV_SAMPLE = 21 * 20 * 31, 21  # pairs × folds × strengths; the sample is one run for each pair


def _logs(curves, states, background=0.0):
    tables = [curves.to_frame().query(f"state == {state} and used") for state in states]
    xs = [np.log(table["x"].to_numpy()) for table in tables]
    return xs, [np.log((table["y"] - background * table["x"]).to_numpy()) for table in tables], list(states)


def _peer(data, horizontal=None, vertical=False, **options):
    from mastercurves import MasterCurve
    from mastercurves.transforms import Multiply

    master = MasterCurve()
    master.add_data(*data)
    master.add_htransform(horizontal or Multiply())
    if vertical:
        master.add_vtransform(Multiply())
    return master, np.array(master.superpose(**options))


def polystyrene(curves, method="pairwise"):
    return mc.superpose(curves, method=method, progress=False).shifts["log10_a"].to_numpy()


def polystyrene_peer(curves):
    log_a = np.log10(_peer(_logs(curves, curves.states[::-1]))[0].hparams[0])[::-1]
    return log_a - log_a[0]


def laponite(curves):
    options = {"horizontal": False, "vertical": True, "transforms": [mc.PowerLawAging()]}
    return mc.superpose(curves, method="pairwise", progress=False, **options).shared["value"].item()


def laponite_peer(curves):
    from mastercurves.transforms import PowerLawAge

    return _peer(_logs(curves, curves.states), PowerLawAge(600), vertical=True)[0].hparams[0][0]


def hydrogel(curves, prior=None):
    return mc.find_transition(curves, prior=prior, progress=False).between[0]


def hydrogel_peer(curves):
    forward, backward = (_peer(_logs(curves, curves.states[::way]), vertical=True)[1] for way in (1, -1))
    return curves.states[1 + np.argmin(np.cumsum(forward)[:-2] + np.cumsum(backward)[::-1][2:])]


def emulsion(curves):
    options = {"vertical": True, "transforms": [mc.Background((0, 0.1))]}
    return mc.superpose(curves, method="pairwise", progress=False, **options).shared["value"].item()


def emulsion_peer(curves):
    losses = [
        _peer(_logs(curves, curves.states, value), vertical=True)[1].sum() for value in GRID[GRID_SAMPLE]
    ]
    return GRID[GRID_SAMPLE][np.argmin(losses)]


def cross_validation_peer(curves):
    """Only the superposition of the training points; the master GP that scores them would come on top."""
    from mastercurves.transforms import Multiply

    random = np.random.default_rng(0)
    for pair, strength in enumerate(np.logspace(-2, 1, CV_SAMPLE)):
        xs, ys, states = _logs(curves, curves.states[pair : pair + 2])
        kept = [np.sort(random.choice(len(x), len(x) // 10, replace=False)) for x in xs]
        training = [[values[rows] for values, rows in zip(each, kept, strict=True)] for each in (xs, ys)]
        _peer((*training, states), Multiply(prior="Gaussian"), vertical=True, lamh=[strength])
    return np.nan


# Title: data set, ours, the peer's, and the factor from the peer's sample to its whole job.
CASES = {
    "polystyrene, pairwise": ("polystyrene", polystyrene, polystyrene_peer, 1),
    "polystyrene, joint (default)": ("polystyrene", lambda c: polystyrene(c, "joint"), polystyrene_peer, 1),
    "Laponite, aging exponent": ("laponite", laponite, laponite_peer, 1),
    "hydrogel split": ("hydrogel", hydrogel, hydrogel_peer, 1),
    "emulsion, background search": ("emulsion", emulsion, emulsion_peer, len(GRID) / len(GRID[GRID_SAMPLE])),
    "hydrogel, cross-validated prior": (
        "hydrogel",
        lambda curves: hydrogel(curves, mc.GaussianPrior("cv")),
        cross_validation_peer,
        CV_RUNS / CV_SAMPLE,
    ),
}


def generated(curves, points, channels=1):
    """Sweeps of three decades, half a decade apart, along a curve that never flattens."""
    random, x = np.random.default_rng(0), np.logspace(0, 3, points)
    logs = np.log(x)[None, :, None] + 1.15 * np.arange(curves)[:, None, None]
    clean = logs * np.array([0.4, 0.3])[:channels] + 0.5 * np.sin(logs / 2 + np.arange(channels))
    noisy = np.exp(clean + 0.02 * random.standard_normal(clean.shape))
    return mc.Curves.from_arrays(np.arange(curves), [x] * curves, noisy)
