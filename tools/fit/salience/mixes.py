"""Synthetic songs in which every sung pitch is known: backing, a lead voice, and harmonies."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from indexer.vocal import HOP, RATE
from schemas.melody import Floats, Notes, make_notes
from tools.fit.salience.band import BASS, CHORDS, DRUMS, SOLO, between, pitch_classes
from tools.fit.salience.chance import draw, pick
from tools.fit.salience.choir import Choir
from tools.fit.salience.corpus import Corpus
from tools.fit.salience.effects import Effects, decibels, pan, saturate
from tools.fit.salience.singing import Voice, replay, resample
from tools.fit.salience.takes import STEP

LAYOUTS = {"mono": 0.27, "centred": 0.43, "apart": 0.3}
"""Centred is today's stereo. In the 1960s, voices and instruments were often set far apart."""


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
    """How much each pitch class sounds, which gives the key."""
    solo: Floats | None = None


class Mixer:
    """Makes random mixes of so many frames."""

    def __init__(self, corpus: Corpus, frames: int, rng: Generator) -> None:
        self._corpus, self._rng = corpus, rng
        self._length = frames * HOP
        self._length_s = self._length / RATE
        self._effects = Effects(self._length, rng)
        self._choir = Choir(corpus, self._length, rng)

    def mix(self) -> Mix:
        rng = self._rng
        source = draw(rng, {self._rendered: 0.58, self._karaoke: 0.28, self._recorded: 0.14})
        layout = draw(rng, LAYOUTS)
        sung = rng.random() < (0.78 if source == self._rendered else 0.9)
        return self._produce(source(layout, sung), layout, sung)

    def cover(self, tune: Notes) -> Mix:
        """A tune, sung at its own times but in any octave, over excerpts of songs in its key."""
        tune = between(tune, 0, self._length_s)
        own = pitch_classes(tune)
        drawn = [
            pick(self._rng, self._corpus.excerpts) for _ in range(12 * int(self._length_s / 2 + 1))
        ]
        drawn.sort(key=lambda excerpt: -(own @ excerpt.profile) / np.linalg.norm(excerpt.profile))
        chosen = drawn[: self._length // drawn[0].stems.shape[1] + 1]
        stems = np.hstack([excerpt.stems for excerpt in chosen])[:SOLO, : self._length]
        layout = draw(self._rng, LAYOUTS)
        stereo = self._desk(stems.astype(np.float32), np.ones(SOLO), layout)
        profile = own + chosen[0].profile * own.sum() / chosen[0].profile.sum()
        backing = Backing(stereo, self._choir.sing(self._choir.in_range(tune)), profile)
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
            choir, pitches = self._choir.arrange(backing.lead, backing.profile, layout)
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
        rng, excerpt = self._rng, pick(self._rng, self._corpus.excerpts)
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
        lead = (
            self._choir.sing(self._choir.in_range(tune))
            if own_tune
            else self._choir.in_key(profile, shift)
        )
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
        rng, take = self._rng, pick(self._rng, self._corpus.karaoke)
        assert take.backing is not None
        shift = rng.uniform(-3, 4)
        start_s = self._choir.start_s(take, shift)
        lead = replay(take, start_s, shift, self._length)
        profile = np.roll(pitch_classes(take.notes), round(shift))
        if len(lead.notes) > 1 and rng.random() < 0.35:
            notes = lead.notes.copy()
            notes["pitch"] = np.rint(notes["pitch"] - shift) + shift
            lead = self._choir.sing(self._choir.in_range(notes))
        mono = resample(take.backing, start_s * RATE, 2 ** (shift / 12), self._length)
        if layout == "apart":
            return Backing(pan(mono, rng.uniform(-1, -0.5)), lead, profile)
        # A delayed copy, added on one side and taken away on the other, gives mono sound a width.
        side = np.roll(mono, rng.integers(100, 500)) * np.float32(rng.uniform(0, 0.7))
        return Backing(np.array([mono + side, mono - side]), lead, profile)

    def _recorded(self, layout: str, sung: bool) -> Backing:
        """Real stereo music, with a singer who takes no notice of it."""
        rng, music = self._rng, pick(self._rng, self._corpus.music)
        start = rng.integers(music.shape[1] - self._length)
        stereo = music[:, start : start + self._length].astype(np.float32)
        if layout == "apart":
            stereo[1] *= rng.uniform(0.1, 1)
        profile = pick(self._rng, self._corpus.excerpts).profile
        return Backing(stereo, self._choir.in_key(profile, 0), profile)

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
