"""Make a score into the line that an extractor might hear in a recording of it.

A singer's version of the tune is put together from notes that real recordings sing, with their
scoops, vibrato and rival candidates. Stretches of it then slip an octave, drop out, or give way to
the backing. The lines are synthetic, and serve only as training pairs for real hums.
"""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d

from indexer.sound import melody_from_track
from schemas.melody import (
    FRAME_S,
    MAX_CANDIDATES,
    Floats,
    Kind,
    Melody,
    Notes,
    PitchTrack,
    make_notes,
)

CHORD_TONES = (-12, -9, -8, -7, -5, -4, -3, 3, 4, 5, 7, 9)
"""Semitones from the tune to what a second voice or an instrument plays."""
INTRO_S = 3.0
"""A recording's clock is so far ahead of its score's."""
GLIDE_FRAMES = 1.2
FAULT_FRAMES = 16
"""The mean length of a fault."""
MAX_FAULTY = 0.6
"""The share of the frames that are faulty in the worst recording."""
SIMILAR_NOTES = 200
"""A note is drawn from so many real ones of about its length."""


class Augmenter:
    """Records scores, with the notes and the stray lines of real recordings."""

    def __init__(self, recordings: Sequence[Melody], random: np.random.Generator) -> None:
        self._random = random
        self._frames = np.concatenate([melody.candidates for melody in recordings])
        self._voiced = np.concatenate([melody.voiced for melody in recordings])
        notes = np.concatenate([melody.notes for melody in recordings])
        offsets = np.cumsum([0, *(len(melody.voiced) for melody in recordings[:-1])])
        starts = np.repeat(offsets, [len(melody.notes) for melody in recordings])
        order = np.argsort(notes["duration_s"], kind="stable")
        self._notes = notes[order]
        self._starts = (starts + notes["onset_s"] / FRAME_S)[order]

    def record(self, notes: Notes) -> Melody:
        return melody_from_track(self.track(notes), Kind.RECORDING)

    def track(self, notes: Notes, *, backed: bool = True) -> PitchTrack:
        candidates, voiced = self._sing(self._interpret(notes), backed)
        if backed:
            self._spoil(candidates, voiced)
        # Other extractors give one candidate.
        return PitchTrack(
            FRAME_S, candidates[:, : self._random.choice([1, MAX_CANDIDATES])], voiced
        )

    def _interpret(self, notes: Notes) -> Notes:
        """Early and late notes, changed ones, ornaments, and long notes let go of."""
        random, count = self._random, len(notes)
        freedom = random.uniform(0.2, 1)
        onsets_s = notes["onset_s"] + INTRO_S
        onsets_s = np.sort(onsets_s + random.normal(0, 0.06 * freedom, count).clip(-0.2, 0.2))
        pitch = notes["pitch"] + random.normal(0, 0.2 * freedom, count)
        pitch += self._sometimes(0.12 * freedom, count) * random.choice(
            [-3, -2, -1, 1, 2, 3], count
        )
        room_s = np.diff(onsets_s, append=np.inf)
        lengths_s = np.minimum(notes["duration_s"] * 1.1, room_s)
        lengths_s *= np.where(lengths_s > 0.7, random.uniform(0.55, 1, count), 1)
        lengths_s -= self._sometimes(0.2, count) * random.uniform(0.03, 0.1, count)
        lengths_s = np.maximum(lengths_s, FRAME_S)
        graced = self._sometimes(0.35 * freedom, count) & (lengths_s > 0.3)
        grace_s = random.uniform(0.08, 0.2, count)
        graces = make_notes(
            onsets_s + (lengths_s - grace_s) * self._sometimes(0.5, count),
            grace_s,
            pitch + random.choice([-3, -2, -2, -1, 2], count),
        )
        return np.concatenate([make_notes(onsets_s, lengths_s, pitch), graces[graced]])

    def _sing(self, notes: Notes, backed: bool) -> tuple[Floats, np.ndarray]:
        """A later note is sung over an earlier one. Between the notes, the backing is heard."""
        starts = np.rint(notes["onset_s"] / FRAME_S).astype(int)
        lengths = np.maximum(np.rint(notes["duration_s"] / FRAME_S).astype(int), 1)
        candidates, voiced = self._stray((starts + lengths).max() + 1, np.median(notes["pitch"]))
        heard = self._sometimes(
            backed * self._random.uniform(0, 0.6), len(voiced) // FAULT_FRAMES + 1
        )
        voiced &= np.repeat(heard, FAULT_FRAMES)[: len(voiced)]
        models = np.searchsorted(self._notes["duration_s"], notes["duration_s"])
        models = np.minimum(models, len(self._notes) - SIMILAR_NOTES)
        models += self._random.integers(SIMILAR_NOTES, size=len(notes))
        level = np.full(len(voiced), np.nan)
        for start, length, pitch, model in zip(
            starts, lengths, notes["pitch"], models, strict=True
        ):
            real = self._notes[model]
            frames = self._starts[model] + np.arange(length) / length * real["duration_s"] / FRAME_S
            sung = self._frames[np.minimum(np.rint(frames).astype(int), len(self._frames) - 1)]
            candidates[start : start + length] = sung + (pitch - real["pitch"])
            voiced[start : start + length], level[start : start + length] = True, pitch
        sounding = np.flatnonzero(~np.isnan(level))
        glides = gaussian_filter1d(level[sounding], GLIDE_FRAMES) - level[sounding]
        candidates[sounding, 0] += glides
        return candidates, voiced

    def _spoil(self, candidates: Floats, voiced: np.ndarray) -> None:
        random = self._random
        faults = round(MAX_FAULTY * random.random() ** 2 * len(voiced) / FAULT_FRAMES)
        mix = random.dirichlet([2, 2, 1, 2, 2])
        for kind in random.choice(["octave", "faint", "lost", "stray", "chord"], faults, p=mix):
            start = random.integers(len(voiced))
            span = slice(start, start + 2 + round(random.exponential(FAULT_FRAMES)))
            tune = candidates[span, 0].copy()
            if kind == "octave":
                candidates[span, 0] += random.choice([-12, 12])
            elif kind == "chord":
                candidates[span, 0] = np.median(tune) + random.choice(CHORD_TONES)
            elif kind != "faint":
                candidates[span] = self._stray(len(tune), float(np.median(tune)))[0]
            if kind in ("faint", "lost"):
                voiced[span] = False
            if kind != "faint" and random.random() < 0.4:
                candidates[span, random.choice([1, 1, 2])] = tune

    def _stray(self, frames: int, register: float) -> tuple[Floats, np.ndarray]:
        """Any stretch of a real line, moved near a register."""
        span = (self._random.integers(len(self._frames)) + np.arange(frames)) % len(self._frames)
        shift = register - np.median(self._frames[span, 0]) + self._random.normal(-1, 4)
        return self._frames[span] + np.float32(shift), self._voiced[span]

    def _sometimes(self, share: float, count: int) -> np.ndarray:
        return self._random.random(count) < share
