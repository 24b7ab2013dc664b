"""The judge's examples: a phrase at its own place, and at a sample of all the wrong ones.

The wrong places run from the best chance fits down to hopeless ones, each weighted by how many it
stands for. With the best alone, the judge would learn that a poor fit is always a right one.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from indexer.index import Index, melody_frames
from schemas.melody import FRAME_S, Bools, Floats, Ints
from searcher.alignment import Alignments
from searcher.query import Hum
from searcher.ranking import Cues, Quota, length_prior, opens_song, refine, sift
from searcher.shortlist import Breadth, Places, Voters, everywhere
from tools.fit.hums import Voice, crop, made_voice, real_voices
from tools.fit.library import TrainingLibrary
from tools.fit.recordings import INTRO_S

CROPS = {"mir-qbsh": 1, "ioacas": 5, "mir-1k": 4}
"""The phrases that are cut from each hum of a corpus."""
BACKED, EXACT = 500, 150
"""Phrases that are cut from synthetic recordings, and from scores."""
CROP_S = 3.0, 7.5, 11.0
"""The shortest, the commonest and the longest."""
BREADTH = Breadth(probes=4, neighbours=40, postings=2000, places=1000)
BEST, SAMPLED = 10, 10
"""Of the shortlisted places, the first are all kept, and so many of the rest."""
TRIED, SAMPLED_BLINDLY = 200, 6
"""Places that are drawn from the whole library, and those of them that are kept."""
FRAMES_PER_PLACE = 12
"""A melody has about one different place for so many frames, with its tempos counted."""


class Example(NamedTuple):
    corpus: str
    singer: str
    song: str
    cues: Cues
    takes: Ints
    """Per place: 0 in the right score, 1 and up in its recordings, and -1 in another song."""
    prior: Floats
    opens_song: Floats
    stands_for: Floats
    songs: int
    """The rivals in all."""


def voices(data: Path, library: TrainingLibrary, random: np.random.Generator) -> list[Voice]:
    """One for each example."""
    real = [voice for name, crops in CROPS.items() for voice in real_voices(data, name) * crops]
    return real + [made_voice(library, random, backed=n < BACKED) for n in range(BACKED + EXACT)]


def example_of(voice: Voice, library: TrainingLibrary, random: np.random.Generator) -> Example:
    phrase = crop(voice.hum(random), random.triangular(*CROP_S), random)
    index, rivals = library.index, library.rivals(voice.song)
    own = _own_places(index, phrase, np.flatnonzero(library.names == voice.song))
    wrong, weights = _wrong_places(index, phrase, rivals, random)
    fine, cues = refine(index, phrase, Alignments.join([own, wrong]))
    return Example(
        voice.corpus,
        voice.singer,
        voice.song,
        cues._replace(song=cues.song.astype(np.float16)),
        np.where(rivals[fine.rows], -1, library.takes[fine.rows]),
        length_prior(index, fine.rows),
        opens_song(phrase, fine).astype(np.float32),
        np.append(np.ones(len(own.rows)), weights),
        int(rivals.sum()),
    )


def _own_places(index: Index, phrase: Hum, rows: Ints) -> Alignments:
    """The best place in the first row, and the same moment in the recordings made of it."""
    best = sift(index, phrase, everywhere(index, rows[:1], len(phrase)), Quota(1, 0))
    cuts, place = index.cuts, best.places
    moment = melody_frames(cuts.row(rows[0]), best.centres)[0] + INTRO_S / FRAME_S
    found = [best]
    for row in rows[1:]:
        in_contour, in_melody = cuts.row(row).reshape(-1, 2).T
        centres = np.clip(moment - in_melody + in_contour, None, [*in_contour[1:], np.inf])
        centre = centres[max(np.searchsorted(in_melody, moment) - 1, 0)]
        tempos = place.tempos * [0.9, 1.0, 1.1, 0.9, 1.0]
        keys = np.array([*place.keys.repeat(3), np.nan, np.nan], np.float32)
        near = Places(np.full(5, row), np.full(5, centre), tempos, keys)
        found.append(sift(index, phrase, [near], Quota(1, 0)))
    return Alignments.join(found)


def _wrong_places(
    index: Index, phrase: Hum, rivals: Bools, random: np.random.Generator
) -> tuple[Alignments, Floats]:
    [listed] = Voters(index, [phrase], index.scope(rivals)).shortlists(BREADTH)
    lengths = index.lengths * rivals
    rows = random.choice(len(lengths), TRIED, p=lengths / lengths.sum())
    centres = len(phrase) / 2 + random.random(TRIED) * np.maximum(lengths[rows] - len(phrase), 0)
    blind = Places.in_any_key(rows, centres, 2 ** random.normal(0, 0.4, TRIED))
    voted, weights = _sample(index, phrase, listed, BEST, SAMPLED, random)
    drawn, shares = _sample(index, phrase, blind, 0, SAMPLED_BLINDLY, random)
    shares *= lengths.sum() / FRAMES_PER_PLACE / TRIED
    return Alignments.join([voted, drawn]), np.append(weights, shares)


def _sample(
    index: Index, phrase: Hum, places: Places, best: int, count: int, random: np.random.Generator
) -> tuple[Alignments, Floats]:
    """The `best`, then one from each of ever wider bands of rank; and how many each stands for."""
    found = sift(index, phrase, [places], Quota(len(places.rows), 0, len(places.rows)))
    bands = np.geomspace(best + 1, len(found.rows) + 1, count + 1).round() - 1
    edges = np.unique([*range(best), *bands]).astype(int)
    edges = edges[edges <= len(found.rows)]
    chosen = np.argsort(found.misfits)[random.integers(edges[:-1], edges[1:])]
    return found.take(chosen), np.diff(edges).astype(float)
