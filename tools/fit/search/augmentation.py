"""Make a score into the line that an extractor might hear in a recording of it.

A singer's version of the tune is put together from notes of `Performance`s, each as the extractor
heard it: with its scoop and vibrato, its rival candidates and strengths, and its faults. Commercial
records are harder than those mixes, so further stretches then slip an octave, drop out, or give way
to the backing. The lines are synthetic, and serve only as training pairs for real hums.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from indexer.sound import melody_from_track
from schemas.melody import FRAME_S, Bools, Floats, Ints, Kind, Melody, Notes, PitchTrack, make_notes
from tools.fit.search.performances import Performance

CHORD_TONES = (-12, -9, -8, -7, -5, -4, -3, 3, 4, 5, 7, 9)
"""Semitones from the tune to what a second voice or an instrument plays."""
INTRO_S = 3.0
"""A recording's clock is so far ahead of its score's."""
GLIDE_FRAMES = 1.2
FAULT_FRAMES = 16
"""The mean length of a fault."""
OTHER_EXTRACTOR = 0.35
"""The share of the lines that stand for other extractors', which give no strengths."""
MAX_FAULTY = {False: 0.25, True: 0.55}
"""The share of the frames with added faults in the worst line: of our extractor, and of another."""
RUN_NOTES = 12
"""So many notes in a row come from one performance, since faults last for a phrase."""
UNVOICED_STRENGTH = 0.15
"""The most that a candidate has in a frame that is not voiced."""


class Frames(NamedTuple):
    candidates: Floats
    strengths: Floats
    voiced: Bools

    def take(self, frames: Ints, shift: float) -> "Frames":
        moved = self.candidates[frames] + np.float32(shift)
        return Frames(moved, self.strengths[frames], self.voiced[frames])

    def put(self, frames: slice, other: "Frames") -> None:
        for values, others in zip(self, other, strict=True):
            values[frames] = others


class Augmenter:
    def __init__(self, performances: Sequence[Performance], random: np.random.Generator) -> None:
        self._random = random
        self._performances = sorted(performances, key=lambda one: one.accuracy)
        lines = [one.heard for one in self._performances]
        self._starts = np.cumsum([0, *(len(line.voiced) for line in lines)])
        parts = ((line.candidates, line.strengths, line.voiced) for line in lines)
        self._heard = Frames(*map(np.concatenate, zip(*parts, strict=True)))
        sung = np.concatenate([one.sung for one in self._performances])
        self._sung = Frames(
            np.where(np.isnan(sung)[:, None], self._heard.candidates, sung[:, None]),
            self._heard.strengths,
            ~np.isnan(sung),
        )

    def record(self, notes: Notes) -> Melody:
        return melody_from_track(self.track(notes), Kind.RECORDING)

    def sing(self, notes: Notes) -> PitchTrack:
        """As a voice alone, with no extractor's faults."""
        line = self._assemble(self._interpret(notes), self._sung, backing=0)
        return PitchTrack(FRAME_S, line.candidates[:, :1], line.voiced)

    def track(self, notes: Notes, *, any_extractor: bool = True) -> PitchTrack:
        random = self._random
        other = any_extractor and random.random() < OTHER_EXTRACTOR
        line = self._assemble(self._interpret(notes), self._heard, backing=random.uniform(0, 0.6))
        self._spoil(line, MAX_FAULTY[other] * random.random() ** 2)
        candidates, strengths, voiced = line
        if other:
            return PitchTrack(FRAME_S, candidates[:, : random.choice([1, 3])], voiced)
        strengths[~voiced] *= UNVOICED_STRENGTH / np.maximum(
            strengths[~voiced, :1], UNVOICED_STRENGTH
        )
        return PitchTrack(FRAME_S, candidates, voiced, strengths=strengths)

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

    def _assemble(self, notes: Notes, source: Frames, *, backing: float) -> Frames:
        """A later note is sung over an earlier one. `backing` fills that share of the pauses."""
        starts = np.rint(notes["onset_s"] / FRAME_S).astype(int)
        lengths = np.maximum(np.rint(notes["duration_s"] / FRAME_S).astype(int), 1)
        line = self._stray((starts + lengths).max() + 1, np.median(notes["pitch"]))
        played = self._sometimes(backing, len(line.voiced) // FAULT_FRAMES + 1)
        line.voiced[:] &= np.repeat(played, FAULT_FRAMES)[: len(line.voiced)]
        level, models = np.full(len(line.voiced), np.nan), self._models(notes).tolist()
        for start, length, pitch, model in zip(
            starts, lengths, notes["pitch"], models, strict=True
        ):
            onset_s, duration_s, own_pitch = model
            frames = np.rint((onset_s + np.arange(length) / length * duration_s) / FRAME_S)
            frames = np.minimum(frames.astype(int), len(source.voiced) - 1)
            line.put(slice(start, start + length), source.take(frames, pitch - own_pitch))
            level[start : start + length] = pitch
        sounding = np.flatnonzero(~np.isnan(level))
        glides = gaussian_filter1d(level[sounding], GLIDE_FRAMES) - level[sounding]
        line.candidates[sounding, 0] += glides
        return line

    def _models(self, notes: Notes) -> Notes:
        """For each note, a performed one of about its length, on the clock of all performances.

        One recording draws on performances that were heard about equally well, more often badly.
        """
        random, count, models = self._random, len(self._performances), notes.copy()
        quality = random.beta(1.3, 1.8)
        for run in np.array_split(np.argsort(notes["onset_s"]), len(notes) // RUN_NOTES + 1):
            number = round(float(np.clip(random.normal(quality, 0.2), 0, 1)) * (count - 1))
            own = self._performances[number].notes
            unlike = np.abs(np.log(notes["duration_s"][run, None] / own["duration_s"]))
            models[run] = own[(unlike + random.normal(0, 0.25, unlike.shape)).argmin(axis=1)]
            models["onset_s"][run] += self._starts[number] * FRAME_S
        return models

    def _spoil(self, line: Frames, share: float) -> None:
        random, (candidates, strengths, voiced) = self._random, line
        faults, mix = round(share * len(voiced) / FAULT_FRAMES), random.dirichlet([2, 2, 1, 2, 2])
        for kind in random.choice(["octave", "faint", "lost", "stray", "chord"], faults, p=mix):
            start = random.integers(len(voiced))
            span = slice(start, start + 2 + round(random.exponential(FAULT_FRAMES)))
            tune = candidates[span, 0].copy()
            if kind == "octave":
                candidates[span, 0] += random.choice([-12, 12])
            elif kind == "chord":
                candidates[span, 0] = np.median(tune) + random.choice(CHORD_TONES)
            elif kind != "faint":
                line.put(span, self._stray(len(tune), float(np.median(tune))))
            if kind in ("faint", "lost"):
                voiced[span] = False
            strengths[span] *= random.uniform(0.4, 1)
            if kind != "faint" and random.random() < 0.4:
                candidates[span, 1] = tune
                strengths[span, 1] = strengths[span, 0] * random.uniform(0.3, 1)

    def _stray(self, count: int, register: float) -> Frames:
        """Any stretch of an extracted line, moved near a register."""
        frames = (self._random.integers(self._starts[-1]) + np.arange(count)) % self._starts[-1]
        middle = np.median(self._heard.candidates[frames, 0])
        return self._heard.take(frames, register - middle + self._random.normal(-1, 4))

    def _sometimes(self, share: float, count: int) -> Bools:
        return self._random.random(count) < share
