"""Do the 95% intervals hold the true shifts? Prints the table of docs/uncertainty.md."""

import argparse

import numpy as np
import pandas as pd

import mcwidgets as mc
from benchmarks.families import FAMILIES

WELL_DETERMINED = 0.1  # decades: the σ that a chain of curves would have if the master curve were known


def study(family, draws, first_seed=0):
    """Coverage, share flagged, share of good verdicts and rms errors, over seeded draws."""
    tables = []
    for seed in range(first_seed, first_seed + draws):
        curves, truth, best_std = family.draw(seed)
        joint, pairwise = (
            mc.superpose(curves, vertical=family.vertical, method=method, progress=False)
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


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    print("| shape | x | size | noise | shifts | covered | pairwise | flagged | good | rms | pairwise |")
    print("| --- " * 11 + "|")
    for family in FAMILIES:
        *shares, rms, pairwise_rms = study(family, arguments.draws, arguments.first_seed).values()
        percents = " | ".join(f"{share:.0%}" for share in shares)
        print(f"| {family} | {percents} | {rms:.4f} | {pairwise_rms:.4f} |", flush=True)


if __name__ == "__main__":
    main()
