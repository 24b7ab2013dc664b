"""What a command did to a library, or found in it."""

from collections import Counter
from dataclasses import dataclass
from enum import StrEnum
from typing import Any


class Status(StrEnum):
    ADDED = "added"
    UPDATED = "updated"
    MOVED = "moved"
    UNCHANGED = "unchanged"
    REMOVED = "removed"
    REBUILT = "rebuilt"
    SKIPPED = "skipped"
    FAILED = "failed"


@dataclass(frozen=True)
class Outcome:
    """What became of one file, song id or row of a metadata file."""

    subject: str
    status: Status
    reason: str | None = None
    songs: tuple[str, ...] = ()
    """The ids of the songs concerned."""
    unread_music: bool = False
    """Whether the file was skipped although it is music, of a kind that `reason` names."""

    def __str__(self) -> str:
        return f"{self.subject}: {self.reason}" if self.reason else self.subject

    def to_json(self) -> dict[str, Any]:
        return {
            "subject": self.subject,
            "status": self.status.value,
            "reason": self.reason,
            "songs": list(self.songs),
        }


@dataclass(frozen=True)
class Report:
    """The outcomes of one change to a library. A failed input is reported here, not raised."""

    outcomes: tuple[Outcome, ...]

    @property
    def counts(self) -> dict[str, int]:
        """The number of outcomes of every status."""
        counted = Counter(outcome.status for outcome in self.outcomes)
        return {status.value: counted[status] for status in Status}

    @property
    def failed(self) -> tuple[Outcome, ...]:
        return tuple(outcome for outcome in self.outcomes if outcome.status is Status.FAILED)

    def to_json(self) -> dict[str, Any]:
        return self.counts | {"outcomes": [outcome.to_json() for outcome in self.outcomes]}


@dataclass(frozen=True)
class Health:
    """What a check of a library found, a line for each finding."""

    problems: tuple[str, ...]
    """Damage to the library itself."""
    warnings: tuple[str, ...]
    """What does not stop a search, such as a source file that is gone."""

    @property
    def ok(self) -> bool:
        return not self.problems

    def to_json(self) -> dict[str, Any]:
        return {"ok": self.ok, "problems": list(self.problems), "warnings": list(self.warnings)}
