"""Shortlist places: the hum's windows and shingles look up their likes, and the hits vote."""

import numpy as np

from indexer.contour import Contour
from indexer.index.keys import unpack
from indexer.index.nearest import find_nearest
from indexer.index.reader import Index
from indexer.jit import kernel
from indexer.shingles import shingles_of
from indexer.windows import WINDOW_FRAMES, embed
from schemas.melody import Bools, Floats, Ints
from searcher.effort import Settings
from searcher.places import MAX_TEMPO, MIN_TEMPO, Places, tempo_grid

TEMPOS = 15
"""The hum is cut at this many tempos, 12% apart."""
WINDOWS_PER_LENGTH = 3
"""The hum's windows overlap this many deep."""
MAX_WINDOWS = 10
"""Per tempo, however long the hum."""
OVERHANG = 1.5
"""A window may be this many times as long as a short hum."""

MAX_DOUBT = 0.9
"""How far from the sung intervals a shingle is still tried, in squared semitones."""
SHINGLE_VOTE = 0.1
"""A shingle's vote per nat of rarity, where a hum window's nearest neighbour has 1."""

CELL_FRAMES = 24
CELL_OCTAVES = 0.35
"""Hits this close in place and in tempo vote together: the alignment reaches that far."""


def shortlist(index: Index, hum: Contour, settings: Settings, eligible: Bools) -> Places:
    """The places with the most votes among the `eligible` rows."""
    ballots = [(Places(np.empty(0, int), np.empty(0), np.empty(0)), np.empty(0))]
    if settings.windows:
        ballots.append(_window_hits(index, hum, settings))
    if settings.shingles:
        ballots.append(_shingle_hits(index, hum, settings))
    hits = Places.join([places for places, _ in ballots])
    votes = np.concatenate([votes for _, votes in ballots])
    valid = eligible[hits.rows] & (hits.tempos >= MIN_TEMPO) & (hits.tempos <= MAX_TEMPO)
    return _count(hits.take(valid), votes[valid], settings.places)


def _window_hits(index: Index, hum: Contour, settings: Settings) -> tuple[Places, Floats]:
    starts, tempos = _cut(len(hum))
    vectors = embed(hum.candidates[:, 0], starts, WINDOW_FRAMES / tempos)
    distances, keys = find_nearest(
        index.windows, vectors, neighbours=settings.neighbours, probes=settings.probes
    )
    window, rank = np.nonzero(keys >= 0)
    rows, _, frames = unpack(keys[window, rank])
    centres = frames + (len(hum) / 2 - starts[window]) * tempos[window]
    # The nearer the neighbour, the fewer windows could have taken its place by chance.
    votes = 1 - np.log1p(rank) / np.log(2 * settings.neighbours)
    return Places(rows, centres, tempos[window]), votes


def _cut(frames: int) -> tuple[Floats, Floats]:
    """The start and tempo of each window of a hum."""
    starts, tempos = [], []
    for tempo in tempo_grid(TEMPOS):
        length = WINDOW_FRAMES / tempo
        if length <= OVERHANG * frames:
            room = max(frames - length, 0)
            count = min(1 + int(np.ceil(room / length * WINDOWS_PER_LENGTH)), MAX_WINDOWS)
            starts += [room * step / max(count - 1, 1) for step in range(count)]
            tempos += [tempo] * count
    return np.array(starts), np.array(tempos)


def _shingle_hits(index: Index, hum: Contour, settings: Settings) -> tuple[Places, Floats]:
    shingles = shingles_of(hum, max_doubt=MAX_DOUBT)
    counts = index.postings.lengths(shingles.codes)
    rarity = np.log((len(index.postings.values) + 1) / (counts + 1))
    worth = rarity * (1 - shingles.doubt / (2 * MAX_DOUBT))
    order = np.argsort(-worth, kind="stable")
    chosen = order[np.cumsum(counts[order]) <= settings.postings]

    postings = [index.postings.row(code) for code in shingles.codes[chosen]]
    rows, spans, frames = unpack(np.concatenate([np.empty(0, np.int64), *postings]))
    shingle = np.repeat(chosen, counts[chosen])
    tempos = spans / np.maximum(shingles.spans[shingle], 1)
    centres = frames + (len(hum) / 2 - shingles.starts[shingle]) * tempos
    return Places(rows, centres, tempos), SHINGLE_VOTE * worth[shingle]


def _count(hits: Places, votes: Floats, keep: int) -> Places:
    """Pool the hits cell by cell; a cell's place is the mean of its hits, weighted by vote."""
    place = np.floor(hits.centres / CELL_FRAMES).astype(np.int64)
    tempo = np.floor(np.log2(hits.tempos / MIN_TEMPO) / CELL_OCTAVES).astype(np.int64)
    _, first, cell = np.unique(
        (hits.rows << 28) + (place << 4) + tempo, return_index=True, return_inverse=True
    )
    votes = votes + 1e-9
    totals = np.bincount(cell, votes)
    centres = np.bincount(cell, votes * hits.centres) / totals
    tempos = np.bincount(cell, votes * hits.tempos) / totals
    return Places(hits.rows[first], centres, tempos).take(np.argsort(-totals)[:keep])
