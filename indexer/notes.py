"""Split a pitch track into notes."""

import numpy as np

from schemas.melody import FRAME_S, Kind, Melody, Notes, PitchTrack, make_notes

MIN_NOTE_S = 0.08
STEP = 0.8
"""Semitones away from a note's running mean at which the next note starts."""


def segment_notes(track: PitchTrack) -> Notes:
    """The notes of a track's first candidate, at their sung, fractional pitches."""
    pitch = track.pitch
    found, start, total = [], 0, 0.0
    for frame, value in enumerate([*pitch.tolist(), np.nan]):
        length = frame - start
        if np.isnan(value) or (length and abs(value - total / length) > STEP):
            if length * track.hop_s >= MIN_NOTE_S:
                found.append((start * track.hop_s, length * track.hop_s, total / length))
            start, total = frame + int(np.isnan(value)), 0.0
        total += 0 if np.isnan(value) else value
    return make_notes(*np.reshape(found, (-1, 3)).T)


def melody_from_track(track: PitchTrack, kind: Kind) -> Melody:
    """Bring a track to the hop of a `Melody`, and find its notes."""
    frames = np.rint(np.arange(0, len(track.voiced) - 0.5, FRAME_S / track.hop_s)).astype(int)
    candidates = track.candidates[frames].astype(np.float32)
    return Melody(kind, candidates, track.voiced[frames], segment_notes(track))
