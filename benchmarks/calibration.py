"""Do the 95% intervals hold the truth? Prints the tables of docs/validation.md."""

import argparse
import contextlib
from functools import partial

import numpy as np
import pandas as pd

import mcwidgets as mc
from benchmarks import real_data
from benchmarks.families import FAMILIES
from benchmarks.instruments import SWEEPS, UNUSUAL
from benchmarks.sparse import GAPS, SPECIMENS

WELL_DETERMINED = 0.1  # decades: the σ that a chain of curves would have if the master curve were known


def fitted(curves, **options):
    return real_data.fitted(curves, reference=curves.states[0], **options)


def study(family, draws, first_seed=0):
    """Coverage, share flagged, share of good verdicts and rms errors, over seeded draws."""
    tables = []
    for seed in range(first_seed, first_seed + draws):
        curves, truth, best_std = family.draw(seed)
        joint, pairwise = (
            fitted(curves, vertical=family.vertical or "auto", method=method)
            for method in ("joint", "pairwise")
        )
        shifts, paper = joint.shifts, pairwise.shifts
        for kind, true in zip(["log10_a", "log10_b"][: 1 + family.vertical], truth, strict=False):
            columns = {
                "error": shifts[kind] - true,
                "std": shifts[f"{kind}_std"],
                "paper_error": paper[kind] - true,
                "paper_std": paper[f"{kind}_std"],
                "flagged": shifts["flags"].str.contains("undetermined"),
                "well": np.sqrt(np.cumsum(best_std**2)) < WELL_DETERMINED,
                "good": joint.verdict == "good",
            }
            tables.append(pd.DataFrame(columns)[1:])
    every = pd.concat(tables)
    kept = every[~every["flagged"]]
    return {
        "coverage": (kept["error"].abs() < 1.96 * kept["std"]).mean(),
        "pairwise coverage": (kept["paper_error"].abs() < 1.96 * kept["paper_std"]).mean(),
        "flagged": every.loc[every["well"], "flagged"].mean(),
        "good": every["good"].mean(),
        "rms": np.sqrt((kept["error"] ** 2).mean()),
        "pairwise rms": np.sqrt((kept["paper_error"] ** 2).mean()),
    }


def default_study(family, draws, first_seed=0):
    """The same with no option set, and with the share of lifetimes covered, where the family has one."""
    tables, lifetimes = [], []
    for seed in range(first_seed, first_seed + draws):
        curves, truth, _ = family.draw(seed)
        fit = fitted(curves)
        shifts, steps = fit.shifts[1:], fit.steps
        columns = {
            "error": shifts["log10_a"] - truth[0, 1:],
            "std": shifts["log10_a_std"],
            "flagged": shifts["flags"].str.contains("undetermined"),
            "open": steps["flags"].str.contains("undetermined").to_numpy(),
            "with b": shifts["log10_b"].any(),
        }
        if hasattr(family, "wide_step"):
            columns["open"] = columns["open"][family.wide_step(seed)]
        tables.append(pd.DataFrame(columns))
        if hasattr(family, "lifetime"):
            level, state, true = family.lifetime(seed)
            with contextlib.suppress(mc.DataError):  # refused, as its shifts are undetermined
                found = fit.lifetime(level, state)
                lifetimes.append(found["lower"] < true < found["upper"])
    every = pd.concat(tables)
    kept = every[~every["flagged"]]
    return {
        "coverage": (kept["error"].abs() < 1.96 * kept["std"]).mean(),
        "open": every["open"].mean(),
        "with b": every["with b"].mean(),
        "lifetimes": np.mean(lifetimes) if lifetimes else np.nan,
        "rms": np.sqrt((kept["error"] ** 2).mean()),
    }


def print_clean(*sample):
    print("| shape | x | size | noise | shifts | covered | pairwise | flagged | good | rms | pairwise |")
    print("| --- " * 11 + "|")
    for family in FAMILIES:
        *shares, rms, pairwise_rms = study(family, *sample).values()
        percents = " | ".join(f"{share:.0%}" for share in shares)
        print(f"| {family} | {percents} | {rms:.4f} | {pairwise_rms:.4f} |", flush=True)


def print_instruments(*sample, families=SWEEPS):
    print("| material | errors | covered | open | b fitted | rms |")
    print("| --- " * 6 + "|")
    for family in families:
        covered, still_open, with_b, _, rms = default_study(family, *sample).values()
        print(f"| {family} | {covered:.0%} | {still_open:.0%} | {with_b:.0%} | {rms:.4f} |", flush=True)


def print_sparse(*sample):
    print("| kind | curves | covered | open | lifetimes covered | rms |")
    print("| --- " * 6 + "|")
    for family in [*GAPS, *SPECIMENS]:
        covered, still_open, _, lifetimes, rms = default_study(family, *sample).values()
        print(f"| {family} | {covered:.0%} | {still_open:.0%} | {lifetimes:.0%} | {rms:.3f} |", flush=True)


TABLES = {
    "clean": print_clean,
    "instruments": print_instruments,
    "unusual": partial(print_instruments, families=UNUSUAL),
    "sparse": print_sparse,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--tables", nargs="+", choices=list(TABLES), default=list(TABLES))
    arguments = parser.parse_args()
    for name in arguments.tables:
        TABLES[name](arguments.draws, arguments.first_seed)
        print()


if __name__ == "__main__":
    main()
