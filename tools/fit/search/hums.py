"""The queries that the search's models are fitted on.

Most are real hums, varied. The rest are made from scores and from synthetic recordings, and stand
for MIDI queries and for singers with backing.
"""

import zlib
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from indexer.sound import segment_notes
from schemas.melody import FRAME_S, Melody, Notes, PitchTrack
from searcher.params import DEFAULT
from searcher.query import Hum, read_query
from tools.bench.search import read_queries
from tools.fit.fitter import Run
from tools.fit.search.library import TrainingLibrary

MADE = "synthetic"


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
        if not self.backed and random.random() < 0.4:
            note = np.searchsorted(segment_notes(track)["onset_s"][1:], track.times_s)
            errors = random.normal(0, random.uniform(0.1, 0.5), note[-1] + 1)
            errors += np.cumsum(random.normal(0, 0.12, len(errors)))
            pitch = track.candidates * random.uniform(0.85, 1.05) + errors[note, None]
            track = replace(track, candidates=pitch.astype(np.float32))
        if self.corpus != MADE and random.random() < 0.35:
            track = PitchTrack(2 * track.hop_s, track.candidates[::2], track.voiced[::2])
        track = replace(track, hop_s=track.hop_s * np.exp(random.normal(0, 0.06)))
        return Hum.from_track(track, DEFAULT.query, backed=self.backed)


def held_out(singer: str, song: str) -> list[bool]:
    """Whether the singer is, if there is one, and whether the song is: a third of each."""
    return [zlib.crc32(name.encode()) % 3 == 0 for name in (singer, song) if name]


def real_voices(run: Run, corpus: str) -> list[Voice]:
    def read() -> list[Voice]:
        queries = read_queries(run.corpus(corpus))
        return [Voice(corpus, one.singer, one.song, read_query(one.path)) for one in queries]

    return run.shared(f"hums-{corpus}", read)


class OfCorpus(Protocol):
    @property
    def corpus(self) -> str: ...


def described(queries: Iterable[OfCorpus]) -> list[str]:
    counts = Counter(query.corpus for query in queries)
    return [f"{corpus}: {count} queries, with their variations" for corpus, count in counts.items()]


def made_voice(library: TrainingLibrary, random: np.random.Generator, kind: str) -> Voice:
    """Half a minute of any score: `backed` as in a mix, `sung` alone, or `exact`."""
    song = str(random.choice(list(library.scores)))
    makers: dict[str, Callable[[Notes], PitchTrack]] = {
        "backed": partial(library.augmenter.track, any_extractor=False),
        "sung": library.augmenter.sing,
        "exact": lambda notes: Melody.from_notes(notes).track,
    }
    notes = half_minute(library.scores[song], random)
    notes["onset_s"] -= notes["onset_s"][0]
    track = makers[kind](notes)
    return Voice(MADE, "", song, track, kind == "backed")


def half_minute(notes: Notes, random: np.random.Generator) -> Notes:
    notes = notes[notes["onset_s"] >= random.uniform(0, max(notes["onset_s"][-1] - 30, 0))]
    return notes[notes["onset_s"] < notes["onset_s"][0] + 30]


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
