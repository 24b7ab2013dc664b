"""Cut a hum into windows at many tempos, and look up the songs' windows that lie nearest."""

from functools import partial
from itertools import product
from math import ceil
from typing import NamedTuple

import numpy as np

from indexer.compute import THREADS, spread
from indexer.index import (
    LONG,
    OPENING_SHELF,
    SHELF_OFFSET,
    SHORT,
    Index,
    anchors,
    embed,
    embed_plainly,
    find_nearest,
    unpack_keys,
)
from schemas.melody import Floats, Ints
from searcher.query import Hum
from searcher.shortlist.effort import Breadth
from searcher.shortlist.places import Hits, tempo_grid

TEMPOS = tempo_grid(15)
"""The hum is cut at these tempos, 12% apart."""
ONSET_GAP = 7
"""Frames. Against scores, windows start at the hum's notes, but at none nearer to another."""
LATE_OVERHANG = 0.15
"""The share of such a window that may lie past the hum's end."""
WINDOWS_PER_LENGTH = 5
"""Against recordings, they lie on a grid, and overlap this many deep."""
MAX_WINDOWS = 14
"""On that grid, per span and tempo, however long the hum."""
OVERHANG = {SHORT: 1.5, LONG: 1.2}
"""A window from the hum's start may be this many times as long as the hum."""

LIKELY_GAP = 14
TEMPO_DOUBT = 2.0
"""A window is looked up sooner if it starts at a note that a score would choose with that gap. So
many times as much counts against each squared octave away from the song's own tempo."""
SHARED_FROM = 100_000
"""About so many of the index's windows to read are worth waking other threads for."""

WINDOW_VOTE = 0.1
"""For being among the neighbours at all; to this comes the log of how much nearer than the last."""
NEAR = 1.0
"""A squared distance so small that singing cannot tell it from 0."""


class Windows(NamedTuple):
    """A hum's windows for one kind of melody, the likeliest to be right first."""

    spans: Ints
    starts: Floats
    tempos: Floats
    vectors: Floats


def windows_of(index: Index, hum: Hum, *, recorded: bool) -> Windows:
    at_notes = index.is_current and not recorded
    spans, starts, tempos = _at_notes(hum) if at_notes else _on_grid(len(hum))
    place = embed if index.is_current else embed_plainly
    vectors = place(hum.contour, spans, starts, tempos, recorded=recorded)
    doubts = TEMPO_DOUBT * np.log2(tempos) ** 2
    if not at_notes:
        order = np.argsort(doubts, kind="stable")
        return Windows(spans[order], starts[order], tempos[order], vectors[order])
    likely = np.zeros(len(hum) + 1, bool)
    likely[anchors(hum.contour, LIKELY_GAP)] = True
    openings = np.flatnonzero((starts == 0) & (hum.start == 0))
    order = np.argsort(np.append(doubts + ~likely[starts.astype(int)], doubts[openings] / 2))
    shelves = np.float32(OPENING_SHELF * SHELF_OFFSET) * (order >= len(spans))[:, None]
    order = np.append(np.arange(len(spans)), openings)[order]
    return Windows(spans[order], starts[order], tempos[order], vectors[order] + shelves)


def window_hits(index: Index, windows: Windows, hum_frames: int, breadth: Breadth) -> Hits:
    count = ceil(breadth.windows * len(windows.spans))
    spans, starts, tempos, vectors = Windows._make(values[:count] for values in windows)
    look_up = partial(
        find_nearest, index.windows, neighbours=breadth.neighbours, probes=breadth.probes
    )
    read = count * breadth.probes * index.windows.ntotal**0.5
    parts = spread(look_up, np.array_split(vectors, THREADS) if read > SHARED_FROM else [vectors])
    distances, keys = map(np.concatenate, zip(*parts, strict=True))
    rows, found_spans, frames = unpack_keys(keys)
    found = (keys >= 0) & (found_spans == spans[:, None])
    centres = frames + ((hum_frames / 2 - starts) * tempos)[:, None]
    furthest = distances.max(axis=1, where=found, initial=0)
    window = np.nonzero(found)[0]
    votes = WINDOW_VOTE + np.log((furthest[window] + NEAR) / (distances[found] + NEAR))
    return Hits(rows[found], centres[found], tempos[window], votes)


def _at_notes(hum: Hum) -> tuple[Ints, Floats, Floats]:
    """The span, start and tempo of each window."""
    spans, starts = np.array([SHORT, LONG]), anchors(hum.contour, ONSET_GAP).astype(float)
    room = np.tile((len(hum) - starts) / (1 - LATE_OVERHANG), (len(spans), 1))
    room[:, 0] = [OVERHANG[span] * len(hum) for span in spans]
    span, start, tempo = np.nonzero(spans[:, None, None] / TEMPOS <= room[:, :, None])
    return spans[span], starts[start], TEMPOS[tempo]


def _on_grid(frames: int) -> tuple[Ints, Floats, Floats]:
    windows = []
    for span, tempo in product((SHORT, LONG), TEMPOS.tolist()):
        length = span / tempo
        if length <= OVERHANG[span] * frames:
            room = max(frames - length, 0)
            gaps = min(ceil(room / length * WINDOWS_PER_LENGTH), MAX_WINDOWS - 1)
            windows += [(span, room * step / max(gaps, 1), tempo) for step in range(gaps + 1)]
    spans, starts, tempos = np.reshape(windows, (-1, 3)).T.copy()
    return spans.astype(int), starts, tempos
