"""Snapshots in the order they were made, and which of them is the present."""

from dataclasses import dataclass, replace

from .snapshot import Snapshot

DEPTH = 500


@dataclass(frozen=True)
class History:
    now: Snapshot
    past: tuple[Snapshot, ...] = ()
    future: tuple[Snapshot, ...] = ()

    def then(self, snapshot: Snapshot) -> "History":
        """One step on. A gesture that changed nothing is not a step."""
        if snapshot.same_as(self.now):
            return (
                self if snapshot.reference_given == self.now.reference_given else replace(self, now=snapshot)
            )
        return History(snapshot, (*self.past, self.now)[-DEPTH:])

    def back(self) -> "History":
        if not self.past:
            return self
        return History(self.past[-1], self.past[:-1], (self.now, *self.future))

    def forward(self) -> "History":
        if not self.future:
            return self
        return replace(self, now=self.future[0], past=(*self.past, self.now), future=self.future[1:])
