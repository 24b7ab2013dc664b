"""Align a hum at many places: roughly, to sift them, or finely, to rank the best."""

from typing import Any, NamedTuple, Self

import numpy as np

from indexer.compute import kernel, total_of
from indexer.index import Excerpts, Index, unroll
from schemas.melody import MAX_CANDIDATES, Floats, Ints
from searcher.alignment.passages import cut_passages, guess_keys
from searcher.alignment.prices import cue_table, priced_frames
from searcher.alignment.warp import PitchCosts, warp
from searcher.query import Hum
from searcher.shortlist import Places


class Grain(NamedTuple):
    hop: int
    """Frames of the contour to one frame of the alignment."""
    reach: int
    """Frames of the alignment that a path may stray to either side of a steady tempo."""
    ranks: int
    """Of a recording's candidates, those that are looked at."""


ROUGH = Grain(hop=4, reach=10, ranks=2)
FINE = Grain(hop=2, reach=18, ranks=MAX_CANDIDATES)
LEAD_IN = 12
"""Frames before a path that tell whether it starts a phrase."""


class Terms(NamedTuple):
    """How one kind of melody is matched."""

    ranks: int
    costs: PitchCosts
    drift: float
    """Multiplies how fast the key follows the hum."""


SCORE_COSTS = PitchCosts(
    slack=np.float32(0.4), cap=np.float32(1.2), octave=np.float32(0.7), rank=np.float32(0.4)
)
RECORDING_COSTS = SCORE_COSTS._replace(
    slack=np.float32(0.5), cap=np.float32(1.05), octave=np.float32(0.3)
)

SCORES = Terms(1, SCORE_COSTS, 1.0)
RECORDINGS = Terms(MAX_CANDIDATES, RECORDING_COSTS, 0.5)
"""A recording's singer wavers too, and its extraction slips, which the key must not follow."""
BACKED = RECORDINGS._replace(ranks=1)
"""The same holds for a score, when it is the hum that was picked out of a mix."""


class Alignments(NamedTuple):
    """Parallel arrays, one entry a place."""

    rows: Ints
    centres: Floats
    tempos: Floats
    """With `centres`, the straight line through the path."""
    misfits: Floats
    """The cost per frame, which `searcher.ranking` raises by its doubts."""
    paths: Floats
    """(places, frames): the frame of the song's contour that each frame of the hum falls on."""
    keys: Floats
    """(places, frames): semitones by which the hum lies above the song."""

    @property
    def places(self) -> Places:
        """The straight line through each path, in the key of its first half."""
        keys = self.keys[:, : self.keys.shape[1] // 2].mean(axis=1)
        return Places(self.rows, self.centres, self.tempos, keys)

    def take(self, which: Ints) -> Self:
        taken: list[Any] = [values[which] for values in self]
        return type(self)(*taken)

    @classmethod
    def join(cls, parts: list[Self]) -> Self:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


class Aligner:
    """Aligns one hum at one grain."""

    def __init__(self, index: Index, hum: Hum, grain: Grain) -> None:
        self.index, self.hum, self._ranks = index, hum, grain.ranks
        self.frames, self._cues = priced_frames(hum, grain.hop), cue_table(grain.hop)
        self._clock, self._offsets = hum.clock(grain.hop), hum.clock(grain.hop, grain.reach)

    def excerpts(self, places: Places) -> Excerpts:
        """All of each song that a path from its place can reach, and a little before that."""
        ends = places.centres + 0.5 + places.tempos * self._offsets[[0, -1], None]
        starts, stops = np.sort(ends.astype(np.int64), axis=0)
        ranks = MAX_CANDIDATES if self.index.recorded[places.rows].any() else 1
        return unroll(self.index.contours, places.rows, starts - LEAD_IN, stops + 2, ranks)

    def align(self, places: Places, excerpts: Excerpts) -> Alignments:
        """Align at one or more places."""
        recorded = self.index.recorded[places.rows]
        kinds = (~recorded, BACKED if self.hum.backed else SCORES), (recorded, RECORDINGS)
        parts = [
            self._align(places, excerpts, np.flatnonzero(chosen), terms)
            for chosen, terms in kinds
            if chosen.any()
        ]
        if len(parts) == 1:
            return parts[0]
        return Alignments.join(parts).take(np.argsort(np.argsort(recorded, kind="stable")))

    def _align(self, places: Places, excerpts: Excerpts, which: Ints, terms: Terms) -> Alignments:
        frames, clock = self.frames._replace(drift=self.frames.drift * terms.drift), self._clock
        places, ranks = places.take(which), min(terms.ranks, self._ranks)
        passages = cut_passages(excerpts, which, places, self._offsets, ranks, self._cues)
        keys = guess_keys(frames.pitch, passages.candidates, places.keys)
        totals, columns, path_keys = warp(frames, passages, keys, terms.costs)
        # A price below zero is a cost for every path that does not collect it.
        cost = (totals - np.minimum(frames.onset, 0).sum()) / len(clock)

        paths, centres, tempos = _follow(places, self._offsets, columns, clock)
        return Alignments(places.rows, centres, tempos, cost, paths, path_keys)


@kernel
def _follow(
    places: Places, offsets: Floats, columns: Ints, clock: Floats
) -> tuple[Floats, Floats, Floats]:
    """Paths in the songs' own frames, and the centre and tempo of the line that fits each best."""
    paths = np.empty(columns.shape, np.float32)
    centres, tempos = np.empty(len(paths)), np.empty(len(paths))
    middle = (clock[0] + clock[-1]) / 2
    lever = (clock - middle) / total_of((clock - middle) ** 2)
    for place in range(len(paths)):
        total = slope = 0.0
        for i in range(len(clock)):
            frame = places.centres[place] + places.tempos[place] * offsets[columns[place, i]]
            paths[place, i] = frame
            total += frame
            slope += frame * lever[i]
        centres[place], tempos[place] = total / len(clock) - slope * middle, slope
    return paths, centres, tempos
