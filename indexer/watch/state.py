"""What a watcher is doing, for the page to show."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

Stage = Literal["scanning", "waiting", "reading", "indexing", "idle"]


@dataclass(frozen=True)
class WatchState:
    stage: Stage = "scanning"
    """`waiting` is for a copy to end, or for a library that cannot be written just now."""
    done: int = 0
    total: int = 0
    """Files while reading, melodies while indexing, and otherwise 0."""
    problem: str | None = None
    """The latest that has not been mended, in one line."""

    def to_json(self) -> dict[str, Any]:
        return asdict(self)
