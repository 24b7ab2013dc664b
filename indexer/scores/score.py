"""Written music as every reader hands it over, before the tune is looked for."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from schemas.melody import Floats, Notes, make_notes
from schemas.song import Lyric

Clock = Callable[[ArrayLike], Floats]
"""From a format's own unit of time, here called a tick, to seconds."""


@dataclass(frozen=True, eq=False)
class Part:
    """What one instrument or voice plays."""

    notes: Notes
    """At least one, in any order, chords and overlaps included."""
    name: str = ""


class Bar(NamedTuple):
    """One bar as it is played. An upbeat is a short one."""

    start_s: float
    end_s: float
    beats: int
    unit: int
    """With `beats`, the time signature."""


@dataclass(frozen=True, eq=False)
class Score:
    """The pitched parts of one piece, and what else its file says about it."""

    parts: list[Part]
    title: str | None = None
    artist: str | None = None
    syllables_s: Sequence[float] = ()
    """When each syllable of the lyrics is sung."""
    bars: Iterable[Bar] = ()
    """Worked out when they are asked for, and only once."""
    album: str | None = None
    year: int | None = None
    lyrics: tuple[Lyric, ...] = ()
    cover: bytes | None = None
    audio: str | None = None
    companions: tuple[str, ...] = ()


class Entry(NamedTuple):
    """One piece of a file, yet to be read, so that it can fail without the others."""

    read: Callable[[], Score]
    label: str = ""
    """What a message calls it, where a file may hold several."""


def make_clock(tick_s: Mapping[float, float], *, start_s: float = 0.0) -> Clock:
    """A clock from the length of a tick, as it stands from each change on. The first is at 0."""
    changes, lengths_s = np.array(sorted(tick_s.items()), float).T
    changes_s = start_s + np.concatenate([[0], np.cumsum(np.diff(changes) * lengths_s[:-1])])

    def clock(ticks: ArrayLike) -> Floats:
        last = np.maximum(np.searchsorted(changes, ticks, side="right") - 1, 0)
        return changes_s[last] + (ticks - changes[last]) * lengths_s[last]

    return clock


def timed_notes(notes: ArrayLike, clock: Clock) -> Notes:
    """From rows of start tick, stop tick and pitch. What comes before 0 s is moved up to it."""
    start, stop, pitch = np.array(notes, float).T
    onset_s, stop_s = np.maximum(clock(start), 0), np.maximum(clock(stop), 0)
    return make_notes(onset_s, np.maximum(stop_s - onset_s, 0), pitch)
