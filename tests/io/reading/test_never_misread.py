"""Designs with several factors, replicates and decoys, in every layout: the right curves, or a refusal.

Each sweep has a level of its own, so the points of a curve tell which sweeps went into it.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby, product

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

import mcwidgets as mc
from mcwidgets.fitting.options import Options
from mcwidgets.fitting.preparation import Prepared
from mcwidgets.io.reading.sources import Source
from tests.io.reading.samples import X, text, workbook

NAMES = ["f (Hz)", "G' (Pa)"]
# name, unit, levels
TEMPERATURES = [("Temperature", "°C", (20, 35, 50)), ("T", "K", (280, 300)), ("Temp", "°C", (-10, 5, 25))]
FACTORS = [
    ("Material", "", ("PS", "PMMA")),
    ("Binder", "", ("Binder 1", "Binder 2")),
    ("Ageing", "", ("fresh", "oven aged", "weathered")),
    ("Sample", "", ("Sample A", "Sample B")),
    ("Humidity", "%", (30, 90)),
    ("Salt", "M", (1, 2)),
    ("Filler", "phr", (10, 25)),
    ("Stress", "kPa", (5, 20)),
]
REPLICATES = ["Rep {}", "run{}", "Specimen {}", "#{}"]


@dataclass(frozen=True)
class Run:
    number: int
    levels: tuple  # the temperature comes last
    replicate: int

    @property
    def rows(self):
        return [[float(x), float(f"{(1000 + self.number) * x**0.5:.10g}")] for x in X]


@dataclass
class Design:
    factors: list
    runs: list
    mark: str
    decoys: bool

    def words(self, run):
        words = [
            f"{level} {unit}".strip() for (_, unit, _), level in zip(self.factors, run.levels, strict=True)
        ]
        return [*words[:-1], *[self.mark.format(run.replicate)] * bool(self.mark), words[-1]]

    def pairs(self, run):
        pairs = [
            (f"{name} ({unit})" if unit else name, level)
            for (name, unit, _), level in zip(self.factors, run.levels, strict=True)
        ]
        pairs += [("Replicate", run.replicate)] * bool(self.mark)
        thickness = round(0.5 + 0.37 * np.sin(run.number) ** 2, 3)
        decoys = [("Thickness (mm)", thickness), ("Run ID", f"RUN{401 + 17 * run.number}")]
        return pairs + [*decoys, ("Operator", ("Ann", "Bo")[run.number % 2])] * self.decoys


def csv(rows, name="data.csv", folder=""):
    return Source(name, text(rows).encode(), folder)


def long_table(design):
    header = [name for name, _ in design.pairs(design.runs[0])] + NAMES
    return [header] + [[*dict(design.pairs(run)).values(), *row] for run in design.runs for row in run.rows]


def written_once(design):
    header, *rows = long_table(design)
    return csv(
        [header]
        + [row if i % len(X) == 0 else [""] * (len(row) - 2) + row[-2:] for i, row in enumerate(rows)]
    )


def sorted_by_x(design):
    header, *rows = long_table(design)
    return csv([header, *sorted(rows, key=lambda row: row[-2])])


def changes(design):
    """For each run, the words that differ from those of the run before, and all further down."""
    before = []
    for run in design.runs:
        words = design.words(run)
        same = next((i for i, (a, b) in enumerate(zip(words, before, strict=False)) if a != b), 0)
        yield run, [""] * same + words[same:]
        before = words


def side_by_side(design, titles):
    header = [[cell for own in titles for cell in (own[row], "")] for row in range(len(titles[0]))]
    rows = [[cell for run in design.runs for cell in run.rows[i]] for i in range(len(X))]
    return csv([*header, NAMES * len(design.runs), *rows])


def series(design):
    """The words of each series of temperatures, and its table."""
    name, unit, _ = design.factors[-1]
    for words, runs in groupby(design.runs, lambda run: design.words(run)[:-1]):
        yield (
            " ".join(words),
            [[f"{name} ({unit})", *NAMES], *([r.levels[-1], *row] for r in runs for row in r.rows)],
        )


LAYOUTS = {
    "long table": lambda d: csv(long_table(d)),
    "DataFrame": lambda d: pd.DataFrame(long_table(d)[1:], columns=long_table(d)[0]),
    "labels written once": written_once,
    "sorted by x": sorted_by_x,
    "titled blocks": lambda d: csv(
        [r for run in d.runs for r in ([" ".join(d.words(run))], NAMES, *run.rows)]
    ),
    "sections": lambda d: csv(
        [r for run, own in changes(d) for r in (*([word] for word in own if word), NAMES, *run.rows)]
    ),
    "blocks under lines": lambda d: csv([r for run in d.runs for r in (*d.pairs(run), NAMES, *run.rows)]),
    "one row of titles": lambda d: side_by_side(d, [[" ".join(d.words(run))] for run in d.runs]),
    "merged titles": lambda d: side_by_side(d, [own for _, own in changes(d)]),
    "file names": lambda d: [
        csv([NAMES, *r.rows], "_".join(d.words(r)).replace(" ", "") + ".csv") for r in d.runs
    ],
    "folders": lambda d: [
        csv([NAMES, *r.rows], f"{d.words(r)[-1]}.csv", " ".join(d.words(r)[:-1])) for r in d.runs
    ],
    "counted files": lambda d: [csv([*d.pairs(r), NAMES, *r.rows], f"T{r.number + 1}.csv") for r in d.runs],
    "a sheet for each series": lambda d: Source(
        "book.xlsx",
        workbook({f"Sheet{i}": [[name], *rows] for i, (name, rows) in enumerate(series(d))}).getvalue(),
    ),
    "a titled file for each series": lambda d: [
        csv([[name], *rows], f"{i}.csv") for i, (name, rows) in enumerate(series(d))
    ],
}


@st.composite
def designs(draw):
    others = draw(st.lists(st.sampled_from(FACTORS), min_size=1, max_size=2, unique=True))
    # A factor with one level is a decoy, and the design then has just one right reading.
    factors = [(name, unit, levels[: draw(st.integers(1, 3))]) for name, unit, levels in others]
    factors.append(draw(st.sampled_from(TEMPERATURES)))
    repeats = draw(st.integers(1, 2))
    cells = product(*(levels for *_, levels in factors[:-1]), range(1, repeats + 1), factors[-1][2])
    runs = [Run(number, (*cell[:-2], cell[-1]), cell[-2]) for number, cell in enumerate(cells)]
    mark = draw(st.sampled_from(REPLICATES)) if repeats > 1 else ""
    return Design(factors, runs, mark, draw(st.booleans()))


def runs_by_state(curves, design):
    frame = curves.to_frame()
    numbers = np.round(frame.y / np.sqrt(frame.x) - 1000).astype(int)
    found = defaultdict(list)
    for (state, number), points in frame.groupby([frame.state, numbers]):
        assert len(points) == len(X)
        found[state].append(design.runs[number])
    return found


def assert_sound(curves, design):
    """Each curve is all the replicates of one cell of the design, under that cell's own value."""
    for state, runs in runs_by_state(curves, design).items():
        assert runs == [run for run in design.runs if run.levels == runs[0].levels]
        assert isinstance(state, str) or state in runs[0].levels


@settings(max_examples=250, deadline=None)
@given(designs(), st.sampled_from(list(LAYOUTS)))
def test_the_right_curves_or_a_refusal_whose_remedies_work(design, layout):
    source = LAYOUTS[layout](design)
    assert mc.survey(source).points.sum() == len(X) * len(design.runs)
    if all(len(levels) == 1 for *_, levels in design.factors[:-1]):
        curves = mc.read(source)
        assert curves.states == design.factors[-1][2]
        assert_sound(curves, design)
        return
    try:
        mc.read(source)
    except mc.DataError as refusal:
        offered = str(refusal).partition(" Pass ")[2].partition(". mc.survey")[0].partition(". Or read")[0]
        losses = refusal.losses
    else:
        raise AssertionError("Several factors vary, so there is no one right reading.")
    results = [mc.read(source, **eval(f"dict({remedy})")) for remedy in offered.split("; or ")]
    assert any(curves.states == design.factors[-1][2] for curves in results)
    kept = [len(curves.x) for curves in results]
    assert kept[0] == max(kept)
    assert [bool(loss) for loss in losses] == [points < len(X) * len(design.runs) for points in kept]
    for remedy, curves in zip(offered.split("; or "), results, strict=True):
        Prepared(curves, Options())  # makes the checks with which every fit begins
        if not remedy.startswith("specimen="):  # `Sample A` and `Sample B` lie close enough to be repeats
            assert_sound(curves, design)
