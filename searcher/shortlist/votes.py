"""Shortlist places: the hum's windows and shingles look up their likes, and the hits vote."""

from functools import partial
from itertools import product
from math import ceil

import numpy as np

from indexer.compute import THREADS, spread
from indexer.index import (
    EMBEDDING,
    LONG,
    SHORT,
    Contour,
    Index,
    Shingles,
    embed,
    embed_plainly,
    find_nearest,
    shingles_of,
    unpack,
)
from schemas.melody import Bools, Floats, Ints
from searcher.shortlist.effort import Breadth
from searcher.shortlist.places import MAX_TEMPO, MIN_TEMPO, Places, tempo_grid

TEMPOS = 15
"""The hum is cut at this many tempos, 12% apart."""
WINDOWS_PER_LENGTH = 5
"""The hum's windows overlap this many deep."""
MAX_WINDOWS = 14
"""Per span and tempo, however long the hum."""
OVERHANG = {SHORT: 1.5, LONG: 1.2}
"""A window may be this many times as long as the hum."""

# Votes are roughly nats of evidence.
WINDOW_VOTE = 0.05
"""For being among the neighbours at all; to this comes the log of how much nearer than the last."""
NEAR = 1.0
"""A squared distance so small that singing cannot tell it from 0."""
SHINGLE_VOTE = 0.1
"""Per nat of rarity. Shingles overlap, so each counts for a part."""
MAX_DOUBT = 0.9
"""How far from the sung intervals a shingle is still tried, in squared semitones."""
TEMPO_DOUBT, RECORDED_TEMPO_DOUBT = 0.5, 1.5
"""A vote fades by this many nats per squared octave away from a score's own tempo, and from a
recording's, which people remember."""

CELL_FRAMES = 32
CELL_OCTAVES = 0.3
"""Hits this close in place and in tempo vote together: the alignment reaches that far."""


class Voters:
    """A hum's windows and shingles, made once however many shortlists they vote for."""

    def __init__(self, index: Index, hum: Contour, eligible: Bools) -> None:
        self._index, self._frames, self._eligible = index, len(hum), eligible
        self._shingles = shingles_of(hum, max_doubt=MAX_DOUBT)
        self._windows = _cut(len(hum))
        recorded = index.columns["recorded"].values[eligible]
        kinds = [kind for kind in (False, True) if (recorded == kind).any()]
        place = embed if index.embedding == EMBEDDING else embed_plainly
        self._vectors = [place(hum, *self._windows, recorded=kind) for kind in kinds]

    def shortlist(self, breadth: Breadth) -> Places:
        """The places with the most votes among the eligible rows, the best first."""
        ballots = [_shingle_hits(self._index, self._shingles, self._frames, breadth)]
        if breadth.neighbours:
            ballots += [self._window_hits(vectors, breadth) for vectors in self._vectors]
        hits = Places.join([places for places, _ in ballots])
        votes = np.concatenate([votes for _, votes in ballots])
        valid = self._eligible[hits.rows] & (hits.tempos >= MIN_TEMPO) & (hits.tempos <= MAX_TEMPO)
        hits, recorded = hits.take(valid), self._index.columns["recorded"].values
        doubt = np.where(recorded[hits.rows], RECORDED_TEMPO_DOUBT, TEMPO_DOUBT)
        votes = votes[valid] * np.exp(-doubt * np.log2(hits.tempos) ** 2) + 1e-9
        return _count(hits, votes, breadth.places)

    def _window_hits(self, vectors: Floats, breadth: Breadth) -> tuple[Places, Floats]:
        spans, starts, tempos = self._windows
        look_up = partial(
            find_nearest, self._index.windows, neighbours=breadth.neighbours, probes=breadth.probes
        )
        parts = spread(look_up, np.array_split(vectors, THREADS))
        distances, keys = map(np.concatenate, zip(*parts, strict=True))
        rows, found_spans, frames = unpack(keys)
        found = (keys >= 0) & (found_spans == spans[:, None])
        centres = frames + ((self._frames / 2 - starts) * tempos)[:, None]
        furthest = distances.max(axis=1, where=found, initial=0)
        window = np.nonzero(found)[0]
        votes = WINDOW_VOTE + np.log((furthest[window] + NEAR) / (distances[found] + NEAR))
        return Places.in_any_key(rows[found], centres[found], tempos[window]), votes


def _cut(frames: int) -> tuple[Ints, Floats, Floats]:
    """The span, start and tempo of each window of a hum."""
    windows = []
    for span, tempo in product((SHORT, LONG), tempo_grid(TEMPOS).tolist()):
        length = span / tempo
        if length <= OVERHANG[span] * frames:
            room = max(frames - length, 0)
            gaps = min(ceil(room / length * WINDOWS_PER_LENGTH), MAX_WINDOWS - 1)
            windows += [(span, room * step / max(gaps, 1), tempo) for step in range(gaps + 1)]
    spans, starts, tempos = np.reshape(windows, (-1, 3)).T
    return spans.astype(int), starts, tempos


def _shingle_hits(
    index: Index, shingles: Shingles, hum_frames: int, breadth: Breadth
) -> tuple[Places, Floats]:
    counts = index.postings.lengths(shingles.codes)
    rarity = np.log((len(index.postings.values) + 1) / (counts + 1))
    worth = rarity * (1 - shingles.doubt / (2 * MAX_DOUBT))
    order = np.argsort(-worth, kind="stable")
    chosen = order[np.cumsum(counts[order]) <= breadth.postings]

    postings = [index.postings.row(code) for code in shingles.codes[chosen]]
    rows, spans, frames = unpack(np.concatenate([np.empty(0, np.int64), *postings]))
    shingle = np.repeat(chosen, counts[chosen])
    tempos = spans / np.maximum(shingles.spans[shingle], 1.0)
    ahead = hum_frames / 2 - shingles.starts[shingle].astype(float)
    centres = frames + ahead * tempos
    return Places.in_any_key(rows, centres, tempos), SHINGLE_VOTE * worth[shingle]


def _count(hits: Places, votes: Floats, keep: int) -> Places:
    """Pool the hits cell by cell; a cell's place is the mean of its hits, weighted by vote."""
    place = np.floor(hits.centres / CELL_FRAMES).astype(np.int64)
    tempo = np.floor(np.log2(hits.tempos / MIN_TEMPO) / CELL_OCTAVES).astype(np.int64)
    cells, cell = np.unique((hits.rows << 28) + (place << 4) + tempo, return_inverse=True)
    rows = np.empty(len(cells), np.int64)
    rows[cell] = hits.rows
    totals = np.bincount(cell, votes)
    centres = np.bincount(cell, votes * hits.centres) / totals
    tempos = np.bincount(cell, votes * hits.tempos) / totals
    return Places.in_any_key(rows, centres, tempos).take(np.argsort(-totals)[:keep])
