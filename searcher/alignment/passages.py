"""Cut passages out of excerpts of songs, stretched to a hum's tempo, and guess the key of each."""

import numpy as np

from indexer.compute import kernel, total_of
from indexer.index import NO_PITCH, Excerpts
from schemas.melody import Floats, Ints
from searcher.alignment.warp import Passages
from searcher.shortlist import Places

KEY_BINS = 512
"""Half semitones: every difference between two pitches."""


@kernel
def cut_passages(
    excerpts: Excerpts, which: Ints, places: Places, offsets: Floats, ranks: int, cue_table: Floats
) -> Passages:
    """Sample `which` excerpts at `offsets` frames of the hum from their places' centres."""
    candidates = np.full((len(which), ranks, len(offsets)), NO_PITCH / 100, np.float32)
    cues = np.zeros((len(which), len(cue_table), len(offsets)), np.float32)
    for place, excerpt in enumerate(which):
        start, stop = excerpts.starts[excerpt], excerpts.stops[excerpt]
        centre, tempo = places.centres[place] + 0.5, places.tempos[place]
        for column in range(len(offsets)):
            position = centre + tempo * offsets[column]
            if start <= position < stop:
                frame = np.uint64(int(position) - start)
                for rank in range(ranks):
                    value = excerpts.cents[excerpt, rank, frame]
                    candidates[place, rank, column] = value * np.float32(0.01)
                for cue in range(len(cue_table)):
                    cues[place, cue, column] = cue_table[cue, excerpts.marks[excerpt, frame]]
    return Passages(candidates, cues)


@kernel
def guess_keys(pitch: Floats, candidates: Floats, known: Floats) -> Floats:
    """For each key not `known`, the commonest interval from the passage's middle, unwarped."""
    margin = (candidates.shape[2] - len(pitch)) // 2
    keys = known.copy()
    counts = np.zeros(KEY_BINS + 4, np.int32)
    bins = np.empty(len(pitch), np.int32)
    for place in range(len(keys)):
        if not np.isnan(keys[place]):
            continue
        keys[place] = 0
        song = candidates[place, 0, margin:]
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
                keys[place] = (centre + 0.5 + lean - KEY_BINS / 2) / 2
        counts[low : high + 1] = 0
    return keys
