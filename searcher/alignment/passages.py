"""Cut passages out of excerpts of songs, stretched to a hum's tempo, and guess the key of each."""

import numpy as np

from indexer.compute import kernel, total_of
from indexer.index import NO_PITCH, RESTING, Excerpts
from schemas.melody import Floats, Ints
from searcher.alignment.dtw import Passages
from searcher.alignment.step_costs import FrameTables
from searcher.shortlist import Candidates

KEY_BINS = 512
"""Half semitones: every difference between two pitches."""


def cut_passages(
    excerpts: Excerpts, which: Ints, candidates: Candidates, offsets: Floats, tables: FrameTables
) -> Passages:
    """Sample `which` excerpts at `offsets` frames of the hum from their candidates' centres."""
    count, width, ranks = len(which), len(offsets), len(tables.handicaps)
    passages = Passages(
        np.full((count, max(ranks, 1), width), NO_PITCH / 100, np.float32),
        np.zeros((count, 2, width), np.float32),
        np.ones((count, ranks, width), np.float32),
    )
    _sample(excerpts, which, candidates, offsets, tables, passages)
    return passages


@kernel
def _sample(
    excerpts: Excerpts,
    which: Ints,
    candidates: Candidates,
    offsets: Floats,
    tables: FrameTables,
    passages: Passages,
) -> None:
    (onset, busy, trusted, handicaps), (pitches, rhythm, trust) = tables, passages
    for at, excerpt in enumerate(which):
        start, stop = excerpts.starts[excerpt], excerpts.stops[excerpt]
        centre, tempo = candidates.centres[at] + 0.5, candidates.tempos[at]
        cents, strengths = excerpts.cents[excerpt], excerpts.strengths[excerpt]
        for column in range(len(offsets)):
            position = centre + tempo * offsets[column]
            if start <= position < stop:
                frame = np.uint64(int(position) - start)
                mark = excerpts.marks[excerpt, frame]
                pitches[at, 0, column] = cents[0, frame] * np.float32(0.01)
                rhythm[at, 0, column], rhythm[at, 1, column] = onset[mark], busy[mark]
                if len(handicaps):
                    trust[at, 0, column] = trusted[mark // RESTING, strengths[0, frame]]
                for rank in range(1, len(handicaps)):
                    pitches[at, rank, column] = cents[rank, frame] * np.float32(0.01)
                    trust[at, rank, column] = handicaps[rank, strengths[rank, frame]]


@kernel
def guess_keys(pitch: Floats, pitches: Floats, known: Floats) -> Floats:
    """For each key not `known`, the commonest interval from the passage's middle, unwarped."""
    margin = (pitches.shape[2] - len(pitch)) // 2
    keys = known.copy()
    counts = np.zeros(KEY_BINS + 4, np.int32)
    bins = np.empty(len(pitch), np.int32)
    for at in range(len(keys)):
        if not np.isnan(keys[at]):
            continue
        keys[at] = 0
        song = pitches[at, 0, margin:]
        for frame in range(len(pitch)):
            bins[frame] = min(max(2 * (pitch[frame] - song[frame]) + KEY_BINS / 2, 0), KEY_BINS)
        low, high = KEY_BINS, 2
        for slot in bins:
            if 2 <= slot < KEY_BINS:
                counts[slot] += 1
                low, high = min(low, int(slot)), max(high, int(slot))
        most = 0
        for centre in range(low, high + 1):
            # Weigh the bins within a semitone, then lean towards their mean.
            near = counts[centre - 2 : centre + 3]
            support = near[0] + 2 * near[1] + 3 * near[2] + 2 * near[3] + near[4]
            if support > most:
                most = support
                lean = (2 * (near[4] - near[0]) + near[3] - near[1]) / total_of(near)
                keys[at] = (centre + 0.5 + lean - KEY_BINS / 2) / 2
        counts[low : high + 1] = 0
    return keys
