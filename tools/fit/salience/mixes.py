"""Synthetic songs in which every sung pitch is known: backing, a lead voice, and harmonies."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.random import Generator

from indexer.vocal import HOP, RATE
from schemas.melody import Floats, Notes, make_notes
from tools.fit.salience.band import BASS, CHORDS, DRUMS, SOLO, between, pitch_classes
from tools.fit.salience.corpus import Corpus
from tools.fit.salience.effects import Effects, compress, decibels, pan, saturate
from tools.fit.salience.singing import Voice, harmonise, held, replay, resample, sing, tuning_of
from tools.fit.salience.takes import STEP, Take

Item = TypeVar("Item")

LAYOUTS = {"mono": 0.27, "centred": 0.43, "apart": 0.3}
"""Centred is today's stereo. In the 1960s, voices and instruments were often set far apart."""
HARMONIES = {
    2: 0.3,
    -2: 0.26,
    -3: 0.1,
    3: 0.07,
    4: 0.05,
    -4: 0.05,
    -5: 0.08,
    5: 0.03,
    -7: 0.04,
    7: 0.02,
}
"""Steps of the scale from the lead voice, and how often each is sung."""
LEAD_PITCH = 62.0, 5.5
"""The mean and deviation of the middle of a lead voice's phrase."""


class Mix(NamedTuple):
    """Sound, and its pitches at each `HOP`, which are NaN where there are none."""

    samples: Floats
    """(samples, 2)."""
    voices: Floats
    """(voices, frames), the lead first."""
    solo: Floats | None
    """The leading instrument, if it is known."""


class Backing(NamedTuple):
    stereo: Floats
    lead: Voice
    """The voice that goes with it."""
    profile: Floats
    solo: Floats | None = None


class Mixer:
    """Makes random mixes of so many frames."""

    def __init__(self, corpus: Corpus, frames: int, rng: Generator) -> None:
        self._corpus, self._rng = corpus, rng
        self._length = frames * HOP
        self._length_s = self._length / RATE
        self._effects = Effects(self._length, rng)

    def mix(self) -> Mix:
        rng = self._rng
        source = self._draw({self._rendered: 0.58, self._karaoke: 0.28, self._recorded: 0.14})
        layout, sung = (
            self._draw(LAYOUTS),
            rng.random() < (0.78 if source == self._rendered else 0.9),
        )
        return self._produce(source(layout, sung), layout, sung)

    def cover(self, tune: Notes) -> Mix:
        """A tune, sung at its own times but in any octave, over excerpts of songs in its key."""
        tune = between(tune, 0, self._length_s)
        own = pitch_classes(tune)
        drawn = [self._pick(self._corpus.excerpts) for _ in range(12 * int(self._length_s / 2 + 1))]
        drawn.sort(key=lambda excerpt: -(own @ excerpt.profile) / np.linalg.norm(excerpt.profile))
        chosen = drawn[: self._length // drawn[0].stems.shape[1] + 1]
        stems = np.hstack([excerpt.stems for excerpt in chosen])[:SOLO, : self._length]
        layout = self._draw(LAYOUTS)
        stereo = self._desk(stems.astype(np.float32), np.ones(SOLO), layout)
        profile = own + chosen[0].profile * own.sum() / chosen[0].profile.sum()
        backing = Backing(stereo, self._singer(self._in_range(tune)), profile)
        return self._produce(backing, layout, sung=True)

    def _produce(self, backing: Backing, layout: str, sung: bool) -> Mix:
        """Add the lead voice and others to a backing, and master the whole."""
        rng, colour = self._rng, self._effects.colour
        narrow = layout == "mono" or rng.random() < 0.3
        wet = rng.uniform(0, 0.6) * (rng.random() < 0.6)
        stereo = colour(backing.stereo, wet=wet, thin=rng.random() < 0.3, narrow=narrow)
        stereo /= stereo.std() + 1e-3
        pitches = np.full((1, self._length // STEP), np.nan)
        if sung:
            choir, pitches = self._choir(backing, layout)
            wet = float(decibels(rng.uniform(-20, 0))) * (rng.random() < 0.85)
            coloured = colour(choir, wet=wet, thin=rng.random() < 0.7, narrow=narrow)
            coloured *= choir.std() / (coloured.std() + 1e-6)
            balance_db = rng.uniform(10, 40) if rng.random() < 0.04 else rng.normal(-2.5, 3.5)
            stereo += coloured * decibels(balance_db)
        if rng.random() < 0.3:
            stereo = saturate(stereo, rng.uniform(0.2, 0.7))
        if layout == "mono":
            stereo = stereo.mean(axis=0, keepdims=True)
        if rng.random() < 0.3:
            stereo += (rng.random(stereo.shape, np.float32) - 0.5) * decibels(rng.uniform(-45, -15))
        every = HOP // STEP
        solo = None if backing.solo is None else backing.solo[::every]
        return Mix(stereo[:: rng.choice([1, -1])].T, pitches[:, ::every], solo)

    def _rendered(self, layout: str, sung: bool) -> Backing:
        """A MIDI file's band, with its own tune or with a real performance in its key."""
        rng, excerpt = self._rng, self._pick(self._corpus.excerpts)
        shift = rng.uniform(-1.5, 1.5)
        speed = 2 ** (shift / 12)
        start = int(rng.integers(excerpt.stems.shape[1] - speed * self._length))
        stems = excerpt.stems[:, start : start + int(speed * self._length)].astype(np.float32)
        tune, solo = (self._moved(n, start / RATE, shift) for n in (excerpt.tune, excerpt.solo))

        gains = np.ones(len(stems))
        if excerpt.has_riff or not sung:
            gains[SOLO] = decibels(rng.uniform(-12, 0) if sung else rng.uniform(-6, 4))
        else:
            gains[SOLO] = decibels(rng.uniform(-18, -5)) * (rng.random() < 0.35)
        sides = self._desk(stems, gains, layout)
        stereo = np.array([resample(side, 0, speed, self._length) for side in sides])

        profile = np.roll(excerpt.profile, round(shift))
        own_tune = len(tune) > 1 and rng.random() < 0.6
        lead = self._singer(self._in_range(tune)) if own_tune else self._in_key(profile, shift)
        return Backing(stereo, lead, profile, self._curve(solo) if gains[SOLO] > 0.25 else None)

    def _desk(self, stems: Floats, gains: Floats, layout: str) -> Floats:
        """A band's stems in stereo, at random levels, and some of them distorted."""
        rng = self._rng
        gains[:SOLO] *= 10 ** (rng.normal([0, 0, 2, 2], 4) / 20) * (rng.random(SOLO) < 0.93)
        for stem in range(CHORDS, len(stems)):
            if rng.random() < 0.15:
                stems[stem] = saturate(stems[stem], rng.uniform(1, 8))
        if layout == "apart":
            places = rng.choice([-1, -0.9, 0, 0.9, 1], len(stems))
            places[: rng.integers(2, len(stems) + 1)] = rng.choice([-1, -0.8])
        else:
            places = rng.uniform(-0.9, 0.9, len(stems)) * (layout == "centred")
            places[[DRUMS, BASS]] *= 0.2
        pans = np.hstack([pan(np.ones(1, np.float32), place) for place in places])
        return (pans * gains).astype(np.float32) @ stems

    def _karaoke(self, layout: str, sung: bool) -> Backing:
        """A real backing, with its own singer or with another who sings those notes in tune."""
        rng, take = self._rng, self._pick(self._corpus.karaoke)
        assert take.backing is not None
        shift = rng.uniform(-3, 4)
        start_s = self._start_s(take, shift)
        lead = replay(take, start_s, shift, self._length)
        profile = np.roll(pitch_classes(take.notes), round(shift))
        if len(lead.notes) > 1 and rng.random() < 0.35:
            notes = lead.notes.copy()
            notes["pitch"] = np.rint(notes["pitch"] - shift) + shift
            lead = self._singer(self._in_range(notes))
        mono = resample(take.backing, start_s * RATE, 2 ** (shift / 12), self._length)
        if layout == "apart":
            return Backing(pan(mono, rng.uniform(-1, -0.5)), lead, profile)
        # A delayed copy, added on one side and taken away on the other, gives mono sound a width.
        side = np.roll(mono, rng.integers(100, 500)) * np.float32(rng.uniform(0, 0.7))
        return Backing(np.array([mono + side, mono - side]), lead, profile)

    def _recorded(self, layout: str, sung: bool) -> Backing:
        """Real stereo music, with a singer who takes no notice of it."""
        rng, music = self._rng, self._pick(self._corpus.music)
        start = rng.integers(music.shape[1] - self._length)
        stereo = music[:, start : start + self._length].astype(np.float32)
        if layout == "apart":
            stereo[1] *= rng.uniform(0.1, 1)
        profile = self._pick(self._corpus.excerpts).profile
        return Backing(stereo, self._in_key(profile, 0), profile)

    def _choir(self, backing: Backing, layout: str) -> tuple[Floats, Floats]:
        """The lead with those who double it or sing in harmony: their sound, and their pitches."""
        rng, lead = self._rng, backing.lead
        parts = [(lead, 0.0), *(self._others(backing) if len(lead.notes) > 1 else ())]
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

    def _others(self, backing: Backing) -> Iterator[tuple[Voice, float]]:
        """Those who sing with the lead, each with a gain in dB."""
        rng, lead = self._rng, backing.lead
        crowd = rng.random() < 0.1
        for _ in range(rng.integers(2, 5) if crowd else rng.random() < 0.3):
            yield self._double(lead), rng.uniform(-7, 0)
        if rng.random() < 0.06:  # An answer, which has nothing to do with the lead's notes.
            yield self._in_key(backing.profile, tuning_of(lead.notes)), rng.uniform(-10, -4)
        parts = self._draw({0: 0.25, 1: 0.4, 2: 0.35} if crowd else {0: 0.58, 1: 0.3, 2: 0.12})
        for degrees in {self._draw(HARMONIES) for _ in range(parts)}:
            notes = harmonise(lead.notes, degrees, backing.profile)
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
                    yield self._singer(notes), gain_db - 3 * (count > 1 and not crowd)

    def _singer(self, notes: Notes) -> Voice:
        """The notes, sung by someone whose own voice is not far above or below them."""
        wanted = np.median(notes["pitch"]) - self._rng.uniform(-1, 8)
        takes = [self._take() for _ in range(4)]
        take = min(takes, key=lambda take: abs(take.notes["pitch"].mean() - wanted))
        return sing(take, int(self._rng.integers(len(take.notes))), notes, self._length, self._rng)

    def _double(self, lead: Voice) -> Voice:
        """The same notes again: from another singer, or from a tape that runs a little apart."""
        rng = self._rng
        if rng.random() < 0.6:
            return self._singer(lead.notes)
        drift = rng.uniform(-0.008, 0.008)
        start = -rng.uniform(150, 600) - drift * self._length / 2
        return lead._replace(samples=resample(lead.samples, start, 1 + drift, self._length))

    def _in_key(self, profile: Floats, tuning: float) -> Voice:
        """A real performance, moved to where its notes suit a pitch profile."""
        take = self._take()
        own, shifts = pitch_classes(take.notes), np.arange(-3, 6)
        best = shifts[np.argmax([np.roll(own, shift) @ profile for shift in shifts])]
        shift = best + tuning - round(tuning) - tuning_of(take.notes)
        return replay(take, self._start_s(take, shift), shift, self._length)

    def _in_range(self, notes: Notes) -> Notes:
        """Notes in the octave in which somebody might sing them."""
        middle = np.clip(self._rng.normal(*LEAD_PITCH), 50, 75)
        octaves = np.round((middle - np.median(notes["pitch"])) / 12)
        pitch = np.clip(notes["pitch"] + 12 * octaves, 39, 85)
        return make_notes(notes["onset_s"], notes["duration_s"], pitch)

    def _moved(self, notes: Notes, start_s: float, shift: float) -> Notes:
        speed = 2 ** (shift / 12)
        cut = between(notes, start_s, speed * self._length_s)
        return make_notes(cut["onset_s"] / speed, cut["duration_s"] / speed, cut["pitch"] + shift)

    def _curve(self, notes: Notes) -> Floats:
        curve = np.full(self._length // STEP, np.nan)
        for onset_s, duration_s, pitch in notes.tolist():
            first = round((onset_s + 0.015) * RATE / STEP)
            curve[first : first + round((duration_s + 0.05) * RATE / STEP)] = pitch
        return curve

    def _start_s(self, take: Take, shift: float) -> float:
        spare_s = len(take.samples) / RATE - 2 ** (shift / 12) * self._length_s
        return self._rng.uniform(0, max(spare_s, 0))

    def _take(self) -> Take:
        return self._pick(self._corpus.karaoke if self._rng.random() < 0.7 else self._corpus.solos)

    def _pick(self, items: Sequence[Item]) -> Item:
        return items[int(self._rng.integers(len(items)))]

    def _draw(self, shares: dict[Item, float]) -> Item:
        return list(shares)[self._rng.choice(len(shares), p=list(shares.values()))]
