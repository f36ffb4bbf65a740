"""How a shared parameter's estimate sharpens as curves are added."""

import math
from dataclasses import fields, replace
from functools import reduce
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from .checks import check_keywords, check_text, check_type, check_whole
from .curves import Curves
from .engine.progress import Stopped
from .errors import DataError
from .fitting.options import Options
from .running.reporting import Progress, Reporter
from .running.study import GPCache, Study


def subset_estimates(
    curves: Curves,
    parameter: str | None = None,
    *,
    most_subsets: int = 35,
    seed: int = 0,
    progress: Progress = None,
    **options: Any,
) -> pd.DataFrame:
    """Show how the estimate of a transform's parameter sharpens as curves are added.

    Subsets of every size from two curves up are fitted.

    Parameters
    ----------
    curves
        The measurements.
    parameter
        The transform's name; by default the first one's.
    most_subsets
        How many subsets of each size are fitted at most. Where there are more, they are drawn at random.
    seed
        The seed of that draw.
    progress
        As for `superpose`. A stopped run returns the sizes that it finished.
    **options
        Arguments of `superpose`, which must include `transforms`, and not `initial` or `locked`.

    Returns
    -------
    pandas.DataFrame
        For each number of `curves`: the count of `subsets` fitted, their mean `value` and `std`, and the
        `spread` (standard deviation) of their values.

    Examples
    --------
    >>> curves = mc.datasets.aging().curves
    >>> table = mc.subset_estimates(curves, most_subsets=1, transforms=[mc.PowerLawAging()], horizontal=False)
    >>> list(table.columns)
    ['curves', 'subsets', 'value', 'std', 'spread']
    """
    check_keywords("subset_estimates", options, [each.name for each in fields(Options)])
    check_text("the name of a transform", parameter=parameter)
    check_type("most_subsets", most_subsets, Real, "a number of subsets, such as 35")
    if seed is not None:
        check_whole("seed", seed, 0)
    chosen, cache = replace(Options(**options), reference=None), GPCache()
    names = [transform.name for transform in chosen.transforms]
    parameter = parameter or next(iter(names), None)
    if parameter not in names or most_subsets < 1:
        raise DataError(
            f"Cannot estimate {parameter!r} from {most_subsets} subsets. Pass a transform, such as "
            "transforms=[mc.Background()], name its parameter, and allow at least one subset."
        )
    count, random = len(Study(curves, chosen).curves.states), np.random.default_rng(seed)
    plan = {size: _left_out(count, count - size, most_subsets, random) for size in range(2, count + 1)}
    rows: list[tuple] = []
    done, total = 0, sum(map(len, plan.values()))
    with Reporter(progress) as reporter:
        for size, subsets in plan.items():
            estimates = []
            for left_out in subsets:
                try:
                    reporter.send(f"fitting subsets of {size}", done / total, dict, np.nan)
                except Stopped:
                    return _table(rows)
                subset = reduce(lambda kept, index: kept.exclude(curves.states[index]), left_out, curves)
                estimates.append(
                    Study(subset, chosen, cache).solve(progress=False, advise=False).shared.loc[parameter]
                )
                done += 1
            value, std = np.array([(each["value"], each["std"]) for each in estimates]).T
            rows.append((size, len(subsets), value.mean(), std.mean(), value.std()))
    return _table(rows)


def _left_out(count: int, size: int, most: int, random: np.random.Generator) -> list[tuple[int, ...]]:
    found: set[tuple[int, ...]] = set()
    while len(found) < min(most, math.comb(count, size)):
        found.add(tuple(sorted(random.choice(count, size, replace=False).tolist())))
    return sorted(found)


def _table(rows: list[tuple]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=["curves", "subsets", "value", "std", "spread"])
