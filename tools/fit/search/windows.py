"""The embedding's examples: a window of a hum, and the window of its song at the same moment."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from indexer.index import (
    ANCHOR_GAP,
    LONG,
    SHORT,
    Contour,
    Index,
    anchors,
    contour_of,
    features,
    melody_frames,
)
from indexer.sound import melody_from_track
from schemas.melody import FRAME_S, Floats, Ints, Kind
from searcher.alignment import align_finely
from searcher.params import DEFAULT
from searcher.query import Hum, cut_phrases
from tools.fit.search.augmentation import INTRO_S
from tools.fit.search.examples import best_passage
from tools.fit.search.hums import Voice, half_minute
from tools.fit.search.library import RECORDED, TrainingLibrary

MAX_COST = 0.95
"""A real phrase that fits its song worse than this is likely to be aligned wrongly."""
WINDOWS = 3
"""For each span, take and variation of a phrase."""
OVERHANG = 0.15
"""The share of a window that may lie past the hum's end."""
SNAP_FRAMES = 12
"""A song's window is paired with that from the hum's nearest note, if one is so near."""


class Sung(NamedTuple):
    singer: str
    """Empty for a synthetic hum."""
    song: str
    contour: Contour
    moments: Floats
    """For each frame of the contour, the frame of the song's first melody that it stands for."""


class Pairs(NamedTuple):
    singer: str
    song: str
    hums: Floats
    songs: Floats


def aligned(voice: Voice, library: TrainingLibrary, index: Index) -> Iterator[Sung]:
    """The phrases of a real hum, laid over its song by the search's own alignment."""
    row = np.flatnonzero(library.names == voice.song)[:1]
    for phrase in cut_phrases(Hum.from_track(voice.track, DEFAULT.query), DEFAULT.phrases):
        coarse = best_passage(index, phrase, row)
        fine = align_finely(index, phrase, coarse.candidates, DEFAULT.alignment)
        if fine.found.costs[0] < MAX_COST:
            clock = phrase.clock(fine.hop) + len(phrase) / 2
            path = np.interp(np.arange(len(phrase)), clock, fine.found.paths[0])
            moments = melody_frames(index.cuts.row(row[0]), path)
            yield Sung(voice.singer, voice.song, phrase.contour, moments)


def imitated(song: str, library: TrainingLibrary, random: np.random.Generator) -> Sung:
    """A synthetic hum of any half minute of a score, at an unsteady tempo."""
    notes = half_minute(library.scores[song], random)
    sung, written_s = notes.copy(), np.append(notes["onset_s"], notes["onset_s"][-1] + 2)
    stretch = np.exp(
        random.normal(0, 0.2) + random.normal(0, random.uniform(0.05, 0.3), len(notes))
    )
    onsets_s = np.append(0, np.cumsum(np.diff(written_s) * stretch))
    sung["onset_s"], sung["duration_s"] = onsets_s[:-1], notes["duration_s"] * stretch
    track = (library.augmenter.track if random.random() < 0.25 else library.augmenter.sing)(sung)
    contour = contour_of(melody_from_track(track, Kind.HUM))
    moments_s = np.interp(contour.frames * FRAME_S - INTRO_S, onsets_s, written_s)
    return Sung("", song, contour, moments_s / FRAME_S)


def pairs_of(sung: Sung, library: TrainingLibrary, random: np.random.Generator) -> Iterator[Pairs]:
    """With the score, and with one recording. Half of the time, both are turned upside down."""
    rows, sign = np.flatnonzero(library.names == sung.song), random.choice([-1, 1])
    errors = random.normal(0, random.uniform(0, 0.5), len(sung.contour.onsets))
    pitch = sign * (sung.contour.note_pitch * random.uniform(0.85, 1.05) + errors)
    hum = replace(sung.contour, note_pitch=pitch)
    for row in sorted({rows[0], random.choice(rows[min(1, len(rows) - 1) :])}):
        song, recorded = library.contours[row], bool(library.takes[row])
        late = INTRO_S / FRAME_S * (recorded and library.corpora[row] != RECORDED)
        places = np.interp(sung.moments + late, song.frames, np.arange(len(song)))
        places = np.maximum.accumulate(places) + 1e-3 * np.arange(len(places))
        spans, firsts = _song_windows(song, places, random)
        ends = np.minimum(firsts + spans, places[-1])
        starts, stops = (np.interp(at, places, np.arange(len(places))) for at in (firsts, ends))
        tempos = (ends - firsts) / (stops - starts) * random.uniform(0.94, 1.06, len(spans))
        onsets = anchors(hum, DEFAULT.shortlist.windows.onset_gap)
        nearest = onsets[np.abs(onsets - starts[:, None]).argmin(axis=1)]
        starts = np.where(np.abs(nearest - starts) < SNAP_FRAMES, nearest, starts)
        song = replace(song, note_pitch=sign * song.note_pitch)
        yield Pairs(
            sung.singer,
            sung.song,
            features(hum, spans, starts, tempos, recorded=recorded).astype(np.float16),
            features(song, spans, firsts, None, recorded=recorded).astype(np.float16),
        )


def _song_windows(
    song: Contour, places: Floats, random: np.random.Generator
) -> tuple[Ints, Floats]:
    """The spans and starts of some windows that lie within the `places` that were sung."""
    starts = anchors(song, ANCHOR_GAP)
    starts = starts[starts >= places[0] - SNAP_FRAMES / 2]
    fitting = {span: starts[starts + (1 - OVERHANG) * span < places[-1]] for span in (SHORT, LONG)}
    chosen = [random.permutation(some)[:WINDOWS] for some in fitting.values()]
    return np.repeat(list(fitting), list(map(len, chosen))), np.concatenate(chosen).astype(float)
