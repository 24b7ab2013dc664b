"""Guesses at where in the library a hum lies."""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from indexer.index import Index
from schemas.melody import Bools, Floats, Ints

MIN_TEMPO, MAX_TEMPO = 0.45, 2.2
"""Half to double speed, with a margin."""

GRID_TEMPOS = 12
"""15% apart."""
GRID_FRAMES = 24
"""Of the hum, between starts: less than the alignment's reach."""
GRID_ROWS = 100
"""Melodies whose every place is listed at a time, which bounds an exhaustive search's memory."""
MIN_OVERLAP = 0.6
"""The share of a hum that must fall inside the song."""


class Places(NamedTuple):
    """Parallel arrays, one entry a place."""

    rows: Ints
    """The melody's row in the index."""
    centres: Floats
    """The frame of the melody's contour that the middle of the hum falls on."""
    tempos: Floats
    """Frames of the song per frame of the hum."""
    keys: Floats
    """Semitones by which the hum lies above the song; NaN where that is yet to be guessed."""

    @classmethod
    def in_any_key(cls, rows: Ints, centres: Floats, tempos: Floats) -> Self:
        return cls(rows, centres, tempos, np.full(len(rows), np.nan, np.float32))

    def take(self, which: Ints | Bools | slice) -> Self:
        return type(self)(
            self.rows[which], self.centres[which], self.tempos[which], self.keys[which]
        )

    @classmethod
    def join(cls, parts: list[Self]) -> Self:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


class Hits(NamedTuple):
    """The places that windows or shingles of a hum have found, as parallel arrays."""

    rows: Ints
    centres: Floats
    tempos: Floats
    votes: Floats
    """Roughly nats of evidence."""

    @classmethod
    def empty(cls, count: int) -> Self:
        """For a kernel to fill."""
        return cls(np.empty(count, np.int64), *np.empty((3, count)))

    def first(self, count: int) -> "Hits":
        return Hits._make(values[:count] for values in self)


def tempo_grid(count: int) -> Floats:
    return np.geomspace(MIN_TEMPO, MAX_TEMPO, count)


def everywhere(index: Index, rows: Ints, hum_frames: int) -> Iterator[Places]:
    """A grid of places, so dense that the alignment reaches every start and tempo from one."""
    for some in np.array_split(rows, len(rows) // GRID_ROWS + 1):
        tempos = np.repeat(tempo_grid(GRID_TEMPOS), len(some))
        starts = Places.in_any_key(np.tile(some, GRID_TEMPOS), np.zeros(len(tempos)), tempos)
        yield throughout(index, starts, hum_frames)


def throughout(index: Index, places: Places, hum_frames: int) -> Places:
    """Every start in the melody of each place, at that place's tempo and in its key."""
    lengths = index.lengths[places.rows]
    room = np.maximum(lengths / places.tempos - MIN_OVERLAP * hum_frames, 0)
    counts = (room // GRID_FRAMES).astype(int) + 1
    grid = places.take(np.repeat(np.arange(len(counts)), counts))
    steps = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    return grid._replace(centres=(hum_frames / 2 + GRID_FRAMES * steps) * grid.tempos)


def filled(index: Index, listed: Places, eligible: Bools, *, songs: int, hum_frames: int) -> Places:
    """With the openings of further songs, where too few got a vote to make up the answer."""
    owners = list(set(index.groups(listed.rows).tolist()))
    if len(owners) >= songs:
        return listed
    rows = np.flatnonzero(eligible)
    others, first = np.unique(index.groups(rows), return_index=True)
    spare = rows[first[~np.isin(others, owners)]][: songs - len(owners)]
    return Places.join(
        [listed, Places.in_any_key(spare, np.full(len(spare), hum_frames / 2), np.ones(len(spare)))]
    )
