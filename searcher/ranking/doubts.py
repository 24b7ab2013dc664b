"""The misfit of an alignment: its cost, raised where that passage is an unlikely one to hum.

It is cheap enough to sift thousands of places, and steadies the judge on the finalists.
Each doubt raises the cost by a share, and 0.04 is worth about one nat of evidence. The shares are
a logistic regression's, fitted to pick the right song among a hum's finalists, and rounded.
"""

from typing import NamedTuple

import numpy as np

from indexer.compute import kernel
from indexer.index import NO_PITCH, RESTING, Excerpts
from schemas.melody import Bools, Floats, Ints
from searcher.alignment import Aligner, Alignments, Frames
from searcher.query import Hum

COST_FLOOR = 0.05
"""Added to every cost, so that among near-perfect fits small differences stay small."""

MID_SONG = 0.04
"""For not starting at the song's start. Kept small, since many hums start at the chorus."""
MID_PHRASE = 0.07
"""For not starting after a long note or a rest."""
NOTE_COUNT = 0.19
"""Per squared log of the ratio between the numbers of notes."""
MIN_VARIANCE = 0.1
"""Squared semitones: a voice's waver on one note."""

# These two are not fitted to answers: they keep a song from winning by its size.
DENSITY = 0.1
USUAL_CANDIDATES = 2.0
"""Per log of the mean number of candidates in a frame, beyond the usual."""
LENGTH = 0.04
USUAL_FRAMES = 10_000
"""Per log of a melody's length beyond this, about five minutes of tune."""

START_FRAMES = 24
"""A hum that starts this near the song's start counts as starting there."""
NEAR_FRAMES = 6
"""The same for a phrase."""
PHRASE_END_FRAMES = 36
"""A note this long surely ends a phrase."""
REST_FRAMES, REST_BONUS_FRAMES = 5, 12
"""A rest this long adds this much to the length of the note before it."""
SLIP = 8.0
"""Semitones from the hum beyond which the song's pitch is taken to be in another octave."""


class KindDoubts(NamedTuple):
    """The doubts that differ between scores and recordings."""

    tempo: float
    """Per squared octave away from the song's own tempo. People remember a recording's."""
    flatness: float
    """Per log of the hum's pitch variance over the passage's, held to ±1. Singers narrow
    intervals, whereas a passage that fits by chance tends to be flatter than the hum."""
    unsung: float
    """For a passage that is all rest. In a recording, that is backing with scraps of a line."""


SCORE_DOUBTS = KindDoubts(tempo=0.07, flatness=0.09, unsung=0.0)
RECORDING_DOUBTS = KindDoubts(tempo=0.25, flatness=0.18, unsung=0.5)
"""With these, a wrong recording fits by chance as well as a wrong score does."""


class Survey(NamedTuple):
    """What each path passes over."""

    opening: Floats
    """How surely it starts a phrase, from 0 to 1."""
    notes: Floats
    variance: Floats
    resting: Floats
    """The share of its frames."""
    candidates: Floats
    """The mean number in a frame."""
    length: Floats
    """Of the whole melody, in frames."""


def weigh(aligner: Aligner, found: Alignments, passed: Survey) -> Alignments:
    """Raise the cost of each alignment by its doubts."""
    hum, notes = aligner.frames, len(aligner.hum.contour.onsets)
    recorded = aligner.index.recorded[found.rows]
    doubts = KindDoubts(*np.where(recorded[:, None], RECORDING_DOUBTS, SCORE_DOUBTS).T)
    sung = (hum.pitch - hum.pitch @ hum.weight / len(hum.pitch)) ** 2 @ hum.weight / len(hum.pitch)
    flatness = np.log((sung + MIN_VARIANCE) / (passed.variance + MIN_VARIANCE))
    doubt = (
        doubts.tempo * np.log2(np.maximum(found.tempos, 0.1)) ** 2
        + MID_SONG * ~opens_song(aligner.hum, found)
        + MID_PHRASE * (1 - passed.opening)
        + NOTE_COUNT * np.log(passed.notes / max(notes, 1)) ** 2
        + doubts.flatness * np.clip(flatness, -1, 1)
        + doubts.unsung * passed.resting
        + DENSITY * np.log(np.maximum(passed.candidates / USUAL_CANDIDATES, 1))
        + LENGTH * np.log(np.maximum(passed.length / USUAL_FRAMES, 1))
    )
    return found._replace(misfits=(found.misfits + COST_FLOOR) * np.exp(doubt))


def opens_song(hum: Hum, found: Alignments) -> Bools:
    """Whether each alignment lays the start of the whole hum on the start of a song."""
    return (np.abs(found.paths[:, 0]) <= START_FRAMES) & (hum.start == 0)


@kernel
def survey(excerpts: Excerpts, paths: Floats, keys: Floats, hum: Frames) -> Survey:
    found = np.empty((6, len(paths)))
    for place in range(len(paths)):
        first, held = excerpts.starts[place], excerpts.stops[place] - excerpts.starts[place]
        mark, cents = excerpts.marks[place, :held], excerpts.cents[place]
        start = min(max(int(paths[place, 0]) - first, 0), held - 1)
        stop = min(max(int(paths[place, -1]) - first, start) + 1, held)
        notes, rests, rivals = np.int32(1), np.int32(0), np.int32(0)
        for frame in range(np.uint64(start + 1), np.uint64(stop)):
            notes += mark[frame] & RESTING - 1 == 0
            rests += mark[frame] >= RESTING
        for rank in range(1, len(cents)):
            for frame in range(np.uint64(start), np.uint64(stop)):
                rivals += cents[rank, frame] != NO_PITCH
        found[0, place], found[1, place] = _opening(mark, start), notes
        found[2, place] = _variance(cents[0, :held], first, paths[place], keys[place], hum)
        found[3, place], found[4, place] = rests / (stop - start), 1 + rivals / (stop - start)
        found[5, place] = excerpts.lengths[place]
    return Survey(found[0], found[1], found[2], found[3], found[4], found[5])


@kernel
def _variance(cents: Ints, first: int, path: Floats, key: Floats, hum: Frames) -> float:
    """Of the song's pitch along a path, in the octave of the hum. The weights have a mean of 1."""
    sung, weight = hum.pitch, hum.weight
    total = squares = 0.0
    for i in range(len(path)):
        pitch = cents[min(max(int(path[i] + 0.5) - first, 0), len(cents) - 1)] * 0.01
        error = sung[i] - key[i] - pitch
        if abs(error) > SLIP:
            pitch += 12 * np.rint(error / 12)
        total += weight[i] * pitch
        squares += weight[i] * pitch**2
    return squares / len(path) - (total / len(path)) ** 2


@kernel
def _opening(mark: Ints, start: int) -> float:
    """How surely a phrase starts near a frame, by the length of the note before.

    Only an excerpt from the start of its song has a path so near its own frame 0.
    """
    longest = 0
    for frame in range(max(start - NEAR_FRAMES, 0), min(start + NEAR_FRAMES + 1, len(mark))):
        if frame == 0:
            return 1.0
        if mark[frame] % RESTING == 0:
            rested = mark[max(frame - REST_FRAMES, 0)] >= RESTING
            longest = max(longest, mark[frame - 1] % RESTING + 1 + REST_BONUS_FRAMES * rested)
    return min(longest / PHRASE_END_FRAMES, 1) ** 2
