"""What a watcher is doing, for the page to show."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

Stage = Literal["scanning", "waiting", "reading", "rereading", "indexing", "idle"]
ProblemKind = Literal["file", "folder", "busy", "disk_full", "library", "crash"]


@dataclass(frozen=True)
class WatchState:
    stage: Stage = "scanning"
    """`waiting` is for a copy to end, or for a library that cannot be written just now.
    `rereading` is of the recordings that an earlier release has read."""
    done: int = 0
    total: int = 0
    """Files while reading, melodies while indexing, and otherwise 0."""
    problem: str | None = None
    """The latest that has not been mended, in one line."""
    problem_kind: ProblemKind | None = None
    share: float | None = None
    """Of the music that is being read or read again, by its length, how much is done."""
    left_s: int | None = None

    def to_json(self) -> dict[str, Any]:
        return asdict(self)
