"""Split a hum into notes with the help of the singer's taps.

A tap says that a note starts about now, and the sound says exactly when. So taps are paired with
the onsets that can be heard, and the hum is split again: at each paired onset, at each tap that
found none, and elsewhere only where the sound insists.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from indexer.sound import DIP_DB, SURE, onset_evidence, split_notes
from schemas.melody import Floats, Ints, Notes, PitchTrack
from schemas.transcription import DIRECTIONS, Tap

REACH_S = 0.25
"""How early or late a tap may be and still belong to an onset."""
JITTER_S = 0.05
"""How far a tap usually strays."""
MAX_LAG_S = 0.3
"""How far all the taps together may be off the sound's clock, as with a wireless headset."""
DOUBLE_S = 0.12
"""A tap with no onset of its own, this near to another, is the same tap twice."""
AGREEMENT = 0.4
"""The share that a pairing gains where the sound moves as the gesture says, or loses if not."""
DOUBT = 4.0
"""Evidence against an onset with neither a tap nor a clear dip: it must save five times as much."""
ACCENT_DB = 12.0
"""The dip that stands for a tap in a pitch track: as deep as a consonant's."""


def tapped_notes(track: PitchTrack, taps: Sequence[Tap]) -> tuple[Notes, list[Tap | None]]:
    """The notes of a track, and the tap that belongs to each, if any does."""
    evidence = onset_evidence(track)
    heard = split_notes(track, evidence)
    if len(heard) == 0:
        return heard, []
    placed = _place(sorted(taps, key=lambda tap: tap.time_s), heard)
    times_s = np.array([tap.time_s for tap in placed])

    evidence = np.where(evidence > 1, evidence, evidence - DOUBT)
    tapped = np.isin(np.arange(len(evidence)), np.rint(times_s / track.hop_s))
    notes = split_notes(track, np.where(tapped, np.maximum(evidence, SURE / 2), evidence))

    tap_of = dict(zip(*_pair(notes["onset_s"], times_s), strict=True))
    return notes, [placed[tap_of[note]] if note in tap_of else None for note in range(len(notes))]


def accented(track: PitchTrack, frames: Ints) -> PitchTrack:
    """The track with a clear dip in loudness at each of these frames that lacks one."""
    loudness_db = track.loudness_db
    loudness_db = -ACCENT_DB * ~track.voiced if loudness_db is None else loudness_db.copy()
    loudness_db[frames[onset_evidence(track)[frames] < ACCENT_DB / DIP_DB]] -= ACCENT_DB
    return replace(track, loudness_db=loudness_db)


def _place(taps: Sequence[Tap], heard: Notes) -> list[Tap]:
    """The taps, each moved to its onset where it has one, less those that double another."""
    times_s = np.array([tap.time_s for tap in taps])
    times_s = times_s - _lag(times_s, heard["onset_s"])
    meant = np.array([DIRECTIONS[tap.gesture or "same"] for tap in taps])
    rise = np.clip(np.diff(heard["pitch"], prepend=heard["pitch"][0]), -1, 1)
    paired, onset = _pair(times_s, heard["onset_s"], 1 + AGREEMENT * np.outer(meant, rise))

    placed_s = times_s.copy()
    placed_s[paired] = heard["onset_s"][onset]
    kept = np.isin(np.arange(len(taps)), paired)
    for index in np.flatnonzero(~kept):
        others_s = np.append(times_s[kept], placed_s[kept])
        kept[index] = np.all(np.abs(others_s - times_s[index]) >= DOUBLE_S)
    return [Tap(placed_s[index], tap.gesture) for index, tap in enumerate(taps) if kept[index]]


def _lag(times_s: Floats, onsets_s: Floats) -> float:
    """The delay common to all taps. Of two that fit alike, as in an even rhythm, the smaller."""
    lags_s = np.linspace(-MAX_LAG_S, MAX_LAG_S, 61)
    moved_s = times_s - lags_s[:, None]
    nearest_s = onsets_s[np.searchsorted((onsets_s[1:] + onsets_s[:-1]) / 2, moved_s)]
    fit = np.exp(-0.5 * ((moved_s - nearest_s) / JITTER_S) ** 2).sum(axis=1)
    return lags_s[np.argmax((1 + fit) * (1 - np.abs(lags_s)))]


def _pair(these_s: Floats, those_s: Floats, worth: Floats | float = 1) -> tuple[Ints, Ints]:
    """Indices into both lists of the best pairs, one to one and none more than `REACH_S` apart."""
    from scipy.optimize import linear_sum_assignment  # Slow to import, and only taps need it.

    gain = worth * np.maximum(1 - ((these_s[:, None] - those_s) / REACH_S) ** 2, 0)
    these, those = linear_sum_assignment(gain, maximize=True)
    near = gain[these, those] > 0
    return these[near], those[near]
