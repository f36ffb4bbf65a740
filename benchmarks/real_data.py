"""Do the shifts and error bars hold on real measurements? Prints the tables of docs/validation.md."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd

import mcwidgets as mc
from benchmarks.real_sets import NAMES, binder_repeats, load, published_steps
from mcwidgets.fitting.estimate import VERDICTS
from mcwidgets.fitting.options import Options
from mcwidgets.running.study import Study

DRAWS = 3
DROPPED = 0.1  # of the points
FAR = 5  # curves
MEDIAN_TO_SIGMA = 1.48  # the typical error is the σ of a Gaussian with the same median size


def fitted(curves, **options):
    """As `mc.superpose`, but for the trials of remedies, which change no number."""
    fit = Study(curves, Options(**options)).solve(progress=False, advise=False)
    return fit if options.get("reference") is not None else fit.from_best_reference()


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


def change_without_an_end(fit):
    """The largest factor by which dropping an end curve changes the σ of a step five or more curves away."""
    states, factors = fit.curves.states, [1.0]
    for end, far in ((states[0], states[FAR:]), (states[-1], states[: -FAR - 1])):
        if len(states) > FAR + 1:
            both = fit.steps.merge(fitted(fit.curves.exclude(end)).steps, on=["state", "next_state"])
            both = both[both["state"].isin(far)]
            factors += list(np.exp(np.abs(np.log(both["log10_a_std_x"] / both["log10_a_std_y"]))))
    return max(factors)


def hidden(fits):
    """The tests of `Fit.validate`, pooled over the sets. The last column is the median set's."""
    points = pd.concat([fit._hidden_points(False).assign(set=name) for name, fit in fits.items()])
    by_set = points.assign(size=points["error"].abs()).groupby(["test", "set"])
    ratio = by_set["margin"].median() / 1.96 / (MEDIAN_TO_SIGMA * by_set["size"].median())
    return pd.DataFrame(
        {
            "points": points.groupby("test").size(),
            "covered": points.groupby("test")["covered"].mean(),
            "covered, mean of the sets": by_set["covered"].mean().groupby("test").mean(),
            "median σ over the typical error": ratio.groupby("test").median(),
        }
    )


def remedies(fit):
    """For each remedy that is offered: its finding, the fit with it, and whether that did any harm."""
    for finding in fit.findings:
        if (remedy := finding.remedy) and remedy.code:
            after = fitted(remedy.curves(fit.curves), **remedy.options)
            opened, were_open = (
                each.steps["flags"].str.contains("undetermined").sum() for each in (after, fit)
            )
            yield (
                finding,
                after,
                opened > were_open or VERDICTS.index(after.verdict) > VERDICTS.index(fit.verdict),
            )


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
    print("| set | verdict | b | published | largest σ | less a tenth | less a curve | less an end |")
    print("| --- " * 8 + "|")
    fits = {name: mc.superpose(load(name), progress=False) for name in (*NAMES, "network")}
    for name, fit in fits.items():
        curves = fit.curves
        rms = difference_from_published(name, fit)
        by_points = max(largest_move(fit, without_points(curves, seed)) for seed in range(DRAWS))
        by_curve = max(largest_move(fit, curves.exclude(state)) for state in inner_states(fit))
        kinds = {finding.kind for finding in fit.findings}
        b = "fitted" if "vertical" in kinds else "tied to a" if "viscosity" in kinds else "1"
        published = "" if rms is None else f"{rms:.3f}"
        by_end = "" if fit.verdict == "poor" else f"× {change_without_an_end(fit):.2f}"
        largest = "" if fit.undetermined else f"{fit.shifts['log10_a_std'].max():.3f}"
        cells = [name, fit.verdict, b, published, largest, f"{by_points:.1f}σ", f"{by_curve:.1f}σ", by_end]
        print(f"| {' | '.join(cells)} |", flush=True)
    usable = {name: fit for name, fit in fits.items() if fit.verdict != "poor"}
    print(f"\nHidden points of the {len(usable)} sets that are not poor:")
    print(hidden(usable).round(3).to_string(), end="\n\n")
    for name, fit in fits.items():
        for finding, after, harms in remedies(fit):
            outcome = f"{fit.verdict} to {after.verdict}" + ", which does harm" * bool(harms)
            print(f"{name}, {finding.kind}: {finding.remedy.code} takes it from {outcome}.", flush=True)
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
