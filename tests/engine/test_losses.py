import numpy as np
import pytest
from scipy.optimize import minimize, minimize_scalar

from mcwidgets.engine.joint.linearization import Linearization
from mcwidgets.engine.joint.master import Master
from mcwidgets.engine.joint.spline import Spline, Stiffness
from mcwidgets.engine.pairwise.pairs import pairs_of
from mcwidgets.engine.unknowns import Limits
from mcwidgets.fitting.options import Options
from mcwidgets.running.study import Study
from tests.generate import LOG_A, shifted


def problem_of(**options):
    return Study(shifted(log_b=0.1 * np.arange(6), **options), Options(method="pairwise")).problem


def test_pair_loss_is_the_papers():
    problem, a, b = problem_of(), 1.4, 0.2
    expected = 0
    for source, target, sign in ((1, 0, 1), (0, 1, -1)):
        mean, log_variance = problem.fits.tables.at(np.array([target]), problem.traces.u[[source]] + sign * a)
        s = np.exp(log_variance / 2)
        expected += np.sum(
            ((problem.traces.v[source] + sign * b - mean) / s) ** 2 / 2 + np.log(s * np.sqrt(2 * np.pi))
        )
    loss, _ = pairs_of(problem, [np.zeros(0)]).loss(np.full((5, 1), a), np.array(b))
    assert loss[0, 0] == pytest.approx(expected)


@pytest.mark.parametrize("y_scale", ["log", "linear"])
def test_best_b_is_the_numeric_minimum(y_scale):
    pairs, a = pairs_of(problem_of(y_scale=y_scale), [np.zeros(0)]), np.full((5, 1), 1.0)
    best = pairs.loss(a, np.array(np.nan))[1]
    for pair in range(5):
        numeric = minimize_scalar(lambda b, pair=pair: pairs.loss(a, np.array(b))[0][pair, 0], (-1, 1))
        assert best[pair, 0] == pytest.approx(numeric.x, abs=1e-5)


def test_joint_gradient_matches_differences():
    unknowns = np.append(np.diff(LOG_A) * np.log(10) + 0.05, np.full(5, 0.2))
    master = Master.begin(problem_of(), unknowns).settled()
    numeric = [
        (master.moved(unknowns + d).misfit - master.moved(unknowns - d).misfit) / 2e-5
        for d in 1e-5 * np.eye(10)
    ]
    np.testing.assert_allclose(Linearization(master).gradient, numeric, rtol=0.01, atol=0.2)


def test_the_stiffest_master_curve_is_a_least_squares_parabola():
    random = np.random.default_rng(1)
    u, v = np.sort(random.uniform(0, 5, 60)), random.standard_normal(60)
    spline = Spline(u, v, np.ones(60), 0.0, 0.5, Stiffness(np.zeros(1), np.array([50.0])))
    np.testing.assert_allclose(spline.mean, np.polyval(np.polyfit(u, v, 2), u), atol=1e-4)
    assert spline.variance.sum() == pytest.approx(3, abs=1e-3)


@pytest.mark.parametrize("seed", range(20))
def test_limited_minimum_matches_scipy(seed):
    random = np.random.default_rng(seed)
    root, gradient = random.standard_normal((6, 6)), 3 * random.standard_normal(6)
    hessian, sums = root @ root.T + np.eye(6), np.array([[1.0, 1, 1, 0, 0, 0]])
    found = Limits.build(np.zeros(6), np.ones(6), sums, np.array([1.5])).minimize(
        np.zeros(6), gradient, hessian
    )
    expected = minimize(
        lambda z: gradient @ z + z @ hessian @ z / 2,
        np.full(6, 0.5),
        bounds=[(0, 1)] * 6,
        constraints={"type": "eq", "fun": lambda z: sums @ z - 1.5},
        tol=1e-12,
    )
    np.testing.assert_allclose(found, expected.x, atol=1e-4)
