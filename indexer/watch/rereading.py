"""Extract again, in small batches, the recordings that an earlier release read by its default."""

from collections import defaultdict
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from indexer import ingest, store
from indexer.compute import silent
from indexer.files import is_there
from schemas.report import Outcome, Status

BATCH_FILES, BATCH_SHARE = 8, 0.005
"""At least so many, and of a large library this share, since each batch writes a snapshot."""


class Rereading:
    def __init__(self, library: Path, clock: Callable[[], float]) -> None:
        self._library, self._clock = library, clock
        self._tried: set[str] = set()
        self._read_s = self._worked_s = 0.0
        self._batch_files = BATCH_FILES
        self.waiting: dict[str, float] = {}
        """The files that are still to be read, with their lengths in seconds."""

    def look(self) -> None:
        """See which there are now."""
        collection = store.Collection([self._library])
        lengths_s: defaultdict[str, float] = defaultdict(float)
        for song in store.outdated(collection):
            lengths_s[song.source] += song.duration_s
        self.waiting = {p: s for p, s in lengths_s.items() if p not in self._tried and is_there(p)}
        self._batch_files = max(BATCH_FILES, round(BATCH_SHARE * len(collection)))

    def read_batch(self) -> list[Outcome]:
        """The failures. A batch ends early for another writer, and the rest waits for the next."""
        began, batch = self._clock(), set(islice(self.waiting, self._batch_files))
        outcomes, ended = ingest.reextract(ingest.Run(self._library, silent), batch)
        for path in batch if ended else batch & {outcome.subject for outcome in outcomes}:
            self._tried.add(path)
            self._read_s += self.waiting.pop(path)
        self._worked_s += self._clock() - began
        return [outcome for outcome in outcomes if outcome.status is Status.FAILED]

    def progress(self) -> tuple[int, int, float, int | None]:
        """The files done and in all, the share of the music that is done, and the seconds left."""
        done, waiting_s = len(self._tried), sum(self.waiting.values())
        share = self._read_s / (self._read_s + waiting_s or 1)
        left_s = round(self._worked_s * waiting_s / self._read_s) if self._read_s else None
        return done, done + len(self.waiting), round(share, 3), left_s
