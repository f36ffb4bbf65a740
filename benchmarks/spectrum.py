"""The spectrum's error and time beside pyvisco, and its coverage. Prints the tables of docs/validation.md."""

import argparse
import contextlib
import io
import json
import os
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import mcwidgets as mc
from benchmarks.materials import EXPERIMENTS

MEASURED = ("eplexor-xls-a", "mettler-txt-tension", "trios-lims-ares", "reptate-pi95k")


def coverage(experiment, draws, first_seed=0):
    """Median error and coverage of G(t); coverage of η or G∞ where determined; the share called right."""
    t = np.geomspace(2e-5, 50 if experiment.solid else 2, 30)
    errors, covered, ends, right = [], [], [], []
    for seed in range(first_seed, first_seed + draws):
        truth, fit = experiment.draw(seed)
        if fit.undetermined:
            continue
        spectrum = mc.spectrum(fit)
        table, true = spectrum.relaxation(t), truth.relaxation(t)
        errors.append(np.abs(table["y"] / true - 1))
        covered.append((table["lower"] <= true) & (true <= table["upper"]))
        right.append(spectrum.solid == experiment.solid)
        if spectrum.terminal:
            end = spectrum.equilibrium_band if experiment.solid else spectrum.viscosity
            ends.append(end["lower"] <= (truth.equilibrium or truth.viscosity) <= end["upper"])
    return (
        len(right),
        np.median(errors),
        np.mean(covered),
        len(ends) / len(right),
        np.mean(ends),
        np.mean(right),
    )


def calibration(draws, first_seed):
    print("| data | material | draws | error of G(t) | covered | η or G∞ known | covered | kind right |")
    print("| --- " * 8 + "|")
    for experiment in EXPERIMENTS:
        count, error, *shares = coverage(experiment, draws, first_seed)
        percents = " | ".join(f"{share:.0%}" for share in shares)
        print(f"| {experiment} | {count} | {error:.2%} | {percents} |", flush=True)


def masters():
    """Fits by name: generated ones, and the measured ones where the reference data are present."""
    for experiment in EXPERIMENTS[:2]:
        yield f"generated {'solid' if experiment.solid else 'liquid'}", experiment.draw(0)[1]
    for name in MEASURED:
        folder = Path(os.environ.get("MCWIDGETS_DATA", "")) / "instruments" / name
        if folder.is_dir():
            files = json.loads((folder / "expected.json").read_text(encoding="utf-8"))["files"]
            yield name, mc.superpose(mc.read([folder / file for file in files]), progress=False)


def moduli(fit):
    """The master curve as `omega, storage, loss`."""
    points = fit.master_curve().pivot_table("y", ["x", "state"], "channel").dropna()
    omega = points.index.get_level_values("x") * (2 * np.pi if fit.curves.x_quantity.unit == "Hz" else 1)
    storage, loss = (points[name].to_numpy() for name in fit.curves.channels)
    return pd.DataFrame({"omega": omega, "storage": storage, "loss": loss})


def ours(fit):
    spectrum = mc.spectrum(fit)
    return *spectrum.terms.to_numpy().T, spectrum.equilibrium


def peer(table):
    """pyvisco's route for a finished master curve, with its optimizer, without which it is far off."""
    import pyvisco as visco

    scale = table["storage"].max() / 1000  # it expects MPa, and does better on numbers of that size
    storage, loss = table["storage"] / scale, table["loss"] / scale
    columns = {"f": table["omega"] / (2 * np.pi), "G_stor": storage, "G_loss": loss}
    header, rows = pd.DataFrame(columns).to_csv(index=False).split("\n", 1)
    with contextlib.redirect_stdout(io.StringIO()):
        master, _ = visco.load.user_master(f"{header}\nHz,MPa,MPa\n{rows}".encode(), "freq", 0, "G")
        master = visco.master.smooth(master, 1)
        prony, _ = visco.prony.fit(visco.prony.discretize(master), master, opt=True)
    terms, instantaneous = prony["df_terms"], scale * prony["E_0"]
    modulus = terms["alpha_i"].to_numpy() * instantaneous
    return terms["tau_i"].to_numpy(), modulus, instantaneous - modulus.sum()


def scored(job, source, table, repeats):
    """Terms, rms errors and the median time, as cells."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        tau, modulus, equilibrium = job(source)
        seconds.append(time.process_time() - start)
    product = 1j * table["omega"].to_numpy()[:, None] * tau
    model = equilibrium + (product / (1 + product)) @ modulus
    errors = np.log(table[["storage", "loss"]].to_numpy() / np.abs(np.c_[model.real, model.imag]))
    storage, loss = np.sqrt(np.mean(errors**2, axis=0))
    return f"{len(tau)} | {storage:.3f} / {loss:.3f} | {np.median(seconds):.2f}"


def beside_the_peer(repeats):
    print(
        "| master curve | decades | terms | error | fit (s) | bands (s) | pyvisco: terms | error | fit (s) |"
    )
    print("| --- " * 9 + "|")
    for name, fit in masters():
        table, spectrum, start = moduli(fit), mc.spectrum(fit), time.process_time()
        spectrum.in_time()
        bands, decades = time.process_time() - start, np.ptp(np.log10(table["omega"]))
        own, other = scored(ours, fit, table, repeats), scored(peer, table, table, repeats)
        print(f"| {name} | {decades:.1f} | {own} | {bands:.2f} | {other} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--coverage", action="store_true", help="run the coverage study instead")
    parser.add_argument("--draws", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    with threadpool_limits(1):
        if arguments.coverage:
            calibration(arguments.draws, arguments.first_seed)
        else:
            warnings.simplefilter("ignore")  # the peer's
            beside_the_peer(arguments.repeats)


if __name__ == "__main__":
    main()
