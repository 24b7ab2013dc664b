"""Split a hum into notes with the help of the singer's taps.

A tap says that a note starts about now, and the sound says exactly when. So taps are paired with
the onsets that can be heard, even faintly, and the hum is split again with those onsets certain
and all others doubted. A clear onset with no tap stays, and a second tap for one onset is dropped.
"""

from collections.abc import Sequence

import numpy as np

from indexer.notes import SURE, onset_evidence, split_notes
from schemas.melody import Floats, Ints, Notes, PitchTrack
from schemas.transcription import Gesture, Tap

FAINT = 0.5
"""Evidence that is lent to every frame, to find the onsets that a tap might confirm."""
DOUBT = 1.0
"""Evidence that is taken from every frame that no tap confirms."""
REACH_S = 0.2
"""How early or late a tap may be and still belong to an onset."""
MAX_LAG_S = 0.3
"""How far all the taps together may be off the sound's clock, as with a wireless headset."""
JITTER_S = 0.05
"""How far a tap usually strays."""
DOUBLE_S = 0.12
"""A tap with no onset of its own, this near to another, is the same tap twice."""
CONTRARY = 0.3
"""The share of a pairing's worth that is lost where the gesture and the sound disagree."""


def tapped_notes(track: PitchTrack, taps: Sequence[Tap]) -> tuple[Notes, list[Gesture | None]]:
    """The notes of a track, and the gesture that belongs to each."""
    taps = sorted(taps, key=lambda tap: tap.time_s)
    evidence = onset_evidence(track)
    heard = split_notes(track, np.where(evidence < 1 - FAINT, evidence + FAINT * 0.99, evidence))
    if len(heard) == 0:
        return heard, []
    onsets_s = heard["onset_s"]
    times_s = np.array([tap.time_s for tap in taps])
    times_s = times_s - _lag(times_s, onsets_s)
    sign = np.array([{"up": 1, "down": -1}.get(tap.gesture or "", 0) for tap in taps])
    rise = np.clip(np.diff(heard["pitch"], prepend=heard["pitch"][0]), -1, 1)
    tap, onset = _pair(times_s, onsets_s, 1 + CONTRARY * sign[:, None] * rise)
    placed = times_s.copy()
    placed[tap] = onsets_s[onset]
    kept = np.zeros(len(taps), bool)
    kept[tap] = True
    for index in np.flatnonzero(~kept):
        kept[index] = not np.any(
            np.minimum(
                np.abs(times_s[kept] - times_s[index]), np.abs(placed[kept] - times_s[index])
            )
            < DOUBLE_S
        )

    evidence = np.where(evidence > 1, evidence, evidence - DOUBT)
    frames = np.rint(placed[kept] / track.hop_s).astype(int)
    evidence[frames[(frames >= 0) & (frames < len(evidence))]] += SURE / 2
    notes = split_notes(track, evidence)

    gestures: list[Gesture | None] = [None] * len(notes)
    for index, note in zip(*_pair(placed[kept], notes["onset_s"], 1), strict=True):
        gestures[note] = taps[np.flatnonzero(kept)[index]].gesture
    return notes, gestures


def _lag(times_s: Floats, onsets_s: Floats) -> float:
    lags = np.arange(-MAX_LAG_S, MAX_LAG_S + 1e-6, 0.01)
    moved = times_s - lags[:, None]
    distance = np.abs(moved[..., None] - onsets_s).min(axis=-1)
    fit = np.exp(-0.5 * (distance / JITTER_S) ** 2).mean(axis=1)
    return lags[np.argmax(fit * (1 - np.abs(lags)))]


def _pair(times_s: Floats, onsets_s: Floats, worth) -> tuple[Ints, Ints]:
    from scipy.optimize import linear_sum_assignment

    gain = worth * np.maximum(1 - ((times_s[:, None] - onsets_s) / REACH_S) ** 2, 0)
    tap, onset = linear_sum_assignment(gain, maximize=True)
    near = gain[tap, onset] > 0
    return tap[near], onset[near]
