"""Cut a hum into windows at many tempos, and look up the songs' windows that lie nearest."""

from functools import partial
from itertools import product
from math import ceil
from typing import NamedTuple

import numpy as np

from indexer.compute import THREADS, spread
from indexer.index import (
    LONG,
    OPENING_PARTITION,
    PARTITION_OFFSET,
    SHORT,
    Index,
    anchors,
    find_nearest,
    unpack_keys,
)
from schemas.melody import Floats, Ints
from searcher.params import Round, SearchParams, WindowParams, tempo_deviation
from searcher.query import Hum
from searcher.shortlist.candidates import Hits

SPANS = np.array([SHORT, LONG])
SHARED_FROM = 100_000
"""About so many of the index's windows to read are worth waking other threads for."""


class Windows(NamedTuple):
    """A hum's windows for one kind of melody, the likeliest to be right first."""

    spans: Ints
    starts: Floats
    tempos: Floats
    vectors: Floats


def windows_of(index: Index, hum: Hum, params: SearchParams, *, recorded: bool) -> Windows:
    cutting, at_notes = params.shortlist.windows, index.layout.at_notes[recorded]
    cut = _at_notes if at_notes else _on_grid
    spans, starts, tempos = cut(hum, params.tempo.grid(cutting.tempos), cutting)
    vectors = index.layout.embed(hum.contour, spans, starts, tempos, recorded=recorded)
    costs = params.tempo.lookup * tempo_deviation(tempos)
    if not at_notes:
        order = np.argsort(costs, kind="stable")
        return Windows(spans[order], starts[order], tempos[order], vectors[order])
    likely = np.zeros(len(hum) + 1, bool)
    likely[anchors(hum.contour, cutting.likely_gap)] = True
    openings = np.flatnonzero((starts == 0) & (hum.start == 0))
    order = np.argsort(np.append(costs + ~likely[starts.astype(int)], costs[openings] / 2))
    offsets = np.float32(OPENING_PARTITION * PARTITION_OFFSET) * (order >= len(spans))[:, None]
    order = np.append(np.arange(len(spans)), openings)[order]
    return Windows(spans[order], starts[order], tempos[order], vectors[order] + offsets)


def window_hits(
    index: Index, windows: Windows, hum_frames: int, budget: Round, params: WindowParams
) -> Hits:
    count = ceil(budget.windows * len(windows.spans))
    spans, starts, tempos, vectors = Windows._make(values[:count] for values in windows)
    look_up = partial(
        find_nearest, index.windows, neighbours=budget.neighbours, probes=budget.probes
    )
    read = count * budget.probes * index.windows.ntotal**0.5
    parts = spread(look_up, np.array_split(vectors, THREADS) if read > SHARED_FROM else [vectors])
    distances, keys = map(np.concatenate, zip(*parts, strict=True))
    rows, found_spans, frames = unpack_keys(keys)
    found = (keys >= 0) & (found_spans == spans[:, None])
    centres = frames + ((hum_frames / 2 - starts) * tempos)[:, None]
    furthest = distances.max(axis=1, where=found, initial=0)
    window = np.nonzero(found)[0]
    votes = params.neighbour_vote + np.log(
        (furthest[window] + params.near) / (distances[found] + params.near)
    )
    return Hits(rows[found], centres[found], tempos[window], votes)


def _at_notes(hum: Hum, tempos: Floats, params: WindowParams) -> tuple[Ints, Floats, Floats]:
    """The span, start and tempo of each window."""
    starts = anchors(hum.contour, params.onset_gap).astype(float)
    room = np.tile((len(hum) - starts) / (1 - params.late_overhang), (len(SPANS), 1))
    room[:, 0] = _longest(hum, params)
    span, start, tempo = np.nonzero(SPANS[:, None, None] / tempos <= room[:, :, None])
    return SPANS[span], starts[start], tempos[tempo]


def _on_grid(hum: Hum, tempos: Floats, params: WindowParams) -> tuple[Ints, Floats, Floats]:
    windows, longest = [], zip(SPANS.tolist(), _longest(hum, params), strict=True)
    for (span, most), tempo in product(longest, tempos.tolist()):
        if (length := span / tempo) <= most:
            room = max(len(hum) - length, 0)
            gaps = min(ceil(room / length * params.grid_overlap), params.grid_windows - 1)
            windows += [(span, room * step / max(gaps, 1), tempo) for step in range(gaps + 1)]
    spans, starts, tempos = np.reshape(windows, (-1, 3)).T.copy()
    return spans.astype(int), starts, tempos


def _longest(hum: Hum, params: WindowParams) -> list[float]:
    """For each span, the most frames that a window from the hum's start may cover."""
    return [params.short_overhang * len(hum), params.long_overhang * len(hum)]
