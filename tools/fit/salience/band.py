"""Backing rendered from MIDI files, in stems, with the tune that was written to go over it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import fluidsynth
import numpy as np
import symusic
from numpy.random import Generator

from indexer.scores import read_score
from indexer.vocal import RATE
from schemas.errors import InputError
from schemas.melody import Floats, Notes, make_notes

EXCERPT_S = 6.0
RUN_UP_S = 0.5
"""Played before an excerpt and dropped, so that it does not start with every note struck."""
STEMS = DRUMS, BASS, CHORDS, MORE_CHORDS, SOLO = range(5)
MIN_NOTES = 5
"""That the tune has in an excerpt."""

# General MIDI programs, counted from 0.
BASSES = range(32, 40)
CHOIRS = (52, 53, 54, 85, 91)
"""These are samples of voices, which must not be taught as backing."""
PADS = (16, 18, 48, 49, 50, 61)
GUITARS = (24, 25, 25, 26, 27, 27, 29, 30)
SOLOISTS = (0, 4, 11, 16, 18, 21, 22, 22, *GUITARS, 29, 30, 40, 41, 48, 56, 57, 59, 60, 61, 64, 65,
            66, 68, 71, 73, 75, 80, 81, 104)  # fmt: skip
DRUM_BANK = 128
MODULATION, VOLUME, EXPRESSION, SUSTAIN = 1, 7, 11, 64


@dataclass(frozen=True, eq=False)
class Excerpt:
    """`EXCERPT_S` of a song."""

    stems: Floats
    """(`STEMS`, samples), in half precision. All but the solo have an RMS of 1 together."""
    tune: Notes
    solo: Notes
    """What the solo stem plays, with an RMS of 1: the tune, or else a riff."""
    has_riff: bool
    profile: Floats
    """How long each pitch class sounds."""


class Band:
    """A synthesiser that plays excerpts of songs, each with one of its sound fonts."""

    def __init__(self, soundfonts: Sequence[Path], rng: Generator) -> None:
        settings = {"synth.reverb.active": 0, "synth.chorus.active": 0, "synth.polyphony": 128}
        self._synth = fluidsynth.Synth(gain=0.4, samplerate=RATE, channels=32, **settings)
        self._fonts = [self._synth.sfload(str(path)) for path in soundfonts]
        sizes = np.array([path.stat().st_size for path in soundfonts]) ** 0.4
        self._shares = sizes / sizes.sum()
        self._rng = rng

    def excerpts(self, path: Path, count: int) -> Iterator[Excerpt]:
        """Up to `count` excerpts, from where the tune is. A file that cannot be read has none."""
        try:
            tune = read_score(path)[0].melodies[0].notes
            tracks = [t for t in symusic.Score(path, ttype="second").tracks if len(t.notes)]
        except (InputError, RuntimeError, ValueError):
            return
        backing = [track for track in tracks if track.is_drum or not _plays(track, tune)]
        if not 3 <= len(backing) < len(tracks):
            return
        for start_s in self._rng.choice(tune["onset_s"], count) - self._rng.uniform(0, 2, count):
            sung = between(tune, start_s, EXCERPT_S)
            playing = [t for t in backing if len(between(_notes(t), start_s, EXCERPT_S))]
            if len(sung) >= MIN_NOTES and any(not track.is_drum for track in playing):
                yield self._excerpt(playing, sung, start_s)

    def _excerpt(self, tracks: list[symusic.Track], tune: Notes, start_s: float) -> Excerpt:
        rng = self._rng
        parts = {id(t): between(_notes(t), start_s, EXCERPT_S) for t in tracks if not t.is_drum}
        riffs = [t for t in tracks if id(t) in parts and _is_riff(t, parts[id(t)])]
        riff = riffs[rng.integers(len(riffs))] if riffs and rng.random() < 0.6 else None
        solo = tune.copy() if riff is None else parts[id(riff)]
        if riff is None:
            solo["pitch"] += 12 * np.round((rng.uniform(56, 76) - np.median(solo["pitch"])) / 12)

        groups: list[list[symusic.Track]] = [[] for _ in range(SOLO)]
        for track in tracks:
            if track is not riff:
                pitched = BASS if track.program in BASSES else rng.choice([CHORDS, MORE_CHORDS])
                groups[DRUMS if track.is_drum else pitched].append(track)
        stems = np.array([self._play(group, start_s) for group in groups])
        stems /= stems.sum(axis=0).std() + 1
        lead = self._play([_soloist(solo, rng)], 0)
        stems = np.vstack([stems, lead / (lead.std() + 1)]).astype(np.float16)
        profile = pitch_classes(np.concatenate([tune, *parts.values()]))
        return Excerpt(stems, tune, solo, riff is not None, profile)

    def _play(self, tracks: list[symusic.Track], start_s: float) -> Floats:
        synth, rng = self._synth, self._rng
        synth.system_reset()
        synth.get_samples(128)  # Its voices are free again only once it has played.
        events = []
        for channel, track in enumerate(tracks[:16]):
            program = track.program
            if not track.is_drum and program in CHOIRS:
                program = rng.choice(PADS)
            elif not track.is_drum and program < 8 and len(tracks) > 1 and rng.random() < 0.3:
                program = rng.choice(GUITARS)
            font, bank = int(rng.choice(self._fonts, p=self._shares)), DRUM_BANK * track.is_drum
            kit = int(rng.choice([0, 0, 8, 16, 24, 25, 32, 40]))
            synth.program_select(channel, font, bank, kit if track.is_drum else int(program))
            synth.pitch_bend(channel, int(rng.normal(0, 250)))
            events += _events(track, channel, start_s - RUN_UP_S, RUN_UP_S + EXCERPT_S)
        length = round((RUN_UP_S + EXCERPT_S) * RATE)
        sound, done = np.zeros(length, np.float32), 0
        for time_s, action, *values in [*sorted(events), (np.inf, "")] if events else []:
            if (due := int(min(time_s * RATE, length))) >= min(done + 64, length) and due > done:
                both = synth.get_samples(due - done)
                sound[done:due], done = both[::2].astype(np.float32) + both[1::2], due
            if action:
                getattr(synth, action)(*values)
        return sound[round(RUN_UP_S * RATE) :]


def between(notes: Notes, start_s: float, length_s: float) -> Notes:
    """The notes that sound in a stretch, cut to it and timed from its start."""
    onset_s = np.maximum(notes["onset_s"] - start_s, 0)
    stop_s = np.minimum(notes["onset_s"] + notes["duration_s"] - start_s, length_s)
    return make_notes(onset_s, stop_s - onset_s, notes["pitch"])[stop_s > onset_s]


def pitch_classes(notes: Notes) -> Floats:
    """How long each of the twelve pitch classes sounds."""
    return np.bincount(np.rint(notes["pitch"]).astype(int) % 12, notes["duration_s"], 12) * 1.0


def _notes(track: symusic.Track) -> Notes:
    columns = track.notes.numpy()
    return make_notes(columns["time"], columns["duration"], columns["pitch"])


def _plays(track: symusic.Track, tune: Notes) -> bool:
    """Whether a track has most of the tune's notes, in any octave."""
    notes = _notes(track)
    own, wanted = (np.rint(n["onset_s"] * 10) * 12 + n["pitch"] % 12 for n in (notes, tune))
    return bool(np.isin(wanted, own).mean() > 0.6)


def _is_riff(track: symusic.Track, notes: Notes) -> bool:
    """Whether a part moves, one note at a time, above the bass."""
    single = len(notes) >= 8 and np.diff(notes["onset_s"]).min() > 0.08
    moving = len(np.unique(notes["pitch"])) >= 4 and 45 < np.median(notes["pitch"]) < 80
    return bool(single and moving and track.program not in BASSES)


def _soloist(notes: Notes, rng: Generator) -> symusic.Track:
    track = symusic.Track(program=int(rng.choice(SOLOISTS)), ttype="second")
    gaps_s = np.diff(notes["onset_s"], append=np.inf)
    for (onset_s, duration_s, pitch), gap_s in zip(notes.tolist(), gaps_s, strict=True):
        velocity = int(rng.integers(80, 120))
        note = symusic.Note(onset_s, min(duration_s, gap_s), round(pitch), velocity, "second")
        track.notes.append(note)
    vibrato = int(rng.integers(100) * rng.integers(2))
    track.controls.append(symusic.ControlChange(0, MODULATION, vibrato, "second"))
    return track


def _events(track: symusic.Track, channel: int, start_s: float, length_s: float) -> list[tuple]:
    """A stretch of a track as the synthesiser's methods to call, each after its time."""
    events: list[tuple] = []
    for time_s, duration_s, key, velocity in _rows(track.notes, start_s + length_s):
        if time_s + duration_s > start_s:
            events.append((max(time_s - start_s, 0), "noteon", channel, key, velocity))
            events.append(
                (time_s + max(duration_s - 0.005, 0.02) - start_s, "noteoff", channel, key)
            )
    for time_s, number, value in _rows(track.controls, start_s + length_s):
        if number in (MODULATION, VOLUME, EXPRESSION, SUSTAIN):
            events.append((time_s - start_s, "cc", channel, number, value))
    for time_s, value in _rows(track.pitch_bends, start_s + length_s):
        if time_s > start_s:
            events.append((time_s - start_s, "pitch_bend", channel, value))
    return events


def _rows(events: symusic.core.NoteSecondList, stop_s: float) -> Iterator[tuple]:
    columns = events.numpy()
    return zip(*(c[columns["time"] < stop_s].tolist() for c in columns.values()), strict=True)
