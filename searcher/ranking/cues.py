"""What the judge sees of an alignment: cues at each of its frames, and cues of the whole.

Every cue is the same in every key, and lies roughly between -1 and 1.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from indexer.compute import kernel, total_of
from indexer.index import NO_PITCH, RESTING, Excerpts
from schemas.melody import Floats, Ints
from searcher.alignment import FINE, KEPT_PRICES, Aligner, Alignments, priced_frames
from searcher.query import Hum
from searcher.ranking.doubts import Survey

SONG_CUES = 16
USUAL_FRAMES = 100
"""Of the fine alignment: about a phrase."""


class Cues(NamedTuple):
    hum: Floats
    """(frames, cues), the same for every alignment."""
    song: Floats
    """(alignments, frames, cues)"""
    whole: Floats
    """(alignments, cues). The first is minus the log of the misfit."""


def cues_of(aligner: Aligner, found: Alignments, excerpts: Excerpts, passed: Survey) -> Cues:
    pitch, recorded = aligner.frames.pitch, aligner.index.recorded[found.rows]
    song = _song_cues(excerpts, found, pitch)
    song[:, :, -1] = recorded[:, None]
    return Cues(_hum_cues(aligner.hum), song, _whole_cues(aligner, found, passed))


@lru_cache(KEPT_PRICES)
def _hum_cues(hum: Hum) -> Floats:
    contour, pitch = hum.contour, priced_frames(hum, FINE.hop).pitch

    def pooled(values: np.ndarray) -> np.ndarray:
        kept = values[: len(pitch) * FINE.hop]
        return np.maximum.reduceat(kept, np.arange(0, len(kept), FINE.hop))

    onsets = np.zeros(len(hum))
    onsets[contour.onsets] = 1
    cues = [
        np.tanh((pitch - np.median(pitch)) / 5),
        np.tanh(np.diff(pitch, prepend=pitch[0]) / 2),
        np.tanh(pitch - pooled(contour.line)),
        pooled(contour.resting),
        pooled(onsets),
        pooled(hum.attack),
        np.log(np.clip(pooled(contour.note_frames), 4, 64) / 16),
        np.full(len(pitch), hum.backed),
    ]
    return np.stack(cues, axis=1, dtype=np.float32)


def _whole_cues(aligner: Aligner, found: Alignments, passed: Survey) -> Floats:
    frames, hum = aligner.frames, aligner.hum
    tempos, variance = np.maximum(found.tempos, 0.1), frames.pitch.var() + 0.1
    steady = found.centres[:, None] + tempos[:, None] * hum.clock(FINE.hop)
    cues = [
        -np.log(found.misfits),
        np.log2(tempos),
        2 * np.log2(tempos) ** 2,
        np.log((found.paths - steady).std(axis=1) / tempos + 1) - 1.5,
        found.keys.std(axis=1),
        np.log(variance) / 2 - 1,
        np.clip(np.log(variance / (passed.variance + 0.1)), -1.5, 1.5),
        np.log(passed.notes / max(len(hum.contour.onsets), 1)),
        np.log(max(len(hum.contour.onsets), 1) / 16),
        np.log(len(frames.pitch) / USUAL_FRAMES),
        passed.opening,
        aligner.index.recorded[found.rows],
        hum.backed,
    ]
    whole = np.empty((len(tempos), len(cues)), np.float32)
    for column, cue in enumerate(cues):
        whole[:, column] = cue
    return whole


@kernel
def _song_cues(excerpts: Excerpts, found: Alignments, pitch: Floats) -> Floats:
    cues = np.zeros((len(found.rows), len(pitch), SONG_CUES), np.float32)
    for place, first in enumerate(excerpts.starts):
        mark, cents = excerpts.marks[place, : excerpts.stops[place] - first], excerpts.cents[place]
        path, keys = found.paths[place] - np.float32(first), found.keys[place]
        cue = cues[place]
        usual_key, stride = total_of(keys) / len(keys), FINE.hop * max(found.tempos[place], 0.1)
        before = min(max(int(path[0] + 0.5), 0), len(mark) - 1)
        for i in range(len(pitch)):
            frame = min(max(int(path[i] + 0.5), 0), len(mark) - 1)
            plain = pitch[i] - keys[i] - 0.01 * cents[0, frame]
            error = _folded(plain)
            cue[i, 0] = min(max(error / 2, -1), 1)
            cue[i, 1] = min(abs(error), 1)
            cue[i, 2] = min(abs(error) / 3, 1)
            cue[i, 3] = abs(plain) > 8
            cue[i, 4] = min(abs(_folded(plain + keys[i] - usual_key)) / 2, 1)
            cue[i, 5] = min(max(_folded(0.01 * (cents[0, frame] - cents[0, before])) / 2, -1), 1)
            cue[i, 6], cue[i, 7], cue[i, 8] = _rivals(cents, frame, pitch[i] - keys[i])
            cue[i, 9] = mark[frame] >= RESTING
            cue[i, 10] = mark[frame] % RESTING < frame - before
            cue[i, 11] = min(mark[frame] % RESTING / 32, 1)
            cue[i, 12] = i > 0 and path[i] - path[i - 1] < 0.5 * stride
            cue[i, 13] = i > 0 and path[i] - path[i - 1] > 1.5 * stride
            cue[i, 14] = abs(path[i] - frame) > 1
            before = frame
    return cues


@kernel
def _rivals(cents: Ints, frame: int, sung: float) -> tuple[float, float, float]:
    """How near the nearest of the lower candidates is, the same by its rank, and their number."""
    nearness = ranked = count = 0.0
    for rank in range(1, len(cents)):
        if cents[rank, frame] != NO_PITCH:
            count += 0.5
            near = 1 - abs(_folded(sung - 0.01 * cents[rank, frame])) / 1.5
            if near > nearness:
                nearness, ranked = near, near / rank
    return nearness, ranked, count


@kernel
def _folded(semitones: float) -> float:
    return semitones - 12 * np.rint(semitones / 12)
