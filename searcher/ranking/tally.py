"""Keep the judged places of a hum's phrases, and rank the songs by their chains."""

from typing import NamedTuple

import numpy as np

from indexer.index import Index, Scope
from schemas.melody import Floats, Ints
from searcher.alignment import FINE, Alignments
from searcher.query import Hum
from searcher.ranking.chain import Chains, Fits, link
from searcher.ranking.doubts import opens_song
from searcher.ranking.finalists import refine, standings
from searcher.ranking.judge import judge

SONG_START = 1.0
"""Nats for a hum that starts where the song does. Kept small, since many start at the chorus."""
LESSER_LINE = -1.5
"""Nats for a line of a score that is less likely to be its tune than another."""
USUAL_FRAMES = 2000
"""About a minute of tune."""
NEW_PLACES = 0.4
"""The number of different places in a melody grows with this power of its length: songs repeat."""
RECORDED_TEMPO = 3.0
"""Nats per squared octave away from a recording's tempo. People remember it, whereas the judge's
synthetic recordings had their scores' tempos."""
KEY_FRAMES = 32
"""The key at either end of a path is its mean over so many frames of the fine alignment."""


class Ranking(NamedTuple):
    """Songs, the best first, each by the last place of its best chain."""

    fits: Fits
    chains: Chains
    lasts: Ints
    evidence: Floats


class Tally:
    def __init__(self, index: Index, phrases: list[Hum], scope: Scope) -> None:
        self.index, self.phrases, self.scope = index, phrases, scope
        self.found: dict[int, Alignments] = {}
        """The fine alignments of each phrase."""
        self._fits: list[Fits] = []
        self._ranking: Ranking | None = None

    def judge(self, number: int, rough: Alignments) -> None:
        """Take in finalists of the phrase with this number."""
        phrase = self.phrases[number]
        fine, cues = refine(self.index, phrase, rough)
        earlier = [self.found[number]] if number in self.found else []
        self.found[number] = Alignments.join([*earlier, fine])
        count = len(fine.rows)
        hum_ends = phrase.start + len(phrase) / 2 + phrase.clock(FINE.hop)[[0, -1]]
        key_ends = fine.keys[:, :KEY_FRAMES].mean(axis=1), fine.keys[:, -KEY_FRAMES:].mean(axis=1)
        tempos, recorded = np.maximum(fine.tempos, 0.1), self.index.recorded
        hurry = RECORDED_TEMPO * recorded[fine.rows] * np.log2(tempos) ** 2
        prior = length_prior(self.index, fine.rows) + LESSER_LINE * self.index.lesser[fine.rows]
        fits = Fits(
            phrases=np.full(count, number),
            numbers=np.arange(count) + len(self.found[number].rows) - count,
            rows=fine.rows,
            evidence=judge(cues) - hurry,
            prior=prior + SONG_START * opens_song(phrase, fine),
            tempos=tempos,
            hum_ends=np.tile(hum_ends, (count, 1)),
            song_ends=np.ascontiguousarray(fine.paths[:, [0, -1]]),
            key_ends=np.column_stack(key_ends),
        )
        self._fits.append(fits)
        self._ranking = None

    def rank(self) -> Ranking:
        self._ranking = self._ranking or self._rank()
        return self._ranking

    def _rank(self) -> Ranking:
        fits = Fits.join(self._fits)
        owners = self.index.owners[fits.rows]
        chains = link(fits, owners, len(self.phrases))
        lasts = np.flatnonzero(standings(self.index.groups(fits.rows), -chains.totals) == 0)
        lasts = lasts[np.argsort(-chains.totals[lasts], kind="stable")]
        return Ranking(fits, chains, lasts, chains.totals[lasts])


def length_prior(index: Index, rows: Ints) -> Floats:
    """The log odds of any one place of a melody being hummed: a long one has more to offer."""
    frames = np.maximum(index.lengths[rows], USUAL_FRAMES / 4)
    return -NEW_PLACES * np.log(frames / USUAL_FRAMES)
