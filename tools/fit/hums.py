"""The queries that the searcher's learned parts are fitted on.

Most are real hums, varied. The rest are made from scores and from synthetic recordings, and stand
for MIDI queries and for singers with backing.
"""

import zlib
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from indexer.sound import segment_notes
from schemas.melody import FRAME_S, Melody, PitchTrack
from searcher.query import Hum, read_query
from tools.bench.search import read_queries
from tools.fit.library import TrainingLibrary

MADE = "made"


class Voice(NamedTuple):
    """A query, and whose it is."""

    corpus: str
    singer: str
    song: str
    track: PitchTrack
    backed: bool = False

    def hum(self, random: np.random.Generator) -> Hum:
        """At another tempo; and at times out of tune, or as bare as a pitch file."""
        track = self.track
        if self.corpus != MADE and random.random() < 0.4:
            note = np.searchsorted(segment_notes(track)["onset_s"][1:], track.times_s)
            errors = random.normal(0, random.uniform(0.1, 0.5), note[-1] + 1)
            errors += np.cumsum(random.normal(0, 0.12, len(errors)))
            pitch = track.candidates * random.uniform(0.85, 1.05) + errors[note, None]
            track = replace(track, candidates=pitch.astype(np.float32))
        if self.corpus != MADE and random.random() < 0.35:
            track = PitchTrack(2 * track.hop_s, track.candidates[::2], track.voiced[::2])
        track = replace(track, hop_s=track.hop_s * np.exp(random.normal(0, 0.06)))
        return Hum.from_track(track, backed=self.backed)


def held_out(singer: str, song: str) -> list[bool]:
    """Whether the singer is, if there is one, and whether the song is: a third of each."""
    return [zlib.crc32(name.encode()) % 3 == 0 for name in (singer, song) if name]


def real_voices(data: Path, corpus: str) -> list[Voice]:
    return [
        Voice(corpus, query.singer, query.song, read_query(query.path))
        for query in read_queries(data / corpus)
    ]


def made_voice(library: TrainingLibrary, random: np.random.Generator, *, backed: bool) -> Voice:
    song = str(random.choice(list(library.scores)))
    notes = library.scores[song]
    track = library.studio.track(notes) if backed else Melody.from_notes(notes).track
    return Voice(MADE, "", song, track, backed)


def twice(voice: Voice, random: np.random.Generator) -> Voice:
    """The same hum over again, a little higher or lower. A wrong song that fits it, fits twice."""
    track = voice.track
    pitch = np.concatenate([track.candidates, track.candidates + np.float32(random.normal(0, 0.3))])
    return voice._replace(track=PitchTrack(track.hop_s, pitch, np.tile(track.voiced, 2)))


def crop(hum: Hum, seconds: float, random: np.random.Generator) -> Hum:
    """So much of a hum, from any of its notes."""
    frames, onsets = round(seconds / FRAME_S), hum.contour.onsets[1:]
    start = random.choice([0, *onsets[onsets < len(hum) - frames]])
    return hum.part(start, start + frames)
