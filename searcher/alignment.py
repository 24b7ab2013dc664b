"""Align a hum at many places: roughly, to sift them, or finely, to rank the best."""

from typing import NamedTuple, Self

import numpy as np

from indexer.index.reader import Index
from schemas.melody import MAX_CANDIDATES, Floats, Ints
from searcher.hum import Hum, cue_table
from searcher.passages import cut_passages, guess_keys
from searcher.places import Places
from searcher.ranking import misfit
from searcher.warp import PitchCosts, warp


class Grain(NamedTuple):
    hop: int
    """Frames of the contour to one frame of the alignment."""
    reach: int
    """Frames of the alignment that a path may stray to either side of a steady tempo."""


ROUGH = Grain(hop=4, reach=8)
FINE = Grain(hop=2, reach=18)

SCORE_COSTS = PitchCosts(*np.float32([0.4, 1.5, 1.0, 0.0]))
RECORDING_COSTS = PitchCosts(*np.float32([0.4, 1.5, 0.5, 0.3]))

BATCH = 2048
"""Places at a time, so that their passages stay in the processor's cache."""


class Alignments(NamedTuple):
    """Parallel arrays, one entry a place."""

    rows: Ints
    centres: Floats
    tempos: Floats
    """With `centres`, the straight line through the path."""
    misfits: Floats
    paths: Floats
    """(places, frames): the frame of the song's contour that each frame of the hum falls on."""
    keys: Floats
    """(places, frames): semitones by which the hum lies above the song."""

    @property
    def places(self) -> Places:
        return Places(self.rows, self.centres, self.tempos)

    def take(self, which: Ints) -> Self:
        return type(self)(*(values[which] for values in self))


def align(
    index: Index, hum: Hum, places: Places, grain: Grain, keys: Floats | None = None
) -> Alignments:
    frames, offsets, clock = hum.frames(grain.hop), hum.clock(*grain), hum.clock(grain.hop)
    recorded = index.columns["recorded"].values[places.rows]
    parts = []
    for kind, ranks, costs in (
        (~recorded, 1, SCORE_COSTS),
        (recorded, MAX_CANDIDATES, RECORDING_COSTS),
    ):
        if not kind.any() and (parts or recorded.any()):
            continue
        chosen = places.take(kind)
        passages = cut_passages(
            index.columns["cents"],
            index.columns["marks"],
            chosen,
            offsets,
            ranks,
            cue_table(grain.hop),
        )
        first_keys = guess_keys(frames.pitch, passages.candidates) if keys is None else keys[kind]
        totals, columns, path_keys = warp(frames, passages, first_keys, costs)
        paths = chosen.centres[:, None] + chosen.tempos[:, None] * offsets[columns]
        tempos = paths @ ((clock - clock.mean()) / (clock.var() * len(clock)))
        centres = paths.mean(axis=1) - tempos * clock.mean()
        cost = (totals - np.minimum(frames.onset, 0).sum()) / len(clock)
        parts.append(
            Alignments(
                chosen.rows,
                centres,
                tempos,
                misfit(index, hum, frames, chosen.rows, cost, paths, tempos),
                paths,
                path_keys,
            )
        )
    return Alignments(*map(np.concatenate, zip(*parts, strict=True)))
