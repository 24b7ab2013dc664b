"""Align a hum at many places: roughly, to sift them, or finely, to rank the best."""

from typing import NamedTuple

import numpy as np

from indexer.contour import Contour
from indexer.index.reader import Index
from schemas.melody import MAX_CANDIDATES, Floats, Ints
from searcher.passages import cut_passages, guess_keys
from searcher.places import Places
from searcher.warp import Costs, Frames, warp


class Grain(NamedTuple):
    hop: int
    """Frames of the contour to one frame of the alignment."""
    reach: int
    """Frames of the alignment that a path may stray to either side of a steady tempo."""
    costs: Costs


ROUGH = Grain(3, 12, Costs(0.1, 2.2, 1.5, 0.3, 0.6, 0.6, 0.06, 1.0))
FINE = Grain(2, 18, Costs(0.1, 2.2, 1.5, 0.3, 0.6, 0.6, 0.04, 1.0))


class Alignments(NamedTuple):
    rows: Ints
    costs: Floats
    """Semitones of error per frame."""
    paths: Floats
    """(places, frames): the frame of the song's contour that each frame of the hum falls on."""
    keys: Floats
    """(places, frames): semitones by which the hum lies above the song."""


def frame_centres(hum: Contour, hop: int) -> Floats:
    return np.arange(len(hum) // hop) * hop + (hop - 1) / 2


def align(index: Index, hum: Contour, places: Places, grain: Grain) -> Alignments:
    count = len(hum) // grain.hop
    pitch = np.median(hum.candidates[: count * grain.hop, 0].reshape(count, grain.hop), axis=1)
    frames = Frames(pitch, np.ones(count, np.float32), np.zeros((0, count), np.float32))
    offsets = (
        np.arange(-grain.reach, count + grain.reach) * grain.hop + (grain.hop - 1 - len(hum)) / 2
    )
    ranks = MAX_CANDIDATES if index.columns["recorded"].values[places.rows].any() else 1
    passages = cut_passages(
        index.columns["cents"],
        index.columns["marks"],
        places,
        offsets,
        ranks,
        np.zeros((0, 256), "f"),
    )
    costs, paths, keys = warp(frames, passages, guess_keys(pitch, passages.candidates), grain.costs)
    paths = places.centres[:, None] + places.tempos[:, None] * offsets[paths]
    return Alignments(places.rows, costs / count, paths, keys)


def steady_places(found: Alignments, hum: Contour, hop: int) -> Places:
    """The straight line through each path."""
    clock = frame_centres(hum, hop) - len(hum) / 2
    tempos = found.paths @ (clock - clock.mean()) / (clock.var() * len(clock))
    return Places(found.rows, found.paths.mean(axis=1) - tempos * clock.mean(), tempos)
