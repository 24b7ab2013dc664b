"""The singers of a synthetic song: a lead voice, and those who double it or sing in harmony."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from indexer.vocal import RATE
from schemas.melody import Floats, Notes, make_notes
from tools.fit.salience.band import pitch_classes
from tools.fit.salience.chance import draw, pick
from tools.fit.salience.corpus import Corpus
from tools.fit.salience.effects import compress, decibels, pan, saturate
from tools.fit.salience.singing import Voice, harmonise, held, replay, resample, sing, tuning_of
from tools.fit.salience.takes import Take

HARMONIES = {2: 30, 3: 7, 4: 5, 5: 3, 7: 2, -2: 26, -3: 10, -4: 5, -5: 8, -7: 4}
"""Steps of the scale from the lead voice, and how many harmonies in a hundred lie there."""
LEAD_PITCH = 62.0, 5.5
"""The mean and deviation of the middle of a lead voice's phrase."""


class Choir:
    """Makes random voices of `length` samples."""

    def __init__(self, corpus: Corpus, length: int, rng: Generator) -> None:
        self._corpus, self._length, self._rng = corpus, length, rng

    def sing(self, notes: Notes) -> Voice:
        """The notes, sung by someone whose own voice is not far above or below them."""
        wanted = np.median(notes["pitch"]) - self._rng.uniform(-1, 8)
        takes = [self._take() for _ in range(4)]
        take = min(takes, key=lambda take: abs(take.notes["pitch"].mean() - wanted))
        return sing(take, int(self._rng.integers(len(take.notes))), notes, self._length, self._rng)

    def in_range(self, notes: Notes) -> Notes:
        """Notes in the octave in which somebody might sing them."""
        middle = np.clip(self._rng.normal(*LEAD_PITCH), 50, 75)
        octaves = np.round((middle - np.median(notes["pitch"])) / 12)
        pitch = np.clip(notes["pitch"] + 12 * octaves, 39, 85)
        return make_notes(notes["onset_s"], notes["duration_s"], pitch)

    def in_key(self, profile: Floats, tuning: float) -> Voice:
        """A real performance, moved to where its notes suit a pitch profile."""
        take = self._take()
        own, shifts = pitch_classes(take.notes), np.arange(-3, 6)
        best = shifts[np.argmax([np.roll(own, shift) @ profile for shift in shifts])]
        shift = best + tuning - round(tuning) - tuning_of(take.notes)
        return replay(take, self.start_s(take, shift), shift, self._length)

    def arrange(self, lead: Voice, profile: Floats, layout: str) -> tuple[Floats, Floats]:
        """The lead with those who double it or sing in harmony: their sound, and their pitches."""
        rng = self._rng
        parts = [(lead, 0.0), *(self._others(lead, profile) if len(lead.notes) > 1 else ())]
        place = rng.choice([1, 1, 0.8, 0, 0, -1]) if layout == "apart" else rng.normal(0, 0.04)
        width = rng.choice([0, 0.5, 1, 2]) * (layout != "mono")
        stereo = np.zeros((2, self._length), np.float32)
        for voice, gain_db in parts:
            samples = voice.samples
            if rng.random() < 0.6:
                samples = compress(samples, rng.uniform(0.3, 0.9))
            if rng.random() < 0.2:
                samples = saturate(samples, rng.uniform(0.4, 2))
            away = 0 if voice is lead else width * rng.uniform(-1, 1)
            stereo += pan(samples * decibels(gain_db), np.clip(place + away, -1, 1))
        stereo /= np.sqrt(sum(decibels(gain_db) ** 2 for _, gain_db in parts)) ** 0.7
        return stereo, np.array([voice.pitch for voice, _ in parts])

    def _others(self, lead: Voice, profile: Floats) -> Iterator[tuple[Voice, float]]:
        """Those who sing with the lead, each with a gain in dB."""
        rng = self._rng
        crowd = rng.random() < 0.1
        for _ in range(rng.integers(2, 5) if crowd else rng.random() < 0.3):
            yield self._double(lead), rng.uniform(-7, 0)
        if rng.random() < 0.06:  # An answer, which has nothing to do with the lead's notes.
            yield self.in_key(profile, tuning_of(lead.notes)), rng.uniform(-10, -4)
        parts = draw(rng, {0: 0.25, 1: 0.4, 2: 0.35} if crowd else {0: 0.58, 1: 0.3, 2: 0.12})
        for degrees in {draw(rng, HARMONIES) for _ in range(parts)}:
            notes = harmonise(lead.notes, degrees, profile)
            gain_db, style = rng.uniform(-8, 0), rng.random()
            if style < 0.2:
                notes, gain_db = held(notes, int(rng.integers(3, 8))), gain_db - 3
            elif style < 0.35:
                notes["pitch"] = held(notes, 3)["pitch"].repeat(3)[: len(notes)]
            elif style < 0.45:
                notes = notes[rng.integers(len(notes)) :]
            if 43 < np.median(notes["pitch"]) < 81:
                count = 1 + (crowd or rng.random() < 0.2)
                for _ in range(count):
                    yield self.sing(notes), gain_db - 3 * (count > 1 and not crowd)

    def _double(self, lead: Voice) -> Voice:
        """The same notes again: from another singer, or from a tape that runs a little apart."""
        rng = self._rng
        if rng.random() < 0.6:
            return self.sing(lead.notes)
        drift = rng.uniform(-0.008, 0.008)
        start = -rng.uniform(150, 600) - drift * self._length / 2
        return lead._replace(samples=resample(lead.samples, start, 1 + drift, self._length))

    def start_s(self, take: Take, shift: float) -> float:
        """A time from which a take, moved by `shift`, lasts long enough."""
        spare_s = len(take.samples) / RATE - 2 ** (shift / 12) * self._length / RATE
        return self._rng.uniform(0, max(spare_s, 0))

    def _take(self) -> Take:
        return pick(
            self._rng, self._corpus.karaoke if self._rng.random() < 0.7 else self._corpus.solos
        )
