"""What the reranker sees of an alignment: features of each of its frames, and of the whole.

Every feature is the same in every key, and lies roughly between -1 and 1.
"""

from typing import NamedTuple

import numpy as np

from indexer.compute import fold_octave, kernel, total_of
from indexer.index import FULL_STRENGTH, NO_PITCH, RESTING, UNKNOWN_STRENGTH, Excerpts, Index
from schemas.melody import Bools, Floats, Ints
from searcher.alignment import Alignments, FineAlignments
from searcher.params import tempo_deviation
from searcher.query import Hum

SONG_FEATURES = 19
PHRASE_FRAMES = 100
"""Frames of the fine alignment in the usual phrase."""


class Features(NamedTuple):
    hum: Floats
    """(frames, features), the same for every alignment."""
    song: Floats
    """(alignments, frames, features)"""
    whole: Floats
    """(alignments, features). The first is minus the log of the alignment cost."""


def features_of(index: Index, fine: FineAlignments) -> Features:
    pitch, recorded = fine.frames.pitch, index.recorded[fine.found.rows]
    song = _song_features(fine.excerpts, fine.found, pitch, fine.hop)
    song[:, :, -1] = recorded[:, None]
    hum = _hum_features(fine.phrase, pitch, fine.hop)
    return Features(hum, song, _whole_features(fine, recorded))


def _hum_features(hum: Hum, pitch: Floats, hop: int) -> Floats:
    contour = hum.contour

    def pooled(values: np.ndarray) -> np.ndarray:
        kept = values[: len(pitch) * hop]
        return np.maximum.reduceat(kept, np.arange(0, len(kept), hop))

    onsets = np.zeros(len(hum))
    onsets[contour.onsets] = 1
    features = [
        np.tanh((pitch - np.median(pitch)) / 5),
        np.tanh(np.diff(pitch, prepend=pitch[0]) / 2),
        np.tanh(pitch - pooled(contour.line)),
        pooled(contour.resting),
        pooled(onsets),
        pooled(hum.attack),
        np.log(np.clip(pooled(contour.note_frames), 4, 64) / 16),
        np.full(len(pitch), hum.backed),
        np.zeros(len(pitch)) if contour.strengths is None else pooled(contour.strengths[:, 0]),
    ]
    return np.stack(features, axis=1, dtype=np.float32)


def _whole_features(fine: FineAlignments, recorded: Bools) -> Floats:
    hum, hop, frames, found, _, stats = fine
    tempos, variance = np.maximum(found.tempos, 0.1), frames.pitch.var() + 0.1
    steady = found.centres[:, None] + tempos[:, None] * hum.clock(hop)
    features = [
        -np.log(found.costs),
        np.log2(tempos),
        2 * tempo_deviation(tempos),
        np.log((found.paths - steady).std(axis=1) / tempos + 1) - 1.5,
        found.keys.std(axis=1),
        np.log(variance) / 2 - 1,
        np.clip(np.log(variance / (stats.variance + 0.1)), -1.5, 1.5),
        np.log(stats.notes / max(len(hum.contour.onsets), 1)),
        np.log(max(len(hum.contour.onsets), 1) / 16),
        np.log(len(frames.pitch) / PHRASE_FRAMES),
        stats.opening,
        recorded,
        hum.backed,
    ]
    whole = np.empty((len(tempos), len(features)), np.float32)
    for column, values in enumerate(features):
        whole[:, column] = values
    return whole


@kernel
def _song_features(excerpts: Excerpts, found: Alignments, pitch: Floats, hop: int) -> Floats:
    features = np.zeros((len(found.rows), len(pitch), SONG_FEATURES), np.float32)
    for at, first in enumerate(excerpts.starts):
        mark, cents = excerpts.marks[at, : excerpts.stops[at] - first], excerpts.cents[at]
        path, keys = found.paths[at] - np.float32(first), found.keys[at]
        into, strengths = features[at], excerpts.strengths[at]
        usual_key, stride = total_of(keys) / len(keys), hop * max(found.tempos[at], 0.1)
        before = min(max(int(path[0] + 0.5), 0), len(mark) - 1)
        for i in range(len(pitch)):
            frame = min(max(int(path[i] + 0.5), 0), len(mark) - 1)
            plain = pitch[i] - keys[i] - 0.01 * cents[0, frame]
            error = fold_octave(plain)
            into[i, 0] = min(max(error / 2, -1), 1)
            into[i, 1] = min(abs(error), 1)
            into[i, 2] = min(abs(error) / 3, 1)
            into[i, 3] = abs(plain) > 8
            into[i, 4] = min(abs(fold_octave(plain + keys[i] - usual_key)) / 2, 1)
            into[i, 5] = min(
                max(fold_octave(0.01 * (cents[0, frame] - cents[0, before])) / 2, -1), 1
            )
            into[i, 6], into[i, 7], into[i, 8] = _rivals(cents, frame, pitch[i] - keys[i])
            into[i, 9] = mark[frame] >= RESTING
            into[i, 10] = mark[frame] % RESTING < frame - before
            into[i, 11] = min(mark[frame] % RESTING / 32, 1)
            into[i, 12] = i > 0 and path[i] - path[i - 1] < 0.5 * stride
            into[i, 13] = i > 0 and path[i] - path[i - 1] > 1.5 * stride
            into[i, 14] = abs(path[i] - frame) > 1
            if strengths[0, frame] != UNKNOWN_STRENGTH:
                into[i, 15], into[i, 16] = 1, strengths[0, frame] / FULL_STRENGTH
                if len(cents) > 1 and cents[1, frame] != NO_PITCH:
                    into[i, 17] = strengths[1, frame] / FULL_STRENGTH
            before = frame
    return features


@kernel
def _rivals(cents: Ints, frame: int, sung: float) -> tuple[float, float, float]:
    """How near the nearest of the lower candidates is, the same by its rank, and their number."""
    nearness = ranked = count = 0.0
    for rank in range(1, len(cents)):
        if cents[rank, frame] != NO_PITCH:
            count += 0.5
            near = 1 - abs(fold_octave(sung - 0.01 * cents[rank, frame])) / 1.5
            if near > nearness:
                nearness, ranked = near, near / rank
    return nearness, ranked, count
