"""Run `add` on the watched folders whenever there is something for it to do."""

import os
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from indexer.files import archive_above
from indexer.library import Library
from indexer.store import current_snapshot, shard_count
from indexer.watch.backlog import Backlog
from indexer.watch.debounce import SETTLE_S, Debouncer
from indexer.watch.events import Events
from indexer.watch.state import Stage, WatchState
from schemas.errors import HanautaError, LibraryError
from schemas.report import Outcome, Status

LIBRARY_RETRY_S = 2.0, 60.0
"""The first and the longest pause while the library is held, or its disk is full."""
STORED = Status.ADDED, Status.UPDATED


def make_library(path: str) -> None:
    """Leave a library that a search can open. One that is there is not touched, nor waited for."""
    if shard_count(Path(path)):
        raise LibraryError(path, "a library in shards cannot follow folders; run `hanauta add`")
    with suppress(LibraryError):
        current_snapshot(Path(path))
        return
    Library(path).add_pieces([])


class FolderSync:
    """The watching itself, a `step` at a time and in the calling thread."""

    def __init__(
        self,
        library: str,
        folders: Sequence[str],
        *,
        on_state: Callable[[WatchState], None],
        on_problem: Callable[[str], None],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._library = Library(library, progress=self._show_progress)
        self._folders = folders
        self._on_state, self._on_problem, self._clock = on_state, on_problem, clock
        self.events = Events(folders)
        self._debouncer, self._backlog = Debouncer(folders, self.events), Backlog()
        self._next_add = clock() + SETTLE_S
        self._pause_s = LIBRARY_RETRY_S[0]
        self._problems: dict[str, str] = {}
        """By their subjects, oldest first."""
        self._reading: list[str] = []
        self._copying = False
        self._done = 0
        """Files read in the earlier portions of this backlog."""
        self.state = WatchState()

    def step(self) -> None:
        now = self._clock()
        changed = self._debouncer.settled(now)
        if not changed and now < self._next_add:
            return
        self._backlog.renew(changed)
        for path in changed:
            self._problems.pop(path, None)
        self._reading, self._copying = [], False
        try:
            report = self._library.add(self._folders, prune=True, choose=self._choose)
        except HanautaError as error:
            self._wait_for_library(error)
        else:
            self._take(report.outcomes)

    def _choose(self, wanted: Sequence[str]) -> list[str]:
        now = self._clock()
        at_rest = [path for path in wanted if self._debouncer.is_at_rest(path, now)]
        self._copying = len(at_rest) < len(wanted)
        self._reading = self._backlog.portion(at_rest, now)
        return self._reading

    def _take(self, outcomes: Sequence[Outcome]) -> None:
        now = self._clock()
        found = {_on_disk(outcome): str(outcome) for outcome in outcomes if _needs_telling(outcome)}
        stored = {_on_disk(outcome) for outcome in outcomes if outcome.status in STORED}
        self._backlog.tried(set(self._reading) - (stored - found.keys()), now)
        # Half an archive or cue sheet is no problem yet, and one that is held back still is.
        self._keep_problems(
            {path: line for path, line in found.items() if not self._debouncer.is_changing(path)},
            lasting=set(self._backlog.held(self._problems)) - set(self._reading),
        )
        self._pause_s = LIBRARY_RETRY_S[0]
        if self._backlog.left:
            self._done += len(self._reading)
            self._next_add = now
            self._show("reading", self._done, self._done + self._backlog.left)
        else:
            self._done = 0
            self._next_add = self._backlog.next_try(self._problems, after=now)
            self._show("waiting" if self._copying else "idle")

    def _wait_for_library(self, error: HanautaError) -> None:
        self._keep_problems({error.subject: str(error)}, lasting=set(self._problems))
        self._next_add = self._clock() + self._pause_s
        self._pause_s = min(2 * self._pause_s, LIBRARY_RETRY_S[1])
        self._show("waiting")

    def _keep_problems(self, found: dict[str, str], *, lasting: set[str]) -> None:
        for subject, problem in found.items():
            if self._problems.get(subject) != problem:
                self._on_problem(problem)
        older = self._problems.items()
        self._problems = {subject: line for subject, line in older if subject in lasting} | found

    def _show_progress(self, stage: str, done: int, total: int) -> None:
        if stage == "reading":
            total = len(self._reading) + self._backlog.left
            self._show("reading", self._done + min(done, len(self._reading)), self._done + total)
        elif done % (total // 100 + 1) == 0:  # A percent at a time spares the server.
            self._show("indexing", done, total)

    def _show(self, stage: Stage, done: int = 0, total: int = 0) -> None:
        state = WatchState(stage, done, total, next(reversed(self._problems.values()), None))
        if state != self.state:
            self.state = state
            self._on_state(state)


def _needs_telling(outcome: Outcome) -> bool:
    """A failure, or what became of a taught hum or a given title when its file went."""
    if outcome.status is Status.SKIPPED:
        return bool(outcome.songs) and not os.path.lexists(outcome.subject)
    return outcome.status in (Status.FAILED, Status.REMOVED) and outcome.reason is not None


def _on_disk(outcome: Outcome) -> str:
    return str(archive_above(Path(outcome.subject)) or outcome.subject)
