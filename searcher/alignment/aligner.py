"""Align one phrase at many candidates, at one resolution."""

from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np

from indexer.compute import kernel, total_of
from indexer.index import Excerpts, Index, unroll
from schemas.melody import Floats, Ints
from searcher.alignment.dtw import KernelCosts, dtw
from searcher.alignment.passages import cut_passages, guess_keys
from searcher.alignment.step_costs import frame_tables, hum_frames
from searcher.params import AlignmentParams, PitchCosts, Resolution
from searcher.query import Hum
from searcher.shortlist import Candidates

LEAD_IN = 12
"""Frames before a path that tell whether it starts a phrase."""


class Alignments(NamedTuple):
    """Parallel arrays, one entry an alignment."""

    rows: Ints
    centres: Floats
    tempos: Floats
    """With `centres`, the straight line through the path."""
    costs: Floats
    """The cost per frame, which `penalised` raises."""
    paths: Floats
    """(alignments, frames): the frame of the song's contour that each frame of the hum falls on."""
    keys: Floats
    """(alignments, frames): semitones by which the hum lies above the song."""

    @property
    def candidates(self) -> Candidates:
        """The straight line through each path, in the key of its first half."""
        keys = self.keys[:, : self.keys.shape[1] // 2].mean(axis=1)
        return Candidates(self.rows, self.centres, self.tempos, keys)

    def take(self, which: Ints) -> Self:
        taken: list[Any] = [values[which] for values in self]
        return type(self)(*taken)

    @classmethod
    def join(cls, parts: list[Self]) -> Self:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


class Aligner:
    def __init__(
        self, index: Index, hum: Hum, resolution: Resolution, params: AlignmentParams
    ) -> None:
        hop, reach, self._ranks = resolution
        self.index, self.hum, self.params = index, hum, params
        self.frames = hum_frames(hum, hop, params.steps, params.strengths)
        self._tables = partial(frame_tables, hop, steps=params.steps, costs=params.strengths)
        self._clock, self._offsets = hum.clock(hop), hum.clock(hop, reach)

    def excerpts(self, candidates: Candidates) -> Excerpts:
        """All of each song that a path from its candidate can reach, and a little before that."""
        ends = candidates.centres + 0.5 + candidates.tempos * self._offsets[[0, -1], None]
        starts, stops = np.sort(ends.astype(np.int64), axis=0)
        ranks = min(self.index.ranks(candidates.rows), self._ranks)
        return unroll(self.index.contours, candidates.rows, starts - LEAD_IN, stops + 2, ranks)

    def align(self, candidates: Candidates, excerpts: Excerpts) -> Alignments:
        """Align at one or more candidates."""
        recorded, params = self.index.recorded[candidates.rows], self.params
        kinds = (
            (~recorded, params.recordings if self.hum.backed else params.scores, 0),
            (recorded, params.recordings, excerpts.cents.shape[1]),
        )
        parts = [
            self._align(candidates, excerpts, np.flatnonzero(chosen), costs, ranks)
            for chosen, costs, ranks in kinds
            if chosen.any()
        ]
        if len(parts) == 1:
            return parts[0]
        return Alignments.join(parts).take(np.argsort(np.argsort(recorded, kind="stable")))

    def _align(
        self, candidates: Candidates, excerpts: Excerpts, which: Ints, costs: PitchCosts, ranks: int
    ) -> Alignments:
        frames, clock = self.frames._replace(drift=self.frames.drift * costs.drift), self._clock
        candidates = candidates.take(which)
        passages = cut_passages(excerpts, which, candidates, self._offsets, self._tables(ranks))
        keys = guess_keys(frames.pitch, passages.pitches, candidates.keys)
        in_kernel = KernelCosts.of(costs, self.params.strengths.missing)
        totals, columns, path_keys = dtw(frames, passages, keys, in_kernel)
        # A reward for an onset is a cost for every path that does not collect it.
        cost = (totals - np.minimum(frames.onset, 0).sum()) / len(clock)

        paths, centres, tempos = _follow(candidates, self._offsets, columns, clock)
        return Alignments(candidates.rows, centres, tempos, cost, paths, path_keys)


@kernel
def _follow(
    candidates: Candidates, offsets: Floats, columns: Ints, clock: Floats
) -> tuple[Floats, Floats, Floats]:
    """Paths in the songs' own frames, and the centre and tempo of the line that fits each best."""
    paths = np.empty(columns.shape, np.float32)
    centres, tempos = np.empty(len(paths)), np.empty(len(paths))
    middle = (clock[0] + clock[-1]) / 2
    lever = (clock - middle) / total_of((clock - middle) ** 2)
    for at in range(len(paths)):
        total = slope = 0.0
        for i in range(len(clock)):
            frame = candidates.centres[at] + candidates.tempos[at] * offsets[columns[at, i]]
            paths[at, i] = frame
            total += frame
            slope += frame * lever[i]
        centres[at], tempos[at] = total / len(clock) - slope * middle, slope
    return paths, centres, tempos
