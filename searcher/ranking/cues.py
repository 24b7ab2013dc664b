"""What the judge sees of an alignment: cues at each of its frames, and cues of the whole.

Every cue is the same in every key, and lies roughly between -1 and 1.
"""

from typing import NamedTuple

import numpy as np

from indexer.compute import kernel
from indexer.index import NO_PITCH, RESTING, Ragged
from schemas.melody import Floats, Ints
from searcher.alignment import FINE, Aligner, Alignments
from searcher.query import Hum
from searcher.ranking.doubts import survey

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


def cues_of(aligner: Aligner, found: Alignments) -> Cues:
    columns, frames = aligner.index.columns, aligner.frames
    song = _song_cues(columns["cents"], columns["marks"], found, frames.pitch)
    recorded = columns["recorded"].values[found.rows]
    song[:, :, -1] = recorded[:, None]
    return Cues(_hum_cues(aligner.hum, frames.pitch), song, _whole_cues(aligner, found, recorded))


def _hum_cues(hum: Hum, pitch: Floats) -> Floats:
    contour = hum.contour

    def pooled(values: np.ndarray) -> np.ndarray:
        return values[: len(pitch) * FINE.hop].reshape(-1, FINE.hop).max(axis=1)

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


def _whole_cues(aligner: Aligner, found: Alignments, recorded: np.ndarray) -> Floats:
    columns, frames, hum = aligner.index.columns, aligner.frames, aligner.hum
    passed = survey(columns["cents"], columns["marks"], found.rows, found.paths, found.keys, frames)
    tempos = np.maximum(found.tempos, 0.1)
    steady = found.centres[:, None] + tempos[:, None] * hum.clock(FINE.hop)
    cues = [
        -np.log(found.misfits),
        np.log2(tempos),
        2 * np.log2(tempos) ** 2,
        np.log((found.paths - steady).std(axis=1) / tempos + 1) - 1.5,
        found.keys.std(axis=1),
        np.log(frames.pitch.var() + 0.1) / 2 - 1,
        np.clip(np.log((frames.pitch.var() + 0.1) / (passed.variance + 0.1)), -1.5, 1.5),
        np.log(passed.notes / max(len(hum.contour.onsets), 1)),
        np.log(max(len(hum.contour.onsets), 1) / 16),
        np.log(len(frames.pitch) / USUAL_FRAMES),
        passed.opening,
        recorded,
        hum.backed,
    ]
    return np.stack(np.broadcast_arrays(*cues), axis=1, dtype=np.float32)


@kernel
def _song_cues(cents: Ragged, marks: Ragged, found: Alignments, pitch: Floats) -> Floats:
    cues = np.zeros((len(found.rows), len(pitch), SONG_CUES), np.float32)
    for place, row in enumerate(found.rows):
        mark = marks.values[marks.bounds[row] : marks.bounds[row + 1]]
        ranks = cents.values[cents.bounds[row] : cents.bounds[row + 1]]
        path, keys = found.paths[place], found.keys[place]
        usual_key, stride = keys.mean(), FINE.hop * max(found.tempos[place], 0.1)
        before = min(max(int(path[0] + 0.5), 0), len(mark) - 1)
        for i in range(len(pitch)):
            cue, frame = cues[place, i], min(max(int(path[i] + 0.5), 0), len(mark) - 1)
            plain = pitch[i] - keys[i] - 0.01 * ranks[frame]
            error = _folded(plain)
            cue[0] = min(max(error / 2, -1), 1)
            cue[1] = min(abs(error), 1)
            cue[2] = min(abs(error) / 3, 1)
            cue[3] = abs(plain) > 8
            cue[4] = min(abs(_folded(plain + keys[i] - usual_key)) / 2, 1)
            cue[5] = min(max(_folded(0.01 * (ranks[frame] - ranks[before])) / 2, -1), 1)
            cue[6], cue[7], cue[8] = _rivals(ranks[frame :: len(mark)], pitch[i] - keys[i])
            cue[9] = mark[frame] >= RESTING
            cue[10] = mark[frame] % RESTING < frame - before
            cue[11] = min(mark[frame] % RESTING / 32, 1)
            cue[12] = i > 0 and path[i] - path[i - 1] < 0.5 * stride
            cue[13] = i > 0 and path[i] - path[i - 1] > 1.5 * stride
            cue[14] = abs(path[i] - frame) > 1
            before = frame
    return cues


@kernel
def _rivals(candidates: Ints, sung: float) -> tuple[float, float, float]:
    """How near the nearest of the lower candidates is, the same by its rank, and their number."""
    nearness = ranked = count = 0.0
    for rank in range(1, len(candidates)):
        if candidates[rank] != NO_PITCH:
            count += 0.5
            near = 1 - abs(_folded(sung - 0.01 * candidates[rank])) / 1.5
            if near > nearness:
                nearness, ranked = near, near / rank
    return nearness, ranked, count


@kernel
def _folded(semitones: float) -> float:
    return semitones - 12 * np.rint(semitones / 12)
