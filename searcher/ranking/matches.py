"""Put a song's chain into a user's terms: seconds, semitones and a score."""

from typing import NamedTuple

import numpy as np

from indexer.index import melody_frames, unroll
from schemas.melody import FRAME_S, Floats
from schemas.search import Match, Overlay, Phrase, Version
from searcher.alignment import FINE
from searcher.query import Hum
from searcher.ranking.chain import runs
from searcher.ranking.confidence import score_of
from searcher.ranking.findings import Find
from searcher.ranking.leads import place_in_recording
from searcher.ranking.tally import Ranking, Tally


class Passage(NamedTuple):
    """Phrases that follow one another in a song."""

    row: int
    evidence: float
    span: Phrase
    transpose: float
    tempo: float
    path: Floats
    """Per frame of the fine alignment, the frame of the song's contour."""
    times_s: Floats
    """The same on the song's clock."""
    sung: Floats
    """The hum's pitch in the song's key."""


def finds_of(tally: Tally, top: int) -> list[Find]:
    """The `top` songs, each by its best-fitting version."""
    if not tally.found:
        return []
    ranking = tally.rank()
    if place_in_recording(tally, ranking):
        ranking = tally.rank()
    return _Reporter(tally, ranking).finds(ranking.lasts[:top].tolist())


class _Reporter:
    def __init__(self, tally: Tally, ranking: Ranking) -> None:
        self._tally, self._ranking, self._index = tally, ranking, tally.index
        self._sung = list(map(_sung, tally.phrases))

    def finds(self, lasts: list[int]) -> list[Find]:
        """For the chains that end at these places."""
        chains = list(map(self._passages, lasts))
        bests = list(map(_best, chains))
        rows, firsts, ends = np.array([(b.row, b.path[0], b.path[-1]) for b in bests], int).T.copy()
        cents = unroll(self._index.contours, rows, firsts, ends + 1, 1).cents[:, 0]
        pitches = (
            own[b.path.astype(int) - int(b.path[0])] / 100
            for b, own in zip(bests, cents, strict=True)
        )
        return list(map(self._find, lasts, chains, pitches))

    def _find(self, last: int, passages: list[Passage], song_pitch: Floats) -> Find:
        index, best = self._index, _best(passages)
        owner, evidence = int(index.owners[best.row]), float(self._ranking.chains.totals[last])
        song, rows = index.songs[owner], index.rows(owner).tolist()
        match = Match(
            id=song.id,
            title=song.title,
            artist=song.artist,
            source=song.source,
            score=score_of(evidence, self._tally.phrases),
            start_s=best.span.start_s,
            end_s=best.span.end_s,
            transpose=best.transpose,
            tempo=best.tempo,
            overlay=Overlay(rows.index(best.row), best.times_s, best.sung, song_pitch),
            phrases=tuple(passage.span for passage in passages if passage is not best),
            versions=self._versions(owner),
        )
        recorded = bool(index.recorded[rows[0]])
        return Find(evidence, match, bool(song.audio), recorded, index.packed_notes(rows[0]))

    def _versions(self, owner: int) -> tuple[Version, ...]:
        index, (fits, chains, *_), versions = self._index, self._ranking, []
        songs = {n: index.songs[n] for n in index.songs.versions(owner) if n != owner}
        for number, song in sorted(songs.items(), key=lambda item: not item[1].audio):
            times_s: tuple[float, ...] = ()
            if song.audio and len(own := np.flatnonzero(index.owners[fits.rows] == number)):
                best = _best(self._passages(own[chains.totals[own].argmax()]))
                times_s = (best.span.start_s, best.span.end_s) if best.evidence > 0 else ()
            versions.append(Version(song.id, song.title, song.artist, song.source, *times_s))
        return tuple(versions)

    def _passages(self, last: int) -> list[Passage]:
        chain = self._ranking.chains.ending_at(last)
        return [self._passage(run) for run in runs(self._ranking.fits, chain)]

    def _passage(self, run: list[int]) -> Passage:
        index, fits, row = self._index, self._ranking.fits, int(self._ranking.fits.rows[run[0]])
        paths, sung, evidence, key, tempo = [], [], 0.0, 0.0, 0.0
        for at in run:
            fine, number = self._tally.found[fits.phrases[at]], fits.numbers[at]
            keys, frames = float(fine.keys[number].sum()), fine.keys.shape[1]
            paths.append(fine.paths[number])
            sung.append(self._sung[fits.phrases[at]] - keys / frames)
            evidence, key = evidence + float(fits.evidence[at]), key + keys
            tempo += frames * float(fine.tempos[number])
        path = np.maximum.accumulate(np.maximum(np.concatenate(paths), 0))
        path = np.minimum(path, index.lengths[row] - 1)
        times_s = melody_frames(index.cuts.row(row), path) * FRAME_S
        first, last = (self._tally.phrases[fits.phrases[at]] for at in (run[0], run[-1]))
        hummed_s = first.contour.frames[0] * FRAME_S, last.contour.frames[-1] * FRAME_S
        span = Phrase(*map(float, (*hummed_s, times_s[0], times_s[-1])))
        key, tempo = key / len(path) + first.register, tempo / len(path)
        return Passage(row, evidence, span, key, tempo, path, times_s, np.concatenate(sung))


def _best(passages: list[Passage]) -> Passage:
    return max(passages, key=lambda passage: passage.evidence)


def _sung(phrase: Hum) -> Floats:
    """Its pitch at each frame of the fine alignment, and NaN in a rest."""
    frames = (phrase.clock(FINE.hop) + len(phrase) / 2).astype(int)
    return np.where(phrase.contour.resting[frames], np.nan, phrase.contour.candidates[frames, 0])
