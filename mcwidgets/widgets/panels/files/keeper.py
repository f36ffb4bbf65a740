"""Writes an Explorer's work down after each change, and brings earlier work back."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from mcwidgets.errors import DataError
from mcwidgets.widgets.parts.kernel.closing import discard
from mcwidgets.widgets.parts.kernel.guard import Guard
from mcwidgets.widgets.parts.kernel.host import attended
from mcwidgets.widgets.parts.text import Text
from mcwidgets.workspace import Snapshot, Workspace
from mcwidgets.workspace.storage.identity import fingerprint, has_work, overruled
from mcwidgets.workspace.storage.kept import KeptFile
from mcwidgets.workspace.storage.options import code_options
from mcwidgets.workspace.storage.recovery import Recovery, usual_folder

from .recovery import RecoveryOffer, ResumedNote


class Keeper(widgets.VBox):
    """The work goes to the kept file; without one, or while that cannot take it, to a recovery copy.

    It is written before the gesture returns, since a kernel may be ended at any moment.
    `adopt` makes the Explorer show a snapshot, and `options` are the Explorer's, which may hold code.
    """

    children: Any

    def __init__(
        self,
        keep: str | os.PathLike[str] | None,
        hosted: bool,
        options: Mapping[str, Any],
        adopt: Callable[[Snapshot], None],
    ) -> None:
        self._file = None if keep is None else KeptFile(keep)
        self._recovery = Recovery(usual_folder()) if attended() and not hosted else None
        self._options, self._adopt = options, adopt
        self._workspace: Workspace | None = None
        self._last: Snapshot | None = None  # as last seen
        self._changed = False  # since these data were opened
        self._may_copy = False
        self._note: ResumedNote | None = None
        self.guard, self.problem = Guard(self._on_shown), Text("mcw-error")
        super().__init__([self.problem])

    def resumed(self, given: Snapshot | None, stated: Mapping[str, Any]) -> Snapshot | None:
        """The work in the kept file, if it is on the curves given, or none are. `stated` are options."""
        if self._file is None:
            return None
        saved = self._file.read(given.curves if given else None, self._code(given))
        if saved is None:
            return None
        if given is None and stated:
            with suppress(DataError):  # such as a reference that has been excluded since
                given = Workspace(saved.curves, **stated).snapshot()
        sentences = []
        if differences := overruled(given, stated, saved) if given else []:
            sentences.append(
                f"It stands where it differs from what was given here: {', '.join(differences)}."
            )
        if saved.fit and (code := code_options(saved.options)):
            sentences.append(f"If you have edited the {' or '.join(code)} since, optimize again.")
        if sentences:
            text = " ".join([f"This is the work saved in {self._file.path.name}.", *sentences])
            self._note = ResumedNote(text, (lambda: self._adopt(given)) if given and differences else None)
        return saved

    def follow(self, workspace: Workspace, save: bool) -> None:
        """With `save`, the kept file is written before any change."""
        self._workspace = workspace
        workspace.observe(self._on_change, ["revision", "unsaved"])
        self.guard.unsaved = workspace.unsaved
        self._begin(workspace, save)

    def replace(self, workspace: Workspace, snapshot: Snapshot, save: bool) -> None:
        """Open other work, as an undo step. The copy of the present work stays as it is."""
        last, self._last = self._last, None
        try:
            workspace.restore(snapshot)
        finally:
            self._last = last
        self._begin(workspace, save)

    def copy_to(self, folder: str | os.PathLike[str]) -> None:
        """Keep recovery copies there from now on, and offer those of any curves."""
        self._recovery, self._may_copy = Recovery(folder), True
        self._offer(self._last, every=True)
        self._write(self._changed)

    def close(self) -> None:
        if workspace := getattr(self, "_workspace", None):
            self._workspace = None
            workspace.unobserve(self._on_change, ["revision", "unsaved"])
        if file := getattr(self, "_file", None):
            file.release()
        super().close()

    def _begin(self, workspace: Workspace, save: bool, changed: bool = False) -> None:
        """Take the present state as the start, and offer what was done on its curves before."""
        self._last, self._changed = workspace.snapshot(), changed
        if self._file:
            self._file.claim(workspace, workspace.curves)
        if self._recovery:
            self._recovery.begin()
        self._offer(self._last)
        self._write(save)

    def _on_shown(self) -> None:
        """Only now is it certain that a person is at work, and not a script."""
        if not self._may_copy:
            self._may_copy = True
            self._write(self._changed)

    def _on_change(self, change: Any) -> None:
        workspace = change["owner"]
        self.guard.unsaved, now = workspace.unsaved, workspace.snapshot()
        if self._last is None or now is self._last or change["name"] != "revision":
            return
        if fingerprint(now.curves) != fingerprint(self._last.curves):
            self._begin(workspace, save=True, changed=has_work(now))
        else:
            self._last, self._changed = now, True
            self._write(True)

    def _write(self, to_file: bool) -> None:
        if self._workspace is None or self._last is None:
            return
        problems, file = [], self._file
        if file:
            try:
                (file.write if to_file else file.check)(self._last)
                self._workspace.mark_saved()
            except DataError as error:
                problems.append(f"This work is not being saved in {file.path.name}. {error}")
                file = None
        if self._recovery and self._may_copy and self._changed and not file:
            try:
                self._recovery.keep(self._last)
            except DataError as error:
                problems.append(f"No recovery copy is being kept, so save your work. {error}")
            for line in self.children:
                if isinstance(line, RecoveryOffer):
                    line.drop_missing()
        self.problem.text = " ".join(problems)
        self._tell(file)

    def _tell(self, file: KeptFile | None) -> None:
        """What the banner promises once the kernel is gone."""
        copied = self._recovery and not self.problem.text
        promise = "A recovery copy of your changes will be offered." if copied else ""
        self.guard.kept = f"Your work is in {file.path.name}." if file else promise

    def _offer(self, now: Snapshot | None, every: bool = False) -> None:
        copies = {}
        with suppress(DataError):  # a folder that cannot be used is told of when a copy is due
            copies = self._copies(now, every)
        offers = [RecoveryOffer(self._recovery, copies, self._recover)] if self._recovery and copies else []
        note, self._note = self._note, None
        old, self.children = self.children[:-1], [*filter(None, [note]), *offers, self.problem]
        discard(old)

    def _copies(self, now: Snapshot | None, every: bool) -> dict[Path, datetime]:
        """Those of the present curves come first. None is the present work, or older than the kept file."""
        if self._recovery is None:
            return {}
        copies = self._recovery.earlier(now.curves) if now else {}
        if every:
            copies |= self._recovery.earlier()
        twins = self._recovery.twins(now) if now else []
        since = self._file.written(now.curves) if self._file and now else datetime.min
        return {path: time for path, time in copies.items() if path not in twins and time > since}

    def _recover(self, path: Path) -> None:
        assert self._recovery is not None
        self._adopt(self._recovery.load(path, self._code(self._last)))
        self._changed = self._may_copy = True
        self._write(True)
        if not self.problem.text:  # it has been written anew
            self._recovery.discard(path)
        self._offer(None)

    def _code(self, now: Snapshot | None) -> dict[str, Any]:
        """The options in which to look for the code that saved work lacks."""
        present = {name: getattr(now.options, name) for name in code_options(now.options)} if now else {}
        return {**self._options, **present}
