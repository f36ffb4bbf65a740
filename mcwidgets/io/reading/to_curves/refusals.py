"""Where two readings are possible: the question, and the arguments that would answer it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from mcwidgets.errors import DataError
from mcwidgets.io.reading.notes import some
from mcwidgets.io.reading.request import Request
from mcwidgets.io.reading.to_sweeps.sweeps import Sweep

from .evidence import rank
from .label import WHOLE, Label, Standing, value_text
from .pooling import Gap, plainest, pools, unlike

Remedy = dict[str, Any]

MOST_OFFERED, _MOST_TRIED, _MOST_SHOWN = 4, 10, 6
_IN_GENERAL = (
    "mc.survey lists the sweeps: where= picks some, state= or states= gives their states, and specimen= "
    "names what only tells repeats apart."
)


class Offer(NamedTuple):
    """A remedy that was tried, with the points that it keeps and, in words, what it leaves out."""

    remedy: Remedy
    points: int
    loss: str


class AmbiguousError(DataError):
    """`cause` is the question, and each of `remedies` holds arguments of `read` that answer it.

    `losses` says what each leaves out, once they have been tried.
    """

    def __init__(
        self, cause: str, remedies: Iterable[Remedy] = (), advice: str = "", losses: Sequence[str] = ()
    ) -> None:
        self.cause, self.remedies, self.advice, self.losses = cause, list(remedies), advice, losses
        told = zip(("first", "second", "third", "fourth"), losses, strict=False)
        self.cost = " ".join(f"The {nth} remedy leaves out {loss or 'nothing'}." for nth, loss in told)
        offer = "; or ".join(", ".join(f"{k}={v!r}" for k, v in one.items()) for one in self.remedies)
        message = " ".join(filter(None, [cause, offer and f"Pass {offer}.", advice, self.cost]))
        super().__init__(" ".join(message.splitlines()).strip())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.cause, self.remedies, self.advice, self.losses)

    def tried(self, attempt: Callable[[Remedy], list[Offer]]) -> "AmbiguousError":
        """With only the remedies that work, and first the one that keeps the most points."""
        distinct = [one for index, one in enumerate(self.remedies) if one not in self.remedies[:index]]
        offers = [offer for remedy in distinct[:_MOST_TRIED] for offer in attempt(remedy)]
        best = sorted(offers, key=lambda offer: -offer.points)[:MOST_OFFERED]
        return AmbiguousError(self.cause, [o.remedy for o in best], self.advice, [o.loss for o in best])


def several_factors(
    sweeps: Sequence[Sweep], best: Label, others: list[Label], labels: Sequence[Label], request: Request
) -> AmbiguousError:
    """`best` is the likeliest state, but the `others` vary too."""
    factors = list(dict.fromkeys(plainest(label, labels) for label in others))
    table = "; ".join(label.describe() for label in [best, *factors][:_MOST_SHOWN])
    sheets = dict.fromkeys(sweep.axes.table.sheet for sweep in sweeps)
    by_sheet = any(label.origin == "sheet name" for label in factors)
    return AmbiguousError(
        f"More than one thing varies between the sweeps of {files(sweeps)}. {table}.",
        _remedies(sweeps, best, others, labels, request),
        (f"Or read one sheet= of: {some(sheets, 12)}. " if by_sheet else "") + _IN_GENERAL,
    )


def far_apart(
    sweeps: Sequence[Sweep], state: Label, labels: Sequence[Label], gap: Gap, request: Request
) -> AmbiguousError:
    one, other = gap.pair
    telling = [label for label in labels[1:] if label.values[one] != label.values[other]]
    telling = list(dict.fromkeys(plainest(o, labels) for o in sorted(telling, key=rank, reverse=True)))[:2]
    repeats = {index for group in pools(sweeps, state) for index in group[1:]}
    picks: list[Remedy] = [
        {label.name: label.values[index]} for label in telling for index in sorted(gap.pair)
    ]
    if not request.where:  # the numbers are those of the whole survey
        picks.append({labels[0].name: [index + 1 for index in range(len(sweeps)) if index not in repeats]})
    return AmbiguousError(
        f"{sweeps[one].where} and {sweeps[other].where} are both at {value_text(gap.state)}, but differ by a "
        f"factor of {gap.factor:.3g}, so they are hardly repeats.",
        [{"state": state_name(label)} for label in telling if not pools(sweeps, label)]
        + [{"where": dict(request.where or {}) | pick} for pick in picks],
        _IN_GENERAL,
    )


def no_state(sweeps: Sequence[Sweep], labels: Sequence[Label]) -> AmbiguousError:
    varying = [label for label in labels[1:] if label.varies]
    varying.sort(key=lambda label: (label.standing, label.part != WHOLE), reverse=True)
    return AmbiguousError(
        f"Found {len(sweeps)} sweeps in {files(sweeps)} but no state that varies between them.",
        ({"state": state_name(label if label.is_numeric else plainest(label, labels))} for label in varying),
        f"Pass states= with one value for each, in this order: {listing(sweep.where for sweep in sweeps)}.",
    )


def _remedies(
    sweeps: Sequence[Sweep], best: Label, others: list[Label], labels: Sequence[Label], request: Request
) -> Iterator[Remedy]:
    """Likeliest first: one series; a label that parts them all; repeats; another series; every factor."""
    given = dict(request.where or {})
    if where := _one_series(sweeps, best, labels):
        yield {"where": given | where}
    states = sorted((one for one in labels if one.varies and one.standing >= Standing.FACTOR), key=rank)
    parting = [one for one in reversed(states[-_MOST_TRIED:]) if not unlike(sweeps, one, labels)]
    for label in [one for one in parting if one.part != WHOLE or one.is_column][:2]:
        yield {"state": state_name(label if label.is_numeric else plainest(label, labels))}
    if request.specimen is None and all(label.may_count or label.is_file_name for label in others):
        yield {"specimen": "file" if others[0].is_file_name else plainest(others[0], labels).name}
    for label in [one for one in others if one.standing >= Standing.NUMBER and one not in parting][:1]:
        yield {"state": state_name(label), "where": given | _one_series(sweeps, label, labels)}
    are_measures = all(
        o.is_numeric and o.standing >= Standing.MEASURE and None not in o.values for o in others
    )
    if best not in parting and are_measures:
        yield {"state": list(dict.fromkeys(state_name(plainest(one, labels)) for one in (best, *others)))}


def _one_series(sweeps: Sequence[Sweep], state: Label, labels: Sequence[Label]) -> Remedy:
    """Values of other labels, fixed one after the other until nothing unlike is left."""
    where: Remedy = {}
    kept = list(range(len(sweeps)))
    while True:
        narrowed = {label.take(kept): label for label in labels if len(set(label.values)) > 1}
        if not (others := unlike([sweeps[i] for i in kept], state.take(kept), list(narrowed))):
            return where
        label = plainest(narrowed[others[0]], labels)
        covered: dict[Any, set[Any]] = {}
        for index in kept:
            covered.setdefault(label.values[index], set()).add(state.values[index])
        value = max(covered, key=lambda level: (len(covered[level]), level is not None))
        where[label.name] = int(value) if isinstance(value, float) and value.is_integer() else value
        kept = [index for index in kept if label.values[index] == value]


def state_name(label: Label) -> str:
    """As a state, a place's own name means the likeliest part of its text."""
    return f"text in the {label.origin}" if label.part == WHOLE and not label.is_column else label.name


def files(sweeps: Sequence[Sweep]) -> str:
    names = list(dict.fromkeys(sweep.axes.table.source.name for sweep in sweeps))
    return names[0] + (f" and {len(names) - 1} more file(s)" if names[1:] else "")


def listing(items: Iterable[str], most: int = 12) -> str:
    listed = list(dict.fromkeys(items))
    file = listed[0].partition(", ")[0] + ", "
    if all(item.startswith(file) for item in listed):
        listed = [item.removeprefix(file) for item in listed]
    return some(listed, most, "; ")
