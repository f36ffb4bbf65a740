"""Do the shifts and error bars hold on real measurements? Prints the tables of docs/uncertainty.md."""

import itertools
from dataclasses import replace

import numpy as np

import mcwidgets as mc
from benchmarks.real_sets import NAMES, binder_repeats, load, published_steps

DRAWS = 3
DROPPED = 0.1  # of the points


def fitted(curves, **options):
    return mc.superpose(curves, progress=False, **options)


def difference_from_published(name, fit):
    """The rms over the steps, in decades; None without published ones."""
    published = published_steps(name)
    return None if published is None else np.sqrt(np.mean((fit.steps["log10_a"] - published) ** 2))


def largest_move(fit, thinner):
    """Of the shifts that both fits determine, in σ of the first."""
    other = fitted(thinner, reference=fit.reference)
    before, after = (each.shifts.set_index("state") for each in (fit, other))
    open_keys = fit.undetermined | other.undetermined
    states = [
        state for state in after.index if ("log10_a", state) not in open_keys and state != fit.reference
    ]
    return np.max(
        ((after["log10_a"] - before["log10_a"]).abs() / before["log10_a_std"])[states].to_numpy(), initial=0
    )


def without_points(curves, seed):
    return replace(curves, excluded=np.random.default_rng(seed).random(len(curves.x)) < DROPPED)


def inner_states(fit):
    return [state for state in fit.curves.states[1:-1] if state != fit.reference]


def share_in_band(fit):
    """Of the points, within the 95% band that `predict` gives at their state; for one channel."""
    held = []
    for state, points in fit.curves.to_frame().query("used").groupby("state"):
        band, y = fit.predict(state, points["x"]), points["y"].to_numpy()
        held += list((band["lower"] < y) & (y < band["upper"]))
    return np.mean(held)


def repeats():
    """The differences between repeats' steps, their σ, and the σ of every step."""
    differences, stds, every = [], [], []
    for binder in binder_repeats():
        tables = [fitted(curves).steps.query("~flags.str.contains('undetermined')") for curves in binder]
        every += [std for table in tables for std in table["log10_a_std"]]
        for one, other in itertools.combinations(tables, 2):
            both = one.merge(other, on=["state", "next_state"])
            differences += list(both["log10_a_x"] - both["log10_a_y"])
            stds += list(np.hypot(both["log10_a_std_x"], both["log10_a_std_y"]))
    return np.array(differences), np.array(stds), np.array(every)


def main():
    print("| set | verdict | b | rms from published | without a tenth | without a curve |")
    print("| --- " * 6 + "|")
    for name in NAMES:
        fit = fitted(curves := load(name))
        rms = difference_from_published(name, fit)
        by_points = max(largest_move(fit, without_points(curves, seed)) for seed in range(DRAWS))
        by_curve = max(largest_move(fit, curves.exclude(state)) for state in inner_states(fit))
        kinds = {finding.kind for finding in fit.findings}
        b = "fitted" if "vertical" in kinds else "tied to a" if "viscosity" in kinds else "1"
        published = "" if rms is None else f"{rms:.3f}"
        print(
            f"| {name} | {fit.verdict} | {b} | {published} | {by_points:.1f}σ | {by_curve:.1f}σ |", flush=True
        )
    differences, stds, every = repeats()
    print(
        f"\nRepeats of asphalt binders: {np.mean(np.abs(differences) < 1.96 * stds):.0%} of {len(stds)} "
        f"differences within 1.96σ, rms {np.sqrt(np.mean(differences**2)):.3f}, "
        f"median σ {np.median(every):.3f}."
    )
    devices = fitted(load("device-b"))
    stds = " and ".join(f"{std:.3f}" for std in devices.shifts["log10_a_std"][1:])
    print(f"Device-B: σ = {stds}, and the band holds {share_in_band(devices):.1%} of the points.")


if __name__ == "__main__":
    main()
