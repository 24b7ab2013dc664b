"""Put a song's chain into a user's terms: seconds, semitones, a score and a probability."""

from typing import NamedTuple

import numpy as np

from indexer.index import melody_frames
from schemas.melody import FRAME_S, Floats
from schemas.search import Match, Overlay, Phrase, Version
from searcher.alignment import FINE
from searcher.ranking.chain import runs
from searcher.ranking.confidence import score_of
from searcher.ranking.leads import place_in_recording
from searcher.ranking.tally import Ranking, Tally


class Passage(NamedTuple):
    """Phrases that follow one another in a song."""

    evidence: float
    span: Phrase
    transpose: float
    tempo: float
    overlay: Overlay


def answer(tally: Tally, top: int) -> tuple[Match, ...]:
    """The `top` songs, each by its best-fitting version."""
    if not tally.found:
        return ()
    ranking = tally.rank()
    if place_in_recording(tally, ranking):
        ranking = tally.rank()
    best = zip(ranking.lasts[:top].tolist(), ranking.probabilities.tolist(), strict=False)
    return tuple(_match(tally, ranking, last, probability) for last, probability in best)


def _match(tally: Tally, ranking: Ranking, last: int, probability: float) -> Match:
    """The match of the chain that ends at the place `last`."""
    owner = tally.index.owners[ranking.fits.rows[last]]
    song, passages = tally.index.songs[owner], _passages(tally, ranking, last)
    best = max(passages, key=lambda passage: passage.evidence)
    return Match(
        id=song.id,
        title=song.title,
        artist=song.artist,
        source=song.source,
        score=score_of(ranking.chains.totals[last], tally.phrases),
        start_s=best.span.start_s,
        end_s=best.span.end_s,
        transpose=best.transpose,
        tempo=best.tempo,
        overlay=best.overlay,
        probability=probability,
        phrases=tuple(passage.span for passage in passages if passage is not best),
        versions=_versions(tally, ranking, owner),
    )


def _versions(tally: Tally, ranking: Ranking, owner: int) -> tuple[Version, ...]:
    index, versions = tally.index, []
    numbers = np.flatnonzero(index.groups == index.groups[owner]).tolist()
    for number in sorted(set(numbers) - {owner}, key=lambda n: (not index.songs[n].audio, n)):
        song = index.songs[number]
        times_s: tuple[float, ...] = ()
        own = np.flatnonzero(index.owners[ranking.fits.rows] == number)
        if song.audio and len(own):
            passages = _passages(tally, ranking, own[ranking.chains.totals[own].argmax()])
            best = max(passages, key=lambda passage: passage.evidence)
            times_s = (best.span.start_s, best.span.end_s) if best.evidence > 0 else ()
        versions.append(Version(song.id, song.title, song.artist, song.source, *times_s))
    return tuple(versions)


def _passages(tally: Tally, ranking: Ranking, last: int) -> list[Passage]:
    chain = ranking.chains.ending_at(last)
    return [_passage(tally, ranking, run) for run in runs(ranking.fits, chain)]


def _passage(tally: Tally, ranking: Ranking, run: list[int]) -> Passage:
    index, fits, row = tally.index, ranking.fits, ranking.fits.rows[run[0]]
    traces = (_trace(tally, fits.phrases[at], fits.numbers[at]) for at in run)
    path, keys, tempos, sung = map(np.concatenate, zip(*traces, strict=True))
    path = np.maximum.accumulate(path).clip(0, len(index.columns["marks"].row(row)) - 1)
    times_s = melody_frames(index.columns["cuts"].row(row), path) * FRAME_S
    first, last = (tally.phrases[fits.phrases[at]] for at in (run[0], run[-1]))
    hummed_s = first.contour.frames[0] * FRAME_S, last.contour.frames[-1] * FRAME_S
    overlay = Overlay(
        melody=int(np.count_nonzero(index.owners[:row] == index.owners[row])),
        times_s=times_s,
        hum_pitch=sung,
        song_pitch=index.columns["cents"].row(row)[path.astype(int)] / 100,
    )
    span = Phrase(*map(float, (*hummed_s, times_s[0], times_s[-1])))
    evidence, transpose = float(fits.evidence[run].sum()), float(keys.mean()) + first.register
    return Passage(evidence, span, transpose, float(tempos.mean()), overlay)


def _trace(tally: Tally, number: int, at: int) -> tuple[Floats, Floats, Floats, Floats]:
    """Per frame of a phrase: the song's frame, the key, the tempo, and its pitch in that song."""
    phrase, fine = tally.phrases[number], tally.found[number]
    frames = (phrase.clock(FINE.hop) + len(phrase) / 2).astype(int)
    pitch = phrase.contour.candidates[frames, 0] - fine.keys[at].mean()
    sung = np.where(phrase.contour.resting[frames], np.nan, pitch)
    return fine.paths[at], fine.keys[at], np.full(len(frames), fine.tempos[at]), sung
