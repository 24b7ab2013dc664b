"""Split a pitch track into notes.

A DP fits the pitch curve with level steps, and charges for each new step. Vibrato is filtered out
first. Frames count little where the voice scoops, glides or forms a consonant. A dip in loudness
makes a step cheaper, or free, which is how a repeated pitch becomes two notes.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from indexer.compute import kernel
from schemas.melody import (
    FRAME_S,
    Bools,
    Floats,
    Ints,
    Kind,
    Melody,
    Notes,
    PitchTrack,
    make_notes,
)

NOTE_COST = 0.06
"""Semitones times seconds of error that a new note must save: a semitone held for 60 ms."""
MAX_ERROR = 3.0
"""Semitones. An octave slip of a few frames weighs no more than this."""
LEVEL_STEP = 0.25
"""Semitones between the levels that the DP tries."""
MIN_NOTE_S = 0.096
"""From onset to onset: a sixteenth note at 156 beats a minute."""
MIN_VOICED_S = 0.07
"""Less pitch than this between two silences is a click or a breath."""

GAP_S = 0.08
"""A silence this long always ends a note. A shorter one may be the tracker's lapse."""
DIP_DB = 5.0
"""A dip this deep starts a note even at the same pitch."""
STEADY_DIP_DB = 1.5
"""The same for a sound far steadier than any voice, such as a keyboard's."""
DIP_OVER_FLUTTER = 50.0
"""Between those two, a dip must be this many times the loudness's usual second difference."""
FALL_WEIGHT = 2.0
"""A dip is as deep as its rise, up to this many times its fall: struck notes fade slowly."""
SYLLABLE_S = 0.15
"""How far to either side of a frame the loudness of its own syllable is looked for."""
SURE = 10.0
"""Evidence for an onset that no pitch curve outweighs."""

VIBRATO_S = 0.17
"""One cycle of vibrato, which a running median of this length flattens while it keeps steps."""
SCOOP_S = 0.25
"""The time that a voice takes to settle after a break; trust in its pitch grows meanwhile."""
GLIDE = 25.0
"""Semitones a second at which a frame counts half."""
FAINT_DB = 30.0
"""A frame this far below its syllable counts a tenth."""


def segment_notes(track: PitchTrack) -> Notes:
    """The notes of a track's first candidate, at their sung, fractional pitches."""
    return split_notes(track, onset_evidence(track))


def melody_from_track(track: PitchTrack, kind: Kind) -> Melody:
    """Bring a track to the hop of a `Melody`, and find its notes."""
    frames = np.rint(np.arange(0, len(track.voiced) - 0.5, FRAME_S / track.hop_s)).astype(int)
    candidates = track.candidates[frames].astype(np.float32)
    strengths = None if track.strengths is None else track.strengths[frames].astype(np.float32)
    return Melody(kind, candidates, track.voiced[frames], segment_notes(track), strengths)


def onset_evidence(track: PitchTrack) -> Floats:
    """How far loudness and silence suggest an onset at each frame; above 1 is enough alone."""
    evidence = np.zeros(len(track.voiced))
    if track.loudness_db is not None:
        dips_db = _dips(track.loudness_db.astype(float), round(SYLLABLE_S / track.hop_s))
        evidence = np.minimum(dips_db / _clear_dip(track.loudness_db[track.voiced]), SURE / 2)
    voiced = np.flatnonzero(track.voiced)
    silence_s = (np.diff(voiced, prepend=-np.inf) - 1) * track.hop_s
    # Where loudness is unknown, a gap is all that can part two notes of one pitch.
    evidence[voiced[silence_s >= (track.hop_s if track.loudness_db is None else GAP_S)]] = SURE
    return evidence


def split_notes(track: PitchTrack, evidence: Floats) -> Notes:
    """The notes of a track, given each frame's evidence for an onset, or against one if below 0."""
    voiced = np.isfinite(track.pitch)
    if not voiced.any():
        return make_notes([], [], [])
    pitch, weight = _steady_pitch(track, voiced, breaks=evidence > 1)
    shortest = max(round(MIN_NOTE_S / track.hop_s), 1)
    # Whole cents above the lowest pitch are the same numbers in every key.
    relative = np.round(pitch - pitch.min(), 2)
    steps = _best_steps(relative, weight, NOTE_COST * (1 - evidence), shortest)

    frames = np.flatnonzero(voiced)
    _, first, count = np.unique(steps[frames], return_index=True, return_counts=True)
    onset, stop = frames[first], frames[first + count - 1] + 1
    level = _weighted_medians(pitch[frames], weight[frames], count)
    notes = make_notes(onset * track.hop_s, (stop - onset) * track.hop_s, level)
    return notes[count * track.hop_s >= MIN_VOICED_S]


def _clear_dip(loudness_db: Floats) -> float:
    """The depth in dB from which a dip stands out from this sound's own flutter."""
    flutter_db = np.median(np.abs(np.diff(loudness_db, 2))) if len(loudness_db) > 2 else np.inf
    return float(np.clip(DIP_OVER_FLUTTER * flutter_db, STEADY_DIP_DB, DIP_DB))


def _steady_pitch(track: PitchTrack, voiced: Bools, *, breaks: Bools) -> tuple[Floats, Floats]:
    """The pitch without vibrato, and each frame's weight in seconds, which is 0 in silence."""
    frames = np.arange(len(voiced))
    starts = breaks | np.diff(voiced, prepend=~voiced[0])
    bounds = np.append(np.flatnonzero(starts), len(voiced))
    held = np.maximum.accumulate(np.where(voiced, frames, voiced.argmax()))
    pitch = _running_median(
        track.pitch[held].astype(float), bounds, round(VIBRATO_S / 2 / track.hop_s)
    )

    age_s = (frames + 1 - bounds[np.cumsum(starts) - 1]) * track.hop_s
    slope = np.gradient(np.pad(pitch, 1, "edge"), track.hop_s)[1:-1]
    weight = track.hop_s * voiced * np.minimum(age_s / SCOOP_S, 1) / (1 + (slope / GLIDE) ** 2)
    if track.loudness_db is not None:
        reach = round(SYLLABLE_S / track.hop_s)
        shifted = sliding_window_view(np.pad(track.loudness_db, reach, "edge"), len(voiced))
        weight *= 10 ** ((track.loudness_db - shifted.max(axis=0)) / FAINT_DB)
    return pitch, weight


def _weighted_medians(values: Floats, weight: Floats, sizes: Ints) -> Floats:
    """The weighted median of each of the consecutive groups that have these sizes."""
    order = np.lexsort((values, np.repeat(np.arange(len(sizes)), sizes)))
    mass = np.cumsum(weight[order])
    ends = mass[np.cumsum(sizes) - 1]
    return values[order[np.searchsorted(mass, ends - np.diff(ends, prepend=0) / 2)]]


@kernel
def _dips(loudness_db: Floats, reach: int) -> Floats:
    """The depth of each dip, at the frame where the sound is halfway back; 0 elsewhere."""
    frames = len(loudness_db)
    depths = np.zeros(frames)
    for frame in range(1, frames - 1):
        floor = before = after = loudness_db[frame]
        for other in range(frame - 1, max(frame - reach, 0) - 1, -1):
            if loudness_db[other] < floor:
                break
            before = max(before, loudness_db[other])
        for other in range(frame + 1, min(frame + reach + 1, frames)):
            if loudness_db[other] <= floor:
                break
            after = max(after, loudness_db[other])
        depth = min(FALL_WEIGHT * (before - floor), after - floor)
        if depth > 0:
            rise = frame
            while loudness_db[rise + 1] < floor + depth / 2:
                rise += 1
            depths[rise] = max(depths[rise], depth)
    return depths


@kernel
def _running_median(values: Floats, bounds: Ints, reach: int) -> Floats:
    """The median within `reach` frames to either side, never looking across a bound."""
    medians = np.empty_like(values)
    window = np.empty(2 * reach + 1)
    for piece in range(len(bounds) - 1):
        start, stop = bounds[piece], bounds[piece + 1]
        for frame in range(start, stop):
            count = 0
            for other in range(max(frame - reach, start), min(frame + reach + 1, stop)):
                place = count
                while place and window[place - 1] > values[other]:
                    window[place] = window[place - 1]
                    place -= 1
                window[place] = values[other]
                count += 1
            medians[frame] = (window[(count - 1) // 2] + window[count // 2]) / 2
    return medians


@kernel
def _best_steps(pitch: Floats, weight: Floats, onset_cost: Floats, shortest: int) -> Ints:
    """Where each frame's step starts, among the cheapest steps of at least `shortest` frames."""
    frames, levels = len(pitch), int(max(pitch) / LEVEL_STEP) + 2
    error = np.zeros((shortest + 1, levels))  # Running sums for the last few frames, as a ring.
    # For each level, the best start of a step that is still open, and its cost less the sum then.
    start, opened = np.zeros(levels, np.int64), np.full(levels, np.inf)
    total, came_from = np.full(frames + 1, np.inf), np.zeros(frames + 1, np.int64)
    total[0] = 0
    for stop in range(1, frames + 1):
        first = max(stop - shortest, 0)
        now, last = error[stop % len(error)], error[(stop - 1) % len(error)]
        then = error[first % len(error)]
        for level in range(levels):
            distance = min(abs(pitch[stop - 1] - level * LEVEL_STEP), MAX_ERROR)
            now[level] = last[level] + weight[stop - 1] * distance
            cost = total[first] + onset_cost[first] - then[level]
            if cost < opened[level]:
                opened[level], start[level] = cost, first
            if opened[level] + now[level] < total[stop]:
                total[stop], came_from[stop] = opened[level] + now[level], start[level]
    steps, stop = np.zeros(frames, np.int64), frames
    while stop:
        steps[came_from[stop] : stop] = came_from[stop]
        stop = came_from[stop]
    return steps
