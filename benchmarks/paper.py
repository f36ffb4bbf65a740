"""The paper's results beside ours. Rewrites the table in docs/validation.md."""

import re
from pathlib import Path

import numpy as np

import mcwidgets as mc
from mcwidgets.analysis.display import with_error

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"
# Table 1 of the paper: aT and its σ, where aT is 13.49 at 97 °C.
TABLE_1 = {100.6: (0.598, 0.005), 106.7: (0.0114, 0.0002), 125: (1.5e-5, 1e-6), 144.9: (1.6e-7, 2e-8)}


def published():
    rows = {
        f"polystyrene, log10 aT at {state} °C": with_error(np.log10(value / 13.49), std / value / np.log(10))
        for state, (value, std) in TABLE_1.items()
    }
    return rows | {
        "emulsion, background viscosity (Pa·s)": "0.045 ± 0.002",
        "emulsion, predicted φ = 0.72: rms error": "not given",
        "Laponite, μ": "1.1 ± 0.1",
        "hydrogel, gel point (min)": "80–85",
    }


def ours(method):
    polystyrene, emulsion, laponite, hydrogel = map(
        mc.datasets.load, ("polystyrene", "emulsion", "laponite", "hydrogel")
    )

    def fit(example, curves=None):
        return mc.superpose(
            curves or example.curves, **{**example.options, "method": method, "reference": None}
        )

    shifts = fit(polystyrene).shifts.set_index("state")
    withheld = emulsion.curves.to_frame().query("state == 0.72")
    predicted = fit(emulsion, emulsion.curves.exclude(0.72)).predict(0.72, withheld["x"])
    return [
        *(with_error(*shifts.loc[state, ["log10_aT", "log10_a_std"]]) for state in TABLE_1),
        with_error(*fit(emulsion).shared.loc["background", ["value", "std"]]),
        f"{np.sqrt(np.mean((predicted['y'].to_numpy() / withheld['y'] - 1) ** 2)):.1%}",
        with_error(*fit(laponite).shared.loc["mu", ["value", "std"]]),
        "{:g}–{:g}".format(*mc.find_transition(hydrogel.curves, method=method).between),
    ]


def main():
    rows = zip(*zip(*published().items(), strict=True), ours("pairwise"), ours("joint"), strict=True)
    lines = ["result | paper | pairwise | joint", "--- | --- | --- | ---", *map(" | ".join, rows)]
    table = "".join(f"| {line} |\n" for line in lines)
    print(table)
    page = PAGE.read_text(encoding="utf-8")
    PAGE.write_text(re.sub(r"^\| result \|.*\n(\|.*\n)*", table, page, flags=re.MULTILINE), encoding="utf-8")


if __name__ == "__main__":
    main()
